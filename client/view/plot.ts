import { scaleLinear, type ScaleLinear } from 'd3-scale';
import { line } from 'd3-shape';
import type { Coordinates, Plot } from '../../server/src/ide/model-view/scene';
import {
  createCanvas,
  createHtml,
  createHtmlCell,
  joinCellTexts,
  insertSeparators,
  getSeriesClass,
  createSvg,
  createSvgCell,
  estimateTextWidth,
} from './dom';

const HEIGHT = 250;
const MARGIN = { top: 18, right: 14, bottom: 42 };
const MAX_LABELS = 12;
/** Items that are closer than this on each axis share a label. */
const CLUSTER_DISTANCE_PX = 12;

type Scale = ScaleLinear<number, number>;

function createVerticalScale({ series }: Plot): Scale {
  const ys = series
    .flatMap(({ strokes, points }) => [...strokes.flat(), ...points.map(({ position }) => position)])
    .map(([, y]) => y);
  const [low, high] = [Math.min(...ys), Math.max(...ys)];
  const padding = (high - low) * 0.08 || 1;
  return scaleLinear([low - padding, high + padding], [HEIGHT - MARGIN.bottom, MARGIN.top]);
}

function drawAxes(x: Scale, y: Scale, width: number): SVGElement[] {
  const [[left, right], [bottom, top]] = [x.range(), y.range()];
  const tickCount = Math.max(2, Math.floor(width / 80));
  const getLineClass = (tick: number): string => (tick === 0 ? 'axis' : 'grid');
  return [
    ...y
      .ticks(5)
      .flatMap((tick) => [
        createSvg('line', { class: getLineClass(tick), x1: left, x2: right, y1: y(tick), y2: y(tick) }),
        createSvg('text', { class: 'tick end', x: left - 8, y: y(tick) }, y.tickFormat(5)(tick)),
      ]),
    ...x
      .ticks(tickCount)
      .flatMap((tick) => [
        createSvg('line', { class: getLineClass(tick), x1: x(tick), x2: x(tick), y1: bottom, y2: top }),
        createSvg('text', { class: 'tick middle', x: x(tick), y: bottom + 12 }, x.tickFormat(tickCount)(tick)),
      ]),
  ];
}

/**
 * Groups consecutive `items` that are within `CLUSTER_DISTANCE_PX` on the screen. Each cluster gets one combined label.
 */
function clusterItems<T>(items: readonly T[], getCoordinates: (item: T) => readonly number[]): T[][] {
  const clusters: T[][] = [];
  for (const item of items) {
    const lastCluster = clusters.at(-1);
    const isNear =
      lastCluster &&
      getCoordinates(item).every(
        (coordinate, axis) => Math.abs(coordinate - getCoordinates(lastCluster[0])[axis]) < CLUSTER_DISTANCE_PX,
      );
    if (isNear) lastCluster.push(item);
    else clusters.push([item]);
  }
  return clusters;
}

/**
 * Draws a vertical line for each constant. A label that would overlap the previous one is omitted; the table of
 * constants lists it.
 */
function drawMarks({ marks }: Plot, x: Scale, y: Scale): SVGElement[] {
  const [bottom, top] = y.range();
  let occupiedUntil = -Infinity;
  return clusterItems(marks, (mark) => [x(mark.x)]).map((cluster) => {
    const mark = { x: cluster[0].x, names: cluster.flatMap(({ names }) => names) };
    const [middle, halfWidth] = [x(mark.x), estimateTextWidth(joinCellTexts(mark.names)) / 2];
    const hasSpace = middle - halfWidth > occupiedUntil;
    if (hasSpace) occupiedUntil = middle + halfWidth + 4;
    return createSvg(
      'g',
      { class: 'mark' },
      createSvg('line', { x1: middle, x2: middle, y1: bottom, y2: top }),
      hasSpace &&
        createSvg(
          'text',
          { class: 'middle', x: middle, y: bottom + 29 },
          ...insertSeparators(mark.names.map(createSvgCell)),
        ),
    );
  });
}

export function drawPlot(plot: Plot, width: number): HTMLElement {
  const y = createVerticalScale(plot);
  const left = 14 + Math.max(...y.ticks(5).map((tick) => estimateTextWidth(y.tickFormat(5)(tick))));
  const x = scaleLinear(plot.domain, [left, width - MARGIN.right]);
  const path = line<Coordinates>(
    ([dataX]) => x(dataX),
    ([, dataY]) => y(dataY),
  );
  const hasLabels = plot.series.flatMap(({ points }) => points).length <= MAX_LABELS;
  const curves = plot.series.map(({ strokes }, seriesIndex) =>
    createSvg(
      'g',
      { class: getSeriesClass(seriesIndex) },
      ...strokes.map((stroke) => createSvg('path', { class: 'curve', d: path(stroke) ?? '' })),
    ),
  );
  const dots = plot.series.map(({ points }, seriesIndex) =>
    createSvg(
      'g',
      { class: getSeriesClass(seriesIndex) },
      ...points.map(({ position: [dataX, dataY], title }) =>
        createSvg('circle', { class: 'point', cx: x(dataX), cy: y(dataY), r: 4.5 }, createSvg('title', {}, title)),
      ),
      ...clusterItems(hasLabels ? points : [], ({ position }) => [x(position[0]), y(position[1])]).map((cluster) =>
        createSvg(
          'text',
          { class: 'value end', x: x(cluster[0].position[0]) - 7, y: y(cluster[0].position[1]) - 11 },
          cluster.map(({ label }) => label).join(', '),
        ),
      ),
    ),
  );
  const legend = plot.series.map(({ name }, seriesIndex) =>
    createHtml('span', { class: `key ${getSeriesClass(seriesIndex)}` }, createHtmlCell(name)),
  );
  return createHtml(
    'div',
    {},
    plot.series.length > 1 && createHtml('div', { class: 'legend' }, ...legend),
    createCanvas('plot', width, HEIGHT, ...drawAxes(x, y, width), ...drawMarks(plot, x, y), ...curves, ...dots),
  );
}
