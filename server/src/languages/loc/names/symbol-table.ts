// Determines the arity and the sorts of every name in a file from its declaration and its uses.
import { getOrCreateList } from '../../../base/collections';
import { getNullName, createNull } from '../../../logic/null';
import { BOOL, isPointer, type Sort } from '../../../logic/sort';
import { createFunctionSymbol, stripPrimes, type FunctionSymbol } from '../../../logic/symbol';
import type { SymbolInfo } from '../../specification';
import { getSpan, type Span } from '../../text/span';
import type { ClauseFacts } from '../formulas/clauses';
import { solveWithOverrides } from '../sorts/contradicted-declarations';
import { describeSortOrigin, SortProblem, type SortVariable, type Signature } from '../sorts/inference';
import { getPointerSortOfNull, type Declarations } from './declarations';
import type { DeclaredSymbol } from './declared-symbol';
import type { SymbolUse } from './resolve';
import { lookupSort } from './sorts';

/** The entry of one symbol. A state symbol shares its entry with its primed forms. */
export interface SymbolEntry extends Signature {
  readonly name: string;
  readonly declared?: DeclaredSymbol;
  readonly relation: boolean;
  readonly useCount: number;
}

export interface SymbolTable {
  /**
   * The symbols by name. A name that is used but absent here is an abbreviation, or `TRUE` or `FALSE` in any letter
   * case.
   */
  readonly symbols: ReadonlyMap<string, SymbolInfo>;
  readonly entries: readonly SymbolEntry[];
  /** The originally declared sort of each sort variable whose uses all contradict its declaration. */
  readonly overriddenSorts: ReadonlyMap<SortVariable, Sort>;
  /**
   * True if no use conflicts with a tuple and no declaration has an error, so each declared symbol has its declared
   * signature.
   */
  readonly matchesDeclarations: boolean;
  /** For each clause, the sort variables of its variables. */
  readonly variables: readonly (readonly SortVariable[])[];
}

/** Returns the name of the entry for `name`. Primed forms of `primableNames` map to the unprimed name. */
export const getEntryName = (name: string, primableNames: Declarations['primableNames']): string =>
  primableNames.size > 0 && primableNames.has(stripPrimes(name)) ? stripPrimes(name) : name;

export const isTruthName = (name: string): boolean => /^(true|false)$/i.test(name);

/**
 * Returns the declared arity, unless a tuple declares it and all `uses` agree on another. Without a declaration,
 * returns the most frequent arity.
 */
