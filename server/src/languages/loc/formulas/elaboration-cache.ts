// Caches the elaboration of clauses that are independent of sort inference.
// A clause that mentions only declared symbols, and is well sorted under their declarations, neither constrains nor
// depends on the sorts in other clauses. Its result is valid until the declarations change, regardless of edits to
// other clauses, and editing it does not affect their results.
import { areArraysEqual } from '../../../base/collections';
import type { Declarations } from '../names/declarations';
import type { DeclaredSymbol } from '../names/declared-symbol';
import { getEntryName } from '../names/symbol-table';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { DECLARATION_KEYWORDS, SIGNATURE_KEYWORDS, STEP_KEYWORDS } from '../syntax/tokens';
import type { ClauseFacts } from './clauses';
import type { ElaboratedClause } from './elaborate';
import { inferAndElaborate, type Environment, type InferenceResult } from './inferred-clauses';

const DECLARING_KEYWORDS = [
  ...DECLARATION_KEYWORDS,
  ...SIGNATURE_KEYWORDS,
  'Sorts',
  'Define',
  'Default_sort',
  'Interval',
  'Mode',
];

const isSameDeclaration = (left: DeclaredSymbol, right: DeclaredSymbol): boolean =>
  left === right ||
  (!left.tuple &&
    !right.tuple &&
    left.name.text === right.name.text &&
    left.name.start === right.name.start &&
    left.range === right.range &&
    areArraysEqual(left.domain, right.domain));

/**
 * Returns true if the declared and listed names have the same sorts and offsets. A symbol table contains their spans,
 * so it can be reused only if they have not moved.
 */
function areDeclarationsUnchanged(previous: Declarations, current: Declarations): boolean {
  const symbols = [...current.symbols.values()];
  return (
    previous.isIncomplete === current.isIncomplete &&
    previous.symbols.size === symbols.length &&
    [...previous.symbols.values()].every((symbol, index) => isSameDeclaration(symbol, symbols[index])) &&
    previous.listedNames.length === current.listedNames.length &&
    previous.listedNames.every(
      ({ text, start }, index) =>
        text === current.listedNames[index].text && start === current.listedNames[index].start,
    )
  );
}

/** Returns `declarations` restricted to the symbols that `clauses` mention. */
function restrictDeclarations(clauses: readonly ClauseFacts[], declarations: Declarations): Declarations {
  const { symbols, primableNames } = declarations;
  const usedNames = new Set(clauses.flatMap(({ names }) => names.map((name) => getEntryName(name, primableNames))));
  const usedSymbols = [...symbols].filter(([name]) => usedNames.has(getEntryName(name, primableNames)));
  return { ...declarations, symbols: new Map(usedSymbols), listedNames: [] };
}

/** The elaboration results that are reused across versions of a file. */
export class ElaborationCache {
  private cacheKey: readonly unknown[] = [];
  private cachedResults = new WeakMap<ClauseFacts, ElaboratedClause>();
  /** The most recent inference over the clauses that are not in `cachedResults`. */
  private lastInference?: {
    readonly uncachedClauses: readonly ClauseFacts[];
    readonly declarations: Declarations;
    readonly result: InferenceResult;
  };

  /** Returns the same result as `inferAndElaborate` for `clauses`, which are all the clauses of `sections`. */
  elaborate(
    sections: readonly LocSection[],
    clauses: readonly ClauseFacts[],
    environment: Environment,
  ): InferenceResult {
    const { declarations, getInputName } = environment;
    const inputNames = filterSections(sections, ...STEP_KEYWORDS, 'Mode').flatMap(({ parameters = [] }) =>
      parameters.map(({ text }) => getInputName(text)),
    );
    const declaringItems = filterSections(sections, ...DECLARING_KEYWORDS).map(({ item }) => item);
    this.invalidateIfChanged([...declaringItems, ...inputNames, declarations.sorts.size]);
    const isUncached = (facts: ClauseFacts): boolean => !this.cachedResults.has(facts);
    const initiallyUncached = clauses.filter(isUncached);
    if (!declarations.isIncomplete) this.cacheIndependentClauses(initiallyUncached, environment);
    const uncachedClauses = initiallyUncached.filter(isUncached);
    if (
      !this.lastInference ||
      !areArraysEqual(this.lastInference.uncachedClauses, uncachedClauses) ||
      !areDeclarationsUnchanged(this.lastInference.declarations, declarations)
    )
      this.lastInference = { uncachedClauses, declarations, result: inferAndElaborate(uncachedClauses, environment) };
    const { result } = this.lastInference;
    // Whether a declaration is overridden depends on all uses of the symbol, including those in cached clauses.
    if (!result.table.matchesDeclarations && uncachedClauses.length < clauses.length)
      return inferAndElaborate(clauses, environment);
    let nextIndex = 0;
    return { ...result, results: clauses.map((facts) => this.cachedResults.get(facts) ?? result.results[nextIndex++]) };
  }

  private invalidateIfChanged(cacheKey: readonly unknown[]): void {
    if (areArraysEqual(cacheKey, this.cacheKey)) return;
    this.cacheKey = cacheKey;
    this.cachedResults = new WeakMap();
    this.lastInference = undefined;
  }

  private cacheIndependentClauses(clauses: readonly ClauseFacts[], environment: Environment): void {
    const { declarations } = environment;
    // A definition is not stable, because its body can change without a change to the declarations.
    const hasStableDeclaration = (name: string): boolean =>
      declarations.symbols.has(name) &&
      (!declarations.symbols.get(name)?.isAbbreviation || declarations.abbreviations.has(name));
    const independentClauses = clauses.filter(
      ({ names, definitionName }) => !definitionName && names.every(hasStableDeclaration),
    );
    if (independentClauses.length === 0) return;
    const { table, results } = inferAndElaborate(independentClauses, {
      ...environment,
      declarations: restrictDeclarations(independentClauses, declarations),
    });
    if (!table.matchesDeclarations) return;
    results.forEach((result, index) => {
      if (result.diagnostics.length === 0) this.cachedResults.set(independentClauses[index], result);
    });
  }
}
