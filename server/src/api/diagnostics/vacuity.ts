// Diagnostics for vacuous proofs.
import type { Statement } from '../../languages/specification';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { containsSpan, type Span } from '../../languages/text/span';
import { isNull } from '../../logic/null';
import { INT } from '../../logic/sort';
import type { Term } from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';
import type { UnsatisfiablePart } from '../analysis/file-analysis';
import {
  isConsistencyTask,
  groupByHeader,
  hasContradictoryAxioms,
  getHeaderName,
  getFormulaSpans,
  getTaskStatements,
} from '../results/outcome';
import type { Snapshot } from '../snapshot';

const NULL_GUARD_NOTE = 'a `FORALL` also assumes that each pointer that it dereferences is not null';

/**
 * Returns a note if `conflict` has strict bounds on both sides of a term that is an integer only by default, as in `0 <
 * rate < 1`.
 */
function getIntegerSortNotes({ specification: { symbols }, print }: Snapshot, conflict: readonly Term[]): string[] {
  const strictInequalities = collectSubterms(conflict).filter(({ op }) => op === 'lt');
  const boundedTerm = strictInequalities
    .map(({ args }) => args[1])
    .find((term) => {
      const hasDefaultSort = term.op === 'apply' && symbols.get(term.symbol.name)?.sortOrigin === 'the default sort';
      return hasDefaultSort && term.sort === INT && strictInequalities.some(({ args }) => args[0] === term);
    });
  return boundedTerm ? [`\`${print(boundedTerm)}\` is an integer, which is the default sort`] : [];
}

function getContradictoryAxiomDiagnostics(snapshot: Snapshot): Diagnostic[] {
  const { tasks } = snapshot;
  return groupByHeader(tasks.filter(({ task, result }) => hasContradictoryAxioms(task, result))).map(
    ([{ task, result }]) => ({
      code: 'vacuous',
      severity: 'warning',
      message: `the axioms contradict each other${isConsistencyTask(task) ? '' : `, so ${getHeaderName(task)} is vacuous`}`,
      span: task.header,
      notes: getIntegerSortNotes(
        snapshot,
        result!.vacuous!.map((index) => getTaskStatements(task)[index].formula),
      ),
      related: getFormulaSpans(task, result!.vacuous!).map((span) => ({ span, message: 'part of the contradiction' })),
    }),
  );
}

/**
 * Returns the spans of the conflicting formulas in the axioms and in the part's section. Other sections are excluded
 * because another step may contain an identical clause.
 */
function getConflictSpans({ specification, source }: Snapshot, { header, conflict }: UnsatisfiablePart): Span[] {
  const section = source.getOutline().sections.find(({ span }) => containsSpan(span, header));
  const isAssumed = (statement: Statement): boolean =>
    specification.axiomSets[0].includes(statement) ||
    (section !== undefined && containsSpan(section.span, statement.span));
  return specification.statements
    .filter((statement) => conflict.includes(statement.formula) && isAssumed(statement))
    .map(({ span }) => span);
}

function createUnsatisfiablePartDiagnostic(snapshot: Snapshot, unsatisfiablePart: UnsatisfiablePart): Diagnostic {
  const { part, header, name, conflict } = unsatisfiablePart;
  const notes = getIntegerSortNotes(snapshot, conflict);
  const commonFields = { severity: 'warning', span: header, notes } as const;
  if (part === 'premises') {
    const message = `the premises of ${name} contradict each other, so the claim holds vacuously`;
    const isGuarded = conflict.some(({ quantified }) => quantified) && collectSubterms(conflict).some(isNull);
    return { ...commonFields, code: 'unsatisfiable-premises', message, notes: isGuarded ? [NULL_GUARD_NOTE] : notes };
  }
  const message = conflict.length > 1 ? 'part of the contradiction' : 'this formula is unsatisfiable';
  const related = getConflictSpans(snapshot, unsatisfiablePart).map((span) => ({ span, message }));
  if (part === 'init')
    return {
      ...commonFields,
      related,
      code: 'unsatisfiable-init',
      message: 'no state satisfies Init, so every invariant holds initially',
    };
  const hasNoChanges = snapshot.specification.system?.steps.some(
    (step) => step.name === name && step.changes.length === 0,
  );
  return {
    ...commonFields,
    related,
    code: 'unsatisfiable-step',
    message: `step ${name} is never enabled, so it preserves every invariant`,
    notes: hasNoChanges ? ["the step has no primed symbol: the value of `x` after the step is `x'`"] : notes,
  };
}

export const getVacuityDiagnostics = (snapshot: Snapshot): Diagnostic[] => [
  ...getContradictoryAxiomDiagnostics(snapshot),
  ...snapshot.unsatisfiableParts.map((part) => createUnsatisfiablePartDiagnostic(snapshot, part)),
];
