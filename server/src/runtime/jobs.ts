// The jobs of a solver process. Each job is synchronous, and starts with a fresh solver.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Deadline, catchTimeout, resetResourceUnits, getResourceUnitsUsed } from '../base/deadline';
import type { Certificate } from '../checker/certificate';
import { createRefuter, getCertificateError } from '../checker/check';
import type { CertificateError } from '../checker/errors';
import { matchDerivativeAxiom } from '../logic/derivatives';
import type { Model } from '../logic/model';
import { type Problem, type TaskProblem, type Theory } from '../logic/problem/problem';
import { certifyAnswer, clearRefutationCache, type Evidence } from '../reasoning/certification/certify';
import { findDistinctModel } from '../reasoning/decision/another-model';
import { findCandidateModel } from '../reasoning/decision/candidate';
import type { Answer, TaskResult } from '../reasoning/decision/results';
import { clearVacuityCache } from '../reasoning/decision/vacuity';
import { resetSolvers } from '../reasoning/ground/queries';
import { clearValidityCache } from '../reasoning/ground/validity';
import { checkLocality } from '../reasoning/locality/check-locality';
import { clearProofCache } from '../reasoning/locality/check-group';
import type { GroupStatus } from '../reasoning/locality/status';
import { findStrengthening, type Strengthening, type StrengtheningRequest } from '../reasoning/systems/strengthen';
import { loadZ3 } from '../solver/z3/library';
import { checkGroundFormulas } from '../solver/z3/refuter';
import { setQueryLogger } from '../solver/z3/z3-solver';
import type { SchedulingOptions } from '../reasoning/strategy/selection';
import type { EngineName } from '../reasoning/strategy/table';
import { getTaskKind } from '../reasoning/tasks';

export interface Limits {
  readonly seconds: number;
  /**
   * A limit in resource units that replaces the wall-clock timeout. If it is set, the caches of earlier jobs are
   * cleared.
   */
  readonly budget?: number;
  /** A limit in resource units that applies in addition to the wall-clock timeout. */
  readonly maxUnits?: number;
  /** The only engine that may run, with its prerequisites. */
  readonly method?: EngineName;
  /** The engines of this process, if it is a further lane of a task. */
  readonly lane?: readonly EngineName[];
  /** The engines that must not run. */
  readonly without?: readonly EngineName[];
  /** If true, the result includes a certificate, and certification may use the task's full deadline. */
  readonly certificates?: boolean;
  /** If true, no model, unsat core or certificate is computed. */
  readonly verdictOnly?: boolean;
  /** The directory to which each Z3 query is written as an SMT-LIB script. */
  readonly dump?: string;
}

export const startSolver = loadZ3;

let dumpedQueryCount = 0;

function runJob<T>({ seconds, budget, maxUnits, dump }: Limits, callback: (deadline: Deadline) => T): T {
  if (budget !== undefined)
    for (const clearState of [clearValidityCache, clearProofCache, clearVacuityCache, resetResourceUnits]) clearState();
  if (dump)
    setQueryLogger((script) =>
      writeFileSync(join(dump, `${process.pid}-${String(++dumpedQueryCount).padStart(6, '0')}.smt2`), script()),
    );
  try {
    const deadline = budget === undefined ? Deadline.fromTimeout(seconds * 1000) : Deadline.fromBudget(budget);
    return callback(deadline.createSubDeadline(1, maxUnits));
  } finally {
    setQueryLogger(undefined);
    clearRefutationCache();
    resetSolvers();
  }
}

function measureElapsedTime(callback: (addElapsedTime: (taskAnswer: Answer) => TaskResult) => Answer): TaskResult {
  const startTime = performance.now();
  const addElapsedTime = (taskAnswer: Answer): TaskResult => ({
    ...taskAnswer,
    stats: { ...taskAnswer.stats, milliseconds: Math.round(performance.now() - startTime) },
  });
  return addElapsedTime(callback(addElapsedTime));
}

