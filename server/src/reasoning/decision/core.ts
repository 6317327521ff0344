// Computes the unsat core of a refutation by instances.
import { Deadline } from '../../base/deadline';
import { getFormulas, getOrigins, type Fact } from '../../logic/problem/rules';
import { computeFactCore, computeSourceCore } from '../reduction/core';
import type { Core, Instances } from './results';

const MAX_DISPLAYED_INSTANCES = 50;
/** Above this count, minimizing the set of instances costs more than the proof did. */
const MAX_INSTANCES_TO_MINIMIZE = 300;

export const isInstance = (fact: Fact): boolean => 'group' in fact;

export const groupInstancesByFormula = (instances: readonly Fact[]): Instances[] =>
  [...Map.groupBy(instances, ({ origin }) => origin)].map(([formula, formulaInstances]) => ({
    formula,
    instances: formulaInstances.slice(0, MAX_DISPLAYED_INSTANCES).map((fact) => fact.formula),
  }));

export function computeCoreFromFacts(facts: readonly Fact[], deadline: Deadline): Core {
  const { items, minimal } = computeSourceCore(facts, deadline.createSubDeadline(0.7));
  const coreOrigins = new Set(items);
  const parts = Map.groupBy(
    facts.filter((fact) => getOrigins(fact).every((source) => coreOrigins.has(source))),
    isInstance,
  );
  const [instances, ground] = [parts.get(true) ?? [], (parts.get(false) ?? []).map(({ formula }) => formula)];
  const usedInstances =
    instances.length > MAX_INSTANCES_TO_MINIMIZE ? instances : computeFactCore(instances, ground, deadline);
  return {
    formulas: items,
    instances: groupInstancesByFormula(usedInstances),
    usedInstances: getFormulas(usedInstances),
    minimal,
  };
}
