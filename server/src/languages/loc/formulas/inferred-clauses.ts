// Infers the sorts in a set of clauses and elaborates each clause, reusing its cached result if the sorts are
// unchanged.
import { areArraysEqual } from '../../../base/collections';
import type { Interval } from '../../../logic/guards';
import { createFunctionSymbol, getPrimes, stripPrimes } from '../../../logic/symbol';
import { apply, variable, type Term, type Variable } from '../../../logic/term';
import type { Abbreviation } from '../../specification';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import { isError, type Diagnostic } from '../../text/diagnostic';
import { createEmptySpan, getSpan } from '../../text/span';
import { getPointerSortOfNull, type Declarations } from '../names/declarations';
import { lookupSort } from '../names/sorts';
import { buildSymbolTable, getEntryName, isTruthName, type SymbolTable } from '../names/symbol-table';
import { SortVariable } from '../sorts/inference';
import type { ClauseFacts } from './clauses';
import { sortDefinitions } from './definitions';
import { elaborateClause, type ElaborationContext, type ElaboratedClause } from './elaborate';

/** A cached elaboration result with the values that it depends on. */
interface CacheEntry {
  readonly result: ElaboratedClause;
  readonly dependencies: readonly unknown[];
}

const resultCache = new WeakMap<ClauseFacts, CacheEntry>();

function elaborateWithCache(
  facts: ClauseFacts,
  variables: readonly Term[],
  context: ElaborationContext,
): ElaboratedClause {
  const dependencies: unknown[] = [...variables, ...(context.interval?.bounds ?? [])];
  for (const { sort } of facts.variables) if (sort) dependencies.push(lookupSort(context.sorts, sort.text));
  for (const name of facts.names) {
    const info = context.symbols.get(name);
    const abbreviation = info ? undefined : context.abbreviations.get(stripPrimes(name));
    dependencies.push(info?.symbol ?? abbreviation?.body, info?.relation);
    if (abbreviation) dependencies.push(...abbreviation.parameters, ...(getPrimes(name) ? context.state : []));
  }
  const cached = resultCache.get(facts);
  if (cached && areArraysEqual(cached.dependencies, dependencies)) return cached.result;
  const result = elaborateClause(facts, variables, context);
  // Results with diagnostics are not cached: messages name the origin of a sort, which can change while the sort does
  // not.
  if (result.term && result.diagnostics.length === 0) resultCache.set(facts, { result, dependencies });
  return result;
}

export interface InferenceResult {
  readonly table: SymbolTable;
  /** One result for each clause, in input order. */
  readonly results: readonly ElaboratedClause[];
  readonly abbreviations: ReadonlyMap<string, Abbreviation | undefined>;
}

/** Everything that the elaboration of a clause depends on, apart from the other clauses. */
export interface Environment {
  readonly declarations: Declarations;
  readonly interval: Interval | undefined;
  /** Returns the name of the constant that represents the step input `sourceName`. */
  readonly getInputName: (sourceName: string) => string;
}

/** In a strict file, reports the bound variables of a clause whose sorts cannot be inferred. */
function checkVariableSorts(
  facts: ClauseFacts,
  sortVariables: readonly SortVariable[],
  { strict, isIncomplete, sorts, symbols, primableNames }: Declarations,
): Diagnostic[] {
  const isDeclared = (name: string): boolean =>
    symbols.has(getEntryName(name, primableNames)) ||
    isTruthName(name) ||
    getPointerSortOfNull({ sorts }, name) !== undefined;
  if (!strict || isIncomplete || facts.diagnostics.some(isError) || !facts.names.every(isDeclared)) return [];
  return facts.variables.flatMap((binder, index) =>
    sortVariables[index].sort || binder.sort || index < facts.parameterCount
      ? []
      : createDiagnostic('unsorted-variable', binder, `cannot infer the sort of \`${binder.text}\``, {
          fixes: [...sorts.keys(), 'int', 'real'].map((sort) =>
            createReplacementFix(`Write \`${binder.text}: ${sort}\``, createEmptySpan(binder.end), `: ${sort}`, false),
          ),
        }),
  );
}

function elaborateAll(
  clauses: readonly ClauseFacts[],
  { declarations, interval, getInputName }: Environment,
): InferenceResult {
  const table = buildSymbolTable(declarations, clauses);
  const { sorts, state, symbols, defaultSort } = declarations;
  const abbreviations = new Map<string, Abbreviation | undefined>(declarations.abbreviations);
  for (const [name, { isAbbreviation }] of symbols)
    if (isAbbreviation && !abbreviations.has(name)) abbreviations.set(name, undefined);
  const context = { symbols: table.symbols, interval, sorts, state, abbreviations };
  const results: (ElaboratedClause | undefined)[] = clauses.map(() => undefined);
  const elaborateClauseAt = (clauseIndex: number): Variable[] => {
    const [facts, sortVariables] = [clauses[clauseIndex], table.variables[clauseIndex]];
    const variables = facts.variables.map(({ text }, index) =>
      variable(text, sortVariables[index].sort ?? defaultSort),
    );
    const isInput = (index: number): boolean => index < facts.parameterCount && !facts.definitionName;
    const terms = variables.map((clauseVariable, index) =>
      isInput(index)
        ? apply(createFunctionSymbol(getInputName(clauseVariable.name), [], clauseVariable.sort))
        : clauseVariable,
    );
    const sortErrors = checkVariableSorts(facts, sortVariables, declarations);
    results[clauseIndex] =
      sortErrors.length > 0 ? { occurrences: [], diagnostics: sortErrors } : elaborateWithCache(facts, terms, context);
    return variables.slice(0, facts.parameterCount);
  };
  for (const { clauseIndex, cycleError } of sortDefinitions(clauses)) {
    const name = clauses[clauseIndex].definitionName as string;
    const parameters = cycleError ? [] : elaborateClauseAt(clauseIndex);
    if (cycleError) results[clauseIndex] = { occurrences: [], diagnostics: [cycleError] };
    const [body, declared] = [results[clauseIndex]?.term, symbols.get(name)];
    if (body && declared?.isAbbreviation && !abbreviations.get(name))
      abbreviations.set(name, { name, parameters, body, declaration: getSpan(declared.name) });
  }
  results.forEach((result, clauseIndex) => result ?? elaborateClauseAt(clauseIndex));
  return { table, results: results as ElaboratedClause[], abbreviations };
}

/**
 * Infers the sorts in `clauses` and elaborates them. The sort of a definition is that of its body, so if its uses
 * suggest a different sort, inference is repeated with the sort of the body.
 */
export function inferAndElaborate(clauses: readonly ClauseFacts[], environment: Environment): InferenceResult {
  const inference = elaborateAll(clauses, environment);
  const { declarations } = environment;
  const correctedSymbols = inference.table.entries.flatMap(({ name, declared, range }) => {
    const sort = declared?.isAbbreviation && !declared.range ? inference.abbreviations.get(name)?.body.sort : undefined;
    return declared && sort && sort !== range.sort ? [[name, { ...declared, range: sort }] as const] : [];
  });
  if (correctedSymbols.length === 0) return inference;
  const symbols = new Map([...declarations.symbols, ...correctedSymbols]);
  return inferAndElaborate(clauses, { ...environment, declarations: { ...declarations, symbols } });
}
