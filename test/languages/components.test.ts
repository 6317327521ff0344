import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadParsers, readSpecification } from '../../server/src/languages/source';
import { ComponentSplitter } from '../../server/src/logic/problem/components';
import type { Theory } from '../../server/src/logic/problem/problem';
import { getFormulas } from '../../server/src/logic/problem/rules';

await loadParsers();

const AXIOMS = [
  '(FORALL x). f(x) >= a',
  '(FORALL x). f(x) <= x',
  '(FORALL x). g(x) >= b',
  '(FORALL x). h(x) >= 0',
  '(FORALL x). h(x) >= g(x)',
  'a >= 0',
  'a <= c',
  'b <= c',
];

function createTheory(axioms: readonly string[], level = 1): Theory {
  const declarations = `Extension_functions := {(f, 1), (g, 1, 1), (h, 1, ${level})}`;
  const { axiomSets, levels } = readSpecification('loc', `${declarations} Clauses := ${axioms.join(';')}`);
  return { axioms: getFormulas(axiomSets[0]), levels };
}

test('a component includes the ground axioms that share constants with it, transitively', () => {
  const components = new ComponentSplitter().splitTheory(createTheory(AXIOMS.toSpliced(7, 1).toSpliced(4, 1)));
  expect(components.map(({ indices }) => indices)).toEqual([[0, 1, 4, 5], [2], [3]]);
});

test('only the component that an edit affects is rebuilt', () => {
  const splitter = new ComponentSplitter();
  const before = splitter.splitTheory(createTheory(AXIOMS));
  const after = splitter.splitTheory(createTheory(AXIOMS.slice(1)));
  expect(after.map(({ theory }, index) => theory === before[index].theory)).toEqual([false, true]);
});

test('removing a ground axiom does not rebuild unrelated components', () => {
  const splitter = new ComponentSplitter();
  const unlinkedAxioms = AXIOMS.toSpliced(7, 1);
  const before = splitter.splitTheory(createTheory(unlinkedAxioms));
  const after = splitter.splitTheory(createTheory(unlinkedAxioms.toSpliced(5, 1)));
  expect(after.map(({ theory }, index) => theory === before[index].theory)).toEqual([false, true]);
});

test('after any edits the components equal those computed from scratch', async () => {
  const version = fc.tuple(fc.subarray(AXIOMS), fc.constantFrom(1, 2));
  const property = fc.property(fc.array(version, { minLength: 2, maxLength: 5 }), (versions) => {
    const splitter = new ComponentSplitter();
    // The first three versions share their ground axioms, because that case reuses the most cached results.
    const groundAxioms = versions[0][0].filter((axiom) => !axiom.startsWith('('));
    for (const [index, [axioms, level]] of versions.entries()) {
      const selectedAxioms = index < 3 ? [...axioms.filter((axiom) => axiom.startsWith('(')), ...groundAxioms] : axioms;
      const theory = createTheory(selectedAxioms, level);
      expect(splitter.splitTheory(theory)).toEqual(new ComponentSplitter().splitTheory(theory));
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
});