function inferArity(declared: DeclaredSymbol | undefined, uses: readonly SymbolUse[]): number {
  if (declared) {
    const usedArity = uses.at(0)?.args.length ?? declared.arity;
    const isOverridden =
      declared.tuple && declared.tuple.section !== 'Constants' && uses.every((use) => use.args.length === usedArity);
    return isOverridden ? usedArity : declared.arity;
  }
  if (uses.every(({ args }) => args.length === uses[0].args.length)) return uses.at(0)?.args.length ?? 0;
  const counts = new Map<number, number>();
  for (const { args } of uses) counts.set(args.length, (counts.get(args.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0][0];
}

function createEntry(
  problem: SortProblem,
  name: string,
  declared: DeclaredSymbol | undefined,
  uses: readonly SymbolUse[] = [],
  pointerSort?: Sort,
): SymbolEntry {
  const arity = inferArity(declared, uses);
  const relation = declared ? declared.isRelation : uses.some((use) => use.hasSquareBrackets);
  const isUniform = declared?.domain.every((sort) => sort === declared.domain[0]);
  const getDeclaredArgumentSort = (index: number): Sort | undefined =>
    declared?.arity === arity ? declared.domain[index] : isUniform ? declared?.domain[0] : undefined;
  const range = problem.createSortVariable(
    name,
    declared ? declared.range : relation ? BOOL : arity === 0 ? pointerSort : undefined,
  );
  if (!declared && (name === 'TRUE' || name === 'FALSE')) range.fallbackSort = BOOL;
  return {
    name,
    declared,
    relation,
    domain: Array.from({ length: arity }, (_, index) =>
      problem.createSortVariable(name, getDeclaredArgumentSort(index), index),
    ),
    range,
    useCount: uses.length,
  };
}

const unusedSymbolCache = new WeakMap<
  DeclaredSymbol,
  { readonly entry: SymbolEntry; readonly symbol: FunctionSymbol }
>();

/** Returns the entry of a symbol that no clause uses. It is excluded from inference and cached across edits. */
function getUnusedSymbolEntry(
  declared: DeclaredSymbol,
  defaultSort: Sort,
): { entry: SymbolEntry; symbol: FunctionSymbol } {
  let cached = unusedSymbolCache.get(declared);
  if (!cached) {
    const problem = new SortProblem();
    const entry = createEntry(problem, declared.name.text, declared);
    problem.solve();
    unusedSymbolCache.set(declared, (cached = { entry, symbol: toFunctionSymbol(entry.name, entry, defaultSort) }));
  }
  return cached;
}

function describeOrigin(
  { name, declared, range, domain }: SymbolEntry,
  overriddenSorts: ReadonlyMap<SortVariable, Sort>,
): string {
  if (overriddenSorts.has(range) || domain.some((sortVariable) => overriddenSorts.has(sortVariable)))
    return 'its uses, which contradict its declaration';
  if (declared) return declared.usesDefaultSort ? 'the default sort' : 'its declaration';
  if (domain.length > 0) return 'its uses';
  return range.declaredSort && name === getNullName(range.declaredSort)
    ? `the null of ${range.declaredSort}`
    : describeSortOrigin(range);
}

function groupMentionsByName({ symbols, listedNames }: Declarations): Map<string, Span[]> {
  const mentions = new Map<string, Span[]>();
  for (const [text, { name, isImplicit }] of symbols)
    mentions.set(text, name.file || isImplicit ? [] : [getSpan(name)]);
  for (const name of listedNames) getOrCreateList(mentions, name.text).push(getSpan(name));
  return mentions;
}

/** Adds the null constant of each pointer sort in a domain. Null guards mention it even if the file does not. */
function addNullConstants(symbols: Map<string, SymbolInfo>): void {
  const sorts = new Set<Sort>();
  for (const { symbol } of symbols.values()) for (const sort of symbol.domain) if (isPointer(sort)) sorts.add(sort);
  for (const sort of sorts) {
    const { symbol } = createNull(sort);
    if (!symbols.has(symbol.name))
      symbols.set(symbol.name, { symbol, sortOrigin: `the null of ${sort}`, mentions: [] });
  }
}

export function buildSymbolTable(declarations: Declarations, clauses: readonly ClauseFacts[]): SymbolTable {
  const { primableNames, sorts, defaultSort } = declarations;
  const getKey = (name: string): string => getEntryName(name, primableNames);
  const uses = Map.groupBy(
    clauses.flatMap((facts) => facts.uses),
    (use) => getKey(use.name.text),
  );
  const problem = new SortProblem();
  const entries = new Map<string, SymbolEntry>();
  const entriesByName = new Map<string, SymbolEntry>();
  const getOrCreateEntry = (name: string): SymbolEntry => {
    let entry = entriesByName.get(name);
    if (entry) return entry;
    const key = getKey(name);
    const declared = declarations.symbols.get(key) ?? declarations.symbols.get(name);
    entry =
      entries.get(key) ?? createEntry(problem, key, declared, uses.get(key), getPointerSortOfNull(declarations, key));
    entries.set(key, entry);
    entriesByName.set(key, entry).set(name, entry);
    return entry;
  };
  const unusedSymbols = new Map<SymbolEntry, FunctionSymbol>();
  declarations.symbols.forEach((declared, name) => {
    if (uses.has(name) || primableNames.has(getKey(name))) {
      getOrCreateEntry(name);
      return;
    }
    const { entry, symbol } = getUnusedSymbolEntry(declared, defaultSort);
    entries.set(name, entry);
    entriesByName.set(name, entry);
    unusedSymbols.set(entry, symbol);
  });
  const variables = clauses.map((facts) => {
    const sortVariables = facts.variables.map(({ text, sort }) =>
      problem.createSortVariable(text, sort && lookupSort(sorts, sort.text)),
    );
    for (const name of facts.names) getOrCreateEntry(name);
    problem.addUsages(facts.sortUsages, sortVariables, getOrCreateEntry);
    return sortVariables;
  });
  for (const { text } of declarations.listedNames) getOrCreateEntry(text);

  const canBeOverridden = (sortVariable: SortVariable): boolean => {
    const entry = entries.get(sortVariable.ownerName);
    if (sortVariable.declaredSort === undefined || !entry?.declared?.tuple) return false;
    return sortVariable === entry.range ? !entry.relation : entry.domain.includes(sortVariable);
  };
  const conflictResolution = solveWithOverrides(problem, canBeOverridden, defaultSort);
  const overriddenSorts = conflictResolution ?? new Map<SortVariable, Sort>();
  const allEntries = [...entries.values()];
  const hasDeclaredArities = allEntries.every(({ declared, domain }) => !declared || declared.arity === domain.length);

  const mentions = groupMentionsByName(declarations);
  const symbols = new Map<string, SymbolInfo>();
  for (const [name, entry] of entriesByName) {
    const { domain, range, declared, relation } = entry;
    if (!declared && domain.length === 0 && range.sort === BOOL && isTruthName(name) && !mentions.has(name)) continue;
    if (declared?.isAbbreviation) continue;
    const declaredSymbol = declarations.symbols.get(name);
    const declaration = declaredSymbol?.isImplicit ? undefined : declaredSymbol?.name;
    symbols.set(name, {
      symbol: unusedSymbols.get(entry) ?? toFunctionSymbol(name, entry, defaultSort),
      declaration: declaration && { ...getSpan(declaration), ...(declaration.file && { file: declaration.file }) },
      sortOrigin: name === entry.name ? describeOrigin(entry, overriddenSorts) : `the state ${entry.name}`,
      mentions: mentions.get(name) ?? [],
      relation,
    });
  }
  addNullConstants(symbols);
  const matchesDeclarations = !conflictResolution && hasDeclaredArities && !declarations.isIncomplete;
  return { symbols, entries: allEntries, overriddenSorts, matchesDeclarations, variables };
}

export function toFunctionSymbol(name: string, { domain, range }: Signature, defaultSort: Sort): FunctionSymbol {
  return createFunctionSymbol(
    name,
    domain.map((sortVariable) => sortVariable.sort ?? defaultSort),
    range.sort ?? defaultSort,
  );
}
