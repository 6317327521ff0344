import type { Statement, Task } from '../../languages/specification';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { findMatchingLoops, type MatchingLoop } from '../../logic/matching-loops';
import type { Snapshot } from '../snapshot';
import { getRepairNote } from './locality';

/** With more axioms than this, the search for matching loops runs only after a check is undecided. */
const MAX_AXIOMS_FOR_EAGER_SEARCH = 300;

const loopCache = new WeakMap<readonly Statement[], readonly MatchingLoop[]>();

function getMatchingLoops({ axioms, hints = [] }: Task): readonly MatchingLoop[] {
  if (!loopCache.has(axioms)) {
    const patterns = new Map(hints.map((hint) => [hint.formula, hint.patterns]));
    loopCache.set(
      axioms,
      findMatchingLoops(axioms.map(({ formula }) => ({ formula, patterns: patterns.get(formula) ?? [] }))),
    );
  }
  return loopCache.get(axioms) ?? [];
}

/** Reports matching loops in SMT-LIB scripts only. A `.loc` file has no patterns and is not input for other solvers. */
export function getMatchingLoopDiagnostics(snapshot: Snapshot): Diagnostic[] {
  const { tasks, groups, print } = snapshot;
  const selectedTasks = tasks.filter(
    ({ task, result }) =>
      task.script && (task.axioms.length <= MAX_AXIOMS_FOR_EAGER_SEARCH || result?.verdict === 'unknown'),
  );
  const diagnostics = selectedTasks.flatMap(({ task }) =>
    getMatchingLoops(task).map(({ axioms, terms }): Diagnostic => {
      const [firstAxiom, ...otherAxioms] = axioms.map((index) => task.axioms[index]);
      const group = groups.find(({ status, statements }) =>
        status.axioms.some(({ axiom }) => statements[axiom] === firstAxiom),
      );
      const repair = group && getRepairNote(group, snapshot);
      return {
        code: 'matching-loop',
        severity: 'information',
        message: `each instance of this axiom triggers a larger one: ${terms.map(print).join(', then ')}, and so on`,
        span: firstAxiom.span,
        notes: repair ? [repair] : [],
        related: otherAxioms.map(({ span }) => ({ span, message: 'this axiom is part of the loop' })),
      };
    }),
  );
  return [...new Map(diagnostics.map((diagnostic) => [diagnostic.span.start, diagnostic])).values()];
}
