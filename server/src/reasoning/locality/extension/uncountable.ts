// Repeated one-point extension defines a function on a countable domain. Over real arguments, limits of values must be
// valid values too.
import { isNonlinear } from '../../../logic/linear';
import { toNegationNormalForm } from '../../../logic/negation';
import { getFormulas, collectNonGroundApplications } from '../../../logic/problem/rules';
import { negate } from '../../../logic/simplify';
import { BOOL, isNumeric, REAL } from '../../../logic/sort';
import { FunctionSymbol } from '../../../logic/symbol';
import { TRUE, type Term } from '../../../logic/term';
import { collectApplications, getDisjuncts, collectSubterms } from '../../../logic/traverse';
import type { FlatClause } from '../../reduction/flatten';
import type { RuleClass } from '../catalogue/classes';

/** Returns true if, for fixed arguments, the values that satisfy the clause form a closed set. */
function isClosed({ formula, patterns }: FlatClause): boolean {
  const containsPattern = (term: Term): boolean =>
    collectApplications([term]).some((application) => patterns.includes(application));
  const isContinuous = (term: Term): boolean => {
    if (!containsPattern(term) || patterns.includes(term as never)) return true;
    if (term.op === 'ite') return !containsPattern(term.args[0]) && term.args.slice(1).every(isContinuous);
    return ['add', 'sub', 'neg', 'mul', 'abs'].includes(term.op) && term.args.every(isContinuous);
  };
  const isClosedFormula = (subformula: Term): boolean => {
    if (subformula.op === 'and' || subformula.op === 'or') return subformula.args.every(isClosedFormula);
    return (
      !containsPattern(subformula) ||
      ((subformula.op === 'le' || subformula.op === 'eq') && subformula.args.every(isContinuous))
    );
  };
  return isClosedFormula(toNegationNormalForm(formula));
}

/**
 * Recognizes two monotone functions related by one or both directions of a Galois connection. Step functions complete
 * such partial models.
 */
function isAdjunction(clauses: readonly FlatClause[], classes: readonly RuleClass[]): boolean {
  const galoisClauses = clauses
    .filter((_, index) => classes[index].kind === 'semi-Galois')
    .map(({ formula }) => getDisjuncts(formula));
  const increasingClasses = classes.filter(
    (ruleClass) => ruleClass.kind === 'monotone' && ruleClass.domain === TRUE && ruleClass.directions.join() === '1',
  );
  const areConverse =
    galoisClauses.length === 2 && galoisClauses[0].every((literal) => galoisClauses[1].includes(negate(literal)));
  return (
    galoisClauses.length + increasingClasses.length === classes.length &&
    (galoisClauses.length === 1 || (areConverse && new Set(increasingClasses.map(({ symbol }) => symbol)).size === 2))
  );
}

const getPatternSymbols = (clauses: readonly FlatClause[]): FunctionSymbol[] =>
  clauses.flatMap(({ patterns }) => patterns.map(({ symbol }) => symbol));

/**
 * Returns true if extensibility to every finite set of points implies a total function. The proof is in
 * docs/locality.md.
 */
export function extendsToTotalFunction(clauses: readonly FlatClause[]): boolean {
  const symbols = getPatternSymbols(clauses);
  return (
    clauses.every(({ patterns }) => patterns.length <= 1) ||
    !symbols.some(({ domain }) => domain.includes(REAL)) ||
    symbols.every(({ range }) => range === BOOL)
  );
}

/**
 * Returns true if the clauses appear to be preserved under limits. This is a heuristic, so no verdict may depend on it.
 */
export function isLikelyClosedUnderLimits(clauses: readonly FlatClause[], classes: readonly RuleClass[]): boolean {
  const symbols = getPatternSymbols(clauses);
  const multiPointKinds = classes.filter((_, index) => clauses[index].patterns.length > 1).map(({ kind }) => kind);
  if (!symbols.every(({ range }) => isNumeric(range))) return false;
  const bounds = clauses.filter(({ patterns }) => patterns.length === 1);
  const isLinear = (subset: readonly FlatClause[]): boolean =>
    !collectSubterms(getFormulas(subset)).some(
      (term) => isNonlinear(term) && term.args.filter(({ free }) => free.length > 0).length > Number(term.op === 'mul'),
    );
  const areReal = symbols.every(({ range }) => range === REAL);
  // A lower-level function may be unbounded between two arbitrarily close points.
  const isSelfContained = ({ formula, patterns }: FlatClause): boolean =>
    patterns.length === 1 || collectNonGroundApplications(formula).length === patterns.length;
  if (areReal && clauses.every(isClosed) && clauses.every(isSelfContained) && isLinear(clauses)) return true;
  const areUnary = symbols.every(({ domain }) => domain.length === 1);
  // Linear interpolation preserves a piecewise linear bound, whether or not it is strict.
  const isPiecewiseLinear = (bound: FlatClause): boolean =>
    collectNonGroundApplications(bound.formula).length === 1 && isLinear([bound]);
  const isConstant = (bound: FlatClause): boolean =>
    isPiecewiseLinear(bound) &&
    collectSubterms([bound.formula]).every(
      (term) => term === bound.patterns[0] || term.args.every(({ op }) => op !== 'variable'),
    );
  const boundsHold =
    bounds.every((bound) => !areReal || isClosed(bound)) || bounds.every(areUnary ? isPiecewiseLinear : isConstant);
  const hasOnlyKinds = (...kinds: readonly string[]): boolean => multiPointKinds.every((kind) => kinds.includes(kind));
  if (hasOnlyKinds('monotone')) return boundsHold;
  if (areReal && areUnary && hasOnlyKinds('monotone', 'strictly monotone', 'Lipschitz')) return boundsHold;
  return areReal && isAdjunction(clauses, classes);
}
