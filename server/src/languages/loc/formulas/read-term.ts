// Parses a term that was entered outside the file, such as a term to evaluate in a model.
import { BOOL } from '../../../logic/sort';
import { stripPrimes } from '../../../logic/symbol';
import { variable, type Term } from '../../../logic/term';
import { IncrementalReader } from '../../parsing/incremental';
import type { Specification, TermParseResult } from '../../specification';
import { isError } from '../../text/diagnostic';
import { isPredefined, collectLinks, OVERRIDABLE_NAMES } from '../names/resolve';
import { lookupSort } from '../names/sorts';
import { isTruthName } from '../names/symbol-table';
import { SortProblem, type Signature } from '../sorts/inference';
import { locDialect } from '../syntax/dialect';
import { computeClauseFacts } from './clauses';
import { elaborateClause } from './elaborate';

export function parseLocTerm(
  specification: Specification,
  text: string,
  extraTerms: ReadonlyMap<string, Term>,
): TermParseResult {
  const chunks = IncrementalReader.readOnce(locDialect, text);
  const syntaxError = chunks.flatMap(({ diagnostics }) => diagnostics).find(isError);
  if (syntaxError) return { error: syntaxError.message };
  const [item, ...remainingItems] = chunks.flatMap(({ items }) => items);
  if (chunks.length === 0 || item.kind !== 'clause' || remainingItems.length > 0)
    return { error: 'expected one term or formula' };

  const { symbols, abbreviations, interval, defaultSort } = specification;
  const isRedeclared = (name: string): boolean => {
    const info = symbols.get(name);
    return (
      abbreviations.has(name) ||
      info?.declaration !== undefined ||
      (OVERRIDABLE_NAMES.includes(name) && Boolean(info?.symbol.domain.length))
    );
  };
  const redeclaredNames = [...symbols.keys(), ...abbreviations.keys()].filter(
    (name) => isPredefined(name) && isRedeclared(name),
  );
  const isReachRedeclared = symbols.has('reach') || abbreviations.has('reach');
  const links = new Map(
    isReachRedeclared ? [] : collectLinks(item.body, (name) => symbols.get(name)?.symbol.domain.length),
  );
  const facts = computeClauseFacts(item.body, redeclaredNames, { isFormula: false, linkArities: links });
  if (facts.unknowns.length > 0)
    return { error: 'expected a term, found a template unknown (`?`), which only a `Template` may contain' };
  const state = new Set(specification.system?.state.map(({ name }) => name));
  const undeclaredName = facts.names.find(
    (name) =>
      !symbols.has(name) && !abbreviations.has(stripPrimes(name)) && !extraTerms.has(name) && !isTruthName(name),
  );
  if (undeclaredName !== undefined) return { error: `the file has no symbol \`${undeclaredName}\`` };
  const problem = new SortProblem();
  const getSignature = (name: string): Signature => {
    const { parameters = [], body = extraTerms.get(name) } = abbreviations.get(stripPrimes(name)) ?? {};
    const { domain = parameters.map(({ sort }) => sort), range = body?.sort ?? BOOL } = symbols.get(name)?.symbol ?? {};
    return {
      domain: domain.map((sort, index) => problem.createSortVariable(name, sort, index)),
      range: problem.createSortVariable(name, range),
    };
  };
  const sorts = new Map([...specification.sorts].map(([name, sort]) => [name, { sort }]));
  const sortVariables = facts.variables.map(({ text, sort }) =>
    problem.createSortVariable(text, sort && lookupSort(sorts, sort.text)),
  );
  problem.addUsages(facts.sortUsages, sortVariables, getSignature);
  problem.solve();
  const unsortedVariable = specification.strict && sortVariables.find(({ sort }) => !sort);
  if (unsortedVariable) return { error: `cannot infer the sort of \`${unsortedVariable.ownerName}\`` };
  const variables = sortVariables.map(({ ownerName, sort }) => variable(ownerName, sort ?? defaultSort));
  const { term, diagnostics } = elaborateClause(facts, variables, {
    symbols,
    sorts,
    abbreviations,
    state,
    interval,
    extraTerms,
  });
  return term ? { term } : { error: diagnostics.find(isError)?.message ?? 'expected a term' };
}
