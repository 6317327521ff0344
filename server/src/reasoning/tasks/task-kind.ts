import type { Deadline } from '../../base/deadline';
import type { Question, TaskProblem } from '../../logic/problem/problem';
import type { AnswerOptions } from '../decision/answer';
import type { Answer } from '../decision/results';
import type { SchedulingOptions } from '../strategy/selection';
import type { Lanes } from '../strategy/table';

export type TaskOf<Kind extends Question['kind']> = TaskProblem & {
  readonly question: Extract<Question, { kind: Kind }>;
};

export type TaskOptions = SchedulingOptions & Pick<AnswerOptions, 'onPartialResult' | 'onEvidence' | 'verdictOnly'>;

/** All that the runtime needs to know about one kind of `Question`. */
export interface TaskKind<Kind extends Question['kind']> {
  solve(problem: TaskOf<Kind>, deadline: Deadline, options: TaskOptions): Answer;
  /** Returns true if the checker has rules for the answer. */
  hasCertificate(problem: TaskOf<Kind>): boolean;
  /** True if `verdictOnly` usually saves most of the time, so that a preview of the verdict is worth a second run. */
  readonly hasPreview?: boolean;
  /** Returns the engines that may run in further processes. Without it, the task uses one process. */
  getLanes?(problem: TaskOf<Kind>): Lanes | undefined;
}
