// The entry point of `import 'loclens'`. Its bundle locates the script of the solver process in its own directory.
import { checkFile } from '../api/check-file';
import { createFileResolver } from '../api/disk';
import type { CheckText, FileReport } from '../api/public-types';
import { createFileReport } from '../api/report';
import { JobRunner, Pool } from '../api/runtime';
import { loadParsers } from '../languages/parsing/parsers';
import { guessLanguage, getLanguageFromPath, SourceFile } from '../languages/source';

let pool: Pool | undefined;

export const check: CheckText = async (text, options = {}) => {
  const { path, timeout = 10, budget, signal, strengthen, explain } = options;
  if (typeof text !== 'string') throw new TypeError(`the text must be a string, got ${typeof text}`);
  const language = options.language ?? getLanguageFromPath(path ?? '') ?? guessLanguage(text);
  if (language !== 'loc' && language !== 'smtlib')
    throw new TypeError(`the language must be 'loc' or 'smtlib', got ${String(language)}`);
  if (![timeout, budget ?? 1].every((limit) => Number.isFinite(limit) && limit > 0))
    throw new RangeError(
      `the timeout and the budget must be positive numbers, got timeout ${timeout} and budget ${budget}`,
    );
  signal?.throwIfAborted();
  (pool ??= new Pool()).preloadSolver();
  await loadParsers();
  const source = new SourceFile(
    language,
    text.replace(/^\ufeff/, ''),
    path === undefined ? undefined : createFileResolver(path),
  );
  try {
    const snapshot = await checkFile(source, new JobRunner(pool, { budget }), { timeout, signal, strengthen });
    // The JSON round trip removes fields that are `undefined`, as in the JSON report.
    return JSON.parse(JSON.stringify(createFileReport(path ?? '-', snapshot, explain))) as FileReport;
  } finally {
    source.dispose();
  }
};
