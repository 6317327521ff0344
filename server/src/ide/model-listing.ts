// Formats a model as plain text, for editors that have no model view.
import type { TaskState } from '../api/analysis/file-analysis';
import type { Snapshot } from '../api/snapshot';
import { buildScene } from './model-view';

export function formatModelListing(snapshot: Snapshot, state: TaskState): string {
  const scene = buildScene(snapshot, state);
  if (!scene) return '';
  const states = scene.frames.map(({ step, text }, index) => [
    ...(scene.run ? [`State ${index}, ${step === undefined ? 'initially' : `after ${step}`}:`] : []),
    ...text.map((line) => `  ${line}`),
  ]);
  return [[`${scene.heading} of ${scene.task}`, ...scene.notes], ...states]
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
