import { basename } from 'node:path';
import { findReferenceAt, getReferenceName, findReferenceSpans, findSymbolSpans } from '../api/locate';
import type { Snapshot } from '../api/snapshot';
import { readTextOrEmpty } from '../languages/includer';
import { areIsomorphic } from '../languages/isomorphism';
import { TASK_ONLY_KEYWORDS } from '../languages/loc/includes';
import { BUILT_IN_SORT_NAMES } from '../languages/loc/names/sorts';
import { tokenizeLoc } from '../languages/loc/syntax/tokens';
import { readWithTexts, SourceFile } from '../languages/source';
import { getErrorDiagnostics, hasErrors, type Language, type Specification } from '../languages/specification';
import { applyEdits } from '../languages/text/edits';
import {
  containsSpan,
  getSpan,
  getTextInSpan,
  touchesOffset,
  type FileSpan,
  type Span,
  type TextEdit,
} from '../languages/text/span';
import { isNullSymbol, getSortForNullName } from '../logic/null';
import { getPrimes, stripPrimes } from '../logic/symbol';
import {
  findSharedName,
  toRequestSpan,
  type CompilationUnit,
  type NameMatch,
  type IncluderLookup,
} from './shared-names';

export interface FileEdit extends TextEdit {
  readonly span: FileSpan;
}

export type RenameResult = { readonly edits: readonly FileEdit[] } | { readonly error: string };

function isName(language: Language, text: string): boolean {
  const source = new SourceFile(language, text);
  const token = source.getTokens().at(0);
  source.dispose();
  return token?.kind === 'name' && token.end - token.start === text.length;
}

const unquoteName = (name: string): string => name.replace(/^\|(.*)\|$/s, '$1');

/** Returns the name that a rename at `offset` would replace, or `undefined` if there is none. */
export function findRenameTarget(
  snapshot: Snapshot,
  offset: number,
  findIncluders: IncluderLookup = () => [],
): { span: Span; name: string } | undefined {
  const findInIncluders = (): Span | undefined => {
    const match = findSharedName(snapshot.source, offset, findIncluders).matches.at(0);
    return match?.unit.toFileSpan(match.named.span);
  };
  const span =
    findReferenceAt(snapshot.specification, offset)?.span ?? findSectionName(snapshot, offset) ?? findInIncluders();
  return span && { span: getSpan(span), name: getTextInSpan(snapshot.text, span) };
}

/** Returns the span of the task or step name at `offset`. No formula refers to such a name. */
const findSectionName = ({ source }: Snapshot, offset: number): Span | undefined =>
  source.language === 'loc'
    ? source.getOutline().sections.find(({ name }) => name && touchesOffset(name, offset))?.name
    : undefined;

const describeMeaningChange = (newName: string): string =>
  `Renaming to ${newName} would change the meaning of a formula or a task.`;

function renameSection(
  { source, text }: Snapshot,
  span: Span,
  newName: string,
  findIncluders: IncluderLookup,
): RenameResult {
  const { sections } = source.getOutline();
  const safe = sections.find(({ keyword, name }) => keyword.text === 'Safe' && name?.start === span.start)?.name;
  const references = sections.flatMap(({ target }) => (target && target.text === safe?.text ? target : []));
  const edits = [span, ...references].map((nameSpan) => ({ span: getSpan(nameSpan), text: newName }));
  const texts = new Map([[source.resolver?.path ?? '', applyEdits(text, edits)]]);
  const invalidName = { error: `${newName} cannot be used here.` };
  if (!isName('loc', newName)) return invalidName;
  // A file that includes this one may have a step with the new name.
  for (const root of [source, ...(source.resolver ? findIncluders(source.resolver.path) : [])]) {
    const [original, renamed] = [root.getSpecification(), readWithTexts(root, texts)];
    const addedErrorCount = getErrorDiagnostics(renamed).length - getErrorDiagnostics(original).length;
    if (addedErrorCount > 0) return invalidName;
    // Only the task `main` has the `Ground_Formulas`. A rename that removes a duplicate name adds a task or a step.
    if (addedErrorCount === 0 && !areIsomorphic(original, renamed)) return { error: describeMeaningChange(newName) };
  }
  return { edits };
}

