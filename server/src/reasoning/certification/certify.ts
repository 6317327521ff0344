// Builds the certificate for a result and validates it with the checker.

import { Deadline, catchTimeout } from '../../base/deadline';
import type { Certificate, Claim, Refutation, Refuter } from '../../checker/certificate';
import { getCertificateError } from '../../checker/check';
import { getObligations, getModelConstraints } from '../../checker/claims';
import { Rejection } from '../../checker/errors';
import { checkRefutation } from '../../checker/refutation';
import { hasLambdas } from '../../logic/lambdas';
import type { Model } from '../../logic/model';
import { getAllFormulas, type Problem, type TaskProblem } from '../../logic/problem/problem';
import { Unrolling } from '../../logic/problem/unrolling';
import { and, type Term } from '../../logic/term';
import { type Satisfiability } from '../../solver/solver';
import { checkGroundFormulas } from '../../solver/z3/refuter';
import { getDerivationSchedule } from '../strategy/table';
import type { Answer } from '../decision/results';
import { Search } from '../decision/search';
import { solveUnreduced } from '../decision/unreduced';
import { findExamples } from './examples';
import { buildRefutation, deriveFromZ3Proof, type Derivation } from './refute';

/** Data that an engine recorded during the search to speed up certification. */
export interface Evidence {
  readonly derivation?: Derivation;
  /** For a counterexample run: the model of all its states, and the names of its steps. */
  readonly run?: { readonly model: Model; readonly steps: readonly string[] };
  /**
   * Sets of formulas that contradict the axioms. An obligation that includes such a set is refuted from that set alone.
   */
  readonly refutedSubsets?: readonly (readonly Term[])[];
}

/** Yields derivations of a contradiction from `problem`, the cheapest first. A failed attempt yields `undefined`. */
function* generateDerivations(
  problem: Problem,
  existingDerivation: Derivation | undefined,
  deadline: Deadline,
): Iterable<Derivation | undefined> {
  const searchForDerivation = (): Derivation | undefined => {
    using search = new Search(problem, { getSchedule: getDerivationSchedule });
    return search.run(deadline.createSubDeadline(0.5)).derivation;
  };
  const replayZ3Proof = (): Derivation | undefined =>
    catchTimeout(() => deriveFromZ3Proof(problem, deadline.createSubDeadline(0.6)));
  if (existingDerivation) yield existingDerivation;
  else if (problem.script) yield replayZ3Proof();
  if (!existingDerivation) yield searchForDerivation();
  if (existingDerivation || !problem.script) yield replayZ3Proof();
}

/** Returns a refutation of `problem` that the checker has accepted, or `undefined` if none is found. */
function findRefutation(problem: Problem, deadline: Deadline, existingDerivation?: Derivation): Refutation | undefined {
  const formulas = getAllFormulas(problem);
  for (const derivation of generateDerivations(problem, existingDerivation, deadline)) {
    try {
      const refutation = derivation && buildRefutation(formulas, derivation, deadline);
      if (refutation) checkRefutation(formulas, refutation, (query) => checkQueryCached(query, deadline) === 'unsat');
      if (refutation) return refutation;
    } catch (error) {
      // Some step of the search has no counterpart among the checker's rules, so the next derivation is tried.
      if (!(error instanceof Rejection)) throw error;
    }
  }
  return undefined;
}

/** Z3's answers to the checker's queries, cached for the duration of one job. */
const answerCache = new Map<Term, Satisfiability>();

function checkQueryCached(formulas: readonly Term[], deadline: Deadline): Satisfiability {
  const query = and(formulas);
  if (!answerCache.has(query)) answerCache.set(query, checkGroundFormulas(formulas, deadline));
  return answerCache.get(query) as Satisfiability;
}

/**
 * Returns a problem that consists of `formulas`. Those that are in `axioms` remain axioms, and the rest form the goal.
 */
const createSubproblem = ({ axioms, levels, hints }: Problem, formulas: readonly Term[]): Problem => ({
  levels,
  hints,
  axioms: formulas.filter((formula) => axioms.includes(formula)),
  goal: formulas.filter((formula) => !axioms.includes(formula)),
});

/** Caches refutations that are needed twice: to check an interpolant, and to build its certificate. */
const refutationCache = new Map<Term, Refutation>();

export function clearRefutationCache(): void {
  refutationCache.clear();
  answerCache.clear();
}

/** Returns true if `formulas` have a checked refutation, which is then cached, or else if Z3 refutes them unreduced. */
export function isRefutedForChecker(parentProblem: Problem, formulas: readonly Term[], deadline: Deadline): boolean {
  const problem = createSubproblem(parentProblem, formulas);
  const refutation = catchTimeout(() => findRefutation(problem, deadline.createSubDeadline(0.7)));
  if (refutation) refutationCache.set(and(formulas), refutation);
  return refutation !== undefined || catchTimeout(() => solveUnreduced(problem, deadline).answer) === 'unsat';
}

