// Fixes that declare a symbol, or a value of an enumeration.
import { unique } from '../../../base/collections';
import { INT, isEnumeration, isNumeric, REAL, type Sort } from '../../../logic/sort';
import { createFunctionSymbol } from '../../../logic/symbol';
import { createReplacementFix } from '../../text/codes';
import type { Fix } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import { addSignature, formatSignature } from '../names/declaration-edits';
import type { SortVariable } from '../sorts/inference';
import { filterSections } from '../syntax/sections';
import type { FixContext } from './context';
import { LocalSorts } from './local-sorts';
import { hasRate } from './uses';

export interface InferredSignature {
  /**
   * The signatures that are compatible with the uses, the most likely first. Empty if one of the sorts cannot be named
   * in source text, such as the sort of the modes.
   */
  readonly texts: readonly string[];
  /** The sort of the result, if the uses determine it. */
  readonly range: Sort | undefined;
  /** False if the uses leave a sort undetermined. */
  readonly isCertain: boolean;
}

/** Returns the signatures that all uses of `name` permit. */
export const inferSignature = (context: FixContext, name: string): InferredSignature =>
  context.memoize(`signature ${name}`, () => computeSignature(context, name));

function computeSignature(context: FixContext, name: string): InferredSignature {
  const { declarations, table, sections } = context;
  const uses = context.getUses(name);
  const sorts = new LocalSorts(context, unique(uses.map(({ clause }) => clause)));
  const { domain, range } = sorts.getSignature(name);
  const sortVariables = [...domain, range];
  if (sortVariables.some((sortVariable) => sortVariable.sort && !sorts.getWritableSort(sortVariable)))
    return { texts: [], range: range.sort, isCertain: false };
  const isDifferentiable = filterSections(sections, 'Derivatives').some(({ operands }) =>
    operands.some(({ text }) => text === name),
  );
  const getInferredSort = (sortVariable: SortVariable): Sort | undefined =>
    isDifferentiable || (sortVariable === range && uses.some(hasRate)) ? REAL : sorts.getWritableSort(sortVariable);
  const hasReals = table.entries.some((entry) => entry.declared && entry.range.sort === REAL);
  const numericSorts = hasReals || declarations.defaultSort === REAL ? [REAL, INT] : [INT, REAL];
  const declaredSorts = [...declarations.sorts.values()].map(({ sort }) => sort);
  const domainSorts = domain.map(
    (sortVariable) =>
      getInferredSort(sortVariable) ??
      (sorts.isUsedAsNumber(sortVariable) ? undefined : declaredSorts.at(0)) ??
      declarations.defaultSort,
  );
  const candidateSorts = unique([...domainSorts.filter((sort) => !isNumeric(sort)), ...numericSorts, ...declaredSorts]);
  const inferredRange = getInferredSort(range);
  const ranges = inferredRange ? [inferredRange] : sorts.isUsedAsNumber(range) ? numericSorts : candidateSorts;
  // An integer can be compared with a real, so a comparison does not determine which of the two sorts a symbol has.
  const isDetermined = (sortVariable: SortVariable): boolean =>
    getInferredSort(sortVariable) !== undefined &&
    !(hasReals && sortVariable.inferredBy === 'comparison' && sortVariable.sort === INT) &&
    !(sortVariable !== range && sortVariable.sort === REAL && !isDifferentiable);
  return {
    texts: ranges.map((sort) => formatSignature(createFunctionSymbol(name, domainSorts, sort))),
    range: inferredRange,
    isCertain: sortVariables.every(isDetermined),
  };
}

export const createDeclarationFixes = (
  context: FixContext,
  keyword: 'Fixed' | 'State' | 'Parameters',
  { texts }: InferredSignature,
): Fix[] =>
  texts.map((text) => ({
    title: `Declare \`${text}\` in \`${keyword}\``,
    edits: [addSignature(context.getFile(), keyword, text)],
    preferred: false,
  }));

/** Returns the fix that adds `name` to `State` in a non-strict file, where `State` lists names without sorts. */
export const createStateListingFix = (context: FixContext, name: string): Fix => ({
  title: `Add \`${name}\` to \`State\``,
  edits: [addSignature(context.getFile(), 'State', name)],
  preferred: true,
});

/** Returns the fix that adds `name` to the values of `sort`, if `Sorts` declares that as an enumeration. */
export function createValueFix({ sections }: FixContext, name: string, sort: Sort | undefined): Fix | undefined {
  if (!sort || !isEnumeration(sort)) return undefined;
  const declaration = sections.flatMap(({ sorts = [] }) => sorts).find((entry) => entry.name.text === sort.name);
  const lastValue = declaration?.values?.at(-1);
  const title = `Add \`${name}\` to the values of \`${sort.name}\``;
  return lastValue && createReplacementFix(title, createEmptySpan(lastValue.end), `, ${name}`, false);
}
