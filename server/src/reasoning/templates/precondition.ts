// The `Precondition` task: finds the weakest instances of a template under which a property holds. Each violating run
// excludes all instances that its parameter values satisfy.

import { Deadline, catchTimeout } from '../../base/deadline';
import type { Problem, SafetyQuestion, Template } from '../../logic/problem/problem';
import { simplify } from '../../logic/simplify';
import { BOOL } from '../../logic/sort';
import { add, and, implies, not, numeral, or, TRUE, type Term } from '../../logic/term';
import { canRefute } from '../decision/decide';
import type { Answer } from '../decision/results';
import { checkSafety } from '../systems/safe';
import {
  MAGNITUDE_BOUNDS,
  AssignmentSolver,
  getInstanceClauses,
  instantiateTemplate,
  type Assignment,
} from './assignments';
import { createTemplateEngine } from './instances';

const MAX_TRIALS_PER_BOUND = 300;
const MAX_STRIDE = 2 ** 20;
/** The fraction of the remaining time that the check of one instance may use. */
const INSTANCE_TIME_FRACTION = 0.25;

interface SufficientInstance {
  readonly formula: Term;
  readonly invariant: readonly Term[];
}

class PreconditionSearch {
  sufficientInstances: SufficientInstance[] = [];
  private readonly assignmentSolver: AssignmentSolver;

  constructor(
    private readonly problem: Problem,
    private readonly question: SafetyQuestion,
    private readonly template: Template,
    private readonly deadline: Deadline,
  ) {
    this.assignmentSolver = new AssignmentSolver(template.unknowns);
  }

  run(): void {
    for (const bound of MAGNITUDE_BOUNDS) {
      for (let trial = 0; trial < MAX_TRIALS_PER_BOUND; trial++) {
        const assignment = this.assignmentSolver.findNextAssignment(bound, this.deadline);
        if (typeof assignment === 'string') break;
        if (this.tryAddInstance(assignment)) this.weakenAssignment(assignment);
      }
      if (this.sufficientInstances.length > 0) return;
    }
  }

  private isCoveredBy(instances: readonly SufficientInstance[], formula: Term): boolean {
    const goal = [formula, ...instances.map((instance) => not(instance.formula))];
    return canRefute({ ...this.problem, goal }, this.deadline.createSubDeadline(INSTANCE_TIME_FRACTION));
  }

  /**
   * Records the instance at `assignment` and returns true if it ensures the property and allows parameter values that
   * the earlier instances do not.
   */
  private tryAddInstance(assignment: Assignment): boolean {
    const { problem, question, template, deadline } = this;
    deadline.throwIfExpired();
    this.assignmentSolver.exclude(assignment);
    const formula = and(getInstanceClauses(template, assignment));
    if (this.isCoveredBy(this.sufficientInstances, formula)) return false;
    // An instance that excludes every initial state would make any property hold.
    if (
      canRefute(
        { ...problem, goal: [formula, ...question.system.init] },
        deadline.createSubDeadline(INSTANCE_TIME_FRACTION),
      )
    )
      return false;
    const constrainedProblem = { ...problem, axioms: [...problem.axioms, instantiateTemplate(template, assignment)] };
    const { verdict, model, invariant } = checkSafety(
      constrainedProblem,
      question.system,
      Infinity,
      deadline.createSubDeadline(INSTANCE_TIME_FRACTION),
      {
        extraEngines: [createTemplateEngine(question.templates ?? [])],
        acceptsAnyRun: true,
      },
    );
    if (verdict === 'sat' && model?.total) this.assignmentSolver.addConstraint(not(and(template.formulas)), model);
    if (verdict !== 'unsat' || !invariant) return false;
    this.sufficientInstances.push({ formula, invariant });
    for (const earlier of this.sufficientInstances.slice(0, -1)) {
      const rest = this.sufficientInstances.filter((instance) => instance !== earlier);
      if (this.isCoveredBy(rest, earlier.formula)) this.sufficientInstances = rest;
    }
    return true;
  }

  /**
   * Shifts each numeric unknown of `start` in strides that double while they succeed, since the weakest bound may be
   * distant.
   */
  private weakenAssignment(start: Assignment): void {
    let assignment = start;
    for (let previous: Assignment | undefined; previous !== assignment;) {
      previous = assignment;
      for (const [unknown, sign] of this.template.unknowns
        .filter(({ sort }) => sort !== BOOL)
        .flatMap(
          (numericUnknown) =>
            [
              [numericUnknown, 1],
              [numericUnknown, -1],
            ] as const,
        )) {
        for (let stride = 1; stride <= MAX_STRIDE; stride *= 2) {
          const value = simplify(add(assignment.get(unknown) as Term, numeral(sign * stride)));
          const shiftedAssignment = new Map([...assignment, [unknown, value]]);
          if (
            !this.assignmentSolver.isAllowed(shiftedAssignment, this.deadline) ||
            !this.tryAddInstance(shiftedAssignment)
          )
            break;
          if (stride === MAX_STRIDE) return;
          assignment = shiftedAssignment;
        }
      }
    }
  }
}

/** Returns the fields to add to the answer of the underlying `Safe` task. */
export function synthesizePrecondition(
  problem: Problem,
  question: SafetyQuestion,
  template: Template,
  { verdict }: Answer,
  deadline: Deadline,
): Partial<Answer> {
  if (verdict === 'unsat') return { elimination: { formula: TRUE, strength: 'weakest' } };
  const search = new PreconditionSearch(problem, question, template, deadline);
  catchTimeout(() => search.run());
  const { sufficientInstances } = search;
  if (sufficientInstances.length === 0)
    return {
      eliminationFailure: `no instance that the axioms and Init allow was proved to be sufficient${deadline.expired ? ' within the time limit' : ''}`,
    };
  // The parameters never change, so each invariant holds under the instance for which it was proved.
  const invariant = sufficientInstances.flatMap((instance) =>
    instance.invariant.map((clause) => (sufficientInstances.length > 1 ? implies(instance.formula, clause) : clause)),
  );
  return {
    elimination: { formula: or(sufficientInstances.map(({ formula }) => formula)), strength: 'sufficient' },
    invariant,
    lemmas: undefined,
  };
}
