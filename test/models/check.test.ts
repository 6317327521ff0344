import { beforeAll, describe, expect, test } from 'vitest';
import { Deadline } from '../../server/src/base/deadline';
import type { Interpretation, Model, Universe } from '../../server/src/logic/model';
import { getAllFormulas } from '../../server/src/logic/problem/problem';
import { INT } from '../../server/src/logic/sort';
import { divide, eq, ite, numeral, variable, type Term } from '../../server/src/logic/term';
import { collectSymbols } from '../../server/src/logic/traverse';
import { isModelOf } from '../../server/src/reasoning/models/validate-model';
import { parseProblem, TEST_TIMEOUT_SECONDS, solveText, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const CURVE =
  'Extension_functions := {(f, 1)} Clauses := (FORALL x, y). x <= y --> f(x) <= f(y); Query := f(0) < f(a);';
const LIST =
  'Default_sort := pointer; Extension_functions := {(f, 1), (g, 1)} Clauses := (FORALL p). g(f(p)) = p; Query := a != null; f(a) != null; f(a) != a;';
const LATTICE = 'Default_sort := semilattice; Query := NOT(a <= b); NOT(b <= a);';

type Corruption = (model: Model) => Model;

const changeInterpretation =
  (name: string, change: (original: Interpretation) => Partial<Interpretation>): Corruption =>
  (model) => ({
    ...model,
    interpretations: model.interpretations.map((interpretation) =>
      interpretation.symbol.name === name ? { ...interpretation, ...change(interpretation) } : interpretation,
    ),
  });

const replaceDefinition = (createBody: (x: Term, originalBody: Term) => Term): Corruption =>
  changeInterpretation('f', ({ definition }) => ({
    definition: definition && { ...definition, body: createBody(definition.parameters[0], definition.body) },
  }));

const replaceOrder =
  (isBelow: (low: number, high: number, universe: Universe) => boolean): Corruption =>
  (model) => ({
    ...model,
    universes: model.universes.map((universe) => ({
      ...universe,
      below: universe.elements.map((_, low) => universe.elements.map((_, high) => isBelow(low, high, universe))),
    })),
  });

describe('the checker accepts the model, and rejects it with', () => {
  test.each<[string, string, Corruption]>([
    [
      'a different value for a constant',
      CURVE,
      changeInterpretation('a', () => ({ points: [{ args: [], value: numeral(-1) }] })),
    ],
    [
      'a monotonicity violation far from the goal terms',
      CURVE,
      replaceDefinition((x, originalBody) => ite(eq(x, numeral(1_000_000)), numeral(-1000), originalBody)),
    ],
    [
      'real values for an integer function',
      CURVE,
      replaceDefinition((_, originalBody) => divide(originalBody, numeral(1))),
    ],
    ['no definition', CURVE, changeInterpretation('f', () => ({ definition: undefined }))],
    [
      'a table that the definition contradicts',
      CURVE,
      changeInterpretation('f', () => ({ points: [{ args: [numeral(0)], value: numeral(99) }] })),
    ],
    [
      'a missing symbol',
      CURVE,
      (model) => ({ ...model, interpretations: model.interpretations.filter(({ symbol }) => symbol.name !== 'a') }),
    ],
    [
      'a wrong pointer value',
      LIST,
      changeInterpretation('g', ({ points }) => ({ points: points.map(({ args }) => ({ args, value: args[0] })) })),
    ],
    ['a missing row', LIST, changeInterpretation('g', ({ points }) => ({ points: points.slice(1) }))],
    ['no meets', LATTICE, replaceOrder((low, high) => low === high)],
    [
      'an order that is not reflexive',
      LATTICE,
      replaceOrder((low, high, { below }) => low !== high && below?.[low][high] === true),
    ],
  ])('%s', (_, text, corrupt) => {
    const { axioms, goal } = parseProblem(text);
    const model = solveText(text).model as Model;
    const isAccepted = (candidate: Model): boolean =>
      isModelOf(candidate, [...axioms, ...goal], Deadline.fromTimeout(TEST_TIMEOUT_SECONDS * 1000));
    expect([isAccepted(model), isAccepted(corrupt(model))]).toEqual([true, false]);
  });
});

test.each([
  ['exists', true],
  ['forall', false],
])('substituting a carrier does not let a variable of the same name under %s capture it', (quantifier, expected) => {
  const formulas = getAllFormulas(
    parseProblem(
      `(declare-sort U 0) (declare-fun f (U) Int)
       (define-fun meets ((y U)) Bool (${quantifier} ((x Int)) (= (f y) x))) (assert (forall ((x U)) (meets x))) (check-sat)`,
      'smtlib',
    ),
  );
  const [[symbol], n] = [collectSymbols(formulas), variable('n', INT)];
  const model: Model = {
    total: true,
    universes: [],
    carriers: [{ sort: symbol.domain[0], carrier: INT }],
    interpretations: [{ symbol, points: [], definition: { parameters: [n], body: n } }],
  };
  expect(isModelOf(model, formulas, Deadline.fromBudget(Infinity))).toBe(expected);
});
