// Decides large ontologies by saturation. Small ones are left to the reduction, which can report its instances.
import { Deadline, catchTimeout } from '../../../base/deadline';
import { collectOrderedSorts } from '../../../logic/order';
import type { FormulaIndex } from '../../../logic/problem/problem';
import { Saturation } from '../../reduction/horn/saturation';
import { toTerminology, type Terminology } from '../../reduction/horn/terminology';
import type { Plan } from '../../reduction/plan';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import type { Core } from '../results';

const MIN_CLAUSES = 25;
const MAX_CORE_SIZE_TO_MINIMIZE = 150;

const restrictTerminology = (
  { clauses, inclusions, roles }: Terminology,
  retainedOrigins: ReadonlySet<FormulaIndex>,
): Terminology => ({
  clauses: clauses.filter(({ origin }) => retainedOrigins.has(origin)),
  inclusions: inclusions.filter(({ origin }) => retainedOrigins.has(origin)),
  roles,
});

/**
 * Minimizes the core `usedOrigins`. The monotonicity axiom of a role is never dropped, because saturation assumes it.
 */
function minimizeSaturationCore(
  terminology: Terminology,
  usedOrigins: readonly FormulaIndex[],
  deadline: Deadline,
): Core {
  let formulas = usedOrigins;
  const monotonicityAxioms = new Set(terminology.roles.values());
  const tryDropFormula = (candidate: FormulaIndex): void => {
    const rest = new Set(formulas.filter((formula) => formula !== candidate));
    if (rest.size < formulas.length)
      formulas = new Saturation(restrictTerminology(terminology, rest)).run(deadline) ?? formulas;
  };
  const minimal =
    usedOrigins.length <= MAX_CORE_SIZE_TO_MINIMIZE &&
    catchTimeout(() => usedOrigins.filter((formula) => !monotonicityAxioms.has(formula)).map(tryDropFormula)) !==
      undefined;
  return { formulas, instances: [], minimal };
}

export function decideBySaturation(plan: Plan, deadline: Deadline, minClauses = MIN_CLAUSES): Outcome | undefined {
  const terminology = toTerminology(plan);
  if (!terminology || terminology.clauses.length < minClauses) return undefined;
  const saturation = new Saturation(terminology);
  const usedOrigins = saturation.run(deadline);
  const { instanceCount } = saturation;
  if (!usedOrigins) return { verdict: 'sat', reason: { code: 'saturation', verdict: 'sat' }, instanceCount };
  return {
    verdict: 'unsat',
    reason: { code: 'saturation', verdict: 'unsat' },
    instanceCount,
    computeCore: (coreDeadline) => minimizeSaturationCore(terminology, usedOrigins, coreDeadline),
  };
}

export const saturationEngine: Engine = {
  name: 'saturation',
  isApplicable: ({ formulas }) => collectOrderedSorts(formulas).length > 0,
  run: ({ reductionState }, timeSlice) => decideBySaturation(reductionState.plan, timeSlice),
};
