// Go to definition, references and highlights.

import { findDeclaration, findReferenceAt, findReferenceSpans } from '../api/locate';
import type { Snapshot } from '../api/snapshot';
import { areSpansEqual, type FileSpan } from '../languages/text/span';
import { stripPrimes } from '../logic/symbol';
import { findSharedName, toRequestSpan, type NameMatch, type IncluderLookup } from './shared-names';

export interface Reference {
  readonly span: FileSpan;
  readonly isDeclaration: boolean;
}

const isDeclared = ({ unit, named }: NameMatch): boolean =>
  named.kind !== 'symbol' || unit.specification.symbols.get(stripPrimes(named.symbol.name))?.declaration !== undefined;

/**
 * Returns the declaration of the name at `offset`, searching the file and its includes, then the files that include it.
 * For an undeclared name, returns its first use.
 */
export function findDefinitionSpan(
  { source, specification }: Snapshot,
  offset: number,
  findIncluders: IncluderLookup = () => [],
): FileSpan | undefined {
  const rootMatch = findSharedName(source, offset, () => []).matches.at(0);
  const match =
    rootMatch && isDeclared(rootMatch)
      ? rootMatch
      : findSharedName(source, offset, findIncluders).matches.find(isDeclared);
  if (!match) {
    const named = findReferenceAt(specification, offset);
    return named && findDeclaration(specification, named);
  }
  const declaration = findDeclaration(match.unit.specification, match.named);
  return declaration && toRequestSpan(source, match.unit.toFileSpan(declaration));
}

export function findReferences(
  { source }: Snapshot,
  offset: number,
  findIncluders: IncluderLookup = () => [],
): Reference[] {
  const references = new Map<string, Reference>();
  for (const match of findSharedName(source, offset, findIncluders).matches) {
    const { unit, named } = match;
    const declaration = isDeclared(match) ? findDeclaration(unit.specification, named) : undefined;
    for (const unitSpan of findReferenceSpans(unit.specification, named)) {
      const span = toRequestSpan(source, unit.toFileSpan(unitSpan));
      const key = `${span.start} ${span.file ?? ''}`;
      if (!references.get(key)?.isDeclaration)
        references.set(key, { span, isDeclaration: declaration !== undefined && areSpansEqual(unitSpan, declaration) });
    }
  }
  return [...references.values()];
}
