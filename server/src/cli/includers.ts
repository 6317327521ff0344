// Finds the `.loc` files on disk that include a given file.
import { dirname, join } from 'node:path';
import { createFileResolver, DISK, getCanonicalPath } from '../api/disk';
import { readTextOrEmpty } from '../languages/includer';
import type { IncluderSearchResult } from '../languages/loc/restyle/declare';
import { getLanguageFromPath, readSpecification, SourceFile } from '../languages/source';

/** The maximum number of directory entries that one search visits. */
const MAX_SEARCH_ENTRIES = 100_000;

/** Caches directory listings and includes, which formatting does not change. */
export class IncluderFinder {
  private readonly listings = new Map<string, ReturnType<typeof DISK.listDirectory>>();
  private readonly includesByPath = new Map<string, readonly string[]>();

  /** `rootPaths` are the files and directories on the command line. */
  constructor(private readonly rootPaths: readonly string[]) {}

  /**
   * Searches the root paths, the directory tree of `path` and the files directly in its ancestors. The caller must
   * dispose of the includers.
   */
  findIncluders(path: string): IncluderSearchResult {
    const target = getCanonicalPath(path);
    const roots = this.rootPaths.map((root) => getCanonicalPath(root));
    const candidates = new Set(roots);
    for (let child = dirname(target); dirname(child) !== child; child = dirname(child))
      for (const { name } of this.listDirectory(dirname(child))) candidates.add(join(dirname(child), name));
    const directories = new Set([dirname(target), ...roots]);
    let entryCount = 0;
    for (const directory of directories) {
      if (entryCount > MAX_SEARCH_ENTRIES) break;
      for (const entry of this.listDirectory(directory)) {
        entryCount++;
        if (!entry.isDirectory()) candidates.add(join(directory, entry.name));
        else if (!entry.name.startsWith('.') && entry.name !== 'node_modules')
          directories.add(join(directory, entry.name));
      }
    }
    const includers = [...candidates]
      .filter((candidate) => getLanguageFromPath(candidate) === 'loc' && this.getIncludes(candidate).includes(target))
      .map(createFileResolver)
      .map((resolver) => new SourceFile('loc', readTextOrEmpty(resolver, resolver.path), resolver));
    return { includers, isTruncated: entryCount > MAX_SEARCH_ENTRIES };
  }

  private listDirectory(path: string): ReturnType<typeof DISK.listDirectory> {
    const entries = this.listings.get(path) ?? DISK.listDirectory(path);
    this.listings.set(path, entries);
    return entries;
  }

  private getIncludes(path: string): readonly string[] {
    const cached = this.includesByPath.get(path);
    if (cached) return cached;
    const resolver = createFileResolver(path);
    const text = readTextOrEmpty(resolver, path);
    const includes = /include/i.test(text) ? readSpecification('loc', text, resolver).includes : [];
    this.includesByPath.set(path, includes);
    return includes;
  }
}
