// Expands the paths on the command line and reads the files.
import { createReadStream, globSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createFileResolver } from '../api/disk';
import { createLineMap } from '../api/lines';
import { formatList } from '../base/text-format';
import { loadParsers } from '../languages/parsing/parsers';
import { guessLanguage, getLanguageFromPath, readSpecification } from '../languages/source';
import { getErrorDiagnostics, hasErrors, type Language, type Specification } from '../languages/specification';
import { decodeSource, type DecodedSource } from '../languages/text/encoding';
import { renderDiagnostic } from './excerpt';
import { getErrorMessage } from './exit';

export const STANDARD_INPUT = '-';

/** Far above the size limit of a specification. It only prevents a wrong argument from exhausting memory. */
const MAX_INPUT_BYTES = 128 * 2 ** 20;

export interface Input extends DecodedSource {
  readonly path: string;
  readonly language: Language;
  /** The directory on the command line in which the file was found. */
  readonly rootDirectory?: string;
}

export interface UnreadableInput {
  readonly path: string;
  readonly problem: string;
}

const createUnreadableInput = (path: string, error: unknown): UnreadableInput => ({
  path,
  problem: `cannot read ${path}: ${getErrorMessage(error)}`,
});

/** Returns true if `path` resolves to anything but a regular file. Reading a FIFO or a device can block indefinitely. */
function isSpecialFile(path: string): boolean {
  try {
    return !statSync(path).isFile();
  } catch {
    // Reading the path reports the dangling or cyclic link.
    return false;
  }
}

function findSpecificationFiles(directory: string): (string | UnreadableInput)[] {
  try {
    return readdirSync(directory, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const path = join(directory, entry.name);
        if (entry.isDirectory()) return findSpecificationFiles(path);
        return getLanguageFromPath(entry.name) && !isSpecialFile(path) ? [path] : [];
      });
  } catch (error) {
    return [createUnreadableInput(directory, error)];
  }
}

async function readBytes(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (path === STANDARD_INPUT
    ? process.stdin
    : createReadStream(path)) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_INPUT_BYTES) throw new Error(`it is larger than ${MAX_INPUT_BYTES / 2 ** 20} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readInput(path: string, language?: Language): Promise<Input | UnreadableInput> {
  try {
    const decoded = decodeSource(await readBytes(path));
    return { ...decoded, path, language: language ?? getLanguageFromPath(path) ?? guessLanguage(decoded.text) };
  } catch (error) {
    return createUnreadableInput(path, error);
  }
}

/** Expands `*` and `?` in `path` on Windows, whose shells pass them on and whose file names cannot contain them. */
export function expandWildcards(path: string, platform: NodeJS.Platform = process.platform): string[] {
  const matches = platform === 'win32' && /[*?]/.test(path) ? globSync(path).sort() : [];
  return matches.length > 0 ? matches : [path];
}

function expandPath(path: string): (string | UnreadableInput)[] {
  try {
    if (path === STANDARD_INPUT || !statSync(path).isDirectory()) return [path];
    const files = findSpecificationFiles(path);
    return files.length > 0 ? files : [{ path, problem: `${path} contains no .loc, .smt2, .smt or .vmt file` }];
  } catch (error) {
    return [createUnreadableInput(path, error)];
  }
}

/** Yields one file at a time, so that the contents of a large directory are never all in memory. */
export async function* readInputs(
  paths: readonly string[],
  language?: Language,
): AsyncGenerator<Input | UnreadableInput> {
  for (const root of paths.flatMap((path) => expandWildcards(path)))
    for (const entry of expandPath(root)) {
      const input = typeof entry === 'string' ? await readInput(entry, language) : entry;
      yield 'problem' in input || entry === root ? input : { ...input, rootDirectory: root };
    }
}

export const formatUnknownTaskError = ({ tasks }: Specification, name: string): string =>
  tasks.length === 0
    ? 'the file has no task'
    : `there is no task ${name}; the file has ${formatList(tasks.map((task) => task.name))}`;

/** Returns the specification at `path`. If it has errors, prints them and returns `undefined`. */
export async function readValidSpecification(path: string, language?: Language): Promise<Specification | undefined> {
  const [input] = await Promise.all([readInput(path, language), loadParsers()]);
  if ('problem' in input) throw new Error(input.problem);
  const specification = readSpecification(input.language, input.text, createFileResolver(path));
  if (hasErrors(specification)) {
    const source = { path, text: input.text, lines: createLineMap(input.text), resolver: createFileResolver(path) };
    for (const error of getErrorDiagnostics(specification)) {
      process.stderr.write(`${renderDiagnostic(source, error).join('\n')}\n\n`);
    }
    return undefined;
  }
  return specification;
}
