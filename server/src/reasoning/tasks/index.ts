import type { Question, TaskProblem } from '../../logic/problem/problem';
import { deriveTask, satisfyTask } from './decision';
import {
  constrainTask,
  defineTask,
  eliminateTask,
  entailTask,
  interpolateTask,
  obligationTask,
  projectTask,
} from './formulas';
import { opaqueTask } from './opaque';
import { safeTask } from './safety';
import type { TaskKind } from './task-kind';

const TASK_KINDS: { readonly [Kind in Question['kind']]: TaskKind<Kind> } = {
  satisfy: satisfyTask,
  derive: deriveTask,
  obligation: obligationTask,
  interpolate: interpolateTask,
  constrain: constrainTask,
  project: projectTask,
  eliminate: eliminateTask,
  define: defineTask,
  entail: entailTask,
  safe: safeTask,
  opaque: opaqueTask,
};

export const getTaskKind = ({ question }: TaskProblem): TaskKind<Question['kind']> =>
  TASK_KINDS[question.kind] as TaskKind<Question['kind']>;
