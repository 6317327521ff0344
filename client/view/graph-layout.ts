import { graphlib, layout } from '@dagrejs/dagre';
import type { Graph, GraphEdge, GraphNode } from '../../server/src/ide/model-view/scene';
import { joinCellTexts, estimateTextWidth } from './dom';

export const LINE_HEIGHT = 17;
const LOOP_WIDTH = 48;
const LOOP_HEIGHT = 28;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** The path of an edge. `x` and `y` are the position of its label. */
export interface Route extends Point {
  readonly points: readonly Point[];
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  /** The space above the drawing that self-loops need. */
  readonly topMargin: number;
  getBox(node: number): Box;
  getRoute(edge: GraphEdge): Route;
}

const getHeading = ({ name, aliases }: GraphNode): string => joinCellTexts([name, ...aliases]);

function computeNodeSize(versions: readonly GraphNode[]): { width: number; height: number } {
  const lines = versions.flatMap((node) => [getHeading(node), ...node.fields.map(({ text }) => text)]);
  const fieldCount = Math.max(...versions.map((node) => node.fields.length));
  return {
    width: Math.max(36, ...lines.map((text) => estimateTextWidth(text) + 20)),
    height: 28 + fieldCount * LINE_HEIGHT + (fieldCount > 0 ? 8 : 0),
  };
}

/** Returns true if `to` is reachable from `from` along `edges`. */
function hasPath(edges: readonly GraphEdge[], from: number, to: number): boolean {
  const reached = new Set([from]);
  for (const node of reached) for (const edge of edges) if (edge.from === node) reached.add(edge.to);
  return reached.has(to);
}

/** Routes self-loop `loopIndex` of `loopCount`. The self-loops of a node are side by side on its top border. */
function routeLoop({ x, y, height }: Box, loopIndex: number, loopCount: number): Route {
  const [middle, top] = [x + (loopIndex - (loopCount - 1) / 2) * LOOP_WIDTH, y - height / 2];
  const corners = [
    [-8, 0],
    [-20, -22],
    [20, -22],
    [8, 0],
  ];
  return { x: middle, y: top - 26, points: corners.map(([dx, dy]) => ({ x: middle + dx, y: top + dy })) };
}

/**
 * Computes one layout for all `states`, so that nodes have the same position in each state and only the edges change.
 */
export function computeLayout({ kind, states }: Graph, direction: 'LR' | 'TB' | 'BT'): Layout {
  const allEdges = states.flatMap(({ edges }) => edges);
  const getLoopSeries = (node: number): number[] => [
    ...new Set(allEdges.filter(({ from, to }) => from === node && to === node).map(({ series }) => series)),
  ];
  const graph = new graphlib.Graph({ multigraph: true });
  const topMargin = allEdges.some(({ from, to }) => from === to) ? LOOP_HEIGHT : 0;
  const ranksep = (kind === 'hasse' ? 34 : 30) + (direction === 'LR' ? 0 : topMargin);
  graph.setGraph({ rankdir: direction, nodesep: 26 + topMargin, edgesep: 16, ranksep, marginx: 6, marginy: 8 });
  states[0].nodes.forEach((_, node) => {
    const { width, height } = computeNodeSize(states.map(({ nodes }) => nodes[node]));
    graph.setNode(String(node), { width: Math.max(width, getLoopSeries(node).length * LOOP_WIDTH), height });
  });

  // The first function determines the direction, so that a list is laid out along `next` regardless of `prev`.
  const primaryEdges = allEdges.filter(({ series }) => series === 0);
  const isReversed = ({ from, to, series }: GraphEdge): boolean => series > 0 && hasPath(primaryEdges, to, from);
  const getEdgeKey = (edge: GraphEdge): [string, string, string] => {
    const [from, to] = isReversed(edge) ? [edge.to, edge.from] : [edge.from, edge.to];
    return [String(from), String(to), `${edge.from} ${edge.series}`];
  };
  for (const edge of allEdges.filter(({ from, to }) => from !== to)) {
    const [from, to, name] = getEdgeKey(edge);
    const size = edge.label ? { width: estimateTextWidth(edge.label.text) + 12, height: 14, labelpos: 'c' } : {};
    graph.setEdge(from, to, { ...size, weight: edge.series === 0 ? 4 : 1 }, name);
  }
  layout(graph as Parameters<typeof layout>[0]);

  const { width, height } = graph.graph() as Box;
  const getBox = (node: number): Box => graph.node(String(node)) as Box;
  const getRoute = (edge: GraphEdge): Route => {
    if (edge.from === edge.to)
      return routeLoop(
        getBox(edge.from),
        getLoopSeries(edge.from).indexOf(edge.series),
        getLoopSeries(edge.from).length,
      );
    const edgeRoute = graph.edge(...getEdgeKey(edge)) as Route;
    return isReversed(edge) ? { ...edgeRoute, points: edgeRoute.points.toReversed() } : edgeRoute;
  };
  return { width, height, topMargin, getBox, getRoute };
}
