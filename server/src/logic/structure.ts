// Adapts a `Model` to the `Structure` interface that the evaluator queries.
import { range } from '../base/collections';
import { Evaluator, type Structure } from './evaluator';
import { hasLambdas, convertLambdasToStores } from './lambdas';
import type { Definition, Model, Universe } from './model';
import { getOrderSymbol } from './order';
import { simplify } from './simplify';
import { simplifyStructures } from './structural';
import type { FunctionSymbol } from './symbol';
import type { Element } from './term';
import { createSubstitution, substitute } from './traverse';
import { valueToTerm, getTupleKey, type Value, getValue } from './value';

type Lookup = (args: readonly Value[]) => Value | undefined;

/**
 * Returns the index of the meet or join (`op`) of the elements at indices `first` and `second`, or `undefined` if it
 * does not exist.
 */
export function findLatticeBound(
  below: NonNullable<Universe['below']>,
  op: 'meet' | 'join',
  first: number,
  second: number,
): number | undefined {
  const isBelow = (low: number, high: number): boolean => (op === 'meet' ? below[low][high] : below[high][low]);
  const bounds = range(below.length).filter((index) => isBelow(index, first) && isBelow(index, second));
  const best = bounds.reduce((current, index) => (isBelow(current, index) ? index : current), bounds[0]);
  return bounds.every((index) => isBelow(index, best)) ? best : undefined;
}

function createOrderLookups({ sort, elements, below }: Universe, isComplete: boolean): [FunctionSymbol, Lookup][] {
  if (!below) return [];
  const indices = new Map<Value, number>(elements.map((element, index) => [element, index]));
  const getIndex = (value: Value): number => indices.get(value) ?? -1;
  const createBoundLookup =
    (op: 'meet' | 'join'): Lookup =>
    ([first, second]) => {
      const [i, j] = [getIndex(first), getIndex(second)];
      // In an incomplete universe, the best listed bound of incomparable elements need not be their meet or join.
      if (i < 0 || j < 0 || !(isComplete || below[i][j] || below[j][i])) return undefined;
      return elements[findLatticeBound(below, op, i, j) ?? -1];
    };
  return [
    [getOrderSymbol('le', sort), ([low, high]) => below[getIndex(low)]?.[getIndex(high)]],
    [getOrderSymbol('meet', sort), createBoundLookup('meet')],
    [getOrderSymbol('join', sort), createBoundLookup('join')],
  ];
}

/** A recursive definition that exceeds one of these limits evaluates to `undefined`. */
const [MAX_RECURSION_DEPTH, MAX_CALLS] = [300, 100_000];

/** Returns the structure of `model`. If `isComplete` is true, quantifiers range over its universes. */
export function createStructure(model: Model, isComplete = model.total): Structure {
  const lookups = new Map(model.universes.flatMap((universe) => createOrderLookups(universe, isComplete)));
  const structure: Structure = {
    applySymbol: (symbol, args) => lookups.get(symbol)?.(args),
    getElements: (sort): readonly Element[] | undefined =>
      isComplete ? model.universes.find((universe) => universe.sort === sort)?.elements : undefined,
  };
  const bodyEvaluator = new Evaluator(structure);
  let [depth, callCount] = [0, 0];
  const evaluateDefinition = ({ parameters, body }: Definition, args: readonly Value[]): Value | undefined => {
    if (depth === MAX_RECURSION_DEPTH || callCount++ > MAX_CALLS) return undefined;
    depth++;
    const value = bodyEvaluator.evaluateTerm(
      body,
      new Map(parameters.map((parameter, index) => [parameter, args[index]])),
    );
    if (--depth === 0) callCount = 0;
    if (value !== undefined) return value;
    const term = simplify(substitute(body, createSubstitution(parameters, args.map(valueToTerm))));
    return getValue(hasLambdas([term]) ? convertLambdasToStores(simplifyStructures(term)) : term);
  };
  for (const { symbol, points, definition } of model.interpretations) {
    const table = new Map(
      points.map(({ args, value }) => [getTupleKey(args.map(getValue) as Value[]), getValue(value)]),
    );
    lookups.set(symbol, (args) => (definition ? evaluateDefinition(definition, args) : table.get(getTupleKey(args))));
  }
  return structure;
}