function getClaims({ question }: TaskProblem, answer: Answer): Claim[] {
  const { verdict, invariant, interpolants = [], elimination } = answer;
  return [
    ...(verdict === 'unsat'
      ? [invariant ? ({ kind: 'invariant', formulas: invariant } as const) : ({ kind: 'unsat' } as const)]
      : []),
    ...interpolants.flatMap((interpolant, partition) =>
      'formulas' in interpolant ? [{ kind: 'interpolants', partition, formulas: interpolant.formulas } as const] : [],
    ),
    ...(elimination
      ? [{ kind: question.kind === 'project' ? 'consequence' : 'constraint', formulas: [elimination.formula] } as const]
      : []),
  ];
}

function buildCertificate(
  problem: TaskProblem,
  answer: Answer,
  { derivation, run, refutedSubsets = [] }: Evidence,
  deadline: Deadline,
): Certificate | undefined {
  const { verdict, core } = answer;
  const model = run?.model ?? answer.model;
  if (verdict === 'unknown' || problem.question.kind === 'opaque' || (verdict === 'sat' && !model?.total))
    return undefined;
  const claims: Certificate['claims'][number][] = [];
  for (const claim of getClaims(problem, answer)) {
    const refutations: Refutation[] = [];
    for (const formulas of getObligations(problem, claim)) {
      const isMainObligation = claim.kind === 'unsat' && problem.question.kind !== 'safe';
      const refutedSubset = refutedSubsets.find((subset) => subset.every((formula) => formulas.includes(formula)));
      // If there is a core but no derivation, the search restarts on the core alone.
      const subproblem =
        isMainObligation && derivation
          ? problem
          : createSubproblem(
              problem,
              isMainObligation && core
                ? core.formulas.map((index) => formulas[index])
                : refutedSubset
                  ? [...problem.axioms, ...refutedSubset]
                  : formulas,
            );
      const levels =
        problem.question.kind === 'safe' && claim.kind === 'unsat'
          ? new Unrolling(problem.question.system).filterDeclaredLevels(problem.levels)
          : problem.levels;
      const refutation =
        refutationCache.get(and(formulas)) ??
        findRefutation(
          { ...subproblem, levels, script: isMainObligation ? problem.script : undefined },
          deadline,
          isMainObligation ? derivation : undefined,
        );
      if (!refutation) return undefined;
      refutations.push(refutation);
    }
    claims.push({ claim, refutations });
  }
  if (verdict === 'unsat' || !model) return { verdict, claims };
  return {
    verdict,
    claims,
    model,
    steps: run?.steps,
    examples: findExamples(model, getModelConstraints(problem, run?.steps), deadline),
  };
}

/**
 * Returns true if the checker's query about the model is weaker than the problem: it omits all witnesses but the
 * examples, or the entries of a `lambda`.
 */
function isModelCheckApproximate(problem: TaskProblem, { examples = [], model }: Certificate): boolean {
  const values = (model?.interpretations ?? []).flatMap(({ points, definition }) => [
    ...points.map(({ value }) => value),
    ...(definition ? [definition.body] : []),
  ]);
  return examples.length > 0 || hasLambdas([...getAllFormulas(problem), ...values]);
}

/**
 * Returns `answer` with a certificate, or unchanged if none is found before `deadline`. A certificate that the checker
 * proves false indicates a bug in LocLens, and changes the verdict to `unknown`.
 */
export function certifyAnswer(problem: TaskProblem, answer: Answer, evidence: Evidence, deadline: Deadline): Answer {
  return (
    catchTimeout((): Answer | undefined => {
      const certificate = buildCertificate(problem, answer, evidence, deadline);
      if (!certificate) return undefined;
      let lastAnswer: Satisfiability | undefined;
      const isRefuted: Refuter = (formulas) => (lastAnswer = checkQueryCached(formulas, deadline)) === 'unsat';
      const error = getCertificateError(problem, certificate, isRefuted, deadline);
      if (!error) return { ...answer, evidence: 'certified', certificate };
      // If the solver answers `unknown`, or the model check needs a quantifier, the certificate is unconfirmed rather
      // than false.
      if (
        lastAnswer === 'unknown' ||
        (certificate.verdict === 'sat' && (lastAnswer !== 'sat' || isModelCheckApproximate(problem, certificate)))
      )
        return undefined;
      return {
        verdict: 'unknown',
        reason: { code: 'certificate-rejected', verdict: certificate.verdict, error },
        stats: answer.stats,
      };
    }) ?? answer
  );
}
