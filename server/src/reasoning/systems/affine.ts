// Computes the linear equations that hold in all reachable states, as the affine hull of a growing set of states.
import { scaleLinear, linearToTerm } from '../../logic/linear';
import type { Step } from '../../logic/problem/problem';
import { isZero } from '../../logic/rational';
import { simplify } from '../../logic/simplify';
import { and, implies, not, type Numeral, type Term, TRUE } from '../../logic/term';
import { UnknownResultError } from '../../solver/undecided';
import { constraintToAtom } from '../projection/constraint';
import {
  expandToPolynomial,
  createConstantPolynomial,
  subtractPolynomials,
  type Polynomial,
} from '../projection/polynomial';
import type { Reduction } from '../reduction/reduction';
import { toPostState, type InductionChecker } from './induction';

const isNumeral = (term: Term): term is Numeral => term.op === 'numeral';

/**
 * Returns a basis of the linear combinations of `basis` that are zero in a state where `basis` evaluates to `values`.
 * This is one step of Gaussian elimination.
 */
function restrictBasis(basis: readonly Polynomial[], values: readonly Term[]): readonly Polynomial[] {
  if (!values.every(isNumeral)) return [];
  const pivot = values.findIndex(({ value }) => !isZero(value));
  if (pivot < 0) return basis;
  return basis.flatMap((polynomial, index) =>
    index === pivot
      ? []
      : [subtractPolynomials(polynomial, scaleLinear(basis[pivot], values[index].value.div(values[pivot].value)))],
  );
}

/**
 * Returns, for each of `modes`, the equations over the numeric `terms` that hold in that mode. Their conjunction holds
 * initially, and every step preserves it under `assumptions`.
 */
export function computeAffineInvariants(
  induction: InductionChecker,
  terms: readonly Term[],
  modes: readonly Term[],
  assumptions: readonly Term[],
): Term[] {
  const { system, deadline } = induction;
  let bases = modes.map((): readonly Polynomial[] => [
    createConstantPolynomial(1),
    ...terms.map((term) => expandToPolynomial(term)),
  ]);
  const getEquations = (): Term[] =>
    modes.flatMap((mode, index) =>
      bases[index].map((polynomial) => simplify(implies(mode, constraintToAtom({ polynomial, relation: 'eq' })))),
    );
  /** Adds counterexample states to the hull until the equations hold in every model of `reduction`. */
  const widenHull = (reduction: Reduction, step?: Step): void => {
    const toCheckedState = (formulas: readonly Term[]): readonly Term[] =>
      step ? toPostState(formulas, step) : formulas;
    const getValues = (queryTerms: readonly Term[]): Term[] =>
      toCheckedState(queryTerms).map((term) => reduction.solver.getValue(term));
    for (;;) {
      const answer = reduction.check(deadline, [
        step ? and(getEquations()) : TRUE,
        not(and(toCheckedState(getEquations()))),
      ]);
      if (answer === 'unsat') return;
      if (answer === 'unknown') throw new UnknownResultError();
      const modeValues = getValues(modes);
      bases = bases.map((basis, modeIndex) =>
        modeValues[modeIndex] === TRUE ? restrictBasis(basis, getValues(basis.map(linearToTerm))) : basis,
      );
    }
  };
  induction.withReduction(system.init, widenHull);
  for (let previousCount = Infinity; bases.flat().length < previousCount;) {
    previousCount = bases.flat().length;
    for (const step of system.steps)
      induction.withReduction([...assumptions, ...step.formulas], (reduction) => widenHull(reduction, step));
  }
  return getEquations();
}
