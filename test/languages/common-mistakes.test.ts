// Files that are valid or almost valid, but whose semantics differ from what the author probably intended.
import { expect, test } from 'vitest';
import { expectDiagnostics, expectFix, parseCleanSnippet, parseSnippet } from './markers';

const FUNCTION_HEADER = 'Extension_functions := {(f, 1)} ';
const LIST = 'Extension_functions := {(next, 1, 1, pointer)} ';
const COUNTER = "State := {x} Init := x = 0; Step add := 2 <= d <= 3; x' = x + d;";

test.each([
  [
    'Prove p := 0.1 < x < 0.9 --> x > 5;',
    'Add `Default_sort := real;`',
    'Default_sort := real;\nProve p := 0.1 < x < 0.9 --> x > 5;',
  ],
  ['Query := y = x + 1 / 2;', 'Add `Default_sort := real;`', 'Default_sort := real;\nQuery := y = x + 1 / 2;'],
  [
    `${FUNCTION_HEADER}Clauses := x <= y --> f(x) <= f(y);`,
    'Quantify `x` and `y`',
    `${FUNCTION_HEADER}Clauses := (FORALL x, y). x <= y --> f(x) <= f(y);`,
  ],
  [
    `${FUNCTION_HEADER}State := {f} Init := f(i) = 0;`,
    'Quantify `i`',
    `${FUNCTION_HEADER}State := {f} Init := (FORALL i). f(i) = 0;`,
  ],
  [`${LIST}Query := next(a) != nil;`, 'Write `null`', `${LIST}Query := next(a) != null;`],
  [`${LIST}Query := next(a) != NULL;`, 'Write `null`', `${LIST}Query := next(a) != null;`],
  [
    `${FUNCTION_HEADER}State := {f} Step s := f' = write(f, i, 0);`,
    'Compare the functions at every argument',
    `${FUNCTION_HEADER}State := {f} Step s := (FORALL i_1). f'(i_1) = write(f, i, 0)(i_1);`,
  ],
  [
    `${FUNCTION_HEADER}Query := p --> write(f, k, 0) = f;`,
    'Compare the functions at every argument',
    `${FUNCTION_HEADER}Query := p --> ((FORALL i). write(f, k, 0)(i) = f(i));`,
  ],
  ['State := {x} Step s := x := x + 1;', "Write `x'`", "State := {x} Step s := x' := x + 1;"],
  ["State := {level} Step s := levle' = level;", "Write `level'`", "State := {level} Step s := level' = level;"],
  ["Step s := x' = x + 1;", 'Add `x` to `State`', "State := {x}\nStep s := x' = x + 1;"],
])('%s', expectFix);

test.each([
  'Default_sort := int; Query := 0.1 < x;',
  'Constants := {(x, int)} Query := 0.1 < x;',
  'Constants := {(r, real), (n, int)} Query := r = 0.5 * n;',
  `${FUNCTION_HEADER}Clauses := f(k) = 0; Query := k > 0;`,
  `${COUNTER} Parameters := {d} Query := d = 2;`,
  `${COUNTER} Clauses := d > 0; Query := d = 2;`,
])('has no diagnostic: %s', (text) => expect(parseCleanSnippet(text).tasks.length).toBeGreaterThan(0));

test('a task that mentions an input changes the system', () => {
  expectDiagnostics(`${COUNTER}
Query := d = 2; d > 0;
         ^ fixed-input`);
});

test('a constraint needs parameters', () => {
  expect(parseSnippet('Constrain c := a > 0;').diagnostics.map(({ code }) => code)).toEqual(['no-parameters']);
});

test.each([
  ["State := {m} Step s := m' = (m + 1) / 2;", 'Write `div(m + 1, 2)`', "State := {m} Step s := m' = div(m + 1, 2);"],
  ['Query := a != b != c;', 'Make the terms pairwise distinct', 'Query := AND(a != b, a != c, b != c);'],
  ['Default_sort := real; Query := a < .5;', 'Write `0.`', 'Default_sort := real; Query := a < 0.5;'],
  ['(declare-const y Int) (assert (y > 0))', 'Move `>` before its operands', '(declare-const y Int) (assert (> y 0))'],
  ['(declare-const y Int) (assert (!= y 0))', 'Write `distinct`', '(declare-const y Int) (assert (distinct y 0))'],
  [
    `${FUNCTION_HEADER}State := {f} Step s := f'(k) = 1; f'(m) = 2;`,
    "Preserve the other values: (FORALL i). i != k, i != m --> f'(i) = f(i)",
    `${FUNCTION_HEADER}State := {f} Step s := f'(k) = 1; f'(m) = 2; (FORALL i). i != k, i != m --> f'(i) = f(i);`,
  ],
])('%s', expectFix);

test('a null guard that also weakens conjuncts without the dereference is reported', () => {
  const getDiagnosticCodes = (clause: string): string[] =>
    parseSnippet(
      `Extension_functions := {(next, 1, pointer), (prev, 1, pointer), (key, 1, pointer, int)} Clauses := (FORALL p). ${clause};`,
    ).diagnostics.map(({ code }) => code);
  expect(getDiagnosticCodes('AND(next(p) != null, prev(next(p)) = p)')).toEqual(['null-guard']);
  expect(getDiagnosticCodes('AND(key(p) >= 0, key(p) <= key(next(p)))')).toEqual(['null-guard']);
  expect(getDiagnosticCodes('next(p) != null --> AND(key(p) >= 0, key(p) <= key(next(p)))')).toEqual([]);
  expect(getDiagnosticCodes('AND(prev(next(p)) = p, key(p) <= key(next(p)))')).toEqual([]);
});

test('a constant whose integer sort is inferred from another task is reported', () => {
  const header = 'Default_sort := real; Extension_functions := {(a, 1, int, real)} Query := a(u) < a(w);';
  expectDiagnostics(`${header}
Prove gap := u < w --> u + 1 <= w;
             ^ sort-from-elsewhere`);
  parseCleanSnippet(`${header} Prove same := u = w --> a(u) = a(w);`);
});

test('sorts can be declared without a level', () => {
  const { symbols, levels } = parseCleanSnippet(
    'Extension_functions := {(f, 1, real), (g, 2, (int, free), bool), (h, 1, 2, int, real)}',
  );
  expect([...symbols.values()].map(({ symbol }) => [...symbol.domain, symbol.range].join())).toEqual([
    'real,real',
    'int,free,bool',
    'int,real',
  ]);
  expect(levels.map(({ symbol, level }) => [symbol.name, level])).toEqual([['h', 2]]);
});

test('an unbound index of state in `Init` is reported as a variable that lacks its quantifier', () => {
  expectDiagnostics(`Relations := {(holds, 1)} State := {holds}
Init := NOT(holds[n]);
                  ^ fixed-input: \`n\`
Step take := (FORALL m). holds'[m] <--> OR(m = n, holds[m]);`);
});

test('a constant that a task mentions may have the same name as a variable', () => {
  parseCleanSnippet('Extension_functions := {(f, 1)} Clauses := (FORALL z). f(z) >= 0; f(z) <= 5; Query := f(z) = 1;');
});
