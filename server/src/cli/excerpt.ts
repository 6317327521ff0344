// Renders a diagnostic in compiler style: the message, the source line, and carets under the span.
import { styleText, type InspectColor } from 'node:util';
import { basename } from 'node:path';
import { getLineMapForSpan, type LineMap } from '../api/lines';
import { unique } from '../base/collections';
import { findLineEnd, findLineStart } from '../base/lines';
import { replaceControlCharacters, truncateText } from '../base/text-format';
import { readTextOrEmpty, type SourceResolver } from '../languages/includer';
import type { Statement } from '../languages/specification';
import type { Diagnostic, Severity } from '../languages/text/diagnostic';
import { getTextInSpan, type FileSpan, type Span } from '../languages/text/span';

export interface SourceText {
  readonly path: string;
  readonly text: string;
  readonly lines: LineMap;
  readonly resolver?: SourceResolver;
}

const MAX_EXCERPT_WIDTH = 110;
const MAX_PREFIX_LENGTH = 50;

const SEVERITY_COLORS: Record<Severity, InspectColor> = {
  error: 'red',
  warning: 'yellow',
  information: 'blue',
  hint: 'dim',
};

const toDisplayText = (text: string): string => replaceControlCharacters(text).replaceAll('\t', '    ');
const getDisplayWidth = (text: string): number => [...toDisplayText(text)].length;

/** Returns the first line of `span` and the carets that underline it. A long line is truncated around the span. */
function underlineSpan(text: string, span: Span): { line: string; marks: string } {
  const [first, last] = [findLineStart(text, span.start), findLineEnd(text, span.start)];
  const from = last - first > MAX_EXCERPT_WIDTH ? Math.max(first, span.start - MAX_PREFIX_LENGTH) : first;
  const to = Math.min(last, from + MAX_EXCERPT_WIDTH);
  const before = (from > first ? '…' : '') + text.slice(from, span.start);
  const marked = text.slice(span.start, Math.min(span.end, to));
  return {
    line: toDisplayText(before + text.slice(span.start, to)) + (to < last ? '…' : ''),
    marks: ' '.repeat(getDisplayWidth(before)) + '^'.repeat(Math.max(1, getDisplayWidth(marked))),
  };
}

/** Formats `span` on one line as "line 4: source text", prefixed by `name` and an included file's name if present. */
export function quoteSpan({ text, lines, resolver }: SourceText, span: FileSpan, name?: string): string {
  const fileText = span.file === undefined ? text : readTextOrEmpty(resolver, span.file);
  const line = `line ${getLineMapForSpan(span, lines, resolver).positionAt(span.start).line + 1}`;
  const location = [name, span.file && basename(span.file), line].filter(Boolean).join(', ');
  return `${styleText('dim', replaceControlCharacters(`${location}:`))} ${replaceControlCharacters(truncateText(getTextInSpan(fileText, span), MAX_EXCERPT_WIDTH))}`;
}

/** Quotes `statements` in source order and without duplicates, each with its name if it has one. */
export function quoteStatements(source: SourceText, statements: readonly (Statement | undefined)[]): string[] {
  const sorted = statements.filter((statement) => statement !== undefined).sort((a, b) => a.span.start - b.span.start);
  return unique(sorted.map(({ included, span, name }) => quoteSpan(source, included ?? span, name)));
}

export function renderDiagnostic(source: SourceText, diagnostic: Diagnostic): string[] {
  const { severity, code, message, span, notes = [], related = [], fixes = [] } = diagnostic;
  const { line, character } = source.lines.positionAt(span.start);
  const lineNumber = String(line + 1);
  const margin = ' '.repeat(lineNumber.length);
  const marked = underlineSpan(source.text, span);
  const footnotes = [
    ...notes.map(replaceControlCharacters),
    ...related.map(
      (reference) => `${replaceControlCharacters(reference.message)}, ${quoteSpan(source, reference.span)}`,
    ),
    ...fixes.slice(0, 1).map(({ title }) => `fix: ${replaceControlCharacters(title)}`),
  ];
  return [
    `${styleText('bold', styleText(SEVERITY_COLORS[severity], `${severity}[${code}]`))}: ${replaceControlCharacters(message)}`,
    `${margin} ${replaceControlCharacters(source.path)}:${lineNumber}:${character + 1}`,
    `${styleText('dim', `${lineNumber} |`)} ${marked.line}`,
    `${styleText('dim', `${margin} |`)} ${styleText(SEVERITY_COLORS[severity], marked.marks)}`,
    ...footnotes.map((footnote) => `${margin} ${styleText('dim', '=')} ${footnote}`),
  ];
}
