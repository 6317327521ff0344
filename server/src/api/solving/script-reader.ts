// Parses and elaborates the commands of a session lazily, when an engine, a model or an error message needs them.

import { IncrementalReader } from '../../languages/parsing/incremental';
import { loadParsers } from '../../languages/parsing/parsers';
import type { Check } from '../../languages/smtlib/checks';
import { smtlibDialect } from '../../languages/smtlib/syntax/dialect';
import type { Command } from '../../languages/smtlib/syntax/expression';
import type { AssertionStack } from '../../languages/smtlib/stack';
import { isError, type Diagnostic } from '../../languages/text/diagnostic';
import { AssertionState } from './assertions';
import { CommandError } from './command-error';
import type { CommandLog, LogEntry, SourceCommand } from './command-log';

export interface ParsedCommand {
  readonly command: Command;
  /** The offset in the whole input that the spans of `command` are relative to. */
  readonly offset: number;
}

/** Parses one command. The parsers must already be loaded. Throws `CommandError` on a syntax error. */
function parseLoadedText({ text, offset }: Pick<SourceCommand, 'text' | 'offset'>): ParsedCommand | undefined {
  const chunks = IncrementalReader.readOnce(smtlibDialect, text);
  const error = chunks.flatMap(({ diagnostics }) => diagnostics).find(isError);
  if (error) throw new CommandError(error.message);
  const chunk = chunks.find(({ items }) => items.length > 0);
  return chunk && { command: chunk.items[0], offset: offset + chunk.start };
}

/** Returns `undefined` if `source` has only comments and white space. Throws `CommandError` on a syntax error. */
export async function parseCommand(source: SourceCommand): Promise<ParsedCommand | undefined> {
  await loadParsers();
  return parseLoadedText(source);
}

export class ScriptReader {
  private assertions = new AssertionState();
  /** The log entries that `assertions` has executed. */
  private readonly entries: LogEntry[] = [];
  private readonly settings = new Set<string>();
  /** The first of `entries` that Z3 accepted and this reader did not. */
  private rejected: { readonly index: number; readonly message: string } | undefined;

  constructor(private readonly log: CommandLog) {}

  get stack(): AssertionStack {
    return this.assertions.stack;
  }

  /** The last check or interpolation request that was passed to `read`. */
  get lastCheck(): Check | undefined {
    return this.assertions.lastCheck;
  }

  /**
   * Reads `parsed` in the state of the log, and returns its warning, if any. Throws `CommandError` if it has an error,
   * or if an earlier command could not be read. After a command that changes the state, call `confirmLastEntry`.
   */
  async read({ command, offset }: ParsedCommand): Promise<Diagnostic | undefined> {
    await this.update();
    const diagnostic = this.assertions.executeCommand(command, offset);
    if (diagnostic && isError(diagnostic)) throw new CommandError(diagnostic.message);
    return diagnostic;
  }

  /** Records that the log's last entry is the command that `read` has just accepted. */
  confirmLastEntry(): void {
    this.entries.push(this.log.entries[this.log.entries.length - 1]);
  }

  /** Synchronizes the reader with the log. Throws `CommandError` if a logged command cannot be read. */
  async update(): Promise<void> {
    await loadParsers();
    const { entries, log } = this;
    let sharedCount = Math.min(entries.length, log.entries.length);
    while (sharedCount > 0 && entries[sharedCount - 1] !== log.entries[sharedCount - 1]) sharedCount--;
    if (sharedCount < entries.length) {
      if (entries[sharedCount].depth === 0) {
        [this.assertions, sharedCount] = [new AssertionState(), 0];
        this.settings.clear();
      } else this.setDepth(entries[sharedCount - 1]?.depth ?? 0);
      entries.length = sharedCount;
      if (this.rejected && this.rejected.index >= sharedCount) this.rejected = undefined;
    }
    for (const text of log.settings.values()) if (!this.settings.has(text)) this.executeSource({ text, offset: 0 });
    this.settings.clear();
    for (const text of log.settings.values()) this.settings.add(text);
    for (const entry of log.entries.slice(sharedCount)) {
      this.setDepth(entry.depth);
      const message = this.executeSource(entry.command);
      if (message) this.rejected ??= { index: entries.length, message: `line ${entry.command.line}: ${message}` };
      entries.push(entry);
    }
    this.setDepth(log.depth);
    if (this.rejected)
      throw new CommandError(`LocLens cannot read an earlier command that Z3 accepted (${this.rejected.message})`);
  }

  /** Executes the command in `source`. Returns its error message, or `undefined` on success. */
  private executeSource(source: Pick<SourceCommand, 'text' | 'offset'>): string | undefined {
    try {
      const parsed = parseLoadedText(source);
      const diagnostic = parsed && this.assertions.executeCommand(parsed.command, parsed.offset);
      return diagnostic && isError(diagnostic) ? diagnostic.message : undefined;
    } catch (error) {
      if (error instanceof CommandError) return error.message;
      throw error;
    }
  }

  private setDepth(depth: number): void {
    const difference = depth - this.stack.depth;
    if (difference !== 0)
      this.executeSource({ text: `(${difference > 0 ? 'push' : 'pop'} ${Math.abs(difference)})`, offset: 0 });
  }
}
