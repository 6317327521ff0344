import { beforeAll, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { formatSource, readSpecification } from '../../server/src/languages/source';
import { createTaskProblem } from '../../server/src/languages/specification';
import { runTask } from '../../server/src/runtime/jobs';
import { TEST_TIMEOUT_SECONDS, solveText, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const TANK = 'State := {x: real, n: int}';
const COUNTER = "Fixed := {k: int} State := {n: int} Init := n = 0; Step go := n' := n + 1; Safe s := n >= 0;";

test.each([
  [`${TANK} Mode m := rate(x) = -x;`, 'bad-automaton', 'rate(x) = -x'],
  [`${TANK} Mode m := rate(x) = 1; x * x <= 4;`, 'bad-automaton', 'x * x <= 4'],
  [`${TANK} Mode m := rate(x) = 1; x != 4;`, 'bad-automaton', 'x != 4'],
  [`${TANK} Mode m := x > 0 --> rate(x) = 1;`, 'bad-automaton', 'x > 0 --> rate(x) = 1'],
  [`${TANK} Mode m := rate(x) * rate(x) = 1;`, 'bad-automaton', 'rate(x) * rate(x) = 1'],
  [`${TANK} Mode m := rate(n) = 1;`, 'sort-mismatch', 'n'],
  [`${TANK} Mode m := TRUE; Switch s from m to other := TRUE;`, 'bad-automaton', 'other'],
  [`${TANK} Mode m := TRUE; Mode o(i: int) := TRUE;`, 'bad-automaton', 'Mode o'],
  [`${TANK} Mode m := TRUE; Switch s from m := TRUE;`, 'syntax', ':='],
  [`${COUNTER} Template t for other := n >= ?a;`, 'bad-template', 'other'],
  [`${COUNTER} Template t for s := n >= ?a * ?b;`, 'bad-template', 'n >= ?a * ?b'],
  [`${COUNTER} Precondition t for s := k >= ?a;`, 'bad-template', 'k >= ?a'],
  [`${COUNTER} Query q := n >= ?a;`, 'bad-template', '?a'],
  ['Fixed := {R[int]} Axiom a := R[0]; Eliminate e hiding R := R[1];', 'bad-hiding', 'R'],
  ['Fixed := {f(int): int} Eliminate e hiding f := f(0) = 1;', 'bad-hiding', 'f'],
  ['Fixed := {f(int): int, g(real): real} Derivatives := {g of f}', 'sort-mismatch', 'f'],
  ['Fixed := {f(int): real} Query q := reach[f, 0, 1];', 'sort-mismatch', 'f'],
])('%s is an error', (text, expectedCode, expectedText) => {
  const errors = readSpecification('loc', text).diagnostics.filter(({ severity }) => severity === 'error');
  expect(errors.map((error) => [error.code, text.slice(error.span.start, error.span.end)])).toEqual([
    [expectedCode, expectedText],
  ]);
});

test.each([
  "State := {mode: int, switch: int} Init := mode = 0; Step Mode := mode' := mode + 1; Safe from := mode >= 0;",
  'Prove Template := Mode + rate + of > top --> top < Mode + rate + of;',
  'Prove p := reach[a, b, c] --> reach[a, b, c];',
])('contextual keywords are valid identifiers in %s', (text) => expect(solveText(text).verdict).toBe('unsat'));

test('the formatter handles section headers and template unknowns', () => {
  expect(
    formatSource(
      'loc',
      'Switch s( p:int )from a to b:=x=1;Template t for s:=?{ x>0 ,y>?a }-->x=-?b*y;Derivatives:={ g of f }',
    ),
  ).toEqual({
    text: 'Switch s(p: int) from a to b := x = 1;\nTemplate t for s := ?{x > 0, y > ?a} --> x = -?b * y;\nDerivatives := {g of f}\n',
  });
});

test('reach uses the current value of a relation that steps update', () => {
  const system = `Sorts := {node = {a, b, c}} State := {e[node, node]}
    Init := (FORALL x, y). ~e[x, y];
    Step one := e'[a, b] := TRUE; Step two := e'[b, c] := TRUE;`;
  expect(solveText(`${system} Safe s within 1 := ~reach[e, a, c];`).verdict).toBe('unsat');
  expect(solveText(`${system} Safe s within 2 := ~reach[e, a, c];`).trace).toHaveLength(3);
});

test('an Interval does not bound the length of a path', () => {
  const chain = 'Sorts := {node} Fixed := {next(node): node, a: node} Interval := 0 <= x <= 1;';
  const distinctNodes = 'distinct(a, next(a), next(next(a)), next(next(next(a))));';
  expect(solveText(`${chain} Query q := ${distinctNodes} reach[next, a, next(next(next(a)))];`).verdict).toBe('sat');
});

test('the constraint for a step does not assume that a sort has only one element', () => {
  const specification = readSpecification(
    'loc',
    `Sorts := {node} Fixed := {k: int} State := {on[node]} Parameters := {k} Init := (FORALL n). ~on[n];
     Step start(n: node) := k > 0; on'[n] := TRUE; Invariant one := (FORALL n, m). on[n] & on[m] --> n = m;`,
  );
  const { elimination } = runTask(createTaskProblem(specification, specification.tasks[1]), {
    seconds: TEST_TIMEOUT_SECONDS,
  });
  expect([printLoc(elimination!.formula), elimination?.strength]).toEqual(['k <= 0', 'sufficient']);
});
