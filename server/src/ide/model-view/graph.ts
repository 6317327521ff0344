// Displays the elements of abstract sorts as graph nodes: pointers with their fields, and ordered sorts with their
// order.
import { findInterpretation } from '../../api/results/values';
import type { Print } from '../../api/snapshot';
import { range } from '../../base/collections';
import { computeCoveringPairs, type Universe } from '../../logic/model';
import { isNullSymbol } from '../../logic/null';
import type { Sort } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import type { Element, Term } from '../../logic/term';
import { type Family, hasChanged, type Member, createNameCell, createValueCell, evaluateMember } from './families';
import type { Cell, Graph, GraphEdge, GraphNode } from './scene';

/** A larger graph is unreadable, and its table has the same information. */
const MAX_NODES = 40;
const MAX_FIELDS = 6;

/**
 * Builds the graph of one state, before or after a step. A symbol that the step does not change is the same in both.
 */
class StateGraphBuilder {
  private readonly elements: readonly Element[];
  private readonly members: readonly Member[];
  /** The functions that are drawn as edges. */
  private readonly links: readonly Member[];

  constructor(
    universes: readonly Universe[],
    families: readonly Family[],
    state: number,
    isLink: (symbol: FunctionSymbol) => boolean,
    private readonly print: Print,
  ) {
    this.elements = universes.flatMap(({ elements }) => elements);
    const isDrawn = (sort: Sort): boolean => universes.some((universe) => universe.sort === sort);
    this.members = families
      .map((family) => family.at(state) ?? { ...family[family.length - 1], predecessor: undefined })
      .filter(({ symbol }) => symbol.domain.every(isDrawn));
    this.links = this.members.filter(({ symbol }) => isLink(symbol));
  }

  private findConstantsWithValue(element: Term | undefined): Member[] {
    return this.members.filter((member) => member.symbol.domain.length === 0 && evaluateMember(member) === element);
  }

  private isNull(element: Term): boolean {
    return this.findConstantsWithValue(element).some(({ symbol }) => isNullSymbol(symbol));
  }

  /**
   * Returns true if `member` is drawn as an edge to `value`. Only the first link function has edges to null; more would
   * clutter the graph.
   */
  private isEdge(member: Member, value: Term): boolean {
    return this.links.includes(member) && (member === this.links[0] || !this.isNull(value));
  }

  private evaluateFields(element: Element): { member: Member; value: Term }[] {
    return (this.isNull(element) ? [] : this.members).flatMap((member) => {
      const { domain } = member.symbol;
      const value = domain.length === 1 && domain[0] === element.sort ? evaluateMember(member, [element]) : undefined;
      return value ? { member, value } : [];
    });
  }

  buildNodes(): GraphNode[] {
    return this.elements.map((element) => {
      const names = this.findConstantsWithValue(element).map((member) => ({
        ...createNameCell(member.symbol),
        changed: hasChanged(member),
      }));
      const name = names.find(({ text }) => text === element.name) ?? { text: element.name };
      const fields = this.evaluateFields(element)
        .filter(({ member, value }) => !this.isEdge(member, value))
        .slice(0, MAX_FIELDS)
        .map(({ member }): Cell => {
          const { text, changed } = createValueCell(member, [element], this.print);
          return { ...createNameCell(member.symbol, `${member.symbol.name} = ${text}`), changed };
        });
      return { name, aliases: names.filter((cell) => cell !== name), fields, isNull: this.isNull(element) };
    });
  }

  createEdge(from: Term, to: Term): GraphEdge {
    return { from: this.elements.indexOf(from as Element), to: this.elements.indexOf(to as Element), series: 0 };
  }

