// Reads the files related to an open file: from the editor's buffer if they are open, and otherwise from disk.
import type { Location } from 'vscode-languageserver/node';
import { getLineMapForSpan, spanToRange } from '../api/lines';
import type { IncluderLookup } from '../ide/shared-names';
import { readTextOrEmpty, type LoadError, type SourceResolver } from '../languages/includer';
import { getLanguageFromPath, SourceFile } from '../languages/source';
import type { FileSpan } from '../languages/text/span';
import type { WorkspaceRoots } from './workspace-roots';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Language } from '../languages/specification';

interface OpenDocument {
  readonly uri: string;
  readonly language: Language;
  readonly resolver?: SourceResolver;
  readonly document: TextDocument;
}

/** The maximum number of directory entries that a search for including files visits. */
export const MAX_SEARCH_ENTRIES = 100_000;

/** The state of the search for including files during one request. */
interface IncluderSearch {
  readonly candidates: Set<string>;
  /** The subdirectories of each directory that has been listed. */
  readonly listedDirectories: Map<string, readonly string[]>;
  entryCount: number;
}

export class IncludedFiles {
  constructor(
    private readonly getOpenDocuments: () => Iterable<OpenDocument>,
    private readonly roots: WorkspaceRoots,
    private readonly maxSearchEntries = MAX_SEARCH_ENTRIES,
  ) {}

  getResolver(uri: string): SourceResolver | undefined {
    const path = this.roots.toPath(uri);
    return path === undefined ? undefined : this.createResolver(path);
  }

  toLocation(file: OpenDocument, span: FileSpan): Location {
    if (span.file === undefined) return { uri: file.uri, range: spanToRange(file.document, span) };
    const uri = this.findOpenDocument(span.file)?.uri ?? this.roots.toUri(span.file);
    return { uri, range: spanToRange(getLineMapForSpan(span, file.document, file.resolver), span) };
  }

  /**
   * Calls `callback` with a function that finds a file and those that include it, other than `requester`.
   * Calls `onTruncated` if a search stops at `maxSearchEntries`.
   */
  withIncluders<T>(
    requester: { readonly resolver?: SourceResolver },
    callback: (findIncluders: IncluderLookup, isTruncated: () => boolean) => T,
    onTruncated?: () => void,
  ): T {
    const sources = new Map<string, SourceFile>();
    const candidates = new Set(
      [...this.getOpenDocuments()].flatMap(({ resolver, language }) =>
        resolver && language === 'loc' ? resolver.path : [],
      ),
    );
    const search: IncluderSearch = { candidates, listedDirectories: new Map(), entryCount: 0 };
    const testedPaths = new Set<string>();
    const addSource = (path: string, isRequired: boolean): void => {
      if (path === requester.resolver?.path || sources.has(path) || (testedPaths.has(path) && !isRequired)) return;
      testedPaths.add(path);
      const resolver = this.createResolver(path);
      const text = readTextOrEmpty(resolver, path);
      if (isRequired || /include/i.test(text)) sources.set(path, new SourceFile('loc', text, resolver));
    };
    const findIncluders: IncluderLookup = (path) => {
      this.collectCandidates(path, search);
      addSource(path, true);
      for (const candidate of candidates) addSource(candidate, false);
      return [...sources.values()].filter(
        (source) => source.resolver?.path === path || source.getSpecification().includes.includes(path),
      );
    };
    const isTruncated = (): boolean => search.entryCount > this.maxSearchEntries;
    try {
      const result = callback(findIncluders, isTruncated);
      if (isTruncated()) onTruncated?.();
      return result;
    } finally {
      for (const source of sources.values()) source.dispose();
    }
  }

  /** Adds the `.loc` files below the directory of `path` and below the roots, and if no root contains `path`, in its ancestors. */
  private collectCandidates(path: string, search: IncluderSearch): void {
    const { pathApi } = this.roots.fileSystem;
    const directory = pathApi.dirname(path);
    if (!this.roots.contains(path))
      for (let child = directory; pathApi.dirname(child) !== child; child = pathApi.dirname(child))
        this.listDirectory(pathApi.dirname(child), search);
    const pending = new Set([directory, ...this.roots.directories]);
    for (const parent of pending) for (const child of this.listDirectory(parent, search)) pending.add(child);
  }

  /** Adds the `.loc` files of `directory` to `search`, and returns its subdirectories. */
  private listDirectory(directory: string, search: IncluderSearch): readonly string[] {
    const cached = search.listedDirectories.get(directory);
    if (cached) return cached;
    const { fileSystem } = this.roots;
    const subdirectories: string[] = [];
    const isListable = search.entryCount <= this.maxSearchEntries && this.roots.isReadable(directory);
    for (const entry of isListable ? fileSystem.listDirectory(directory) : []) {
      if (++search.entryCount > this.maxSearchEntries) break;
      const path = fileSystem.pathApi.join(directory, entry.name);
      if (!entry.isDirectory()) {
        if (getLanguageFromPath(entry.name) === 'loc') search.candidates.add(this.roots.canonicalize(path));
      } else if (!entry.name.startsWith('.') && entry.name !== 'node_modules') subdirectories.push(path);
    }
    search.listedDirectories.set(directory, subdirectories);
    return subdirectories;
  }

  private createResolver(path: string): SourceResolver {
    return {
      path,
      readFile: (includedPath) => this.read(includedPath),
      canonicalizePath: (includedPath) => this.roots.canonicalize(includedPath),
      pathApi: this.roots.fileSystem.pathApi,
    };
  }

  private findOpenDocument(path: string): OpenDocument | undefined {
    return [...this.getOpenDocuments()].find(({ resolver }) => resolver?.path === path);
  }

  private read(path: string): string | LoadError {
    if (!this.roots.isReadable(path)) return { code: 'outside-workspace' };
    return this.findOpenDocument(path)?.document.getText() ?? this.roots.fileSystem.readFile(path);
  }
}
