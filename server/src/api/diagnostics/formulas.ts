// Diagnostics for interpolants, constraints, projections and strengthened invariants.
import { formatCount } from '../../base/text-format';
import type { Task } from '../../languages/specification';
import type { Diagnostic } from '../../languages/text/diagnostic';
import type { Elimination } from '../../reasoning/decision/results';
import { getInsertionNote } from '../insertable-text';
import { getCuts, getInterpolationFailures } from '../results/cuts';
import { getHeaderName, getStrengthLabel } from '../results/outcome';
import { formatTrace } from '../results/trace';
import type { Snapshot } from '../snapshot';

/** Returns the explanation for a constraint that contradicts the axioms. */
export const getContradictionNote = ({ kind }: Task, { strength }: Elimination): string =>
  strength === 'weakest'
    ? `no parameter values that satisfy the axioms are sufficient${kind === 'invariant' ? ' for the current invariants' : ''}`
    : 'it contradicts the axioms, so adding it would make every proof vacuous';

export function getFormulaDiagnostics({ tasks, printInsertableFormula, specification }: Snapshot): Diagnostic[] {
  return tasks.flatMap(({ task, result }) => {
    const diagnostics: Diagnostic[] = getCuts(task, result).map(({ span, formula }) => ({
      code: 'interpolant',
      severity: 'information',
      message: `interpolant: ${printInsertableFormula(formula)}`,
      span,
    }));
    for (const failure of getInterpolationFailures(result)) {
      const message = `${task.name} is refuted, but no interpolant was found: ${failure}`;
      diagnostics.push({ code: 'no-interpolant', severity: 'warning', message, span: task.header });
    }
    if (result?.elimination) {
      const message = `${getStrengthLabel(result.elimination)} for ${task.name}: ${printInsertableFormula(result.elimination.formula)}`;
      const note = getInsertionNote(specification, result.elimination.formula);
      diagnostics.push({
        code: 'constraint',
        severity: 'information',
        message,
        span: task.header,
        notes: note ? [note] : [],
      });
    }
    if (result?.elimination?.contradictsAxioms) {
      const message = `the constraint for ${task.name} is unusable: ${getContradictionNote(task, result.elimination)}`;
      diagnostics.push({ code: 'contradictory-constraint', severity: 'warning', message, span: task.header });
    }
    return diagnostics;
  });
}

export const getStrengtheningDiagnostics = ({ tasks, printInsertableFormula }: Snapshot): Diagnostic[] =>
  tasks.flatMap(({ task, strengthening }) =>
    strengthening?.length
      ? {
          code: 'strengthening',
          severity: 'information',
          message: `${getHeaderName(task)} is inductive together with: ${strengthening.map(printInsertableFormula).join('; ')}`,
          span: task.header,
        }
      : [],
  );

export const getFalseInvariantDiagnostics = ({ tasks, specification: { system }, print }: Snapshot): Diagnostic[] =>
  tasks.flatMap(({ task, violation }) =>
    violation && system
      ? {
          code: 'false-invariant',
          severity: 'information',
          message: `${getHeaderName(task)} is false after ${formatCount(violation.length - 1, 'step')}, so it cannot be strengthened`,
          span: task.header,
          notes: formatTrace(violation, system, print).map(({ step, values }) => `${step}: ${values.join(', ')}`),
        }
      : [],
  );
