import { describe, expect, test } from 'vitest';
import { createPrinter } from '../../server/src/languages/printer';
import { convertToDeclaredStyle } from '../../server/src/languages/loc/restyle/declare';
import { formatSource, readSpecification, SourceFile } from '../../server/src/languages/source';
import { createTaskProblem } from '../../server/src/languages/specification';
import { runTask } from '../../server/src/runtime/jobs';
import { TEST_TIMEOUT_SECONDS, initializeAnalyses, getGroupStatuses } from '../support/engine';
import { EXAMPLES } from './example-files';
import { expectDiagnostics, expectFix, parseCleanSnippet, printSourceFormulas } from './markers';

await initializeAnalyses();

function getVerdicts(text: string): Record<string, string> {
  const specification = parseCleanSnippet(text);
  return Object.fromEntries(
    specification.tasks.map((task) => [
      task.name,
      runTask(createTaskProblem(specification, task), { seconds: TEST_TIMEOUT_SECONDS }).verdict,
    ]),
  );
}

test.each([
  ['~a < b & p | q --> r', 'OR(AND(NOT(a < b), p), q) --> r'],
  ['p && !q || r ∧ ¬p', 'OR(AND(p, NOT(q)), AND(r, NOT(p)))'],
  ['p & (EXISTS x). x < a | q', 'AND(p, ((EXISTS x). OR(x < a, q)))'],
  ['p; ¬p = q = r', 'AND(NOT(p) <--> q, q <--> r)'],
  ['distinct(a, b, 1)', 'AND(a != b, a != 1, b != 1)'],
  ['max(a, b) = floor(c / 2)', 'ite(a <= b, b, a) = floor(c / 2)'],
])('%s', (text, expected) => expect(printSourceFormulas(`Query := ${text};`).at(-1)).toBe(expected));

test.each([
  'Extension_functions := {(max, 2)} Query := max(a, b) < a;',
  'Clauses := (FORALL x, y). max(x, y) = x - 1; Query := max(a, b) < a;',
  'Query := max(a) < a;',
])('a file may use `max` as a user-defined symbol: %s', (text) => {
  expect(readSpecification('loc', text).symbols.get('max')?.symbol.domain.length).toBeGreaterThan(0);
});

test('each keyword of the declared style is also a valid identifier', () => {
  expect(
    getVerdicts('Prove Fixed := Sorts < Include --> Sorts < Include + 1; Query Axiom := Define; Step Init := TRUE;'),
  ).toEqual({
    Fixed: 'unsat',
    Axiom: 'sat',
  });
});

test('`root` denotes the unique root between its bounds', () => {
  expect(getVerdicts('Prove p := 1.41 < root(x * x - 2, 1, 2) < 1.42 & root(2 * x - 1, 0, 1) = 0.5;')).toEqual({
    p: 'unsat',
  });
  expectDiagnostics(`Query := 0 < root(x * x - 2, -2, 2);
             ^^^^^^^^^^^^^^^^^^^^^^ bad-root: found 2`);
});

describe('errors', () => {
  test.each([
    `Fixed := {limit: int} Query := limt > 0;
                               ^^^^ undeclared-name: is it \`limit\``,
    `Sorts := {node} Query := (EXISTS a). a = a;
                                 ^ unsorted-variable`,
    `Define f(n: int) := g(n); Define g(n: int) := f(n);
                                              ^ bad-definition: through \`f\``,
    `State := {x: int} Step s := x' := x' + 1;
                                  ^^ bad-update: before the step`,
    `State := {f(int): int} Step s := (FORALL k). f'(k + 1) := 0;
                                         ^ bad-update: exactly once as a direct argument`,
    `State := {x: int} Define low := x < 0; Axiom a := low;
                                                  ^^^ state-in-axiom: reads state`,
    `Sorts := {ballot: orderd}
                  ^^^^^^ bad-declaration`,
    `Sorts := {light = {on, off}, door = {shut, off}}
                                           ^^^ duplicate`,
  ])('%s', (marked) => void expectDiagnostics(marked));

  test.each([
    ['Fixed := {limit: int} Query := limt > 0;', 'Write `limit`', 'Fixed := {limit: int} Query := limit > 0;'],
    [
      'Fixed := {a: int} Query := w(a) > 0;',
      'Declare `w(int): int` in `Fixed`',
      'Fixed := {a: int, w(int): int} Query := w(a) > 0;',
    ],
    [
      'Sorts := {node} Query := (EXISTS a). a = a;',
      'Write `a: node`',
      'Sorts := {node} Query := (EXISTS a: node). a = a;',
    ],
  ])('%s', expectFix);
});

