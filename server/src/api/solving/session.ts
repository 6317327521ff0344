// An interactive SMT-LIB solver that gives one response for each command.
// Z3's interpreter reads the declarations and assertions, and retains one solver across `push` and `pop`.
// `ScriptReader` processes a command only if Z3 rejects it or an engine needs the formulas.

import { CHECK_COMMANDS, DECLARATION_COMMANDS } from '../../languages/smtlib/commands';
import { isConjectureRequest } from '../../languages/smtlib/elaborate-command';
import { printSmtlib } from '../../languages/smtlib/print';
import { getHeadSymbol, formatExpression } from '../../languages/smtlib/syntax/expression';
import type { InterpreterClient } from '../../runtime/interpreter-client';
import type { Pool } from '../../runtime/pool';
import { decideCheck, type CheckRequest } from './check-strategy';
import { CommandError } from './command-error';
import { addFeatures, CommandLog, type SourceCommand } from './command-log';
import { countLineBreaks, getCommandLine, getCommandName, getOperands, isReadableByZ3 } from './command-text';
import { EngineCheck, formatSmtList, type CheckLimits } from './engine-check';
import { IncrementalZ3 } from './incremental-z3';
import { INSPECTIONS, LastCheck, requireSuccess } from './last-check';
import { isSessionOption, normalizeOptionKey, Options } from './options';
import { parseCommand, ScriptReader, type ParsedCommand } from './script-reader';
import { isUnsafeZ3Option, isUnsupportedZ3Option } from './z3-options';

export interface Response {
  readonly text: string;
  readonly channel: 'stdout' | 'stderr';
  readonly isError: boolean;
}

export interface SessionOptions {
  readonly pool: Pool;
  readonly interpreter: InterpreterClient;
  readonly version: string;
  /** The timeout for each check. 0 means no timeout. */
  readonly timeoutSeconds?: number;
  readonly onResponse: (response: Response) => void;
}

const UNSUPPORTED = 'unsupported';
/** The depth is limited because Z3 allocates memory for each level. */
const MAX_DEPTH = 1_000_000;
const RULE_COMMANDS = ['declare-rel', 'declare-var', 'rule'];
/** These commands leave the model of the last check available. */
const DEFINITIONS = ['define-fun', 'define-const'];
const MAX_OPERAND_COUNTS = new Map(
  Object.entries({ push: 1, pop: 1, reset: 0, 'reset-assertions': 0, 'set-logic': 1 }),
);
const UNSUPPORTED_COMMANDS = /^(get-.*|display|simplify|apply|help|help-tactic)$/;

const quoteString = (text: string): string => `"${text.replaceAll('"', '""')}"`;
const isStackCommand = (name: string): boolean => name === 'assert' || DECLARATION_COMMANDS.includes(name);

export class SolverSession {
  hasExited = false;
  private log = new CommandLog();
  private reader = new ScriptReader(this.log);
  private options = new Options();
  private readonly z3: IncrementalZ3;
  private defaultOptions: readonly string[] = [];
  private lastCheck: LastCheck | undefined;
  private hasUntrackedAssertions = false;
  private checkCount = 0;
  private checkMilliseconds = 0;
  private offset = 0;
  private line = 1;

  constructor(private readonly context: SessionOptions) {
    this.z3 = new IncrementalZ3(context.interpreter, () => this.log);
  }

  /** Sets options given as `name=value`, now and after each `reset`. Throws if one is unknown or invalid. */
  async setDefaultOptions(settings: readonly string[]): Promise<void> {
    this.defaultOptions = settings;
    for (const setting of settings) {
      const [, name, value] = /^([\w.-]+)=([\w.-]+)$/.exec(setting) ?? [];
      if (name === undefined || (await this.setOption(`:${name}`, value)) === UNSUPPORTED)
        throw new CommandError(`expected NAME=VALUE with a supported option, found ${setting}`);
    }
  }

  /** Executes `texts`, each of which is one command. They continue the input of earlier calls. */
  async run(texts: readonly string[]): Promise<void> {
    const commands = texts.map((text): SourceCommand => {
      const command = { text, offset: this.offset, line: this.line };
      this.offset += text.length;
      this.line += countLineBreaks(text);
      return command;
    });
    for (let index = 0; index < commands.length && !this.hasExited; index++) {
      // Consecutive declarations and assertions are sent to Z3's thread in one message.
      let end = index;
      while (end < commands.length && this.isForZ3(commands[end])) end++;
      const acceptedCount = await this.addInZ3(commands.slice(index, end));
      for (let count = 0; count < acceptedCount; count++) this.sendResponse(undefined);
      index += acceptedCount;
      if (index < commands.length) await this.runCommand(commands[index]);
    }
  }

