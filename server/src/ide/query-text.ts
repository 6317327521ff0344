// Formats clauses as the source text of a new task.
import { collectNewNames } from '../api/insertable-text';
import { getHeaderName } from '../api/results/outcome';
import type { Snapshot } from '../api/snapshot';
import { formatSignature } from '../languages/loc/names/declaration-edits';
import { SmtlibPrinter } from '../languages/smtlib/print';
import type { Task } from '../languages/specification';
import { createFunctionSymbol, NameGenerator, type FunctionSymbol } from '../logic/symbol';
import type { Term } from '../logic/term';

export const createFreshTaskName = ({ specification }: Snapshot, hint: string): string =>
  new NameGenerator(specification.tasks.map(getHeaderName)).generateName(hint);

export const createFreshSymbolName = ({ source }: Snapshot, hint: string): string =>
  new NameGenerator(source.getTokens().map(({ text }) => text.replaceAll('|', ''))).generateName(hint);

const collectUndeclaredSymbols = ({ specification }: Snapshot, clauses: readonly Term[]): FunctionSymbol[] =>
  [...collectNewNames(specification, clauses)].map(([name, term]) =>
    term.op === 'apply' ? term.symbol : createFunctionSymbol(name, [], term.sort),
  );

function formatScriptCheck(snapshot: Snapshot, clauses: readonly Term[], expected?: Task['expected']): string[] {
  const printer = new SmtlibPrinter();

  return [
    '(push 1)',
    ...collectUndeclaredSymbols(snapshot, clauses).map((symbol) =>
      printer.printDeclaration(symbol, printer.style.formatName(symbol.name)),
    ),
    ...clauses.map((clause) => `(assert ${snapshot.printInsertableFormula(clause)})`),
    ...(expected ? [`(set-info :status ${expected})`] : []),
    '(check-sat)',
    '(pop 1)',
  ];
}

/** Returns the lines of a task that checks `clauses` for satisfiability. Its name is a fresh name based on `hint`. */
export function formatQuery(
  snapshot: Snapshot,
  hint: string,
  clauses: readonly Term[],
  expected?: Task['expected'],
): string[] {
  const { specification, printInsertableFormula } = snapshot;
  if (specification.language === 'smtlib') return formatScriptCheck(snapshot, clauses, expected);
  // Declare new constants explicitly. One that is only compared with numerals would get the default sort.
  const constants = collectUndeclaredSymbols(snapshot, clauses).filter(
    ({ domain, range }) => domain.length === 0 && (specification.strict || range !== specification.defaultSort),
  );
  const declaration = specification.strict
    ? `Fixed := {${constants.map(formatSignature).join(', ')}}`
    : `Constants := {${constants.map(({ name, range }) => `(${name}, ${range})`).join(', ')}}`;
  return [
    ...(constants.length > 0 ? [declaration] : []),
    `Query ${createFreshTaskName(snapshot, hint)}${expected ? ` expect ${expected}` : ''} :=`,
    ...clauses.map((clause) => `  ${printInsertableFormula(clause)};`),
  ];
}
