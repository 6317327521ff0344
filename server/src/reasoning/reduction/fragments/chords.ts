// Convexity is often stated with a weight variable that is not a function argument. This file rewrites it to the
// equivalent three-point form.
import { areArraysEqual, computePermutations } from '../../../base/collections';
import { Evaluator } from '../../../logic/evaluator';
import { toLinearDifference, solveFor } from '../../../logic/linear';
import { collectNonGroundApplications } from '../../../logic/problem/rules';
import { toRational } from '../../../logic/rational';
import { isNumericComparison, simplify } from '../../../logic/simplify';
import { REAL } from '../../../logic/sort';
import { add, apply, le, mul, numeral, or, sub, type Term, type Variable, variable } from '../../../logic/term';
import { collectApplications, getDisjuncts, createFreshNameGenerator, substitute } from '../../../logic/traverse';
import { expandToPolynomial, isZeroPolynomial } from '../../projection/polynomial';

const areEqual = (first: Term, second: Term): boolean => isZeroPolynomial(expandToPolynomial(sub(first, second)));

const createConvexCombination = (weight: Term, first: Term, second: Term): Term =>
  add(mul(weight, first), mul(sub(numeral(1), weight), second));

/** Returns true if `literals` are all false exactly when `weight` is between 0 and 1. The endpoints are ignored. */
function restrictsToUnitInterval(literals: readonly Term[], weight: Variable): boolean {
  const hasThresholdAtEndpoint = (literal: Term): boolean => {
    const threshold = isNumericComparison(literal) ? solveFor(toLinearDifference(literal), weight) : undefined;
    return threshold?.coefficients.size === 0 && (threshold.constant.equals(0) || threshold.constant.equals(1));
  };
  const evaluateAt = (value: string): unknown =>
    new Evaluator({ applySymbol: () => undefined }).evaluateTerm(or(literals), new Map([[weight, toRational(value)]]));
  return literals.every(hasThresholdAtEndpoint) && ['-1', '1/2', '2'].map(evaluateAt).join() === 'true,false,true';
}

/**
 * For `f(t * x + (1 - t) * y) <= t * f(x) + (1 - t) * f(y)` or its converse, returns the equivalent clause without `t`.
 * Otherwise returns `undefined`.
 */
export function toChordForm(clause: Term): Term | undefined {
  const applications = collectNonGroundApplications(clause);
  const isUnaryRealFunction =
    applications.length === 3 &&
    applications.every(({ symbol }) => symbol === applications[0].symbol && areArraysEqual(symbol.domain, [REAL]));
  if (!isUnaryRealFunction || clause.free.length !== 3 || clause.free.some(({ sort }) => sort !== REAL))
    return undefined;
  const [claim, ...otherClaims] = getDisjuncts(clause).filter((literal) =>
    collectApplications([literal]).some(({ free }) => free.length > 0),
  );
  const guards = getDisjuncts(clause).filter((literal) => literal !== claim);
  if (otherClaims.length > 0 || claim.op !== 'le' || guards.some(({ free }) => free.length > 1)) return undefined;
  const applyFunction = (point: Term): Term => apply(applications[0].symbol, [point]);
  for (const [x, y, weight] of computePermutations(clause.free)) {
    const combinedApplication = applications.find(({ args }) =>
      areEqual(args[0], createConvexCombination(weight, x, y)),
    );
    const weightGuards = guards.filter(({ free }) => free.includes(weight));
    if (!combinedApplication || !restrictsToUnitInterval(weightGuards, weight)) continue;
    const chordDifference = sub(
      combinedApplication,
      createConvexCombination(weight, applyFunction(x), applyFunction(y)),
    );
    const [isConvex, isConcave] = [claim.args, claim.args.toReversed()].map(([low, high]) =>
      areEqual(sub(low, high), chordDifference),
    );
    const domain = guards.filter((guard) => !weightGuards.includes(guard));
    // `x < y` can be assumed only if the guards are symmetric in `x` and `y`.
    const swapped = domain.map((guard) =>
      substitute(
        guard,
        new Map([
          [x, y],
          [y, x],
        ]),
      ),
    );
    if (!(isConvex || isConcave) || !swapped.every((guard) => domain.includes(guard))) continue;
    const z = variable(createFreshNameGenerator([clause]).generateSuccessorName(y.name), REAL);
    const sides = [
      mul(sub(applyFunction(z), applyFunction(x)), sub(y, x)),
      mul(sub(applyFunction(y), applyFunction(x)), sub(z, x)),
    ];
    return simplify(or([...domain, le(z, x), le(y, z), isConvex ? le(sides[0], sides[1]) : le(sides[1], sides[0])]));
  }
  return undefined;
}