/**
 * Maps old names to new ones. `a`, `a'` and `a''` are renamed together, unless `newName` changes the number of primes.
 */
function mapFamilyNames({ symbols, language }: Specification, name: string, newName: string): Map<string, string> {
  if (language !== 'loc' || getPrimes(name) !== getPrimes(newName)) return new Map([[name, newName]]);
  const family = [name, ...symbols.keys()].filter((familyName) => stripPrimes(familyName) === stripPrimes(name));
  return new Map(family.map((familyName) => [familyName, stripPrimes(newName) + getPrimes(familyName)]));
}

/** Returns the names that the new name must differ from, so that no variable is captured and no symbols are merged. */
function collectReservedNames({ unit, named }: NameMatch, edits: readonly TextEdit[]): Set<string> {
  const { source, specification, sourceMap } = unit;
  const { statements, symbols, sorts, abbreviations } = specification;
  const hasOpaqueTask = specification.tasks.some(({ question }) => question.kind === 'opaque');
  if (source.language === 'smtlib' && (named.kind === 'binding' || hasOpaqueTask))
    return new Set(source.getTokens().map(({ text }) => unquoteName(text)));
  if (named.kind === 'binding' && named.binding.kind === 'sort')
    return new Set([...sorts.keys(), ...BUILT_IN_SORT_NAMES]);
  const editedStatements = statements.filter(({ span }) => edits.some((edit) => containsSpan(span, edit.span)));
  const tokens = sourceMap.includedPaths.length > 0 ? tokenizeLoc(sourceMap.text) : source.getTokens();
  const editedTokens = tokens.filter((token) => editedStatements.some(({ span }) => containsSpan(span, token)));
  const isGlobal = named.kind === 'symbol' || (named.kind === 'binding' && !named.binding.scope);
  return new Set([
    ...editedTokens.map(({ text }) => unquoteName(text)),
    ...(isGlobal ? [...symbols.keys(), ...abbreviations.keys()] : []),
  ]);
}

/**
 * Returns the edits, with offsets relative to the unit, or an error message. `sourceName` is the text under the cursor.
 */
function renameInUnit(match: NameMatch, sourceName: string, requestedName: string): TextEdit[] | string {
  const { named, unit } = match;
  const { specification, sourceMap } = unit;
  const { language, system } = specification;
  // The matched occurrence may have other primes than the one under the cursor.
  const name =
    named.kind === 'symbol' && language === 'loc'
      ? stripPrimes(getReferenceName(named)) + getPrimes(sourceName)
      : getReferenceName(named);
  const isPrimedUse = named.kind === 'binding' && language === 'loc' && sourceName !== name;
  const newName = isPrimedUse ? stripPrimes(requestedName) : requestedName;
  if (name === unquoteName(newName)) return [];
  const isState = named.kind === 'symbol' && system?.state.some((symbol) => symbol.name === stripPrimes(name));
  if (isState && getPrimes(name) !== getPrimes(newName))
    return `${name} is a state symbol, so its number of primes cannot change: write ${stripPrimes(newName)}${getPrimes(name)}.`;
  if (language === 'loc' && named.kind === 'symbol' && (isNullSymbol(named.symbol) || getSortForNullName(newName)))
    return 'The null of a pointer sort is identified by its name.';
  const names = named.kind === 'symbol' ? mapFamilyNames(specification, name, newName) : new Map([[name, newName]]);
  // Each use of a definition retains its primes.
  const getPrimeSuffix = (span: Span): string =>
    named.kind === 'binding' && named.binding.kind === 'definition' && language === 'loc'
      ? getPrimes(getTextInSpan(sourceMap.text, span))
      : '';
  const edits = [...names].flatMap(([from, to]) =>
    (named.kind === 'symbol' ? findSymbolSpans(specification, from) : findReferenceSpans(specification, named)).map(
      (span) => ({
        span,
        text: to + getPrimeSuffix(span),
      }),
    ),
  );
  const reservedNames = collectReservedNames(match, edits);
  const conflictingName = [...names.values()].find((candidate) => reservedNames.has(unquoteName(candidate)));
  return conflictingName ? `${conflictingName} is already in use.` : edits;
}

