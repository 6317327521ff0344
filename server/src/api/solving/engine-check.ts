// Runs one check of a session with LocLens's engines, and formats the resulting models and cores.

import { unique } from '../../base/collections';
import { shiftSpan } from '../../languages/parsing/shift';
import type { Check } from '../../languages/smtlib/checks';
import { getCommandTerms } from '../../languages/smtlib/elaborate-command';
import { PLAIN_STYLE } from '../../languages/smtlib/print';
import type { AssertionStack } from '../../languages/smtlib/stack';
import { getHeadSymbol, formatExpression, type Expression } from '../../languages/smtlib/syntax/expression';
import { isArray } from '../../languages/smtlib/values';
import { createTaskProblem } from '../../languages/specification';
import { containsSpan } from '../../languages/text/span';
import { createModelEvaluator } from '../../logic/evaluate';
import type { Model } from '../../logic/model';
import { getAllFormulas, type TaskProblem } from '../../logic/problem/problem';
import { BOOL } from '../../logic/sort';
import { createFunctionSymbol } from '../../logic/symbol';
import { apply, eq, type Term } from '../../logic/term';
import { collectSymbols } from '../../logic/traverse';
import type { TaskResult } from '../../reasoning/decision/results';
import { hasOnlyCombinableTheories, isDecidedByZ3 } from '../../reasoning/models/trusted-fragments';
import { JobRunner } from '../../runtime/job-runner';
import type { Pool } from '../../runtime/pool';
import { getFailureReason, createTaskFallback } from '../analysis/failures';
import { CommandError } from './command-error';
import type { ParsedCommand } from './script-reader';
import { createTrivialEquations, formatModelResponse, formatValueResponse, type Calculator } from './values';

/** Represents an unlimited timeout, because sub-deadlines are computed as fractions of a finite number. */
const MAX_SECONDS = 7 * 24 * 3600;
const CANDIDATE_BUDGET = 12_000;

export interface CheckLimits {
  readonly timeoutMs: number;
  /** The budget in resource units. */
  readonly budget?: number;
}

export const formatSmtList = (items: readonly string[], separator = ' '): string => `(${items.join(separator)})`;

/**
 * Caches `isTrustedFormula`. Both of its tests hold for a set of formulas exactly if they hold for each member, so each
 * formula is tested once per session.
 */
const trustedFormulas = new WeakMap<Term, boolean>();

function isTrustedFormula(formula: Term): boolean {
  let isTrusted = trustedFormulas.get(formula);
  if (isTrusted === undefined)
    trustedFormulas.set(formula, (isTrusted = hasOnlyCombinableTheories([formula]) && isDecidedByZ3([formula])));
  return isTrusted;
}

export class EngineCheck {
  /** The result of a search that also produced a model or a core. */
  private fullResult: TaskResult | undefined;
  /** After `unknown`, the model that all responses refer to. */
  private candidate: Model | undefined;

  constructor(
    private readonly check: Check,
    private readonly parsed: ParsedCommand,
    private readonly stack: AssertionStack,
    private readonly pool: Pool,
    private readonly limits: CheckLimits,
  ) {}

  /** True if the check uses a theory that LocLens passes to Z3 unreduced. */
  get isOpaque(): boolean {
    return this.check.task.question.kind === 'opaque';
  }

  /** True if the formulas are in a fragment on which Z3's `sat` needs no checked model. */
  get isDecidedByZ3(): boolean {
    return !this.isOpaque && this.check.assertions.every(({ claim }) => isTrustedFormula(claim.formula));
  }

  /**
   * Solves the check. If `isFull` is true, the result includes a model or a core. `timeoutMs` overrides the timeout of
   * the check.
   */
  async solve(isFull: boolean, signal?: AbortSignal, timeoutMs = this.limits.timeoutMs): Promise<TaskResult> {
    const result = await this.runProblem(this.createProblem(isFull), isFull, timeoutMs, signal);
    if (isFull && result.verdict !== 'unknown') this.fullResult = result;
    return result;
  }

  async formatModel(verdict: 'sat' | 'unknown'): Promise<string> {
    const model = await this.getModel(verdict);
    if (!model.total && !model.choices)
      throw new CommandError('no total model was found, but `get-value` evaluates the terms of the assertions');
    return formatModelResponse(model);
  }

  async formatValues(terms: readonly Expression[], verdict: 'sat' | 'unknown'): Promise<string> {
    const [model, pairs] = [await this.getModel(verdict), [] as string[]];
    for (const term of terms) pairs.push(await this.formatPair(term, model));
    return formatSmtList(pairs, '\n ');
  }

  async formatAssignment(verdict: 'sat' | 'unknown'): Promise<string> {
    const [model, pairs] = [await this.getModel(verdict), [] as string[]];
    for (const { name, hasQuantifier } of this.getNamedFormulas()) {
      try {
        pairs.push(await this.formatPair(name, model));
      } catch (error) {
        // A partial model gives no value to a quantified formula, and the other names are still useful.
        if (!(error instanceof CommandError && hasQuantifier)) throw error;
      }
    }
    return formatSmtList(pairs);
  }

