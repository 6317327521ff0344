// Executes the commands of a script in order, and creates a task for each check.
import { toHornClauses } from '../../logic/horn';
import type { FunctionSymbol } from '../../logic/symbol';
import { and, not } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';
import { shiftDiagnostic, shiftSpan } from '../parsing/shift';
import { createDiagnostic } from '../text/codes';
import { isError, type Diagnostic } from '../text/diagnostic';
import type { Span } from '../text/span';
import {
  createAnalysedCheck,
  AxiomSetInterner,
  createOpaqueCheck,
  printZ3Script,
  toZ3Setting,
  type Check,
  type TaskHeader,
} from './checks';
import { CHECK_COMMANDS, DECLARATION_COMMANDS, getCommandDiagnostic } from './commands';
import { throwScriptError, ScriptError } from './failures';
import {
  parseGroupPartition,
  toSequencePartition,
  parseTreePartition,
  addPartition,
  type PartitionNode,
} from './interpolation';
import { ScriptCollector } from './script-collector';
import { isConjectureRequest, getCommandTerms } from './elaborate-command';
import { hasInternalForm, RULE_COMMANDS, RuleTranslator } from './rules';
import { AssertionStack, GLOBAL_LEVEL, type Assertion } from './stack';
import { getHeadSymbol, getChildren, getAtomText, type Atom, type Command } from './syntax/expression';

/** Returns one assertion that negates the conjunction of `assertions`. */
function negateAssertions(assertions: readonly Assertion[], span: Span): Assertion {
  const formula = not(and(assertions.map(({ claim }) => claim.formula)));
  const [{ claim, statement }] = assertions;
  const occurrences = assertions.length === 1 && statement.span.start === span.start ? statement.occurrences : [];
  return {
    claim: { ...claim, formula, isAxiom: false, symbols: [], patterns: [] },
    statement: { formula, span, occurrences, derived: true },
  };
}

export class ScriptInterpreter {
  readonly collector = new ScriptCollector();
  readonly axiomSets = new AxiomSetInterner();
  readonly checks: Check[] = [];
  stack: AssertionStack;
  private rules = new RuleTranslator();
  private hasRules = false;
  private hasRemovedRule = false;
  /** The `set-logic` command and the options that control Z3's search. */
  private settings: readonly string[] = [];
  /** The `:status` of the next check. */
  private status: 'sat' | 'unsat' | undefined;

  constructor(
    private readonly hasArrayValues: boolean,
    isTransitionSystem = false,
  ) {
    this.stack = new AssertionStack(hasArrayValues, isTransitionSystem);
  }

  get assertions(): Assertion[] {
    return this.stack.frames.flatMap(({ assertions, isRule }) => (isRule ? [] : assertions));
  }

  /** Executes `command`, which starts at `offset`, and records any `ScriptError` as a diagnostic. */
  executeCommand(command: Command, offset: number): void {
    try {
      this.dispatchCommand(command, offset);
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      this.collector.diagnostics.push(shiftDiagnostic(error.diagnostic, offset));
    }
  }

  /**
   * Like `executeCommand`, but a command with an error changes neither the stack nor the checks. Returns its
   * diagnostics.
   */
  executeAtomically(command: Command, offset: number): Diagnostic[] {
    const [diagnosticCount, frameCount] = [this.collector.diagnostics.length, this.stack.frameCount];
    const [checkCount, { status }] = [this.checks.length, this];
    this.executeCommand(command, offset);
    const diagnostics = this.collector.diagnostics.slice(diagnosticCount);
    if (diagnostics.some(isError)) {
      this.stack.truncate(frameCount);
      this.checks.length = checkCount;
      this.status = status;
    }
    return diagnostics;
  }

  /** Declares `symbol` at `name`, in the command at `offset`, unless the name is in scope. */
  declareSymbol(name: Atom, symbol: FunctionSymbol, offset: number): void {
    const { scope } = this.stack;
    if (scope.lookUp('term', name.text)) return;
    const entry = { kind: 'function', symbol } as const;
    this.collector.registerName({ namespace: 'term', name, entry }, offset, scope);
    scope.entries.term.set(name.text, entry);
  }

