// Counterexample-guided search for an instance of a template that is inductive and implies the property.

import { unique } from '../../base/collections';
import { catchTimeout, Deadline } from '../../base/deadline';
import { renameToNextState, type Problem, type Template, type TransitionSystem } from '../../logic/problem/problem';
import { and, not, type Term } from '../../logic/term';
import { substitute } from '../../logic/traverse';
import { computeAnswer } from '../decision/answer';
import { canRefute } from '../decision/decide';
import { InductionChecker } from '../systems/induction';
import { splitIntoClauses } from '../systems/prover';
import type { SafetyEngine } from '../systems/context';
import { MAGNITUDE_BOUNDS, AssignmentSolver, getInstanceClauses, type Assignment } from './assignments';

export type InstanceSearchResult = { readonly invariant: readonly Term[] } | 'none' | 'gave up';

export class InstanceSearch {
  private readonly assignmentSolver: AssignmentSolver;
  private readonly bounds = [...MAGNITUDE_BOUNDS];
  /** The inductive subset of the invariants declared in the file. */
  private provedInvariants: readonly Term[] | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly system: TransitionSystem,
    private readonly template: Template,
  ) {
    this.assignmentSolver = new AssignmentSolver(template.unknowns);
  }

  /** Resumes where the previous call timed out. */
  run(deadline: Deadline): InstanceSearchResult {
    const { problem, system, template, bounds } = this;
    const hints = system.invariants.flatMap(splitIntoClauses);
    const provedInvariants = (this.provedInvariants ??=
      hints.length > 0 ? new InductionChecker(problem, system, deadline).filterInductive(hints) : []);
    while (bounds.length > 0) {
      const assignment = this.assignmentSolver.findNextAssignment(bounds[0], deadline);
      if (assignment === 'unknown') return 'gave up';
      if (assignment === 'unsat') {
        bounds.shift();
        continue;
      }
      const outcome = this.checkAssignment(assignment, provedInvariants, deadline);
      if (outcome === 'holds')
        return {
          invariant: this.addRequiredLemmas(getInstanceClauses(template, assignment), provedInvariants, deadline),
        };
      deadline.throwIfExpired();
      if (outcome === 'unknown') return 'gave up';
    }
    return 'none';
  }

  /**
   * Returns the sets of formulas that must all be unsatisfiable for `clauses` to prove the property under
   * `assumptions`.
   */
  private getObligations(clauses: Term, assumptions: readonly Term[]): Term[][] {
    const { init, steps } = this.system;
    return [
      [...init, not(clauses)],
      [...assumptions, clauses, not(and(this.problem.goal))],
      ...steps.map(({ formulas, changes }) => [
        ...assumptions,
        clauses,
        ...formulas,
        not(renameToNextState(clauses, changes)),
      ]),
    ];
  }

  private checkAssignment(
    assignment: Assignment,
    provedInvariants: readonly Term[],
    deadline: Deadline,
  ): 'holds' | 'refined' | 'unknown' {
    const { axioms, levels } = this.problem;
    for (const formulas of this.getObligations(and(this.template.formulas), provedInvariants)) {
      const goal = formulas.map((formula) => substitute(formula, assignment));
      const { verdict, model } = computeAnswer({ axioms, levels, goal }, deadline, { shouldComputeCore: false });
      if (verdict === 'unsat') continue;
      if (verdict === 'unknown' || !model?.total) return 'unknown';
      this.assignmentSolver.addConstraint(
        not(and(formulas.filter((formula, index) => formula !== goal[index]))),
        model,
      );
      return 'refined';
    }
    return 'holds';
  }

  private addRequiredLemmas(clauses: readonly Term[], provedInvariants: readonly Term[], deadline: Deadline): Term[] {
    const { axioms, levels } = this.problem;
    const isSufficient = (lemmas: readonly Term[]): boolean =>
      this.getObligations(and([...lemmas, ...clauses]), []).every((goal) =>
        canRefute({ axioms, levels, goal }, deadline.createSubDeadline(0.2)),
      );
    let needed = provedInvariants;
    for (const lemma of provedInvariants) {
      const rest = needed.filter((candidate) => candidate !== lemma);
      if (isSufficient(rest)) needed = rest;
    }
    return unique([...clauses, ...needed]);
  }
}

/** Returns the engine that searches for inductive instances of `templates`, for use by a `Safe` task. */
export function createTemplateEngine(templates: readonly Template[]): SafetyEngine {
  const pendingSearches = new Map<Template, InstanceSearch | undefined>(
    templates.map((template) => [template, undefined]),
  );
  return {
    name: 'templates',
    isApplicable: ({ mayHold }) => mayHold && pendingSearches.size > 0,
    run(context, timeSlice) {
      let remainingCount = pendingSearches.size;
      for (const template of pendingSearches.keys()) {
        const search = pendingSearches.get(template) ?? new InstanceSearch(context.problem, context.system, template);
        pendingSearches.set(template, search);
        const result = catchTimeout(() => search.run(timeSlice.createSubDeadline(1 / remainingCount--)));
        if (result) pendingSearches.delete(template);
        if (typeof result === 'object') context.addLemmas([...result.invariant, ...context.goals]);
        if (context.isDecided) break;
      }
      return context.isDecided;
    },
  };
}
