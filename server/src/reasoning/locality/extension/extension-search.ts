// Searches for a partial model that cannot be extended to the new point, by excluding one candidate term for the new
// value per iteration.
import { unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { computeTestValues } from '../../../logic/bounds';
import { replaceAndSimplify } from '../../../logic/simplify';
import { isAssignableTo, isNumeric } from '../../../logic/sort';
import { and, getFixedValues, join, meet, not, numeral, type Term, TRUE } from '../../../logic/term';
import { getConjuncts, getDisjuncts, collectSubterms } from '../../../logic/traverse';
import { getDefaultElement } from '../../reduction/domains';
import type { Reduction } from '../../reduction/reduction';
import type { Configuration } from './configuration';

const MAX_CANDIDATES = 300;

/** After `suspect`, the model of the solver is a partial model that none of the candidate values extends. */
export type ExtensionResult = 'extends' | 'suspect' | 'unknown';

/** Returns the join of the lower bounds and the meet of the upper bounds of `unknown` in `formula`. */
function getLatticeBounds(formula: Term, unknown: Term): Term[] {
  const atoms = getConjuncts(formula)
    .flatMap(getDisjuncts)
    .filter(({ op }) => op === 'le' || op === 'eq');
  return [join, meet].flatMap((combine, side) => {
    const bounds = unique(
      atoms.flatMap(({ op, args }) =>
        args[1 - side] === unknown ? args[side] : op === 'eq' && args[side] === unknown ? args[1 - side] : [],
      ),
    ).filter(({ free }) => free.length === 0);
    return bounds.length > 0 ? bounds.reduce((combined, bound) => combine(combined, bound)) : [];
  });
}

export class ExtensionSearch {
  private readonly excludedCandidates = new Set<Term>();

  /** `reduction` must contain the assumptions and the lower levels. */
  constructor(
    readonly reduction: Reduction,
    readonly configuration: Configuration,
  ) {
    for (const formula of configuration.premises) reduction.assume(formula);
    for (const term of collectSubterms(configuration.newInstances).filter(({ free }) => free.length === 0)) {
      reduction.instances.groundTerms.add(term);
      reduction.solver.registerTerm(term);
    }
  }

  run(deadline: Deadline, assumptions: readonly Term[] = []): ExtensionResult {
    const { newInstances, value } = this.configuration;
    while (this.excludedCandidates.size < MAX_CANDIDATES) {
      const answer = this.reduction.check(deadline, assumptions);
      if (answer !== 'sat') return answer === 'unsat' ? 'extends' : 'unknown';
      const candidate = this.findSatisfyingCandidate(deadline);
      if (!candidate) return 'suspect';
      this.excludedCandidates.add(candidate);
      this.reduction.assume(not(replaceAndSimplify(and(newInstances), value, candidate)));
    }
    return 'unknown';
  }

  /** Returns the instances whose truth in the current model depends on the new value. */
  getActiveInstances(): Term[] {
    const isTrueInModel = (literal: Term): boolean =>
      literal.free.length === 0 && this.reduction.solver.getValue(literal) === TRUE;
    return this.configuration.newInstances.filter((instance) => !getDisjuncts(instance).some(isTrueInModel));
  }

  private findSatisfyingCandidate(deadline: Deadline): Term | undefined {
    const { value, newApplication, points } = this.configuration;
    const activeInstances = and(this.getActiveInstances());
    // The model does not interpret a join or meet that occurs in no formula, so these candidates are used without
    // evaluation.
    const bound =
      value.sort.kind === 'dlattice'
        ? getLatticeBounds(activeInstances, value).find((term) => !this.excludedCandidates.has(term))
        : undefined;
    if (bound) return bound;
    const constantCandidates = getFixedValues(value.sort) ?? (isNumeric(value.sort) ? [numeral(0), numeral(1)] : []);
    const termCandidates = [
      ...points.map(({ application }) => application),
      ...newApplication.args,
      ...(constantCandidates.length > 0 ? [] : collectSubterms([activeInstances])),
    ];
    // Sorts are non-empty, and any element is valid if the value is unconstrained.
    const fallbackCandidates = constantCandidates.length > 0 ? [] : [getDefaultElement(value.sort)];
    const candidates = unique([
      ...computeTestValues(activeInstances, value),
      ...constantCandidates,
      ...termCandidates,
      ...fallbackCandidates,
    ]);
    return candidates.find((candidate) => {
      deadline.throwIfExpired();
      if (
        candidate.free.length > 0 ||
        !isAssignableTo(candidate.sort, value.sort) ||
        this.excludedCandidates.has(candidate)
      )
        return false;
      return this.reduction.solver.getValue(replaceAndSimplify(activeInstances, value, candidate)) === TRUE;
    });
  }
}
