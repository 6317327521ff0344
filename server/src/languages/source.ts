// The entry point of the language layer, which turns the text of a file into a specification.
import type { FunctionSymbol } from '../logic/symbol';
import type { Term } from '../logic/term';
import { Includer, type LoadError, type LoadResult, type SourceResolver } from './includer';
import { formatLoc } from './loc/format';
import { ElaborationCache } from './loc/formulas/elaboration-cache';
import { parseLocTerm } from './loc/formulas/read-term';
import { expandIncludes } from './loc/includes';
import { declareFunction } from './loc/names/declaration-edits';
import { buildLocSpecification } from './loc/specify';
import { locDialect } from './loc/syntax/dialect';
import { assembleFile, createOutline } from './loc/syntax/file';
import { tokenizeLoc } from './loc/syntax/tokens';
import { PendingEdits } from './parsing/pending-edits';
import { IncrementalReader } from './parsing/incremental';
import type { Outline, Token } from './parsing/outline';
import { formatSmtlib } from './smtlib/format';
import { createEditedCommandCheck, readScriptTerm, elaborateScript } from './smtlib/specify';
import { createScriptOutline, smtlibDialect, vmtDialect } from './smtlib/syntax/dialect';
import { smtlibLexer, vmtLexer } from './smtlib/syntax/tokens';
import type { Language, Specification, TermParseResult } from './specification';
import { isError, type Diagnostic } from './text/diagnostic';
import type { TextEdit } from './text/span';

export { loadParsers } from './parsing/parsers';

type AnyPendingEdits = Pick<PendingEdits<unknown>, 'applyEdit' | 'getDiagnostics'>;

/** The language-specific operations on one file. */
interface FrontEnd {
  readonly reader: IncrementalReader<unknown>;
  createSpecification(): Specification;
  /** Returns the loads of included files from the last call of `createSpecification`. */
  getLoads?(): readonly LoadResult[];
  createOutline(): Outline;
  tokenizeText(): readonly Token[];
  formatText(): string;
  /**
   * The maximum text length for a full analysis after each edit. A longer text would take too long for each keystroke.
   */
  readonly maxEagerLength: number;
  createPendingEdits(specification: Specification, displayedDiagnostics: readonly Diagnostic[]): AnyPendingEdits;
}

function createLocFrontEnd(text: string, includer?: Includer): FrontEnd {
  const reader = new IncrementalReader(locDialect, text);
  const elaborationCache = new ElaborationCache();
  const buildOutline = (): Outline => createOutline(assembleFile(reader.readChunks()));
  let loads: readonly LoadResult[] = [];
  return {
    reader,
    createSpecification: () => {
      const rootFile = assembleFile(reader.readChunks());
      const expansion = expandIncludes(rootFile, reader.text, includer);
      loads = expansion.loads;
      return buildLocSpecification(rootFile, expansion, elaborationCache);
    },
    getLoads: () => loads,
    createOutline: buildOutline,
    tokenizeText: () => tokenizeLoc(reader.text),
    formatText: () => formatLoc(reader.text, buildOutline()),
    maxEagerLength: 40_000,
    createPendingEdits: (_, displayedDiagnostics) =>
      new PendingEdits(locDialect, reader.readChunks(), reader.text.length, displayedDiagnostics),
  };
}

function createSmtlibFrontEnd(text: string, _?: Includer, resolver?: SourceResolver): FrontEnd {
  const isVmt = /\.vmt$/i.test(resolver?.path ?? '');
  const hasIvyNames = isVmt || (/\s:invar-property\s+\d/.test(text) && !text.includes('(check-sat'));
  const [dialect, lexer] = hasIvyNames ? [vmtDialect, vmtLexer] : [smtlibDialect, smtlibLexer];
  const reader = new IncrementalReader(dialect, text);
  return {
    reader,
    createSpecification: () => elaborateScript(reader.readChunks(), isVmt),
    createOutline: () => createScriptOutline(reader.readChunks()),
    tokenizeText: () => lexer.tokenize(reader.text),
    formatText: () => formatSmtlib(reader.text, lexer),
    maxEagerLength: 300_000,
    createPendingEdits: (specification, displayedDiagnostics) =>
      new PendingEdits(
        dialect,
        reader.readChunks(),
        reader.text.length,
        displayedDiagnostics,
        createEditedCommandCheck(specification),
      ),
  };
}

const FRONT_ENDS: Record<Language, (text: string, includer?: Includer, resolver?: SourceResolver) => FrontEnd> = {
  loc: createLocFrontEnd,
  smtlib: createSmtlibFrontEnd,
};

export interface EditOptions {
  /** The text after the edits, if the caller already has it. This avoids a second copy of a long text. */
  readonly editedText?: string;
  /** Returns the diagnostics to retain outside the edited chunks. The default is `specification.diagnostics`. */
  readonly getDisplayedDiagnostics?: (specification: Specification) => readonly Diagnostic[] | undefined;
}

/** The text of one file, which is parsed incrementally after edits. `loadParsers` must have resolved. */
export class SourceFile {
  private readonly frontEnd: FrontEnd;
  private pendingEdits?: AnyPendingEdits;
  private cache: { specification?: Specification; outline?: Outline; tokens?: readonly Token[] } = {};

  constructor(
    readonly language: Language,
    text: string,
    readonly resolver?: SourceResolver,
    private readonly includer = resolver && new Includer(resolver),
  ) {
    this.frontEnd = FRONT_ENDS[language](text, includer, resolver);
  }

