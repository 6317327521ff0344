// Runs Z3's quantifier engine on the unreduced problem, so that LocLens decides every problem that Z3 alone decides.
import { unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { compareTuples } from '../../logic/evaluate';
import type { Interpretation, Model } from '../../logic/model';
import { createOrderAxioms, collectOrderedSorts } from '../../logic/order';
import { getAllFormulas, type Problem } from '../../logic/problem/problem';
import { getClauses } from '../../logic/problem/rules';
import { skolemizeFormulas } from '../../logic/skolemise';
import { BOOL, isOrdered } from '../../logic/sort';
import { apply, forall, implies, isGround, variable, type Term } from '../../logic/term';
import { hasTheories } from '../../logic/theories/index';
import { collectApplications, collectSymbols } from '../../logic/traverse';
import { type Satisfiability } from '../../solver/solver';
import { SolverError } from '../../solver/z3/context';
import { withScript, Z3Solver } from '../../solver/z3/z3-solver';
import { createModelNameGenerator } from '../approximation/approximation';
import { minimizeCore } from '../ground/queries';
import { assignReadableNames } from '../models/naming';
import { readSolverModel } from '../models/solver-model';
import { findRecursiveDefinitions } from '../models/recursive';
import { getModelSignature } from '../models/total';
import { isDecidedByZ3 } from '../models/trusted-fragments';
import { validateModel, type ModelValidation } from '../models/validate-model';
import type { Plan } from '../reduction/plan';
import { hasRecursiveDefinitions } from '../strategy/features';
import type { Core } from './results';

const getOrderLaws = (formulas: readonly Term[]): Term[] => collectOrderedSorts(formulas).flatMap(createOrderAxioms);

const patternIndexCache = new WeakMap<object, ReadonlyMap<Term, readonly (readonly Term[])[]>>();

export function getPatterns({ hints }: Problem, formula: Term): readonly (readonly Term[])[] {
  if (hints && !patternIndexCache.has(hints))
    patternIndexCache.set(hints, new Map(hints.map((hint) => [hint.formula, hint.patterns])));
  return (hints && patternIndexCache.get(hints)?.get(formula)) ?? [];
}

const CANDIDATE_BUDGET = 100;
const MODEL_READ_BUDGET = 100;
const MODEL_CHECK_BUDGET = 1500;
/** Where Z3's `sat` is trusted, a longer model check follows the verdict instead of delaying it. */
const TRUSTED_MODEL_CHECK_BUDGET = 150;

export interface UnreducedAnswer extends ModelValidation {
  readonly answer: Satisfiability;
  /** Checks Z3's model again, if the first check timed out. */
  readonly checkModel?: (deadline: Deadline) => Model | undefined;
}

/**
 * Z3's SMT core retains a model when it answers `unknown` on an incomplete theory. Returns that model if it satisfies
 * `problem`.
 */
function checkCandidateModel(problem: Problem, deadline: Deadline): Model | undefined {
  const formulas = skolemizeFormulas(getAllFormulas(problem), true);
  using solver = new Z3Solver('incremental');
  for (const formula of [...getOrderLaws(formulas), ...formulas]) solver.add(formula, getPatterns(problem, formula));
  const hasModel = catchTimeout(
    () => solver.check(deadline.createSubDeadline(0.5, CANDIDATE_BUDGET)) !== 'unsat' && solver.hasModel(),
  );
  return hasModel
    ? validateModel(readSolverModel(solver, formulas, collectSymbols(formulas)), formulas, deadline).model
    : undefined;
}

export function solveUnreduced(problem: Problem, deadline: Deadline): UnreducedAnswer {
  // A model that interprets the Skolem constants is easier to check and more informative.
  const formulas = problem.script ? getAllFormulas(problem) : skolemizeFormulas(getAllFormulas(problem), true);
  const runSolver = (solver: Z3Solver): UnreducedAnswer => {
    const answer = solver.check(deadline);
    if (answer === 'unknown' && hasTheories(formulas)) return { answer, model: checkCandidateModel(problem, deadline) };
    if (answer !== 'sat') return { answer };
    const [symbols, checkDeadline] = [collectSymbols(formulas), deadline.extendBudget(MODEL_CHECK_BUDGET)];
    const isInTrustedFragment = isDecidedByZ3(formulas);
    if (problem.script) solver.registerSymbols(symbols);
    const definitions = hasRecursiveDefinitions(problem)
      ? catchTimeout(
          () => findRecursiveDefinitions(formulas, createModelNameGenerator(formulas), checkDeadline).definitions,
        )
      : undefined;
    const readCandidate = (): Model | undefined => readSolverModel(solver, formulas, symbols, { definitions });
    const candidate = definitions
      ? catchTimeout(() => solver.runWithDeadline(checkDeadline.createSubDeadline(1, MODEL_READ_BUDGET), readCandidate))
      : readCandidate();
    const validationDeadline = checkDeadline.createSubDeadline(
      1,
      isInTrustedFragment ? TRUSTED_MODEL_CHECK_BUDGET : Infinity,
    );
    const { model, isTrusted } = validateModel(candidate, formulas, validationDeadline);
    const checkModel = validationDeadline.expired
      ? (laterDeadline: Deadline): Model | undefined =>
          validateModel(candidate, formulas, laterDeadline.createSubDeadline(0.5, MODEL_CHECK_BUDGET)).model
      : undefined;
    if (model || isTrusted || !isInTrustedFragment) return { answer, model, isTrusted };
    // The formulas have a quantifier where the script has a `lambda`, and only that form is in the decided fragment.
    return problem.script?.().includes('(lambda ')
      ? solveUnreduced({ ...problem, script: undefined }, deadline)
      : { answer, checkModel, isTrusted: !catchTimeout(() => solver.violatesAssertion(checkDeadline)) };
  };
  try {
    if (problem.script) return withScript(problem.script(), runSolver);
  } catch (error) {
    // LocLens accepts some scripts that Z3 rejects, such as those that violate their declared logic.
    if (!(error instanceof SolverError)) throw error;
    return solveUnreduced({ ...problem, script: undefined }, deadline);
  }
  using solver = new Z3Solver('general');
  for (const formula of [...getOrderLaws(formulas), ...formulas]) solver.add(formula, getPatterns(problem, formula));
  return runSolver(solver);
}

/**
 * Returns the values of the ground terms of `problem` in a model found by Z3. If only Z3 answered `sat`, the tables of
 * the reduction satisfy some instances but need not extend to a model.
 */
export function findUnreducedPartialModel(problem: Problem, plan: Plan, deadline: Deadline): Model | undefined {
  const formulas = getAllFormulas(problem);
  const { symbols, sorts } = getModelSignature(formulas, plan);
  if (sorts.some(isOrdered) || hasTheories(formulas)) return undefined;
  using solver = new Z3Solver('general');
  // The clauses contain the Skolem constants, whose values should be displayed.
  for (const clause of getClauses(plan)) solver.add(forall(clause.free, clause));
  if (solver.check(deadline) !== 'sat') return undefined;
  const applicationsBySymbol = Map.groupBy(
    collectApplications(getClauses(plan)).filter(isGround),
    ({ symbol }) => symbol,
  );
  const interpretations = symbols.map((symbol): Interpretation => {
    const terms = symbol.domain.length === 0 ? [apply(symbol)] : (applicationsBySymbol.get(symbol) ?? []);
    const termsByPoint = Map.groupBy(terms, ({ args }) =>
      apply(
        symbol,
        args.map((arg) => solver.getValue(arg)),
      ),
    );
    const points = [...termsByPoint].map(([{ args }, [term]]) => ({ args, value: solver.getValue(term) }));
    return { symbol, points: points.sort((left, right) => compareTuples(left.args, right.args)) };
  });
  const values = unique(interpretations.flatMap(({ points }) => points.flatMap(({ args, value }) => [...args, value])));
  const elements = values.filter((value) => value.op === 'element');
  const universes = [...Map.groupBy(elements, ({ sort }) => sort)].map(([sort, sortElements]) => ({
    sort,
    elements: sortElements,
  }));
  return assignReadableNames({ total: false, universes, interpretations }, formulas);
}

/** Computes an unsat core of `problem`, which Z3 must already have refuted. */
export function computeUnreducedCore(problem: Problem, deadline: Deadline): Core {
  const formulas = getAllFormulas(problem);
  const selectors: Term[] = formulas.map((_, index) => variable(`#use${index}`, BOOL));
  using solver = new Z3Solver('general');
  for (const law of getOrderLaws(formulas)) solver.add(law);
  formulas.forEach((formula, index) => solver.add(implies(selectors[index], formula), getPatterns(problem, formula)));
  const isRefuted = catchTimeout(() => solver.check(deadline.createSubDeadline(0.6), selectors)) === 'unsat';
  // Z3 may not terminate once a necessary formula is removed, so each check gets only a fraction of the remaining time.
  const timeLimitedSolver = {
    getUnsatCore: (): Term[] => solver.getUnsatCore(),
    check: (coreDeadline: Deadline, assumptions?: readonly Term[]): Satisfiability => (
      coreDeadline.throwIfExpired(),
      catchTimeout(() => solver.check(coreDeadline.createSubDeadline(0.15), assumptions)) ?? 'unknown'
    ),
  };
  const { core, minimal } = isRefuted
    ? minimizeCore(timeLimitedSolver, solver.getUnsatCore(), deadline)
    : { core: selectors, minimal: false };
  return { formulas: core.map((selector) => selectors.indexOf(selector)), instances: [], minimal };
}
