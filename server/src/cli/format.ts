import { createFileResolver } from '../api/disk';
import { replaceControlCharacters } from '../base/text-format';
import { convertToDeclaredStyle } from '../languages/loc/restyle/declare';
import { formatSource, loadParsers, SourceFile } from '../languages/source';
import type { Language } from '../languages/specification';
import { encodeSource } from '../languages/text/encoding';
import { EXIT, getMostSevereCode, getErrorMessage, type ExitCode } from './exit';
import { IncluderFinder } from './includers';
import { expandWildcards, readInputs, STANDARD_INPUT, type Input } from './inputs';
import { writeOutput, printError, printVerbatim } from './output';
import { replaceFile } from './replace-file';

export interface FormatOptions {
  readonly check?: boolean;
  readonly declare?: boolean;
  readonly language?: Language;
}

function reportBadInput(message: string): ExitCode {
  printError(message);
  return EXIT.badInput;
}

function convertInput({ path, language, text }: Input, finder: IncluderFinder): ReturnType<typeof formatSource> {
  const source = new SourceFile(language, text, createFileResolver(path));
  const openSources = [source];
  try {
    return convertToDeclaredStyle(source, () => {
      const search = path === STANDARD_INPUT ? { includers: [], isTruncated: false } : finder.findIncluders(path);
      openSources.push(...search.includers);
      return search;
    });
  } finally {
    for (const openSource of openSources) openSource.dispose();
  }
}

async function formatFile(
  input: Input,
  { check: checkOnly, declare }: FormatOptions,
  finder: IncluderFinder,
): Promise<ExitCode> {
  const { path, language, text, encoding } = input;
  const result = declare ? convertInput(input, finder) : formatSource(language, text);
  if ('problem' in result) return reportBadInput(`${path} is left unchanged: ${result.problem}`);
  const isChanged = result.text !== text;
  if (checkOnly) {
    if (isChanged) writeOutput(`${replaceControlCharacters(path)} is not formatted\n`);
    return isChanged ? EXIT.failed : EXIT.success;
  }
  const bytes = Buffer.from(encodeSource(result.text, encoding));
  if (path === STANDARD_INPUT) printVerbatim(result.text, bytes);
  else if (isChanged) {
    await replaceFile(path, bytes);
    writeOutput(`formatted ${replaceControlCharacters(path)}\n`);
  }
  return EXIT.success;
}

export async function formatFiles(paths: readonly string[], options: FormatOptions): Promise<ExitCode> {
  await loadParsers();
  const finder = new IncluderFinder(paths.flatMap((path) => expandWildcards(path)));
  const codes: ExitCode[] = [];
  for await (const input of readInputs(paths, options.language)) {
    const code =
      'problem' in input
        ? reportBadInput(input.problem)
        : await formatFile(input, options, finder).catch((error: unknown) =>
            reportBadInput(`cannot write ${input.path}: ${getErrorMessage(error)}`),
          );
    codes.push(code);
  }
  return getMostSevereCode(codes);
}
