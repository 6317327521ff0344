// Selects the solver for a check: the session's incremental Z3 first, and LocLens's engines if Z3 is slow, inconclusive
// or not trusted.

import { setTimeout } from 'node:timers/promises';
import type { TaskResult, Verdict } from '../../reasoning/decision/results';
import type { ScriptFeatures } from './command-log';
import type { CheckLimits, EngineCheck } from './engine-check';
import type { IncrementalZ3, Z3Answer } from './incremental-z3';

/** The time for which only Z3 runs. Starting the engines requires spawning a process and elaborating the script. */
const ENGINE_DELAY_MS = 400;

/** The reason for each abort. The default reason is a new exception, whose stack trace is costly in a long session. */
const CHECK_ENDED = new Error('the check has ended');

export interface CheckRequest extends CheckLimits {
  /** The command for Z3, or `undefined` if Z3 cannot run this check. */
  readonly z3Command: string | undefined;
  readonly features: ScriptFeatures;
  /** True if the client set `:smt.mbqi false`. */
  readonly isPatternsOnly: boolean;
  /** True if the client set `:rlimit`, which only Z3 enforces. */
  readonly hasZ3ResourceLimit: boolean;
  /** True if the client set an option with which Z3 may wrongly answer `sat`. */
  readonly hasUnsafeOption: boolean;
  /** True if a model or a core will be requested. */
  readonly isFull: boolean;
  /** True if Z3 tracks the named assertions, which its unsat cores require. */
  readonly isTrackingCores: boolean;
  /** Returns `undefined` if LocLens cannot read the script. */
  readonly getEngineCheck: () => Promise<EngineCheck | undefined>;
}

export interface CheckResult {
  readonly verdict: Verdict;
  /** The answer of the session's Z3, if it ended before a verdict was known. */
  readonly z3Answer?: Z3Answer;
  readonly engineResult?: TaskResult;
}

/**
 * Returns true if Z3's `unsat` may be unsound, so that the engines must confirm it. Z3 assumes that a declared sort is
 * infinite if it indexes an array that is constrained at all indices, such as a constant array or one over which
 * model-based instantiation ranges. The engines rewrite such arrays. Z3 also refutes satisfiable constraints on the
 * cardinality of finite sets.
 */
const needsConfirmedUnsat = ({ features, isPatternsOnly }: CheckRequest): boolean =>
  features.hasSetCardinality ||
  (features.hasUnboundedSort &&
    (features.hasArrayCombinator || (features.hasArray && features.hasQuantifier && !isPatternsOnly)));

async function isTrusted(answer: Z3Answer, request: CheckRequest): Promise<boolean> {
  if (answer === 'unsat') return !needsConfirmedUnsat(request);
  return answer === 'sat' && !request.hasUnsafeOption && (await request.getEngineCheck())?.isDecidedByZ3 === true;
}

export async function decideCheck(z3: IncrementalZ3, request: CheckRequest): Promise<CheckResult> {
  const { z3Command, timeoutMs, isPatternsOnly } = request;
  const [startTime, controller] = [performance.now(), new AbortController()];
  let engineRun: Promise<TaskResult | undefined> | undefined;
  const runEngines = (): Promise<TaskResult | undefined> =>
    (engineRun ??= request.getEngineCheck().then((check) => {
      const remainingMs = timeoutMs - (performance.now() - startTime);
      return remainingMs > 0 ? check?.solve(request.isFull, controller.signal, remainingMs) : undefined;
    }));
  const decideByEngines = async (z3Answer?: Z3Answer): Promise<CheckResult> => {
    const engineResult = await runEngines();
    const isForbidden =
      isPatternsOnly && request.features.hasQuantifier && engineResult?.verdict === 'unsat' && z3Answer !== 'unsat';
    return { verdict: engineResult && !isForbidden ? engineResult.verdict : 'unknown', z3Answer, engineResult };
  };
  if (z3Command === undefined) return decideByEngines();

  const mayUseEngines = !isPatternsOnly && !request.hasZ3ResourceLimit;
  const z3Run = z3.check(z3Command, timeoutMs, controller.signal);
  try {
    const isZ3Slow =
      mayUseEngines &&
      (await Promise.race([z3Run.then(() => false), setTimeout(ENGINE_DELAY_MS, true, { signal: controller.signal })]));
    if (isZ3Slow) {
      const firstResult = await Promise.race([z3Run.then(() => undefined), decideByEngines()]);
      if (firstResult && firstResult.verdict !== 'unknown') return firstResult;
    }
    const z3Answer = await z3Run;
    if (await isTrusted(z3Answer, request)) return { verdict: z3Answer as Verdict, z3Answer };
    const isInconclusive = z3Answer === 'unknown' || z3Answer === 'timeout';
    return isInconclusive && !mayUseEngines ? { verdict: 'unknown', z3Answer } : await decideByEngines(z3Answer);
  } finally {
    controller.abort(CHECK_ENDED);
  }
}
