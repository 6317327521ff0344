// Collects the sorts that a file declares, and resolves sort names.

import { unique } from '../../../base/collections';
import type { BooleanAlgebra } from '../../../logic/boolean-algebra';
import {
  getBuiltInSort,
  createAbstractSort,
  createEnumerationSort,
  Sort,
  type AbstractKind,
} from '../../../logic/sort';
import type { Name } from '../../parsing/outline';
import { createDuplicateDiagnostic, createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { getSpan, type FileSpan } from '../../text/span';
import { suggestName } from '../../text/spelling';
import type { SortDeclaration } from '../syntax/ast';

export const BUILT_IN_SORT_NAMES = [
  'int',
  'real',
  'bool',
  'scalar',
  'free',
  'pointer',
  'poset',
  'semilattice',
  'dlattice',
];

export const SORT_KINDS: readonly AbstractKind[] = ['ordered', 'pointer', 'poset', 'semilattice', 'dlattice'];

export interface DeclaredSort {
  readonly sort: Sort;
  readonly declaration: FileSpan;
  /** Set if the lattice is a Boolean algebra. */
  readonly algebra?: BooleanAlgebra;
}

export const BOOLEAN_ALGEBRA = 'boolean_algebra';

export type SortTable = ReadonlyMap<string, Pick<DeclaredSort, 'sort'>>;

export const lookupSort = (sorts: SortTable, name: string): Sort | undefined =>
  sorts.get(name)?.sort ?? getBuiltInSort(name);

export function createUnknownSortError(name: Name, sorts: SortTable): Diagnostic {
  const sortNames = [...sorts.keys(), ...BUILT_IN_SORT_NAMES];
  const notes = [`the sorts are ${sortNames.join(', ')}, free#N and pointer#N, and \`Sorts := {…}\` declares more`];
  return createDiagnostic('unknown-sort', name, `expected a sort, found \`${name.text}\``, { notes });
}

export function resolveSort(name: Name, sorts: SortTable, diagnostics: Diagnostic[]): Sort | undefined {
  const sort = lookupSort(sorts, name.text);
  if (!sort) diagnostics.push(createUnknownSortError(name, sorts));
  return sort;
}

function resolveSortDeclaration({ name, kind, values }: SortDeclaration, diagnostics: Diagnostic[]): Sort {
  if (values?.length === 0)
    diagnostics.push(createDiagnostic('bad-declaration', name, 'an enumeration must have at least one value'));
  if (values?.length) return createEnumerationSort(name.text, unique(values.map(({ text }) => text)));
  if (kind?.text === BOOLEAN_ALGEBRA) return createAbstractSort(name.text, 'dlattice');
  const kinds = [...SORT_KINDS, BOOLEAN_ALGEBRA];
  const sortKind = SORT_KINDS.find((candidate) => candidate === kind?.text);
  if (kind && !sortKind) {
    const suggestion = suggestName(kind.text, kinds);
    diagnostics.push(
      createDiagnostic('bad-declaration', kind, `expected a kind of sort, found \`${kind.text}\``, {
        notes: [
          `valid sort kinds are ${kinds.join(', ')}; a declaration without a kind declares a set, and \`${name.text} = {a, b}\` declares an enumeration`,
        ],
        fixes: suggestion ? [createReplacementFix(`Write \`${suggestion}\``, kind, suggestion)] : [],
      }),
    );
  }
  return createAbstractSort(name.text, sortKind);
}

/** Adds the sorts in `declarations` to `sorts`, and appends any errors to `diagnostics`. */
export function declareSorts(
  declarations: readonly SortDeclaration[],
  sorts: Map<string, DeclaredSort>,
  diagnostics: Diagnostic[],
): void {
  for (const declaration of declarations) {
    const { name } = declaration;
    const existing = sorts.get(name.text);
    if (existing) diagnostics.push(createDuplicateDiagnostic(`the sort \`${name.text}\``, name, existing.declaration));
    else if (getBuiltInSort(name.text))
      diagnostics.push(createDiagnostic('duplicate', name, `\`${name.text}\` is a built-in sort`));
    else sorts.set(name.text, { sort: resolveSortDeclaration(declaration, diagnostics), declaration: getSpan(name) });
  }
}
