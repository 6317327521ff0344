// Tracks a name through every specification that contains one of its occurrences.
// Two occurrences are the same name if some root file, with its includes expanded, resolves them to the same
// declaration. An included file need not declare the name, and need not be valid on its own.

import { findReferenceAt, getReferenceName, findReferenceSpans, type NameReference } from '../api/locate';
import type { SourceFile } from '../languages/source';
import { SourceMap } from '../languages/source-map';
import { hasErrors, type Specification } from '../languages/specification';
import type { FileSpan, Span } from '../languages/text/span';
import { stripPrimes } from '../logic/symbol';

/** Returns the file at `path` and every file that includes it, except the file of the request. */
export type IncluderLookup = (path: string) => readonly SourceFile[];

/** A root file with its includes expanded. Offsets are those of `sourceMap`. */
export class CompilationUnit {
  readonly path: string;
  readonly specification: Specification;
  readonly sourceMap: SourceMap;

  constructor(readonly source: SourceFile) {
    const specification = source.getSpecification();
    this.path = source.resolver?.path ?? '';
    this.specification = specification.expanded?.specification ?? specification;
    this.sourceMap = specification.expanded?.sourceMap ?? new SourceMap(source.text);
  }

  get paths(): string[] {
    return [this.path, ...this.sourceMap.includedPaths];
  }

  /** Returns `undefined` if the file at `path` is not part of this unit. */
  getBaseOffset(path: string): number | undefined {
    return path === this.path ? 0 : this.sourceMap.getBaseOffset(path);
  }

  toFileSpan(span: Span): FileSpan & { readonly file: string } {
    return { file: this.path, ...this.sourceMap.toFileSpan(span) };
  }
}

export interface NameMatch {
  readonly unit: CompilationUnit;
  readonly named: NameReference;
}

export interface SharedName {
  /** The units that resolve an occurrence of the name. The first one resolves the requested offset. */
  readonly matches: readonly NameMatch[];
  /** The units that contain a file with an occurrence, whether or not they resolve it. */
  readonly units: readonly CompilationUnit[];
}

const isLocalName = (named: NameReference): boolean =>
  named.kind === 'variable' || (named.kind === 'binding' && named.binding.scope !== undefined);

function findNameTarget(
  unit: CompilationUnit,
  path: string,
  offsets: readonly number[],
  baseName?: string,
): NameReference | undefined {
  const baseOffset = unit.getBaseOffset(path);
  if (baseOffset === undefined) return undefined;
  for (const offset of offsets) {
    const named = findReferenceAt(unit.specification, baseOffset + offset);
    if (named && (baseName === undefined || stripPrimes(getReferenceName(named)) === baseName)) return named;
  }
  return undefined;
}

export function findSharedName(source: SourceFile, offset: number, findIncluders: IncluderLookup): SharedName {
  const rootUnit = new CompilationUnit(source);
  const rootNamed = findReferenceAt(rootUnit.specification, offset);
  const isValid = !hasErrors(rootUnit.specification);
  if (source.language !== 'loc' || !source.resolver || (isValid && (!rootNamed || isLocalName(rootNamed))))
    return { matches: rootNamed ? [{ unit: rootUnit, named: rootNamed }] : [], units: [rootUnit] };

  const units = new Map([[source, rootUnit]]);
  const matches = new Map<CompilationUnit, NameMatch>();
  const worklist: [path: string, offsets: number[]][] = [[rootUnit.path, [offset]]];
  let baseName: string | undefined;
  for (const [path, offsets] of worklist) {
    for (const includer of findIncluders(path))
      if (!units.has(includer)) units.set(includer, new CompilationUnit(includer));
    for (const unit of units.values()) {
      const named = matches.has(unit) ? undefined : findNameTarget(unit, path, offsets, baseName);
      if (!named) continue;
      baseName ??= stripPrimes(getReferenceName(named));
      matches.set(unit, { unit, named });
      const spans = findReferenceSpans(unit.specification, named).map((span) => unit.toFileSpan(span));
      for (const [file, fileSpans] of Map.groupBy(spans, (span) => span.file))
        worklist.push([file, fileSpans.map(({ start }) => start)]);
    }
  }
  return { matches: [...matches.values()], units: [...units.values()] };
}

/** Returns `span` without `file` if that is the file of `source`. */
export function toRequestSpan(source: SourceFile, { file, start, end }: FileSpan): FileSpan {
  return file === (source.resolver?.path ?? '') ? { start, end } : { file, start, end };
}
