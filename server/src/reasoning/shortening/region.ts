import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { hasNonlinearTerms } from '../../logic/linear';
import { negate } from '../../logic/simplify';
import { BOOL } from '../../logic/sort';
import { and, implies, not, type Term, variable } from '../../logic/term';
import { isCompound } from '../../logic/traverse';
import { UnknownResultError } from '../../solver/undecided';
import type { GroundSolver } from '../ground/ground-solver';
import { findPreferredSubset } from '../ground/preferred-subset';
import { withSolver } from '../ground/queries';
import { Point } from '../projection/point';
import { type CachedModel, ModelCache } from './model-cache';

/**
 * The set of models of quantifier-free `formulas`. Queries throw `UnknownResultError` or `TimeoutError` if the solver
 * gives no answer.
 */
export class Region {
  private constructor(
    private readonly solver: GroundSolver,
    readonly formulas: readonly Term[],
    readonly deadline: Deadline,
    private readonly assumptions: readonly Term[] = [],
    private readonly activationLiterals = new Map<Term, Term>(),
    private readonly modelCache = new ModelCache(),
  ) {}

  /** Calls `callback` with the region of `formulas`, which is valid only until `callback` returns. */
  static withFormulas<T>(formulas: readonly Term[], deadline: Deadline, callback: (region: Region) => T): T {
    return withSolver(formulas, (solver) => callback(new Region(solver, formulas, deadline)));
  }

  /** Returns the subregion in which `formulas` also hold. It shares the solver with this region. */
  restrictTo(formulas: readonly Term[]): Region {
    return new Region(
      this.solver,
      [...this.formulas, ...formulas],
      this.deadline,
      [...this.assumptions, ...formulas],
      this.activationLiterals,
      this.modelCache,
    );
  }

  replaceDeadline(deadline: Deadline): Region {
    return new Region(this.solver, this.formulas, deadline, this.assumptions, this.activationLiterals, this.modelCache);
  }

  /** Registers `terms`, so that later points give them values that are consistent with the theories. */
  trackTerms(terms: readonly Term[]): void {
    for (const term of terms) this.solver.registerTerm(term);
    this.modelCache.trackTerms(terms);
  }

  /**
   * Returns a point of the region that satisfies `formulas`, or `undefined` if there is none. It is valid until the
   * next query.
   */
  findPoint(formulas: readonly Term[] = []): Point | undefined {
    const assumptions = [...this.assumptions, ...formulas].map((formula) => this.getActivationLiteral(formula));
    const answer = this.solver.check(this.deadline, assumptions);
    if (answer === 'unknown') throw new UnknownResultError();
    return answer === 'sat' ? new Point((term) => this.solver.getValue(term)) : undefined;
  }

  excludes(formulas: readonly Term[]): boolean {
    return this.findCachedModels(formulas).next().done === true && !this.findAndCachePoint(formulas);
  }

  entails(formula: Term): boolean {
    return this.excludes([negate(formula)]);
  }

  /** Returns the `candidates` that hold at every point of the region. */
  filterConsequences(candidates: readonly Term[]): Term[] {
    this.trackTerms(candidates);
    const cachedModels = [...this.findCachedModels([])];
    let remaining = candidates.filter((candidate) => cachedModels.every((model) => model(candidate) !== false));
    while (remaining.length > 0) {
      const point = this.findAndCachePoint([not(and(remaining))]);
      if (!point) break;
      const satisfied = remaining.filter((candidate) => point.satisfies(candidate));
      if (satisfied.length === remaining.length) throw new UnknownResultError();
      remaining = satisfied;
    }
    return remaining;
  }

  /**
   * Returns a minimal subset of `formulas` that is unsatisfiable in the region, or `undefined` if `formulas` are
   * satisfiable in it.
   */
  findMinimalConflict(formulas: readonly Term[]): Term[] | undefined {
    if (this.findPoint(formulas)) return undefined;
    const coreLiterals = new Set(this.solver.getUnsatCore());
    const core = formulas.filter((formula) => coreLiterals.has(this.getActivationLiteral(formula)));
    return findPreferredSubset(core, (subset) => this.excludes(subset));
  }

  /** Like `findMinimalConflict`, but prefers earlier elements of `formulas` to later ones. */
  findPreferredConflict(formulas: readonly Term[]): Term[] | undefined {
    this.trackTerms(formulas);
    const selected = new Set<Term>();
    for (;;) {
      const model = this.findCachedModels([...selected]).next().value;
      let violated = model && formulas.find((formula) => model(formula) === false);
      if (!violated) {
        const point = this.findAndCachePoint([...selected]);
        if (!point) break;
        violated = formulas.find((formula) => !point.satisfies(formula));
      }
      if (!violated) return undefined;
      if (selected.has(violated)) throw new UnknownResultError();
      selected.add(violated);
    }
    const orderedSelection = formulas.filter((formula) => selected.has(formula));
    return findPreferredSubset(unique(orderedSelection), (subset) => this.excludes(subset));
  }

  private findCachedModels(formulas: readonly Term[]): Generator<CachedModel, undefined> {
    return this.modelCache.findSatisfyingModels([...formulas, ...this.assumptions]);
  }

  private findAndCachePoint(formulas: readonly Term[]): Point | undefined {
    const queryFormulas = [...formulas, ...this.assumptions];
    this.modelCache.trackTerms(queryFormulas);
    const point = this.findPoint(formulas);
    if (point && queryFormulas.every(({ free }) => free.length === 0)) this.modelCache.recordPoint(point);
    return point;
  }

  /**
   * Returns the assumption to use for `formula`. Z3 internalizes an assumption again in each check unless it is a
   * Boolean constant, so a linear literal gets an activation literal. Other formulas are assumed directly, because each
   * nonlinear formula that remains in the solver slows all later checks.
   */
  private getActivationLiteral(formula: Term): Term {
    let activationLiteral = this.activationLiterals.get(formula);
    if (!activationLiteral) {
      const isLinearLiteral =
        !isCompound(formula.op === 'not' ? formula.args[0] : formula) && !hasNonlinearTerms([formula]);
      activationLiteral = isLinearLiteral ? variable(`#switch${this.activationLiterals.size}`, BOOL) : formula;
      if (isLinearLiteral) this.solver.add(implies(activationLiteral, formula));
      this.activationLiterals.set(formula, activationLiteral);
    }
    return activationLiteral;
  }
}

/** Two regions. A formula separates them if it holds everywhere in `inside` and nowhere in `outside`. */
export interface SeparationProblem {
  readonly inside: Region;
  readonly outside: Region;
}

export const withSeparationProblem = <T>(
  inside: readonly Term[],
  outside: readonly Term[],
  deadline: Deadline,
  callback: (problem: SeparationProblem) => T,
): T =>
  Region.withFormulas(inside, deadline, (first) =>
    Region.withFormulas(outside, deadline, (second) => callback({ inside: first, outside: second })),
  );

export const swapRegions = ({ inside, outside }: SeparationProblem): SeparationProblem => ({
  inside: outside,
  outside: inside,
});
