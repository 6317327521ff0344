// Dependencies between the proofs of invariants.
import type { Task } from '../../languages/specification';
import { containsOffset } from '../../languages/text/span';
import type { TaskState } from '../analysis/task-check';
import { groupByHeader, getHeaderName, isProved, getFormulaSpans } from './outcome';

/**
 * Returns the names of the unproved invariants on which the proofs of `obligations` transitively depend. Every
 * invariant is assumed in the pre-state of a step, so a proof is conditional on those in its core.
 */
export function findUnprovedAssumptions(tasks: readonly TaskState[], obligations: readonly TaskState[]): string[] {
  const invariantTask = obligations[0].task;
  if (invariantTask.kind !== 'invariant') return [];
  const otherInvariants = groupByHeader(tasks).filter(
    ([{ task }]) => task.kind === 'invariant' && task.header.start !== invariantTask.header.start,
  );
  const dependsOnInvariant = (group: readonly TaskState[], { span }: Task): boolean =>
    group.some(
      ({ task, result }) =>
        !result?.core || getFormulaSpans(task, result.core.formulas).some(({ start }) => containsOffset(span, start)),
    );
  const reached = new Set<readonly TaskState[]>([obligations]);
  for (const group of reached) {
    if (group.every(isProved))
      for (const otherInvariant of otherInvariants)
        if (dependsOnInvariant(group, otherInvariant[0].task)) reached.add(otherInvariant);
  }
  return otherInvariants
    .filter((group) => reached.has(group) && !group.every(isProved))
    .map(([{ task }]) => getHeaderName(task));
}

/**
 * Returns the names of the unproved invariants on which the obligation `state` depends, or none if it is not proved.
 */
export const getUnprovedDependencies = (tasks: readonly TaskState[], state: TaskState): string[] =>
  isProved(state) ? findUnprovedAssumptions(tasks, [state]) : [];
