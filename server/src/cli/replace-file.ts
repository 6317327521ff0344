// Replaces the contents of a file without data loss if the disk is full or the process crashes.
import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import { access, constants, type FileHandle, open, realpath, rename, rm, stat, truncate } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { getErrorMessage } from './exit';

/** The error codes with which Windows refuses to rename over a file that another process has open. */
const SHARING_ERROR_CODES = ['EPERM', 'EACCES', 'EBUSY'];

/** Virus scanners and indexers open a file only briefly. */
const RENAME_RETRY_DELAYS_MS = [10, 30, 100, 300];

async function withFile<T>(
  path: string,
  flags: string,
  use: (file: FileHandle) => Promise<T>,
  mode = 0o600,
): Promise<T> {
  const file = await open(path, flags, mode);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Returns true if the copy also has the owner and the group of the original. */
function writeCopy(path: string, bytes: Uint8Array, { uid, gid, mode }: Stats): Promise<boolean> {
  return withFile(path, 'wx', async (file) => {
    await file.writeFile(bytes);
    const hasOwner = await file.chown(uid, gid).then(
      () => true,
      () => false,
    );
    await file.chmod(mode);
    await file.sync();
    return hasOwner;
  });
}

/**
 * Extends the file from `size` to `requiredSize` bytes before any byte is overwritten, so that a full disk loses no
 * data.
 */
async function reserveSpace(path: string, size: number, requiredSize: number): Promise<void> {
  await withFile(path, 'a', async (file) => {
    await file.writeFile(' '.repeat(Math.max(0, requiredSize - size)));
    await file.sync();
  }).catch(async (error: unknown) => {
    // Windows cannot truncate through a handle that was opened for appending.
    await truncate(path, size);
    throw error;
  });
}

function overwriteFile(path: string, bytes: Uint8Array): Promise<void> {
  return withFile(path, 'r+', async (file) => {
    await file.writeFile(bytes);
    await file.truncate(bytes.length);
    await file.sync();
  });
}

/** Renames `source` to `target`. Returns false if Windows still refuses because `target` is open after all retries. */
async function tryRename(source: string, target: string): Promise<boolean> {
  for (const delayMs of [0, ...RENAME_RETRY_DELAYS_MS]) {
    if (delayMs > 0) await setTimeout(delayMs);
    try {
      await rename(source, target);
      return true;
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (process.platform !== 'win32' || !SHARING_ERROR_CODES.includes(code)) throw error;
    }
  }
  return false;
}

const createTemporaryPath = (path: string): string => join(dirname(path), `.loclens-${randomUUID()}`);

/** Creates the file `path`, which appears only once it has all of `bytes`. */
export async function createFile(path: string, bytes: Uint8Array): Promise<void> {
  const temporaryPath = createTemporaryPath(path);
  try {
    await withFile(temporaryPath, 'wx', (file) => file.writeFile(bytes).then(() => file.sync()), 0o666);
    if (!(await tryRename(temporaryPath, path))) throw new Error(`${path} is in use by another process`);
  } finally {
    await rm(temporaryPath, { force: true });
  }
}

/**
 * Writes a copy beside the file and renames it. That would cut hard links, change an owner that the copy cannot be
 * given, and fail on Windows if the file is open. Such a file is overwritten instead, and the copy stays until then.
 */
export async function replaceFile(name: string, bytes: Uint8Array): Promise<void> {
  const original = await stat(name);
  if (!original.isFile()) throw new Error('it is not a regular file');
  const path = await realpath(name);
  // Renaming would bypass a read-only file mode.
  await access(path, constants.W_OK);
  const copy = createTemporaryPath(path);
  try {
    const hasOwner = await writeCopy(copy, bytes, original);
    if (hasOwner && original.nlink === 1 && (await tryRename(copy, path))) return;
    await reserveSpace(path, original.size, bytes.length);
  } catch (error) {
    await rm(copy, { force: true });
    throw error;
  }
  await overwriteFile(path, bytes).catch((error: unknown) => {
    throw new Error(`${getErrorMessage(error)}; its new contents are in ${copy}`);
  });
  await rm(copy);
}