  private isForZ3({ text }: SourceCommand): boolean {
    return this.log.isInZ3 && isStackCommand(getCommandName(text)) && isReadableByZ3(text);
  }

  /** Adds `commands` up to the first that Z3 rejects, and returns how many it accepted. */
  private async addInZ3(commands: readonly SourceCommand[]): Promise<number> {
    if (commands.length === 0) return 0;
    const { silentCount } = await this.z3.evaluateAll(commands.map(({ text }) => text));
    for (const command of commands.slice(0, silentCount)) this.addToLog(command, true);
    return silentCount;
  }

  private addToLog(command: SourceCommand, isInZ3: boolean): void {
    const name = getCommandName(command.text);
    this.log.add(command, name !== 'assert' && name !== 'rule', isInZ3);
    if (!DEFINITIONS.includes(name)) this.lastCheck = undefined;
  }

  /** Sends `text` as a response. `undefined` means success, which is printed only with `:print-success`. */
  private sendResponse(text: string | undefined, isError = false): void {
    const channel = this.options.get(':regular-output-channel') === '"stderr"' ? 'stderr' : 'stdout';
    if (text !== undefined || this.options.isEnabled(':print-success'))
      this.context.onResponse({ text: text ?? 'success', channel, isError });
  }

  private async runCommand(source: SourceCommand): Promise<void> {
    try {
      const name = getCommandName(source.text);
      if (name === '' && !(await parseCommand(source))) return;
      this.sendResponse(await this.dispatch(name, source));
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.sendResponse(`(error ${quoteString(`line ${getCommandLine(source)}: ${error.message}`)})`, true);
    }
  }

  private async dispatch(name: string, source: SourceCommand): Promise<string | undefined> {
    if (isStackCommand(name) || RULE_COMMANDS.includes(name)) return this.addInReader(source);
    if (CHECK_COMMANDS.includes(name) || name === 'query') return this.check(name, source);
    if (name.startsWith('get-interpolant')) return this.getInterpolants(source);
    if (INSPECTIONS.has(name)) {
      if (!this.lastCheck)
        throw new CommandError(`expected a check that answered \`${INSPECTIONS.get(name)?.[0]}\`, and no change since`);
      return (await this.lastCheck.inspect(name, source, this.options)) ?? UNSUPPORTED;
    }
    const operands = await getOperands(source);
    const [[operand = '', value = ''], maxCount] = [operands, MAX_OPERAND_COUNTS.get(name) ?? Infinity];
    if (operands.length > maxCount)
      throw new CommandError(`expected at most ${maxCount} operands for \`${name}\`, found ${operands.length}`);
    if (/^[gs]et-(info|option)$/.test(name) && !operand.startsWith(':'))
      throw new CommandError(`expected a keyword, found \`${operand}\``);
    switch (name) {
      case 'exit':
        return void (this.hasExited = true);
      case 'echo':
        if (!operand.startsWith('"')) throw new CommandError(`expected a string, found \`${operand}\``);
        return operand;
      case 'push':
      case 'pop':
        return this.changeDepth(name, operand);
      case 'reset':
        return this.reset();
      case 'reset-assertions':
        this.z3.invalidate();
        return this.popTo(-1);
      case 'set-logic':
        return this.setLogic(operand);
      case 'set-option':
        return this.setOption(operand, value);
      case 'set-info':
        return undefined;
      case 'get-option':
        return this.getOption(operand);
      case 'get-info':
        return this.getInfo(operand);
      case 'get-assertions':
        return this.getAssertions();
      default:
        // The reader throws the error for an unknown command, and accepts a command that it ignores.
        if (!UNSUPPORTED_COMMANDS.test(name)) await this.readCommand(source);
        return UNSUPPORTED;
    }
  }

  private async readCommand(source: SourceCommand): Promise<ParsedCommand> {
    const parsed = await parseCommand(source);
    if (!parsed) throw new CommandError('expected a command');
    await this.reader.read(parsed);
    return parsed;
  }

  /** Adds a command that Z3 does not accept. Until it is popped, the engines answer every check. */
  private async addInReader(source: SourceCommand): Promise<undefined> {
    await this.readCommand(source);
    this.addToLog(source, false);
    this.reader.confirmLastEntry();
  }

