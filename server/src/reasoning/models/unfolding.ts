// Searches for values at which recursive definitions terminate after a few unfoldings. An application that is not yet
// unfolded is assumed to be unreachable, and the applications in the unsat core are unfolded next.

import { Deadline } from '../../base/deadline';
import { collectGuardedCalls } from '../../checker/recursion';
import type { Definition, Model } from '../../logic/model';
import { createFlag } from '../../logic/problem/unrolling';
import { simplifyStructures } from '../../logic/structural';
import { and, eq, forall, implies, isGround, not, TRUE, type Application, type Term } from '../../logic/term';
import { createSubstitution, collectApplications, substitute, collectSymbols } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { getCaseParameters } from '../approximation/equations';
import { readSolverModel } from './solver-model';
import type { RecursiveDefinitions } from './recursive';

const MAX_APPLICATIONS = 5000;

/**
 * Each round also unfolds this many of the oldest applications, since the unsat cores may follow one branch
 * indefinitely.
 */
const OLDEST_UNFOLDED_PER_ROUND = 2;

/**
 * Returns the constraint that the non-defining `clause` puts on the remainders, where no case of a definition applies.
 * The model check covers the other arguments.
 */
function instantiateAtRemainders(clause: Term, { definitions, remainders }: RecursiveDefinitions): Term[] {
  const applications = collectApplications([clause]).filter(
    ({ symbol, free }) => definitions.has(symbol) && free.length > 0,
  );
  const parts = applications.flatMap(({ symbol, args }) => {
    const remainder = remainders.get(symbol);
    return remainder
      ? [
          [remainder.guard, remainder.value].map((term) =>
            substitute(term, createSubstitution(getCaseParameters(symbol), args)),
          ),
        ]
      : [];
  });
  if (parts.length < applications.length) return [];
  const substituted = substitute(
    clause,
    new Map(applications.map((application, index) => [application, parts[index][1]])),
  );
  return [applications.length === 0 ? clause : implies(and(parts.map(([guard]) => guard)), substituted)];
}

export class Unfolding {
  private readonly facts: Term[] = [];
  /** Maps each application to a Boolean constant that is true if its value is relevant. */
  private readonly reachabilityFlags = new Map<Application, Term>();
  private readonly foldedApplications = new Set<Application>();

  constructor(
    private readonly formulas: readonly Term[],
    private readonly recursive: RecursiveDefinitions,
  ) {
    for (const clause of recursive.otherClauses.flatMap((otherClause) =>
      isGround(otherClause) ? otherClause : instantiateAtRemainders(otherClause, recursive),
    )) {
      this.facts.push(forall(clause.free, clause));
      for (const application of collectApplications([clause]).filter(isGround))
        this.registerApplication(application, TRUE);
    }
  }

  /**
   * Returns an unchecked candidate model, or `undefined` if none is found. After a `TimeoutError`, the next call
   * resumes the search.
   */
  findModel(deadline: Deadline): Model | undefined {
    const { definitions } = this.recursive;
    if (definitions.size === 0) return undefined;
    using solver = new Z3Solver('incremental');
    for (let addedCount = 0; this.reachabilityFlags.size < MAX_APPLICATIONS;) {
      while (addedCount < this.facts.length) solver.add(this.facts[addedCount++]);
      const unreached = new Map(
        [...this.foldedApplications].map((application) => [
          not(this.reachabilityFlags.get(application) as Term),
          application,
        ]),
      );
      const answer = solver.check(deadline, [...unreached.keys()]);
      if (answer === 'sat')
        return readSolverModel(solver, this.formulas, collectSymbols(this.formulas), { definitions });
      const coreApplications =
        answer === 'unsat' ? solver.getUnsatCore().map((assumption) => unreached.get(assumption) as Application) : [];
      if (coreApplications.length === 0) break;
      for (const application of new Set([
        ...coreApplications,
        ...[...this.foldedApplications].slice(0, OLDEST_UNFOLDED_PER_ROUND),
      ]))
        this.unfoldApplication(application);
    }
    return undefined;
  }

  private registerApplication(application: Application, condition: Term): void {
    if (!this.recursive.definitions.has(application.symbol)) return;
    if (!this.reachabilityFlags.has(application)) {
      this.reachabilityFlags.set(application, createFlag(`reached${this.reachabilityFlags.size}`));
      this.foldedApplications.add(application);
    }
    this.facts.push(implies(condition, this.reachabilityFlags.get(application) as Term));
  }

  private unfoldApplication(application: Application): void {
    const { parameters, body } = this.recursive.definitions.get(application.symbol) as Definition;
    const [value, isReached] = [
      simplifyStructures(substitute(body, createSubstitution(parameters, application.args))),
      this.reachabilityFlags.get(application) as Term,
    ];
    this.foldedApplications.delete(application);
    this.facts.push(implies(isReached, eq(application, value)));
    for (const inner of collectGuardedCalls(value))
      this.registerApplication(inner.call, and([isReached, ...inner.path]));
  }
}
