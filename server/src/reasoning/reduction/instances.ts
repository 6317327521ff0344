import type { FormulaIndex } from '../../logic/problem/problem';
import type { Fact, Rule } from '../../logic/problem/rules';
import { instantiate } from '../../logic/simplify';
import { isPartiallyOrdered } from '../../logic/sort';
import { type Term, TRUE, type Variable } from '../../logic/term';
import { collectApplications } from '../../logic/traverse';
import { getCandidateTerms, getSortDomain } from './domains';
import { GroundTerms } from './ground-terms';
import { type Group, rangesOverSorts } from './group';
import type { Plan } from './plan';

export const MAX_INSTANCES = 200_000;

export class InstanceLimitError extends Error {
  constructor(readonly blockingAxiom: FormulaIndex) {
    super(`more than ${MAX_INSTANCES} instances`);
  }
}

export interface Instance extends Fact {
  readonly group: Group;
  readonly rule: Rule;
  readonly values: ReadonlyMap<Term, Term>;
}

const instantiateRule = (rule: Rule, values: ReadonlyMap<Term, Term>): Term => instantiate(rule.formula, values);

/**
 * Returns the applications in `instance` that become ground terms. This terminates for a `finite` group, whose
 * functions yield no element that its variables range over.
 */
const getApplicationsToDefine = (instance: Term, group: Group, isDeepening: boolean): Term[] =>
  collectApplications([instance]).filter(
    ({ symbol, sort }) =>
      isDeepening ||
      !group.symbols.includes(symbol) ||
      group.closure?.kind === 'finite' ||
      group.closure?.kind === 'stratified' ||
      (rangesOverSorts(group) && isPartiallyOrdered(sort)),
  );

/** The instances generated so far, and the ground terms that trigger further instances. */
export class Instances {
  readonly groundTerms = new GroundTerms();
  readonly all: Instance[] = [];
  private readonly generatedFormulas = new Set<Term>();

  constructor(
    readonly plan: Plan,
    extraTerms: readonly Term[] = [],
  ) {
    for (const { formula } of [...plan.ground, ...plan.rules]) this.groundTerms.add(formula);
    for (const term of extraTerms) this.groundTerms.add(term);
    for (const defaultElement of plan.defaultElements.values())
      if (defaultElement) this.groundTerms.add(defaultElement);
  }

  /**
   * Adds the instance of `rule` at `values` unless it is trivial or a duplicate. Its lower-level terms trigger further
   * instances. Its terms of the same level do so only if `isDeepening` is true.
   */
  add(rule: Rule, group: Group, values: ReadonlyMap<Term, Term>, isDeepening = false): void {
    const formula = instantiateRule(rule, values);
    if (formula === TRUE) return;
    const extendsDomains = isDeepening || group.closure?.kind === 'stratified';
    for (const application of getApplicationsToDefine(formula, group, isDeepening))
      this.groundTerms.add(application, extendsDomains || !rangesOverSorts(group));
    if (this.generatedFormulas.has(formula)) return;
    this.generatedFormulas.add(formula);
    this.all.push({ formula, origin: rule.origin, extraOrigins: rule.extraOrigins, group, rule, values });
    if (this.all.length > MAX_INSTANCES) throw new InstanceLimitError(this.findAxiomWithMaxInstances());
  }

  /** The ground formulas of the plan and the instances generated so far. */
  get facts(): Fact[] {
    return [...this.plan.ground, ...this.all];
  }

  /** Returns true if `add` with the same arguments would add an instance or a ground term. */
  wouldAdd(rule: Rule, group: Group, values: ReadonlyMap<Term, Term>, isDeepening = false): boolean {
    const formula = instantiateRule(rule, values);
    if (formula === TRUE) return false;
    return (
      !this.generatedFormulas.has(formula) ||
      getApplicationsToDefine(formula, group, isDeepening).some((application) => !this.groundTerms.has(application))
    );
  }

  /** Adds the terms of the closure of `group` until a fixed point is reached. */
  applyClosure(group: Group): void {
    for (let previousSize = -1; group.closure?.generateTerms && previousSize !== this.groundTerms.size;) {
      previousSize = this.groundTerms.size;
      for (const term of group.closure.generateTerms(this.groundTerms)) {
        this.groundTerms.add(term);
        if (this.groundTerms.size > MAX_INSTANCES) throw new InstanceLimitError(group.rules[0].origin);
      }
    }
  }

  /** Returns the instantiation domain of a `variable` of `clause` that no application binds. */
  getDomain(group: Group, clause: Term, variable: Variable): readonly Term[] {
    if (rangesOverSorts(group)) return getSortDomain(variable.sort, this.groundTerms);
    return (
      group.closure?.getDomain?.(clause, variable, this.groundTerms) ??
      getCandidateTerms(clause, variable, this.groundTerms, 0)
    );
  }

  private findAxiomWithMaxInstances(): FormulaIndex {
    const counts = new Map<FormulaIndex, number>();
    for (const { origin } of this.all) counts.set(origin, (counts.get(origin) ?? 0) + 1);
    return [...counts].reduce((maxEntry, entry) => (entry[1] > maxEntry[1] ? entry : maxEntry))[0];
  }
}
