import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { negate } from '../../server/src/logic/simplify';
import { isNumeric } from '../../server/src/logic/sort';
import {
  and,
  implies,
  not,
  numeral,
  operation,
  or,
  quantify,
  sub,
  type Term,
  variable,
  replaceArgs,
} from '../../server/src/logic/term';
import { createSubstitution, substitute } from '../../server/src/logic/traverse';
import { parseProblem, initializeAnalyses, getGroupStatuses } from '../support/engine';

beforeAll(initializeAnalyses);

const INT = 'Extension_functions := {(f, 1), (g, 1)} Clauses :=';
const REAL = `Default_sort := real; ${INT}`;
const createMonotonicityAxiom = (name: string): string => `(FORALL x, y). x <= y --> ${name}(x) <= ${name}(y);`;

const THEORIES = [
  `${REAL} ${createMonotonicityAxiom('f')} (FORALL x). x >= 0 --> f(x) <= 2 * x;`,
  `${REAL} ${createMonotonicityAxiom('f')} (FORALL x). 0 <= x <= 5 --> f(x) <= 5 - x;`,
  `${REAL} (FORALL x, y). 0 <= x, x < y --> f(x) < f(y);`,
  `${REAL} (FORALL x, y). f(x) = f(y) --> x = y;`,
  `${REAL} (FORALL x, y). abs(f(x) - f(y)) <= 3 * abs(x - y);`,
  `${REAL} ${createMonotonicityAxiom('g')} (FORALL x). x < c --> f(x) = g(x); (FORALL x). x >= c --> f(x) = g(x) + 1;`,
  `${REAL} ${createMonotonicityAxiom('g')} ${createMonotonicityAxiom('f')} (FORALL x). f(x) <= g(x);`,
  `${REAL} ${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('g')} (FORALL x, y). x <= g(y) --> f(x) <= y;`,
  `${REAL} (FORALL x, y). x < y --> f(x) < f(y); (FORALL x, y). y = f(x) --> g(y) = x;`,
  `${REAL} (FORALL x). lo <= f(x); (FORALL x). f(x) <= hi;`,
  `${INT} (FORALL i, j). 0 <= i, i <= j, j < n --> f(i) <= f(j); (FORALL i). i != k --> g(i) = f(i);`,
  `${INT} (FORALL i). 0 <= i, i < n --> f(i) <= f(i + 1);`,
  `${INT} (FORALL i, j). i < j --> f(i) < f(j);`,
  `Default_sort := semilattice; ${INT} ${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('g')} (FORALL x). f(g(x)) <= g(x);`,
  `Default_sort := pointer; ${INT} (FORALL p). g(f(p)) = p;`,
];

/** Returns a random formula that is equivalent to `term`. `getRandomIndex` selects each rewrite. */
function createRandomVariant(term: Term, getRandomIndex: (choiceCount: number) => number): Term {
  const args = term.args.map((arg) => createRandomVariant(arg, getRandomIndex));
  const [first, second] = args;
  if (term.op === 'forall') {
    const renamed = term.bound.map(({ sort }, index) =>
      variable(`v${(index + term.bound.length) * (1 + getRandomIndex(2))}_${index}`, sort),
    );
    return quantify(
      'forall',
      getRandomIndex(2) ? renamed : renamed.toReversed(),
      substitute(first, createSubstitution(term.bound, renamed)),
    );
  }
  if (term.op === 'implies')
    return [
      implies(first, second),
      implies(not(second), not(first)),
      or([second, not(first)]),
      not(and([not(second), first])),
    ][getRandomIndex(4)];
  if (term.op === 'and' || term.op === 'or' || term.op === 'eq')
    return replaceArgs(term, getRandomIndex(2) ? args : args.toReversed());
  if ((term.op !== 'le' && term.op !== 'lt') || !isNumeric(first.sort)) return replaceArgs(term, args);
  return [
    replaceArgs(term, args),
    not(negate(replaceArgs(term, args))),
    operation(term.op, [numeral(0), sub(second, first)]),
  ][getRandomIndex(3)];
}

test.each(THEORIES)('the status is invariant under equivalent rewrites: %s', async (text) => {
  const theory = parseProblem(text);
  const getDistinctStatuses = (axioms: readonly Term[]): string[] =>
    [...new Set(getGroupStatuses({ ...theory, axioms }).map(({ status }) => status))].sort();
  const expected = getDistinctStatuses(theory.axioms);
  expect(expected).not.toContain('unknown');
  const property = fc.property(fc.gen(), (generate) => {
    const getRandomIndex = (choiceCount: number): number => generate(fc.nat, choiceCount - 1);
    const axioms = theory.axioms.reduce<Term[]>(
      (shuffled, axiom) =>
        shuffled.toSpliced(getRandomIndex(shuffled.length + 1), 0, createRandomVariant(axiom, getRandomIndex)),
      [],
    );
    expect(getDistinctStatuses(axioms), axioms.map(printLoc).join('; ')).toEqual(expected);
  });
  await fc.assert(property, {
    seed: 11,
    numRuns: Number(process.env.LOCLENS_SPECIFICATIONS ?? 6),
    plugins: [fc.unbiased()],
    endOnFailure: true,
  });
});
