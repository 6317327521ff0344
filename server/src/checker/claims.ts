// The meaning of each kind of claim: its proof obligations, and the symbols that it may contain.

import { isNullSymbol } from '../logic/null';
import { computeCuts } from '../logic/problem/cuts';
import {
  renameToNextState,
  getAllFormulas,
  type Partition,
  type TaskProblem,
  type TransitionSystem,
} from '../logic/problem/problem';
import { createBmcProblem, encodePathViolation } from '../logic/problem/unrolling';
import { BOOL } from '../logic/sort';
import type { FunctionSymbol } from '../logic/symbol';
import { and, FALSE, not, type Term } from '../logic/term';
import { collectSymbols } from '../logic/traverse';
import type { Claim } from './certificate';
import { assertRule, mapWithLocation } from './errors';

function getInterpolantObligations(
  problem: TaskProblem,
  partition: Partition,
  interpolants: readonly Term[],
): Term[][] {
  const { background, parts } = computeCuts(problem, partition);
  const [expected, actual] = [parts.length - 1, interpolants.length];
  assertRule(actual === expected, { code: 'interpolant-count', expected, actual });
  mapWithLocation('formulas', interpolants, (interpolant, index) => {
    assertRule(!interpolant.quantified, { code: 'quantified-interpolant' });
    for (const symbol of collectSymbols([interpolant]))
      assertRule(parts[index].vocabulary.shared.has(symbol), { code: 'unshared-symbol', name: symbol.name });
  });
  const conclusions = [...interpolants, FALSE];
  return parts.map(({ formulas, children }, index) => [
    ...background,
    ...children.map((child) => interpolants[child]),
    ...formulas,
    not(conclusions[index]),
  ]);
}

/** Returns initiation and consecution for each of `clauses`, and that their conjunction implies the property. */
function getInvariantObligations(
  { axioms, goal }: TaskProblem,
  { init, steps }: TransitionSystem,
  clauses: readonly Term[],
): Term[][] {
  const stepSymbols = new Set(
    steps.flatMap(({ inputs, changes }) => [...inputs, ...changes.map(({ after }) => after)]),
  );
  for (const symbol of collectSymbols(clauses))
    assertRule(!stepSymbols.has(symbol), { code: 'step-symbol', name: symbol.name });
  return [
    ...clauses.map((clause) => [...axioms, ...init, not(clause)]),
    ...steps.flatMap(({ formulas, changes }) =>
      clauses.flatMap((clause) => {
        const nextClause = renameToNextState(clause, changes);
        return nextClause === clause ? [] : [[...axioms, ...clauses, ...formulas, not(nextClause)]];
      }),
    ),
    ...goal.flatMap((formula) => (clauses.includes(formula) ? [] : [[...axioms, ...clauses, not(formula)]])),
  ];
}

function checkVocabulary(
  formulas: readonly Term[],
  allowedSymbols: readonly FunctionSymbol[],
  code: 'non-parameter-symbol' | 'eliminated-symbol',
): void {
  for (const symbol of collectSymbols(formulas))
    assertRule(allowedSymbols.includes(symbol) || isNullSymbol(symbol), { code, name: symbol.name });
}

/** Returns the sets of formulas that must each be unsatisfiable for `claim` to hold of `problem`. */
export function getObligations(problem: TaskProblem, claim: Claim): Term[][] {
  const { question } = problem;
  const inapplicable = { code: 'inapplicable-claim', claimKind: claim.kind, taskKind: question.kind } as const;
  mapWithLocation('formulas', claim.formulas ?? [], ({ sort, free }) =>
    assertRule(sort === BOOL && free.length === 0, {
      code: 'open-claim',
      sort,
      variableNames: free.map(({ name }) => name),
    }),
  );
  switch (claim.kind) {
    case 'unsat':
      if (question.kind !== 'safe') return [getAllFormulas(problem)];
      assertRule(question.depth !== undefined, { code: 'missing-invariant' });
      return [getAllFormulas(createBmcProblem(problem, question.system, question.depth))];
    case 'interpolants': {
      assertRule(question.kind === 'interpolate', inapplicable);
      const [index, partitionCount] = [claim.partition, question.partitions.length];
      assertRule(index in question.partitions, { code: 'unknown-partition', partitionCount, index });
      return getInterpolantObligations(problem, question.partitions[index], claim.formulas);
    }
    case 'invariant':
      assertRule(question.kind === 'safe', inapplicable);
      return getInvariantObligations(problem, question.system, claim.formulas);
    case 'constraint':
      assertRule(question.kind === 'constrain' || question.kind === 'obligation', inapplicable);
      checkVocabulary(claim.formulas, question.parameters, 'non-parameter-symbol');
      return [[...getAllFormulas(problem), ...claim.formulas]];
    case 'consequence':
      assertRule(question.kind === 'project', inapplicable);
      checkVocabulary(claim.formulas, question.retainedSymbols, 'eliminated-symbol');
      return [[...getAllFormulas(problem), not(and(claim.formulas))]];
  }
}

/** Returns the formulas that a model must satisfy. For a `Safe` they describe the run along `stepNames`. */
export function getModelConstraints(problem: TaskProblem, stepNames: readonly string[] = []): Term[] {
  const { axioms, goal, question } = problem;
  assertRule(question.kind !== 'entail', { code: 'entailment-model' });
  if (question.kind !== 'safe') return getAllFormulas(problem);
  const path = mapWithLocation('steps', stepNames, (name) => {
    const step = question.system.steps.find((candidate) => candidate.name === name);
    assertRule(step, { code: 'unknown-step', name });
    return step;
  });
  const maxLength = question.depth ?? Infinity;
  assertRule(path.length <= maxLength, { code: 'run-length', location: ['steps'], maxLength, actual: path.length });
  return [...axioms, ...encodePathViolation(question.system, path, goal)];
}
