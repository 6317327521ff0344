// Maps a specification from the offsets of its `SourceMap` to those of the root file.

import type { SourceMap } from '../source-map';
import type { Binding, Specification, Statement, SymbolInfo, Task } from '../specification';
import { compareByPosition } from '../text/codes';
import { resolveOrigins, type Diagnostic } from '../text/diagnostic';
import type { Span } from '../text/span';

/** Caches `compute` by key. Tasks share statements and statement lists, and later phases compare them by identity. */
function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const cache = new Map<Key, Value>();
  return (key) => {
    if (!cache.has(key)) cache.set(key, compute(key));
    return cache.get(key) as Value;
  };
}

const mapValues = <Value>(map: ReadonlyMap<string, Value>, convert: (value: Value) => Value): Map<string, Value> =>
  new Map([...map].map(([key, value]) => [key, convert(value)]));

/**
 * Maps `diagnostic` to the root file. A fix may edit only the root file. A diagnostic in an included file gets no
 * fixes, because those that apply to the root file, such as declaring a constant, would be shown without their
 * alternatives.
 */
function mapDiagnostic(diagnostic: Diagnostic, sourceMap: SourceMap): Diagnostic {
  const { span, related, fixes } = diagnostic;
  return resolveOrigins({
    ...diagnostic,
    span: sourceMap.toRootSpan(span),
    related: related?.map((entry) => ({ ...entry, span: sourceMap.toFileSpan(entry.span) })),
    fixes: fixes?.filter(({ edits }) => [{ span }, ...edits].every((edit) => sourceMap.isInRoot(edit.span))),
  });
}

export function createRootView(specification: Specification, sourceMap: SourceMap): Specification {
  const isInRoot = (span: Span): boolean => sourceMap.isInRoot(span);
  const mapSpan = (span: Span): Span => sourceMap.toRootSpan(span);
  const mapStatement = memoize((statement: Statement): Statement => {
    if (isInRoot(statement.span)) return statement;
    const span = mapSpan(statement.span);
    return { ...statement, span, occurrences: [], derived: true, included: span.origin };
  });
  const mapStatements = memoize((statements: readonly Statement[]) => statements.map(mapStatement));
  const mapTask = (task: Task): Task => ({
    ...task,
    header: mapSpan(task.header),
    span: mapSpan(task.span),
    axioms: mapStatements(task.axioms),
    goal: mapStatements(task.goal),
    stepHeader: task.stepHeader && mapSpan(task.stepHeader),
  });
  const mapSymbol = (info: SymbolInfo): SymbolInfo => ({
    ...info,
    declaration: info.declaration && sourceMap.toFileSpan(info.declaration),
    mentions: info.mentions.filter(isInRoot),
  });
  const mapBinding = (binding: Binding): Binding => ({
    ...binding,
    declaration: sourceMap.toFileSpan(binding.declaration),
    spans: binding.spans.filter(isInRoot),
  });
  const { system } = specification;
  let bindings: Binding[] | undefined;
  return {
    ...specification,
    expanded: { specification, sourceMap },
    symbols: mapValues(specification.symbols, mapSymbol),
    abbreviations: mapValues(specification.abbreviations, (abbreviation) => ({
      ...abbreviation,
      declaration: sourceMap.toFileSpan(abbreviation.declaration),
    })),
    getBindings: () =>
      (bindings ??= specification
        .getBindings()
        .filter(({ scope }) => !scope || isInRoot(scope))
        .map(mapBinding)),
    axiomSets: specification.axiomSets.map(mapStatements),
    statements: specification.statements.filter(({ span }) => isInRoot(span)),
    tasks: specification.tasks.map(mapTask),
    system: system && {
      ...system,
      initHeader: system.initHeader && mapSpan(system.initHeader),
      stepHeaders: system.stepHeaders.map(mapSpan),
    },
    diagnostics: specification.diagnostics
      .map((diagnostic) => mapDiagnostic(diagnostic, sourceMap))
      .sort(compareByPosition),
  };
}
