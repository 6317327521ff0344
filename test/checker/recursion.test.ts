// The checker validates the recursive definitions and the carriers of a model.
import { beforeAll, expect, test } from 'vitest';
import { Deadline } from '../../server/src/base/deadline';
import type { Definition, Model } from '../../server/src/logic/model';
import { createArraySort, BOOL, createAbstractSort, INT } from '../../server/src/logic/sort';
import { createFunctionSymbol } from '../../server/src/logic/symbol';
import {
  add,
  apply,
  forall,
  ite,
  lambda,
  le,
  lt,
  numeral,
  sub,
  TRUE,
  variable,
  type Term,
} from '../../server/src/logic/term';
import { select } from '../../server/src/logic/theories/arrays/index';
import { isModelOf } from '../../server/src/reasoning/models/validate-model';
import { TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const [m, n] = ['m', 'n'].map((name) => variable(name, INT));
const [ZERO, ONE] = [numeral(0), numeral(1)];
const symbol = createFunctionSymbol('f', [INT, INT], INT);
const applyF = (...args: Term[]): Term => apply(symbol, args);
const decrementTerm = (term: Term): Term => sub(term, ONE);

const isValidInModel = (model: Partial<Model>, claim: Term): boolean =>
  isModelOf(
    { total: true, universes: [], interpretations: [], ...model },
    [claim],
    Deadline.fromTimeout(1000 * TEST_TIMEOUT_SECONDS),
  );

const isDefinitionAccepted = (definition: Omit<Definition, 'parameters'>, claim: Term = TRUE): boolean =>
  isValidInModel(
    { interpretations: [{ symbol, points: [], definition: { parameters: [m, n], ...definition } }] },
    claim,
  );

test('measures must decrease in their lexicographic order', () => {
  const body = ite(
    le(m, ZERO),
    ZERO,
    ite(le(n, ZERO), applyF(decrementTerm(m), numeral(9)), applyF(m, decrementTerm(n))),
  );
  const orders = [{ measure: m, tieBreakers: [n] }, { measure: n, tieBreakers: [m] }, { measure: m }];
  expect(orders.map((order) => isDefinitionAccepted({ body, ...order }))).toEqual([true, false, false]);
});

test('a tie-breaker does not apply where the first measure increases', () => {
  const body = ite(
    le(n, ZERO),
    ite(le(m, ZERO), ZERO, applyF(decrementTerm(m), ONE)),
    applyF(add(m, ONE), decrementTerm(n)),
  );
  expect(isDefinitionAccepted({ body, measure: m, tieBreakers: [n] })).toBe(false);
});

test('a lambda cannot shadow the variable of a guard', () => {
  const body = ite(le(n, ZERO), ZERO, select(lambda(n, applyF(m, decrementTerm(n))), add(n, ONE)));
  expect(isDefinitionAccepted({ body, measure: n })).toBe(false);
});

test('induction follows the recursion, and requires its base case', () => {
  const counting = { body: ite(le(n, ZERO), ZERO, add(applyF(m, decrementTerm(n)), ONE)), measure: n };
  const claims = [le(ZERO, applyF(m, n)), lt(ZERO, applyF(m, n)), lt(applyF(m, n), numeral(50))];
  expect(claims.map((claim) => isDefinitionAccepted(counting, forall([m, n], claim)))).toEqual([true, false, false]);
});

test('a carrier may contain a finite sort, but not a sort that has a carrier', () => {
  const [set, elementSort] = [createAbstractSort('S'), createAbstractSort('T')];
  const isCarrierAccepted = (carrier: typeof set): boolean =>
    isValidInModel({ carriers: [{ sort: set, carrier }] }, TRUE);
  expect([
    isCarrierAccepted(createArraySort(elementSort, BOOL)),
    isCarrierAccepted(createArraySort(set, BOOL)),
  ]).toEqual([true, false]);
});
