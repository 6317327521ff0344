// Computes the interpolant for a single cut.
import { Deadline } from '../../base/deadline';
import { hasNonlinearTerms } from '../../logic/linear';
import { negateToNnf } from '../../logic/negation';
import type { Term } from '../../logic/term';
import { collectApplications } from '../../logic/traverse';
import { catchUndecided } from '../../solver/undecided';
import { countAtoms, sortBySimplicity } from '../shortening/measure';
import { type SeparationProblem, Region, swapRegions, withSeparationProblem } from '../shortening/region';
import { shortenSeparator } from '../shortening/shorten';
import { interpolateByCasePairs, interpolateByProjections } from './cases';
import type { Separation } from './separate';
import { getSideFormulas } from './sides';
import { interpolateByTemplate } from './templates';

/**
 * Case limit and fraction of the remaining budget for each further method that looks for a shorter interpolant after
 * the first one is found.
 */
const RETRY_MAX_CASES = 40;
const RETRY_BUDGET_FRACTION = 0.12;
/** Up to this instance count, the unsat core is minimized over all instances and prefers simple terms. */
const SMALL_INSTANCE_COUNT = 150;

type InterpolationMethod = (problem: SeparationProblem, maxCases: number) => Term | undefined;

const reverseMethod =
  (method: InterpolationMethod): InterpolationMethod =>
  (problem, maxCases) => {
    const interpolant = method(swapRegions(problem), maxCases);
    return interpolant && negateToNnf(interpolant);
  };

const LINEAR_METHODS = [
  interpolateByCasePairs,
  interpolateByProjections,
  reverseMethod(interpolateByProjections),
  interpolateByTemplate,
];
/** Nonlinear solver queries are slow, so the methods that make the fewest queries come first. */
const NONLINEAR_METHODS = [
  interpolateByProjections,
  reverseMethod(interpolateByProjections),
  interpolateByCasePairs,
  interpolateByTemplate,
];

/** Returns the instances in one unsat core. Each additional instance would multiply the number of Boolean cases. */
function findProofInstances({ sides, usedInstances }: Separation, deadline: Deadline): Set<Term> {
  const allInstances = sides.flatMap(({ instances }) => instances);
  const facts = sides.flatMap((side) => side.facts);
  const conflict = Region.withFormulas(facts, deadline, (region) =>
    allInstances.length <= SMALL_INSTANCE_COUNT
      ? region.findPreferredConflict(sortBySimplicity(allInstances))
      : region.findMinimalConflict(sortBySimplicity([...usedInstances])),
  );
  return new Set(conflict ?? usedInstances);
}

/**
 * Returns the instances that are assumed while `interpolants` are simplified. Above `SMALL_INSTANCE_COUNT`, these are
 * only `proofInstances` and the instances that share an application with `interpolants`.
 */
function selectContextInstances(
  { sides }: Separation,
  proofInstances: ReadonlySet<Term>,
  interpolants: readonly Term[],
): Set<Term> {
  const allInstances = sides.flatMap(({ instances }) => instances);
  const applications = new Set(collectApplications(interpolants));
  const sharesApplication = (instance: Term): boolean =>
    collectApplications([instance]).some((application) => applications.has(application));
  return new Set(
    allInstances.length <= SMALL_INSTANCE_COUNT
      ? allInstances
      : [...proofInstances, ...allInstances.filter(sharesApplication)],
  );
}

/** Returns an interpolant for `separation` in negation normal form, or `undefined` if every method fails. */
export function computeBinaryInterpolant(separation: Separation, deadline: Deadline): Term | undefined {
  const proofInstances = findProofInstances(separation, deadline);
  const [formulasA, formulasB] = separation.sides.map((side) => getSideFormulas(side, proofInstances));
  const methods = hasNonlinearTerms([...formulasA, ...formulasB]) ? NONLINEAR_METHODS : LINEAR_METHODS;
  const interpolants: Term[] = [];
  let best: Term | undefined;
  for (const [index, method] of methods.entries()) {
    const methodDeadline = best
      ? deadline.createSubDeadline(RETRY_BUDGET_FRACTION)
      : deadline.createSubDeadline(1 / (methods.length - index));
    const maxCases = best ? RETRY_MAX_CASES : Infinity;
    const interpolant = catchUndecided(() =>
      withSeparationProblem(formulasA, formulasB, methodDeadline, (problem) => method(problem, maxCases)),
    );
    if (!interpolant) continue;
    interpolants.push(interpolant);
    const candidates = best ? [best, ...interpolants] : interpolants;
    const contextInstances = selectContextInstances(separation, proofInstances, candidates);
    const [contextA, contextB] = separation.sides.map((side) => getSideFormulas(side, contextInstances));
    best = withSeparationProblem(contextA, contextB, deadline.createSubDeadline(0.6), (problem) =>
      shortenSeparator(problem, candidates, [...formulasA, ...formulasB]),
    );
    if (countAtoms(best) <= 1 && !hasNonlinearTerms([best])) break;
  }
  if (!best) deadline.throwIfExpired();
  return best;
}
