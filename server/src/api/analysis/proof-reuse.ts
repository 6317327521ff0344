// Reuse of proofs across edits. A proof remains valid as long as the problem contains all formulas of its unsat core.
import { type FormulaIndex, type TaskProblem, getAllFormulas } from '../../logic/problem/problem';
import type { Instances, TaskResult } from '../../reasoning/decision/results';

export interface Proof {
  readonly problem: TaskProblem;
  readonly result: TaskResult;
}

/** Other kinds of question need more than a refutation, and their results may depend on any formula. */
const isVerdictOnly = ({ question }: TaskProblem): boolean =>
  question.kind === 'satisfy' || question.kind === 'obligation';

/**
 * Returns the result of `proof` with its formula indices remapped to `problem`, or `undefined` if it cannot be reused,
 * for example because a formula of its core was removed.
 */
export function reuseProof(proof: Proof, problem: TaskProblem): TaskResult | undefined {
  const { verdict, reason, evidence, core, vacuous, stats } = proof.result;
  if (verdict !== 'unsat' || !core || vacuous) return undefined;
  if (!isVerdictOnly(proof.problem) || !isVerdictOnly(problem)) return undefined;

  const oldFormulas = getAllFormulas(proof.problem);
  const newIndices = new Map(getAllFormulas(problem).map((formula, index) => [formula, index]));
  const isRetained = (index: FormulaIndex): boolean => newIndices.has(oldFormulas[index]);
  const remapIndex = (index: FormulaIndex): FormulaIndex => newIndices.get(oldFormulas[index])!;
  const remapInstances = (instances: readonly Instances[]): Instances[] =>
    instances
      .filter(({ formula }) => isRetained(formula))
      .map((entry) => ({ ...entry, formula: remapIndex(entry.formula) }));

  if (!core.formulas.every(isRetained)) return undefined;
  return {
    verdict,
    reason,
    evidence,
    stats: { instances: stats.instances, milliseconds: stats.milliseconds },
    core: { ...core, formulas: core.formulas.map(remapIndex), instances: remapInstances(core.instances) },
    instances: remapInstances(proof.result.instances ?? []),
  };
}

/**
 * Returns true if the solver must run even though `proof` is reusable: new axioms may be contradictory, and a
 * quantified goal needs a locality status.
 */
export function needsRecheck(proof: Proof, problem: TaskProblem): boolean {
  const oldAxioms = new Set(proof.problem.axioms);
  return problem.axioms.some((axiom) => !oldAxioms.has(axiom)) || problem.goal.some((formula) => formula.quantified);
}
