// Counting Z3's resource units and interrupting it depend on how its WebAssembly build handles C++ exceptions.
import { beforeAll, expect, test } from 'vitest';
import { Deadline, TimeoutError, getResourceUnitsUsed } from '../../server/src/base/deadline';
import { instantiateZ3Module, withInterruptPolling } from '../../server/src/solver/z3/instantiate';
import { Z3Interpreter } from '../../server/src/solver/z3/interpreter';
import { loadZ3 } from '../../server/src/solver/z3/library';
import { withScript } from '../../server/src/solver/z3/z3-solver';

beforeAll(loadZ3);

const MATCHING_LOOP = `(declare-fun f (Int) Int) (assert (forall ((i Int) (j Int)) (=> (< i j) (< (f i) (f j)))))`;

test('a build without invoke_* imports is rejected', () =>
  expect(() => instantiateZ3Module({ env: {} }, () => ({}))).toThrow(/cannot be interrupted/));

test('Z3 polls the deadline during a check, and its resource units are charged', () => {
  let pollCount = 0;
  const startUnits = getResourceUnitsUsed();
  using interpreter = new Z3Interpreter();
  withInterruptPolling(
    () => pollCount++,
    () => interpreter.evaluate(`(set-option :rlimit 100000) ${MATCHING_LOOP} (check-sat)`),
  );
  expect(pollCount).toBeGreaterThan(20);
  expect(getResourceUnitsUsed() - startUnits).toBeGreaterThan(10);
  expect(() => withScript(MATCHING_LOOP, (solver) => solver.check(Deadline.fromBudget(20)))).toThrow(TimeoutError);
});

test('an interrupted interpreter keeps its assertions, and C++ exceptions still reach their handlers', () => {
  let pollCount = 0;
  using interpreter = new Z3Interpreter();
  interpreter.evaluate(`(set-option :rlimit 50000000) ${MATCHING_LOOP}`);
  expect(interpreter.check('(check-sat)', Infinity, () => ++pollCount > 20)).toEqual({
    output: 'unknown',
    wasInterrupted: true,
  });
  expect(interpreter.evaluate('(assert undeclared)')).toMatch(/^\(error .*undeclared/);
  expect(interpreter.evaluate('(assert (< (f 1) (f 0))) (check-sat)')).toBe('unsat');
});
