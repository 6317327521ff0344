import type { Group, TaskState } from '../api/analysis/file-analysis';
import { findUnprovedAssumptions } from '../api/results/invariants';
import {
  groupByHeader,
  EVIDENCE_TEXTS,
  hasModel,
  getHeaderName,
  isProved,
  isVacuous,
  OUTCOME_MARKS,
  getOutcome,
  formatProgress,
  getVerdictLabel,
} from '../api/results/outcome';
import type { Snapshot } from '../api/snapshot';
import { formatDuration, formatList } from '../base/text-format';
import type { Span } from '../languages/text/span';
import { getConstraintToAdd, getInvariantToInsert } from './code-actions/formulas';
import type { Invocation } from './commands';

export interface Lens {
  readonly span: Span;
  readonly title: string;
  /** The command to run on click. A lens without one is only a label. */
  readonly invocation?: Invocation;
}

function getGroupLenses({ status, statements }: Group): Lens[] {
  const firstAxiom = status.axioms.map(({ axiom }) => statements[axiom]).find(({ derived }) => !derived);
  if (!firstAxiom) return [];
  const names = status.symbols.map(({ name }) => name).join(', ') || 'base axioms';
  const verdict =
    status.witness?.length === 0
      ? '✗ contradictory'
      : { local: '✓ local', 'non-local': '✗ not local', unknown: '? locality unknown' }[status.status];
  const level = status.level > 1 ? `, level ${status.level}` : '';
  return [{ span: firstAxiom.span, title: `${verdict}: ${names} (${status.summary}${level})` }];
}

/** Returns the step name of an obligation as a prefix, such as `fill: ` for `below/fill`, and '' for other tasks. */
const getStepPrefix = ({ task }: TaskState): string =>
  task.kind === 'invariant' ? `${task.name.split('/').at(-1)}: ` : '';

/** Formats the total duration of `states`, preceded by their weakest evidence if none is still running. */
function formatEvidenceAndDuration(states: readonly TaskState[]): string {
  const evidence = (['solver', 'locality', 'certified'] as const).find((kind) =>
    states.some(({ result }) => result?.evidence === kind),
  );
  const elapsed = formatDuration(states.reduce((total, { result }) => total + (result?.stats.milliseconds ?? 0), 0));
  return evidence && !states.some(({ running }) => running) ? `${EVIDENCE_TEXTS[evidence].label}, ${elapsed}` : elapsed;
}

function getVerdictTitles(states: readonly TaskState[], { tasks }: Snapshot): string[] {
  if (
    states[0].task.kind === 'invariant' &&
    states.every(isProved) &&
    !states.some(({ task, result }) => isVacuous(task, result))
  ) {
    const unproved = findUnprovedAssumptions(tasks, states);
    const details = formatEvidenceAndDuration(states);
    return [
      unproved.length > 0 ? `• inductive given ${formatList(unproved)} (${details})` : `✓ inductive (${details})`,
    ];
  }
  // Summarize the proved obligations as a count. Listing every step would push the action lenses off the screen.
  const proved =
    states.length > 1 ? states.filter((state) => isProved(state) && !isVacuous(state.task, state.result)) : [];
  const titles = states.flatMap((state) => {
    const { task, result } = state;
    if (!result || proved.includes(state)) return [];
    if (state.running && result.verdict === 'unknown') return formatProgress(result) ?? [];
    const label = `${getStepPrefix(state)}${getVerdictLabel(task, result)}`;
    return [`${OUTCOME_MARKS[getOutcome(task, result)]} ${label} (${formatEvidenceAndDuration([state])})`];
  });
  return proved.length > 0 ? [...titles, `${proved.length} of ${states.length} proved`] : titles;
}

function getTaskLenses(states: readonly TaskState[], snapshot: Snapshot): Lens[] {
  const span = states[0].task.header;
  const createLens = (title: string, command: Invocation['command'], targetStates = states): Lens => ({
    span,
    title,
    invocation: { command, tasks: targetStates.map(({ task }) => task.name) },
  });
  const lenses: Lens[] = getVerdictTitles(states, snapshot).map((title) => ({ span, title }));
  if (states.some(({ running }) => running)) lenses.push(createLens('Checking… (cancel)', 'cancel'));
  else
    lenses.push(states.every(({ result }) => result) ? createLens('Rerun', 'recheck') : createLens('Check', 'check'));

  const stateWithModel = states.find(({ result }) => hasModel(result));
  if (stateWithModel)
    lenses.push(createLens(stateWithModel.result?.trace ? 'Show trace' : 'Show model', 'showModel', [stateWithModel]));
  if (states.some(({ strengthening }) => strengthening?.length)) lenses.push(createLens('Strengthen', 'insertResults'));
  else if (states.some((state) => getInvariantToInsert(snapshot, state)))
    lenses.push(createLens('Insert the invariant', 'insertResults'));
  else if (states.some((state) => getConstraintToAdd(state)))
    lenses.push(createLens('Add the constraint', 'insertResults'));
  const { kind } = states[0].task.question;
  return kind === 'opaque' ? lenses : [...lenses, createLens('Show reduction', 'showReduction')];
}

/** Returns a lens on each step that violates an invariant, because in a long system the two are far apart. */
const getStepLenses = ({ tasks }: Snapshot): Lens[] =>
  tasks.flatMap(({ task, result }) =>
    task.stepHeader && result?.verdict === 'sat'
      ? {
          span: task.stepHeader,
          // All included steps share the line of their `Include`, so the lens names the step.
          title: `✗ ${task.stepHeader.origin ? `${task.name.split('/').at(-1)} ` : ''}violates ${getHeaderName(task)}`,
          invocation: { command: 'showModel', tasks: [task.name] },
        }
      : [],
  );

export const getCodeLenses = (snapshot: Snapshot): Lens[] => [
  ...snapshot.groups.flatMap(getGroupLenses),
  ...getStepLenses(snapshot),
  ...groupByHeader(snapshot.tasks).flatMap((states) => getTaskLenses(states, snapshot)),
];
