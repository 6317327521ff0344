// One equivalent form of a problem, with its reduction and its cached locality results.
import { Deadline, catchTimeout } from '../../base/deadline';
import { overrideLevels } from '../../logic/problem/levels';
import { getAllFormulas, type FormulaIndex, type Problem } from '../../logic/problem/problem';
import { getFormulas, type Fact } from '../../logic/problem/rules';
import { TRUE, type Term } from '../../logic/term';
import { hasTheories } from '../../logic/theories/index';
import { collectApplications } from '../../logic/traverse';
import type { Derivation } from '../certification/refute';
import { checkGroupLocality, createLocalityContexts } from '../locality/check-group';
import { hasTimedOut, type LocalityResult, type LocalityContext } from '../locality/result';
import { findEquivalentRepair } from '../locality/repairs';
import type { Repair } from '../locality/status';
import { createPlan, type Plan } from '../reduction/plan';
import { Reduction } from '../reduction/reduction';

export interface NonLocalGroup {
  readonly localityContext: LocalityContext;
  readonly localityResult: LocalityResult;
}

/**
 * Formulas that are equivalent to the problem. `sources[i]` lists the problem's formulas that `formulas[i]` follows
 * from.
 */
interface ProblemForm {
  readonly formulas: readonly Term[];
  readonly sources: readonly (readonly FormulaIndex[])[];
  readonly levels: Problem['levels'];
}

function applyRepair({ formulas, sources, levels }: ProblemForm, repair: Repair): ProblemForm {
  const basis = (repair.basis ?? []).flatMap((axiom) => sources[axiom]);
  const added = [
    ...repair.replace.flatMap(({ axiom, replacements }) =>
      replacements.map((formula) => ({ formula, from: [...sources[axiom], ...basis] })),
    ),
    ...repair.add.map((formula) => ({ formula, from: basis })),
  ];
  return {
    formulas: [
      ...formulas.map((formula, index) => (repair.replace.some(({ axiom }) => axiom === index) ? TRUE : formula)),
      ...getFormulas(added),
    ],
    sources: [...sources, ...added.map(({ from }) => [...new Set(from)])],
    levels: overrideLevels(levels, repair.levels),
  };
}

export class ReductionState {
  readonly plan: Plan;
  private readonly localityResults = new Map<LocalityContext, LocalityResult>();
  readonly hasTheories: boolean;
  private goalRuleOrigins: Set<FormulaIndex> | undefined;
  private mainReduction: Reduction | undefined;
  private secondReduction: Reduction | undefined;
  private localityContexts: LocalityContext[] | undefined;

  private constructor(
    private readonly problem: Problem,
    readonly form: ProblemForm,
  ) {
    this.hasTheories = hasTheories(form.formulas);
    this.plan = createPlan(form.formulas, form.levels);
  }

  static fromProblem(problem: Problem): ReductionState {
    const formulas = getAllFormulas(problem);
    return new ReductionState(problem, {
      formulas,
      sources: formulas.map((_, index) => [index]),
      levels: problem.levels,
    });
  }

  copyWithLevels(levels: Problem['levels']): ReductionState {
    return new ReductionState(this.problem, { ...this.form, levels });
  }

  get reduction(): Reduction {
    return (this.mainReduction ??= new Reduction(this.plan));
  }

  /**
   * Returns the ground formulas and the instances of `reduction` so far, with their origins in the original problem.
   */
  getFacts(reduction: Reduction = this.reduction): Fact[] {
    return reduction.facts.map((fact) => this.traceOrigins(fact));
  }

  /** Returns the facts of whichever of the two reductions has more instances. */
  getGeneratedFacts(): Fact[] {
    return this.getFacts(
      this.secondReduction && this.secondReduction.instances.all.length > this.reduction.instances.all.length
        ? this.secondReduction
        : this.reduction,
    );
  }