  buildLinkEdges(): GraphEdge[] {
    const createLinkEdge = (member: Member, args: readonly Term[], to: Term): GraphEdge => ({
      ...this.createEdge(args[0], to),
      label: { ...createNameCell(member.symbol), changed: hasChanged(member, args) },
      series: this.links.indexOf(member),
    });
    const values = this.elements.flatMap((element) =>
      this.evaluateFields(element).flatMap(({ member, value }) =>
        this.isEdge(member, value) ? createLinkEdge(member, [element], value) : [],
      ),
    );
    const pairs = this.links.flatMap((member) =>
      (findInterpretation(member.model, member.symbol)?.points ?? [])
        .filter(({ value }) => value.op === 'truth' && value.value)
        .map(({ args }) => createLinkEdge(member, args, args[1])),
    );
    return [...values, ...pairs].filter(({ from, to }) => from >= 0 && to >= 0);
  }
}

function buildGraph(
  kind: Graph['kind'],
  universes: readonly Universe[],
  families: readonly Family[],
  print: Print,
  isLink: (symbol: FunctionSymbol) => boolean,
  buildEdges = (builder: StateGraphBuilder): GraphEdge[] => builder.buildLinkEdges(),
): Graph | undefined {
  if (universes.flatMap(({ elements }) => elements).length > MAX_NODES) return undefined;
  const isDisplayed = ([{ symbol }]: Family): boolean =>
    universes.some(({ sort }) => sort === (symbol.domain.at(0) ?? symbol.range));
  const stateCount = Math.max(1, ...families.filter(isDisplayed).map(({ length }) => length));
  const states = range(stateCount).map((state) => {
    const builder = new StateGraphBuilder(universes, families, state, isLink, print);
    return {
      title: stateCount === 1 ? undefined : state === 0 ? 'before' : 'after',
      nodes: builder.buildNodes(),
      edges: buildEdges(builder),
    };
  });
  const isEdgeRemoved = (edge: GraphEdge, nextEdges: readonly GraphEdge[]): boolean =>
    !nextEdges.some(({ from, to, series }) => from === edge.from && to === edge.to && series === edge.series);
  const marked = states.map((state, stateIndex) => ({
    ...state,
    edges: state.edges.map((edge) =>
      isEdgeRemoved(edge, states.at(stateIndex + 1)?.edges ?? state.edges) ? { ...edge, isRemoved: true } : edge,
    ),
  }));
  return { kind, states: marked };
}

const discardIfEdgeless = (graph: Graph | undefined): Graph | undefined =>
  graph?.states.some(({ edges }) => edges.length > 0) ? graph : undefined;

/** Returns true if the symbol is a unary function whose domain and range are both among `universes`. */
export const isLinkFunction = (universes: readonly Universe[], { domain, range }: FunctionSymbol): boolean =>
  domain.length === 1 && [domain[0], range].every((sort) => universes.some((universe) => universe.sort === sort));

export const buildPointerGraph = (
  universes: readonly Universe[],
  families: readonly Family[],
  print: Print,
): Graph | undefined =>
  discardIfEdgeless(buildGraph('graph', universes, families, print, (symbol) => isLinkFunction(universes, symbol)));

/** Builds the graph of a binary `relation`, with the constants that denote its elements. */
export function buildRelationGraph(relation: Family, families: readonly Family[], print: Print): Graph | undefined {
  const [{ symbol, model }] = relation;
  const universes = model.universes.filter(({ sort }) => symbol.domain.includes(sort));
  const isListed = (sort: Sort): boolean => universes.some((universe) => universe.sort === sort);
  if (symbol.domain.length !== 2 || !symbol.domain.every(isListed)) return undefined;
  const constants = families.filter(([first]) => first.symbol.domain.length === 0);
  return discardIfEdgeless(
    buildGraph('graph', universes, [relation, ...constants], print, ({ domain }) => domain.length === 2),
  );
}

/**
 * Builds the Hasse diagram of `universe`. All functions are displayed as fields, because their edges would distort the
 * order.
 */
export const buildHasseDiagram = (universe: Universe, families: readonly Family[], print: Print): Graph | undefined =>
  buildGraph(
    'hasse',
    [universe],
    families,
    print,
    () => false,
    (builder) => computeCoveringPairs(universe).map(([low, high]) => builder.createEdge(low, high)),
  );