/** The checker has no rules for derivative axioms. */
const hasCertificates = (problem: TaskProblem): boolean =>
  getTaskKind(problem).hasCertificate(problem) && !problem.axioms.some(matchDerivativeAxiom);

/**
 * Returns the deadline for a certificate that was not requested: a constant plus twice `unitsUsed`. A verdict that Z3
 * found directly on a script gets less.
 */
function getCertificationDeadline(
  { script, axioms }: TaskProblem,
  { derivation, refutedSubsets }: Evidence,
  unitsUsed: number,
  deadline: Deadline,
): Deadline {
  if (refutedSubsets) return deadline.createSubDeadline(1, 10_000 + 2 * unitsUsed);
  return !script || derivation
    ? deadline.createSubDeadline(1, 1500 + 2 * unitsUsed)
    : deadline.capTimeout(axioms.length > 300 ? 0 : 120);
}

/**
 * Solves `problem`. `publish` receives the verdict before the model, the core, the formulas and the certificate are
 * computed.
 */
export const runTask = (
  problem: TaskProblem,
  options: Limits &
    Pick<SchedulingOptions, 'receiveMessages'> & { readonly publish?: (partialResult: TaskResult) => void },
): TaskResult =>
  runJob(options, (deadline) =>
    measureElapsedTime((addElapsedTime) => {
      const [startUnits, publish] = [
        getResourceUnitsUsed(),
        (partialResult: Answer): void => options.publish?.(addElapsedTime(partialResult)),
      ];
      let evidence: Evidence = {};
      const { method, lane, without, verdictOnly, receiveMessages } = options;
      const taskAnswer = getTaskKind(problem).solve(problem, deadline, {
        selection: { only: method ? [method] : lane, isForced: method !== undefined, excluded: without },
        verdictOnly,
        receiveMessages,
        onPartialResult: publish,
        onEvidence: (newEvidence) => (evidence = newEvidence),
      });
      const certificationDeadline = options.certificates
        ? deadline
        : getCertificationDeadline(problem, evidence, getResourceUnitsUsed() - startUnits, deadline);
      if (
        taskAnswer.verdict === 'unknown' ||
        certificationDeadline.expired ||
        options.verdictOnly ||
        !hasCertificates(problem)
      )
        return taskAnswer;
      publish(taskAnswer);
      const { certificate, ...result } = certifyAnswer(problem, taskAnswer, evidence, certificationDeadline);
      return options.certificates ? { ...result, certificate } : result;
    }),
  );

/** Checks `certificate` against `problem` with the built-in Z3. The result has no `error` if it holds. */
export const verifyCertificate = (
  problem: TaskProblem,
  certificate: Certificate,
  limits: Limits,
): { error?: CertificateError } =>
  runJob(limits, (deadline) => {
    const refutes = createRefuter((query) => checkGroundFormulas(query, deadline));
    return (
      catchTimeout(() => ({ error: getCertificateError(problem, certificate, refutes, deadline) })) ?? {
        error: { code: 'timeout', timeoutSeconds: limits.seconds },
      }
    );
  });

export const runLocalityJob = (theory: Theory, limits: Limits): GroupStatus[] =>
  runJob(limits, (deadline) => checkLocality(theory, deadline));

export const findAnotherModel = (problem: TaskProblem, excludedModels: readonly Model[], limits: Limits): TaskResult =>
  runJob(limits, (deadline) =>
    measureElapsedTime(() => {
      const result = findDistinctModel(problem, excludedModels, deadline);
      if (result.verdict !== 'sat' || !hasCertificates(problem)) return result;
      return { ...certifyAnswer(problem, result, {}, deadline), certificate: undefined };
    }),
  );

export const findCandidate = (problem: Problem, limits: Limits): { model?: Model } =>
  runJob(limits, (deadline) => ({ model: findCandidateModel(problem, deadline) }));

export const strengthenInvariant = (request: StrengtheningRequest, limits: Limits): Strengthening =>
  runJob(limits, (deadline) => findStrengthening(request, deadline));