  private dispatchCommand(command: Command, offset: number): void {
    const commandName = getHeadSymbol(command) ?? '';
    const operands = command.items.slice(1);
    if (commandName === 'define-fun' || commandName === 'define-const') this.executeDefinition(command, offset);
    else if (commandName === 'assert' || DECLARATION_COMMANDS.includes(commandName)) this.addFrame(command, offset);
    else if (command.isMalformed) return;
    else if (RULE_COMMANDS.includes(commandName)) this.executeRuleCommand(commandName, command, offset);
    else if (CHECK_COMMANDS.includes(commandName)) this.executeCheck(command, offset);
    else if (commandName === 'get-interpolants')
      this.addInterpolationRequest(command, offset, (check) => parseTreePartition(command, offset, check));
    else if (commandName === 'get-interpolant' && operands.length === 1 && operands[0].kind === 'list') {
      this.addInterpolationRequest(command, offset, (check) => parseGroupPartition(operands[0], offset, check));
    } else if (commandName === 'get-interpolant') this.executeInterpolationCheck(command, offset);
    else if (commandName === 'push' || commandName === 'pop') this.executePushOrPop(commandName, command);
    else if (commandName === 'reset-assertions') this.resetAssertions();
    else if (commandName === 'reset') this.reset();
    else this.executePassiveCommand(commandName, command, offset);
  }

  private trackRemovedRules(changeStack: () => void): void {
    const countRules = (): number => this.stack.frames.filter(({ isRule }) => isRule).length;
    const ruleCount = this.hasRules ? countRules() : 0;
    changeStack();
    this.hasRemovedRule ||= ruleCount > 0 && countRules() < ruleCount;
  }

  private resetAssertions(): void {
    this.trackRemovedRules(() => this.stack.resetAssertions());
    this.rules.popToDepth(GLOBAL_LEVEL);
  }

  private reset(): void {
    [this.stack, this.rules] = [new AssertionStack(this.hasArrayValues), new RuleTranslator()];
    [this.settings, this.status, this.hasRemovedRule] = [[], undefined, false];
  }

  private get declarationLevel(): number {
    return this.stack.hasGlobalDeclarations ? GLOBAL_LEVEL : this.stack.depth;
  }

  private executeDefinition(source: Command, offset: number): void {
    const command = this.rules.translateDefinition(source, this.declarationLevel, this.stack.scope);
    // Z3 cannot read a definition with `declare-var` variables, so the script of a `check-sat` omits it like a rule.
    this.addFrame(command, offset, command !== source);
  }

