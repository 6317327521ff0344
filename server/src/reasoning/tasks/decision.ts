// The task kinds that start from the satisfiability of their formulas.

import type { Deadline } from '../../base/deadline';
import type { Problem } from '../../logic/problem/problem';
import { normalizeFormulas } from '../../logic/problem/rules';
import { TRUE } from '../../logic/term';
import { computeAnswer } from '../decision/answer';
import type { Answer } from '../decision/results';
import { hornEngine, toDerivabilityAnswer } from '../horn/engine';
import { spacerEngine } from '../horn/spacer';
import { checkLocality } from '../locality/check-locality';
import type { GroupStatus } from '../locality/status';
import { computeSyntacticFeatures } from '../strategy/features';
import { getDecisionLanes, type Lanes } from '../strategy/table';
import type { TaskKind, TaskOptions } from './task-kind';

const GOAL_LOCALITY_BUDGET = 2000;
const HORN_ENGINES = [spacerEngine, hornEngine];

/**
 * Checks the locality of the axioms together with the universal formulas of `goal`, which act as axioms of the task.
 * Returns `undefined` if there are none.
 */
function checkGoalLocality({ axioms, goal, levels }: Problem, deadline: Deadline): GroupStatus[] | undefined {
  const universal = goal.map((formula) =>
    formula.quantified && normalizeFormulas([formula]).rules.length > 0 ? formula : TRUE,
  );
  if (universal.every((formula) => formula === TRUE)) return undefined;
  return checkLocality(
    { axioms: [...axioms, ...universal], levels },
    deadline.createSubDeadline(0.5, GOAL_LOCALITY_BUDGET),
  );
}

/**
 * Decides `problem` within `searchFraction` of `deadline`, and adds the result of `computeFormulas` and the locality of
 * the goal.
 */
export function decideTask(
  problem: Problem,
  deadline: Deadline,
  options: TaskOptions,
  computeFormulas?: (answer: Answer) => Partial<Answer> | false,
  searchFraction = 1,
): Answer {
  const answer = computeAnswer(problem, deadline.createSubDeadline(searchFraction), {
    ...options,
    extraEngines: HORN_ENGINES,
  });
  if (options.verdictOnly) return answer;
  // The quantifiers of a script's goal usually belong to its verification condition, so their locality matters only if
  // the verdict is `unknown`.
  const needsLocality = answer.verdict === 'unknown' || !problem.script;
  return {
    ...answer,
    ...computeFormulas?.(answer),
    locality: needsLocality ? checkGoalLocality(problem, deadline.extendBudget(GOAL_LOCALITY_BUDGET / 4)) : undefined,
  };
}

export const getLanes = (problem: Problem): Lanes | undefined => getDecisionLanes(computeSyntacticFeatures(problem));

export const satisfyTask: TaskKind<'satisfy'> = {
  solve: decideTask,
  hasCertificate: () => true,
  hasPreview: true,
  getLanes,
};

export const deriveTask: TaskKind<'derive'> = {
  solve: (problem, deadline, options) =>
    toDerivabilityAnswer(decideTask(problem, deadline, { ...options, verdictOnly: true })),
  hasCertificate: () => false,
  getLanes,
};
