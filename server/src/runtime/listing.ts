// Prints a task or its reduction.
import { createPrinter } from '../languages/printer';
import { createBmcProblem } from '../logic/problem/unrolling';
import { InstanceLimitError } from '../reasoning/reduction/instances';
import { formatReduction } from '../reasoning/reduction/listing';
import { printReducedScript, printUnreducedScript } from '../reasoning/reduction/script';
import type { JobOf, Listing } from './protocol';

/** An unbounded `Safe` task is not a single satisfiability problem, so its listing is unrolled to this depth. */
const DEFAULT_LISTING_DEPTH = 3;

export function createListing({ problem: taskProblem, form, notation }: JobOf<'listing'>): Listing {
  const { question } = taskProblem;
  if (question.kind === 'opaque') {
    return form === 'unreduced'
      ? { text: `${question.script}\n(check-sat)\n` }
      : { failure: 'the task uses a theory that is not analysed, so it is not reduced' };
  }
  if (question.kind === 'entail')
    return { failure: 'an entailment quantifies over relations, so it is not a single satisfiability problem' };
  const problem =
    question.kind === 'safe'
      ? createBmcProblem(taskProblem, question.system, question.depth ?? DEFAULT_LISTING_DEPTH)
      : taskProblem;
  try {
    const isTruncated = question.kind === 'safe' && question.depth === undefined;
    const note = isTruncated ? `; Only the runs of at most ${DEFAULT_LISTING_DEPTH} steps.\n` : '';
    if (form === 'levels') return { text: note.slice(2) + formatReduction(problem, createPrinter(notation)) };
    return { text: note + (form === 'reduced' ? printReducedScript(problem) : printUnreducedScript(problem)) };
  } catch (error) {
    if (error instanceof InstanceLimitError) return { failure: 'there are too many instances to list' };
    throw error;
  }
}
