import * as fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { clausifyFormula } from '../../server/src/logic/clausify';
import { Evaluator } from '../../server/src/logic/evaluator';
import { toNegationNormalForm } from '../../server/src/logic/negation';
import { toRational } from '../../server/src/logic/rational';
import { simplify, normalizeComparisons } from '../../server/src/logic/simplify';
import { INT, REAL } from '../../server/src/logic/sort';
import { NameGenerator } from '../../server/src/logic/symbol';
import {
  and,
  forall,
  ite,
  not,
  numeral,
  operation,
  type Operator,
  type Term,
  type Variable,
  variable,
} from '../../server/src/logic/term';
import { valueToTerm, type Value } from '../../server/src/logic/value';
import { toPiecewiseForm } from '../../server/src/reasoning/models/piecewise';
import { parseProblem, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

function createTermArbitraries(x: Variable): { number: fc.Arbitrary<Term>; formula: fc.Arbitrary<Term> } {
  const constant = fc.constantFrom('0', '1', '2', '-3', '1/2', '-5/3').map(numeral);
  const createOperationArbitrary = (ops: Operator[], ...args: fc.Arbitrary<Term>[]): fc.Arbitrary<Term> =>
    fc.tuple(fc.constantFrom(...ops), fc.tuple(...args)).map(([op, operands]) => operation(op, operands));
  return fc.letrec<{ number: Term; formula: Term }>((tie) => ({
    number: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.constant(x), constant),
      createOperationArbitrary(['add', 'sub'], tie('number'), tie('number')),
      createOperationArbitrary(['mul'], constant, tie('number')),
      createOperationArbitrary(['neg', 'abs'], tie('number')),
      fc.tuple(tie('formula'), tie('number'), tie('number')).map((args) => ite(...args)),
    ),
    formula: fc.oneof(
      { maxDepth: 3 },
      createOperationArbitrary(['eq', 'le', 'lt'], tie('number'), tie('number')),
      tie('formula').map(not),
      createOperationArbitrary(['and', 'or', 'implies', 'eq'], tie('formula'), tie('formula')),
    ),
  }));
}

describe.each([INT, REAL])('over $name, the value is preserved', (sort) => {
  const x = variable('x', sort);
  const { number, formula } = createTermArbitraries(x);
  const points = [
    '-7',
    '-3',
    '-2',
    '-1',
    '0',
    '1',
    '2',
    '3',
    '6',
    ...(sort === REAL ? ['1/2', '-5/3', '1/4', '5/2'] : []),
  ];
  const evaluateAtPoints = (term: Term, argumentVariable: Term = x): Term[] =>
    points.map((point) =>
      valueToTerm(
        new Evaluator({ applySymbol: () => undefined }).evaluateTerm(
          term,
          new Map([[argumentVariable, toRational(point)]]),
        ) as Value,
      ),
    );
  const expectValuesPreserved = async (terms: fc.Arbitrary<Term>, rewrite: (term: Term) => Term[]): Promise<void> =>
    await fc.assert(
      fc.property(
        terms,
        (term) =>
          void expect(rewrite(term).map(printLoc), printLoc(term)).toEqual(evaluateAtPoints(term).map(printLoc)),
      ),
      { seed: 1, numRuns: 300 },
    );

  test('by simplification', () =>
    expectValuesPreserved(fc.oneof(number, formula), (term) => evaluateAtPoints(simplify(term))));
  test('by normalizing comparisons', () =>
    expectValuesPreserved(formula, (term) => evaluateAtPoints(normalizeComparisons(term))));
  test('by normal forms', () =>
    expectValuesPreserved(formula, (term) =>
      evaluateAtPoints(and(clausifyFormula(toNegationNormalForm(term), new NameGenerator()))),
    ));
  test('by piecewise decomposition', () =>
    expectValuesPreserved(fc.oneof(number, formula), (term) => evaluateAtPoints(toPiecewiseForm(term, x))));
  test('by printing and parsing', () =>
    expectValuesPreserved(formula, (term) => {
      const parsedFormula = parseProblem(`Default_sort := ${sort}; Clauses := ${printLoc(forall([x], term))};`)
        .axioms[0];
      return parsedFormula.op === 'forall'
        ? evaluateAtPoints(parsedFormula.args[0], parsedFormula.bound[0])
        : evaluateAtPoints(parsedFormula);
    }));
});
