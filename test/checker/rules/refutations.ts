// Invalid refutations. Most refute a satisfiable task. Where the goal is `FALSE`, only the form of a step is invalid.
import type { Instantiation, Refutation } from '../../../server/src/checker/certificate';
import type { RuleCode } from '../../../server/src/checker/errors';
import { negateLemma } from '../../../server/src/checker/refutation';
import { BOOL, createAbstractSort, INT, REAL } from '../../../server/src/logic/sort';
import { createFunctionSymbol } from '../../../server/src/logic/symbol';
import {
  add,
  and,
  apply,
  eq,
  exists,
  FALSE,
  forall,
  implies,
  le,
  lt,
  mul,
  not,
  sub,
  TRUE,
  variable,
  type Term,
} from '../../../server/src/logic/term';
import { constant, createLemma, createProblem, createProof, HALF, ONE, r, x, y, ZERO, type RuleCase } from './support';

const createRefutationCase = (refutation: Partial<Refutation>, ...goal: Term[]): RuleCase => ({
  problem: createProblem(...goal),
  certificate: createProof(refutation),
});
const createInstantiation = (formula: Term, ...terms: Term[]): Instantiation => ({ formula, terms });

const [a, c, realConstant] = [constant('a'), constant('c'), constant('c', REAL)];
const isHalf = (term: Term): Term => eq(add(term, term), ONE);
const noIntegerHalf = forall([x], not(isHalf(x)));
const noRealHalf = forall([r], not(isHalf(r)));
const someRealHalf = exists([r], isHalf(r));
const somePositive = exists([x], lt(ZERO, x));
const allZero = forall([x], eq(x, ZERO));
const [p, q] = ['p', 'q'].map((name) => constant(name, createAbstractSort('order', 'poset')));

/** Proves the false `formula` by induction, with `hypothesis` instantiated at `smaller`, and instantiates it at 1. */
const refuteByInduction = (
  formula: Term,
  skolemConstant: Term,
  measure: Term,
  hypothesis: Term,
  smaller: Term,
): RuleCase =>
  createRefutationCase({
    lemmas: [
      createLemma(formula, { at: [skolemConstant], measure, instances: [createInstantiation(hypothesis, smaller)] }),
    ],
    instances: [createInstantiation(formula, ONE)],
  });

/** Uses the hypothesis that the checker itself generates, so that an unsound one is accepted. */
const refuteByIntegerInduction = (formula: Term, measure: Term, smaller: Term): RuleCase =>
  refuteByInduction(formula, c, measure, negateLemma({ formula, at: [c], measure })[1], smaller);

const realHypothesis = forall([r], implies(and([le(ZERO, r), lt(r, realConstant)]), le(r, ZERO)));
const allEqual = forall([x, y], eq(x, y));
const f = createFunctionSymbol('f', [INT], INT);
const flag = variable('flag', BOOL);
const atMostZero = forall([x], le(x, ZERO));

export const REFUTATION_CASES = {
  'unquantified-formula': [{ ...createRefutationCase({ instances: [createInstantiation(not(TRUE))] }), isGuard: true }],
  'term-count': [createRefutationCase({ instances: [createInstantiation(allZero, ONE, ONE)] }, allZero)],
  'term-sort': [createRefutationCase({ instances: [createInstantiation(noIntegerHalf, HALF)] }, noIntegerHalf)],
  'open-instance': [
    createRefutationCase({ instances: [createInstantiation(forall([flag], flag), variable('free', BOOL))] }, FALSE),
  ],
  'witness-form': [createRefutationCase({ witnesses: [createInstantiation(somePositive, apply(f, [ONE]))] }, FALSE)],
  'witness-sort': [createRefutationCase({ witnesses: [createInstantiation(someRealHalf, c)] }, someRealHalf)],
  'witness-not-fresh': [
    createRefutationCase({ witnesses: [createInstantiation(somePositive, a)] }, somePositive, lt(a, ZERO)),
    createRefutationCase(
      { witnesses: [createInstantiation(exists([x, y], lt(x, y)), c, c)] },
      exists([x, y], lt(x, y)),
    ),
    createRefutationCase(
      { witnesses: [createInstantiation(somePositive, c), createInstantiation(exists([x], lt(x, ZERO)), c)] },
      somePositive,
      exists([x], lt(x, ZERO)),
    ),
  ],
  'witness-dependency': [createRefutationCase({ witnesses: [createInstantiation(exists([x], eq(x, y)), c)] }, FALSE)],
  'open-lemma': [createRefutationCase({ lemmas: [createLemma(eq(x, x))] }, FALSE)],
  'lemma-constant-form': [
    createRefutationCase({ lemmas: [createLemma(forall([x], eq(x, x)), { at: [apply(f, [ONE])] })] }, FALSE),
  ],
  'lemma-constant-sort': [
    createRefutationCase({
      lemmas: [createLemma(noRealHalf, { at: [c] })],
      instances: [createInstantiation(noRealHalf, HALF)],
    }),
  ],
  'lemma-constant-not-fresh': [
    createRefutationCase(
      { lemmas: [createLemma(allZero, { at: [a] })], instances: [createInstantiation(allZero, ONE)] },
      eq(a, ZERO),
    ),
    createRefutationCase({
      lemmas: [createLemma(allEqual, { at: [c, c] })],
      instances: [createInstantiation(allEqual, ZERO, ONE)],
    }),
  ],
  // Halving a positive real never ends.
  'measure-sort': [
    refuteByInduction(forall([r], le(r, ZERO)), realConstant, r, realHypothesis, mul(HALF, realConstant)),
  ],
  'measure-variable': [
    createRefutationCase({ lemmas: [createLemma(forall([x], eq(x, x)), { at: [c], measure: y })] }, FALSE),
  ],
  // Read as an implication, this conjunction would be valid.
  'law-form': [createRefutationCase({ laws: [and([le(p, q), le(p, q)])] }, not(le(p, q)))],
  // With two elements, this atom would be read as an equivalence.
  'law-atom': [createRefutationCase({ laws: [implies(TRUE, lt(p, p))] })],
  'invalid-law': [createRefutationCase({ laws: [implies(TRUE, le(p, q))] }, not(le(p, q)))],
  'lemma-not-proved': [
    createRefutationCase({
      lemmas: [createLemma(allZero, { at: [c] })],
      instances: [createInstantiation(allZero, ONE)],
    }),
    // The hypothesis does not cover an equal measure.
    refuteByIntegerInduction(atMostZero, x, c),
    refuteByIntegerInduction(atMostZero, ZERO, c),
    // The hypothesis does not cover a negative measure.
    refuteByIntegerInduction(forall([x], lt(x, x)), x, sub(c, ONE)),
  ],
  'obligation-not-refuted': [createRefutationCase({})],
} satisfies Partial<Record<RuleCode, readonly RuleCase[]>>;
