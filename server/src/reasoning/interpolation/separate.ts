// Finds shared terms at which each side can be instantiated separately, so that no instance mixes A-local and B-local
// symbols.
import { Deadline } from '../../base/deadline';
import type { Vocabulary } from '../../logic/problem/vocabulary';
import type { Term } from '../../logic/term';
import { collectApplications } from '../../logic/traverse';
import { UnknownResultError } from '../../solver/undecided';
import type { GroundSolver } from '../ground/ground-solver';
import { withSolver } from '../ground/queries';
import { Point } from '../projection/point';
import type { Plan } from '../reduction/plan';
import { generateSeparatingTerms } from './separating-terms';
import { instantiateSides, type Side } from './sides';

export interface SeparationOptions {
  /** Maximum number of rounds. Each round adds the separating terms for one model. */
  readonly maxRounds: number;
  /** Additional instantiation terms. Each side uses those that contain only its own and shared symbols. */
  readonly hints: readonly Term[];
}

const MAX_SHARED_TERMS = 300;

export interface Separation {
  readonly sides: readonly Side[];
  /** Instances that suffice for the refutation. */
  readonly usedInstances: ReadonlySet<Term>;
}

/**
 * Returns a model of `solver` that also satisfies `instances`, or `undefined` if there is none. Most instances are
 * irrelevant, so only violated ones are asserted and added to `usedInstances`.
 */
function sampleLazily(
  solver: GroundSolver,
  instances: readonly Term[],
  usedInstances: Set<Term>,
  deadline: Deadline,
): Point | undefined {
  for (const instance of instances) solver.registerTerm(instance);
  for (;;) {
    const answer = solver.check(deadline);
    if (answer === 'unknown') throw new UnknownResultError();
    if (answer === 'unsat') return undefined;
    const point = new Point((term) => solver.getValue(term));
    const violatedInstances = instances.filter(
      (instance) => !usedInstances.has(instance) && !point.satisfies(instance),
    );
    if (violatedInstances.length === 0) return point;
    for (const instance of violatedInstances) {
      usedInstances.add(instance);
      solver.add(instance);
    }
  }
}

/**
 * Adds shared terms until the separately instantiated sides are jointly unsatisfiable. Returns `undefined` if no such
 * terms are found.
 */
export function separateSides(
  plans: readonly Plan[],
  vocabulary: Vocabulary,
  { maxRounds, hints }: SeparationOptions,
  deadline: Deadline,
): Separation | undefined {
  const sharedTerms = new Set<Term>();
  for (let round = 0; round < maxRounds && collectApplications([...sharedTerms]).length <= MAX_SHARED_TERMS; round++) {
    const sides = instantiateSides(plans, sharedTerms, hints, vocabulary, deadline);
    const [facts, instances] = [sides.flatMap((side) => side.facts), sides.flatMap((side) => side.instances)];
    const usedInstances = new Set<Term>();
    const previousSize = sharedTerms.size;
    const isSeparated = withSolver(facts, (solver) => {
      const point = sampleLazily(solver, instances, usedInstances, deadline);
      for (const batch of point ? generateSeparatingTerms(sides, point, vocabulary, deadline) : []) {
        for (const term of batch) sharedTerms.add(term);
        if (sharedTerms.size > previousSize) break;
      }
      return !point;
    });
    if (isSeparated) return { sides, usedInstances };
    if (sharedTerms.size === previousSize) return undefined;
  }
  return undefined;
}
