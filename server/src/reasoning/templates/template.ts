// The `Template` task: finds an instance that proves the property, or a run that violates it.

import { Deadline, catchTimeout } from '../../base/deadline';
import type { Problem, Template, TransitionSystem } from '../../logic/problem/problem';
import type { Answer } from '../decision/results';
import { checkSafety, type SafetyOptions } from '../systems/safe';
import { InstanceSearch, type InstanceSearchResult } from './instances';

const FAILURE_CODES = { none: 'no-template-instance', 'gave up': 'exhausted' } as const;

export function checkTemplate(
  problem: Problem,
  system: TransitionSystem,
  template: Template,
  deadline: Deadline,
  { onEvidence }: SafetyOptions,
): Answer {
  const search = new InstanceSearch(problem, system, template);
  const stats = { instances: 0 };
  let [searchResult, safetyAnswer]: [InstanceSearchResult?, Answer?] = [];
  // The instance search and the safety check alternate until each has an answer. The safety check restarts in each time
  // slice.
  for (let budget = 500; !deadline.expired && (!searchResult || safetyAnswer?.verdict !== 'unsat'); budget *= 3) {
    searchResult ??= catchTimeout(() => search.run(deadline.createSubDeadline(0.9, 2 * budget)));
    if (typeof searchResult === 'object') {
      const reason = { code: 'template-instance' } as const;
      return { verdict: 'unsat', reason, evidence: 'solver', invariant: searchResult.invariant, stats };
    }
    if (safetyAnswer?.verdict === 'unsat') continue;
    const safetyDeadline = searchResult ? deadline : deadline.createSubDeadline(1, budget);
    safetyAnswer = checkSafety(problem, system, Infinity, safetyDeadline, {
      onEvidence: (evidence) => evidence.run && onEvidence?.(evidence),
    });
    if (safetyAnswer.verdict === 'sat') return safetyAnswer;
    if (searchResult) break;
  }
  const code = typeof searchResult === 'string' ? FAILURE_CODES[searchResult] : 'timeout';
  return {
    verdict: 'unknown',
    reason: { code, context: { kind: 'template', isPropertyProved: safetyAnswer?.verdict === 'unsat' } },
    stats,
  };
}
