// Each pointer sort has a null constant, which is identified by its name.
import { getBuiltInSort, isPointer, type Sort } from './sort';
import { type FunctionSymbol, createFunctionSymbol } from './symbol';
import { type Application, apply, type Term } from './term';

/** Returns `null` for `pointer`, `null_2` for `pointer#2`, and `null_cell` for a declared sort `cell`. */
export const getNullName = ({ name }: Sort): string =>
  name === 'pointer' ? 'null' : `null_${name.replace(/^pointer#/, '')}`;

/** Returns the built-in pointer sort whose null constant is called `name`, or `undefined` if there is none. */
export const getSortForNullName = (name: string): Sort | undefined =>
  /^null(_\d+)?$/.test(name) ? getBuiltInSort(name.replace('null', 'pointer').replace('_', '#')) : undefined;

export const createNull = (sort: Sort): Application => apply(createFunctionSymbol(getNullName(sort), [], sort));

const isNullName = (name: string, sort: Sort): boolean => isPointer(sort) && name === getNullName(sort);

export const isNullSymbol = ({ name, range }: FunctionSymbol): boolean => isNullName(name, range);

/** Returns true if `term` is a null constant, or the model element with the same name. */
export const isNull = (term: Term): boolean =>
  term.op === 'apply' ? isNullSymbol(term.symbol) : term.op === 'element' && isNullName(term.name, term.sort);
