// Computes the per-clause analysis results, which are cached across versions of a file while the clause text is
// unchanged.
import { unique } from '../../../base/collections';
import { EXPECTED_POLYNOMIAL_MESSAGE } from '../../../logic/root';
import type { Name } from '../../parsing/outline';
import { shiftSpan } from '../../parsing/shift';
import { isError, type Diagnostic } from '../../text/diagnostic';
import { containsSpan } from '../../text/span';
import { resolveClause, type ResolvedClause, type ResolutionContext } from '../names/resolve';
import { collectSortUsages, type SortUsage } from '../sorts/sort-usages';
import type { Binder, Clause, Expression } from '../syntax/ast';
import type { LocSection } from '../syntax/file';
import { AXIOM_KEYWORDS } from '../syntax/tokens';

export interface ClauseFacts extends ResolvedClause {
  readonly sortUsages: readonly SortUsage[];
  /** The distinct names of the symbols in the clause. */
  readonly names: readonly string[];
  /** The name of the definition, if the clause is the body of a `Define`. */
  readonly definitionName?: string;
  readonly isFormula: boolean;
}

/** A clause with its location in the file. The spans in `facts` are relative to `clause.start`. */
export interface LocatedClause {
  readonly clause: Clause;
  readonly section: LocSection;
  readonly facts: ClauseFacts;
}

const factsCache = new WeakMap<Expression, { readonly key: string; readonly facts: ClauseFacts }>();

/** The information from a section header that affects the analysis of its clauses. */
interface SectionContext extends ResolutionContext {
  readonly parameters?: readonly Binder[];
  readonly definitionName?: string;
  readonly isFormula: boolean;
}

export function computeClauseFacts(
  body: Expression,
  redeclaredNames: readonly string[],
  { parameters = [], definitionName, isFormula, ...resolutionContext }: SectionContext,
): ClauseFacts {
  const resolved = resolveClause(body, redeclaredNames, parameters, isFormula, resolutionContext);
  const hasErrors = resolved.diagnostics.some(isError);
  const names = [...new Set(resolved.uses.map((use) => use.name.text))];
  const sortUsages = hasErrors ? [] : collectSortUsages(resolved.root, isFormula, definitionName);
  // These fields are read for every clause on every edit. They are listed explicitly because V8 reads the fields of an
  // object created by spreading many times slower.
  const { root, variables, parameterCount, overridableUses, unknowns, style, uses, diagnostics } = resolved;
  return {
    root,
    variables,
    parameterCount,
    overridableUses,
    unknowns,
    style,
    uses,
    diagnostics,
    sortUsages,
    names,
    definitionName,
    isFormula,
  };
}

/**
 * Returns the clauses of `sections` with their facts. `redeclaredNames` are the predefined names that the file
 * overrides.
 */
export function locateClauses(
  sections: readonly LocSection[],
  redeclaredNames: readonly string[],
  { hasRate, linkArities }: ResolutionContext = {},
): LocatedClause[] {
  return sections.flatMap((section) => {
    const {
      keyword,
      name,
      hasSquareBrackets = false,
      item: { parameters = [] },
    } = section;
    const definitionName = keyword.text === 'Define' ? name?.text : undefined;
    const sectionContext = {
      parameters,
      definitionName,
      isFormula: keyword.text !== 'Define' || hasSquareBrackets,
      hasRate: hasRate && keyword.text === 'Mode',
      linkArities,
    };
    const key = [
      ...redeclaredNames,
      definitionName,
      sectionContext.isFormula,
      sectionContext.hasRate,
      ...(linkArities ?? []),
      ...parameters.map(({ text, sort }) => `${text}:${sort?.text}`),
    ].join();
    return section.clauses.map((clause) => {
      let entry = factsCache.get(clause.body);
      if (entry?.key !== key)
        factsCache.set(
          clause.body,
          (entry = { key, facts: computeClauseFacts(clause.body, redeclaredNames, sectionContext) }),
        );
      return { clause, section, facts: entry.facts };
    });
  });
}

/**
 * Returns true if the clause is an axiom that defines `name` for all arguments, as in `(FORALL x, y). max(x, y) = …`.
 */
function isDefiningAxiom(name: string, { clause: { body }, section }: LocatedClause): boolean {
  if (body.kind !== 'quantified' || !AXIOM_KEYWORDS.includes(section.keyword.text)) return false;
  const isBound = (arg: Expression): boolean =>
    arg.kind === 'call' && body.variables.some(({ text }) => text === arg.name.text);
  let conclusion = body.body;
  while (conclusion.kind === 'logical' && conclusion.operator === '-->') conclusion = conclusion.args[1];
  const [left] = conclusion.kind === 'comparison' && conclusion.comparators.join() === '=' ? conclusion.args : [];
  const isDefiningApplication =
    left?.kind === 'call' && left.name.text === name && left.args.length > 0 && left.args.every(isBound);
  return isDefiningApplication && left.args.length === body.variables.length;
}

/**
 * Returns the built-in names that a non-strict file overrides without a declaration: those that are in `listedNames`,
 * are defined by an axiom, or cause one of `errors` when resolved as built-ins.
 */
export function findOverriddenBuiltIns(
  clauses: readonly LocatedClause[],
  listedNames: readonly Name[],
  errors: readonly Diagnostic[],
): string[] {
  return unique(
    clauses.flatMap((locatedClause) =>
      locatedClause.facts.overridableUses.flatMap(({ text, ...span }) => {
        const isMisused = errors.some(
          (error) =>
            (['arity', 'sort-mismatch'].includes(error.code) || error.message === EXPECTED_POLYNOMIAL_MESSAGE) &&
            containsSpan(shiftSpan(span, locatedClause.clause.start), error.span),
        );
        return isMisused || listedNames.some((name) => name.text === text) || isDefiningAxiom(text, locatedClause)
          ? text
          : [];
      }),
    ),
  );
}
