import type { TraceState } from '../../api/results';
import { collectArgumentTuples, findInterpretation, formatModelValue } from '../../api/results/values';
import type { Print } from '../../api/snapshot';
import { range, unique } from '../../base/collections';
import { approximateValue } from '../../logic/evaluate';
import { hasListedValues } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { TRUE } from '../../logic/term';
import { createNameCell, formatCellValue, createValueCell, evaluateMember, type Family, type Member } from './families';
import type { Cell, Table } from './scene';

const MAX_ROWS = 200;
const MAX_COLUMNS = 12;

export const createTextCells = (...texts: string[]): Cell[] => texts.map((text) => ({ text }));

export const createTable = <T>(head: readonly Cell[], items: readonly T[], createRow: (item: T) => Cell[]): Table => ({
  head,
  rows: items.slice(0, MAX_ROWS).map(createRow),
  omitted: Math.max(0, items.length - MAX_ROWS),
});

/**
 * Tabulates a binary function with a row for each first argument and a column for each second one. Returns `undefined`
 * for no columns or more than `MAX_COLUMNS`.
 */
function buildMatrixTable(member: Member, print: Print): Table | undefined {
  const [rows, columns] = [0, 1].map((index) => unique(collectArgumentTuples([member]).map((args) => args[index])));
  if (columns.length === 0 || columns.length > MAX_COLUMNS) return undefined;
  columns.sort((a, b) => (approximateValue(a) ?? 0) - (approximateValue(b) ?? 0));
  return createTable(
    createTextCells('first \\ second', ...columns.map((column) => formatModelValue(column, print))),
    rows,
    (row) => [
      { text: formatModelValue(row, print), isHeading: true },
      ...columns.map((column) => createValueCell(member, [row, column], print)),
    ],
  );
}

/** Tabulates the values of `members`, which must have the same domain. */
export function buildFunctionTable(members: readonly Member[], print: Print): Table {
  const arity = members[0].symbol.domain.length;
  const matrix = arity === 2 && members.length === 1 ? buildMatrixTable(members[0], print) : undefined;
  if (matrix) return matrix;
  const parameters = range(arity).map((index) => (arity === 1 ? 'at' : `argument ${index + 1}`));
  return createTable(
    [...createTextCells(...parameters), ...members.map(({ name }) => name)],
    collectArgumentTuples(members),
    (args) => [
      ...createTextCells(...args.map((arg) => formatModelValue(arg, print))),
      ...members.map((member) => createValueCell(member, args, print)),
    ],
  );
}

export function buildConstantsTable(families: readonly Family[], print: Print): Table {
  const stateCount = Math.max(...families.map(({ length }) => length));
  const head = range(stateCount).map((state) => (stateCount === 1 ? 'value' : state === 0 ? 'before' : 'after'));
  return createTable(createTextCells('', ...head), families, (family) => [
    createNameCell(family[0].symbol),
    ...range(stateCount).map((state) =>
      createValueCell(family.at(state) ?? { ...family[family.length - 1], predecessor: undefined }, [], print),
    ),
  ]);
}

export function buildTraceTable(trace: readonly TraceState[], symbols: readonly FunctionSymbol[], print: Print): Table {
  const constants = symbols.filter(({ domain }) => domain.length === 0);
  return createTable(createTextCells('', ...trace.map(({ step }) => step ?? 'initially')), constants, (symbol) => [
    createNameCell(symbol),
    ...trace.map(({ model, changed }) => {
      const value = findInterpretation(model, symbol)?.points.at(0)?.value;
      return { text: value ? formatCellValue(value, print) : '', changed: changed.includes(symbol) };
    }),
  ]);
}

/**
 * Tabulates the tuples that are in a relation, or were before the step. For a partial model, it also lists tuples that
 * are not.
 */
export function buildRelationTable(members: readonly Member[], print: Print): Table {
  const [{ symbol, model }] = members;
  const isComplete =
    model.total && symbol.domain.every(hasListedValues) && !findInterpretation(model, symbol)?.definition;
  const tuples = collectArgumentTuples(members).filter(
    (args) => !isComplete || members.some((member) => evaluateMember(member, args) === TRUE),
  );
  const columns = isComplete && members.length === 1 ? [] : members;
  return createTable(
    [...createTextCells(...symbol.domain.map(({ name }) => name)), ...columns.map(({ name }) => name)],
    tuples,
    (args) => [
      ...createTextCells(...args.map((arg) => formatModelValue(arg, print))),
      ...columns.map((member) => createValueCell(member, args, print)),
    ],
  );
}
