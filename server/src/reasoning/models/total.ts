// Searches for a total model, starting from a reduction that has a partial model.
import { unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import type { Model } from '../../logic/model';
import { getClauses } from '../../logic/problem/rules';
import { isAbstract, isEnumeration, isPartiallyOrdered, type Sort } from '../../logic/sort';
import type { Term, Variable } from '../../logic/term';
import { createSubstitution, collectSubterms, collectSymbols } from '../../logic/traverse';
import { findCounterexample } from '../ground/validity';
import { isLargePlan, type Plan } from '../reduction/plan';
import { Reduction } from '../reduction/reduction';
import { completeModel } from './complete';
import type { Requirement } from './define';
import { restrictPlanToDomains, createDomains, type Domains } from './finite';
import { getCandidateSlopes, findLinearCandidate } from './lines';
import { assignReadableNames } from './naming';
import { readModel, type ModelTables, type Signature } from './model-tables';
import { minimizeModel } from './small';
import { isModelOf } from './validate-model';

const MAX_ROUNDS = 16;
const COUNTEREXAMPLES_PER_ROUND = 3;
const MINIMIZATION_BUDGET = 1500;
const UNIVERSE_SIZES = [1, 2, 3, 4, 5, 6, 8, 12, 16, 32];
/** Powers of two come early, because powerset lattices are much faster to try than arbitrary orders. */
const ORDERED_UNIVERSE_SIZES = [1, 2, 3, 4, 8, 5, 16, 6, 7, 32];
/**
 * If a partial model has a larger universe than this, its elements are added as an early candidate for the finite
 * domains.
 */
const SMALL_UNIVERSE_SIZE = 6;

/** Returns the symbols of `formulas` and the Skolem constants of `plan`, sorted by name, and the abstract sorts. */
export function getModelSignature(formulas: readonly Term[], plan: Plan): Signature {
  const skolemConstants = collectSymbols(getClauses(plan)).filter(({ domain }) => domain.length === 0);
  const collator = new Intl.Collator('en', { numeric: true });
  const symbols = unique([...collectSymbols(formulas), ...skolemConstants]).sort((first, second) =>
    collator.compare(first.name, second.name),
  );
  const sorts = collectSubterms(formulas).flatMap((term) => [
    term,
    ...(term.op === 'forall' || term.op === 'exists' ? term.bound : []),
  ]);
  return { symbols, sorts: unique(sorts.map(({ sort }) => sort)).filter(isAbstract) };
}

export class ModelSearch {
  /** The first partial model of the unrestricted reduction. */
  partialModel: Model | undefined;
  /** True if the instances added for counterexamples to shapes have made the reduction unsatisfiable. */
  isRefuted = false;
  private readonly signature: Signature;
  private readonly untriedDomains: Domains[];
  private readonly untriedSlopes: number[];
  private hasAddedModelDomains = false;

  /**
   * `formulas` are the source axioms and goal, and `plannedFormulas` are the equivalent formulas from which `reduction`
   * was built. The search may add sound instances to `reduction`.
   */
  constructor(
    private readonly formulas: readonly Term[],
    private readonly plannedFormulas: readonly Term[],
    private readonly reduction: Reduction,
  ) {
    this.signature = getModelSignature(formulas, reduction.plan);
    const { sorts } = this.signature;
    const hasLongTables = isLargePlan(reduction.plan) && this.signature.symbols.some(({ domain }) => domain.length > 0);
    this.untriedSlopes = sorts.length === 0 && hasLongTables ? getCandidateSlopes(reduction.plan) : [];
    // One element is seldom enough, and on a large plan refuting that size is too expensive.
    const sizes = (sorts.some(isPartiallyOrdered) ? ORDERED_UNIVERSE_SIZES : UNIVERSE_SIZES).slice(
      Number(isLargePlan(reduction.plan)),
    );
    this.untriedDomains = sorts.every(isEnumeration) ? [] : sizes.map((size) => createDomains(sorts, size));
  }

  /** Returns the tables of a model of the reduction, or `undefined` if none is available. */
  readPartialModel(deadline: Deadline): Model | undefined {
    if (this.reduction.check(deadline) === 'sat') this.recordTables(readModel(this.reduction, this.signature));
    return this.partialModel;
  }

  /**
   * Returns a model that was checked against `formulas`, or `undefined`. It may be called again with a new `deadline`.
   */
  findTotalModel(deadline: Deadline): Model | undefined {
    const linearModel = catchTimeout(() => this.findLinearModel(deadline.createSubDeadline(0.7)));
    if (linearModel) return linearModel;
    const hasAbstractUniverse = !this.signature.sorts.every(isEnumeration);
    const completedModel = catchTimeout(() =>
      this.runCompletionRounds(this.reduction, deadline.createSubDeadline(hasAbstractUniverse ? 0.6 : 1)),
    );
    return completedModel ?? (this.isRefuted ? undefined : this.findOnFiniteDomains(deadline));
  }

  /** Needs no model of the reduction, so it also works if instantiation does not terminate. */
  findWithoutTables(deadline: Deadline): Model | undefined {
    return catchTimeout(() => this.findLinearModel(deadline)) ?? this.findOnFiniteDomains(deadline);
  }

  /** For a large plan, searches for a model in which all functions are linear. */
  findLinearModel(deadline: Deadline): Model | undefined {
    for (; this.untriedSlopes.length > 0; this.untriedSlopes.shift()) {
      const candidate = findLinearCandidate(this.reduction.plan, this.signature, this.untriedSlopes[0], deadline);
      const model = candidate && this.checkCandidate(candidate, deadline);
      if (model) return model;
    }
    return undefined;
  }

  private checkCandidate(candidate: Model, deadline: Deadline): Model | undefined {
    const signatureSymbols = new Set(this.signature.symbols);
    const interpretations = candidate.interpretations.filter(({ symbol }) => signatureSymbols.has(symbol));
    const model = assignReadableNames({ ...candidate, interpretations, total: true }, this.formulas);
    return isModelOf(model, this.formulas, deadline) ? model : undefined;
  }

  private findOnFiniteDomains(deadline: Deadline): Model | undefined {
    for (const domains of [...this.untriedDomains]) {
      if (deadline.expired) break;
      const attemptDeadline = deadline.createSubDeadline(0.5);
      const plan = restrictPlanToDomains(this.reduction.plan, domains);
      const model =
        plan &&
        catchTimeout(() => {
          using restrictedReduction = new Reduction(plan);
          return this.runCompletionRounds(restrictedReduction, attemptDeadline);
        });
      if (model) return model;
      if (!attemptDeadline.expired) this.untriedDomains.splice(this.untriedDomains.indexOf(domains), 1);
    }
    return undefined;
  }

  private runCompletionRounds(reduction: Reduction, deadline: Deadline): Model | undefined {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const answer = reduction.check(deadline);
      this.isRefuted ||= answer === 'unsat' && reduction === this.reduction;
      if (answer !== 'sat') return undefined;
      if (!minimizeModel(reduction, this.signature, deadline.createSubDeadline(0.4, MINIMIZATION_BUDGET), deadline))
        return undefined;
      // A restricted plan has additional element constants, which its rules mention.
      const modelTables = readModel(reduction, getModelSignature(this.formulas, reduction.plan));
      if (reduction === this.reduction) this.recordTables(modelTables);
      const completion = completeModel(modelTables, reduction.plan, this.plannedFormulas, deadline);
      if ('model' in completion) return this.checkCandidate(completion.model, deadline);
      if (!this.addCounterexampleInstances(reduction, modelTables, completion.violated, deadline)) return undefined;
    }
    return undefined;
  }

  private recordTables({ model, terms }: ModelTables): void {
    // Later rounds add points that the problem does not mention.
    this.partialModel ??= assignReadableNames(model, this.formulas);
    if (this.hasAddedModelDomains || model.universes.every(({ elements }) => elements.length <= SMALL_UNIVERSE_SIZE))
      return;
    this.hasAddedModelDomains = true;
    const modelDomains = model.universes.map(({ sort, elements }): [Sort, Term[]] => [
      sort,
      elements.flatMap((element) => terms.get(element) ?? []),
    ]);
    if (modelDomains.every(([, elements]) => elements.length > 0))
      this.untriedDomains.splice(2, 0, new Map(modelDomains));
  }

  /**
   * Adds the instances at which the shapes failed, so that the next tables cover those points. Returns true if anything
   * was added.
   */
  private addCounterexampleInstances(
    reduction: Reduction,
    { terms }: ModelTables,
    violated: readonly Requirement[],
    deadline: Deadline,
  ): boolean {
    const { instances, plan } = reduction;
    const previousCount = instances.all.length + instances.groundTerms.size;
    const step = Math.ceil(violated.length / COUNTEREXAMPLES_PER_ROUND);
    for (const { formula, origin, fixed } of violated.filter((_, index) => index % step === 0)) {
      const counterexample = catchTimeout(() => findCounterexample(formula, deadline.createSubDeadline(0.2)));
      if (!counterexample) continue;
      const values = new Map(
        [...fixed, ...counterexample].map(([variable, value]) => [variable, terms.get(value) ?? value]),
      );
      if ([...values.values()].some(({ op, sort }) => (op === 'element' && !isEnumeration(sort)) || op === 'root'))
        continue;
      for (const group of plan.groups) {
        for (const rule of group.rules.filter((candidate) => candidate.origin === origin)) {
          // A variable that the shape made irrelevant may have any value.
          const getValue = (variable: Variable): Term =>
            values.get(variable) ?? instances.getDomain(group, rule.formula, variable)[0];
          instances.add(rule, group, createSubstitution(rule.formula.free, rule.formula.free.map(getValue)), true);
        }
      }
    }
    return instances.all.length + instances.groundTerms.size > previousCount;
  }
}