  private executeRuleCommand(commandName: string, source: Command, offset: number): void {
    const command = this.rules.translateCommand(source, this.declarationLevel, this.stack.scope);
    if (!command) return;
    this.hasRules = true;
    if (commandName !== 'query') return this.addFrame(command, offset, commandName === 'rule');
    const { scope, frames } = this.stack;
    const { assertions: negatedQuery, unsupported } = this.collector.collectCommand(command, offset, scope);
    if (unsupported || frames.some(({ isOpaque }) => isOpaque))
      throwScriptError('bad-command', source, 'a query needs rules that LocLens can analyse');
    const rules = frames.flatMap(({ isRule, assertions }) => (isRule ? assertions : []));
    // Derivability coincides with logical consequence only for definite Horn clauses.
    const ruleClauses = rules.map(({ claim }) => toHornClauses([claim.formula]));
    if (
      !ruleClauses.every((clauses) => clauses?.every(({ head }) => head)) ||
      !toHornClauses(negatedQuery.flat().map(({ claim }) => claim.formula))?.every(({ head }) => !head)
    )
      throwScriptError(
        'bad-command',
        source,
        'a query needs rules that are Horn clauses over relations, without negated relations or other symbols',
      );
    const allAssertions = [...rules, ...negatedQuery.flat()];
    const relations = new Set(allAssertions.flatMap(({ claim }) => claim.symbols));
    const heads = new Set(ruleClauses.flatMap((clauses) => clauses ?? []).map(({ head }) => head?.symbol));
    const freeSymbol = [...relations].find(
      (symbol) => symbol.kind === 'function' && !heads.has(symbol) && !this.rules.isDeclaredRelation(symbol.name),
    );
    if (freeSymbol)
      throwScriptError(
        'bad-command',
        source,
        `\`${freeSymbol.name}\` is not a relation of the rules: expected a \`declare-rel\` for it, or a rule that derives it`,
      );
    if (this.hasRemovedRule)
      throwScriptError(
        'bad-command',
        source,
        'this query is ambiguous, because `pop` or `reset-assertions` has removed a `rule`, which Z3 would retain: use `reset`',
      );
    const sharedSymbol = this.assertions.flatMap(({ claim }) => claim.symbols).find((symbol) => relations.has(symbol));
    if (sharedSymbol)
      throwScriptError(
        'bad-command',
        source,
        `an assertion mentions \`${sharedSymbol.name}\`, which the rules define: write it as a \`rule\``,
      );
    const ruleFrames = frames.filter(({ isRule, assertions }) => isRule === true || assertions.length === 0);
    const getScript = [command, ...ruleFrames.map((frame) => frame.command)].some(hasInternalForm)
      ? undefined
      : (): string => printZ3Script(['(set-logic HORN)'], ruleFrames, command.items.slice(1));
    const check = createAnalysedCheck(
      this.createNextTaskHeader(source, offset),
      allAssertions,
      this.axiomSets,
      getScript,
    );
    this.checks.push({ ...check, task: { ...check.task, question: { kind: 'derive' } } });
  }

  private addFrame(command: Command, offset: number, isRule = false): void {
    const { introductions, assertions, unsupported } = this.collector.collectCommand(command, offset, this.stack.scope);
    const isDeclaration = getHeadSymbol(command) !== 'assert';
    // A recursive definition may be unsatisfiable, so it affects the verdict even if it is never used.
    const isOpaque = unsupported !== undefined && (!isDeclaration || /-rec$/.test(getHeadSymbol(command) ?? ''));
    this.stack.add({ command, introductions, assertions: assertions.flat(), isOpaque, isRule }, isDeclaration);
  }

  private executePushOrPop(commandName: 'push' | 'pop', command: Command): void {
    const count = command.items.length > 1 ? Number(getAtomText(command.items[1])) : 1;
    const { depth } = this.stack;
    if (!Number.isSafeInteger(depth + count))
      throwScriptError(
        'bad-command',
        command,
        `the stack depth ${depth} plus ${count} levels exceeds the maximum safe integer`,
      );
    if (commandName === 'pop' && count > depth)
      throwScriptError(
        'bad-command',
        command,
        `expected at most as many levels as are pushed, ${depth}, found ${count}`,
      );
    this.trackRemovedRules(() => this.stack[commandName](count));
    if (commandName === 'pop') this.rules.popToDepth(this.stack.depth);
  }

  private executePassiveCommand(commandName: string, command: Command, offset: number): void {
    const [key, value] = [1, 2].map((index) => getAtomText(command.items.at(index)).replaceAll('"', ''));
    const setting = toZ3Setting(commandName, key, value);
    if (setting)
      this.settings = [
        ...this.settings.filter((existing) => commandName !== 'set-logic' || !existing.startsWith('(set-logic')),
        setting,
      ];
    if (commandName === 'set-info' && key === ':status')
      this.status = value === 'sat' || value === 'unsat' ? value : undefined;
    if (commandName === 'set-option' && /^:global-decl(aration)?s$/.test(key))
      this.stack.hasGlobalDeclarations = value === 'true';
    if (commandName === 'get-value')
      this.addValueRequest(getChildren(command.items.at(1)).map((term) => shiftSpan(term, offset)));
    if (!commandName.startsWith('set-')) this.collector.recordMentions(command, offset, this.stack.scope);
    const diagnostic = getCommandDiagnostic(commandName, shiftSpan(command.items[0], offset));
    if (diagnostic) this.collector.diagnostics.push(diagnostic);
  }

