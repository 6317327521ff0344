// The root directories of the workspace, its trust state, and the conversion between URIs and canonical paths.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { getCanonicalPath, DISK, type FileSystem } from '../api/disk';
import type { PathApi } from '../languages/includer';

interface Root {
  /** The path as the client sent it, which may contain a symbolic link. */
  readonly clientPath: string;
  readonly canonicalPath: string;
}

/** Returns true if `path` is `directory` or below it. Both must be absolute. */
function isWithin(directory: string, path: string, pathApi: PathApi): boolean {
  const relativePath = pathApi.relative(directory, path);
  return relativePath.split(pathApi.sep)[0] !== '..' && !pathApi.isAbsolute(relativePath);
}

export class WorkspaceRoots {
  private readonly roots = new Map<string, Root>();

  constructor(
    uris: readonly string[],
    public isTrusted: boolean,
    readonly fileSystem: FileSystem = DISK,
  ) {
    this.update(uris, []);
  }

  get directories(): string[] {
    return [...this.roots.values()].map((root) => root.canonicalPath);
  }

  update(addedUris: readonly string[], removedUris: readonly string[]): void {
    for (const uri of removedUris) this.roots.delete(uri);
    for (const uri of addedUris) {
      const clientPath = this.parseUri(uri);
      if (clientPath !== undefined)
        this.roots.set(uri, { clientPath, canonicalPath: getCanonicalPath(clientPath, this.fileSystem) });
    }
  }

  /** Returns the canonical path for `uri`, or `undefined` if it is not a `file:` URI. */
  toPath(uri: string): string | undefined {
    const path = this.parseUri(uri);
    return path === undefined ? undefined : getCanonicalPath(path, this.fileSystem);
  }

  /**
   * Returns the URI of the canonical `path`, relative to the `clientPath` of its root, so that the editor opens only
   * one buffer for it.
   */
  toUri(path: string): string {
    const { pathApi } = this.fileSystem;
    const root = this.findRoot(path);
    const clientPath = root ? pathApi.join(root.clientPath, pathApi.relative(root.canonicalPath, path)) : path;
    return pathToFileURL(clientPath, { windows: this.isWindows }).href;
  }

  /** Returns true if `path`, which must be canonical, is inside a root. */
  contains(path: string): boolean {
    return this.findRoot(path) !== undefined;
  }

  /**
   * Returns the canonical form of `path`. Without trust, a path outside every root is returned unchanged, because
   * resolving a UNC path would contact its host.
   */
  canonicalize(path: string): string {
    const { pathApi } = this.fileSystem;
    const isAllowed =
      this.isTrusted ||
      this.contains(path) ||
      [...this.roots.values()].some(({ clientPath }) => isWithin(clientPath, path, pathApi));
    return isAllowed ? getCanonicalPath(path, this.fileSystem) : path;
  }

  /** Returns true if the workspace is trusted, or if `path` is inside it after symbolic links are resolved. */
  isReadable(path: string): boolean {
    return this.isTrusted || this.contains(this.canonicalize(path));
  }

  private get isWindows(): boolean {
    return this.fileSystem.pathApi.sep === '\\';
  }

  private findRoot(path: string): Root | undefined {
    return [...this.roots.values()].find((root) => isWithin(root.canonicalPath, path, this.fileSystem.pathApi));
  }

  private parseUri(uri: string): string | undefined {
    try {
      return fileURLToPath(uri, { windows: this.isWindows });
    } catch {
      return undefined;
    }
  }
}