  private async changeDepth(name: 'push' | 'pop', operand: string): Promise<undefined> {
    if (!/^\d*$/.test(operand)) throw new CommandError(`expected a number of levels, found \`${operand}\``);
    const [count, { depth }] = [Number(operand || 1), this.log];
    const maxCount = name === 'push' ? MAX_DEPTH - depth : depth;
    if (count > maxCount)
      throw new CommandError(`expected at most ${maxCount} levels to ${name}, found ${operand || 1}`);
    this.z3.enqueue(`(${name} ${count})`);
    if (name === 'pop') return this.popTo(depth - count);
    this.log.depth += count;
    return (this.lastCheck = undefined);
  }

  /** Z3's interpreter cannot enable `:global-decls` inside a library, so popped declarations are repeated. */
  private async popTo(depth: number): Promise<undefined> {
    const removed = this.log.popTo(depth);
    this.lastCheck = undefined;
    if (!this.options.isEnabled(':global-declarations')) return;
    const declarations: SourceCommand[] = [];
    for (const { isDeclaration, command } of removed) {
      if (isDeclaration) declarations.push(command);
      // A `:named` term declares its name, which this valid assertion retains.
      else if (command.text.includes(':named') && getCommandName(command.text) === 'assert')
        declarations.push({ ...command, text: `(assert (or true ${(await getOperands(command))[0]}))` });
    }
    const acceptedCount = declarations.every((command) => this.isForZ3(command))
      ? (await this.z3.evaluateAll(declarations.map(({ text }) => text))).silentCount
      : 0;
    for (const [index, command] of declarations.entries()) this.log.add(command, true, index < acceptedCount);
  }

  private async reset(): Promise<string | undefined> {
    const response = this.options.isEnabled(':print-success') ? 'success' : undefined;
    this.log = new CommandLog();
    [this.reader, this.options, this.lastCheck, this.checkCount] = [
      new ScriptReader(this.log),
      new Options(),
      undefined,
      0,
    ];
    this.z3.invalidate();
    await this.setDefaultOptions(this.defaultOptions);
    return response;
  }

  private setLogic(logic: string): undefined {
    if (this.log.settings.has('logic')) throw new CommandError('the logic is already set');
    if (!/^[\w+-]+$/.test(logic)) throw new CommandError(`expected the name of a logic, found \`${logic}\``);
    this.log.settings.set('logic', `(set-logic ${logic})`);
    if (logic === 'HORN') this.z3.invalidate();
  }

  private async setOption(sourceKey: string, value: string): Promise<string | undefined> {
    const key = normalizeOptionKey(sourceKey);
    if (isSessionOption(key)) {
      if (!this.options.set(key, value)) return UNSUPPORTED;
      if (key !== ':produce-unsat-cores') return undefined;
      await this.setZ3Option(':unsat_core', value);
      // Z3 tracks only the assertions that follow this option, so earlier ones are repeated before the next check.
      this.hasUntrackedAssertions = this.log.entries.length > 0;
      return undefined;
    }
    if (isUnsupportedZ3Option(key, value)) return UNSUPPORTED;
    const response = await this.setZ3Option(key === ':produce-proofs' ? ':proof' : sourceKey.toLowerCase(), value);
    if (response === undefined) this.options.set(key, value);
    return response;
  }

  private async setZ3Option(key: string, value: string): Promise<string | undefined> {
    const command = `(set-option ${key} ${value})`;
    const output = await this.z3.evaluate(command);
    if (/unknown (parameter|module)|^unsupported/.test(output)) return UNSUPPORTED;
    requireSuccess(output);
    this.log.settings.set(normalizeOptionKey(key), command);
    return undefined;
  }