/** Returns true if the file at `path` has one of `baseNames` in a section that none of `validUnits` elaborates. */
function hasUnresolvedUse(
  text: string,
  path: string,
  baseNames: readonly string[],
  validUnits: readonly CompilationUnit[],
): boolean {
  if (validUnits.some((unit) => unit.path === path)) return false;
  const source = new SourceFile('loc', text);
  try {
    const uses = source
      .getTokens()
      .filter((token) => token.kind === 'name' && baseNames.includes(stripPrimes(token.text)));
    if (!validUnits.some((unit) => unit.paths.includes(path))) return uses.length > 0;
    return source
      .getOutline()
      .sections.some(
        ({ keyword, span }) => TASK_ONLY_KEYWORDS.includes(keyword.text) && uses.some((use) => containsSpan(span, use)),
      );
  } finally {
    source.dispose();
  }
}

export function renameSymbol(
  snapshot: Snapshot,
  offset: number,
  requestedName: string,
  findIncluders: IncluderLookup = () => [],
): RenameResult {
  const { source, specification, text } = snapshot;
  const { language } = specification;
  const section = findReferenceAt(specification, offset) ? undefined : findSectionName(snapshot, offset);
  if (section) return renameSection(snapshot, section, requestedName, findIncluders);
  const { matches, units } = findSharedName(source, offset, findIncluders);
  if (matches.length === 0) return { error: 'There is no name here.' };
  if (!isName(language, requestedName)) return { error: `${requestedName} is not a name.` };
  const [firstMatch] = matches;
  const sourceName =
    firstMatch.named.kind === 'symbol'
      ? getReferenceName(firstMatch.named)
      : getTextInSpan(firstMatch.unit.sourceMap.text, firstMatch.named.span);
  const createError = (unit: CompilationUnit, reason: string): RenameResult => ({
    error: unit.source === source ? reason : `${basename(unit.path)}: ${reason}`,
  });
  const getText = (path: string): string => (path === units[0].path ? text : readTextOrEmpty(source.resolver, path));

  const validMatches = matches.filter(({ unit }) => !hasErrors(unit.specification));
  const validUnits = validMatches.map(({ unit }) => unit);
  const baseNames = [sourceName, requestedName].map(stripPrimes);
  const blockingUnit = units.find(
    (unit) =>
      hasErrors(unit.specification) &&
      (validUnits.length === 0 ||
        unit.paths.some((path) => hasUnresolvedUse(getText(path), path, baseNames, validUnits))),
  );
  if (blockingUnit)
    return createError(blockingUnit, 'Fix the errors first: a use in a malformed clause would be missed.');

  const editsByLocation = new Map<string, FileEdit>();
  for (const match of validMatches) {
    const unitEdits = renameInUnit(match, sourceName, requestedName);
    if (typeof unitEdits === 'string') return createError(match.unit, unitEdits);
    for (const edit of unitEdits) {
      const span = match.unit.toFileSpan(edit.span);
      editsByLocation.set(`${span.start} ${span.file}`, { ...edit, span });
    }
  }
  const edits = [...editsByLocation.values()];
  const texts = new Map(
    [...Map.groupBy(edits, ({ span }) => span.file ?? '')].map(([path, fileEdits]) => [
      path,
      applyEdits(getText(path), fileEdits),
    ]),
  );
  for (const unit of units.filter(({ specification: original }) => !hasErrors(original))) {
    const renamed = readWithTexts(unit.source, texts);
    if (hasErrors(renamed) || (language === 'loc' && renamed.symbols.size !== unit.specification.symbols.size))
      return createError(unit, `${requestedName} cannot be used here.`);
    if (!areIsomorphic(unit.specification, renamed)) return createError(unit, describeMeaningChange(requestedName));
  }
  return { edits: edits.map((edit) => ({ ...edit, span: toRequestSpan(source, edit.span) })) };
}
