import { describe, expect, test } from 'vitest';
import { MAX_FILE_LENGTH, MAX_NESTING } from '../../../server/src/languages/text/limits';
import {
  expectDiagnostics,
  expectFix,
  parseCleanSnippet,
  printSourceFormulas,
  printStatements,
  parseSnippet,
} from '../markers';

describe('a malformed clause', () => {
  test('does not affect the other clauses', () => {
    const specification = expectDiagnostics(`
      Clauses := a <= b; a + <= b; b <= c;
                             ^^ syntax: expected a term or a formula, found \`<=\`
      Query := c < a;`);
    expect(printStatements(specification, specification.statements)).toEqual(['a <= b', 'b <= c', 'c < a']);
  });

  test.each([
    `Query := abs(a < b;
                  ^ syntax: expected \`)\`, found \`;\``,
    `Query := (FORALL x) x < b;
                    ^ syntax: expected \`.\` after the quantifier`,
    `Query := FORALL x. x < b;
         ^^^^^^ syntax: \`(\` before the quantifier`,
    `Query := p @ q;
           ^ syntax: found \`@\``,
    `Query := a < b, b < c;
                     ^ syntax: expected \`-->\``,
    `Query := a < \u0007b;
             ^ syntax: the invisible character U+0007`,
    `Query := a < b
             ^ missing-semicolon
         b < c;`,
    `Query := a <
           ^ syntax: expected a term or a formula after \`<\``,
  ])('reports what was expected: %s', (snippet) => void expectDiagnostics(snippet));

  test.each([
    ['Query := a < b\n  b < c;', 'Insert `;`', 'Query := a < b;\n  b < c;'],
    ['Query := a < b\n  (FORALL x). x < c;', 'Insert `;`', 'Query := a < b;\n  (FORALL x). x < c;'],
    ['Query := a < abs(b)\n  (FORALL x). x < c;', 'Insert `;`', 'Query := a < abs(b);\n  (FORALL x). x < c;'],
    ['Query := a < b;; b < c;', 'Remove `;`', 'Query := a < b; b < c;'],
    ['Query := p => q;', 'Write `-->`', 'Query := p --> q;'],
    ['Query := a == b;', 'Write `=`', 'Query := a = b;'],
    ['Query := (FORALL x) x < b;', 'Insert `.`', 'Query := (FORALL x). x < b;'],
  ])('has a fix: %s', expectFix);
});

describe('a malformed section', () => {
  test.each([
    `Prove := a < b;
      ^^ syntax: expected a name for this \`Prove\``,
    `Query q expect maybe := a < b;
               ^^^^^ syntax: \`sat\` or \`unsat\``,
    `Safe s within := a < b;
              ^^ syntax: a number of steps`,
    `Constants := {(a int)}
                 ^^^ syntax: expected \`,\``,
    `Interpolate i := { a < b; } { b < ; }
                                  ^ syntax: a term`,
    `Interpolate i := { a < b; }
^^^^^^^^^^^^^ syntax: at least two parts`,
    `a < b; Query := b < c;
^^^^^ misplaced-clause`,
  ])('reports what was expected: %s', (snippet) => void expectDiagnostics(snippet));

  test.each([
    ['Cluases := a < b;', 'Write `Clauses`', 'Clauses := a < b;'],
    ['Query : a < b;', 'Write `:=`', 'Query := a < b;'],
    ['Clauses := b < a; Query = a < b;', 'Write `:=`', 'Clauses := b < a; Query := a < b;'],
    ['Constants := {(a, int)\nQuery := a < 1;', 'Insert `}`', 'Constants := {(a, int)}\nQuery := a < 1;'],
  ])('has a fix: %s', expectFix);
});

