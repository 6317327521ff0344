// File system access for the files that a specification includes.
import { readdirSync, readFileSync, realpathSync, statSync, type Dirent } from 'node:fs';
import nativePath from 'node:path';
import type { LoadError, PathApi, SourceResolver } from '../languages/includer';
import { decodeSource } from '../languages/text/encoding';
import { MAX_FILE_LENGTH } from '../languages/text/limits';

/** A character is encoded in at most four bytes. */
const MAX_FILE_BYTES = 4 * MAX_FILE_LENGTH;

/** The operations that depend on the platform. */
export interface FileSystem {
  readonly pathApi: PathApi;
  /** Resolves symbolic links and restores the stored letter case. Returns `undefined` if `path` does not resolve. */
  getRealPath(path: string): string | undefined;
  readFile(path: string): string | LoadError;
  /** Returns no entries if `path` cannot be listed. */
  listDirectory(path: string): readonly Pick<Dirent, 'name' | 'isDirectory'>[];
}

export function readFromDisk(path: string): string | LoadError {
  try {
    // Reading a FIFO or a device may block forever, so the file type is checked first.
    const stats = statSync(path);
    if (!stats.isFile()) return { code: stats.isDirectory() ? 'directory' : 'special-file' };
    return stats.size > MAX_FILE_BYTES ? { code: 'too-large' } : decodeSource(readFileSync(path)).text;
  } catch (error) {
    const systemCode = (error as NodeJS.ErrnoException).code;
    return systemCode === 'ENOENT' || systemCode === 'ENOTDIR'
      ? { code: 'missing' }
      : { code: 'unreadable', systemCode };
  }
}

function callOrUndefined<Result>(callback: () => Result): Result | undefined {
  try {
    return callback();
  } catch {
    return undefined;
  }
}

export const DISK: FileSystem = {
  pathApi: nativePath,
  // Only the native call restores letter case, but it fails on some Windows volumes, such as RAM disks.
  getRealPath: (path) => callOrUndefined(() => realpathSync.native(path)) ?? callOrUndefined(() => realpathSync(path)),
  readFile: readFromDisk,
  listDirectory: (path) => callOrUndefined(() => readdirSync(path, { withFileTypes: true })) ?? [],
};

/** Returns the same string for all paths to one file. For a missing file, its nearest existing ancestor is resolved. */
export function getCanonicalPath(path: string, fileSystem: FileSystem = DISK): string {
  const { pathApi } = fileSystem;
  const missingSegments: string[] = [];
  let ancestor = pathApi.resolve(path);
  let realPath = fileSystem.getRealPath(ancestor);
  while (realPath === undefined && pathApi.dirname(ancestor) !== ancestor) {
    missingSegments.push(pathApi.basename(ancestor));
    ancestor = pathApi.dirname(ancestor);
    realPath = fileSystem.getRealPath(ancestor);
  }
  const resolvedPath = pathApi.join(realPath ?? ancestor, missingSegments.reverse().join(pathApi.sep));
  // VS Code writes drive letters in lower case, and Windows in upper case.
  return resolvedPath.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

export const createFileResolver = (path: string): SourceResolver => ({
  path,
  readFile: readFromDisk,
  canonicalizePath: getCanonicalPath,
});
