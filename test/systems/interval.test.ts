// What `Interval` restricts in automata and definitions.
import { beforeAll, expect, test } from 'vitest';
import { readSpecification } from '../../server/src/languages/source';
import { createTaskProblem } from '../../server/src/languages/specification';
import { runTask } from '../../server/src/runtime/jobs';
import { initializeAnalyses, solveText, TEST_TIMEOUT_SECONDS } from '../support/engine';

beforeAll(initializeAnalyses);

function getVerdicts(text: string): string[] {
  const specification = readSpecification('loc', text);
  return specification.tasks.map(
    (task) => runTask(createTaskProblem(specification, task), { seconds: TEST_TIMEOUT_SECONDS }).verdict,
  );
}

test('the duration of a flow is unbounded in `Invariant` as in `Safe`', () => {
  const system = 'Interval := v <= 0; State := {x: real} Mode m := rate(x) = -1; Init := x = 0;';
  expect(getVerdicts(`${system} Invariant i := x = 0; Safe s := x = 0;`)).toEqual(['unsat', 'sat', 'sat']);
});

test('only the members of a family inside the interval flow', () => {
  const system = `Interval := 1 <= v <= 5; State := {x(int): real} Mode m(i: int) := i * rate(x(i)) = 1;
    Init := (FORALL i). x(i) = 1; x(0) = 1;`;
  expect(getVerdicts(`${system} Safe inside := x(1) = 1; Safe outside := x(0) = 1;`)).toEqual(['sat', 'unsat']);
});

test('`Express` defines a function inside the interval', () => {
  const text = `Interval := 0 <= v <= 1; Fixed := {f(real): real, g(real): real}
    Axiom same := (FORALL x). f(x) = g(x); Express e := f from g;`;
  expect(solveText(text).verdict).toBe('unsat');
});