  private addValueRequest(terms: readonly Span[]): void {
    const check = terms.length > 0 ? this.checks.pop() : undefined;
    if (check)
      this.checks.push({
        ...check,
        task: { ...check.task, valueRequests: [...(check.task.valueRequests ?? []), terms] },
      });
  }

  private createNextTaskHeader(command: Command, offset: number): TaskHeader {
    const expected = this.status;
    this.status = undefined;
    return {
      name: `check${this.checks.length + 1}`,
      expected,
      header: shiftSpan(command.items[0], offset),
      span: shiftSpan(command, offset),
    };
  }

  private get isOpaque(): boolean {
    return this.stack.frames.some(({ isOpaque }) => isOpaque);
  }

  private executeCheck(command: Command, offset: number): void {
    const { scope, frames } = this.stack;
    const { assertions: assumptions, unsupported } = this.collector.collectCommand(command, offset, scope);
    const taskHeader = this.createNextTaskHeader(command, offset);
    const [{ settings }, terms] = [this, getCommandTerms(command, scope)];
    const getScript = (): string =>
      printZ3Script(
        settings,
        frames.filter(({ isRule }) => !isRule),
        terms,
      );
    this.checks.push(
      unsupported || this.isOpaque
        ? createOpaqueCheck(taskHeader, getScript())
        : createAnalysedCheck(taskHeader, [...this.assertions, ...assumptions.flat()], this.axiomSets, getScript),
    );
  }

  /** Adds a request for interpolants to the last check. */
  private addInterpolationRequest(
    command: Command,
    offset: number,
    parsePartition: (check: Check) => PartitionNode[],
  ): void {
    const check = this.checks.at(-1);
    if (!check)
      throwScriptError('bad-command', command.items[0], 'expected a `check-sat` before this request for interpolants');
    if (check.task.question.kind === 'opaque') this.warnNoInterpolants(command, offset);
    else this.checks[this.checks.length - 1] = addPartition(check, parsePartition(check));
  }

  private warnNoInterpolants(command: Command, offset: number): void {
    const message = 'interpolants are not available for a check that is passed to Z3 unreduced';
    this.collector.diagnostics.push(createDiagnostic('ignored-command', shiftSpan(command.items[0], offset), message));
  }

  /** Creates a separate check for an interpolation request that contains its own formulas. */
  private executeInterpolationCheck(command: Command, offset: number): void {
    const { scope } = this.stack;
    if (command.items.length < 3)
      throwScriptError('bad-command', command, 'expected two formulas, or a new name and a conjecture');
    const { assertions: termAssertions, unsupported } = this.collector.collectCommand(command, offset, scope);
    if (unsupported || this.isOpaque) return this.warnNoInterpolants(command, offset);
    if (termAssertions.length === 0) return;
    const spans = getCommandTerms(command, scope).map((term) => shiftSpan(term, offset));
    let parts = termAssertions.map((assertions, index) => ({ assertions, span: spans[index] }));
    let background: Assertion[] = [];
    if (isConjectureRequest(command, scope)) {
      parts = [
        { assertions: this.assertions, span: shiftSpan(command.items[1], offset) },
        { assertions: [negateAssertions(termAssertions[0], spans[0])], span: spans[0] },
      ];
    } else {
      const partConjuncts = new Set(termAssertions.flat().flatMap(({ claim }) => getConjuncts(claim.formula)));
      background = this.assertions.filter(
        ({ claim }) => claim.isAxiom && !getConjuncts(claim.formula).some((conjunct) => partConjuncts.has(conjunct)),
      );
    }
    const allAssertions = [...background, ...parts.flatMap(({ assertions }) => assertions)];
    this.checks.push(
      addPartition(
        createAnalysedCheck(this.createNextTaskHeader(command, offset), allAssertions, this.axiomSets),
        toSequencePartition(parts),
      ),
    );
  }
}
