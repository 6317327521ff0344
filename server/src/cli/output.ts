// Writes to standard output and standard error, which may be a terminal, a closed pipe, or a file on a full disk.
import { fstatSync, writeFileSync } from 'node:fs';
import { replaceControlCharacters, CONTROL_CHARACTERS } from '../base/text-format';
import { EXIT, getErrorMessage } from './exit';

const STANDARD_OUTPUT = 1;

export function printError(message: string): void {
  process.stderr.write(`error: ${replaceControlCharacters(message)}\n`);
}

function exitOnWriteError(error: unknown): never {
  printError(`cannot write the output: ${getErrorMessage(error)}`);
  process.exit(EXIT.badInput);
}

/**
 * Ignores EPIPE, which occurs when a reader such as `head` exits. The command continues, so that its exit code is
 * correct.
 */
export function handleClosedPipes(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || exitOnWriteError(error));
  process.stderr.on('error', () => undefined);
}

export function writeOutput(output: string | Uint8Array): void {
  try {
    // Node's stream treats a partial write to a file as a success.
    if (fstatSync(STANDARD_OUTPUT).isFile()) writeFileSync(STANDARD_OUTPUT, output);
    else if (process.stdout.writable) process.stdout.write(output);
  } catch (error) {
    exitOnWriteError(error);
  }
}

/**
 * Writes `bytes` unchanged, as another program may read them. On a terminal, writes `text` with control characters
 * escaped.
 */
export function printVerbatim(text: string, bytes: string | Uint8Array = text): void {
  writeOutput(process.stdout.isTTY ? replaceControlCharacters(text.replace(/\r\n?/g, '\n')) : bytes);
}

/** Prints `value` as JSON with all terminal control characters escaped. `JSON.stringify` escapes only the first 32. */
export function printJson(value: unknown): void {
  const escapeCharacter = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeOutput(`${JSON.stringify(value, undefined, 2).replace(CONTROL_CHARACTERS, escapeCharacter)}\n`);
}
