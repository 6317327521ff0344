// Displays functions of one real argument as curves.
import {
  collectArgumentTuples,
  formatApproximation,
  findInterpretation,
  formatModelValue,
} from '../../api/results/values';
import type { Print } from '../../api/snapshot';
import { range, unique } from '../../base/collections';
import { approximateValue } from '../../logic/evaluate';
import { apply, eq, numeral, type Term } from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';
import { type Member, evaluateMember } from './families';
import type { NamedValues } from './named-values';
import type { Coordinates, Plot } from './scene';

const SAMPLE_COUNT = 120;
const MAX_POINTS = 100;
const MARGIN = 0.2;
/** The distance from a breakpoint at which a curve is sampled, as a fraction of the plot's width. */
const BREAKPOINT_OFFSET = 1e-6;
/** A change at a breakpoint is a discontinuity if it exceeds this fraction of the plot's height. */
const JUMP_THRESHOLD = 1e-3;

const toFiniteNumber = (term: Term | undefined): number | undefined => {
  const value = term && approximateValue(term);
  return value !== undefined && Number.isFinite(value) ? value : undefined;
};

function sampleStrokes(member: Member, [low, high]: Plot['domain']): Coordinates[][] {
  const interpretation = findInterpretation(member.model, member.symbol);
  if (!interpretation?.definition) return [];
  const epsilon = (high - low) * BREAKPOINT_OFFSET;
  const breakpoints = [
    ...collectSubterms([interpretation.definition.body]),
    ...interpretation.points.map(({ args }) => args[0]),
  ]
    .flatMap((term) => toFiniteNumber(term) ?? [])
    .filter((x) => low < x && x < high)
    .slice(0, MAX_POINTS);
  const gridPoints = range(SAMPLE_COUNT + 1).map((step) => low + ((high - low) * step) / SAMPLE_COUNT);
  const xs = unique([
    ...gridPoints.filter((x) => breakpoints.every((breakpoint) => Math.abs(x - breakpoint) > epsilon)),
    ...breakpoints.flatMap((x) => [x - epsilon, x + epsilon]),
  ]).sort((a, b) => a - b);
  const samples = xs.flatMap((x): Coordinates[] => {
    const y = toFiniteNumber(evaluateMember(member, [numeral(x.toFixed(12))]));
    return y === undefined ? [] : [[x, y]];
  });

  const ys = samples.map(([, y]) => y);
  const minJump = (Math.max(...ys) - Math.min(...ys)) * JUMP_THRESHOLD;
  const strokes: Coordinates[][] = [];
  samples.forEach(([x, y], index) => {
    const previous = samples[index - 1] as Coordinates | undefined;
    if (!previous || (x - previous[0] < 3 * epsilon && Math.abs(y - previous[1]) > minJump)) strokes.push([]);
    strokes[strokes.length - 1].push([x, y]);
  });
  return strokes;
}

/** Above this magnitude, floating point cannot distinguish adjacent samples. */
const MAX_MAGNITUDE = 1e15;

export function buildPlot(members: readonly Member[], getNames: NamedValues, print: Print): Plot | undefined {
  const argumentValues = collectArgumentTuples(members).map(([argument]) => argument);
  const xs = argumentValues.slice(0, MAX_POINTS).flatMap((argument) => toFiniteNumber(argument) ?? []);
  const [first, last] = [xs.at(0) ?? 0, xs.at(-1) ?? 0];
  if (Math.max(-first, last) > MAX_MAGNITUDE) return undefined;
  const margin = (last - first) * MARGIN || 1;
  const domain = [first - margin, last + margin] as const;

  const series = members.map((member) => ({
    name: member.name,
    strokes: sampleStrokes(member, domain),
    points: (findInterpretation(member.model, member.symbol)?.points ?? []).flatMap(({ args }) => {
      const value = evaluateMember(member, args);
      const [x, y] = [toFiniteNumber(args[0]), toFiniteNumber(value)];
      if (!value || x === undefined || y === undefined || x > last) return [];
      const label = value.op === 'root' ? formatApproximation(value) : formatModelValue(value, print);
      return { position: [x, y] as const, label, title: print(eq(apply(member.symbol, args), value)) };
    }),
  }));
  const marks = argumentValues
    .slice(0, MAX_POINTS)
    .map((argument) => ({ x: toFiniteNumber(argument) ?? 0, names: getNames(argument) }))
    .filter(({ names }) => names.length > 0);
  const isEmpty = series.every(({ strokes, points }) => strokes.length === 0 && points.length === 0);
  return isEmpty ? undefined : { kind: 'plot', series, marks, domain };
}
