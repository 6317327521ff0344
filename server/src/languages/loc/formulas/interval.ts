// Parses the `Interval` section and generates the bounds that it imposes on constants and functions.
import { createIntervalAxiom, type Interval } from '../../../logic/guards';
import { isDistance } from '../../../logic/paths';
import { getFormulas } from '../../../logic/problem/rules';
import { REAL } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import { numeral, variable } from '../../../logic/term';
import { collectSymbols } from '../../../logic/traverse';
import type { Statement } from '../../specification';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { getSpan, type Span } from '../../text/span';
import type { LocSection } from '../syntax/file';
import { getUniqueSection } from '../syntax/sections';
import { createComparison } from './elaborate';
import { createDerivedStatement } from './statements';

export interface SourceInterval extends Interval {
  readonly span: Span;
}

const INTERVAL_VARIABLE = variable('x', REAL);

export function readInterval(sections: readonly LocSection[], diagnostics: Diagnostic[]): SourceInterval | undefined {
  const clause = getUniqueSection(sections, 'Interval', diagnostics)?.bounds;
  if (clause?.body.kind !== 'comparison') return undefined;
  const { args, comparators } = clause.body;
  const names = args.filter((arg) => arg.kind !== 'numeral');
  const hasSingleName = names.length === 1 && names[0].kind === 'call' && names[0].openBracketOffset === undefined;
  const isNameBetweenBounds = args.length === 2 || (args.length === 3 && args[1] === names[0]);
  if (!hasSingleName || !isNameBetweenBounds || !comparators.every((comparator) => /^[<>]/.test(comparator))) {
    diagnostics.push(
      createDiagnostic('bad-interval', clause, 'expected one name between numerals, such as `0 <= x <= 1` or `0 < x`'),
    );
    return undefined;
  }
  const terms = args.map((arg) => (arg.kind === 'numeral' ? numeral(arg.digits) : INTERVAL_VARIABLE));
  const bounds = comparators.map((comparator, index) => createComparison(comparator, terms[index], terms[index + 1]));
  return { variable: INTERVAL_VARIABLE, bounds, span: getSpan(clause) };
}

/**
 * Generates the `Interval` bounds once for the symbols of the axioms, and for any other symbol only where it is used. A
 * global axiom for each constant would make interpolation treat all constants as shared, and would make step inputs
 * appear rigid.
 */
export class IntervalGuardBuilder {
  readonly axioms: readonly Statement[];
  private readonly guardedSymbols = new Set<FunctionSymbol>();

  constructor(
    readonly interval: SourceInterval | undefined,
    sourceAxioms: readonly Statement[],
  ) {
    this.axioms = interval ? [...sourceAxioms, ...this.createStatementGuards(sourceAxioms)] : sourceAxioms;
    if (interval) this.guardedSymbols = new Set(collectSymbols(getFormulas(sourceAxioms)));
  }

  /** Returns the bounds of those `symbols` that `axioms` do not bound already. */
  createSymbolGuards(symbols: readonly FunctionSymbol[]): Statement[] {
    return this.createStateGuards(symbols.filter((symbol) => !this.guardedSymbols.has(symbol)));
  }

  /** Returns the bounds of all `symbols`. A step needs its own, because `axioms` are not asserted in each state. */
  createStateGuards(symbols: readonly FunctionSymbol[]): Statement[] {
    const { interval } = this;
    if (!interval) return [];
    return symbols.flatMap((symbol) => {
      const formula = isDistance(symbol) ? undefined : createIntervalAxiom(symbol, interval);
      return formula ? createDerivedStatement(formula, interval.span) : [];
    });
  }

  createStatementGuards(statements: readonly Statement[], unboundedSymbol?: FunctionSymbol): Statement[] {
    if (!this.interval) return [];
    return this.createSymbolGuards(
      collectSymbols(getFormulas(statements)).filter((symbol) => symbol !== unboundedSymbol),
    );
  }

  /** Returns the axioms of a task, including the bounds for the symbols in `goal` other than `unboundedSymbol`. */
  getTaskAxioms(goal: readonly Statement[], unboundedSymbol?: FunctionSymbol): readonly Statement[] {
    const goalGuards = this.createStatementGuards(goal, unboundedSymbol);
    return goalGuards.length > 0 ? [...this.axioms, ...goalGuards] : this.axioms;
  }
}
