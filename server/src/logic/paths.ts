// `reach[next, a, b]` is the reflexive transitive closure of a function or a relation. Over the standard integers, a
// distance that decreases along each path determines it uniquely, so these axioms define it exactly.

import { unique } from '../base/collections';
import { createNull } from './null';
import { simplify } from './simplify';
import { BOOL, INT, isNumeric, isPointer } from './sort';
import { FunctionSymbol, createFunctionSymbol } from './symbol';
import {
  and,
  apply,
  eq,
  exists,
  forall,
  implies,
  le,
  lt,
  not,
  numeral,
  or,
  TRUE,
  variable,
  type Term,
  type Variable,
} from './term';
import { collectApplications, isApplication, replaceSubterm, collectSubterms, collectSymbols } from './traverse';

const [REACH, DISTANCE] = ['reach#', 'distance#'];

/**
 * Returns true if the symbol can be the edge relation of `reach`: a function from a sort to itself, or a binary
 * relation on one sort.
 */
export const isLink = ({ domain, range }: FunctionSymbol): boolean =>
  domain.length === 1 ? domain[0] === range : domain.length === 2 && domain[0] === domain[1] && range === BOOL;

/** Returns the reachability symbol of a link symbol. Its name inherits the primes of the link. */
export const getReachSymbol = ({ name, domain: [sort], namespace }: FunctionSymbol): FunctionSymbol =>
  createFunctionSymbol(REACH + name, [sort, sort], BOOL, 'function', namespace);

export const getDistanceSymbol = ({ name, domain: [sort], namespace }: FunctionSymbol): FunctionSymbol =>
  createFunctionSymbol(DISTANCE + name, [sort, sort], INT, 'function', namespace);

/** Returns the name of the link of a reachability symbol, or `undefined` for any other symbol. */
export const getLinkName = ({ name }: FunctionSymbol): string | undefined =>
  name.startsWith(REACH) ? name.slice(REACH.length) : undefined;

/** Returns true for an auxiliary distance symbol. Source files cannot refer to it, so models omit it. */
export const isDistance = ({ name }: FunctionSymbol): boolean => name.startsWith(DISTANCE);

const createNodeVariables = ({ domain: [sort] }: FunctionSymbol): Variable[] =>
  ['x', 'y', 'z'].map((name) => variable(name, sort));

const createNonNullGuard = (point: Term): Term =>
  isPointer(point.sort) ? not(eq(point, createNull(point.sort))) : TRUE;

/** Returns the formula that `claim` holds for every successor of `from` under `link`. Null has no successor. */
function quantifyOverSuccessors(link: FunctionSymbol, from: Term, to: Variable, claim: (next: Term) => Term): Term {
  return link.domain.length === 1
    ? implies(createNonNullGuard(from), claim(apply(link, [from])))
    : forall([to], implies(and([createNonNullGuard(from), apply(link, [from, to])]), claim(to)));
}

export function createPathAxioms(link: FunctionSymbol): Term[] {
  const [x, y, z] = createNodeVariables(link);
  const applyReach = (from: Term, to: Term): Term => apply(getReachSymbol(link), [from, to]);
  const applyDistance = (from: Term): Term => apply(getDistanceSymbol(link), [from, z]);
  const createProgressCondition = (next: Term): Term =>
    and([applyReach(next, z), le(numeral(0), applyDistance(next)), lt(applyDistance(next), applyDistance(x))]);
  const isFunction = link.domain.length === 1;
  const firstStep = isFunction
    ? createProgressCondition(apply(link, [x]))
    : exists([y], and([apply(link, [x, y]), createProgressCondition(y)]));
  const linearity = implies(and([applyReach(x, y), applyReach(x, z)]), or([applyReach(y, z), applyReach(z, y)]));
  return [
    applyReach(x, x),
    quantifyOverSuccessors(link, x, y, (next) => applyReach(x, next)),
    implies(and([applyReach(x, y), applyReach(y, z)]), applyReach(x, z)),
    implies(and([applyReach(x, z), not(eq(x, z))]), and([createNonNullGuard(x), firstStep])),
    ...(isFunction ? [linearity] : []),
  ].map((law) => simplify(forall(law.free, law)));
}

const MAX_PROPERTIES = 8;

/**
 * Returns induction axioms: a property that every step preserves is preserved along every path. They cover the unary
 * predicates of `formulas` and the monotonicity of their unary numeric terms.
 */
export function createInductionAxioms(link: FunctionSymbol, formulas: readonly Term[]): Term[] {
  const [x, y, z] = createNodeVariables(link);
  const isUnaryProperty = (term: Term): boolean =>
    !term.quantified &&
    term.free.length === 1 &&
    term.free[0].sort === x.sort &&
    !collectSymbols([term]).some(getLinkName);
  const parts = collectSubterms(formulas).filter(isUnaryProperty);
  const isDirectApplication = (term: Term): boolean => isApplication(term) && term.args.includes(term.free[0]);
  const canonicalizeFreeVariable = (terms: readonly Term[]): Term[] =>
    unique(terms.map((term) => replaceSubterm(term, term.free[0], x))).slice(0, MAX_PROPERTIES);
  const predicates = canonicalizeFreeVariable(
    parts.filter(
      (term) =>
        term.sort === BOOL && (isDirectApplication(term) || (term.op === 'or' && !collectApplications([term]).length)),
    ),
  );
  const numericTerms = canonicalizeFreeVariable(
    parts.filter((term) => isNumeric(term.sort) && isDirectApplication(term)),
  );
  const relations = [
    ...predicates
      .flatMap((predicate) => [predicate, not(predicate)])
      .map((predicate) => (end: Term) => implies(predicate, replaceSubterm(predicate, x, end))),
    ...numericTerms.flatMap((numericTerm) => [
      (end: Term) => le(numericTerm, replaceSubterm(numericTerm, x, end)),
      (end: Term) => le(replaceSubterm(numericTerm, x, end), numericTerm),
    ]),
  ];
  // Only the last node of a path can be null, so each relation need only hold for a non-null end node.
  return relations.map((relation) => {
    const applyGuardedRelation = (end: Term): Term => implies(createNonNullGuard(end), relation(end));
    const alongPaths = forall([x, z], implies(apply(getReachSymbol(link), [x, z]), applyGuardedRelation(z)));
    return simplify(implies(forall([x], quantifyOverSuccessors(link, x, y, applyGuardedRelation)), alongPaths));
  });
}
