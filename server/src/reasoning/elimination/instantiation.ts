// Generates the instances from which symbols are eliminated.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { inferLevels } from '../../logic/problem/levels';
import { type DeclaredLevel, type Problem, getAllFormulas } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { type FunctionSymbol, isConstantSymbol } from '../../logic/symbol';
import { apply, type Term } from '../../logic/term';
import { collectFunctions } from '../../logic/traverse';
import { catchUndecided } from '../../solver/undecided';
import { createGroundedPlan, instantiatePlan } from '../interpolation/ground';
import { rangesOverSorts } from '../reduction/group';
import { collectAppliedSymbols, type Plan } from '../reduction/plan';
import { CompletenessChecker, restrictToConnectedGroups } from './completeness';

export class EliminationInstances {
  private readonly sourcePlan: Plan;
  /**
   * A plan with the retained functions below all others, so that `f(x) <= cap(x)` constrains `cap` wherever `f` is
   * applied.
   */
  private readonly retainedLowestPlan: Plan;
  private readonly levels: readonly DeclaredLevel[];

  constructor(
    private readonly problem: Problem,
    private readonly retainedSymbols: readonly FunctionSymbol[],
    readonly isRetained: (symbol: FunctionSymbol) => boolean,
    deadline: Deadline,
  ) {
    const formulas = getAllFormulas(problem);
    this.sourcePlan = createGroundedPlan(formulas, problem.levels, deadline);
    const isInverted = this.sourcePlan.groups.some(
      ({ symbols, rules }) => symbols.some(isRetained) && !collectAppliedSymbols(rules).every(isRetained),
    );
    const levels = [...inferLevels(this.sourcePlan.rules, problem.levels)];
    const maxLevel = Math.max(0, ...levels.map(([, level]) => level));
    this.levels = isInverted
      ? levels.map(([symbol, level]) => ({ symbol, level: isRetained(symbol) ? level : level + maxLevel }))
      : problem.levels;
    this.retainedLowestPlan = isInverted ? createGroundedPlan(formulas, this.levels, deadline) : this.sourcePlan;
  }

  /** Returns the ground formulas and the instances of the axioms, including the instances at `terms`. */
  getInstances(terms: readonly Term[], deadline: Deadline): Term[] {
    const { sourcePlan, retainedLowestPlan } = this;
    // A model may be restricted to its named elements, and a retained constant names one even if it is not in the goal.
    const elements = this.retainedSymbols.filter(
      (symbol) => isConstantSymbol(symbol) && sourcePlan.defaultElements.has(symbol.range),
    );
    const seedTerms = [...terms, ...elements.map((symbol) => apply(symbol))];
    const formulas = instantiatePlan(sourcePlan, seedTerms, deadline);
    const reorderedInstances =
      retainedLowestPlan === sourcePlan
        ? []
        : instantiatePlan(retainedLowestPlan, [...seedTerms, ...formulas], deadline);
    // Instantiation at all named elements stops at `f(next(p))`, whereas instantiation level by level continues there.
    const levelInstances = retainedLowestPlan.groups.some(rangesOverSorts)
      ? instantiatePlan(restrictToConnectedGroups(retainedLowestPlan, this.isRetained), terms, deadline)
      : [];
    return unique([...formulas, ...reorderedInstances, ...levelInstances]);
  }

  isUnconstrained(symbol: FunctionSymbol): boolean {
    return !collectFunctions(getFormulas(this.sourcePlan.rules)).includes(symbol);
  }

  /** Returns true if the instances are complete for elimination, so that a result may be given `label`. */
  isCompleteFor(label: 'weakest' | 'strongest', deadline: Deadline): boolean {
    const problem = { ...this.problem, levels: this.levels };
    const checker = new CompletenessChecker(problem, this.retainedLowestPlan, this.retainedSymbols, this.isRetained);
    if (label === 'weakest' && !checker.needsNoNewElements()) return false;
    return catchUndecided(() => checker.isComplete(deadline)) ?? false;
  }
}
