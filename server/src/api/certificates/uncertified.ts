// The requirements of `check` that a valid certificate does not establish. A search decides them, and can only reject
// a task.

import type { Certificate } from '../../checker/certificate';
import type { TaskProblem } from '../../logic/problem/problem';
import { and, not, TRUE } from '../../logic/term';
import type { TaskResult } from '../../reasoning/decision/results';
import type { JobRunner } from '../../runtime/job-runner';
import { hasUsefulFormula } from '../results/outcome';
import { runProbe } from './snapshot';

export interface UnmetRequirement {
  readonly reasonCode: 'no-template-instance' | 'trivial-formula';
  readonly reason: string;
}

export async function findUnmetRequirement(
  problem: TaskProblem,
  { verdict, claims }: Certificate,
  engine: JobRunner,
  timeoutSeconds: number,
): Promise<UnmetRequirement | undefined> {
  const { axioms, levels, question } = problem;
  const solveTask = async (): Promise<TaskResult | undefined> => {
    const signal = new AbortController().signal;
    const outcome = await engine.run({ kind: 'task', problem }, { seconds: timeoutSeconds, signal });
    return 'answer' in outcome ? outcome.answer : undefined;
  };
  if (question.kind === 'safe' && question.instanceOf && verdict === 'unsat')
    return (await solveTask())?.verdict === 'unsat'
      ? undefined
      : {
          reasonCode: 'no-template-instance',
          reason: 'no instance of the current template was found that proves the property',
        };

  const formulas = claims.find(({ claim }) => claim.kind === 'consequence')?.claim.formulas;
  if (!formulas) return undefined;
  const formula = and(formulas);
  const negation: TaskProblem = { axioms, levels, goal: [not(formula)], question: { kind: 'satisfy' } };
  const isTrivial =
    formula === TRUE || (await runProbe({ kind: 'task', problem: negation }, engine))?.verdict === 'unsat';
  if (!isTrivial) return undefined;
  const result = await solveTask();
  return result && hasUsefulFormula(result) && [TRUE, formula].some((term) => term === result.elimination?.formula)
    ? undefined
    : {
        reasonCode: 'trivial-formula',
        reason: 'its formula follows from the axioms alone, and was not confirmed as the strongest consequence',
      };
}

/** Returns true if `certificate` refutes an interpolation problem but lacks the interpolants of a partition. */
export const lacksInterpolants = (
  { question }: Pick<TaskProblem, 'question'>,
  { verdict, claims }: Certificate,
): boolean =>
  question.kind === 'interpolate' &&
  verdict === 'unsat' &&
  question.partitions.some(
    (_, index) => !claims.some(({ claim }) => claim.kind === 'interpolants' && claim.partition === index),
  );
