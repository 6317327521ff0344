// Tests on term DAGs whose expanded trees have 2^40 nodes. Code that expands such a DAG does not finish in practice.
import { beforeAll, expect, test } from 'vitest';
import { getFormulaSpans } from '../../server/src/api/results/outcome';
import { range } from '../../server/src/base/collections';
import { printLoc } from '../../server/src/languages/loc/print';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import { readSpecification } from '../../server/src/languages/source';
import { getErrorDiagnostics, createTaskProblem } from '../../server/src/languages/specification';
import { toLinear } from '../../server/src/logic/linear';
import { INT } from '../../server/src/logic/sort';
import { add, variable, type Term } from '../../server/src/logic/term';
import { runTask } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, solveText, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const repeatText = (count: number, createText: (index: number) => string): string =>
  range(count).map(createText).join(' ');

/**
 * Returns definitions of `d0` as `base`, and of `d1` to `d40` as `step`, with `D` replaced by the previous name and `#`
 * by its index.
 */
const defineChain = (base: string, step: string, parameters = ''): string =>
  `Fixed := {f(int, int): int, g(int): int, a: int, p[int]}\nDefine d0${parameters} := ${base};\n` +
  repeatText(
    40,
    (index) =>
      `Define d${index + 1}${parameters} := ${step.replaceAll('D', `d${index}`).replaceAll('#', String(index))};\n`,
  );

test.each([
  ['applications', `${defineChain('a', 'f(D, D)')} Prove q := f(a, a) = a --> d40 = a;`, 'unsat'],
  ['sums', `${defineChain('a', 'D + D')} Prove q := d40 > 0;`, 'sat'],
  ['conjunctions', `${defineChain('a > 0', 'D & (p[#] & D)')} Query q := d40;`, 'sat'],
  [
    'an axiom',
    `${defineChain('g(x) > 0', '(D(x) & p[#]) | (D(x) & ~p[#])', '(x: int)')} Axiom all := (FORALL x: int). d40(x); Prove q := g(a) > 1;`,
    'sat',
  ],
])('shared definitions are decided in %s', (_, text, expected) => expect(solveText(text).verdict).toBe(expected));

test('a shared sum has exact coefficients', () => {
  const x = variable('x', INT);
  const sum = range(40).reduce<Term>((term) => add(term, term), x);
  expect([...toLinear(sum).coefficients].map(([term, factor]) => [term, factor.toFraction()])).toEqual([
    [x, String(2 ** 40)],
  ]);
});

test('SMT-LIB text has `let` for shared subterms, also under binders, and parses back to the same term', () => {
  const declarations = '(declare-fun f (Int Int) Int) (declare-const t1 Int)';
  const createLetChain = (base: string): string =>
    `(let ((d ${base})) ${repeatText(40, () => '(let ((d (f d d)))')} d${')'.repeat(41)}`;
  const readFormula = (text: string): Term => {
    const { axioms, goal } = parseProblem(`${declarations} (assert ${text}) (check-sat)`, 'smtlib');
    return [...axioms, ...goal][0];
  };
  const formula = readFormula(
    `(or (= ${createLetChain('t1')} 0) (forall ((t2 Int)) (= ${createLetChain('(f t1 t2)')} ${createLetChain('t1')})))`,
  );
  const text = printSmtlib(formula);
  expect(text.length).toBeLessThan(4000);
  expect(readFormula(text) === formula).toBe(true);
});

test('.loc text names shared subterms after `where`', () => {
  const text = printLoc(parseProblem(`${defineChain('a', 'f(D, D)')} Query q := d40 = 1;`).goal[0]);
  expect(text).toMatch(/^\(f\(t38, t38\) = 1 where t1 := f\(f\(a, a\), f\(a, a\)\), t2 := f\(t1, t1\), /);
});

test('a definition whose DAG itself doubles at each step is an error', () => {
  const text = `${defineChain('g(x)', 'f(D(f(x, 0)), D(g(x)))', '(x: int)')} Query q := d40(a) = 1;`;
  expect(getErrorDiagnostics(readSpecification('loc', text)).map(({ code }) => code)).toEqual(['limit']);
});

test.each([
  ['', 'sat'],
  ['c3 = c499;', 'unsat'],
])('`distinct` over 500 constants is one node, and with %j it is %s', (extraClause, expected) => {
  const names = range(500).map((index) => `c${index}`);
  const text = `Fixed := {${names.map((name) => `${name}: int`).join(', ')}}\nQuery := distinct(${names.join(', ')}); ${extraClause}`;
  expect(parseProblem(text).goal[0].treeSize).toBe(501);
  expect(solveText(text).verdict).toBe(expected);
});

test('the formula of 300 updates occurs once in an obligation, and a core lists each update and the invariant', () => {
  const updates = repeatText(300, (index) => `f'(${index}) := 0;`);
  const specification = readSpecification(
    'loc',
    `State := {f(int): int}\nStep s := ${updates}\nInvariant z := f(0) = 0;`,
  );
  const task = specification.tasks.find(({ name }) => name === 'z/s')!;
  const problem = createTaskProblem(specification, task);
  expect(problem.goal.filter(({ quantified }) => quantified)).toHaveLength(1);
  const { verdict, core } = runTask(problem, { seconds: TEST_TIMEOUT_SECONDS });
  expect([verdict, getFormulaSpans(task, core?.formulas ?? []).length]).toEqual(['unsat', 301]);
});