  /** Returns the specification that this file would have if its content were `text`. */
  readAlternativeText(text: string): Specification {
    const alternative = new SourceFile(this.language, text, this.resolver, this.includer);
    try {
      return alternative.getSpecification();
    } finally {
      alternative.dispose();
    }
  }

  /** Returns the canonical paths that the last specification loaded or failed to load. Does not parse the text. */
  getIncludedPaths(): string[] {
    return this.frontEnd.getLoads?.().map(({ path }) => path) ?? [];
  }

  /**
   * Discards the specification if an `Include` now resolves to a different file, text or error. Returns true if it was
   * discarded.
   */
  refreshIncludes(): boolean {
    const isStale = this.frontEnd.getLoads?.().some((load) => this.includer?.isStale(load)) ?? false;
    if (isStale) this.cache = {};
    return isStale;
  }

  get text(): string {
    return this.frontEnd.reader.text;
  }

  /** Applies `edits` in order. The span of each edit refers to the text after the preceding edits. */
  applyEdits(edits: readonly TextEdit[], { editedText, getDisplayedDiagnostics }: EditOptions = {}): void {
    const { specification } = this.cache;
    if (specification && this.text.length > this.frontEnd.maxEagerLength)
      this.pendingEdits = this.frontEnd.createPendingEdits(
        specification,
        getDisplayedDiagnostics?.(specification) ?? specification.diagnostics,
      );
    for (const edit of edits) {
      this.frontEnd.reader.applyEdit(edit, edits.length === 1 ? editedText : undefined);
      this.pendingEdits?.applyEdit(edit);
    }
    this.cache = {};
  }

  /** True if a long file has been edited since its last full analysis. */
  get hasPendingEdits(): boolean {
    return this.pendingEdits !== undefined;
  }

  /** Returns the diagnostics that are available for the pending edits without a full analysis. */
  getPendingDiagnostics(): Diagnostic[] {
    return this.pendingEdits?.getDiagnostics(this.text) ?? [];
  }

  getSpecification(): Specification {
    this.pendingEdits = undefined;
    return (this.cache.specification ??= this.frontEnd.createSpecification());
  }

  getOutline(): Outline {
    return (this.cache.outline ??= this.frontEnd.createOutline());
  }

  /** Returns all tokens and comments in order, even if the text has syntax errors. */
  getTokens(): readonly Token[] {
    return (this.cache.tokens ??= this.frontEnd.tokenizeText());
  }

  /** Frees the syntax tree, which is in WebAssembly memory and is not garbage-collected. */
  dispose(): void {
    this.frontEnd.reader.dispose();
  }
}

export function readSpecification(language: Language, text: string, resolver?: SourceResolver): Specification {
  const source = new SourceFile(language, text, resolver);
  try {
    return source.getSpecification();
  } finally {
    source.dispose();
  }
}

/** Formats `text`, preserving its tokens and comments. Returns the first syntax error instead if it does not parse. */
export function formatSource(
  language: Language,
  text: string,
): { readonly text: string } | { readonly problem: string } {
  const frontEnd = FRONT_ENDS[language](text);
  try {
    for (const { start, diagnostics } of frontEnd.reader.readChunks()) {
      const error = diagnostics.find(isError);
      if (!error) continue;
      const line = text.slice(0, start + error.span.start).split(/\r\n?|\n/).length;
      return { problem: `line ${line}: ${error.message}` };
    }
    return { text: frontEnd.formatText() };
  } finally {
    frontEnd.reader.dispose();
  }
}

/**
 * Parses a term or formula over the symbols of `specification`. `extraTerms` defines additional names, such as the
 * elements of a model.
 */
export function readTerm(
  specification: Specification,
  text: string,
  extraTerms: ReadonlyMap<string, Term> = new Map(),
): TermParseResult {
  return (specification.language === 'loc' ? parseLocTerm : readScriptTerm)(specification, text, extraTerms);
}

/**
 * Returns edits, all relative to the current text, that declare a function or set its level. Returns none for SMT-LIB,
 * which has no levels.
 */
export function createDeclarationEdits(
  source: SourceFile,
  declaration: { readonly symbol: FunctionSymbol; readonly level?: number },
): TextEdit[] {
  if (source.language !== 'loc') return [];
  const { defaultSort } = source.getSpecification();
  return declareFunction(
    { text: source.text, outline: source.getOutline(), defaultSort },
    declaration.symbol,
    declaration.level,
  );
}

/** Returns the language for the extension of `path`, or `undefined` if the extension is unknown. */
export function getLanguageFromPath(path: string): Language | undefined {
  if (/\.loc$/i.test(path)) return 'loc';
  return /\.(smt2?|vmt)$/i.test(path) ? 'smtlib' : undefined;
}

/** Detects the language of `text`. A script starts with `;` or `(`, and a `.loc` file with neither. */
export const guessLanguage = (text: string): Language => (/^\s*[;(]/.test(text) ? 'smtlib' : 'loc');

/** Parses the source file with the contents of the files at the keys of `texts` overridden. */
export function readWithTexts(
  { resolver, language, text }: SourceFile,
  texts: ReadonlyMap<string, string>,
): Specification {
  const readFile = (path: string): string | LoadError =>
    texts.get(path) ?? resolver?.readFile(path) ?? { code: 'missing' };
  return readSpecification(language, texts.get(resolver?.path ?? '') ?? text, resolver && { ...resolver, readFile });
}

/** Parses `includer` as if the file `included` had the contents `text`. */
export function readIncluderWithText(includer: SourceFile, { resolver }: SourceFile, text: string): Specification {
  const path = resolver?.path ?? '';
  return readWithTexts(includer, new Map([[resolver?.canonicalizePath?.(path) ?? path, text]]));
}