describe('a malformed command', () => {
  test('with a missing parenthesis does not affect the other commands', () => {
    const { statements, tasks } = expectDiagnostics(`(declare-const p Bool)
(assert (not p)
              ^ syntax: a further \`)\`
(assert p)
(check-sat)`);
    expect([statements.length, tasks.length]).toEqual([1, 1]);
  });

  test.each([
    `(assert true))
             ^ syntax: expected a command in brackets`,
    `(assert true false)
             ^^^^^ syntax: expected \`)\``,
    `(declare-fun f Int) (assert (= f 1))
               ^^^ syntax: the sorts of the arguments`,
    `(assert (forall (x Int) true))
                 ^ syntax: a variable and its sort`,
    `(assert (let ((x)) true))
                ^ syntax: expected a term`,
    `(declare-const p Bool) (assert (p))
                                 ^ syntax: a constant takes no brackets`,
    `(echo "never)
      ^ syntax: never closed`,
    `(assert (< (− 1) 0))
            ^ syntax: U+2212`,
  ])('reports what was expected: %s', (snippet) => void expectDiagnostics(snippet));
});

describe('limits', () => {
  const getDiagnosticCodes = (text: string): string[] => parseSnippet(text).diagnostics.map(({ code }) => code);
  const nestText = (prefix: string, depth: number, innermost: string): string =>
    prefix.repeat(depth) + innermost + ')'.repeat(depth);

  test('nesting is parsed up to the limit', () => {
    parseCleanSnippet(`Query := ${nestText('NOT(', MAX_NESTING - 1, 'p')};`);
    parseCleanSnippet(`(assert ${nestText('(not ', MAX_NESTING - 1, 'true')})`);
  });

  test.each([
    ['connectives', `Query := ${nestText('NOT(', 50_000, 'p')};`],
    ['parentheses', `Query := ${nestText('(', 50_000, 'p')};`],
    ['differences', `Query := a${' - a'.repeat(50_000)} < 0;`],
    ['implications', `Query := ${'p --> '.repeat(50_000)}p;`],
    ['a script', `(assert ${nestText('(not ', 50_000, 'true')})`],
  ])('deeper nesting is rejected: %s', (_, text) => expect(getDiagnosticCodes(text)).toEqual(['limit']));

  test('a script may nest `let` beyond the limit, and other deep terms are passed to Z3 unreduced', () => {
    expect(
      printSourceFormulas(`(declare-const p Bool) (assert ${nestText('(let ((p p)) ', 15_000, '(not p)')})`),
    ).toEqual(['(not p)']);
    const deepAssertion = `(assert ${nestText('(! (not ', 5_000, 'true').replace(/\)/g, ') :k)')})`;
    expect(parseSnippet(`${deepAssertion} (check-sat)`).tasks[0].question).toEqual({
      kind: 'opaque',
      script: deepAssertion,
    });
    expect(getDiagnosticCodes(`(assert ${'(not '.repeat(50_000)}`)).toEqual(['limit']);
  });

  test('a numeral above the length limit is rejected, and sort definitions that double are parsed', () => {
    expect(getDiagnosticCodes(`Query := x = 0.${'7'.repeat(20_000)};`)).toEqual(['limit']);
    const doublingDefinitions = Array.from(
      { length: 40 },
      (_, i) => `(define-sort S${i + 1} (X) (S${i} (S${i} X)))`,
    ).join('');
    parseCleanSnippet(`(define-sort S0 (X) X) ${doublingDefinitions} (declare-const x (S40 Int)) (assert (< x 0))`);
  });

  test('a long sum or conjunction does not count as nesting', () => {
    parseCleanSnippet(`Query := a${' + a'.repeat(50_000)} < 0; AND(p${', p'.repeat(50_000)});`);
  });

  test('a file above the length limit is rejected', () => {
    expect(getDiagnosticCodes(`Query := p;${' '.repeat(MAX_FILE_LENGTH)}`)).toEqual(['limit']);
  });
});

