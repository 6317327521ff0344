import { Deadline } from '../../base/deadline';
import { isNullSymbol } from '../../logic/null';
import type { Problem } from '../../logic/problem/problem';
import { collectNonGroundApplications } from '../../logic/problem/rules';
import { simplify } from '../../logic/simplify';
import { isUninterpretedSort, REAL } from '../../logic/sort';
import { isConstantSymbol, type FunctionSymbol } from '../../logic/symbol';
import { and, apply, eq, FALSE, TRUE, type Term } from '../../logic/term';
import {
  createSubstitution,
  collectApplications,
  getConjuncts,
  createRewriter,
  substitute,
  collectSymbols,
} from '../../logic/traverse';
import { canRefute } from '../decision/decide';
import { catchFailure, type Failure } from '../decision/failure';
import type { Elimination } from '../decision/results';
import { TermAbstractor } from '../interpolation/term-abstractor';
import { eliminateVariables, type EliminationResult } from '../projection/exists';
import { Background } from './background';
import { buildExcludingConstraint } from './clauses';
import { EliminationInstances } from './instantiation';
import { isPlaceholder, Placeholders } from './placeholders';
import { liftConditionals } from './violations';

/** The fraction of the remaining time that is reserved for checking the result. */
const CHECK_TIME_FRACTION = 0.2;
/** Resource units for the search for a contradiction between the constraint and the axioms. */
const CONTRADICTION_CHECK_BUDGET = 300;

/** Returns the condition on the parameters under which the ground `formulas` are satisfiable. */
function computeViolation(
  formulas: readonly Term[],
  isParameter: (symbol: FunctionSymbol) => boolean,
  deadline: Deadline,
): EliminationResult {
  const placeholders = new Placeholders();
  const abstractor = new TermAbstractor((symbol) => isParameter(symbol) || isPlaceholder(symbol), 'v');
  const abstractedFormulas = placeholders.abstractArguments(formulas, isParameter).map(abstractor.abstractTerm);
  abstractedFormulas.push(...abstractor.createCongruences([]));
  // A constraint may bound the cardinality of a sort, so elements are not eliminated as if a fresh one always existed.
  const elements = and(abstractedFormulas).free.filter(({ sort }) => isUninterpretedSort(sort));
  abstractedFormulas.push(...elements.map((element) => eq(placeholders.getOrCreate(element), element)));
  for (;;) {
    const eliminated = eliminateVariables(abstractedFormulas, deadline);
    // A real variable whose degree is too high to eliminate can remain universally quantified in the constraint.
    const remainingReal = eliminated.inexactUnknowns.find(({ op, sort }) => op === 'variable' && sort === REAL);
    if (!remainingReal) return eliminated;
    abstractedFormulas.push(eq(placeholders.getOrCreate(remainingReal), remainingReal));
  }
}

/** If `clause` has one variable and applies no function to it, returns its instances at the constants of `goal`. */
function instantiateUnshieldedClause(clause: Term, goal: readonly Term[]): Term[] {
  if (clause.op !== 'forall' || clause.bound.length > 1 || collectNonGroundApplications(clause).length > 0) return [];
  const constants = collectSymbols(goal).filter(
    (symbol) => isConstantSymbol(symbol) && symbol.range === clause.bound[0].sort,
  );
  return constants.map((constant) => substitute(clause.args[0], createSubstitution(clause.bound, [apply(constant)])));
}

/**
 * Simplifies `clause` by assuming that unshielded variables of uninterpreted sorts are distinct, unless that makes it
 * false.
 */
function assumeLargeUniverses(clause: Term): Term {
  const shieldedVariables = collectApplications([clause]).flatMap(({ free }) => free);
  const isUnshieldedElementVariable = (side: Term): boolean =>
    side.op === 'variable' && isUninterpretedSort(side.sort) && !shieldedVariables.includes(side);
  const withDistinctElements = createRewriter((term) =>
    term.op === 'eq' && term.args.every(isUnshieldedElementVariable) ? FALSE : term,
  )(clause);
  return withDistinctElements === clause || simplify(withDistinctElements) === FALSE
    ? clause
    : simplify(withDistinctElements);
}

/** Returns a universal formula over `parameters` that is proved to make the goal unsatisfiable, or a `Failure`. */
export function synthesizeConstraint(
  problem: Problem,
  parameters: readonly FunctionSymbol[],
  deadline: Deadline,
  /** A transition system is meant for any number of components, so a constraint that allows only one is not useful. */
  isForTransitionSystem = false,
): Elimination | Failure {
  return catchFailure('elimination', (): Elimination | Failure => {
    const { axioms, goal } = problem;
    const isParameter = (symbol: FunctionSymbol): boolean => parameters.includes(symbol) || isNullSymbol(symbol);
    const searchDeadline = deadline.createSubDeadline(1 - CHECK_TIME_FRACTION);
    const background = new Background(problem, searchDeadline);
    const instantiation = new EliminationInstances(
      { ...background.theory, goal },
      parameters,
      isParameter,
      searchDeadline,
    );
    const violation = computeViolation(instantiation.getInstances([], searchDeadline), isParameter, searchDeadline);
    // The parameters are included so that no bound variable is given the name of a parameter.
    const sourceFormulas = [...goal, ...axioms, ...parameters.filter(isConstantSymbol).map((symbol) => apply(symbol))];
    const simplifiedViolation = background.simplifyFormula(liftConditionals(violation.formula));
    const clauses = buildExcludingConstraint(simplifiedViolation, background, sourceFormulas, searchDeadline);
    const formula = and(isForTransitionSystem ? clauses.map(assumeLargeUniverses) : clauses);

    const constraintClauses = getConjuncts(formula);
    const constrainedGoal = [
      ...goal,
      ...constraintClauses,
      ...constraintClauses.flatMap((clause) => instantiateUnshieldedClause(clause, goal)),
    ];
    if (
      !collectSymbols([formula]).every(isParameter) ||
      !canRefute({ ...problem, script: undefined, goal: constrainedGoal }, deadline)
    ) {
      deadline.throwIfExpired();
      return { failure: 'the computed constraint could not be proved to refute the goal' };
    }
    const isExact = violation.inexactUnknowns.length === 0;
    const isWeakest =
      formula === TRUE ||
      (isExact && formula === and(clauses) && instantiation.isCompleteFor('weakest', deadline.createSubDeadline(0.5)));
    const isRefuted = (): boolean =>
      background.canRefuteByInstances(constraintClauses, deadline.createSubDeadline(0.5)) ||
      canRefute(
        { ...problem, script: undefined, goal: constraintClauses },
        deadline.createSubDeadline(0.5, CONTRADICTION_CHECK_BUDGET),
      );
    const contradictsAxioms = formula === FALSE || (formula !== TRUE && isRefuted());
    if (contradictsAxioms && !isExact)
      return { failure: 'exact quantifier elimination does not support the arithmetic of the goal' };
    return { formula, strength: isWeakest ? 'weakest' : 'sufficient', ...(contradictsAxioms && { contradictsAxioms }) };
  });
}
