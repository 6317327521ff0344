// Test snippets with markers. `$0` is the cursor, and a line with `^^^ label` marks a range of the line above it.
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { FileAnalysis } from '../../server/src/api/analysis/file-analysis';
import { type Snapshot, createSnapshot } from '../../server/src/api/snapshot';
import { loadParsers, SourceFile } from '../../server/src/languages/source';
import type { Language } from '../../server/src/languages/specification';
import type { Span } from '../../server/src/languages/text/span';
import { JobRunner } from '../../server/src/runtime/job-runner';
import { Pool } from '../../server/src/runtime/pool';
import { DIST } from '../support/build';

/** The solver timeout. It is far longer than any snippet needs, so that results do not depend on machine speed. */
export const TIMEOUT_SECONDS = 60;

export const MONOTONE =
  'Default_sort := real; Extension_functions := {(f, 1)} Clauses := (FORALL x, y). x <= y --> f(x) <= f(y);';

export interface Mark {
  readonly span: Span;
  readonly label: string;
}

export interface Snippet {
  readonly snapshot: Snapshot;
  readonly analysis: FileAnalysis;
  readonly cursor: number;
  readonly marks: readonly Mark[];
}

const pool = new Pool({ script: join(DIST, 'solver.js'), maxProcesses: 1 });
const jobRunner = new JobRunner(pool);
afterAll(() => pool.dispose());

function dedentSnippet(snippet: string): string {
  const lines = snippet.replace(/^\n/, '').trimEnd().split('\n');
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return `${lines.map((line) => line.slice(indent)).join('\n')}\n`;
}

function parseMarkers(snippet: string): { text: string; cursor: number; marks: Mark[] } {
  let [text, cursor, lineStart, cursorColumn] = ['', -1, 0, -1];
  const marks: Mark[] = [];
  const getOffset = (column: number): number =>
    lineStart + column - (cursorColumn >= 0 && column > cursorColumn ? 2 : 0);
  for (const line of dedentSnippet(snippet).split(/(?<=\n)/)) {
    if (/^\s*\^/.test(line)) {
      for (const { index, 1: carets, 2: label } of line.matchAll(/(\^+)([^^]*)/g)) {
        marks.push({ span: { start: getOffset(index), end: getOffset(index + carets.length) }, label: label.trim() });
      }
      continue;
    }
    [lineStart, cursorColumn] = [text.length, line.indexOf('$0')];
    if (cursorColumn >= 0) cursor = lineStart + cursorColumn;
    text += line.replace('$0', '');
  }
  return { text, cursor, marks };
}

async function analyseText(
  language: Language,
  text: string,
  shouldSolve: boolean,
): Promise<Pick<Snippet, 'snapshot' | 'analysis'>> {
  await loadParsers();
  const source = new SourceFile(language, text);
  const analysis = new FileAnalysis(jobRunner);
  analysis.update(source.getSpecification());
  if (shouldSolve) {
    void analysis.checkLocality(TIMEOUT_SECONDS);
    analysis.checkTasks(TIMEOUT_SECONDS);
    await analysis.waitForJobs();
  }
  return { snapshot: createSnapshot(source, analysis), analysis };
}

async function loadSnippet(snippet: string, shouldSolve: boolean): Promise<Snippet> {
  const { text, cursor, marks } = parseMarkers(snippet);
  return { ...(await analyseText(text.startsWith('(') ? 'smtlib' : 'loc', text, shouldSolve)), cursor, marks };
}

/** Returns the snapshot of `text` without interpreting markers or running the solver. */
export const createTextSnapshot = async (language: Language, text: string): Promise<Snapshot> =>
  (await analyseText(language, text, false)).snapshot;

/** Parses and elaborates `snippet` without running the solver, as the editor does during typing. */
export const parseSnippet = (snippet: string): Promise<Snippet> => loadSnippet(snippet, false);

/** Parses `snippet` and waits for the results of the locality analysis and of all tasks. */
export const solveSnippet = (snippet: string): Promise<Snippet> => loadSnippet(snippet, true);

/** Calls `callback`, waits until the analysis is idle, and returns the snippet with a new snapshot. */
export async function updateSnippet(
  { snapshot, analysis, ...rest }: Snippet,
  callback: () => unknown,
): Promise<Snippet> {
  await callback();
  await analysis.waitForJobs();
  return { ...rest, analysis, snapshot: createSnapshot(snapshot.source, analysis) };
}

/** Asserts that `actualMarks` has exactly the ranges and labels that are marked in the snippet. */
export function expectMarks({ snapshot: { text }, marks }: Snippet, actualMarks: readonly Mark[]): void {
  const formatMarks = (markList: readonly Mark[]): string[] =>
    markList.map(({ span, label }) => `${span.start} "${text.slice(span.start, span.end)}" ${label}`).sort();
  expect(formatMarks(actualMarks)).toEqual(formatMarks(marks));
}
