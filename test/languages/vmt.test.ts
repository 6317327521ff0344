import { describe, expect, test, beforeAll } from 'vitest';
import { formatSource, readSpecification } from '../../server/src/languages/source';
import { getErrorDiagnostics, createTaskProblem } from '../../server/src/languages/specification';
import { createBmcProblem } from '../../server/src/logic/problem/unrolling';
import { runTask } from '../../server/src/runtime/jobs';
import { TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const parseScript = (text: string) => readSpecification('smtlib', text);

/**
 * Returns, for each property in `text`, the length of its shortest counterexample trace, or its verdict if there is no
 * trace.
 */
function getOutcomes(text: string): (number | string)[] {
  const specification = parseScript(text);
  expect(specification.diagnostics).toEqual([]);
  return specification.tasks.map((task) => {
    const { verdict, trace } = runTask(createTaskProblem(specification, task), { seconds: TEST_TIMEOUT_SECONDS });
    return trace ? trace.length - 1 : verdict;
  });
}

const declareState = (name: string, sort = 'Int'): string =>
  `(declare-fun ${name} () ${sort}) (declare-fun ${name}+ () ${sort}) (define-fun .${name} () ${sort} (! ${name} :next ${name}+))`;
let annotationCount = 0;
const defineAnnotation = (formula: string, attribute: string): string =>
  `(define-fun .part${annotationCount++} () Bool (! ${formula} ${attribute}))`;
const defineProperties = (...formulas: string[]): string =>
  formulas.map((formula, index) => defineAnnotation(formula, `:invar-property ${index}`)).join('\n');
const repeatText = (length: number, createText: (index: number) => string): string =>
  Array.from({ length }, (_, index) => createText(index)).join('\n');
const PRELUDE = `${declareState('x')} ${declareState('y')} ${defineAnnotation('(and (= x 0) (= y 0))', ':init true')}`;

describe('the semantics of', () => {
  test.each([
    [
      ':trans, which leaves unmentioned state unconstrained',
      defineAnnotation('(= x+ (+ x 1))', ':trans true') + defineProperties('(>= x 0)', '(= y 0)'),
      ['unsat', 1],
    ],
    [
      ':action, which preserves unmentioned state',
      defineAnnotation('(= x+ (+ x 1))', ':action ext:go') + defineProperties('(< x 2)', '(= y 0)'),
      [2, 'unsat'],
    ],
    [
      'an input, which is fresh in each step',
      `(declare-fun k () Int) ${defineAnnotation('(and (= x+ k) (= y+ x))', ':trans true')} ${defineProperties('(or (= x y) (= y 0))')}`,
      [2],
    ],
    [
      ':global, which is rigid',
      `(declare-fun k () Int) (define-fun .k () Int (! k :global true)) ${defineAnnotation('(and (= x+ k) (= y+ x))', ':trans true')} ${defineProperties('(or (= x y) (= y 0))')}`,
      ['unsat'],
    ],
    [
      'an input in a property',
      `(declare-fun k () Int) ${defineAnnotation('(and (= x+ 0) (= y+ 0))', ':trans true')} ${defineProperties('(= k x)')}`,
      [0],
    ],
    [
      ':axiom about the state',
      defineAnnotation('(<= x 1)', ':axiom true') +
        defineAnnotation('(= x+ (+ x 1))', ':action go') +
        defineProperties('(< x 2)', '(< x 1)'),
      ['unsat', 1],
    ],
    [
      ':definition, which determines its symbol in every state',
      `${declareState('big', 'Bool')} ${defineAnnotation('(= big (> x 1))', ':definition big')} ${defineAnnotation('(= x+ (+ x 1))', ':action go')} ${defineProperties('(not big)')}`,
      [2],
    ],
    [
      'a :definition that is not an equation',
      `${declareState('z')} ${defineAnnotation('(> z x)', ':definition z')} ${defineAnnotation('(= x+ (+ x 1))', ':action go')} ${defineProperties('(> z 0)', '(< x 1)')}`,
      ['unsat', 1],
    ],
    [
      'an annotation under a let',
      `(define-fun .t () Bool (let ((d (= x+ (+ x 2)))) (! (and d (= y+ y)) :trans true))) ${defineProperties('(distinct x 4)')}`,
      [2],
    ],
    [
      'a state variable with the name of an unrolled copy of another',
      `${declareState('x@1')} ${defineAnnotation('(= x@1 0)', ':init true')} ${defineAnnotation('(and (= x+ (+ x 1)) (= x@1+ x))', ':trans true')} ${defineProperties('(< x 3)')}`,
      [3],
    ],
    [
      'a function without an annotation, which is rigid',
      `(declare-fun f (Int) Int) ${defineAnnotation('(= y (f x))', ':init true')} ${defineAnnotation('(and (= x+ x) (= y+ y))', ':trans true')} ${defineProperties('(= y (f x))')}`,
      ['unsat'],
    ],
    [
      'an array without an annotation, which is an input',
      `(declare-const a (Array Int Int)) ${defineAnnotation('(and (= x+ (select a 0)) (= y+ x))', ':trans true')} ${defineProperties('(or (= x y) (= y 0))')}`,
      [2],
    ],
    [
      'a temporary function from Ivy, which is fresh in each step',
      `(declare-fun __m_f (Int) Int) ${defineAnnotation('(and (= (__m_f 0) (+ x 1)) (= x+ (__m_f 0)))', ':action go')} ${defineProperties('(< x 2)')}`,
      [2],
    ],
    [
      'an undeclared next symbol',
      `(declare-const z Int) (define-fun .z () Int (! z :next z2)) ${defineAnnotation('(= z 0)', ':init true')} ${defineAnnotation('(= z2 (+ z 1))', ':trans true')} ${defineProperties('(< z 2)', '(>= z 0)')}`,
      [2, 'unsat'],
    ],
    [
      'a next symbol that is declared after its annotation',
      `(declare-const z Int) (define-fun .z () Int (! z :next z2)) (declare-const z2 Int) ${defineAnnotation('(= z 0)', ':init true')} ${defineAnnotation('(= z2 z)', ':trans true')} ${defineProperties('(= z 0)')}`,
      ['unsat'],
    ],
    [
      'two actions with one name, which are alternatives',
      defineAnnotation('(= x+ (+ x 1))', ':action go') +
        defineAnnotation('(= y+ (+ y 1))', ':action go') +
        defineProperties('(or (= x 0) (= y 0))'),
      [2],
    ],
    [
      'a symbol named match, beside a match expression',
      `(declare-datatype Option ((none) (some (value Int)))) (declare-fun match (Int Int) Bool) ${defineAnnotation('(and (match x (+ y 0)) (not (match 1 0)))', ':init true')}
       ${defineAnnotation('(and (match x 0) (= x+ (match (some x) ((none 5) ((some n) (+ n 1))))))', ':action go')} ${defineProperties('(< x 1)', '(>= x 0)')}`,
      [1, 'unsat'],
    ],
    [
      'an unannotated term outside the analysed theories, which is ignored',
      `(define-fun junk () Real (^ 2.0 x)) ${defineAnnotation('(= x+ (+ x 1))', ':trans true')} ${defineProperties('(< x 1)')}`,
      [1],
    ],
    [
      'definitions whose tree has 2^40 nodes',
      `(define-fun d0 () Int x) ${repeatText(40, (n) => `(define-fun d${n + 1} () Int (ite (> y ${n}) d${n} (- (* 2 d${n}) d${n})))`)} ${defineAnnotation('(and (= x+ (+ d40 1)) (= y+ y))', ':trans true')} ${defineProperties('(< x 2)')}`,
      [2],
    ],
    [
      'a chain of 700 conjunctions',
      `(define-fun d0 () Bool (>= x+ x)) ${repeatText(700, (n) => `(define-fun d${n + 1} () Bool (and d${n} (>= x+ (- x ${n}))))`)} ${defineAnnotation('d700', ':trans true')} ${defineProperties('(>= x 0)', '(= x 0)')}`,
      ['unsat', 1],
    ],
    [
      'a term of depth 700',
      `(define-fun d0 () Int x) ${repeatText(700, (n) => `(define-fun d${n + 1} () Int (+ d${n} 1))`)} ${defineAnnotation('(= x+ d700)', ':trans true')} ${defineProperties('(distinct x 1400)')}`,
      [2],
    ],
    [
      'a chain of :definition in which each uses the last two',
      `${repeatText(42, (n) => `(declare-const d${n} Int) ${defineAnnotation(`(= d${n} ${n < 2 ? 'x' : `(+ d${n - 1} d${n - 2})`})`, `:definition d${n}`)}`)} ${defineAnnotation('(= x+ (+ x 1))', ':trans true')} ${defineProperties('(distinct d41 267914296)')}`,
      [1],
    ],
  ])('%s', (_, commands, expected) => expect(getOutcomes(`${PRELUDE} ${commands}`)).toEqual(expected));
});

test.each([
  ['(define-fun .a () Int (! (+ x 1) :next y))', 'expected a declared symbol, applied to distinct variables'],
  ['(declare-fun z () Int) (define-fun .a () Int (! z :next .x))', 'for the next value of `z`'],
  ['(declare-fun z () Int) (declare-fun b () Bool) (define-fun .a () Int (! z :next b))', 'a different signature'],
  ['(declare-fun z () Int) (define-fun .a () Int (! z :next x+))', 'already a state'],
  [defineAnnotation('(= x+ 1)', ':init true'), 'is a next value'],
  ['(assert (> x 0))', 'no assertions'],
  [defineAnnotation('(= x+ (^ x 2))', ':trans true'), 'cannot have powers'],
  [defineAnnotation('true', ':invar-property 0'), 'defined twice'],
  [defineAnnotation('(< x 3)', ':invar true'), 'the annotation `:invar` is unknown'],
  [defineAnnotation('(< x 3)', ':invar_property 1'), 'is it `:invar-property`?'],
  [defineAnnotation('(< x 3)', ':init false'), 'expected `true` after `:init`'],
  [defineAnnotation('(< x 3)', ':action'), 'expected a value after `:action`'],
  [defineAnnotation('(ltl.G (< x 3))', ':invar-property 1'), 'cannot have temporal operators'],
  [`(define-fun junk () Bool (= (^ x 2) 1)) ${defineAnnotation('junk', ':trans true')}`, 'cannot have powers'],
  ['(assert (= (^ x 2) 1))', 'cannot have powers'],
  ['(assert (! true :init true))', 'in a `define-fun`'],
  [`(push 1) ${defineAnnotation('(= x+ x)', ':trans true')} (pop 1)`, 'cannot have `pop`'],
  [defineAnnotation('(= x+ (+ x 1))', ':definition x+'), 'mentions its value in another state'],
])('%s is an error, and nothing is checked', (commands, message) => {
  const specification = parseScript(`${PRELUDE} ${defineProperties('(>= x 0)')} ${commands}`);
  expect([getErrorDiagnostics(specification).map((error) => error.message), specification.tasks]).toEqual([
    [expect.stringContaining(message)],
    [],
  ]);
});

test('an LTL property is skipped with a warning', () => {
  const { diagnostics, tasks } = parseScript(
    `${PRELUDE} ${defineProperties('(>= x 0)')} ${defineAnnotation('(ltl.G (ltl.F (> x 3)))', ':ltl-property 1')}`,
  );
  expect([diagnostics.map(({ code }) => code), tasks.map(({ name }) => name)]).toEqual([
    ['ignored-command'],
    ['property0'],
  ]);
});

test('an input of :init is distinct from the flags of an unrolling', () => {
  const text = `${PRELUDE} (declare-const reaches@0 Bool) ${defineAnnotation('(not reaches@0)', ':init true')} ${defineAnnotation('(= x+ 1)', ':trans true')} ${defineProperties('(= x 0)')}`;
  const specification = parseScript(text);
  const problem = createTaskProblem(specification, specification.tasks[0]);
  const unrolledProblem = createBmcProblem(problem, specification.system!, 1);
  expect(
    runTask({ ...unrolledProblem, question: { kind: 'satisfy' } }, { seconds: TEST_TIMEOUT_SECONDS }).verdict,
  ).toBe('sat');
});

test('formatting preserves the colons in names', () => {
  const text = `${PRELUDE} (define-fun .action_ext:go () Bool (! (exists ((V:n Int)) (= x+ V:n)) :action ext:go)) ${defineProperties('(= y 0)')}`;
  expect(formatSource('smtlib', text)).toEqual({
    text: expect.stringContaining('(exists ((V:n Int)) (= x+ V:n)) :action ext:go') as unknown,
  });
});

describe('a definition that cannot be inlined is an axiom:', () => {
  const defineStep = (formula: string): string => defineAnnotation(formula, ':trans true');
  test.each([
    [
      'an Int variable in a Real domain',
      `(declare-fun e (Real) Real) ${defineAnnotation('(forall ((a Int)) (= (e a) 0.0))', ':definition e')} ${defineStep('(= x+ x)')} ${defineProperties('(= (e 0.5) 0.0)')}`,
      [0],
    ],
    [
      'state that is defined by an input',
      `${declareState('d')} (declare-fun i () Int) ${defineAnnotation('(= d i)', ':definition d')} ${defineStep('(= x+ (- d+ d))')} ${defineProperties('(= x 0)')}`,
      [1],
    ],
    [
      'a next value that is defined by the current state',
      `${declareState('d')} ${defineAnnotation('(= d+ x)', ':definition d+')} ${defineStep('(= x+ (+ x 1))')} ${defineProperties('(or (= x 0) (= d x))', '(or (= x 0) (= d (- x 1)))')}`,
      [1, 'unsat'],
    ],
    [
      'different definitions of the current and the next value',
      `${declareState('d')} ${defineAnnotation('(= d x)', ':definition d')} ${defineAnnotation('(= d+ y+)', ':definition d+')} ${defineStep('(= x+ (+ x 1))')} ${defineProperties('(= x y)')}`,
      ['unsat'],
    ],
    [
      'a global that is defined by state',
      `(declare-fun c () Int) (define-fun .c () Int (! c :global true)) ${defineAnnotation('(= c x)', ':definition c')} ${defineStep('(>= x+ x)')} ${defineProperties('(= c 0)')}`,
      ['unsat'],
    ],
  ])('%s', (_, text, expected) => expect(getOutcomes(PRELUDE + text)).toEqual(expected));
});

describe('auxiliary symbols', () => {
  const KEEP_STATE = defineAnnotation('(and (= x+ x) (= y+ y))', ':trans true');

  test('an action mentions the next values in the definitions that it uses', () => {
    const definition = `(declare-const delta Int) ${defineAnnotation('(= delta (- x+ x))', ':definition delta')}`;
    const action = defineAnnotation('(>= delta 0)', ':action grow');
    expect(getOutcomes(PRELUDE + definition + action + defineProperties('(= x 0)', '(= y 0)'))).toEqual([1, 'unsat']);
  });

  test.each([
    ['i', 'unsat'],
    ['(+ i y)', 1],
  ])('a function that is partly defined as %s is rigid unless that mentions state', (body, expected) => {
    const definition = defineAnnotation(`(forall ((i Int)) (=> (>= i 0) (= (f i) ${body})))`, ':definition f');
    const init = defineAnnotation('(= x (f (- 1)))', ':init true');
    const text = `${PRELUDE} (declare-fun f (Int) Int) ${definition} ${init} ${KEEP_STATE}`;
    expect(getOutcomes(text + defineProperties('(= x (f (- 1)))'))).toEqual([expected]);
  });

  test(':global on a next-state symbol makes its state symbol rigid', () => {
    const text = `${PRELUDE} (define-fun .rigid () Int (! y+ :global true)) ${defineAnnotation('(= x+ x)', ':trans true')}`;
    expect(getOutcomes(text + defineProperties('(= y 0)'))).toEqual(['unsat']);
  });
});
