// Reads the tables of a stored certificate. Every term is checked to be well sorted as it is built.

import { getRootPolynomial, isolateRoot } from '../logic/root';
import { isUninterpretedSort, REAL, type Sort } from '../logic/sort';
import { createFunctionSymbol, type FunctionSymbol, type SymbolKind } from '../logic/symbol';
import {
  apply,
  builtin,
  element,
  lambda,
  numeral,
  operation,
  quantify,
  root,
  truth,
  variable,
  type Term,
  type Variable,
} from '../logic/term';
import { assertRule, withLocation } from './errors';
import {
  createArrayReader,
  assertShape,
  createEnumReader,
  createOptionalReader,
  readBoolean,
  readNatural,
  readString,
  readUnchecked,
  createRowReader,
  createTupleReader,
} from './json-readers';
import { readSort } from './read-sort';
import { getOperatorName, isTheoryOperator, isWellSorted } from './well-sorted';

export interface Tables {
  readonly sorts: readonly Sort[];
  readonly symbols: readonly FunctionSymbol[];
  readonly terms: readonly Term[];
}

const readSymbolKind = createEnumReader<SymbolKind>([
  'function',
  'array',
  'generated',
  'operator',
  'constructor',
  'selector',
  'tester',
]);

/** The least and the greatest number of arguments of each operator. */
const ARITIES: Readonly<Record<Term['op'], readonly [number, number]>> = {
  truth: [0, 0],
  numeral: [0, 0],
  element: [0, 0],
  variable: [0, 0],
  root: [4, Infinity],
  apply: [0, Infinity],
  builtin: [0, Infinity],
  forall: [1, 1],
  exists: [1, 1],
  lambda: [1, 1],
  not: [1, 1],
  and: [2, Infinity],
  or: [2, Infinity],
  implies: [2, 2],
  ite: [3, 3],
  eq: [2, 2],
  le: [2, 2],
  lt: [2, 2],
  meet: [2, 2],
  join: [2, 2],
  add: [2, Infinity],
  mul: [2, Infinity],
  sub: [2, 2],
  divide: [2, 2],
  div: [2, 2],
  mod: [2, 2],
  neg: [1, 1],
  abs: [1, 1],
  floor: [1, 1],
};

const readOperator = createEnumReader(Object.keys(ARITIES) as Term['op'][]);

export function assertVariable(term: Term): asserts term is Variable {
  assertShape(term.op === 'variable', 'a variable', term.op);
}

function createTerm(op: Term['op'], args: readonly Term[], detail: unknown, { sorts, symbols, terms }: Tables): Term {
  const readVariable = (value: unknown): Variable => {
    const term = createRowReader(terms)(value);
    assertVariable(term);
    return term;
  };
  switch (op) {
    case 'truth':
      return truth(readBoolean(detail));
    case 'numeral':
      assertShape(/^-?\d+(\/[1-9]\d*)?$/.test(readString(detail)), 'an integer or a fraction', detail);
      return numeral(detail as string);
    case 'root':
      return root(args, readNatural(detail));
    case 'element':
    case 'variable':
      return (op === 'element' ? element : variable)(...createTupleReader(readString, createRowReader(sorts))(detail));
    case 'apply':
    case 'builtin':
      return (op === 'apply' ? apply : builtin)(createRowReader(symbols)(detail), args);
    case 'forall':
    case 'exists': {
      const bound = createArrayReader(readVariable)(detail);
      assertShape(bound.length > 0, 'at least one bound variable', detail);
      return quantify(op, bound, args[0]);
    }
    case 'lambda': {
      const [index, entrySort] = createTupleReader(readVariable, createRowReader(sorts))(detail);
      return lambda(index, args[0], entrySort);
    }
    default:
      return operation(op, args);
  }
}

function checkTerm(term: Term): void {
  const { args, sort } = term;
  const [operator, argumentSorts] = [getOperatorName(term), args.map((arg) => arg.sort)];
  assertRule(isWellSorted(term), { code: 'ill-sorted-term', operator, argumentSorts });
  if (term.op === 'builtin')
    assertRule(isTheoryOperator(term.symbol), { code: 'unknown-operator', operator, argumentSorts, sort });
  if (term.op === 'element')
    assertRule(isUninterpretedSort(sort) || sort.values.includes(term.name), {
      code: 'invalid-element',
      name: term.name,
      sort,
    });
  if (term.op === 'root') {
    const unknown = variable('x', REAL);
    const isolatedRoot = isolateRoot(getRootPolynomial(term, unknown), unknown, args[0], args[1]);
    assertRule(typeof isolatedRoot === 'object', { code: 'invalid-root' });
  }
}

function readTerm(row: unknown, tables: Tables): Term {
  const [op, args, detail] = createTupleReader(
    readOperator,
    createArrayReader(createRowReader(tables.terms)),
    readUnchecked,
  )(row);
  const [minCount, maxCount] = ARITIES[op];
  const expected = `${minCount}${maxCount > minCount ? ' or more' : ''} arguments for ${op}`;
  assertShape(minCount <= args.length && args.length <= maxCount, expected, args);
  const term = withLocation([2], () => createTerm(op, args, detail, tables));
  checkTerm(term);
  return term;
}

/** A row of the term table can refer only to earlier rows, so terms are acyclic. */
export function readTables(value: unknown): Tables {
  const [sortRows, symbolRows, termRows] = createTupleReader(readUnchecked, readUnchecked, readUnchecked)(value);
  const sorts = withLocation([0], () => createArrayReader(readSort)(sortRows));
  const readSymbolRow = createTupleReader(
    readString,
    createArrayReader(createRowReader(sorts)),
    createRowReader(sorts),
    readSymbolKind,
    createOptionalReader(readString),
  );
  const symbols = withLocation([1], () =>
    createArrayReader((row) => createFunctionSymbol(...readSymbolRow(row)))(symbolRows),
  );
  const terms: Term[] = [];
  const tables = { sorts, symbols, terms };
  withLocation([2], () => createArrayReader((row) => terms.push(readTerm(row, tables)))(termRows));
  return tables;
}