describe('steps', () => {
  const system = 'Fixed := {n: int} State := {f(int): int, x: int, y: int} Init := (FORALL i). f(i) = 0; x = 0; y = 1;';

  test('read the pre-state, and the later of two updates takes precedence', () => {
    const text = `${system} Step s(k: int) := x' := y; y' := x; (FORALL i). i < k --> f'(i) := 1; f'(0) := 2;
      Safe swapped within 2 := x + y = 1; Safe later within 2 := f(0) != 1; Safe many within 1 := f(-5) = 0;`;
    expect(getVerdicts(text)).toEqual({ swapped: 'unsat', later: 'unsat', many: 'sat' });
  });

  test('have local inputs, and preserve `Fixed` symbols', () => {
    const text = `${system} Step own(n: int) := x' := x + n; Step fixed := y' := y + 2 * n - 2 * n; Axiom a := n = 0;
      Safe moves within 1 := x = 0; Safe stays within 2 := y = 1;`;
    expect(getVerdicts(text)).toEqual({ moves: 'sat', stays: 'unsat' });
  });

  test('preserve state that is read only by a primed definition', () => {
    const text = `${system} Define sum := x + y; Step s := x' := x + 1; sum' <= 2; Safe few within 3 := x <= 1;`;
    expect(getVerdicts(text)).toEqual({ few: 'unsat' });
  });
});

test('a definition has the sort of its body, and captures no variable', () => {
  const text = `Fixed := {g(real): real, h(int): int} Define two := 2; Define exceeded[i: int] := (EXISTS k). h(k) > h(i);
    Query captured expect sat := (EXISTS k). exceeded[k]; g(two) = 0; Query whole := (EXISTS k). two - 1 < k < two;`;
  expect(getVerdicts(text)).toEqual({ captured: 'sat', whole: 'unsat' });
});

describe('the sort graph of functions and quantifier alternations', () => {
  const quorumAxioms =
    'Sorts := {node, quorum} Fixed := {member[node, quorum], of(node): quorum, all: quorum} Axiom a := (FORALL q, r). (EXISTS n). member[n, q] & member[n, r]; (FORALL n). member[n, all];';

  test('is decidable if it is acyclic', () => {
    expect(getGroupStatuses(quorumAxioms)).toMatchObject([{ status: 'local', summary: 'stratified, so decidable' }]);
    expect(
      getVerdicts(
        `${quorumAxioms} Query empty := (EXISTS q). (FORALL n). ~member[n, q]; Query two := (EXISTS m: node, n). m != n;`,
      ),
    ).toEqual({ empty: 'unsat', two: 'sat' });
  });

  test('has its cycle reported', () => {
    const cycles = getGroupStatuses(`${quorumAxioms} Axiom b := (FORALL n). ~member[n, of(n)];`).flatMap(({ cycle }) =>
      cycle ? [cycle] : [],
    );
    expect(cycles[0].map(({ from, to, application }) => `${from} ${to} ${application.symbol.name}`).sort()).toEqual([
      'node quorum of',
      'quorum node n',
    ]);
  });
});

test('the formatter handles the declared style', () => {
  const text =
    "Sorts:={a,b:ordered,c={ x,y }}\nFixed:={f( a ):int,R [a,b]}\nState:={n:int}\nStep s( p:a ):=~ (n<0)&n<9|!FALSE;\nn':=\nf(p);\n";
  expect(formatSource('loc', text)).toEqual({
    text: "Sorts := {a, b: ordered, c = {x, y}}\nFixed := {f(a): int, R[a, b]}\nState := {n: int}\nStep s(p: a) := ~(n < 0) & n < 9 | !FALSE;\n  n' :=\n    f(p);\n",
  });
});

describe('rewriting in the declared style', () => {
  test('declares sorts and inputs, and preserves comments', () => {
    const text = `Extension_functions := {(next, 1, 1, pointer#2)} % links
State := {p}
Step go := AND(NOT(q = null_2), % why
  OR(next(q) = p, q = p)); p' = q;
Safe s := p = p;
`;
    expect(convertToDeclaredStyle(new SourceFile('loc', text))).toEqual({
      text: `Sorts := {pointer2: pointer}
Fixed := {next(pointer2): pointer2}
State := {p: pointer2}                       % links
Step go(q: pointer2) := q != null_pointer2 & % why
    (next(q) = p | q = p); p' = q;
Safe s := p = p;
`,
    });
  });

  test.each(EXAMPLES.filter(({ language }) => language === 'loc'))('$name', ({ text, resolver }) => {
    const source = new SourceFile('loc', text, resolver);
    const result = convertToDeclaredStyle(source);
    expect(result).toHaveProperty('text');
    const convertedSpecification = source.readAlternativeText('text' in result ? result.text : '');
    expect([convertedSpecification.strict, convertedSpecification.tasks.length]).toEqual([
      true,
      source.getSpecification().tasks.length,
    ]);
    expect(
      convertedSpecification.statements.map(({ formula }) => createPrinter(convertedSpecification)(formula)).join(),
    ).not.toMatch(/\b(AND|OR|NOT)\(/);
  });
});
