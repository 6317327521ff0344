// Resolution and factoring restricted to the hidden atoms. After saturation, the clauses without hidden atoms are the
// strongest consequence: in any structure, the instances are then closed under propositional resolution.

import { generatePairs, cartesianProduct } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { toImplication } from '../../logic/clausify';
import { isAssignableTo } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import { eq, forall, not, or, variable, type Application, type Term } from '../../logic/term';
import { createSubstitution, createFreshNameGenerator, substitute } from '../../logic/traverse';
import { entails } from '../ground/queries';
import {
  createConstrainedClause,
  toConstrainedClauses,
  getClauseDisjuncts,
  type ConstrainedClause,
  type Literal,
} from './clauses';

const MAX_CLAUSES = 250;
const MAX_DISJUNCTS = 14;

const getClauseWeight = ({ literals, constraint }: ConstrainedClause): number =>
  2 * literals.length + constraint.length;

const createDisequations = (left: Application, right: Application): Term[] =>
  left.args.map((arg, index) => not(eq(arg, right.args[index])));

function matchTerm(pattern: Term, term: Term, bindings: ReadonlyMap<Term, Term>): ReadonlyMap<Term, Term> | undefined {
  if (pattern.op === 'variable') {
    const value = bindings.get(pattern) ?? term;
    return value === term && isAssignableTo(term.sort, pattern.sort)
      ? new Map([...bindings, [pattern, term]])
      : undefined;
  }
  if (pattern.free.length === 0 || pattern.quantified)
    return pattern === term && pattern.free.length === 0 ? bindings : undefined;
  if (
    pattern.args.length !== term.args.length ||
    pattern.op !== term.op ||
    ('symbol' in pattern && pattern.symbol !== (term as Application).symbol)
  )
    return undefined;
  return pattern.args.reduce<ReadonlyMap<Term, Term> | undefined>(
    (values, arg, index) => values && matchTerm(arg, term.args[index], values),
    bindings,
  );
}

/**
 * Yields the extensions of `bindings` that map `patterns` to distinct `terms`. Distinctness prevents a clause from
 * subsuming its own factors.
 */
function* generateMatches(
  patterns: readonly Term[],
  terms: readonly Term[],
  bindings: ReadonlyMap<Term, Term>,
): Iterable<ReadonlyMap<Term, Term>> {
  if (patterns.length === 0) yield bindings;
  for (const term of patterns.length > 0 ? terms : []) {
    const values = matchTerm(patterns[0], term, bindings);
    if (values)
      yield* generateMatches(
        patterns.slice(1),
        terms.filter((candidate) => candidate !== term),
        values,
      );
  }
}

function subsumes(general: ConstrainedClause, specific: ConstrainedClause, deadline: Deadline): boolean {
  const [patterns, terms] = [general, specific].map(({ literals }) => getClauseDisjuncts({ literals, constraint: [] }));
  const [generalConstraint, specificConstraint] = [or(general.constraint), or(specific.constraint)];
  for (const values of generateMatches(patterns, terms, new Map())) {
    deadline.throwIfExpired();
    for (const _ of generateMatches(general.constraint, specific.constraint, values)) return true;
    const isGroundQuery =
      !generalConstraint.quantified &&
      !specificConstraint.quantified &&
      generalConstraint.free.every((freeVariable) => values.has(freeVariable));
    if (isGroundQuery && entails([substitute(generalConstraint, values)], specificConstraint, deadline)) return true;
  }
  return false;
}

function* generateInferences(
  givenClause: ConstrainedClause,
  processedClauses: readonly ConstrainedClause[],
): Iterable<Term[]> {
  const removeLiteral = ({ literals, constraint }: ConstrainedClause, literal: Literal): Term[] =>
    getClauseDisjuncts({ literals: literals.filter((candidate) => candidate !== literal), constraint });
  for (const [left, right] of generatePairs(givenClause.literals))
    if (left.atom.symbol === right.atom.symbol && left.isPositive === right.isPositive)
      yield [...removeLiteral(givenClause, right), ...createDisequations(left.atom, right.atom)];
  for (const clause of [...processedClauses, givenClause]) {
    const { free } = or(getClauseDisjuncts(clause));
    const names = createFreshNameGenerator([...getClauseDisjuncts(givenClause), ...free]);
    const renaming = createSubstitution(
      free,
      free.map(({ name, sort }) => variable(names.generateSuccessorName(name), sort)),
    );
    for (const [left, right] of cartesianProduct([givenClause.literals, clause.literals])) {
      if (left.atom.symbol !== right.atom.symbol || left.isPositive === right.isPositive) continue;
      const [atom, ...rest] = [right.atom, ...removeLiteral(clause, right)].map((term) => substitute(term, renaming));
      yield [...removeLiteral(givenClause, left), ...rest, ...createDisequations(left.atom, atom as Application)];
    }
  }
}

export interface HiddenEliminationResult {
  /** Closed consequences without the hidden relations, the shortest first. */
  readonly formulas: readonly Term[];
  /** True if these formulas hold exactly when some interpretation of the hidden relations satisfies the input. */
  readonly isExact: boolean;
}

export function eliminateHiddenRelations(
  formulas: readonly Term[],
  hiddenSymbols: readonly FunctionSymbol[],
  deadline: Deadline,
): HiddenEliminationResult {
  const { clauses: pendingClauses, isExact } = toConstrainedClauses(formulas, hiddenSymbols);
  const processedClauses: ConstrainedClause[] = [];
  let isComplete = true;
  const saturateClauses = (): boolean => {
    while (pendingClauses.length > 0 && processedClauses.length < MAX_CLAUSES) {
      deadline.throwIfExpired();
      const givenClause = pendingClauses
        .sort((left, right) => getClauseWeight(right) - getClauseWeight(left))
        .pop() as ConstrainedClause;
      const constraint = or(givenClause.constraint);
      if (
        (!constraint.quantified && entails([], constraint, deadline)) ||
        processedClauses.some((processed) => subsumes(processed, givenClause, deadline))
      )
        continue;
      for (const clause of [...generateInferences(givenClause, processedClauses)].flatMap(
        (parts) => createConstrainedClause(parts, hiddenSymbols) ?? [],
      )) {
        if (getClauseDisjuncts(clause).length <= MAX_DISJUNCTS) pendingClauses.push(clause);
        else isComplete = false;
      }
      processedClauses.push(givenClause);
    }
    return pendingClauses.length === 0;
  };
  const isSaturated = catchTimeout(saturateClauses) ?? false;
  const visibleClauses = processedClauses
    .filter(({ literals }) => literals.length === 0)
    .map(({ constraint }) => toImplication(or(constraint)));
  return {
    formulas: visibleClauses.map((clause) => forall(clause.free, clause)),
    isExact: isExact && isSaturated && isComplete,
  };
}