  /** Returns the derivation of a refutation by `reduction`. The formulas that repairs added are its lemmas. */
  getDerivation(reduction: Reduction): Derivation {
    const [{ formulas, sources }, problemFormulas] = [this.form, getAllFormulas(this.problem)];
    const lemmas = formulas.slice(problemFormulas.length).map((formula, index) => ({
      formula,
      premises: sources[problemFormulas.length + index].map((source) => problemFormulas[source]),
    }));
    return {
      plan: reduction.plan,
      instances: reduction.instances.all,
      lemmas: lemmas.filter(({ formula }) => formula !== TRUE),
    };
  }

  /** A separate reduction for instances beyond the goal's terms, which would add irrelevant points to a model. */
  get deepReduction(): Reduction {
    return (this.secondReduction ??= new Reduction(this.plan));
  }

  private traceOrigins<F extends Fact>(fact: F): F {
    const [origin, ...extraOrigins] = new Set(
      [fact.origin, ...(fact.extraOrigins ?? [])].flatMap((index) => this.form.sources[index]),
    );
    return { ...fact, origin, extraOrigins };
  }

  /**
   * Returns the groups whose instances are not known to be complete. A check that timed out is repeated by the next
   * call.
   */
  findNonLocalGroups(deadline: Deadline): NonLocalGroup[] {
    this.localityContexts ??= createLocalityContexts({
      ...this.plan,
      // A ground fact about arrays or datatypes restricts how the sorts inside them may be changed.
      ground: this.plan.ground.filter(
        ({ origin, formula }) => this.isAssumed(origin) || (this.hasTheories && hasTheories([formula])),
      ),
    });
    return this.localityContexts.flatMap((localityContext) => {
      let localityResult = this.localityResults.get(localityContext);
      if (!localityResult || hasTimedOut(localityResult)) {
        this.localityResults.set(
          localityContext,
          (localityResult = checkGroupLocality(localityContext, deadline, false)),
        );
      }
      return localityResult.complete ? [] : [{ localityContext, localityResult }];
    });
  }

  /**
   * Returns a state in which the axioms of `nonLocalGroups` are replaced by equivalent ones, or `undefined` if there is
   * no repair.
   */
  applyRepairs(nonLocalGroups: readonly NonLocalGroup[], deadline: Deadline): ReductionState | undefined {
    const { formulas, levels } = this.form;
    const theory = { axioms: formulas.map((formula, index) => (this.isAssumed(index) ? formula : TRUE)), levels };
    const decidedGroups = nonLocalGroups.filter(({ localityResult }) => !hasTimedOut(localityResult));
    const repairs = decidedGroups.flatMap(
      ({ localityContext, localityResult }) =>
        catchTimeout(() =>
          findEquivalentRepair(
            theory,
            localityContext,
            localityResult,
            deadline.createSubDeadline(decidedGroups.length > 1 ? 0.5 : 1),
          ),
        ) ?? [],
    );
    // An axiom that belongs to two groups may be rewritten for only one of them.
    const replacedAxioms = new Set<FormulaIndex>();
    const disjointRepairs = repairs.filter(
      ({ replace }) =>
        replace.every(({ axiom }) => !replacedAxioms.has(axiom)) &&
        replace.every(({ axiom }) => replacedAxioms.add(axiom)),
    );
    return disjointRepairs.length > 0
      ? new ReductionState(this.problem, disjointRepairs.reduce(applyRepair, this.form))
      : undefined;
  }

  [Symbol.dispose](): void {
    this.mainReduction?.[Symbol.dispose]();
    this.secondReduction?.[Symbol.dispose]();
  }

  /**
   * Returns true if locality checks may assume the formula at `index`. A goal with quantified clauses may also state
   * their side conditions. Other goals are not assumed, so that they share locality results.
   */
  private isAssumed(index: FormulaIndex): boolean {
    const { axioms, goal } = this.problem;
    if (index < axioms.length || index >= axioms.length + goal.length) return true;
    this.goalRuleOrigins ??= new Set(
      this.plan.rules.map(({ origin }) => origin).filter((origin) => origin >= axioms.length),
    );
    return (
      this.goalRuleOrigins.has(index) ||
      (this.goalRuleOrigins.size > 0 && collectApplications([this.form.formulas[index]]).length === 0)
    );
  }
}
