// The layout of a directory of certificates, and the updates that `check --certificates` makes to it.
import { mkdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import type { CheckerOptions } from '../api/certificates/check-stored';
import { updateCertificateFile } from '../api/certificates/update';
import type { Snapshot } from '../api/snapshot';
import { STANDARD_INPUT, type Input } from './inputs';
import { createFile, replaceFile } from './replace-file';

/** Returns the certificate file of the input in `directory`, which mirrors the subdirectories of its `rootDirectory`. */
export function getCertificatePath(directory: string, { path, rootDirectory }: Input): string {
  const relativePath = rootDirectory === undefined ? basename(path) : relative(rootDirectory, path);
  return join(directory, `${path === STANDARD_INPUT ? 'stdin' : relativePath}.cert.json`);
}

/** Returns `undefined` if `path` does not exist. Anything but a regular file is an error, since a FIFO would block. */
export async function readCertificateFile(path: string): Promise<string | undefined> {
  try {
    if (!(await stat(path)).isFile()) throw new Error(`expected a regular file at ${path}`);
    return await readFile(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

export class CertificateDirectory {
  /** The specification of each file written so far. Real paths also identify names that differ only in letter case. */
  private readonly ownerByPath = new Map<string, string>();

  constructor(
    private readonly directory: string,
    private readonly options: CheckerOptions,
  ) {}

  /** Stores the certificates in `snapshot`, and retains those of the other tasks of `input` that still hold. */
  async update(input: Input, snapshot: Snapshot): Promise<void> {
    const path = getCertificatePath(this.directory, input);
    const owner = await realpath(input.path).catch(() => input.path);
    const existingText = await readCertificateFile(path);
    const previousOwner = existingText === undefined ? undefined : this.ownerByPath.get(await realpath(path));
    if (previousOwner !== undefined && previousOwner !== owner)
      throw new Error(`${path} already has those of ${previousOwner}; check a directory that contains both files`);
    const text = await updateCertificateFile(snapshot, existingText, this.options);
    await mkdir(dirname(path), { recursive: true });
    if (text !== existingText) await (existingText === undefined ? createFile : replaceFile)(path, Buffer.from(text));
    this.ownerByPath.set(await realpath(path), owner);
  }
}
