// Recurrences between adjacent indices, and their extension to a range of indices.
import { cartesianProduct } from '../../../base/collections';
import { toLinearDifference, toLinear } from '../../../logic/linear';
import { toNegationNormalForm } from '../../../logic/negation';
import { collectNonGroundApplications } from '../../../logic/problem/rules';
import { isInteger, isZero, ONE, type Rational, getSign } from '../../../logic/rational';
import { isNumericComparison, normalizeComparisons, replaceAndSimplify } from '../../../logic/simplify';
import { INT } from '../../../logic/sort';
import {
  and,
  eq,
  forall,
  implies,
  le,
  lt,
  not,
  numeral,
  operation,
  or,
  sub,
  type Term,
  type Variable,
} from '../../../logic/term';
import { collectApplications, getConjuncts, getDisjuncts, replaceSubterm } from '../../../logic/traverse';

/**
 * The rule `guards --> claim`, where the argument of `low` is `index` and the argument of `high` is `index + stride`.
 */
export interface Recurrence {
  readonly index: Variable;
  readonly stride: Rational;
  readonly low: Term;
  readonly high: Term;
  readonly guards: readonly Term[];
  readonly claim: Term;
}

/**
 * Shifts `clause` so that the argument of its lower application is a variable. Also returns that variable and the
 * offset of the other application.
 */
function alignRecurrence(clause: Term): { clause: Term; index: Variable; stride: Rational } | undefined {
  const applications = collectNonGroundApplications(clause);
  if (applications.length !== 2 || applications[0].symbol !== applications[1].symbol) return undefined;
  const [argumentIndex, ...otherIndices] = applications[0].args.flatMap((arg, candidateIndex) =>
    arg === applications[1].args[candidateIndex] ? [] : [candidateIndex],
  );
  const [first, second] = applications.map(({ args }) => toLinear(args[argumentIndex]));
  const index = applications[0].args[argumentIndex].free.at(0);
  if (otherIndices.length > 0 || index?.sort !== INT) return undefined;
  const isShift = ({ coefficients, constant }: typeof first): boolean =>
    coefficients.size === 1 && coefficients.get(index)?.equals(ONE) === true && isInteger(constant);
  const occursInOtherArgument = applications[0].args.some(
    (arg, candidateIndex) => candidateIndex !== argumentIndex && arg.free.includes(index),
  );
  const stride = first.constant.sub(second.constant).abs();
  if (![first, second].every(isShift) || occursInOtherArgument || isZero(stride)) return undefined;
  const offset = first.constant.lt(second.constant) ? first.constant : second.constant;
  return { clause: replaceAndSimplify(clause, index, sub(index, numeral(offset))), index, stride };
}

/**
 * Returns one recurrence per index interval that the guards allow, or `undefined` if `sourceClause` is not a
 * recurrence.
 */
export function parseRecurrences(sourceClause: Term): Recurrence[] | undefined {
  const aligned = alignRecurrence(sourceClause);
  const applications = aligned ? collectNonGroundApplications(aligned.clause) : [];
  const low = applications.find(({ args }) => aligned && args.includes(aligned.index));
  const high = applications.find((application) => application !== low);
  if (!aligned || !low || !high) return undefined;
  const { clause, index, stride } = aligned;
  const claims = getDisjuncts(clause).filter((literal) =>
    collectApplications([literal]).some((application) => applications.includes(application)),
  );
  const guards = getDisjuncts(clause)
    .filter((literal) => !claims.includes(literal))
    .flatMap((literal) => getConjuncts(toNegationNormalForm(not(literal))));
  const splitDisequality = (guard: Term): Term[] => {
    const [equation] = guard.args;
    const isDisequality = guard.op === 'not' && isNumericComparison(equation) && guard.free.includes(index);
    return isDisequality ? [lt(equation.args[0], equation.args[1]), lt(equation.args[1], equation.args[0])] : [guard];
  };
  return [...cartesianProduct(guards.map(splitDisequality))].map((chosenGuards) => ({
    index,
    stride,
    low,
    high,
    guards: chosenGuards,
    claim: or(claims),
  }));
}

/**
 * Returns the axiom that `law` holds between `index` and `end` if every step between them satisfies `guards`, or
 * `undefined` if a guard is not linear in `index`.
 */
export function quantifyOverRange(
  { guards, index, stride }: Recurrence,
  end: Variable,
  law: Term,
  isReflexive: boolean,
): Term | undefined {
  const [startGuards, endGuards]: Term[][] = [[], []];
  // A lower bound need only hold at the first step, and an upper bound at the last.
  for (const guard of guards) {
    const { coefficients } = isNumericComparison(guard) ? toLinearDifference(guard) : toLinear(numeral(0));
    const slope = coefficients.get(index);
    const isNonlinearInIndex =
      !slope || [...coefficients.keys()].some((term) => term !== index && term.free.includes(index));
    if (guard.free.includes(index) && isNonlinearInIndex) return undefined;
    if (!slope || getSign(slope) < 0 || guard.op === 'eq') startGuards.push(normalizeComparisons(guard));
    if (slope && (getSign(slope) > 0 || guard.op === 'eq'))
      endGuards.push(normalizeComparisons(replaceSubterm(guard, index, sub(end, numeral(stride)))));
  }
  const strideConstraints = stride.equals(ONE)
    ? []
    : [eq(operation('mod', [sub(end, index), numeral(stride)]), numeral(0))];
  const premises = [...startGuards, (isReflexive ? le : lt)(index, end), ...endGuards, ...strideConstraints];
  const body =
    law.op === 'implies'
      ? implies(and([...premises, ...getConjuncts(law.args[0])]), law.args[1])
      : implies(and(premises), law);
  return forall(
    [index, end, ...body.free.filter((freeVariable) => freeVariable !== index && freeVariable !== end)],
    body,
  );
}
