// Under-approximations: simpler problems whose models map to models of the original problem. They are heuristic, so a
// restored model is checked like any other candidate, and an `unsat` result for an approximation is ignored.

import { collectSorts, collectComponentSorts } from '../../logic/carriers';
import type { Model } from '../../logic/model';
import type { Sort, SortDescription } from '../../logic/sort';
import { NameGenerator } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { collectSymbols } from '../../logic/traverse';

export interface Approximation {
  readonly formulas: readonly Term[];
  /** Converts a total model of `formulas` to a candidate model of the original problem, or returns `undefined`. */
  restore(model: Model): Model | undefined;
}

/** Composes two approximations, where `second` approximates `first.formulas`. */
export const composeApproximations = (first: Approximation, second: Approximation): Approximation => ({
  formulas: second.formulas,
  restore(model): Model | undefined {
    const intermediateModel = second.restore(model);
    return intermediateModel && first.restore(intermediateModel);
  },
});

/** Returns a generator of names for auxiliary sorts and symbols that do not collide with any name in `formulas`. */
export function createModelNameGenerator(formulas: readonly Term[]): NameGenerator {
  const sorts = collectSorts(formulas);
  const members = sorts
    .flatMap(getConstructors)
    .flatMap(({ constructorSymbol, selectors }) => [constructorSymbol, ...selectors]);
  return new NameGenerator([
    ...[...sorts, ...members, ...collectSymbols(formulas)].map(({ name }) => name),
    ...sorts.flatMap(({ values }) => values),
  ]);
}

/** Returns `name` without non-word characters and leading digits, so that names derived from it need no quoting. */
export const getNamePrefix = ({ name }: { readonly name: string }): string =>
  name.replace(/\W+/g, '').replace(/^\d*/, '') || 'x';

/** Returns the descriptions of all datatypes that are reachable from `fieldSorts`. */
export const collectDatatypeFamily = (fieldSorts: readonly Sort[]): NonNullable<SortDescription['datatypes']> =>
  Object.fromEntries(
    collectComponentSorts(fieldSorts).flatMap(({ description }) => Object.entries(description.datatypes ?? {})),
  );
