// Creates edits that insert formulas into a file. They use the file's language and layout, and preserve all comments.
import type { Snapshot } from '../../api/snapshot';
import { findLineEnd, findLineStart, detectLineEnding } from '../../base/lines';
import type { Section, Token } from '../../languages/parsing/outline';
import { getErrorDiagnostics } from '../../languages/specification';
import {
  createEmptySpan,
  containsSpan,
  areSpansTouching,
  type Span,
  type TextEdit,
  getTextInSpan,
} from '../../languages/text/span';
import { and, type Term } from '../../logic/term';

const isScript = ({ specification }: Snapshot): boolean => specification.language === 'smtlib';

export const findEnclosingSection = ({ source }: Snapshot, span: Span): Section | undefined =>
  source.getOutline().sections.find((section) => containsSpan(section.span, span));

/** Returns a line break followed by the indentation that aligns the next line with `offset`. */
function createAlignedLineBreak(text: string, offset: number): string {
  const before = text.slice(findLineStart(text, offset), offset);
  const isAligned = /^\s*$|:=\s*$/.test(before);
  return detectLineEnding(text) + (isAligned ? before.replace(/\S/g, ' ') : `${/^\s*/.exec(before)?.[0]}  `);
}

/**
 * Returns the `;` after `clause`, or `undefined` if there is none. It is optional after the last clause of a section.
 */
export function findSemicolonAfter({ source }: Snapshot, clause: Span): Token | undefined {
  const next = source.getTokens().find(({ kind, start }) => start >= clause.end && kind !== 'comment');
  return next?.text === ';' ? next : undefined;
}

/**
 * Returns the end of a comment that directly follows `offset` on the same line, or else `offset`. Such a comment
 * belongs to the preceding code.
 */
function skipTrailingComment({ source, text }: Snapshot, offset: number): number {
  const next = source.getTokens().find(({ start }) => start >= offset);
  return next?.kind === 'comment' && next.start < findLineEnd(text, offset) ? next.end : offset;
}

/** Returns edits that insert `lines` after `section`, which is a section or an SMT-LIB command. */
export function insertLinesAfter(
  snapshot: Snapshot,
  section: Span,
  lines: readonly string[],
  addBlankLine = false,
): TextEdit[] {
  const newline = detectLineEnding(snapshot.text);
  const semicolon = isScript(snapshot) ? undefined : findSemicolonAfter(snapshot, section);
  const end = semicolon?.end ?? section.end;
  const lastToken = snapshot.source.getTokens().findLast((token) => token.end <= end && token.kind !== 'comment');
  const isUnterminated =
    !isScript(snapshot) && lastToken !== undefined && lastToken.text !== ';' && lastToken.text !== '}';
  return [
    ...(isUnterminated ? [{ span: createEmptySpan(lastToken.end), text: ';' }] : []),
    {
      span: createEmptySpan(skipTrailingComment(snapshot, end)),
      text: (addBlankLine ? newline : '') + lines.map((line) => newline + line).join(''),
    },
  ];
}

/** Returns edits that insert `formulas` after `clause`, in the same section, so that they have the same role. */
export function insertClausesAfter(snapshot: Snapshot, clause: Span, formulas: readonly Term[]): TextEdit[] {
  const { text, printInsertableFormula } = snapshot;
  if (formulas.length === 0) return [];
  if (isScript(snapshot)) {
    const assertions = formulas.map((formula) => `(assert ${printInsertableFormula(formula)})`);
    return insertLinesAfter(snapshot, findEnclosingSection(snapshot, clause)?.span ?? clause, assertions);
  }
  const semicolon = findSemicolonAfter(snapshot, clause);
  const insertedText = formulas
    .map((formula) => `${createAlignedLineBreak(text, clause.start)}${printInsertableFormula(formula)};`)
    .join('');
  return [
    ...(semicolon ? [] : [{ span: createEmptySpan(clause.end), text: ';' }]),
    { span: createEmptySpan(skipTrailingComment(snapshot, semicolon?.end ?? clause.end)), text: insertedText },
  ];
}

