// Z3 supports `let`, definitions and arrays natively, so it can check that the formula that LocLens elaborates is
// equivalent to the source text.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import { and } from '../../server/src/logic/term';
import { runTask, startSolver } from '../../server/src/runtime/jobs';
import { parseCleanSnippet } from './markers';
import { scaleRunCount } from '../support/runs';

await startSolver();

const RUN_COUNT = scaleRunCount(40);

// The binders reuse the names of the constants, so that the tests exercise variable capture.
const PRELUDE = `(declare-const x Int) (declare-const y Int) (declare-const p Bool) (declare-fun f (Int) Int)
  (declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const m (Array Int (Array Int Int)))
  (define-fun put ((a (Array Int Int)) (x Int)) (Array Int Int) (store a x y))
  (define-fun below ((b (Array Int Int)) (y Int)) Bool (forall ((x Int)) (< (select b x) y)))`;

const { formula } = fc.letrec<Record<'formula' | 'number' | 'array', string>>((tie) => {
  const [formula, number, array] = [tie('formula'), tie('number'), tie('array')];
  const name = fc.constantFrom('x', 'y');
  const createApplicationArbitrary = (heads: string, ...args: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
    fc.tuple(fc.constantFrom(...heads.split('|')), ...args).map((tokens) => `(${tokens.join(' ')})`);
  const createListArbitrary = (...members: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
    createApplicationArbitrary('', ...members);
  const createChoiceArbitrary = (leaves: string, ...forms: fc.Arbitrary<string>[]): fc.Arbitrary<string> =>
    fc.oneof(
      { maxDepth: 4, depthIdentifier: 'term', depthSize: 'large' },
      fc.constantFrom(...leaves.split('|')),
      ...forms,
    );
  return {
    number: createChoiceArbitrary(
      'x|y|1',
      createApplicationArbitrary('f|-|abs', number),
      createApplicationArbitrary('+|-', number, number, number),
      createApplicationArbitrary('select', array, number),
      createApplicationArbitrary('ite', formula, number, number),
    ),
    array: createChoiceArbitrary(
      'a|b',
      createApplicationArbitrary('store', array, number, number),
      createApplicationArbitrary('ite', formula, array, array),
      createApplicationArbitrary('put', array, number),
      createApplicationArbitrary('(as const (Array Int Int))', number),
      createApplicationArbitrary('select', createApplicationArbitrary('store m', number, array), number),
    ),
    formula: createChoiceArbitrary(
      'p|(< x y)',
      createApplicationArbitrary('<|>=|=|distinct', number, number, number),
      createApplicationArbitrary('=|distinct', array, array),
      createApplicationArbitrary('=>|xor|and|or|=', formula, formula, formula),
      createApplicationArbitrary('below', array, number),
      createApplicationArbitrary(
        'forall|exists',
        createListArbitrary(createListArbitrary(name, fc.constant('Int'))),
        formula,
      ),
      createApplicationArbitrary(
        'let',
        createListArbitrary(
          createApplicationArbitrary('x', number),
          createApplicationArbitrary('y', number),
          createApplicationArbitrary('a', array),
        ),
        formula,
      ),
    ),
  };
});

test('elaboration yields an equivalent formula', async () => {
  const verdicts: string[] = [];
  const property = fc.property(formula, (sourceText) => {
    const { axioms, goal } = parseCleanSnippet(`${PRELUDE} (assert ${sourceText}) (check-sat)`).tasks[0];
    const elaboratedText = printSmtlib(and([...axioms, ...goal].map((statement) => statement.formula)));
    const question = {
      kind: 'opaque',
      script: `${PRELUDE} (assert (distinct ${sourceText} ${elaboratedText}))`,
    } as const;
    const { verdict } = runTask({ axioms: [], levels: [], goal: [], question }, { seconds: 1 });
    verdicts.push(verdict);
    expect(verdict).not.toBe('sat');
  });
  await fc.assert(property, { seed: 8, numRuns: RUN_COUNT });
  expect(verdicts.filter((verdict) => verdict === 'unsat').length).toBeGreaterThan(RUN_COUNT / 2);
});
