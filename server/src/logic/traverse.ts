import { BOOL, Sort } from './sort';
import { NameGenerator, type FunctionSymbol } from './symbol';
import {
  apply,
  isBinder,
  isQuantification,
  quantify,
  rebuildBinder,
  variable,
  replaceArgs,
  type Application,
  type Lambda,
  type Quantification,
  type Term,
  type Variable,
} from './term';

/** Returns the distinct subterms of `roots` in post-order. Terms in `seen` are skipped together with their subterms. */
export function collectSubterms(roots: readonly Term[], seen = new Set<Term>()): Term[] {
  const result: Term[] = [];
  // An explicit stack, because a term may be deeper than the call stack.
  const path: Term[] = [];
  const nextIndices: number[] = [];
  const enterTerm = (term: Term): void => {
    if (seen.has(term)) return;
    seen.add(term);
    if (term.args.length === 0 || term.op === 'root') return void result.push(term);
    path.push(term);
    nextIndices.push(0);
  };
  for (const root of roots) {
    enterTerm(root);
    while (path.length > 0) {
      const top = path.length - 1;
      if (nextIndices[top] < path[top].args.length) enterTerm(path[top].args[nextIndices[top]++]);
      else {
        result.push(path[top]);
        path.pop();
        nextIndices.pop();
      }
    }
  }
  return result;
}

/** Caches the results of `compute`. A recursive `compute` that calls the returned function visits each DAG node once. */
export function memoize<T>(compute: (term: Term) => T): (term: Term) => T {
  const results = new WeakMap<Term, T>();
  return (term) => {
    if (!results.has(term)) results.set(term, compute(term));
    return results.get(term) as T;
  };
}

/** Returns true if `term` applies a function symbol to at least one argument, so false for a constant. */
export const isApplication = (term: Term): term is Application => term.op === 'apply' && term.args.length > 0;

export const collectApplications = (roots: readonly Term[]): Application[] =>
  collectSubterms(roots).filter(isApplication);

/** Returns the constant and function symbols of `roots`, in order of appearance. */
export const collectSymbols = (roots: readonly Term[]): FunctionSymbol[] => [
  ...new Set(collectSubterms(roots).flatMap((term) => (term.op === 'apply' ? [term.symbol] : []))),
];

export const collectFunctions = (roots: readonly Term[]): FunctionSymbol[] => [
  ...new Set(collectApplications(roots).map((application) => application.symbol)),
];

/** Returns the sorts of the variables that a quantifier or `lambda` in `roots` binds. */
export const collectBoundSorts = (roots: readonly Term[]): Sort[] => [
  ...new Set(collectSubterms(roots).flatMap((term) => (isBinder(term) ? term.bound.map(({ sort }) => sort) : []))),
];

export const containsSubterm = (term: Term, part: Term): boolean => collectSubterms([term]).includes(part);

/** Returns a generator of names that differ from all symbols and variables of `roots`. */
export const createFreshNameGenerator = (roots: readonly Term[]): NameGenerator =>
  new NameGenerator(
    collectSubterms(roots).flatMap((term) =>
      term.op === 'apply' ? term.symbol.name : term.op === 'variable' ? term.name : [],
    ),
  );

/** Returns a generator of names that differ from all symbols of `roots`. */
export const createSymbolNameGenerator = (roots: readonly Term[]): NameGenerator =>
  new NameGenerator(collectSymbols(roots).map(({ name }) => name));

const MAX_RECURSION_DEPTH = 1000;

/** Returns a function that rewrites terms bottom-up, and calls `rewriteNode` once per distinct subterm. */
export function createRewriter(rewriteNode: (rebuilt: Term, original: Term) => Term): (term: Term) => Term {
  const cache = new Map<Term, Term>();
  const visitTerm = (term: Term): Term => {
    let result = cache.get(term);
    if (!result) cache.set(term, (result = rewriteNode(replaceArgs(term, term.args.map(visitTerm)), term)));
    return result;
  };
  return (term) => {
    // Visiting the subterms in post-order first keeps the recursion shallow.
    if (term.depth > MAX_RECURSION_DEPTH && !cache.has(term)) collectSubterms([term]).forEach(visitTerm);
    return visitTerm(term);
  };
}

/**
 * Simultaneously applies `replacements` to free variables or other subterms of `term`. Renames bound variables to avoid
 * capture.
 */
