// Test snippets with a line `^^^ code: part of the message` under each span at which a diagnostic is expected.
import { expect } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import { loadParsers, readSpecification } from '../../server/src/languages/source';
import type { Language, Specification, Statement } from '../../server/src/languages/specification';
import { applyEdits } from '../../server/src/languages/text/edits';

await loadParsers();

const MARKER_PATTERN = /^( *)(\^+) ([\w-]+)(?:: (.*))?$/;

/** Returns `smtlib` if `text` starts with an SMT-LIB command, and `loc` otherwise. */
const detectSnippetLanguage = (text: string): Language => (/^\s*\([a-z]/.test(text) ? 'smtlib' : 'loc');

export const parseSnippet = (text: string): Specification => readSpecification(detectSnippetLanguage(text), text);

/** Parses `text`, asserts that it has no diagnostics, and returns its specification. */
export function parseCleanSnippet(text: string): Specification {
  const specification = parseSnippet(text);
  expect(specification.diagnostics).toEqual([]);
  return specification;
}

export const printStatements = ({ language }: Specification, statements: readonly Statement[]): string[] =>
  statements.map(({ formula }) => (language === 'loc' ? printLoc : printSmtlib)(formula));

/** Returns the elaborated formula of each non-derived statement in `text`, printed. */
export function printSourceFormulas(text: string): string[] {
  const specification = parseCleanSnippet(text);
  return printStatements(
    specification,
    specification.statements.filter(({ derived }) => !derived),
  );
}

/**
 * Asserts that the snippet `marked` has exactly the diagnostics that its marker lines specify, and returns its
 * specification.
 */
export function expectDiagnostics(marked: string): Specification {
  let text = '';
  let lineStart = 0;
  const expectedDiagnostics: object[] = [];
  for (const line of marked.split('\n')) {
    const marker = MARKER_PATTERN.exec(line);
    if (!marker) {
      lineStart = text.length;
      text += `${line}\n`;
      continue;
    }
    const [, indent, carets, code, message = ''] = marker;
    const start = lineStart + indent.length;
    expectedDiagnostics.push({
      code,
      span: { start, end: start + carets.length },
      message: expect.stringContaining(message) as unknown,
    });
  }
  const specification = parseSnippet(text);
  expect(specification.diagnostics.map(({ code, span, message }) => ({ code, span, message }))).toEqual(
    expectedDiagnostics,
  );
  return specification;
}

/** Asserts that the fix named `title` transforms `before` into `after`, and that `after` has no diagnostics. */
export function expectFix(before: string, title: string, after: string): void {
  const fixes = parseSnippet(before).diagnostics.flatMap((diagnostic) => diagnostic.fixes ?? []);
  expect(fixes.map((fix) => fix.title)).toContain(title);
  expect(applyEdits(before, fixes.find((fix) => fix.title === title)?.edits ?? [])).toBe(after);
  parseCleanSnippet(after);
}
