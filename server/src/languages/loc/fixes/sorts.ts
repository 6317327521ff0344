// Fixes for a sort that is missing or not declared.
import { INT, isNumeric, REAL } from '../../../logic/sort';
import type { Name } from '../../parsing/outline';
import { createReplacementFix } from '../../text/codes';
import type { Fix } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import { suggestName } from '../../text/spelling';
import { collectSortMentions } from '../names/bindings';
import { addSignature } from '../names/declaration-edits';
import { BUILT_IN_SORT_NAMES } from '../names/sorts';
import { SortVariable } from '../sorts/inference';
import type { LocSection } from '../syntax/file';
import type { FixContext } from './context';
import { LocalSorts } from './local-sorts';

/** Numeric types of other languages. No built-in sort has the same values, and a declared sort has no arithmetic. */
const FOREIGN_NUMERIC_SORTS = ['nat', 'natural', 'uint', 'float', 'double', 'number'];

const SORT_SYNONYMS = new Map([
  ...['integer', 'integers'].map((name) => [name, 'int'] as const),
  ...['boolean', 'booleans'].map((name) => [name, 'bool'] as const),
]);

/** Returns the fixes that give a sort to the parameter of `section` at `index`. */
export function createParameterSortFixes(context: FixContext, section: LocSection, index: number): Fix[] {
  const { declarations, sections } = context;
  const { text, end } = (section.parameters ?? [])[index];
  const clauses = context.getSectionClauses(section);
  const sorts = new LocalSorts(context, clauses);
  const sortVariable = clauses.length > 0 ? sorts.getSortVariable(clauses[0], index) : new SortVariable(text);
  const createFix = (sort: string, preferred: boolean): Fix =>
    createReplacementFix(`Write \`${text}: ${sort}\``, createEmptySpan(end), `: ${sort}`, preferred);
  const isMember = index === 0 && ['Switch', 'Mode'].includes(section.keyword.text);
  const memberSort = isMember
    ? sections.find(({ keyword, parameters }) => keyword.text === 'Mode' && parameters?.at(0)?.sort)?.parameters?.[0]
        .sort
    : undefined;
  const inferredSortName = memberSort?.text ?? sorts.getWritableSort(sortVariable)?.name;
  if (inferredSortName) return [createFix(inferredSortName, true)];
  return [...[...declarations.sorts.values()].map(({ sort }) => sort), INT, REAL]
    .filter((sort) => !sorts.isUsedAsNumber(sortVariable) || isNumeric(sort))
    .map((sort) => createFix(sort.name, false));
}

/** Returns the fixes for `name`, which is used as a sort but is not declared as one. */
export function createUnknownSortFixes(context: FixContext, name: Name): Fix[] {
  const { declarations, sections, clauses } = context;
  const mentions = collectSortMentions(sections, clauses);
  const countMentions = (sort: string): number => mentions.filter(({ text }) => text === sort).length;
  const lowerCase = name.text.toLowerCase();
  const synonym = SORT_SYNONYMS.get(lowerCase);
  const suggestion = synonym ?? suggestName(name.text, [...declarations.sorts.keys(), ...BUILT_IN_SORT_NAMES]);
  // A name with several mentions lacks a declaration, unless the suggested sort occurs only in its own declaration.
  const isTypo =
    suggestion !== undefined &&
    (synonym !== undefined ||
      suggestion.toLowerCase() === lowerCase ||
      countMentions(name.text) === 1 ||
      (declarations.sorts.has(suggestion) && countMentions(suggestion) === 1));
  const respellings = suggestion ? [createReplacementFix(`Write \`${suggestion}\``, name, suggestion, isTypo)] : [];
  // A `Sorts` section would make a file in H-PILoT's style strict.
  const canDeclare = declarations.strict || sections.every((section) => section.declarations.length === 0);
  if (!canDeclare || name.text.includes('#') || FOREIGN_NUMERIC_SORTS.includes(lowerCase)) return respellings;
  const declarationText = context.getUses(`null_${name.text}`).length > 0 ? `${name.text}: pointer` : name.text;
  const declaration = {
    title: `Declare the sort \`${declarationText}\``,
    edits: [addSignature(context.getFile(), 'Sorts', declarationText)],
    preferred: false,
  };
  return isTypo ? [...respellings, declaration] : [declaration, ...respellings];
}