  private async getOption(sourceKey: string): Promise<string> {
    const value =
      this.options.get(normalizeOptionKey(sourceKey)) ?? (await this.z3.evaluate(`(get-option ${sourceKey})`));
    return /^(\(error|unsupported|$)/.test(value) ? UNSUPPORTED : value;
  }

  private async check(name: string, source: SourceCommand): Promise<string> {
    const { log, options } = this;
    const limits = this.getLimits();
    if (this.hasUntrackedAssertions) this.z3.invalidate();
    this.hasUntrackedAssertions = false;
    const isForZ3 = log.isInZ3 && name !== 'query' && limits.budget === undefined && isReadableByZ3(source.text);
    let engineCheck: Promise<EngineCheck> | undefined;
    // A later call also reads the definitions that have followed the check.
    const getEngineCheck = (): Promise<EngineCheck> =>
      engineCheck?.then((check) => this.reader.update().then(() => check)) ??
      (engineCheck = this.createEngineCheck(source));
    const request: CheckRequest = {
      ...limits,
      // Tactics can start threads, and can answer for a transformed problem.
      z3Command: !isForZ3 ? undefined : name === 'check-sat-using' ? '(check-sat)' : source.text,
      features: addFeatures(log.features, source.text),
      isPatternsOnly: options.isPatternsOnly,
      hasZ3ResourceLimit: Number(options.get(':rlimit')) > 0,
      hasUnsafeOption: log.isHorn || options.hasMatchingOption(isUnsafeZ3Option),
      isFull: [':produce-models', ':produce-unsat-cores', ':produce-unsat-assumptions'].some((key) =>
        options.isEnabled(key),
      ),
      isTrackingCores: options.isEnabled(':produce-unsat-cores'),
      getEngineCheck: () =>
        getEngineCheck().catch((error: unknown) =>
          error instanceof CommandError ? undefined : Promise.reject(error as Error),
        ),
    };
    const startTime = performance.now();
    const result = await decideCheck(this.z3, request);
    // If neither Z3 nor the reader accepts the command, this throws the reader's error.
    if (result.z3Answer === undefined || result.z3Answer === 'error') await engineCheck;
    this.checkMilliseconds = performance.now() - startTime;
    const { hasQuantifier, hasUnboundedSort } = request.features;
    this.lastCheck = new LastCheck(
      result,
      request,
      this.z3,
      this.checkCount++ > 0 && !hasQuantifier && !hasUnboundedSort,
    );
    return result.verdict;
  }

  private getLimits(): CheckLimits {
    const optionMs = Number(this.options.get(':timeout'));
    return {
      // Z3's clients write 2^32 - 1 for no limit.
      timeoutMs: Math.min(
        (this.context.timeoutSeconds || Infinity) * 1000,
        optionMs > 0 && optionMs < 2 ** 32 - 1 ? optionMs : Infinity,
      ),
      budget: Number(this.options.get(':reproducible-resource-limit')) || undefined,
    };
  }

  private async createEngineCheck(source: SourceCommand): Promise<EngineCheck> {
    const parsed = await this.readCommand(source);
    const { lastCheck, stack } = this.reader;
    if (!lastCheck) throw new CommandError('expected formulas');
    return new EngineCheck(lastCheck, parsed, stack, this.context.pool, this.getLimits());
  }

  private async getInterpolants(source: SourceCommand): Promise<string> {
    // Most forms of the request refer to the last check, which the reader may not have seen yet.
    await this.lastCheck?.readCheck();
    const { verdict, interpolants } = await (await this.createEngineCheck(source)).solve(true);
    const result = interpolants?.at(-1);
    if (!result || 'failure' in result)
      throw new CommandError(
        result?.failure ?? `the parts are ${verdict === 'sat' ? 'compatible' : 'not known to be contradictory'}`,
      );
    const [texts, { command }] = [result.formulas.map(printSmtlib), (await parseCommand(source))!];
    if (isConjectureRequest(command, this.reader.stack.scope))
      return `(define-fun ${formatExpression(command.items[1])} () Bool ${texts[0]})`;
    return getHeadSymbol(command) === 'get-interpolants' ? formatSmtList(texts, '\n ') : texts[0];
  }

  private async getAssertions(): Promise<string> {
    const assertions = this.log.entries.filter(
      ({ isDeclaration, command }) => !isDeclaration && getCommandName(command.text) === 'assert',
    );
    const operands = await Promise.all(assertions.map(({ command }) => getOperands(command)));
    return formatSmtList(operands.flat(), '\n ');
  }

  private async getInfo(key: string): Promise<string> {
    const { lastCheck } = this;
    if (key === ':rlimit') return requireSuccess(await this.z3.evaluate('(get-info :rlimit)'));
    if (key === ':all-statistics')
      return `(:instances ${lastCheck?.result.engineResult?.stats.instances ?? 0} :milliseconds ${Math.round(this.checkMilliseconds)})`;
    if (key === ':reason-unknown')
      return lastCheck?.result.verdict === 'unknown' ? lastCheck.formatReasonUnknown() : '(:reason-unknown "")';
    const value = new Map([
      [':name', '"LocLens"'],
      [':version', quoteString(this.context.version)],
      [':authors', '"The LocLens project"'],
      [':error-behavior', 'continued-execution'],
      [':assertion-stack-levels', String(this.log.depth)],
    ]).get(key);
    return value === undefined ? UNSUPPORTED : `(${key} ${value})`;
  }
}
