import { expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { createTaskProblem } from '../../server/src/languages/specification';
import { and } from '../../server/src/logic/term';
import { decideProblem } from '../../server/src/reasoning/decision/decide';
import { findStrengthening, type Strengthening } from '../../server/src/reasoning/systems/strengthen';
import {
  createTestDeadline,
  createExpiredDeadline,
  parseValidSpecification,
  assertSuccess,
  useSolver,
} from '../interpolation/tasks';

useSolver();

/** Appends `claim` to `system` as its last invariant, and runs invariant strengthening on it. */
function strengthenClaim(system: string, claim: string, deadline = createTestDeadline()): Strengthening {
  const specification = parseValidSpecification(`${system} Invariant claim := ${claim};`);
  const theory = createTaskProblem(specification, specification.tasks[0]);
  if (!specification.system) throw new Error('expected a specification with a transition system');
  const invariant = and(specification.system.invariants.slice(-1));
  return findStrengthening({ theory, system: specification.system, invariant }, deadline);
}

function isProved(system: string, clauses: readonly string[]): boolean {
  const specification = parseValidSpecification(`${system} Invariant claim := ${clauses.join('; ')};`);
  return specification.tasks.every(
    (task) => decideProblem(createTaskProblem(specification, task), createTestDeadline()).verdict === 'unsat',
  );
}

const TRANSFER_SYSTEM = `State := {x, y, z} Init := x = n; y = 0; z = 0; Step first := x > 0; x' = x - 1; y' = y + 1;
  Step second := y > 0; y' = y - 1; z' = z + 1; Step back := z > 0; z' = z - 1; x' = x + 1;`;

const LOCK = `State := {p, q, lock} Init := p = 0; q = 0; lock = 0;
  Step enterP := p = 0; lock = 0; p' = 1; lock' = 1; Step leaveP := p = 1; p' = 0; lock' = 0;
  Step enterQ := q = 0; lock = 0; q' = 1; lock' = 1; Step leaveQ := q = 1; q' = 0; lock' = 0;`;

const PETERSON_SYSTEM = `Constants := {(a, bool), (b, bool), (turn, bool), (wa, bool), (wb, bool)} State := {a, b, turn, wa, wb}
  Init := NOT(a); NOT(b); NOT(wa); NOT(wb);
  Step wantA := NOT(wa); wa'; turn'; Step inA := wa; OR(NOT(wb), NOT(turn)); a'; Step outA := a; NOT(a'); NOT(wa');
  Step wantB := NOT(wb); wb'; NOT(turn'); Step inB := wb; OR(NOT(wa), turn); b'; Step outB := b; NOT(b'); NOT(wb');`;

const PROCESSES = `Extension_functions := {(at, 1, 1, free, int)} State := {at, lock} Init := (FORALL p). at(p) = 0; lock = 0;
  Step enter := lock = 0; lock' = 1; (FORALL p). at'(p) = ite(p = q, 1, at(p));
  Step leave := at(q) = 1; lock' = 0; (FORALL p). at'(p) = ite(p = q, 0, at(p));`;

test.each([
  ['a sum that the steps conserve', TRANSFER_SYSTEM, 'x = 0 --> y + z = n', ['x + y + z = n']],
  [
    'a sign constraint',
    `State := {i, s} Init := i = 0; s = 0; Step add := i' = i + 1; s' = s + i;`,
    's >= 0',
    ['i >= 0'],
  ],
  [
    'a divisibility constraint',
    `State := {x} Init := x = 0; Step up := x' = x + 4; Step down := x' = x - 6;`,
    'x != 7',
    ['mod(x, 2) = 0'],
  ],
  [
    'an equation for each phase',
    `State := {x, y} Init := x = 0; y = 50; Step early := x < 50; x' = x + 1; Step late := 50 <= x; x' = x + 1; y' = y + 1;`,
    'x = 100 --> y = 100',
    ['x >= 50 --> x = y', 'x < 50 --> y = 50'],
  ],
  [
    'a quantified loop invariant',
    `Extension_functions := {(a, 1)} State := {a, i} Init := i = 0;
     Step clear := i < n; i' = i + 1; a'(i) = 0; (FORALL k). k != i --> a'(k) = a(k);`,
    'i >= n --> (FORALL k). 0 <= k < n --> a(k) = 0',
    ['(FORALL k). 0 <= k < i --> a(k) = 0'],
  ],
])('adds %s', (_, system, claim, expected) => {
  const additions = assertSuccess(strengthenClaim(system, claim)).additions.map(printLoc);
  expect(additions).toEqual(expected);
  expect([isProved(system, [claim]), isProved(system, [claim, ...additions])]).toEqual([false, true]);
});

test.each([
  ['a lock', LOCK, 'NOT(AND(p = 1, q = 1))'],
  ['a lock among any number of processes', PROCESSES, '(FORALL p, r). at(p) = 1, at(r) = 1 --> p = r'],
  ["Peterson's algorithm", PETERSON_SYSTEM, 'NOT(AND(a, b))'],
])('proves mutual exclusion by %s, with no redundant clause', (_, system, claim) => {
  const additions = assertSuccess(strengthenClaim(system, claim)).additions.map(printLoc);
  expect(isProved(system, [claim, ...additions])).toBe(true);
  for (const index of additions.keys()) expect(isProved(system, [claim, ...additions.toSpliced(index, 1)])).toBe(false);
});

test('adds nothing to an invariant that is inductive', () => {
  expect(strengthenClaim(TRANSFER_SYSTEM, 'y >= 0')).toEqual({ additions: [] });
});

test('does not assume another invariant that is false', () => {
  const { additions } = assertSuccess(
    strengthenClaim(`${TRANSFER_SYSTEM} Invariant wrong := y = 0; z = 0; x = n;`, 'x = 0 --> y + z = n'),
  );
  expect(additions.map(printLoc)).toEqual(['x + y + z = n']);
});

test.each([
  ['z = 0', ['first', 'second']],
  ['y > 0', []],
])('the false invariant %s gets a violating run', (claim, steps) => {
  expect(strengthenClaim(TRANSFER_SYSTEM, claim)).toMatchObject({ run: [{}, ...steps.map((step) => ({ step }))] });
});

test('stops at the deadline', () => {
  const failure = { code: 'timeout', context: { kind: 'safety', isBounded: false } };
  expect(strengthenClaim(TRANSFER_SYSTEM, 'x = 0 --> y + z = n', createExpiredDeadline())).toEqual({ failure });
});