describe('syntax from another notation', () => {
  test.each([
    ['Query := a < b; // why', 'Write `%`', 'Query := a < b; % why'],
    ['Query := forall x, y. x < y;', 'Parenthesize the quantifier', 'Query := (FORALL x, y). x < y;'],
    ['Query := ∀x. x < a;', 'Parenthesize the quantifier', 'Query := (FORALL x). x < a;'],
    ['Query := 0 < 1e-3;', 'Write `0.001`', 'Query := 0 < 0.001;'],
    ['Query := x = 2.5E3+1;', 'Write `2500`', 'Query := x = 2500+1;'],
    ['Query := x = 2e;', 'Insert `*`', 'Query := x = 2 * e;'],
    ['Query := 2x > x;', 'Insert `*`', 'Query := 2 * x > x;'],
    ['Query := abs(2(x + y)) > x;', 'Insert `*`', 'Query := abs(2 * (x + y)) > x;'],
    ['Query := p ⇒ q;', 'Write `-->`', 'Query := p --> q;'],
    ['Query := a=>-1 < b;', 'Write `-->`', 'Query := a-->-1 < b;'],
    ['Axioms := a < b;', 'Write `Clauses`', 'Clauses := a < b;'],
    ['Theorem t := a < b;', 'Write `Prove`', 'Prove t := a < b;'],
  ])('has a fix: %s', expectFix);

  test.each([
    ['not a > b;', 'Write `~`', '~a > b;'],
    ['(FORALL x): x < a;', 'Write `.`', '(FORALL x). x < a;'],
    ['forall x: int :: x < a;', 'Parenthesize the quantifier', '(FORALL x: int). x < a;'],
    ['a => b + 1;', 'Write `>=`', 'a >= b + 1;'],
    ['p \\/ q;', 'Write `|`', 'p | q;'],
    ['a > 0 and b == 0 -> c <> 0;', 'Write `&`, and fix 3 more errors', 'a > 0 & b = 0 --> c != 0;'],
    ['p; State := {x} // the level\nInit := x = 0;', 'Write `%`', 'p; State := {x} % the level\nInit := x = 0;'],
  ])('is fixed together with the other syntax errors of its clause: %s', (before, title, after) => {
    expectFix(`Query := ${before}`, title, `Query := ${after}`);
  });

  test.each(['p && ;', 'p and q == ;', '|a| < b;'])('has no fix if an error would remain: %s', (text) => {
    expect(parseSnippet(`Query := ${text}`).diagnostics.map(({ fixes }) => fixes ?? [])).toEqual([[]]);
  });

  test.each([
    ['Query := /* why */ p;', '`%`'],
    ['Query := x ** 2 > 0;', 'x * x'],
    ['Query := if a < b then a else b = 1;', 'ite('],
    ['Constants := {a, b}', '(c, real)'],
    ['Extension_functions := {f : int -> int}', '(f, 1)'],
  ])('is one error, with a hint: %s', (text, expectedHint) => {
    const { diagnostics } = parseSnippet(text);
    expect(diagnostics.map(({ notes }) => notes?.join())).toEqual([expect.stringContaining(expectedHint)]);
  });

  test('a percent sign starts a comment, and only its clause gets a diagnostic', () => {
    expectDiagnostics(`Prove a := x > 0 --> x >= 1;
Prove e := x % 2 = 0;
           ^ sort-mismatch: expected a formula
             ^ comment-in-clause`);
    expectDiagnostics(`Query := y = x % 2;
               ^ comment-in-clause`);
    expectDiagnostics(`Query := y = 10% * x;
               ^ comment-in-clause`);
    parseCleanSnippet('Query := y = x % the last one; see above\n + 1;');
  });
});

test.each([
  ['Query := a = b // 2;', ['Write `%`']],
  ['Query := a # b;', ['Write `!=`', 'Write `%`']],
])('a comment is not the preferred fix after an operand: %s', (text, titles) => {
  const [{ fixes }] = parseSnippet(text).diagnostics;
  expect(fixes).toMatchObject(titles.map((title) => ({ title, preferred: false })));
});
