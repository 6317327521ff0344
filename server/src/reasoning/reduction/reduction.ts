import { Deadline } from '../../base/deadline';
import { type Fact, getFormulas, type Rule } from '../../logic/problem/rules';
import { BOOL } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import type { Satisfiability } from '../../solver/solver';
import { GroundSolver } from '../ground/ground-solver';
import { withSolver } from '../ground/queries';
import { createEagerInstances } from './eager';
import { type Group, rangesOverSorts, getRulesToInstantiate } from './group';
import { Instances } from './instances';
import { PartialModel } from './partial-model';
import type { Plan } from './plan';
import {
  createDeepeningRules,
  findViolatedInstances,
  type InstantiationRule,
  createInstantiationRule,
} from './instantiation-rule';

/** `mixed` instantiates the rules with few instances eagerly, and the others lazily from the models of the solver. */
export type Strategy = 'mixed' | 'lazy' | 'eager';

const MAX_EAGER_INSTANCES = 50;

interface Violation {
  readonly instantiationRule: InstantiationRule;
  readonly values: ReadonlyMap<Term, Term>;
}

/** Solves the ground formulas of a plan on one incremental solver, adding the instances that its models violate. */
export class Reduction {
  readonly instances: Instances;
  private readonly instantiationRules: InstantiationRule[];
  private deepeningRules: InstantiationRule[] = [];
  private readonly falseByDefault: ReadonlySet<FunctionSymbol>;
  private readonly mentionedCounts = new Map<FunctionSymbol, number>();
  private assertedCount = 0;
  private isStarted = false;
  private cachedModel: PartialModel | undefined;

  constructor(
    readonly plan: Plan,
    private strategy: Strategy = 'mixed',
    extraTerms: readonly Term[] = [],
    readonly solver = new GroundSolver(),
  ) {
    this.instances = new Instances(plan, extraTerms);
    for (const term of extraTerms) this.solver.registerTerm(term);
    this.instantiationRules = plan.groups.flatMap((group) =>
      getRulesToInstantiate(group).map((rule) => createInstantiationRule(rule, group)),
    );
    // If the model is restricted to the values of ground terms, a relation can be false at every atom that occurs in no
    // formula.
    const finiteGroups = plan.groups.filter((group) => group.closure?.kind === 'finite');
    const externallyUsedGroups = new Set(
      plan.groups.flatMap((group) => (group.closure?.kind === 'finite' ? [] : group.uses)),
    );
    const relationalGroups = finiteGroups.filter(
      (group) =>
        !externallyUsedGroups.has(group) &&
        group.uses.length === 0 &&
        group.symbols.every(({ range }) => range === BOOL),
    );
    const stratified = plan.groups.filter((group) => group.closure?.kind === 'stratified');
    this.falseByDefault = new Set(
      [...relationalGroups, ...stratified].flatMap((group) => group.symbols.filter(({ range }) => range === BOOL)),
    );
  }

  /** The model after a `sat` result. It satisfies every instance at the current ground terms. */
  get model(): PartialModel {
    return (this.cachedModel ??= new PartialModel(this.solver, this.instances.groundTerms, this.falseByDefault));
  }

  /**
   * Adds instances until the solver reports `unsat` or `unknown`, or finds a model that violates no further instance.
   */
  check(deadline: Deadline, assumptions: readonly Term[] = []): Satisfiability {
    if (!this.isStarted) this.start(deadline);
    for (;;) {
      if (this.strategy === 'eager') createEagerInstances(this.instances, deadline);
      this.flushInstances();
      const answer = this.solver.check(deadline, assumptions);
      if (answer !== 'sat') return answer;
      const violations = this.findViolations(deadline);
      if (this.model.hasIrrationalPoint && this.strategy !== 'eager') this.strategy = 'eager';
      else if (!this.addInstances(violations)) return 'sat';
    }
  }

  /** Asserts a ground formula without recording it in `facts`. */
  assume(formula: Term): void {
    this.solver.add(formula);
    this.instances.groundTerms.add(formula);
  }

  /** The ground formulas of the plan and the instances generated so far. */
  get facts(): Fact[] {
    return this.instances.facts;
  }

  getCore(): Term[] {
    return this.solver.getUnsatCore();
  }

  /** Makes later checks also instantiate `groups` at additional candidate terms. A greater `depth` gives more terms. */
  deepenInstantiation(
    groups: readonly Group[],
    depth: number,
    getHints: (rule: Rule) => readonly (readonly Term[])[] = () => [],
  ): void {
    this.deepeningRules = groups.flatMap((group) =>
      group.rules.flatMap((rule) =>
        createDeepeningRules(rule, group, this.instances.groundTerms, depth, getHints(rule)),
      ),
    );
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  private start(deadline: Deadline): void {
    this.isStarted = true;
    for (const { formula } of this.plan.ground) this.solver.add(formula);
    if (this.strategy !== 'mixed') return;
    createEagerInstances(this.instances, deadline, MAX_EAGER_INSTANCES);
    const ground = getFormulas(this.plan.ground);
    for (const { rule, group, twoPointRule } of this.instantiationRules) {
      if (
        !twoPointRule ||
        this.instances.groundTerms.getApplications(twoPointRule.symbol).length ** 2 <= MAX_EAGER_INSTANCES
      )
        continue;
      for (const values of twoPointRule.generateComparedPairs(ground, this.instances.groundTerms))
        this.instances.add(rule, group, values);
    }
  }

  private flushInstances(): void {
    const { all, groundTerms } = this.instances;
    this.cachedModel = undefined;
    for (const group of this.plan.groups.toReversed()) this.instances.applyClosure(group);
    while (this.assertedCount < all.length) this.solver.add(all[this.assertedCount++].formula);
    for (const symbol of groundTerms.getSymbols()) {
      const applications = groundTerms.getApplications(symbol);
      for (const application of applications.slice(this.mentionedCounts.get(symbol)))
        this.solver.registerTerm(application);
      this.mentionedCounts.set(symbol, applications.length);
    }
  }

  private findViolations(deadline: Deadline): Violation[] {
    const activeRules =
      this.strategy === 'eager' ? this.deepeningRules : [...this.instantiationRules, ...this.deepeningRules];
    // Rules that range over sorts are known to be preserved by the restriction. All other rules must hold in the
    // restricted model.
    const restrictedSorts = [...this.plan.defaultElements.keys()];
    const restrictedModel =
      restrictedSorts.length > 0
        ? new PartialModel(this.solver, this.instances.groundTerms, this.falseByDefault, restrictedSorts)
        : this.model;
    const violations = activeRules.flatMap((instantiationRule) =>
      findViolatedInstances(
        instantiationRule,
        this.instances,
        rangesOverSorts(instantiationRule.group) ? this.model : restrictedModel,
        deadline,
      ).map((values) => ({
        instantiationRule,
        values,
      })),
    );
    this.model.hasIrrationalPoint ||= restrictedModel.hasIrrationalPoint;
    return violations;
  }

  private addInstances(violations: readonly Violation[]): boolean {
    for (const { instantiationRule, values } of violations)
      this.instances.add(
        instantiationRule.rule,
        instantiationRule.group,
        values,
        instantiationRule.domains !== undefined,
      );
    return violations.length > 0;
  }
}

/** Calls `callback` with a temporary reduction that uses a pooled solver. */
export const withReduction = <T>(
  plan: Plan,
  callback: (reduction: Reduction) => T,
  extraTerms: readonly Term[] = [],
): T => withSolver([], (solver) => callback(new Reduction(plan, 'mixed', extraTerms, solver)));
