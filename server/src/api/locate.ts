// Looks up the statement, term or name at an offset, and finds declarations and references.
import { shiftSpan } from '../languages/parsing/shift';
import type { Binding, Occurrence, Specification, Statement } from '../languages/specification';
import {
  containsOffset,
  getDistinctSpans,
  areSpansEqual,
  touchesOffset,
  type FileSpan,
  type Span,
} from '../languages/text/span';
import { stripPrimes, type FunctionSymbol } from '../logic/symbol';
import type { Variable } from '../logic/term';

export type NameReference =
  | { readonly kind: 'symbol'; readonly span: Span; readonly symbol: FunctionSymbol }
  | { readonly kind: 'binding'; readonly span: Span; readonly binding: Binding }
  | {
      readonly kind: 'variable';
      readonly span: Span;
      readonly variable: Variable;
      readonly statement: Statement;
      readonly binder: Span;
    };

const getSpansInMainFile = (span: FileSpan | undefined): Span[] => (span && !span.file ? [span] : []);

export const findStatementAt = ({ statements }: Specification, offset: number): Statement | undefined =>
  statements.find(({ span }) => touchesOffset(span, offset));

/** Returns the innermost term occurrence that contains the character at `offset`. */
export function findOccurrenceAt(statement: Statement, offset: number): Occurrence | undefined {
  const relativeOffset = offset - statement.span.start;
  return statement.occurrences.find(({ span }) => containsOffset(span, relativeOffset));
}

function findReferenceInStatement(statement: Statement, offset: number): NameReference | undefined {
  const relativeOffset = offset - statement.span.start;
  const occurrence = statement.occurrences.find(({ nameSpan }) => nameSpan && touchesOffset(nameSpan, relativeOffset));
  if (!occurrence?.nameSpan) return undefined;
  const { term, binder } = occurrence;
  const span = toFileSpan(statement, occurrence.nameSpan);
  if (term.op === 'apply') return { kind: 'symbol', span, symbol: term.symbol };
  if (term.op !== 'variable' || !binder) return undefined;
  return { kind: 'variable', span, variable: term, statement, binder: toFileSpan(statement, binder) };
}

export function findReferenceAt(specification: Specification, offset: number): NameReference | undefined {
  for (const binding of specification.getBindings()) {
    const span = binding.spans.find((candidateSpan) => touchesOffset(candidateSpan, offset));
    if (span) return { kind: 'binding', span, binding };
  }
  const statement = findStatementAt(specification, offset);
  const reference = statement && findReferenceInStatement(statement, offset);
  if (reference) return reference;
  for (const { symbol, declaration, mentions } of specification.symbols.values()) {
    const span = [...getSpansInMainFile(declaration), ...mentions].find((candidateSpan) =>
      touchesOffset(candidateSpan, offset),
    );
    if (span) return { kind: 'symbol', span, symbol };
  }
  return undefined;
}

/** Returns the span of every occurrence of the symbol `name`, in source order. */
export function findSymbolSpans({ statements, symbols }: Specification, name: string): Span[] {
  const info = symbols.get(name);
  const uses = statements.flatMap((statement) =>
    statement.occurrences.flatMap(({ term, nameSpan }) =>
      nameSpan && term.op === 'apply' && term.symbol.name === name ? [toFileSpan(statement, nameSpan)] : [],
    ),
  );
  return getDistinctSpans([...getSpansInMainFile(info?.declaration), ...(info?.mentions ?? []), ...uses]);
}

/** Returns both `x` and `x'` if `name` is a state symbol, and only `name` otherwise. */
const getStateNameVariants = ({ system }: Specification, name: string): string[] =>
  system?.state.some((symbol) => symbol.name === stripPrimes(name))
    ? [stripPrimes(name), `${stripPrimes(name)}'`]
    : [name];

export function findReferenceSpans(specification: Specification, reference: NameReference): Span[] {
  if (reference.kind === 'binding') return [...reference.binding.spans];
  if (reference.kind === 'symbol')
    return getDistinctSpans(
      getStateNameVariants(specification, reference.symbol.name).flatMap((name) =>
        findSymbolSpans(specification, name),
      ),
    );
  const { statement } = reference;
  return getDistinctSpans(
    statement.occurrences.flatMap(({ nameSpan, binder }) =>
      nameSpan && binder && areSpansEqual(toFileSpan(statement, binder), reference.binder)
        ? [toFileSpan(statement, nameSpan)]
        : [],
    ),
  );
}

/**
 * Returns the declaration of the symbol `name`. Falls back to the declaration of the unprimed name, and then to the
 * first use.
 */
export function findSymbolDeclaration(specification: Specification, name: string): FileSpan | undefined {
  const { symbols } = specification;
  const [unprimedName] = getStateNameVariants(specification, name);
  return (
    symbols.get(name)?.declaration ??
    symbols.get(stripPrimes(name))?.declaration ??
    findSymbolSpans(specification, unprimedName).at(0)
  );
}

export function findDeclaration(specification: Specification, reference: NameReference): FileSpan | undefined {
  if (reference.kind === 'symbol') return findSymbolDeclaration(specification, reference.symbol.name);
  return reference.kind === 'binding' ? reference.binding.declaration : reference.binder;
}

export const getReferenceName = (reference: NameReference): string =>
  reference.kind === 'symbol'
    ? reference.symbol.name
    : reference.kind === 'binding'
      ? reference.binding.name
      : reference.variable.name;

/** Converts `span` from offsets relative to `statement` to offsets relative to the file. */
export const toFileSpan = (statement: Statement, span: Span): Span => shiftSpan(span, statement.span.start);

/** Returns the span of the first occurrence of `term` in `statement`. */
export function findTermSpan(statement: Statement, term: Occurrence['term'] | undefined): Span | undefined {
  const occurrence = statement.occurrences.find((candidate) => candidate.term === term);
  return occurrence && toFileSpan(statement, occurrence.span);
}
