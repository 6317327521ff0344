// Warns about fractions that are compared with implicit integers. Without `Default_sort` numbers are integers, so `0.1
// < x < 0.9` is unsatisfiable, and any goal would be provable from it.
import { detectLineEnding } from '../../../base/lines';
import { isNumericComparison } from '../../../logic/simplify';
import { BOOL, INT, REAL } from '../../../logic/sort';
import type { Term } from '../../../logic/term';
import { shiftSpan } from '../../parsing/shift';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import type { LocatedClause } from '../formulas/clauses';
import type { Elaboration } from '../formulas/statements';
import type { DeclaringFile } from '../names/declaration-edits';

const isFraction = ({ op, sort, args }: Term): boolean =>
  (op === 'numeral' && sort === REAL) || (op === 'divide' && args.every((arg) => arg.op === 'numeral'));

/** Returns the leaves of the arithmetic in `term`. Does not descend into the arguments of functions. */
const collectArithmeticOperands = (term: Term): Term[] =>
  term.op === 'apply' || term.args.length === 0 || isFraction(term)
    ? [term]
    : term.args.filter(({ sort }) => sort !== BOOL).flatMap(collectArithmeticOperands);

/**
 * Returns at most one warning per file, for the first comparison that contains a fraction, no real symbol or variable,
 * and a symbol that is an integer by default.
 */
export function checkDefaultIntegerFractions(
  getFile: () => DeclaringFile,
  clauses: readonly LocatedClause[],
  { table, statements }: Elaboration,
): Diagnostic | undefined {
  const hasDefaultSort = (term: Term): boolean =>
    term.op === 'apply' && table.symbols.get(term.symbol.name)?.sortOrigin === 'the default sort';
  for (const { clause, facts } of clauses) {
    const statement = facts.sortUsages.some(({ shape }) => shape === 'fraction') ? statements.get(clause) : undefined;
    for (const { term, span } of statement?.occurrences ?? []) {
      const operands = isNumericComparison(term) ? collectArithmeticOperands(term) : [];
      const namedOperands = operands.filter(({ op }) => op === 'apply' || op === 'variable');
      const defaultSortOperand = namedOperands.find(hasDefaultSort);
      if (
        defaultSortOperand?.op !== 'apply' ||
        !operands.some(isFraction) ||
        namedOperands.some(({ sort }) => sort !== INT)
      )
        continue;
      const start = createEmptySpan(getFile().outline.sections[0].span.start);
      const fixes = [
        createReplacementFix(
          'Add `Default_sort := real;`',
          start,
          `Default_sort := real;${detectLineEnding(getFile().text)}`,
          false,
        ),
      ];
      const message = `\`${defaultSortOperand.symbol.name}\` is compared with a fraction, but it is an integer because the file has no \`Default_sort\``;
      return createDiagnostic('integer-fraction', shiftSpan(span, clause.start), message, { fixes });
    }
  }
  return undefined;
}