  getGroundFormulaNames(): string[] {
    return this.getNamedFormulas().flatMap(({ name, hasQuantifier }) => (hasQuantifier ? [] : formatExpression(name)));
  }

  /**
   * Returns the names of the assertions in the unsat core, or all named assertions if the core computation times out.
   */
  async formatUnsatCore(): Promise<string> {
    const core = await this.getCore();
    const names = core?.flatMap(({ claim }) => claim.labels) ?? this.getNamedTerms().map(({ name }) => name.text);
    return formatSmtList(unique(names).map(PLAIN_STYLE.formatName));
  }

  async formatUnsatAssumptions(): Promise<string> {
    const [core, { command, offset }] = [await this.getCore(), this.parsed];
    const isInCore = (term: Expression): boolean =>
      core?.some(({ statement }) => containsSpan(shiftSpan(term, offset), statement.span)) ?? true;
    return formatSmtList(getCommandTerms(command, this.stack.scope).filter(isInCore).map(formatExpression));
  }

  private getNamedFormulas(): { name: Expression; hasQuantifier?: boolean }[] {
    return this.getNamedTerms().flatMap(({ name, entry }) =>
      entry.kind === 'macro' && entry.body.element === BOOL && !isArray(entry.body)
        ? { name, hasQuantifier: entry.hasQuantifier }
        : [],
    );
  }

  private getNamedTerms(): AssertionStack['frames'][number]['introductions'] {
    return this.stack.frames.flatMap(({ command, introductions }) =>
      getHeadSymbol(command) === 'assert' ? introductions : [],
    );
  }

  private async getCore(): Promise<Check['assertions'] | undefined> {
    const { core } = this.fullResult ?? (await this.solve(true));
    return core?.formulas.flatMap((index) => this.check.assertions.at(index) ?? []);
  }

  /**
   * After `unknown`, SMT-LIB allows the same commands as after `sat`, but does not require the model to satisfy the
   * assertions.
   */
  private async getModel(verdict: 'sat' | 'unknown'): Promise<Model> {
    if (verdict === 'unknown') return (this.candidate ??= await this.findCandidate());
    const result = this.fullResult ?? (await this.solve(true));
    if (result.verdict !== 'sat' || !result.model)
      throw new CommandError(result.modelNote ?? 'no model was found that could be checked');
    return result.model;
  }

  private async findCandidate(): Promise<Model> {
    const problem = this.createProblem(true);
    const limits = { seconds: MAX_SECONDS, budget: CANDIDATE_BUDGET, signal: new AbortController().signal };
    const outcome =
      problem.question.kind === 'satisfy'
        ? await new JobRunner(this.pool).run({ kind: 'candidate', problem }, limits)
        : undefined;
    const candidate = outcome && 'answer' in outcome ? outcome.answer.model : undefined;
    if (!candidate) throw new CommandError('the check answered `unknown`, and no candidate model was found');
    return candidate;
  }

  private async formatPair(expression: Expression, model: Model): Promise<string> {
    const computeValue: Calculator = async (term) => {
      const value = apply(createFunctionSymbol('value', [], term.sort));
      const problem = { axioms: [], levels: [], goal: [eq(value, term)], question: { kind: 'satisfy' } } as const;
      const result = await this.runProblem(problem, true, this.limits.timeoutMs);
      // An underspecified value that this model chooses may differ from the one that `model` was checked with.
      return result.model?.total ? createModelEvaluator(result.model)(value) : undefined;
    };
    return formatSmtList([
      formatExpression(expression),
      await formatValueResponse(expression, this.stack.scope, model, computeValue),
    ]);
  }

  /** With `isFull`, the problem also mentions the symbols that are only declared, so that its model defines them. */
  private createProblem(isFull: boolean): TaskProblem {
    const problem = createTaskProblem({ levels: [] }, this.check.task);
    if (!isFull || problem.question.kind !== 'satisfy') return problem;
    const mentioned = new Set(collectSymbols(getAllFormulas(problem)));
    const unmentioned = [...this.stack.scope.entries.term.values()].flatMap((entry) =>
      entry.kind === 'function' && !mentioned.has(entry.symbol) ? entry.symbol : [],
    );
    return { ...problem, goal: [...problem.goal, ...createTrivialEquations(unmentioned)] };
  }

  private async runProblem(
    problem: TaskProblem,
    isFull: boolean,
    timeoutMs: number,
    signal = new AbortController().signal,
  ): Promise<TaskResult> {
    const seconds = Math.min(timeoutMs / 1000, MAX_SECONDS);
    let partialResult: TaskResult | undefined;
    const outcome = await new JobRunner(this.pool, { verdictOnly: !isFull }).run(
      { kind: 'task', problem },
      { seconds, budget: this.limits.budget, signal, onPartialResult: (result) => (partialResult = result) },
    );
    return 'answer' in outcome
      ? outcome.answer
      : createTaskFallback(problem)(getFailureReason(outcome.failure, seconds), 0, partialResult);
  }
}
