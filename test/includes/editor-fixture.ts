// An editor workspace on a simulated file system.
import { posix, win32 } from 'node:path';
import { onTestFinished } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { FileSystem } from '../../server/src/api/disk';
import type { Snapshot } from '../../server/src/api/snapshot';
import { createPrinter } from '../../server/src/languages/printer';
import { SourceFile } from '../../server/src/languages/source';
import { IncludedFiles } from '../../server/src/lsp/included-files';
import type { OpenFile } from '../../server/src/lsp/open-file';
import { WorkspaceRoots } from '../../server/src/lsp/workspace-roots';

/**
 * Returns an in-memory file system that is case-insensitive and case-preserving, like the defaults on Windows and
 * macOS. `links` maps directory symlinks to their targets.
 */
export function createFileSystem(
  platform: 'win32' | 'darwin',
  files: Record<string, string>,
  links: Record<string, string> = {},
): FileSystem & { readonly accessedPaths: string[] } {
  const pathApi = platform === 'win32' ? win32 : posix;
  const accessedPaths: string[] = [];
  const entries = new Set(Object.keys(files));
  for (const entry of entries) entries.add(pathApi.dirname(entry));
  const getRealPath = (path: string): string | undefined => {
    accessedPaths.push(path);
    const link = Object.keys(links).find((prefix) => (path + pathApi.sep).startsWith(prefix + pathApi.sep));
    const target = link ? links[link] + path.slice(link.length) : path;
    return [...entries].find((entry) => entry.toLowerCase() === target.toLowerCase());
  };
  return {
    pathApi,
    accessedPaths,
    getRealPath,
    readFile: (path) => {
      const realPath = getRealPath(path);
      return realPath === undefined ? { code: 'missing' } : (files[realPath] ?? { code: 'directory' });
    },
    listDirectory: (path) =>
      [...entries]
        .filter((entry) => entry !== path && pathApi.dirname(entry) === path)
        .map((entry) => ({ name: pathApi.basename(entry), isDirectory: () => !(entry in files) })),
  };
}

export class EditorFixture {
  readonly roots: WorkspaceRoots;
  readonly includedFiles: IncludedFiles;
  private readonly openFiles: Pick<OpenFile, 'uri' | 'language' | 'resolver' | 'document'>[] = [];

  constructor(
    fileSystem: FileSystem,
    rootUris: readonly string[],
    options: { isTrusted?: boolean; maxSearchEntries?: number } = {},
  ) {
    this.roots = new WorkspaceRoots(rootUris, options.isTrusted ?? true, fileSystem);
    this.includedFiles = new IncludedFiles(() => this.openFiles, this.roots, options.maxSearchEntries);
  }

  /** Opens a buffer with `text` at `uri`, and returns its snapshot without running the solver. */
  open(uri: string, text: string): Snapshot {
    const resolver = this.includedFiles.getResolver(uri);
    this.openFiles.push({ uri, language: 'loc', resolver, document: TextDocument.create(uri, 'loc', 1, text) });
    const source = new SourceFile('loc', text, resolver);
    onTestFinished(() => source.dispose());
    const specification = source.getSpecification();
    const print = createPrinter(specification);
    return {
      source,
      text,
      specification,
      print,
      printInsertableFormula: print,
      groups: [],
      tasks: [],
      unsatisfiableParts: [],
    };
  }
}
