import { scaleLinear } from 'd3-scale';
import { line } from 'd3-shape';
import type { Arrays } from '../../server/src/ide/model-view/scene';
import {
  createCanvas,
  joinClasses,
  joinCellTexts,
  insertSeparators,
  getSeriesClass,
  createSvg,
  createSvgCell,
  estimateTextWidth,
} from './dom';

const CHART_HEIGHT = 84;
const ROW_HEIGHT = 32;
const ROW_GAP = 6;
const GAP_WIDTH = 26;
const MIN_CELL_WIDTH = 42;

interface Column {
  readonly left: number;
  readonly middle: number;
  readonly width: number;
}

function layOutColumns({ indices, rows }: Arrays, start: number): Column[] {
  let left = start;
  return indices.map(({ text, names, afterGap }, columnIndex) => {
    const texts = [text, joinCellTexts(names), ...rows.map(({ cells }) => cells[columnIndex].text)];
    const width = Math.max(MIN_CELL_WIDTH, ...texts.map((content) => estimateTextWidth(content) + 14));
    if (afterGap) left += GAP_WIDTH;
    const column = { left, middle: left + width / 2, width };
    left += width;
    return column;
  });
}

/** Plots the numeric rows, with each point above its cell. Returns no elements if all values are equal. */
function drawChart({ rows }: Arrays, columns: readonly Column[]): SVGElement[] {
  const heights = rows.flatMap(({ cells }) => cells.flatMap(({ height }) => height ?? []));
  if (new Set(heights).size < 2) return [];
  const y = scaleLinear([Math.min(...heights), Math.max(...heights)], [CHART_HEIGHT - 16, 8]);
  return rows.map(({ cells }, rowIndex) => {
    const points = cells.flatMap(({ height, mentioned }, columnIndex) =>
      height === undefined ? [] : { point: [columns[columnIndex].middle, y(height)] as [number, number], mentioned },
    );
    // Later rows have smaller points, so that both points are visible where two rows have the same value.
    const radius = Math.max(2.5, 5 - 1.75 * rowIndex);
    return createSvg(
      'g',
      { class: getSeriesClass(rowIndex) },
      createSvg('path', { class: 'link', d: line()(points.map(({ point }) => point)) ?? '' }),
      ...points.map(({ point: [cx, cy], mentioned }) =>
        createSvg('circle', { class: joinClasses('point', !mentioned && 'filler'), cx, cy, r: radius }),
      ),
    );
  });
}

function drawRow({ indices, rows }: Arrays, rowIndex: number, columns: readonly Column[], top: number): SVGElement {
  const { name, cells } = rows[rowIndex];
  const y = top + ROW_HEIGHT / 2;
  const boxes = cells.map(({ text, changed, mentioned }, columnIndex) => {
    const { left, middle, width } = columns[columnIndex];
    return createSvg(
      'g',
      { class: joinClasses('cell', changed && 'changed', !mentioned && 'filler') },
      createSvg('rect', { x: left + 1, y: top, width: width - 2, height: ROW_HEIGHT, rx: 3 }),
      createSvg('text', { class: 'middle', x: middle, y }, text),
    );
  });
  const gaps = columns
    .filter((_, columnIndex) => indices[columnIndex].afterGap)
    .map(({ left }) => createSvg('text', { class: 'tick middle', x: left - GAP_WIDTH / 2, y }, '⋯'));
  return createSvg(
    'g',
    { class: `row ${getSeriesClass(rowIndex)}` },
    createSvg('text', { class: 'name end', x: columns[0].left - 10, y }, createSvgCell(name)),
    ...boxes,
    ...gaps,
  );
}

export function drawArrays(arrays: Arrays): SVGElement {
  const { indices, rows } = arrays;
  const columns = layOutColumns(arrays, Math.max(...rows.map(({ name }) => estimateTextWidth(name.text))) + 14);
  const curves = drawChart(arrays, columns);
  const getRowTop = (rowIndex: number): number =>
    (curves.length > 0 ? CHART_HEIGHT : 2) + rowIndex * (ROW_HEIGHT + ROW_GAP);
  const labelTop = getRowTop(rows.length);
  const labels = indices.flatMap(({ text, names }, columnIndex) => [
    createSvg('text', { class: 'index tick middle', x: columns[columnIndex].middle, y: labelTop + 6 }, text),
    createSvg(
      'text',
      { class: 'middle', x: columns[columnIndex].middle, y: labelTop + 23 },
      ...insertSeparators(names.map(createSvgCell)),
    ),
  ]);
  const lastColumn = columns[columns.length - 1];
  const rowElements = rows.map((_, rowIndex) => drawRow(arrays, rowIndex, columns, getRowTop(rowIndex)));
  return createCanvas(
    'arrays',
    lastColumn.left + lastColumn.width + 2,
    labelTop + 34,
    ...curves,
    ...rowElements,
    ...labels,
  );
}
