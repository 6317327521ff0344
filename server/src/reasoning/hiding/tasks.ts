// The `Eliminate` and `Entails` tasks: the consequences of clauses after some relations are eliminated.

import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import type { Problem, Question } from '../../logic/problem/problem';
import { FunctionSymbol } from '../../logic/symbol';
import { and, FALSE, not, type Term } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';
import { computeAnswer } from '../decision/answer';
import { canRefute } from '../decision/decide';
import type { Failure } from '../decision/failure';
import type { Answer, Elimination } from '../decision/results';
import { synthesizeConstraint } from '../elimination/constrain';
import { eliminateHiddenRelations, type HiddenEliminationResult } from './resolution';

/** If the elimination is not exact, only this many of the shortest clauses are used. */
const MAX_CONSEQUENCES = 12;
const SATURATION_BUDGET = 4000;

function computeVisibleConsequences(
  formulas: readonly Term[],
  hiddenSymbols: readonly FunctionSymbol[],
  deadline: Deadline,
): HiddenEliminationResult {
  const result = eliminateHiddenRelations(formulas, hiddenSymbols, deadline.createSubDeadline(0.4, SATURATION_BUDGET));
  return result.isExact ? result : { ...result, formulas: result.formulas.slice(0, MAX_CONSEQUENCES) };
}

const isEntailed = (problem: Problem, premises: readonly Term[], formula: Term, deadline: Deadline): boolean =>
  canRefute({ ...problem, goal: [...premises, not(formula)] }, deadline);

function removeImpliedFormulas(problem: Problem, formulas: readonly Term[], deadline: Deadline): Term[] {
  let needed = unique(formulas);
  for (const formula of needed.toReversed()) {
    const rest = needed.filter((candidate) => candidate !== formula);
    if (isEntailed(problem, rest, formula, deadline.createSubDeadline(0.1, 500))) needed = rest;
  }
  return needed;
}

export function eliminateRelations(
  problem: Problem,
  hiddenSymbols: readonly FunctionSymbol[],
  deadline: Deadline,
): Elimination | Failure {
  const { formulas, isExact } = computeVisibleConsequences(problem.goal, hiddenSymbols, deadline);
  const needed = removeImpliedFormulas(problem, formulas, deadline);
  if (!needed.every((formula) => isEntailed(problem, problem.goal, formula, deadline)))
    return { failure: 'the computed formula could not be proved to follow from the clauses' };
  return { formula: and(needed), strength: isExact ? 'strongest' : 'consequence' };
}

/**
 * Synthesizes a constraint on `parameters` for each clause of `right` separately. The hidden relations are eliminated
 * from the left side if that is exact.
 */
function synthesizeEntailmentConstraint(
  problem: Problem,
  right: readonly Term[],
  hiddenSymbols: readonly FunctionSymbol[],
  parameters: readonly FunctionSymbol[],
  deadline: Deadline,
): Elimination | Failure {
  const { formulas, isExact } = computeVisibleConsequences(problem.goal, hiddenSymbols, deadline);
  const left = isExact ? formulas : problem.goal;
  const constraints: Elimination[] = [];
  for (const clause of right) {
    const clauseProblem = { ...problem, goal: [...left, not(clause)] };
    if (canRefute(clauseProblem, deadline.createSubDeadline(0.1, 500))) continue;
    const constraint = synthesizeConstraint(clauseProblem, parameters, deadline);
    if ('failure' in constraint) return constraint;
    constraints.push(constraint);
  }
  const needed = removeImpliedFormulas(
    problem,
    constraints.flatMap(({ formula }) => getConjuncts(formula)),
    deadline,
  );
  const contradictsAxioms = isEntailed(problem, needed, FALSE, deadline.createSubDeadline(0.3, 500));
  return {
    formula: and(needed),
    strength: constraints.every(({ strength }) => strength === 'weakest') ? 'weakest' : 'sufficient',
    ...(contradictsAxioms && { contradictsAxioms }),
  };
}

export function checkEntailment(
  problem: Problem,
  { right, hidden: hiddenSymbols, parameters }: Question & { kind: 'entail' },
  deadline: Deadline,
): Answer {
  const createRefutationProblem = (formulas: readonly Term[]): Problem => ({
    ...problem,
    goal: [...problem.goal, not(and(formulas))],
  });
  const createProvedAnswer = (usesElimination: boolean): Answer => ({
    verdict: 'unsat',
    reason: { code: 'entailment', usesElimination },
    evidence: 'solver',
    stats: { instances: 0 },
  });
  if (canRefute(createRefutationProblem(right), deadline.createSubDeadline(0.2, 1000)))
    return createProvedAnswer(false);
  const { formulas, isExact } = computeVisibleConsequences(right, hiddenSymbols, deadline);
  const { verdict, reason, evidence, model, modelNote, stats } = computeAnswer(
    createRefutationProblem(formulas),
    deadline.createSubDeadline(0.6),
    {
      shouldComputeCore: false,
    },
  );
  if (verdict === 'unsat')
    return isExact
      ? createProvedAnswer(true)
      : { verdict: 'unknown', reason: { code: 'elimination-incomplete' }, stats: { instances: stats.instances } };
  const baseAnswer = {
    verdict,
    reason,
    evidence,
    model,
    modelNote,
    stats: { instances: stats.instances, methods: stats.methods },
  };
  if (verdict === 'unknown' || parameters.length === 0) return baseAnswer;
  const constraint = isExact
    ? synthesizeEntailmentConstraint(problem, formulas, hiddenSymbols, parameters, deadline)
    : { failure: 'the elimination of the hidden relations did not terminate' };
  return 'failure' in constraint
    ? { ...baseAnswer, eliminationFailure: constraint.failure }
    : { ...baseAnswer, elimination: constraint };
}
