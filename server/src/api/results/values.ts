// Formats the values and function tables of a model.
import { approximateValue, compareTuples } from '../../logic/evaluate';
import type { Interpretation, Model, Point } from '../../logic/model';
import type { StatePair } from '../../logic/problem/problem';
import type { FunctionSymbol } from '../../logic/symbol';
import { apply, type Term } from '../../logic/term';
import type { Print } from '../snapshot';

const SIGNIFICANT_DIGITS = 6;

export const formatApproximation = (value: Term): string =>
  `≈ ${Number(approximateValue(value)?.toPrecision(SIGNIFICANT_DIGITS))}`;

/** Returns the exact value, followed by a decimal approximation if it is irrational. */
export function formatModelValue(value: Term, print: Print): string {
  if (value.op === 'element') return value.name;
  return value.op === 'root' ? `${print(value)} ${formatApproximation(value)}` : print(value);
}

export const findInterpretation = (model: Model, symbol: FunctionSymbol): Interpretation | undefined =>
  model.interpretations.find((interpretation) => interpretation.symbol === symbol);

export const formatPoint = (symbol: FunctionSymbol, { args, value }: Point, print: Print): string =>
  `${print(apply(symbol, args))} = ${formatModelValue(value, print)}`;

export function formatDefinition({ symbol, definition }: Interpretation, print: Print): string | undefined {
  return definition && `${print(apply(symbol, definition.parameters))} = ${print(definition.body)}`;
}

type Evaluate = (term: Term) => Term | undefined;

/** A symbol with the model in which it is interpreted. */
export interface SymbolInModel {
  readonly symbol: FunctionSymbol;
  readonly model: Model;
  readonly evaluate: Evaluate;
}

/** Returns the distinct argument tuples of all points of `symbolsInModels`, with numbers in ascending order. */
export function collectArgumentTuples(symbolsInModels: readonly SymbolInModel[]): (readonly Term[])[] {
  const points = symbolsInModels.flatMap(({ model, symbol }) => findInterpretation(model, symbol)?.points ?? []);
  const tuples = new Map(points.map(({ args }) => [args.map(({ id }) => id).join(), args]));

  return [...tuples.values()].sort(compareTuples);
}

/** Returns a line such as `a(1): 3 → 4` for each point at which a symbol of `pairs` changes its value. */
export function formatStepChanges(
  model: Model,
  evaluate: Evaluate,
  pairs: readonly StatePair[],
  print: Print,
): string[] {
  return pairs.flatMap(({ before, after }) =>
    collectArgumentTuples([before, after].map((symbol) => ({ symbol, model, evaluate }))).flatMap((args) => {
      const [oldValue, newValue] = [before, after].map((symbol) => evaluate(apply(symbol, args)));
      return oldValue && newValue && oldValue !== newValue
        ? `${print(apply(before, args))}: ${formatModelValue(oldValue, print)} → ${formatModelValue(newValue, print)}`
        : [];
    }),
  );
}
