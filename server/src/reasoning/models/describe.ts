// Describes a model as human-readable clauses.
import { computeCoveringPairs, type Interpretation, type Model, type Point, type Universe } from '../../logic/model';
import { isNull } from '../../logic/null';
import { isDistance } from '../../logic/paths';
import { createRootConditions } from '../../logic/root';
import { isEnumeration } from '../../logic/sort';
import { and, apply, eq, FALSE, forall, lt, not, numeral, or, variable, type Term } from '../../logic/term';
import { createNameGeneratorForModel } from './naming';

function createValueEquation(term: Term, value: Term): Term {
  if (value.op === 'truth') return value.value ? term : not(term);
  return value.op === 'root' ? and(createRootConditions(value, term)) : eq(term, value);
}

function describeUniverse(universe: Universe, model: Model): Term[] {
  const { sort, elements } = universe;
  const order = computeCoveringPairs(universe).map(([low, high]) => lt(low, high));
  if (!model.total || isEnumeration(sort)) return order;
  const elementVariable = variable(createNameGeneratorForModel(model).generateName('x'), sort);
  return [forall([elementVariable], or(elements.map((member) => eq(elementVariable, member)))), ...order];
}

export function describeInterpretation({ symbol, points, definition }: Interpretation): Term[] {
  if (definition) {
    return [forall(definition.parameters, createValueEquation(apply(symbol, definition.parameters), definition.body))];
  }
  // An element is named after a constant that denotes it, so the equation would be the trivial `a = a`.
  const isTrivialEquation = ({ args, value }: Point): boolean =>
    args.length === 0 && value.op === 'element' && value.name === symbol.name;
  const isFieldOfNull = ({ args, value }: Point): boolean =>
    args.some(isNull) && (isNull(value) || value === numeral(0) || value === FALSE);
  return points
    .filter((point) => !isTrivialEquation(point) && !isFieldOfNull(point))
    .map(({ args, value }) => createValueEquation(apply(symbol, args), value));
}

/**
 * Returns the clauses for constants, then functions, then the universe of each sort. Elements with different names are
 * distinct.
 */
export function getModelClauses(model: Model): Term[] {
  const getArityRank = ({ symbol }: Interpretation): number => Math.min(symbol.domain.length, 1);
  const interpretations = model.interpretations
    .filter(({ symbol }) => !isDistance(symbol))
    .toSorted((first, second) => getArityRank(first) - getArityRank(second));
  return [
    ...interpretations.flatMap(describeInterpretation),
    ...model.universes.flatMap((universe) => describeUniverse(universe, model)),
  ];
}

export const printModelClauses = (model: Model, print: (term: Term) => string): string[] =>
  getModelClauses(model).map(print);
