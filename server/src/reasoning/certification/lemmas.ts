// Proves a small lemma, such as a repaired axiom, by instantiating its premises at terms derived from the lemma.

import { divide } from '../../logic/term';
import { generatePairs, computePermutations, cartesianProduct, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import {
  getFormulas,
  collectNonGroundApplications,
  type Fact,
  type NormalForm,
  type Rule,
} from '../../logic/problem/rules';
import { isNumericComparison, simplify, replaceAndSimplify } from '../../logic/simplify';
import { isAssignableTo, INT, isNumeric } from '../../logic/sort';
import { add, getFixedValues, numeral, sub, TRUE, type Term, type Variable } from '../../logic/term';
import { createSubstitution, collectApplications, substitute, collectSubterms } from '../../logic/traverse';
import { checkSatisfiability } from '../ground/queries';
import { computeFactCore } from '../reduction/core';
import { toChordForm } from '../reduction/fragments/chords';

const MAX_INSTANCES_PER_RULE = 2500;

export interface LemmaInstance extends Fact {
  readonly rule: Rule;
  readonly values: ReadonlyMap<Term, Term>;
}

/** Returns 1 and the nonzero offsets that `rules` add to an argument, such as 2 for `f(i + 2)`. */
function collectArgumentShifts(rules: readonly Rule[]): Term[] {
  const args = rules.flatMap(({ formula }) =>
    collectNonGroundApplications(formula).flatMap((application) => application.args),
  );
  const shifts = args
    .filter(({ sort, free }) => isNumeric(sort) && free.length === 1)
    .map((arg) => replaceAndSimplify(arg, arg.free[0], numeral(0)));
  return unique([numeral(1), ...shifts]).filter((shift) => shift !== numeral(0));
}

/** Returns the terms at which to instantiate a variable of `sort`. A greater `round` yields more terms. */
function getCandidateTerms(
  { sort }: Variable,
  round: number,
  { ground, rules }: NormalForm,
  skolemConstants: readonly Term[],
): readonly Term[] {
  const groundTerms = collectSubterms(getFormulas([...ground, ...rules])).filter(
    (term) => term.free.length === 0 && isAssignableTo(term.sort, sort),
  );
  const args = collectApplications(getFormulas(ground)).flatMap((application) => application.args);
  const argumentTerms = unique([...skolemConstants, ...args].filter((term) => isAssignableTo(term.sort, sort)));
  if (round === 0 && argumentTerms.length > 0) return argumentTerms;
  const namedTerms = groundTerms.filter((term) => (isNumeric(sort) ? term.op === 'apply' : true));
  if (!isNumeric(sort)) return getFixedValues(sort) ?? unique([...argumentTerms, ...namedTerms]);
  const shifted = argumentTerms.flatMap((term) =>
    collectArgumentShifts(rules).flatMap((shift) => [add(term, shift), sub(term, shift)]),
  );
  const terms = unique([
    ...argumentTerms,
    ...shifted.map(simplify),
    ...(round > 1 ? [...namedTerms, ...groundTerms.filter(({ op }) => op === 'numeral')] : []),
  ]);
  return terms.filter((term) => isAssignableTo(term.sort, sort));
}

/**
 * For a convexity axiom with a weight variable, returns the substitutions whose weight makes one of the three
 * `skolemConstants` an affine combination of the other two.
 */
function createWeightedSubstitutions(rule: Rule, skolemConstants: readonly Term[]): Map<Term, Term>[] {
  const applications = collectNonGroundApplications(rule.formula);
  const endpoints = rule.formula.free.filter((variable) => applications.some(({ args }) => args[0] === variable));
  const [weight] = rule.formula.free.filter((variable) => !endpoints.includes(variable));
  return computePermutations(skolemConstants).map(([first, second, middle]) =>
    createSubstitution([...endpoints, weight], [first, second, divide(sub(middle, second), sub(first, second))]),
  );
}

/**
 * Returns instances of the rules that make `form` unsatisfiable, or `undefined` if this `round` finds none.
 * `skolemConstants` replace the variables in the negated lemma.
 */
export function findRefutingInstances(
  form: NormalForm,
  skolemConstants: readonly Term[],
  round: number,
  deadline: Deadline,
): readonly LemmaInstance[] | undefined {
  const instances = form.rules.flatMap((rule): LemmaInstance[] => {
    const { free } = rule.formula;
    const choices = free.map((variable) => getCandidateTerms(variable, round, form, skolemConstants));
    if (choices.reduce((count, { length }) => count * length, 1) > MAX_INSTANCES_PER_RULE) return [];
    const assignments =
      skolemConstants.length === 3 && toChordForm(rule.formula)
        ? createWeightedSubstitutions(rule, skolemConstants)
        : [...cartesianProduct(choices)].map((terms) => createSubstitution(free, terms));
    return assignments.map((values) => ({
      formula: simplify(substitute(rule.formula, values)),
      origin: rule.origin,
      rule,
      values,
    }));
  });
  const [ground, nontrivialInstances] = [getFormulas(form.ground), instances.filter(({ formula }) => formula !== TRUE)];
  if (checkSatisfiability([...ground, ...getFormulas(nontrivialInstances)], deadline) !== 'unsat') return undefined;
  return computeFactCore(nontrivialInstances, ground, deadline.createSubDeadline(0.5));
}

/**
 * Returns candidate measures for a proof of `formula` by induction: its integer variables, their differences, and their
 * distances from bounds.
 */
export function getInductionMeasures(formula: Term): Term[] {
  const integers = formula.op === 'forall' ? formula.bound.filter(({ sort }) => sort === INT) : [];
  const differences = [...generatePairs(integers)].flatMap(([left, right]) => [sub(right, left), sub(left, right)]);
  const bounds = collectSubterms([formula]).filter(
    (atom) =>
      isNumericComparison(atom) &&
      atom.op !== 'eq' &&
      atom.free.length === 1 &&
      collectNonGroundApplications(atom).length === 0,
  );
  const distances = bounds.map(({ args }) => simplify(sub(args[1], args[0]))).filter(({ sort }) => sort === INT);
  return unique([...differences, ...(integers.length === 1 ? [...distances, ...integers] : [])]);
}
