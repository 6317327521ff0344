// A family is a set of symbols that are displayed together: `a` and `a'`, or one symbol in two states of a trace.
import { type SymbolInModel, formatModelValue } from '../../api/results/values';
import type { Print } from '../../api/snapshot';
import { createModelEvaluator } from '../../logic/evaluate';
import type { Model } from '../../logic/model';
import { type FunctionSymbol, stripPrimes } from '../../logic/symbol';
import { apply, type Term } from '../../logic/term';
import type { Cell } from './scene';

export interface Member extends SymbolInModel {
  readonly name: Cell;
  /** The same symbol in the preceding state. */
  readonly predecessor?: Member;
}

/** The members in order from the earliest state to the latest. All have the same signature. */
export type Family = readonly Member[];

/** Creates a cell that links to `symbol`. A generated symbol has no source location, and so no link. */
export const createNameCell = (symbol: FunctionSymbol, text = symbol.name): Cell => ({
  text,
  symbol: symbol.kind === 'generated' ? undefined : symbol.name,
});

function linkMembers(versions: readonly (SymbolInModel & { readonly name: Cell })[]): Family {
  const members: Member[] = [];
  for (const version of versions) members.push({ ...version, predecessor: members.at(-1) });
  return members;
}

export function collectFamilies(model: Model): Family[] {
  const evaluate = createModelEvaluator(model);
  const symbols = model.interpretations.map(({ symbol }) => symbol);
  const groups = Map.groupBy(symbols, ({ name, domain, range }) => JSON.stringify([stripPrimes(name), domain, range]));
  return [...groups.values()].map((group) =>
    linkMembers(
      group
        .toSorted((a, b) => a.name.length - b.name.length)
        .map((symbol) => ({ symbol, model, evaluate, name: createNameCell(symbol) })),
    ),
  );
}

/** Returns the families of one state of a trace. A symbol in `changed` also gets a member for the preceding state. */
export function collectFamiliesAfterStep(before: Model, model: Model, changed: readonly FunctionSymbol[]): Family[] {
  const [evaluateBefore, evaluate] = [createModelEvaluator(before), createModelEvaluator(model)];
  return model.interpretations.map(({ symbol }) =>
    linkMembers(
      changed.includes(symbol)
        ? [
            { symbol, model: before, evaluate: evaluateBefore, name: createNameCell(symbol, `${symbol.name} before`) },
            { symbol, model, evaluate, name: createNameCell(symbol) },
          ]
        : [{ symbol, model, evaluate, name: createNameCell(symbol) }],
    ),
  );
}

export const evaluateMember = ({ symbol, evaluate }: Member, args: readonly Term[] = []): Term | undefined =>
  evaluate(apply(symbol, args));

export function hasChanged(member: Member, args: readonly Term[] = []): boolean {
  const [previousValue, currentValue] = [
    member.predecessor && evaluateMember(member.predecessor, args),
    evaluateMember(member, args),
  ];
  return previousValue !== undefined && currentValue !== undefined && previousValue !== currentValue;
}

export const formatCellValue = (value: Term, print: Print): string =>
  value.op === 'truth' ? String(value.value) : formatModelValue(value, print);

/** Creates a cell with the value of `member` at `args`, or `?` if the model does not specify it. */
export function createValueCell(member: Member, args: readonly Term[], print: Print): Cell {
  const value = evaluateMember(member, args);
  return { text: value ? formatCellValue(value, print) : '?', changed: hasChanged(member, args) };
}
