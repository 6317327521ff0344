// Converts the model of an unrolled run into a sequence of states over the symbols of the file.
import { areArraysEqual } from '../../base/collections';
import { compareTuples, createModelEvaluator } from '../../logic/evaluate';
import { renameElements, type Interpretation, type Model } from '../../logic/model';
import type { Step, TransitionSystem } from '../../logic/problem/problem';
import { unrollPath, type Renaming } from '../../logic/problem/unrolling';
import { isEnumeration } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { apply, element, type Element } from '../../logic/term';
import type { TraceState } from '../decision/results';
import { createNameGeneratorForModel } from '../models/naming';

/**
 * An element is named after a constant that denotes it. Renames those named after a state constant, which denotes them
 * at one time step only.
 */
function renameStateElements(model: Model, { state }: TransitionSystem): Model {
  const elements = model.universes.flatMap((universe) => (isEnumeration(universe.sort) ? [] : universe.elements));
  const names = createNameGeneratorForModel(model);
  const stateElements = elements.filter(
    ({ name }) => name.includes('@') || state.some((symbol) => symbol.name === name),
  );
  const toRigidElement = ({ name, sort }: Element): Element =>
    element(names.generateName(name.includes('@') ? name.replace('@', '_') : `${name}_0`), sort);
  return renameElements(
    model,
    new Map(stateElements.map((stateElement) => [stateElement, toRigidElement(stateElement)])),
  );
}

export function createTrace(runModel: Model, system: TransitionSystem, path: readonly Step[]): TraceState[] {
  const model = renameStateElements(runModel, system);
  const transitions = unrollPath(path);
  const evaluate = createModelEvaluator(model);
  const interpretations = new Map(
    model.interpretations.map((interpretation) => [interpretation.symbol, interpretation]),
  );
  const copies = new Set(transitions.flatMap(({ state, inputs }) => [...state.values(), ...inputs.values()]));
  const rigidInterpretations = model.interpretations.filter(
    ({ symbol }) => !copies.has(symbol) && !system.state.includes(symbol),
  );

  /** A function is displayed at the same arguments in every state, so that states can be compared. */
  const getDisplayedInterpretation = (symbol: FunctionSymbol, copy: FunctionSymbol): Interpretation[] => {
    const interpretation = interpretations.get(copy);
    if (!interpretation) return [];
    const points = [...interpretation.points];
    for (const otherCopy of [symbol, ...transitions.flatMap(({ state }) => state.get(symbol) ?? [])]) {
      for (const { args } of interpretations.get(otherCopy)?.points ?? []) {
        const value = points.some((point) => areArraysEqual(point.args, args))
          ? undefined
          : evaluate(apply(copy, args));
        if (value) points.push({ args, value });
      }
    }
    return [{ ...interpretation, symbol, points: points.sort((left, right) => compareTuples(left.args, right.args)) }];
  };
  const createStateModel = (state: Renaming, inputs: Renaming): Model => ({
    ...model,
    interpretations: [
      ...system.state.flatMap((symbol) => getDisplayedInterpretation(symbol, state.get(symbol) ?? symbol)),
      ...[...inputs].flatMap(([input, copy]) => getDisplayedInterpretation(input, copy)),
      ...rigidInterpretations,
    ],
  });
  return [
    { model: createStateModel(new Map(), new Map()), changed: [] },
    ...transitions.map(({ state, inputs }, index) => ({
      step: path[index].name,
      model: createStateModel(state, inputs),
      changed: path[index].changes.map(({ before }) => before),
    })),
  ];
}
