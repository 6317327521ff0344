// `Safe`, `Template` and `Precondition` tasks.

import { SAFETY_LANES } from '../strategy/table';
import { checkSafety } from '../systems/safe';
import { createTemplateEngine } from '../templates/instances';
import { synthesizePrecondition } from '../templates/precondition';
import { checkTemplate } from '../templates/template';
import type { TaskKind } from './task-kind';

/** The fraction of the deadline for the verdict, if a precondition follows it. */
const SEARCH_FRACTION = 0.3;

export const safeTask: TaskKind<'safe'> = {
  solve(problem, deadline, options) {
    const { question } = problem;
    const { system, depth = Infinity, templates = [], instanceOf, precondition } = question;
    if (instanceOf) return checkTemplate(problem, system, instanceOf, deadline, options);
    const extraEngines = [createTemplateEngine(templates)];
    if (!precondition) return checkSafety(problem, system, depth, deadline, { ...options, extraEngines });
    const answer = checkSafety(problem, system, depth, deadline.createSubDeadline(SEARCH_FRACTION), { extraEngines });
    return { ...answer, ...synthesizePrecondition(problem, question, precondition, answer, deadline) };
  },
  hasCertificate: ({ question }) => !question.precondition,
  getLanes: ({ question }) =>
    question.depth === undefined && !question.instanceOf && !question.precondition ? SAFETY_LANES : undefined,
};
