// Names the shared subterms of a term, so that its text is proportional to the size of its DAG.

import { isBinder, variable, type Term, type Variable } from './term';
import { createRewriter, collectSubterms } from './traverse';
import { NameGenerator } from './symbol';

/** A term is printed as a tree up to this `treeSize`, or up to `MAX_EXPANSION_FACTOR` times the size of its DAG. */
const MAX_PLAIN_SIZE = 2000;
const MAX_EXPANSION_FACTOR = 10;
/** A subterm below this `treeSize` is about as short as its name. */
const MIN_NAMED_SIZE = 6;

export interface SharedForm {
  /** The value of a variable mentions only variables of earlier groups. */
  readonly groups: readonly (readonly (readonly [name: Variable, value: Term])[])[];
  readonly body: Term;
}

function getName(term: Term): string[] {
  if (term.op === 'apply' || term.op === 'builtin') return [term.symbol.name];
  if (term.op === 'variable' || term.op === 'element') return [term.name];
  return isBinder(term) ? term.bound.map(({ name }) => name) : [];
}

/**
 * Replaces the subterms of `root` that have several parents by fresh variables, or returns `undefined` if `root` is
 * short enough as a tree. Subterms that mention a variable bound inside `root` are left for a call on the binder's body.
 */
export function nameSharedSubterms(root: Term): SharedForm | undefined {
  if (root.treeSize <= MAX_PLAIN_SIZE) return undefined;
  const nodes = collectSubterms([root]);
  if (root.treeSize <= MAX_EXPANSION_FACTOR * nodes.length) return undefined;
  const parentCounts = new Map<Term, number>();
  for (const { args } of nodes) for (const arg of args) parentCounts.set(arg, (parentCounts.get(arg) ?? 0) + 1);
  const boundVariables = new Set(nodes.flatMap((node) => (isBinder(node) ? node.bound : [])));
  const isShared = (term: Term): boolean =>
    (parentCounts.get(term) ?? 0) > 1 &&
    term.treeSize >= MIN_NAMED_SIZE &&
    !term.free.some((free) => boundVariables.has(free));

  const names = new NameGenerator(nodes.flatMap(getName));
  const definitions: { name: Variable; value: Term; level: number }[] = [];
  const levels = new Map<Term, number>();
  const body = createRewriter((value, original) => {
    const level = original.args.reduce((max, arg) => Math.max(max, levels.get(arg) ?? 0), 0);
    levels.set(original, level + Number(isShared(original)));
    if (!isShared(original)) return value;
    const name = variable(names.generateName(`t${definitions.length + 1}`), original.sort);
    definitions.push({ name, value, level });
    return name;
  })(root);
  if (definitions.length === 0) return undefined;
  const groups = [...Map.groupBy(definitions, ({ level }) => level).values()];
  return { groups: groups.map((group) => group.map(({ name, value }) => [name, value] as const)), body };
}
