// Rules whose sort dependency graph is acyclic, as in Ivy. They have finitely many ground instances, and a model of
// those can be restricted to the values of the ground terms, so they are decidable.

import { groupByConnectivity, unique } from '../../../base/collections';
import type { FormulaIndex } from '../../../logic/problem/problem';
import { collectNonGroundApplications, type Rule } from '../../../logic/problem/rules';
import { getBuiltInSort, isUninterpretedSort, Sort } from '../../../logic/sort';
import { getFixedValues, type Application } from '../../../logic/term';
import { isRestrictableSort } from './finite';

/** An edge of the sort dependency graph: an application of sort `to` that contains a variable of sort `from`. */
export interface SortEdge {
  readonly from: Sort;
  readonly to: Sort;
  readonly application: Application;
  readonly origin: FormulaIndex;
}

const collectUninterpretedSorts = ({ formula }: Rule): Sort[] =>
  [...formula.free, ...collectNonGroundApplications(formula)].map(({ sort }) => sort).filter(isUninterpretedSort);

/** Groups the rules that share functions or sorts and therefore must be stratified together. */
export const groupBySharedSorts = (rules: readonly Rule[]): Rule[][] =>
  groupByConnectivity<Rule, unknown>(rules, (rule) => [
    ...collectNonGroundApplications(rule.formula).map(({ symbol }) => symbol),
    ...collectUninterpretedSorts(rule),
  ]);

/**
 * Returns the edges of the sort dependency graph, or `undefined` if a variable ranges over numbers or a lattice, where
 * the theorem does not apply.
 */
export function collectSortEdges(rules: readonly Rule[]): SortEdge[] | undefined {
  const quantified = new Set(rules.flatMap(({ formula }) => formula.free.map(({ sort }) => sort)));
  if (![...quantified].every((sort) => isRestrictableSort(sort) || getFixedValues(sort))) return undefined;
  return rules.flatMap(({ formula, origin }) =>
    collectNonGroundApplications(formula)
      .filter(({ sort }) => isUninterpretedSort(sort) && quantified.has(sort))
      .flatMap((application) =>
        unique(application.free.map(({ sort }) => sort))
          .filter(isUninterpretedSort)
          .map((from) => ({ from, to: application.sort, application, origin })),
      ),
  );
}

/** Returns a shortest cycle in `edges`, or `undefined` if the graph is acyclic. */
export function findShortestCycle(edges: readonly SortEdge[]): SortEdge[] | undefined {
  const distinctEdges = [...Map.groupBy(edges, ({ from, to }) => `${from.id} ${to.id}`).values()].map(
    ([first]) => first,
  );
  let paths = distinctEdges.map((edge) => [edge]);
  const visited = new Set<string>();
  while (paths.length > 0) {
    const cycle = paths.find((path) => path[0].from === path[path.length - 1].to);
    if (cycle) return cycle;
    paths = paths.flatMap((path) =>
      distinctEdges
        .filter(
          ({ from, to }) =>
            from === path[path.length - 1].to && visited.size < visited.add(`${path[0].from.id} ${to.id}`).size,
        )
        .map((edge) => [...path, edge]),
    );
  }
  return undefined;
}

/**
 * Returns true if the sort dependency graph is acyclic. Functions between built-in sorts are excluded, because the
 * catalogue may show that fewer instances suffice.
 */
export function isStratified(rules: readonly Rule[]): boolean {
  const edges = collectSortEdges(rules);
  const isProtocolEdge = ({ to, application }: SortEdge): boolean =>
    application.symbol.kind === 'generated' || getBuiltInSort(to.name) !== to;
  return edges !== undefined && edges.some(isProtocolEdge) && !findShortestCycle(edges);
}
