// Incremental parsing: after an edit, only the changed text is parsed again.
// Tree-sitter updates the tree of the whole file from the edits, but its error recovery depends on the edit history.
// The file is therefore also split into chunks by its tokens alone, and a chunk without an error-free node in the tree
// is parsed separately. The result for a chunk then depends only on its text, which is its cache key.
import { Edit, type Point, type Tree } from 'web-tree-sitter';
import { createDiagnostic } from '../text/codes';
import type { Diagnostic } from '../text/diagnostic';
import { MAX_DIGITS, MAX_FILE_LENGTH } from '../text/limits';
import { createEmptySpan, type Span, type TextEdit } from '../text/span';
import { getParser, type GrammarName } from './parsers';
import { copyTree, NestingLimitError, type SyntaxNode } from './tree';

/** The parse result of one chunk. Spans are relative to the start of the chunk. */
export interface ParsedChunk<Item> {
  readonly items: readonly Item[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface Chunk<Item> extends ParsedChunk<Item>, Span {}

export interface Dialect<Item> {
  readonly grammar: GrammarName;
  /** The nesting limit that error messages report. */
  readonly maxNesting: number;
  /** Matches each bracket and numeral, and each complete token that may contain one, such as a comment. */
  readonly limitScanPattern: RegExp;
  /** Splits `text` into chunks that can be parsed separately. Each chunk starts at a token. */
  splitChunks(text: string): Span[];
  /** Returns the first offset at or after `start` that is outside comments and white space. */
  skipTrivia(text: string, start: number): number;
  /** Returns the text that is passed to the grammar instead of `text`. It has the same length. */
  maskText?(text: string): string;
  convertNode(node: SyntaxNode, text: string): Item;
  /** Returns warnings about the text of a chunk, whether or not it parses. */
  getWarnings?(text: string): Diagnostic[];
  /**
   * Diagnoses a chunk that does not parse. `parse` returns the items of a corrected text, or `undefined` if that does
   * not parse either.
   */
  recoverChunk(text: string, parse: (text: string) => Item[] | undefined): ParsedChunk<Item>;
}

/** Error recovery can take quadratic time, so it is aborted after this many of tree-sitter's progress callbacks. */
const RECOVERY_BUDGET = 200;

/**
 * Updating the tree takes time proportional to the file length, so changed chunks below this fraction of the file are
 * parsed separately.
 */
const SMALL_EDIT_FRACTION = 0.01;

/** For a longer text, computing the row and column of an edit costs more than reusing the tree saves. */
const MAX_LENGTH_FOR_CACHED_TREE = 1_000_000;

/** One level of source nesting produces at most this many levels of the syntax tree. */
const NODES_PER_LEVEL = 2;

function offsetToPoint(text: string, offset: number): Point {
  let row = 0;
  let lineStart = 0;
  for (
    let newlineOffset = text.indexOf('\n');
    newlineOffset >= 0 && newlineOffset < offset;
    newlineOffset = text.indexOf('\n', newlineOffset + 1)
  ) {
    row++;
    lineStart = newlineOffset + 1;
  }
  return { row, column: offset - lineStart };
}

function parseTree(
  dialect: Dialect<unknown>,
  text: string,
  previous: Tree | undefined,
  budget: number,
): Tree | undefined {
  const parser = getParser(dialect.grammar);
  let callbackCount = 0;
  const tree = parser.parse(dialect.maskText?.(text) ?? text, previous, {
    progressCallback: (state) => state.hasError && ++callbackCount > budget,
  });
  if (!tree) parser.reset();
  return tree ?? undefined;
}

export class IncrementalReader<Item> {
  private tree: Tree | undefined;
  private treeState: 'stale' | 'current' | 'abandoned' = 'stale';
  private chunkCache = new Map<string, ParsedChunk<Item>>();
  private chunks: readonly Chunk<Item>[] | undefined;

  constructor(
    private readonly dialect: Dialect<Item>,
    private currentText: string,
  ) {}

  static readOnce<Item>(dialect: Dialect<Item>, text: string): readonly Chunk<Item>[] {
    const reader = new IncrementalReader(dialect, text);
    try {
      return reader.readChunks();
    } finally {
      reader.dispose();
    }
  }

  get text(): string {
    return this.currentText;
  }

  applyEdit({ span, text: inserted }: TextEdit, editedText?: string): void {
    const oldText = this.currentText;
    const start = Math.min(span.start, oldText.length);
    const end = Math.min(Math.max(span.end, start), oldText.length);
    this.currentText = editedText ?? oldText.slice(0, start) + inserted + oldText.slice(end);
    this.tree?.edit(
      new Edit({
        startIndex: start,
        oldEndIndex: end,
        newEndIndex: start + inserted.length,
        startPosition: offsetToPoint(oldText, start),
        oldEndPosition: offsetToPoint(oldText, end),
        newEndPosition: offsetToPoint(this.currentText, start + inserted.length),
      }),
    );
    this.treeState = 'stale';
    this.chunks = undefined;
  }

  readChunks(): readonly Chunk<Item>[] {
    this.chunks ??= this.parseChunks();
    if (this.text.length > MAX_LENGTH_FOR_CACHED_TREE) this.dispose();
    return this.chunks;
  }

  dispose(): void {
    this.tree?.delete();
    this.tree = undefined;
    this.treeState = 'stale';
  }

  private get maxTreeDepth(): number {
    return this.dialect.maxNesting * NODES_PER_LEVEL;
  }

  private parseChunks(): Chunk<Item>[] {
    if (this.text.length > MAX_FILE_LENGTH) {
      const message = `this file has more than ${MAX_FILE_LENGTH.toLocaleString('en')} characters`;
      return [
        { ...createEmptySpan(0), items: [], diagnostics: [createDiagnostic('limit', createEmptySpan(0), message)] },
      ];
    }
    const previous = this.chunkCache;
    this.chunkCache = new Map();
    let remainingLength = this.text.length * SMALL_EDIT_FRACTION;
    const parseNewChunk = (text: string, start: number): ParsedChunk<Item> =>
      this.parseChunk(text, (remainingLength -= text.length) < 0 ? start : undefined);
    const chunks = this.dialect
      .splitChunks(this.text)
      .map(({ start, end }) => ({ start, end, text: this.text.slice(start, end) }));
    for (const { text } of chunks) {
      const limitError = text.length > this.dialect.maxNesting && !previous.has(text) && this.findLimitError(text);
      if (limitError) this.chunkCache.set(structuredClone(text), { items: [], diagnostics: [limitError] });
      // A chunk that exceeds a limit must not reach the parser, even as part of the whole file.
      if (limitError || previous.get(text)?.diagnostics.at(0)?.code === 'limit') remainingLength = Infinity;
    }
    return chunks.map(({ start, end, text }) => {
      const parsedChunk = previous.get(text) ?? this.chunkCache.get(text) ?? parseNewChunk(text, start);
      this.chunkCache.set(text, parsedChunk);
      return { start, end, items: parsedChunk.items, diagnostics: parsedChunk.diagnostics };
    });
  }

  private createNestingError(text: string): Diagnostic {
    const message = `the nesting is more than ${this.dialect.maxNesting.toLocaleString('en')} levels deep`;
    return createDiagnostic('limit', { start: 0, end: text.trimEnd().length }, message);
  }

  /**
   * Scans `text` once for nesting that would exhaust the parser's memory and for numerals that are too long for exact
   * arithmetic.
   */
  private findLimitError(text: string): Diagnostic | undefined {
    let depth = 0;
    for (const { 0: token, index } of text.matchAll(this.dialect.limitScanPattern)) {
      if (token === ')' || token === ']') depth--;
      else if ((token === '(' || token === '[') && ++depth > this.maxTreeDepth) return this.createNestingError(text);
      else if (token.length > MAX_DIGITS && /^_?\d/.test(token)) {
        const message = `this numeral has more than ${MAX_DIGITS.toLocaleString('en')} digits`;
        return createDiagnostic('limit', { start: index, end: index + token.length }, message);
      }
    }
    return undefined;
  }

  /** Parses one chunk. The tree of the whole file is used only if `start` is defined. */
  private parseChunk(slice: string, start: number | undefined): ParsedChunk<Item> {
    // A slice retains its parent string, so without a copy the cache would retain one version of the file for each
    // edited clause.
    const text = structuredClone(slice);
    try {
      const items = (start === undefined ? undefined : this.extractFromTree(text, start)) ?? this.parseStandalone(text);
      const parsedChunk = items
        ? { items, diagnostics: [] }
        : this.dialect.recoverChunk(text, (fixedText) => this.parseStandalone(fixedText));
      const warnings = this.dialect.getWarnings?.(text) ?? [];
      return warnings.length > 0
        ? { ...parsedChunk, diagnostics: [...warnings, ...parsedChunk.diagnostics] }
        : parsedChunk;
    } catch (error) {
      if (!(error instanceof NestingLimitError)) throw error;
      return { items: [], diagnostics: [this.createNestingError(text)] };
    }
  }

  private extractFromTree(text: string, start: number): Item[] | undefined {
    const node = this.getCurrentTree()?.rootNode.firstChildForIndex(start);
    if (node?.startIndex !== start || node.hasError || node.childCount === 0) return undefined;
    const length = node.endIndex - start;
    if (length > text.length || this.dialect.skipTrivia(text, length) < text.length) return undefined;
    return [this.dialect.convertNode(copyTree(node, start, this.maxTreeDepth), text)];
  }

  private parseStandalone(text: string): Item[] | undefined {
    const tree = parseTree(this.dialect, text, undefined, 0);
    try {
      if (!tree || tree.rootNode.hasError) return undefined;
      return copyTree(tree.rootNode, 0, this.maxTreeDepth).children.map((node) => this.dialect.convertNode(node, text));
    } finally {
      tree?.delete();
    }
  }

  private getCurrentTree(): Tree | undefined {
    if (this.treeState === 'stale') {
      const tree = parseTree(this.dialect, this.text, this.tree, RECOVERY_BUDGET);
      this.treeState = tree ? 'current' : 'abandoned';
      if (tree) {
        this.tree?.delete();
        this.tree = tree;
      }
    }
    // If the root is an error node, its children may be incomplete clauses or commands.
    return this.treeState === 'current' && !this.tree?.rootNode.isError ? this.tree : undefined;
  }
}
