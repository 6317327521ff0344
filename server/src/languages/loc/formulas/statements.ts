// Converts elaborated clauses to statements with file offsets.
import { getFormulas } from '../../../logic/problem/rules';
import { and, not, TRUE, type Term } from '../../../logic/term';
import { shiftDiagnostic, shiftSpan } from '../../parsing/shift';
import type { Occurrence, Statement } from '../../specification';
import type { Diagnostic } from '../../text/diagnostic';
import { joinSpans, getSpan, type Span } from '../../text/span';
import type { SymbolTable } from '../names/symbol-table';
import type { Clause } from '../syntax/ast';
import type { LocatedClause } from './clauses';
import type { Update } from './elaborate';
import type { InferenceResult } from './inferred-clauses';

export interface Elaboration {
  readonly table: SymbolTable;
  /** The statement of each clause that has no error, in source order. */
  readonly statements: ReadonlyMap<Clause, Statement>;
  readonly updates: ReadonlyMap<Clause, Update>;
  readonly diagnostics: readonly Diagnostic[];
}

export function createStatements(clauses: readonly LocatedClause[], { table, results }: InferenceResult): Elaboration {
  const statements = new Map<Clause, Statement>();
  const updates = new Map<Clause, Update>();
  const diagnostics: Diagnostic[] = [];
  clauses.forEach(({ clause, section: { keyword, name } }, index) => {
    const { term, update, occurrences, diagnostics: clauseDiagnostics } = results[index];
    for (const diagnostic of clauseDiagnostics) diagnostics.push(shiftDiagnostic(diagnostic, clause.start));
    if (update) updates.set(clause, update);
    if (!term) return;
    const statement = { formula: term, span: getSpan(clause), occurrences };
    // The body of a definition is not an assertion. Its statement exists so that the editor features can find its
    // names.
    if (keyword.text === 'Define') statements.set(clause, { ...statement, formula: TRUE, derived: true });
    else statements.set(clause, keyword.text === 'Axiom' ? { ...statement, name: name?.text } : statement);
  });
  return { table, statements, updates, diagnostics };
}

function shiftOccurrence({ term, span, nameSpan, binder }: Occurrence, offset: number): Occurrence {
  return {
    term,
    span: shiftSpan(span, offset),
    nameSpan: nameSpan && shiftSpan(nameSpan, offset),
    binder: binder && shiftSpan(binder, offset),
  };
}

/** Returns the negation of the conjunction of `claims`. If `claims` is empty, the span of the result is `header`. */
export function negateStatements(claims: readonly Statement[], header: Span): Statement {
  const formula = not(and(getFormulas(claims)));
  if (claims.length === 1) return { ...claims[0], formula };
  const span = claims.length > 0 ? joinSpans(claims[0].span, claims[claims.length - 1].span) : header;
  const occurrences = claims.flatMap((claim) =>
    claim.occurrences.map((occurrence) => shiftOccurrence(occurrence, claim.span.start - span.start)),
  );
  return { formula, span, occurrences, derived: true };
}

/** Returns a statement for a generated `formula` that does not appear literally in the source. */
export const createDerivedStatement = (formula: Term, span: Span): Statement => ({
  formula,
  span,
  occurrences: [],
  derived: true,
});
