// Translates formulas to quantifier-free queries in standard theories. Each translation preserves satisfiability.

import { SortMap, collectSorts, collectComponentSorts } from '../logic/carriers';
import { createRootConditions } from '../logic/root';
import {
  BOOL,
  isUninterpretedSort,
  isOrdered,
  isPartiallyOrdered,
  isTheorySort,
  isTotallyOrdered,
  REAL,
  type Sort,
} from '../logic/sort';
import { createFunctionSymbol, type FunctionSymbol } from '../logic/symbol';
import {
  and,
  apply,
  eq,
  implies,
  isQuantification,
  le,
  not,
  or,
  TRUE,
  variable,
  replaceArgs,
  type Term,
} from '../logic/term';
import { createRewriter, numberBoundVariables } from '../logic/traverse';
import { assertRule } from './errors';

/** Replaces each outermost quantified subformula by a Boolean variable, the same one for alpha-equivalent formulas. */
export function abstractQuantifiers(formulas: readonly Term[]): Term[] {
  const [atoms, cache] = [new Map<Term, Term>(), new Map<Term, Term>()];
  const visitTerm = (term: Term): Term => {
    if (!term.quantified) return term;
    let result = cache.get(term);
    if (result) return result;
    if (isQuantification(term)) {
      const key = numberBoundVariables(term);
      atoms.set(key, (result = atoms.get(key) ?? variable(`#atom${atoms.size}`, BOOL)));
    } else result = replaceArgs(term, term.args.map(visitTerm));
    cache.set(term, result);
    return result;
  };
  return formulas.map(visitTerm);
}

/**
 * Maps the totally ordered sorts of `formulas` to the reals, into which every finite total order embeds. A sort inside
 * an array or a datatype stays uninterpreted, since equations between arrays can bound its size.
 */
function embedTotalOrders(formulas: readonly Term[]): SortMap {
  const sorts = collectSorts(formulas);
  const nestedSorts = new Set(collectComponentSorts(sorts.filter(isTheorySort)));
  const embeddedSorts = sorts.filter((sort) => isTotallyOrdered(sort) && !nestedSorts.has(sort));
  return new SortMap(new Map(embeddedSorts.map((sort) => [sort, REAL])));
}

/** Free variables, `lambda` terms, roots and elements of uninterpreted sorts in `formulas` become constants. */
export function createGroundQuery(formulas: readonly Term[]): Term[] {
  const embedding = embedTotalOrders(formulas);
  const rootConstraints: Term[] = [];
  const symbols = new Map<unknown, FunctionSymbol>();
  // Every symbol is renamed, so that two that differ only in embedded sorts stay distinct.
  const getSymbol = (key: unknown, domain: readonly Sort[], range: Sort): FunctionSymbol => {
    if (!symbols.has(key))
      symbols.set(key, embedding.mapSymbol(createFunctionSymbol(`s${symbols.size}`, domain, range)));
    return symbols.get(key) as FunctionSymbol;
  };
  const convert = createRewriter((term, original): Term => {
    if (term.op === 'apply') return apply(getSymbol(term.symbol, term.symbol.domain, term.sort), term.args);
    if (term.op === 'lambda' || term.op === 'variable' || (term.op === 'element' && isUninterpretedSort(term.sort)))
      return apply(getSymbol(original, [], term.sort));
    if (term.op === 'root') {
      const constant = apply(getSymbol(term, [], REAL));
      rootConstraints.push(...createRootConditions(term, constant));
      return constant;
    }
    const [left, right] = term.args;
    return term.op === 'lt' && isOrdered(left.sort) ? and([le(left, right), not(eq(left, right))]) : term;
  });
  return [...formulas.map(convert), ...rootConstraints];
}

/**
 * Returns the Horn clause `law` as a propositional formula over the two-element order. Every partial order, semilattice
 * and distributive lattice embeds into a power of that order, so a Horn clause that is valid there is valid in all.
 */
export function interpretInTwoElements(law: Term): Term {
  const cache = new Map<Term, Term>();
  const convertElement = (term: Term): Term => {
    const isBound = term.op === 'meet' || term.op === 'join';
    if (!cache.has(term))
      cache.set(
        term,
        isBound
          ? (term.op === 'meet' ? and : or)(term.args.map(convertElement))
          : variable(`#point${cache.size}`, BOOL),
      );
    return cache.get(term) as Term;
  };
  const convertAtom = ({ op, args }: Term): Term => {
    const argumentSorts = args.map(({ sort }) => sort);
    const isOrderAtom = (op === 'le' || op === 'eq') && argumentSorts.every(isPartiallyOrdered);
    assertRule(isOrderAtom, { code: 'law-atom', operator: op, argumentSorts });
    return (op === 'le' ? implies : eq)(convertElement(args[0]), convertElement(args[1]));
  };
  assertRule(law.op === 'implies', { code: 'law-form', operator: law.op });
  const premises = new Set([law.args[0]]);
  for (const premise of premises) if (premise.op === 'and') for (const arg of premise.args) premises.add(arg);
  const atoms = [...premises].filter((premise) => premise.op !== 'and' && premise !== TRUE);
  return implies(and(atoms.map(convertAtom)), convertAtom(law.args[1]));
}
