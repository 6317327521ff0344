// Loads the tree-sitter runtime and the grammars.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Language, Parser } from 'web-tree-sitter';

const GRAMMAR_DIRECTORIES = { loc: 'grammar', smtlib: 'grammar/smtlib' };

export type GrammarName = keyof typeof GRAMMAR_DIRECTORIES;

const parsers = new Map<GrammarName, Parser>();
let loading: Promise<void> | undefined;

/**
 * Reads `file` from the directory of the bundle, or from `sourceDirectory` in the repository when running from source.
 */
function readWasm(file: string, sourceDirectory: string): Buffer {
  const bundledPath = join(__dirname, file);
  return readFileSync(existsSync(bundledPath) ? bundledPath : join(__dirname, '../../../..', sourceDirectory, file));
}

async function initializeParsers(): Promise<void> {
  await Parser.init({ wasmBinary: readWasm('web-tree-sitter.wasm', 'node_modules/web-tree-sitter') });
  for (const name of ['loc', 'smtlib'] as const) {
    const language = await Language.load(readWasm(`tree-sitter-${name}.wasm`, GRAMMAR_DIRECTORIES[name]));
    parsers.set(name, new Parser().setLanguage(language));
  }
}

/** Loads the parsers. The promise must resolve before any text is parsed. Repeated calls return the same promise. */
export const loadParsers = (): Promise<void> => (loading ??= initializeParsers());

export function getParser(name: GrammarName): Parser {
  const parser = parsers.get(name);
  if (!parser) throw new Error('loadParsers() has not finished');
  return parser;
}
