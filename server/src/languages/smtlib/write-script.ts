// Prints formulas as an SMT-LIB script for another solver.

import { collectSorts } from '../../logic/carriers';
import { getLatticeOperators, createOrderAxioms, collectOrderedSorts } from '../../logic/order';
import { BOOL, isAbstract, Sort } from '../../logic/sort';
import { createFunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import { createSymbolNameGenerator, renameSymbols, collectSymbols } from '../../logic/traverse';
import { PLAIN_STYLE, SmtlibPrinter, type SmtlibStyle } from './print';

/**
 * Returns the style for a standalone script: arrays are printed as functions, and each ordered sort has its own
 * operator names.
 */
export function createScriptStyle(orderedSorts: readonly Sort[], formatName = PLAIN_STYLE.formatName): SmtlibStyle {
  return {
    formatName,
    formatOrderOperator: (operation, sort) => (orderedSorts.length > 1 ? `${operation}_${sort}` : operation),
  };
}

/** Names that are predefined in SMT-LIB, even when quoted. */
const PREDEFINED_NAMES = new Set(
  [
    'and or not xor ite true false distinct abs mod div rem select store to_real to_int is_int leq meet join',
    'concat exp sin cos tan sqrt fp RNE RNA RTP RTN RTZ',
    'Int Real Bool Array String RegLan Seq Set Bag List Tuple RoundingMode Float16 Float32 Float64 Float128',
  ].flatMap((names) => names.split(' ')),
);

/** Gives fresh names to distinct symbols that share a name, such as the inputs of two steps. */
function renameDuplicateSymbols(formulas: readonly Term[]): Term[] {
  const names = createSymbolNameGenerator(formulas);
  const duplicates = [...Map.groupBy(collectSymbols(formulas), ({ name }) => name).values()].flatMap((group) =>
    group.slice(1),
  );
  const renaming = new Map(
    duplicates.map((symbol) => [
      symbol,
      createFunctionSymbol(names.generateName(symbol.name), symbol.domain, symbol.range),
    ]),
  );
  return formulas.map((formula) => (duplicates.length > 0 ? renameSymbols(formula, renaming) : formula));
}

/** Returns a script that asserts `given` and the axioms of its ordered sorts, with the names of the specification. */
export function printStandaloneScript(inputFormulas: readonly Term[]): string {
  const formulas = renameDuplicateSymbols(inputFormulas);
  const orderedSorts = collectOrderedSorts(formulas);
  const printer = new SmtlibPrinter(
    createScriptStyle(orderedSorts, (name) => PLAIN_STYLE.formatName(PREDEFINED_NAMES.has(name) ? `${name}!` : name)),
  );
  const sorts = collectSorts(formulas);
  const datatypes = sorts.filter(({ kind }) => kind === 'datatype');
  const operations = orderedSorts.flatMap((sort) =>
    ['leq', ...getLatticeOperators(sort)].map((name) =>
      printer.printDeclaration(
        { domain: [sort, sort], range: name === 'leq' ? BOOL : sort },
        printer.style.formatOrderOperator(name, sort),
      ),
    ),
  );
  return [
    '(set-logic ALL)',
    ...sorts.filter(isAbstract).map((sort) => printer.printSortDeclaration(sort)),
    ...(datatypes.length > 0 ? [printer.printDatatypeDeclaration(datatypes)] : []),
    ...operations,
    ...collectSymbols(formulas).map((symbol) =>
      printer.printDeclaration(symbol, printer.style.formatName(symbol.name)),
    ),
    ...[...orderedSorts.flatMap(createOrderAxioms), ...formulas].map(
      (formula) => `(assert ${printer.printTerm(formula)})`,
    ),
    '(check-sat)',
    '',
  ].join('\n');
}
