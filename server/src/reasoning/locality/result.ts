import { getDisplayName } from '../../logic/problem/unrolling';
import { unique } from '../../base/collections';
import type { FormulaIndex } from '../../logic/problem/problem';
import type { Fact, Rule } from '../../logic/problem/rules';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Term, Variable } from '../../logic/term';
import { type Group, collectLowerGroups } from '../reduction/group';
import type { Plan } from '../reduction/plan';

/** A group of rules and everything that its locality may depend on. */
export interface LocalityContext {
  readonly group: Group;
  /** The ground facts that share symbols with `group` or with the groups below it. */
  readonly assumptions: readonly Fact[];
  /** The enclosing plan. Its ground facts are treated as axioms. */
  readonly plan: Plan;
}

export interface RuleNote {
  /** The name of the rule class, such as "monotone". */
  readonly name: string;
  /** One sentence that explains why the rule is in that class. */
  readonly explanation: string;
}

/** Instances that no value at a new point satisfies. Generated constants represent arbitrary arguments. */
export interface ExtensionConflict {
  readonly instances: readonly Term[];
  readonly value: Variable;
  /** The arguments of the defined points. `definedInstances` are the instances that those points satisfy. */
  readonly definedArguments: readonly Term[];
  readonly definedInstances: readonly Term[];
  /** The arguments of the new point. */
  readonly newArguments: readonly Term[];
}

export interface NonLocalityEvidence {
  readonly witness: readonly Term[];
  /** The application for which no value satisfies the axioms. */
  readonly undefinableApplication: Term;
  /** The indices of the formulas that the witness contradicts. */
  readonly conflict: readonly FormulaIndex[];
  readonly extensionConflict: ExtensionConflict;
}

export type LocalityResult = (
  | { readonly status: 'local'; readonly fragment?: string; readonly keepsQuantifiers?: boolean }
  | ({ readonly status: 'non-local' } & NonLocalityEvidence)
  | { readonly status: 'unknown'; readonly rule?: Rule; readonly term?: Term; readonly outOfTime?: boolean }
) & {
  readonly reason: string;
  /**
   * True if the instances of the reduction suffice to conclude `sat`. They may include instances at terms that are not
   * in the goal.
   */
  readonly complete: boolean;
};

export const createLocalResult = (reason: string, fragment?: string): LocalityResult & { status: 'local' } => ({
  status: 'local',
  reason,
  fragment,
  complete: true,
});

export const createUnknownResult = (reason: string, rule?: Rule, term?: Term): LocalityResult => ({
  status: 'unknown',
  reason,
  rule,
  term,
  complete: false,
});

export const hasTimedOut = (result: LocalityResult): boolean =>
  result.status === 'unknown' && result.outOfTime === true;

/** Returns the plan of the assumptions and lower levels, which may be assumed while `group` is checked. */
export function createLowerPlan({ group, assumptions, plan }: LocalityContext): Plan {
  const groups = collectLowerGroups(group).reverse();
  return { ...plan, ground: assumptions, groups, rules: groups.flatMap(({ rules }) => rules) };
}

export const filterVisibleSymbols = (symbols: readonly FunctionSymbol[]): FunctionSymbol[] =>
  symbols.filter(({ kind }) => kind !== 'generated');

export const formatSymbolNames = (symbols: readonly FunctionSymbol[]): string =>
  unique(filterVisibleSymbols(symbols).map((symbol) => `\`${getDisplayName(symbol)}\``)).join(', ');
