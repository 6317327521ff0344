// The scripts that `verify --solver` sends to an external solver.
import { beforeAll, expect, test } from 'vitest';
import { checkStoredCertificate } from '../../server/src/api/certificates/check-stored';
import { Deadline } from '../../server/src/base/deadline';
import type { Certificate } from '../../server/src/checker/certificate';
import { storeCertificate, type StoredTask } from '../../server/src/checker/stored';
import type { TaskProblem } from '../../server/src/logic/problem/problem';
import {
  createArraySort,
  createAbstractSort,
  createEnumerationSort,
  INT,
  createSort,
} from '../../server/src/logic/sort';
import { add, and, element, eq, exists, forall, lt, not, or, variable, type Term } from '../../server/src/logic/term';
import { createConstantArray, select, store } from '../../server/src/logic/theories/arrays/index';
import { withScript } from '../../server/src/solver/z3/z3-solver';
import { initializeAnalyses } from '../support/engine';
import { loadFixtures } from './fixtures';
import { constant, createLemma, createModel, createProblem, createProof, ONE, x, ZERO } from './rules/support';

beforeAll(initializeAnalyses);

async function checkWithExternalSolver(
  problem: TaskProblem,
  stored: StoredTask,
): Promise<{ code?: string; script: string }> {
  const scripts: string[] = [];
  const runSolver = (script: string): 'sat' | 'unsat' | 'unknown' => {
    scripts.push(script);
    return withScript(script.replace('(check-sat)', ''), (z3) => z3.check(Deadline.fromBudget(Infinity)));
  };
  const { error } = await checkStoredCertificate(problem, stored, { solver: runSolver, timeoutSeconds: Infinity });
  return { code: error?.code, script: scripts.join('') };
}

const checkCertificate = (certificate: Certificate, ...goal: Term[]): ReturnType<typeof checkWithExternalSolver> =>
  checkWithExternalSolver(createProblem(...goal), storeCertificate('task', certificate));

test('every certificate of format 1 holds through scripts', async () => {
  const fixtures = loadFixtures();
  expect(fixtures).toHaveLength(16);
  for (const { problem, stored } of fixtures)
    expect((await checkWithExternalSolver(problem, stored)).code, stored.name).toBeUndefined();
});

test('a constructor named + does not capture addition', async () => {
  const fields = ['left', 'right'].map((name) => ({ name, sort: INT.description }));
  const sort = createSort({ kind: 'datatype', name: 'D', datatypes: { D: [{ name: '+', fields }] } });
  const value = variable('value', sort);
  const instances = [{ formula: forall([value], eq(value, value)), terms: [constant('d', sort)] }];
  const lemma = createLemma(not(eq(add(ZERO, ONE), add(ONE, ZERO))), { instances });
  expect((await checkCertificate(createProof({ lemmas: [lemma] }))).code).toBe('lemma-not-proved');
});

test('no name of the specification reaches the solver', async () => {
  const sort = createEnumerationSort('String', ['f0', 'c1', 'true', 'a|b']);
  const value = constant('assert', sort);
  const { code, script } = await checkCertificate(
    createProof(),
    not(or(sort.values.map((name) => eq(value, element(name, sort))))),
  );
  expect(code).toBeUndefined();
  expect(script).not.toMatch(/String|true|\|/);
});

test('shared subterms are written once', async () => {
  let [sum, formula] = [constant('a'), exists([x], lt(x, x))];
  for (let depth = 0; depth < 60; depth++) [sum, formula] = [add(sum, sum), and([formula, or([formula, formula])])];
  const { code, script } = await checkCertificate(createProof(), lt(sum, sum), formula);
  expect(code).toBeUndefined();
  expect(script.length).toBeLessThan(10_000);
});

const U = createAbstractSort('U');
const [zeros, ones] = [ZERO, ONE].map((entry) => createConstantArray(createArraySort(U, INT), entry));
const index = constant('index', U);

test.each([
  ['a store that fills a one-element sort', eq(store(zeros, index, ONE), ones), 'obligation-not-refuted'],
  ['an entry', eq(select(zeros, index), ONE), undefined],
  ['equal arrays with different entries', eq(zeros, ones), undefined],
  ['a store of the same entry', not(eq(store(zeros, index, ZERO), zeros)), undefined],
])('a constant array over a declared sort is stated by its entries: %s', async (_, formula, expectedCode) => {
  const { code, script } = await checkCertificate(createProof(), formula);
  expect(code).toBe(expectedCode);
  expect(script).not.toContain('as const');
});

test('a total order inside an array is not embedded into the reals', async () => {
  const sort = createAbstractSort('time', 'ordered');
  const [zeroArray, oneArray] = [ZERO, ONE].map((entry) => createConstantArray(createArraySort(sort, INT), entry));
  const { code, script } = await checkCertificate(
    createProof(),
    eq(store(zeroArray, constant('now', sort), ONE), oneArray),
  );
  expect(code).toBe('obligation-not-refuted');
  expect(script).not.toContain('Real');
});

test('a sort that is nested deeper than the call stack is an error', async () => {
  let description: object = INT.description;
  for (let depth = 0; depth < 100_000; depth++) description = { kind: 'array', name: 'Array', parts: [description] };
  const stored = { ...storeCertificate('task', createModel({})), tables: [[description], [], []] };
  expect((await checkWithExternalSolver(createProblem(), stored)).code).toBe('resource-limit');
});
