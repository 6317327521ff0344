// Resolves, loads and parses the files that a `.loc` file includes.
import nativePath from 'node:path';
import type { Item } from './loc/syntax/ast';
import { locDialect } from './loc/syntax/dialect';
import { IncrementalReader, type Chunk } from './parsing/incremental';

export type PathApi = typeof nativePath;

export interface LoadError {
  readonly code: 'missing' | 'directory' | 'special-file' | 'too-large' | 'unreadable' | 'outside-workspace';
  /** The operating system's error code, such as `EACCES`. */
  readonly systemCode?: string;
}

/** The path of a source file, and the file system access needed to load the files that it includes. */
export interface SourceResolver {
  readonly path: string;
  /** Returns the text of the file at `path`, with unsaved edits, or the reason why it cannot be loaded. */
  readFile(path: string): string | LoadError;
  /** Returns the canonical form of `path`, which is the same for all paths that refer to one file. */
  canonicalizePath?(path: string): string;
  /** The path syntax of the file system. Defaults to that of the current platform. */
  readonly pathApi?: PathApi;
}

/** Returns the text of the file at `path`, or an empty string if it cannot be loaded. */
export function readTextOrEmpty(resolver: SourceResolver | undefined, path: string): string {
  const content = resolver?.readFile(path);
  return typeof content === 'string' ? content : '';
}

export interface ParsedFile {
  readonly text: string;
  readonly chunks: readonly Chunk<Item>[];
}

/** The result of one `Include`, with the inputs needed to repeat it. */
export interface LoadResult {
  readonly includerPath: string;
  readonly includePath: string;
  /** The canonical path that `includePath` resolved to. */
  readonly path: string;
  readonly content: string | LoadError;
}

/** Loads files on every call, so a result is never stale. Only parsing is cached, by path and text. */
export class Includer {
  readonly pathApi: PathApi;
  private readonly parsedFiles = new Map<string, ParsedFile>();

  constructor(private readonly resolver: SourceResolver) {
    this.pathApi = resolver.pathApi ?? nativePath;
  }

  getRootPath(): string {
    return this.canonicalizePath(this.pathApi.resolve(this.resolver.path));
  }

  /** Resolves `includePath` against the directory of `includerPath`. A backslash is a separator on every platform. */
  load(includerPath: string, includePath: string): LoadResult {
    const directory = this.pathApi.dirname(includerPath);
    const path = this.canonicalizePath(this.pathApi.resolve(directory, includePath.replaceAll('\\', '/')));
    return { includerPath, includePath, path, content: this.resolver.readFile(path) };
  }

  /** Returns true if repeating the load `previous` gives a different path, text or error code. */
  isStale(previous: LoadResult): boolean {
    const { path, content } = this.load(previous.includerPath, previous.includePath);
    if (path !== previous.path) return true;
    return typeof content === 'string' || typeof previous.content === 'string'
      ? content !== previous.content
      : content.code !== previous.content.code;
  }

  parse(path: string, text: string): ParsedFile {
    const cached = this.parsedFiles.get(path);
    if (cached?.text === text) return cached;
    const parsed = { text, chunks: IncrementalReader.readOnce(locDialect, text) };
    this.parsedFiles.set(path, parsed);
    return parsed;
  }

  private canonicalizePath(path: string): string {
    return this.resolver.canonicalizePath?.(path) ?? path;
  }
}
