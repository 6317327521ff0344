import { getSpan, type FileSpan, type Span, type TextEdit } from './span';

export type Severity = 'error' | 'warning' | 'information' | 'hint';

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
  readonly preferred?: boolean;
}

/** A message about a span of the source. The severity is `error` only for input that cannot be checked. */
export interface Diagnostic {
  /** One of the codes in docs/diagnostics.md. */
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly span: Span;
  readonly notes?: readonly string[];
  readonly related?: readonly { readonly span: FileSpan; readonly message: string }[];
  readonly fixes?: readonly Fix[];
  /** True if the text is unnecessary, so that an editor may display it faded. */
  readonly unnecessary?: boolean;
}

/**
 * Converts the `origin` of `diagnostic.span` to the first related location, and resolves the origin of each other
 * related location.
 */
export function resolveOrigins(diagnostic: Diagnostic): Diagnostic {
  const { span, related = [] } = diagnostic;
  if (!span.origin && !related.some((entry) => entry.span.origin)) return diagnostic;
  return {
    ...diagnostic,
    span: getSpan(span),
    related: [
      ...(span.origin ? [{ span: span.origin, message: 'in the included file' }] : []),
      ...related.map((entry) => ({ ...entry, span: entry.span.origin ?? entry.span })),
    ],
  };
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';
