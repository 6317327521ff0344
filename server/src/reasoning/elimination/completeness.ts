// Checks the conditions of the two theorems in docs/elimination.md, under which a result is the strongest or the
// weakest. Locality guarantees that a model of the instances has some completion. Elimination needs more: the other
// functions must have a completion for any values of the retained functions at the points that the goal does not
// mention.
import { groupByConnectivity } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { isNull } from '../../logic/null';
import { getAllFormulas, type Problem } from '../../logic/problem/problem';
import type { Fact, Rule } from '../../logic/problem/rules';
import { isUninterpretedSort } from '../../logic/sort';
import { isConstantSymbol, type FunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import { getDisjuncts, isApplication, collectSubterms, collectSymbols } from '../../logic/traverse';
import { isLocal } from '../locality/check-locality';
import { checkGroupLocality, createLocalityContexts } from '../locality/check-group';
import type { LocalityContext } from '../locality/result';
import { flattenClause } from '../reduction/flatten';
import { rangesOverSorts, type Group } from '../reduction/group';
import { collectAppliedSymbols, getQuantifiedSorts, removeClosures, type Plan } from '../reduction/plan';

/**
 * Returns true if `rule` may bound the cardinality of a sort: it applies no function, or it can equate a variable to a
 * term.
 */
function canLimitCardinality(rule: Rule): boolean {
  const isElement = ({ op, sort }: Term): boolean => op === 'variable' && isUninterpretedSort(sort);
  const isVariableEquation = ({ op, args }: Term): boolean => op === 'eq' && args.some(isElement) && !args.some(isNull);
  // An equation in a premise only constrains existing elements, and does not exclude new ones.
  const otherLiterals = getDisjuncts(rule.formula).filter(
    ({ op, args }) => op !== 'not' || !isVariableEquation(args[0]),
  );
  return collectAppliedSymbols([rule]).length === 0 || collectSubterms(otherLiterals).some(isVariableEquation);
}

/**
 * Returns true if each rule of the group contains exactly one application of its functions, and no unshielded variable.
 */
const isPointwise = ({ rules, symbols }: Group): boolean =>
  rules.every(({ formula }) => {
    const { patterns, unshielded } = flattenClause(formula, symbols);
    return patterns.length === 1 && unshielded.length === 0;
  });

/**
 * Restricts `plan` to the groups that axioms connect to a retained function. They get no closure, because closures are
 * justified by modifying all functions.
 */
export function restrictToConnectedGroups(plan: Plan, isRetained: (symbol: FunctionSymbol) => boolean): Plan {
  const parts = groupByConnectivity(plan.rules, (rule) => collectAppliedSymbols([rule]));
  const connectedRules = new Set(parts.filter((part) => collectAppliedSymbols(part).some(isRetained)).flat());
  const planWithoutClosures = removeClosures(plan);
  return {
    ...planWithoutClosures,
    groups: planWithoutClosures.groups.filter(({ rules }) => connectedRules.has(rules[0])),
  };
}

export class CompletenessChecker {
  /** `plan` must be a plan for `problem` in which the retained functions are on lower levels than all others. */
  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
    private readonly retainedSymbols: readonly FunctionSymbol[],
    private readonly isRetained: (symbol: FunctionSymbol) => boolean,
  ) {}

  isComplete(deadline: Deadline): boolean {
    const { rules } = this.plan;
    if (rules.length === 0) return true;
    if (rules.some(canLimitCardinality)) return false;
    const theory = { ...this.plan, ground: this.plan.ground.filter((fact) => this.isAxiom(fact)) };
    const planWithoutClosures = removeClosures(theory);
    const localityContexts = [
      ...createLocalityContexts(restrictToConnectedGroups(theory, this.isRetained)),
      ...this.getUnrestrictableContexts(planWithoutClosures),
    ];
    return (
      localityContexts.every((localityContext) => this.canExtendRetainedSymbols(localityContext, deadline)) &&
      this.areRemainingGroupsLocal(planWithoutClosures, deadline)
    );
  }

  /**
   * Returns true if the eliminated functions can be completed without a new element, which a constraint might forbid.
   */
  needsNoNewElements(): boolean {
    const isDefinition = ({ formula }: Rule, symbols: readonly FunctionSymbol[]): boolean =>
      getDisjuncts(formula).some(
        ({ op, args }) => op === 'eq' && args.some((side) => isApplication(side) && symbols.includes(side.symbol)),
      );
    return this.plan.groups.every(
      (group) =>
        group.symbols.every((symbol) => this.isRetained(symbol) || !isUninterpretedSort(symbol.range)) ||
        group.closure?.kind === 'pointers' ||
        group.closure?.kind === 'finite' ||
        (isPointwise(group) && group.rules.every((rule) => isDefinition(rule, group.symbols))),
    );
  }

  private isAxiom({ origin }: Fact): boolean {
    return origin < this.problem.axioms.length;
  }

  private isInstantiatedAtAllElements(rule: Rule): boolean {
    return this.plan.groups.some((group) => rangesOverSorts(group) && group.rules.includes(rule));
  }

  /**
   * Returns the contexts of the groups for which restricting a model to its named elements would change a retained
   * function into that sort.
   */
  private getUnrestrictableContexts(planWithoutClosures: Plan): LocalityContext[] {
    const hasRetainedFunctionIntoSort = this.retainedSymbols.some(
      (symbol) => !isConstantSymbol(symbol) && planWithoutClosures.defaultElements.has(symbol.range),
    );
    return hasRetainedFunctionIntoSort
      ? createLocalityContexts(planWithoutClosures).filter(({ group }) =>
          group.rules.some((rule) => this.isInstantiatedAtAllElements(rule)),
        )
      : [];
  }

  private canExtendRetainedSymbols(localityContext: LocalityContext, deadline: Deadline): boolean {
    const { group } = localityContext;
    if (group.symbols.some(this.isRetained))
      return group.rules.every((rule) => this.isAxiom(rule) && collectSymbols([rule.formula]).every(this.isRetained));
    if (!isPointwise(group)) return false;
    if (this.hasOnlyValueBounds(group)) return true;
    const { status, complete } = checkGroupLocality(localityContext, deadline);
    return status === 'local' && complete;
  }

  /**
   * Returns true if the axioms of `group` only bound each value separately, in terms of retained symbols. Any model of
   * them supplies the remaining values, except at elements that elimination adds, where instances are required.
   */
  private hasOnlyValueBounds(group: Group): boolean {
    const isOverRetainedSymbols = ({ formula }: Rule): boolean =>
      collectSubterms([formula]).filter((term) => term.op === 'apply' && !this.isRetained(term.symbol)).length === 1;
    const coversNewElements = (rule: Rule): boolean =>
      getQuantifiedSorts([rule]).length === 0 || this.isInstantiatedAtAllElements(rule);
    return (
      !group.symbols.some(this.isRetained) &&
      isPointwise(group) &&
      group.rules.every((rule) => this.isAxiom(rule) && isOverRetainedSymbols(rule) && coversNewElements(rule))
    );
  }

  private areRemainingGroupsLocal({ groups, rules }: Plan, deadline: Deadline): boolean {
    // The bounds of a function also constrain the groups that use it, so their locality is checked together.
    const isIndependentBound = (group: Group): boolean =>
      this.hasOnlyValueBounds(group) && !groups.some(({ uses }) => uses.includes(group));
    const independentRules = new Set(groups.filter(isIndependentBound).flatMap((group) => group.rules));
    const axioms = getAllFormulas(this.problem).filter((_, index) => {
      const formulaRules = rules.filter(({ origin }) => origin === index);
      return formulaRules.length > 0
        ? !formulaRules.every((rule) => independentRules.has(rule))
        : index < this.problem.axioms.length;
    });
    return isLocal({ axioms, levels: this.problem.levels }, deadline);
  }
}
