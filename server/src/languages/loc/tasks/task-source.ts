import type { FunctionSymbol } from '../../../logic/symbol';
import type { Statement } from '../../specification';
import type { Update } from '../formulas/elaborate';
import type { IntervalGuardBuilder } from '../formulas/interval';
import type { ReachabilityAxioms } from '../formulas/implicit-axioms';
import type { Clause } from '../syntax/ast';
import type { LocSection } from '../syntax/file';

/** An elaborated file, from which its tasks are built. */
export interface TaskSource {
  readonly sections: readonly LocSection[];
  readonly intervalGuards: IntervalGuardBuilder;
  readonly groundFormulas: readonly Statement[];
  readonly parameters: readonly FunctionSymbol[];
  /** The symbols that are declared rigid. They are not inputs, even if only steps mention them. */
  readonly rigidSymbols: readonly FunctionSymbol[];
  readonly updates: ReadonlyMap<Clause, Update>;
  readonly reachabilityAxioms: readonly ReachabilityAxioms[];
  /** Returns the name of the constant for the input `sourceName`. It differs from the names of all symbols. */
  getInputName(sourceName: string): string;
  /** Returns the inputs that the header of `section` declares. */
  getInputs(section: LocSection): FunctionSymbol[];
  /** Returns the names that the clauses of `section` mention. */
  getMentionedNames(section: LocSection): ReadonlySet<string>;
  /** Returns the statements of `clauses`, omitting the clauses that have errors. */
  getStatements(clauses: readonly Clause[]): Statement[];
  lookupSymbols(names: Iterable<string>): FunctionSymbol[];
}
