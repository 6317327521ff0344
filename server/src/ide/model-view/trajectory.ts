// Plots the continuous state of a hybrid automaton's trace over time.

import type { TraceState } from '../../api/results';
import { formatModelValue } from '../../api/results/values';
import { unique } from '../../base/collections';
import type { Print } from '../../languages/printer';
import { createModelEvaluator } from '../../logic/evaluate';
import type { TransitionSystem } from '../../logic/problem/problem';
import { simplify } from '../../logic/simplify';
import { add, apply, numeral, type Term } from '../../logic/term';
import type { Cell, Panel } from './scene';

const MAX_SERIES = 8;

const toNumber = (value: Term | undefined): number | undefined =>
  value?.op === 'numeral' ? value.value.valueOf() : undefined;

/**
 * Returns the plot panel, if `trace` can be plotted. A flow is drawn as a straight line, which is a valid trajectory
 * because the conditions of its mode are convex.
 */
export function buildTrajectoryPanels(
  { steps }: TransitionSystem,
  trace: readonly TraceState[],
  print: Print,
): Panel[] {
  const continuous = unique(
    steps.flatMap(({ duration, changes }) => (duration ? changes.map(({ before }) => before) : [])),
  );
  if (continuous.length === 0) return [];
  const evaluators = trace.map(({ model }) => createModelEvaluator(model));
  const timestamps: Term[] = [];
  trace.forEach(({ step }, stepIndex) => {
    const duration = steps.find(({ name }) => name === step)?.duration;
    const elapsed = (duration && evaluators[stepIndex](apply(duration))) ?? numeral(0);
    timestamps.push(simplify(add(timestamps.at(-1) ?? numeral(0), elapsed)));
  });
  const quantities = trace[0].model.interpretations
    .filter(({ symbol }) => continuous.includes(symbol))
    .flatMap(({ symbol, points }) => points.map(({ args }) => apply(symbol, args)))
    .slice(0, MAX_SERIES);
  const values = quantities.map((quantity) => evaluators.map((evaluate) => evaluate(quantity)));
  const times = timestamps.map(toNumber);
  const isDrawable = [...times, ...values.flat().map(toNumber)].every((coordinate) => coordinate !== undefined);
  if (!isDrawable || !times.at(-1)) return [];
  const formatValue = (value: Term | undefined): string => (value ? formatModelValue(value, print) : '');
  const names = quantities.map((quantity): Cell => ({ text: print(quantity), symbol: quantity.symbol.name }));
  const series = values.map((seriesValues, row) => {
    const points = seriesValues.map((value, stepIndex) => ({
      position: [times[stepIndex] ?? 0, toNumber(value) ?? 0] as const,
      label: formatValue(value),
      title: `${names[row].text} = ${formatValue(value)} at time ${formatValue(timestamps[stepIndex])}`,
    }));
    return { name: names[row], strokes: [points.map(({ position }) => position)], points };
  });
  const rows = trace.map(({ step = 'initially' }, stepIndex) =>
    [
      step,
      formatValue(timestamps[stepIndex]),
      ...values.map((seriesValues) => formatValue(seriesValues[stepIndex])),
    ].map((text) => ({ text })),
  );
  return [
    {
      title: [{ text: 'Over time' }],
      picture: { kind: 'plot', series, marks: [], domain: [0, times.at(-1) ?? 0] },
      table: { head: [{ text: 'step' }, { text: 'time' }, ...names], rows, omitted: 0 },
    },
  ];
}
