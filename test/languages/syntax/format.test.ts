import { expect, test } from 'vitest';
import { formatSource, loadParsers } from '../../../server/src/languages/source';
import type { Language } from '../../../server/src/languages/specification';

await loadParsers();

function checkFormat(language: Language, before: string, after: string): void {
  expect(formatSource(language, before)).toEqual({ text: after });
  expect(formatSource(language, after)).toEqual({ text: after });
}

test.each([
  ['Query:=a<=- b*( c-1 );f (x ,y)>-(a,b)', 'Query := a <= -b * (c - 1); f(x, y) > -(a, b)\n'],
  ['Relations:={ (<=,2)(R,1,( int )) } State:={ x }', 'Relations := {(<=, 2) (R, 1, (int))}\nState := {x}\n'],
  ['Clauses:=(FORALL x,y).{p}OR(R [x]);-->¬ q', 'Clauses := (FORALL x, y). { p } OR (R[x]); --> ¬q\n'],
  ['Clauses :=\np -->\nOR(q,\nr);\n\n\n\t\ts;', 'Clauses :=\n  p -->\n    OR(q,\n      r);\n\n  s;\n'],
  ['Interpolate i :=\n{a<b;}\n{\nb<a;\n% end\n}', 'Interpolate i :=\n  { a < b; }\n  {\n    b < a;\n    % end\n  }\n'],
  ['  % head \nQuery :=\n% why\np;% one\nq1;    % two', '% head\nQuery :=\n  % why\n  p;  % one\n  q1; % two\n'],
  ['Query :=\r\np;', 'Query :=\r\n  p;\r\n'],
  ['\n\n', ''],
])('a .loc file: %j', (before, after) => checkFormat('loc', before, after));

test.each([
  ['( assert(and p\nq ) )(check-sat);done', '(assert (and p\n  q))\n(check-sat) ;done\n'],
  ['(set-info :source |a\n   b ; c|)  (echo "x  ""y""")', '(set-info :source |a\n   b ; c|)\n(echo "x  ""y""")\n'],
])('a script: %j', (before, after) => checkFormat('smtlib', before, after));

test('text with a syntax error is rejected, with the line number', () => {
  expect(formatSource('loc', 'Query :=\n  a < ;')).toEqual({
    problem: 'line 2: expected a term or a formula, found `;`',
  });
});
