export const EXIT = { success: 0, failed: 1, badInput: 2, undecided: 3 } as const;

export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

const CODES_BY_SEVERITY = [EXIT.badInput, EXIT.failed, EXIT.undecided];

export const getMostSevereCode = (codes: readonly ExitCode[]): ExitCode =>
  CODES_BY_SEVERITY.find((code) => codes.includes(code)) ?? EXIT.success;

const SYSTEM_ERRORS = new Map([
  ['ENOENT', 'there is no such file'],
  ['ENOTDIR', 'there is no such file'],
  ['EACCES', 'permission was denied'],
  ['EPERM', 'permission was denied'],
  ['EISDIR', 'it is a directory'],
  ['EROFS', 'the file system is read-only'],
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is exceeded'],
  ['EFBIG', 'the file size limit is exceeded'],
  ['ELOOP', 'its symbolic links form a cycle'],
  ['ENAMETOOLONG', 'the path is too long'],
]);

/** Returns a readable message for `error`, or its stack trace if the environment variable LOCLENS_DEBUG is set. */
export function getErrorMessage(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (process.env.LOCLENS_DEBUG) return error.stack ?? error.message;
  return SYSTEM_ERRORS.get((error as NodeJS.ErrnoException).code ?? '') ?? error.message;
}
