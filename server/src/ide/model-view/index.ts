import type { TaskState } from '../../api/analysis/file-analysis';
import { printModelClauses, type TraceState } from '../../api/results';
import { getModelNotes } from '../../api/results/model-notes';
import { formatCarriers, formatChoices } from '../../api/results/model-summary';
import { hasModel, getModelLabel, getOutcome, getRunLabel } from '../../api/results/outcome';
import { type TaskModel, getTaskModel, addAppliedPoints } from '../../api/results/task-models';
import type { Snapshot } from '../../api/snapshot';
import { unique } from '../../base/collections';
import { capitalizeText } from '../../base/text-format';
import type { Task } from '../../languages/specification';
import { createModelEvaluator } from '../../logic/evaluate';
import type { FunctionSymbol } from '../../logic/symbol';
import { buildAtomsTable } from './atoms';
import { buildTrajectoryPanels } from './trajectory';
import { collectFamiliesAfterStep, collectFamilies, type Family } from './families';
import { buildPanels } from './panels';
import type { Frame, Scene } from './scene';
import { createTextCells, buildTraceTable } from './tables';
import { formatReason } from '../../api/results/reasons';

const ATOMS_TABLE_TITLES = {
  invariant: 'Invariant',
  safe: 'Property',
  template: 'Property',
  precondition: 'Property',
  prove: 'Claim',
};

/** Returns the symbols of the trace table: the state symbols and the inputs of all steps. */
const getTraceSymbols = ({ question }: Task): FunctionSymbol[] =>
  question.kind === 'safe'
    ? unique([...question.system.state, ...question.system.steps.flatMap(({ inputs }) => inputs)])
    : [];

function buildFrame(snapshot: Snapshot, taskModel: TaskModel, families: readonly Family[], step?: string): Frame {
  const { model, task } = taskModel;
  const atoms = buildAtomsTable(snapshot, taskModel);
  const title = createTextCells(ATOMS_TABLE_TITLES[task.kind as keyof typeof ATOMS_TABLE_TITLES] ?? 'Goal');
  return {
    step,
    panels: [
      ...buildPanels(snapshot, taskModel, families, getTraceSymbols(task)),
      ...(atoms.rows.length > 0 ? [{ title, table: atoms }] : []),
    ],
    text: printModelClauses(model, snapshot.print),
  };
}

function buildTraceFrames(snapshot: Snapshot, taskModel: TaskModel, trace: readonly TraceState[]): Frame[] {
  const { question } = taskModel.task;
  const trajectoryPanels =
    question.kind === 'safe' ? buildTrajectoryPanels(question.system, trace, snapshot.print) : [];
  return trace.map(({ step, model, changed }, stepIndex) => {
    const families =
      stepIndex === 0 ? collectFamilies(model) : collectFamiliesAfterStep(trace[stepIndex - 1].model, model, changed);
    const frame = buildFrame(snapshot, { ...taskModel, model, evaluate: createModelEvaluator(model) }, families, step);
    return { ...frame, panels: [...trajectoryPanels, ...frame.panels] };
  });
}

export function buildScene(snapshot: Snapshot, state: TaskState): Scene | undefined {
  const taskModel = getTaskModel(state);
  if (!taskModel) return undefined;
  const [{ task, result }, model] = [taskModel, addAppliedPoints(taskModel)];
  const notes = [formatReason(result.reason), ...getModelNotes(snapshot, state)].map(capitalizeText);

  return {
    task: task.name,
    tasks: snapshot.tasks.filter((candidate) => hasModel(candidate.result)).map((candidate) => candidate.task.name),
    heading: capitalizeText(result.trace ? getRunLabel(result) : getModelLabel(task, result)),
    isFailure: getOutcome(task, result) === 'failed',
    notes: [...notes, ...formatCarriers(model, snapshot.specification), ...formatChoices(model, snapshot.print)].map(
      (note) => `${note.replaceAll('`', '')}.`,
    ),
    frames: result.trace
      ? buildTraceFrames(snapshot, taskModel, result.trace)
      : [buildFrame(snapshot, { ...taskModel, model }, collectFamilies(model))],
    run: result.trace && buildTraceTable(result.trace, getTraceSymbols(task), snapshot.print),
  };
}