/** Returns an edit that replaces `span` by `retainedComments`. It deletes the line too if that would become blank. */
function createDeletion(text: string, span: Span, retainedComments: string): TextEdit {
  const line = { start: findLineStart(text, span.start), end: findLineEnd(text, span.end) };
  const isAlone = !retainedComments && getTextInSpan(text, line).trim() === getTextInSpan(text, span);
  return isAlone
    ? { span: { start: line.start, end: Math.min(text.length, line.end + detectLineEnding(text).length) }, text: '' }
    : { span, text: retainedComments };
}

/**
 * Returns the span to delete with `clause`. It is the whole section if `clause` is the only clause of a named `Axiom`.
 */
function getSectionDeletionSpan(snapshot: Snapshot, clause: Span): Span {
  const end = findSemicolonAfter(snapshot, clause)?.end ?? clause.end;
  const section = findEnclosingSection(snapshot, clause);
  const isOnlyClause = section?.keyword.text === 'Axiom' && section.clauses.length === 1;
  // Text with a syntax error is not counted as a clause, and must not be deleted.
  const canDeleteSection =
    isOnlyClause &&
    !getErrorDiagnostics(snapshot.specification).some(({ span }) => areSpansTouching(span, section.span));
  return { start: canDeleteSection ? section.span.start : clause.start, end };
}

/**
 * Returns the span to delete with `clause`, or `undefined` if its SMT-LIB command is not an `assert` of `clause` alone.
 */
function getDeletionSpan(snapshot: Snapshot, clause: Span): Span | undefined {
  if (!isScript(snapshot)) return getSectionDeletionSpan(snapshot, clause);
  const command = findEnclosingSection(snapshot, clause);
  if (command?.keyword.text !== 'assert') return undefined;
  const statements = snapshot.specification.statements.filter(({ span }) => containsSpan(command.span, span));
  return statements.length === 1 ? command.span : undefined;
}

/** Returns an edit that replaces `clause` by `replacements`. Comments inside the clause move to the lines before it. */
export function replaceClause(
  snapshot: Snapshot,
  clause: Span,
  replacements: readonly Term[],
  print = snapshot.printInsertableFormula,
): TextEdit {
  const { source, text } = snapshot;
  const deletionSpan = replacements.length === 0 ? getDeletionSpan(snapshot, clause) : undefined;
  const span = deletionSpan ?? clause;
  const lineBreak = createAlignedLineBreak(text, span.start);
  const comments = source
    .getTokens()
    .filter((token) => token.kind === 'comment' && containsSpan(span, token))
    .map((comment) => getTextInSpan(text, comment).trimEnd() + lineBreak)
    .join('');
  if (deletionSpan) return createDeletion(text, span, comments);
  const replacementText = isScript(snapshot) ? print(and(replacements)) : replacements.map(print).join(`;${lineBreak}`);
  return { span, text: comments + replacementText };
}

/**
 * Returns edits that insert `formulas` after the last axiom or, if there is none, in a new section before `section`.
 */
export function insertAxioms(snapshot: Snapshot, formulas: readonly Term[], section: Span): TextEdit[] {
  const { specification, text, printInsertableFormula } = snapshot;
  const lastAxiom = specification.axiomSets[0]?.findLast(({ derived }) => !derived);
  if (lastAxiom) return insertClausesAfter(snapshot, lastAxiom.span, formulas);
  const { sections } = snapshot.source.getOutline();
  const firstIndex = sections.findIndex(({ clauses, span }) => clauses.length > 0 || containsSpan(span, section));
  const line = `Clauses := ${formulas.map((formula) => `${printInsertableFormula(formula)};`).join(' ')}`;
  return firstIndex > 0
    ? insertLinesAfter(snapshot, sections[firstIndex - 1].span, [line])
    : [{ span: createEmptySpan(0), text: line + detectLineEnding(text) }];
}
