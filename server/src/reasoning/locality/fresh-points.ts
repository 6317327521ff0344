// Rules over all pairs of finitely many points hold for all numbers only if the model can be extended to the remaining
// numbers.
import { cartesianProduct, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { toNegationNormalForm } from '../../logic/negation';
import { getFormulas } from '../../logic/problem/rules';
import { BOOL, INT, isNumeric, REAL, type Sort } from '../../logic/sort';
import { type FunctionSymbol, createFunctionSymbol } from '../../logic/symbol';
import {
  abs,
  and,
  apply,
  eq,
  FALSE,
  implies,
  ite,
  le,
  lt,
  not,
  numeral,
  or,
  type Term,
  TRUE,
  variable,
} from '../../logic/term';
import {
  createSubstitution,
  collectApplications,
  isApplication,
  createRewriter,
  substitute,
  collectSubterms,
} from '../../logic/traverse';
import { entails } from '../ground/queries';
import type { LocalityContext } from './result';

/** The value of a function when at least one argument is a new point. */
type DefaultDefinition = (args: readonly Term[]) => Term;

const MAX_COMBINATIONS = 64;

const isDefinedPoint = (point: Term): Term =>
  apply(createFunctionSymbol('#old', [point.sort], BOOL, 'generated'), [point]);
const getLargeValue = (sort: Sort): Term => variable('#far', sort);

function getDefaultDefinitions({ domain, range }: FunctionSymbol, numbers: readonly Term[]): DefaultDefinition[] {
  const values =
    range === BOOL
      ? [FALSE, TRUE]
      : isNumeric(range)
        ? unique([getLargeValue(range), numeral(0), ...numbers.filter(({ sort }) => range === REAL || sort === INT)])
        : [];
  if (domain.length === 1) return values.map((value) => () => value);
  const diagonalValues = range === BOOL ? [TRUE, FALSE] : [numeral(0), ...values.slice(0, 1), numeral(1)];
  const definitions = [...cartesianProduct([values, diagonalValues])].map(
    ([offDiagonalValue, diagonalValue]): DefaultDefinition =>
      (args) =>
        ite(and(args.slice(1).map((arg) => eq(arg, args[0]))), diagonalValue, offDiagonalValue),
  );
  // A linear order is extended by appending the new points in their numeric order.
  const orderExtensions = [le, lt].map(
    (compare): DefaultDefinition =>
      ([x, y]) =>
        or([isDefinedPoint(x), and([not(isDefinedPoint(y)), compare(x, y)])]),
  );
  return range === BOOL && domain.length === 2 ? [...definitions, ...orderExtensions] : definitions;
}

/** Returns true if no rule can imply that two points are equal. New points can then be copies of an existing point. */
function allowsDuplicatePoints(formulas: readonly Term[]): boolean {
  const concludesEquality = (formula: Term): boolean => {
    if (formula.op === 'and' || formula.op === 'or') return formula.args.some(concludesEquality);
    const atom = formula.op === 'not' ? undefined : formula;
    const terms = collectSubterms(atom ? [atom] : formula.args[0].args);
    return terms.some((term) => term.op === 'eq' && term.args.some(({ op }) => op === 'variable'));
  };
  return !formulas.some((formula) => concludesEquality(toNegationNormalForm(formula)));
}

export function admitsFreshPoints({ group, assumptions }: LocalityContext, deadline: Deadline): boolean {
  const formulas = getFormulas(group.rules);
  if (allowsDuplicatePoints(formulas)) return true;
  const [{ sort }] = formulas[0].free;
  const pointCount = Math.max(...formulas.map(({ free }) => free.length));
  if (pointCount > 4) return false;
  const points = Array.from({ length: pointCount }, (_, index) => variable(`#point${index}`, sort));
  const definedInstances = formulas.flatMap((formula) =>
    [...cartesianProduct(formula.free.map(() => points))].map((tuple) =>
      implies(and(tuple.map(isDefinedPoint)), substitute(formula, createSubstitution(formula.free, tuple))),
    ),
  );
  const valueBounds = collectApplications(definedInstances).flatMap((application) =>
    group.symbols.includes(application.symbol) && isNumeric(application.sort)
      ? [implies(and(application.args.map(isDefinedPoint)), lt(abs(application), getLargeValue(application.sort)))]
      : [],
  );
  const numbers = collectSubterms(formulas).filter((term) => term.free.length === 0 && isNumeric(term.sort));
  const constantBounds = [INT, REAL].flatMap((range) =>
    [numeral(0), ...numbers].map((number) => lt(abs(number), getLargeValue(range))),
  );
  const premises = [...getFormulas(assumptions), ...definedInstances, ...valueBounds, ...constantBounds];
  let combinationCount = 0;
  for (const definitions of cartesianProduct(group.symbols.map((symbol) => getDefaultDefinitions(symbol, numbers)))) {
    if (++combinationCount > MAX_COMBINATIONS) break;
    const applyDefaults = createRewriter((term) =>
      isApplication(term) && term.free.length > 0
        ? ite(and(term.args.map(isDefinedPoint)), term, definitions[group.symbols.indexOf(term.symbol)](term.args))
        : term,
    );
    const goals = formulas.map((formula) =>
      applyDefaults(substitute(formula, createSubstitution(formula.free, points))),
    );
    if (entails(premises, and(goals), deadline)) return true;
  }
  return false;
}
