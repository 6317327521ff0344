// Locates the uses of a name in a clause, with the scope and the polarity of each.
import { getPrimes, stripPrimes } from '../../../logic/symbol';
import type { Name } from '../../parsing/outline';
import { shiftName } from '../../parsing/shift';
import type { LocatedClause } from '../formulas/clauses';
import type { ResolvedExpression, SymbolUse } from '../names/resolve';
import { STEP_KEYWORDS } from '../syntax/tokens';

/** 1 where a formula is asserted, -1 where it is negated, and 0 where it is both, as under `<-->`. */
type Polarity = 1 | 0 | -1;

/** The scope of a quantified formula or of a quantified update. */
export interface Scope {
  readonly keyword: 'FORALL' | 'EXISTS';
  /** Indices into the variables of the clause. */
  readonly variables: readonly number[];
  /** True for a `FORALL` of polarity 1 and an `EXISTS` of polarity -1. */
  readonly isUniversal: boolean;
}

export interface NameUse {
  readonly clause: LocatedClause;
  readonly node: SymbolUse;
  /** The name, with offsets relative to the file. */
  readonly name: Name;
  /** The enclosing nodes, outermost first. */
  readonly ancestors: readonly ResolvedExpression[];
  /** The enclosing quantifiers, outermost first. */
  readonly scopes: readonly Scope[];
  readonly polarity: Polarity;
}

export function getChildren(node: ResolvedExpression): readonly ResolvedExpression[] {
  switch (node.kind) {
    case 'numeral':
    case 'variable':
      return [];
    case 'quantified':
      return [node.body];
    case 'update':
      return [...node.guards, node.target, node.value];
    case 'reach':
      return node.link.args.includes(node.to) ? [node.link] : [node.link, node.to];
    case 'updated':
      return [node.read, ...node.updates.flat()];
    default:
      return node.args;
  }
}

function getChildPolarity(node: ResolvedExpression, childIndex: number, polarity: Polarity): Polarity {
  if (node.kind === 'update') return 0;
  if (node.kind !== 'operation') return polarity;
  if (node.operator === 'not' || (node.operator === 'implies' && childIndex === 0)) return -polarity as Polarity;
  return node.operator === 'iff' || node.operator === 'ite' ? 0 : polarity;
}

function createScope(node: ResolvedExpression, polarity: Polarity): Scope | undefined {
  if (node.kind === 'update' && node.variables.length > 0)
    return { keyword: 'FORALL', variables: node.variables, isUniversal: true };
  if (node.kind !== 'quantified') return undefined;
  const isForall = node.quantifier === 'forall';
  return {
    keyword: isForall ? 'FORALL' : 'EXISTS',
    variables: node.variables,
    isUniversal: polarity === (isForall ? 1 : -1),
  };
}

/** Returns the free uses of `baseName` in `clause`, with any number of primes. */
export function collectUses(clause: LocatedClause, baseName: string): NameUse[] {
  const uses: NameUse[] = [];
  const ancestors: ResolvedExpression[] = [];
  const addUse = (node: SymbolUse, scopes: readonly Scope[], polarity: Polarity): void => {
    if (stripPrimes(node.name.text) !== baseName) return;
    const name = shiftName(node.name, clause.clause.start);
    uses.push({ clause, node, name, ancestors: [...ancestors], scopes, polarity });
  };
  const visitExpression = (node: ResolvedExpression, scopes: readonly Scope[], polarity: Polarity): void => {
    if (node.kind === 'symbol') addUse(node, scopes, polarity);
    const scope = createScope(node, polarity);
    const childScopes = scope ? [...scopes, scope] : scopes;
    ancestors.push(node);
    getChildren(node).forEach((child, index) => {
      // A formula that is an argument or a side of `=` occurs with both polarities.
      const isNestedFormula = child.kind === 'quantified' && (node.kind === 'symbol' || node.kind === 'comparison');
      visitExpression(child, childScopes, isNestedFormula ? 0 : getChildPolarity(node, index, polarity));
    });
    ancestors.pop();
  };
  visitExpression(clause.facts.root, [], 1);
  // The tree omits a subexpression that has a resolution error.
  const visitedNodes = new Set(uses.map(({ node }) => node));
  for (const node of clause.facts.uses) if (!visitedNodes.has(node)) addUse(node, [], 0);
  return uses;
}

/** Returns the quantifiers that enclose all of `uses`, which are in one clause, outermost first. */
export const getCommonScopes = (uses: readonly NameUse[]): Scope[] =>
  uses[0].scopes.filter((scope) => uses.every(({ scopes }) => scopes.includes(scope)));

/** Returns the application that has `use` as a direct argument. */
export function getParentApplication({ ancestors }: NameUse): SymbolUse | undefined {
  const parent = ancestors.at(-1);
  return parent?.kind === 'symbol' ? parent : parent?.kind === 'reach' ? parent.link : undefined;
}

export const getKeyword = ({ clause }: NameUse): string => clause.section.keyword.text;

export const isInStep = (use: NameUse): boolean => STEP_KEYWORDS.includes(getKeyword(use));

export const isPrimed = ({ name }: Pick<NameUse, 'name'>): boolean => getPrimes(name.text) !== '';

export function hasRate({ ancestors }: NameUse): boolean {
  const parent = ancestors.at(-1);
  return parent?.kind === 'operation' && parent.operator === 'rate';
}

export const requiresState = (use: NameUse): boolean => (isPrimed(use) && isInStep(use)) || hasRate(use);

export function hasVariable(node: ResolvedExpression, index: number): boolean {
  return node.kind === 'variable' ? node.index === index : getChildren(node).some((child) => hasVariable(child, index));
}
