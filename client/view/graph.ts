import { curveBasis, line } from 'd3-shape';
import type { Graph, GraphEdge, GraphNode } from '../../server/src/ide/model-view/scene';
import {
  createCanvas,
  joinClasses,
  createHtml,
  insertSeparators,
  getSeriesClass,
  createSvg,
  createSvgCell,
} from './dom';
import { LINE_HEIGHT, computeLayout, type Box, type Layout, type Point, type Route } from './graph-layout';

const toCurvePath = line<Point>(
  ({ x }) => x,
  ({ y }) => y,
).curve(curveBasis);

function drawNode({ name, aliases, fields, isNull }: GraphNode, { x, y, width, height }: Box): SVGElement {
  const [left, top] = [x - width / 2, y - height / 2];
  return createSvg(
    'g',
    { class: joinClasses('node', isNull && 'null') },
    createSvg('rect', { x: left, y: top, width, height, rx: fields.length > 0 ? 5 : 14 }),
    createSvg(
      'text',
      { class: 'name middle', x, y: top + 14 },
      ...insertSeparators([name, ...aliases].map(createSvgCell)),
    ),
    fields.length > 0 && createSvg('line', { x1: left, x2: left + width, y1: top + 27, y2: top + 27 }),
    ...fields.map((field, index) =>
      createSvg('text', { class: 'field middle', x, y: top + 40 + index * LINE_HEIGHT }, createSvgCell(field)),
    ),
  );
}

/** Draws an arrowhead as a path, because an SVG marker cannot inherit the colour of its line. */
function drawArrowhead([before, tip]: readonly Point[]): SVGElement {
  const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  return createSvg('path', {
    class: 'head',
    d: 'M0,0 L-9,-4 L-9,4 Z',
    transform: `translate(${tip.x},${tip.y}) rotate(${degrees})`,
  });
}

function drawEdge({ label, series, isRemoved }: GraphEdge, { points, x, y }: Route): SVGElement {
  // An edge of an order is a straight line, unless it is routed around a node.
  const pathPoints = !label && points.length === 3 ? [points[0], points[2]] : points;
  const path = createSvg('path', { class: 'line', d: toCurvePath(pathPoints) ?? '' });
  if (!label) return createSvg('g', { class: 'edge order' }, path);
  return createSvg(
    'g',
    { class: joinClasses('edge', getSeriesClass(series), label.changed && 'changed', isRemoved && 'removed') },
    isRemoved && createSvg('title', {}, 'The step removes this edge'),
    path,
    drawArrowhead(points.slice(-2)),
    createSvg('text', { class: 'value middle', x, y }, createSvgCell(label)),
  );
}

/** Prefers a left-to-right layout, unless it must shrink below 80% to fit `width` and a top-down layout is narrower. */
function chooseLayout(graph: Graph, width: number): Layout {
  if (graph.kind === 'hasse') return computeLayout(graph, 'BT');
  const horizontal = computeLayout(graph, 'LR');
  if (horizontal.width * 0.8 <= width) return horizontal;
  const vertical = computeLayout(graph, 'TB');
  return vertical.width < horizontal.width ? vertical : horizontal;
}

export function drawGraph(graph: Graph, width: number): HTMLElement {
  const layout = chooseLayout(graph, width);
  const figures = graph.states.map(({ title, nodes, edges }) =>
    createHtml(
      'figure',
      {},
      title && createHtml('figcaption', {}, title),
      createCanvas(
        graph.kind,
        layout.width,
        layout.height + layout.topMargin,
        createSvg(
          'g',
          { transform: `translate(0,${layout.topMargin})` },
          ...edges.map((edge) => drawEdge(edge, layout.getRoute(edge))),
          ...nodes.map((node, index) => drawNode(node, layout.getBox(index))),
        ),
      ),
    ),
  );
  return createHtml('div', { class: 'states' }, ...figures);
}
