// Certificates of earlier releases identify a symbol by its name, sorts and kind, and store no namespace.

import type { StoredTask } from '../../checker/stored';
import { getAllFormulas, type TaskProblem } from '../../logic/problem/problem';
import { COPY_SUFFIX, getCopyNamespace } from '../../logic/problem/unrolling';
import { collectSymbols } from '../../logic/traverse';

/**
 * Adds the namespace to each row of the symbol table that names a symbol of `problem`, or a copy of one.
 * This is not trusted: the checker validates the result like any other certificate.
 */
export function addSymbolNamespaces(stored: StoredTask, problem: TaskProblem): StoredTask {
  const { tables } = stored;
  if (problem.question.kind !== 'safe' || !Array.isArray(tables) || !Array.isArray(tables[1])) return stored;
  const rows = tables[1] as unknown[];
  if (!rows.every((row) => Array.isArray(row) && row.length === 4 && typeof row[0] === 'string')) return stored;

  const { state, init, steps } = problem.question.system;
  const formulas = [...getAllFormulas(problem), ...init, ...steps.flatMap((step) => step.formulas)];
  const symbols = new Map(
    [...state, ...collectSymbols(formulas)].map((symbol) => [`${symbol.kind} ${symbol.name}`, symbol]),
  );
  const upgradedRows = (rows as string[][]).map((row) => {
    const key = `${row[3]} ${row[0]}`;
    const original = symbols.get(key.replace(COPY_SUFFIX, ''));
    const namespace = symbols.get(key)?.namespace ?? (original && getCopyNamespace(original));
    return namespace ? [...row, namespace] : row;
  });
  return { ...stored, tables: (tables as unknown[]).with(1, upgradedRows) };
}
