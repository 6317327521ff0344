// Parses declarations in H-PILoT's tuple syntax, such as `(f, 1, 2, int, real)`.

import { areArraysEqual } from '../../../base/collections';
import { BOOL, Sort } from '../../../logic/sort';
import type { Declaration, DeclarationField } from '../../parsing/outline';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import type { DeclaredSymbol } from './declared-symbol';
import { resolveSort, type SortTable } from './sorts';

const MAX_ARITY = 1000;

const TUPLE_FORMATS: Readonly<Record<string, string>> = {
  Constants: '(name, sort)',
  Relations: '(name, arity, domain)',
};
const FUNCTION_TUPLE_FORMAT = '(name, arity, level, domain, range)';

export const getTupleFormat = (section: string): string => TUPLE_FORMATS[section] ?? FUNCTION_TUPLE_FORMAT;

/** Returns the expected role of each field after the name. */
function getFieldRoles({ section, fields }: Declaration): readonly ('an arity' | 'a level' | 'a domain' | 'a sort')[] {
  if (section === 'Constants') return ['a sort'];
  if (section === 'Relations') return ['an arity', 'a domain'];
  return fields.at(1)?.kind === 'numeral'
    ? ['an arity', 'a level', 'a domain', 'a sort']
    : ['an arity', 'a domain', 'a sort'];
}

function checkTupleFormat(tuple: Declaration): Diagnostic | undefined {
  const { section, fields } = tuple;
  const roles = getFieldRoles(tuple);
  const notes = [
    `a declaration in \`${section}\` is \`${getTupleFormat(section)}\``,
    ...(section in TUPLE_FORMATS
      ? []
      : ['as in `(f, 2, int, real)`, all fields except the name and the arity are optional']),
  ];
  for (const [index, field] of fields.entries()) {
    const role = roles.at(index);
    const isNumber = /^_?\d+$/.test(field.text) && (role === 'a level' || parseNumericField(field) <= MAX_ARITY);
    const matchesRole =
      role === 'a domain' ? field.kind !== 'numeral' : role === 'a sort' ? field.kind === 'sort' : role && isNumber;
    if (!matchesRole)
      return createDiagnostic('bad-declaration', field, `expected ${role ?? '`)`'}, found \`${field.text}\``, {
        notes,
      });
    if (field.kind !== 'tuple') continue;
    if (field.members.length !== parseNumericField(fields[0])) {
      return createDiagnostic(
        'bad-declaration',
        field,
        `expected ${fields[0].text} sorts, one for each argument, found ${field.members.length}`,
      );
    }
    if (section !== 'Relations' && index === fields.length - 1) {
      return createDiagnostic('bad-declaration', field, 'expected the sort of the result after this domain', { notes });
    }
  }
  return undefined;
}

const parseNumericField = (field: DeclarationField): number => Number(field.text.replace('_', ''));

function toDeclaredSymbol(
  tuple: Declaration,
  defaultSort: Sort,
  sorts: SortTable,
  diagnostics: Diagnostic[],
): DeclaredSymbol {
  const { section, fields } = tuple;
  if (section === 'Constants')
    return {
      name: tuple.name,
      tuple,
      isRelation: false,
      arity: 0,
      domain: [],
      range: resolveSort(fields[0], sorts, diagnostics),
      usesDefaultSort: false,
    };
  const arity = parseNumericField(fields[0]);
  const isRelation = section === 'Relations';
  const hasLevel = getFieldRoles(tuple).includes('a level');
  const [domainField, rangeField] = fields.slice(hasLevel ? 2 : 1) as (DeclarationField | undefined)[];
  const isTuple = domainField?.kind === 'tuple';
  const uniformSort = domainField && !isTuple ? resolveSort(domainField, sorts, diagnostics) : defaultSort;
  return {
    name: tuple.name,
    tuple,
    isRelation: isRelation,
    arity,
    level: hasLevel ? parseNumericField(fields[1]) : undefined,
    domain: isTuple
      ? domainField.members.map((member) => resolveSort(member, sorts, diagnostics))
      : Array<Sort | undefined>(arity).fill(uniformSort),
    range: isRelation ? BOOL : rangeField ? resolveSort(rangeField, sorts, diagnostics) : uniformSort,
    usesDefaultSort: !domainField,
  };
}

interface TupleParseResult {
  /** The default sort and the declared sorts with which the tuple was parsed. Used to validate the cache entry. */
  readonly sorts: readonly Sort[];
  /** Absent if the tuple is malformed. */
  readonly symbol?: DeclaredSymbol;
  readonly errors: readonly Diagnostic[];
}

const parseCache = new WeakMap<Declaration, TupleParseResult>();

export function parseTuple(tuple: Declaration, defaultSort: Sort, sorts: SortTable): TupleParseResult {
  let result = parseCache.get(tuple);
  const currentSorts = [defaultSort, ...[...sorts.values()].map(({ sort }) => sort)];
  if (result && areArraysEqual(result.sorts, currentSorts)) return result;
  const error = checkTupleFormat(tuple);
  const errors = error ? [error] : [];
  result = {
    sorts: currentSorts,
    symbol: error ? undefined : toDeclaredSymbol(tuple, defaultSort, sorts, errors),
    errors,
  };
  parseCache.set(tuple, result);
  return result;
}

/**
 * Returns true if a tuple declares a built-in arithmetic operator. H-PILoT files list these among the base functions,
 * including `plus` and `minus`.
 */
export function declaresArithmetic({ isOperator, section, name, fields }: Declaration): boolean {
  if (isOperator) return true;
  if (section !== 'Base_functions' || !['plus', 'minus'].includes(name.text)) return false;
  return (
    fields[0].text === '2' && fields.every(({ kind, text }) => kind === 'numeral' || text === 'int' || text === 'real')
  );
}
