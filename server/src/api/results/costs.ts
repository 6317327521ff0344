import type { Statement, Task } from '../../languages/specification';
import type { Stats } from '../../reasoning/decision/results';
import { getTaskStatements } from './outcome';

export interface AxiomCost {
  readonly statement: Statement;
  readonly instances: number;
}

/**
 * Returns the instance count of each quantified axiom of `task` and of each other formula that has instances, in
 * descending order.
 */
export function getAxiomCosts(task: Task, { axioms = [] }: Stats): AxiomCost[] {
  const counts = new Map(axioms.map(({ formula, instances }) => [formula, instances]));
  return getTaskStatements(task)
    .map((statement, index) => ({
      statement,
      instances: counts.get(index) ?? 0,
      isAxiom: index < task.axioms.length,
    }))
    .filter(({ statement, instances, isAxiom }) => instances > 0 || (isAxiom && statement.formula.quantified))
    .sort((left, right) => right.instances - left.instances);
}