export function substitute(term: Term, replacements: ReadonlyMap<Term, Term>): Term {
  const cache = new Map<Term, Term>();
  const visitTerm = (current: Term): Term => {
    if (current.args.length === 0) return replacements.get(current) ?? current;
    let result = replacements.get(current) ?? cache.get(current);
    if (!result) {
      result = isBinder(current)
        ? substituteUnderBinder(current, replacements)
        : replaceArgs(current, current.args.map(visitTerm));
      cache.set(current, result);
    }
    return result;
  };
  return visitTerm(term);
}

function substituteUnderBinder(binder: Quantification | Lambda, replacements: ReadonlyMap<Term, Term>): Term {
  const [{ bound }, [body]] = [binder, binder.args];
  const visible = new Map(
    [...replacements].filter(([from]) => !from.free.some((freeVariable) => bound.includes(freeVariable))),
  );
  const incomingVariables = [...visible.values()].flatMap((value) => value.free);
  let names: NameGenerator | undefined;
  const renamed = bound.map((boundVariable) => {
    if (!incomingVariables.includes(boundVariable)) return boundVariable;
    names ??= createFreshNameGenerator([body, ...incomingVariables, ...bound]);
    const freshVariable = variable(names.generateName(boundVariable.name), boundVariable.sort);
    visible.set(boundVariable, freshVariable);
    return freshVariable;
  });
  return rebuildBinder(binder, renamed, substitute(body, visible));
}

export const replaceSubterm = (term: Term, from: Term, to: Term): Term => substitute(term, new Map([[from, to]]));

/** Returns the map from each term of `from` to the term at the same index of `to`. */
export const createSubstitution = (from: readonly Term[], to: readonly Term[]): Map<Term, Term> =>
  new Map(from.map((term, index) => [term, to[index]]));

/**
 * Returns the variables and body of the binder `term`, renaming each variable that would shadow a symbol or free
 * variable when printed.
 */
export function renameShadowingVariables(term: Quantification | Lambda): { bound: Variable[]; body: Term } {
  const usedNames = new Set([...collectSymbols([term]), ...term.free].map(({ name }) => name));
  const names = createFreshNameGenerator([term]);
  const bound = term.bound.map((boundVariable) =>
    usedNames.has(boundVariable.name)
      ? variable(names.generateName(boundVariable.name), boundVariable.sort)
      : boundVariable,
  );
  return { bound, body: substitute(term.args[0], createSubstitution(term.bound, bound)) };
}

export function renameSymbols(term: Term, renaming: ReadonlyMap<FunctionSymbol, FunctionSymbol>): Term {
  return createRewriter((subterm) => {
    const renamed = subterm.op === 'apply' && renaming.get(subterm.symbol);
    return renamed ? apply(renamed, subterm.args) : subterm;
  })(term);
}

/** The operands of nested `op` nodes. A shared `op` node contributes its operands once, as `op` is idempotent. */
function flattenOperands(op: 'and' | 'or', formula: Term): Term[] {
  if (formula.op !== op) return [formula];
  const operands: Term[] = [];
  const visited = new Set<Term>();
  const pending: Term[] = [formula];
  for (let term = pending.pop(); term; term = pending.pop()) {
    if (term.op !== op) operands.push(term);
    else if (!visited.has(term)) {
      visited.add(term);
      for (const arg of term.args.toReversed()) pending.push(arg);
    }
  }
  return operands;
}

export const getConjuncts = (formula: Term): Term[] => flattenOperands('and', formula);
export const getDisjuncts = (formula: Term): Term[] => flattenOperands('or', formula);

/** Returns true if the top node of `formula` is a connective or a quantifier. */
export function isCompound(formula: Term): boolean {
  if (formula.op === 'eq') return formula.args[0].sort === BOOL;
  if (formula.op === 'ite') return formula.sort === BOOL;
  return ['not', 'and', 'or', 'implies', 'forall', 'exists'].includes(formula.op);
}

/** Returns the distinct atoms of `roots`, including those in the conditions of `ite` terms. */
export const collectAtoms = (roots: readonly Term[]): Term[] =>
  collectSubterms(roots).filter((term) => term.sort === BOOL && term.op !== 'truth' && !isCompound(term));

/** Renames each bound variable of `term` to its de Bruijn level, starting at `depth`. */
export function numberBoundVariables(term: Term, depth = 0): Term {
  if (!term.quantified) return term;
  if (!isQuantification(term))
    return replaceArgs(
      term,
      term.args.map((arg) => numberBoundVariables(arg, depth)),
    );
  const bound = term.bound.map(({ sort }, index) => variable(`#bound${depth + index}`, sort));
  const body = substitute(term.args[0], createSubstitution(term.bound, bound));
  return quantify(term.op, bound, numberBoundVariables(body, depth + bound.length));
}
