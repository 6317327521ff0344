// Warns if one task restricts a constant of another task to the integers. A constant has one sort in the entire file.
import { unique } from '../../../base/collections';
import { BOOL, getBuiltInSort, INT, REAL, type Sort } from '../../../logic/sort';
import { shiftName } from '../../parsing/shift';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import type { LocatedClause } from '../formulas/clauses';
import type { SymbolUse } from '../names/resolve';
import type { SymbolEntry, SymbolTable } from '../names/symbol-table';
import { SortProblem, type Signature } from '../sorts/inference';

const TASK_KEYWORDS = ['Query', 'Prove', 'Interpolate', 'Constrain', 'Project'];

const isInTask = ({ section }: LocatedClause): boolean => TASK_KEYWORDS.includes(section.keyword.text);

/** Returns the constants in `candidateNames` that inference over `clauses` alone would not give the sort int. */
function findNonIntegerConstants(
  clauses: readonly LocatedClause[],
  candidateNames: ReadonlySet<string>,
  { symbols }: SymbolTable,
): string[] {
  const problem = new SortProblem();
  const signatures = new Map<string, Signature>();
  for (const name of unique(clauses.flatMap(({ facts }) => facts.names))) {
    const { domain = [], range = BOOL } = symbols.get(name)?.symbol ?? {};
    signatures.set(name, {
      domain: domain.map((sort, index) => problem.createSortVariable(name, sort, index)),
      range: problem.createSortVariable(name, candidateNames.has(name) ? undefined : range),
    });
  }
  for (const { facts } of clauses)
    problem.addUsages(
      facts.sortUsages,
      facts.variables.map(({ text, sort }) => problem.createSortVariable(text, sort && getBuiltInSort(sort.text))),
      (name) => signatures.get(name) as Signature,
    );
  problem.solve();
  return [...signatures]
    .filter(([name, { range }]) => candidateNames.has(name) && range.sort !== INT)
    .map(([name]) => name);
}

export function checkCrossTaskSorts(
  clauses: readonly LocatedClause[],
  table: SymbolTable,
  defaultSort: Sort,
): Diagnostic[] {
  const isInferredInteger = ({ declared, domain, range }: SymbolEntry): boolean =>
    !declared && domain.length === 0 && range.sort === INT;
  const candidateNames = new Set(
    defaultSort === REAL ? table.entries.filter(isInferredInteger).map(({ name }) => name) : [],
  );
  if (candidateNames.size === 0) return [];
  for (const { facts } of clauses.filter((locatedClause) => !isInTask(locatedClause)))
    for (const name of facts.names) candidateNames.delete(name);
  const tasks = [...Map.groupBy(clauses.filter(isInTask), ({ section }) => section).values()];
  return (tasks.length > 1 && candidateNames.size > 0 ? tasks : []).flatMap((taskClauses) =>
    findNonIntegerConstants(taskClauses, candidateNames, table)
      .slice(0, 1)
      .map((name) => {
        const { clause, facts } = taskClauses.find((locatedClause) =>
          locatedClause.facts.names.includes(name),
        ) as LocatedClause;
        const use = facts.uses.find((candidate) => candidate.name.text === name) as SymbolUse;
        const message = `\`${name}\` is an integer here only because of another task`;
        return createDiagnostic('sort-from-elsewhere', shiftName(use.name, clause.start), message, {
          notes: [`its sort comes from: ${table.symbols.get(name)?.sortOrigin ?? ''}`],
        });
      }),
  );
}
