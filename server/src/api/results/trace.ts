// Formats a run as one line for each step.

import type { Print } from '../../languages/printer';
import { createModelEvaluator } from '../../logic/evaluate';
import type { Point } from '../../logic/model';
import { isDistance } from '../../logic/paths';
import type { TransitionSystem } from '../../logic/problem/problem';
import { getBuiltInSort, isEnumeration } from '../../logic/sort';
import { FunctionSymbol, isConstantSymbol } from '../../logic/symbol';
import { apply, type Term } from '../../logic/term';
import type { TraceState } from '../../reasoning/decision/results';
import { formatRelation, formatUniverse } from './model-summary';
import { findInterpretation, formatPoint, formatModelValue } from './values';

export interface TraceLine {
  /** "initially", or the step that led to this state with its inputs, such as `take(p = process1)`. */
  readonly step: string;
  /** All values for the initial state, and only the changed values for later states. */
  readonly values: readonly string[];
}

/** An element of a built-in sort is named after a constant, which gives trivial equations such as `p = p`. */
const isSelfNamedPoint = ({ name }: FunctionSymbol, { args, value }: Point): boolean =>
  args.length === 0 && value.op === 'element' && value.name === name;

/** Returns the inputs of the step that led to the state. Inputs that have no value in the model are omitted. */
export function getStepInputs({ step, model }: TraceState, { steps }: TransitionSystem): [name: string, value: Term][] {
  const { inputs = [], inputNames = [] } = steps.find(({ name }) => name === step) ?? {};
  return inputs.flatMap((input, index): [string, Term][] => {
    const isVisible = isConstantSymbol(input) && input.kind !== 'generated';
    const value = isVisible ? findInterpretation(model, input)?.points.at(0)?.value : undefined;
    return value ? [[inputNames[index] ?? input.name, value]] : [];
  });
}

function formatInitialState({ model }: TraceState, print: Print): string[] {
  const universes = model.universes.filter(
    ({ sort }) => model.total && !isEnumeration(sort) && getBuiltInSort(sort.name) !== sort,
  );
  const values = model.interpretations
    .filter(({ symbol }) => symbol.kind !== 'generated' && !isDistance(symbol))
    .flatMap((interpretation) => {
      const points = interpretation.points.filter((point) => !isSelfNamedPoint(interpretation.symbol, point));
      return (
        (model.total ? formatRelation(interpretation, print) : undefined) ??
        points.map((point) => formatPoint(interpretation.symbol, point, print))
      );
    });
  return [...universes.map(formatUniverse), ...values];
}

function formatStateChanges(before: TraceState, { model, changed }: TraceState, print: Print): string[] {
  const evaluateBefore = createModelEvaluator(before.model);
  return changed
    .filter((symbol) => !isDistance(symbol))
    .flatMap((symbol) =>
      (findInterpretation(model, symbol)?.points ?? [])
        .filter(({ args, value }) => evaluateBefore(apply(symbol, args)) !== value)
        .map((point) => formatPoint(symbol, point, print)),
    );
}

export function formatTrace(trace: readonly TraceState[], system: TransitionSystem, print: Print): TraceLine[] {
  return trace.map((state, index) => {
    if (state.step === undefined) return { step: 'initially', values: formatInitialState(state, print) };
    const inputs = getStepInputs(state, system).map(([name, value]) => `${name} = ${formatModelValue(value, print)}`);
    return {
      step: state.step + (inputs.length > 0 ? `(${inputs.join(', ')})` : ''),
      values: formatStateChanges(trace[index - 1], state, print),
    };
  });
}
