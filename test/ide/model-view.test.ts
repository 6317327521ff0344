import { describe, expect, test } from 'vitest';
import { buildScene } from '../../server/src/ide/model-view';
import { evaluateText, formatModelAsQuery } from '../../server/src/ide/model-view/queries';
import type { Graph, Picture, Scene, Table } from '../../server/src/ide/model-view/scene';
import { updateSnippet, MONOTONE, TIMEOUT_SECONDS, solveSnippet } from './markers';

async function solveToScene(text: string): Promise<Scene> {
  const { snapshot } = await solveSnippet(text);
  return snapshot.tasks.flatMap((state) => buildScene(snapshot, state) ?? [])[0];
}

async function getPicture<Kind extends Picture['kind']>(kind: Kind, text: string): Promise<Picture & { kind: Kind }> {
  const { panels } = (await solveToScene(text)).frames[0];
  const panel = panels.find((candidate) => candidate.picture?.kind === kind);
  expect(panel?.table.rows.length).toBeGreaterThan(0);
  return panel!.picture as Picture & { kind: Kind };
}

const formatRows = ({ rows }: Table): string[] =>
  rows.map((row) => row.map(({ text, changed }) => (changed ? `*${text}` : text)).join(' '));

const formatEdges = ({ nodes, edges }: Graph['states'][number]): string[] =>
  edges.map(
    ({ from, to, label }) =>
      `${nodes[from].name.text} ${label?.changed ? '*' : ''}${label?.text ?? '<'} ${nodes[to].name.text}`,
  );

const LIST = `
  Extension_functions := {(next, 1, 1, pointer), (key, 1, 1, pointer, int)}
  Query := p != null; q != null; next(p) = q; next(q) = null; key(p) = 1; key(q) = 2;`;

const DIAMOND = `
  Default_sort := poset;
  Query := low < left; low < right; left < top; right < top; NOT(left <= right); NOT(right <= left);`;

describe('pictures', () => {
  test('a real function is a curve through its points, with the constants marked', async () => {
    const { series, marks } = await getPicture('plot', `${MONOTONE} Query := a = 1; f(a) = 2; f(3) = 5;`);
    expect(series[0].points.map(({ position }) => position.join())).toEqual(['1,2', '3,5']);
    expect(marks).toEqual([{ x: 1, names: [{ text: 'a', symbol: 'a' }] }]);
    const yValues = series[0].strokes.flat().map(([, y]) => y);
    expect(yValues.length).toBeGreaterThan(2);
    expect(yValues).toEqual(yValues.toSorted((left, right) => left - right));
  });

  test('a discontinuity splits the curve', async () => {
    const { series } = await getPicture(
      'plot',
      `Default_sort := real; Extension_functions := {(f, 1)}
       Clauses := (FORALL x). x < 1 --> f(x) = x; (FORALL x). x >= 1 --> f(x) = 5; Query := f(0) < f(2);`,
    );
    expect(series[0].strokes).toHaveLength(2);
  });

  test("a and a' are rows over the same indices, with the change marked and a long index gap omitted", async () => {
    const { indices, rows } = await getPicture(
      'arrays',
      `Extension_functions := {(a, 1), (a', 1)} Query := i = 2; a(i) = 1; a'(i) = 9; a(50) = 4; a'(50) = 4;`,
    );
    const getColumn = (index: string): unknown[] =>
      rows.map(({ cells }) => cells[indices.findIndex(({ text }) => text === index)]);
    expect(rows.map(({ name }) => name.text)).toEqual(['a', "a'"]);
    expect(getColumn('2')).toMatchObject([{ text: '1' }, { text: '9', changed: true, mentioned: true }]);
    expect(getColumn('50')).toMatchObject([{ text: '4' }, { text: '4', changed: false }]);
    expect(indices.filter(({ afterGap }) => afterGap).map(({ text }) => text)).toEqual(['50']);
  });

  test('pointers are a graph with their fields', async () => {
    const [state] = (await getPicture('graph', LIST)).states;
    expect(formatEdges(state).sort()).toEqual(['p next q', 'q next null']);
    expect(state.nodes.flatMap(({ fields }) => fields.map(({ text }) => text)).sort()).toEqual(['key = 1', 'key = 2']);
  });

  test('a step shows the graph before and after', async () => {
    const { states } = await getPicture(
      'graph',
      `${LIST.replace('{', "{(next', 1, 1, pointer), ")} next'(p) = null; next'(q) = null;`,
    );
    expect(states.map((state) => formatEdges(state).find((edge) => edge.startsWith('p ')))).toEqual([
      'p next q',
      "p *next' null",
    ]);
  });

  test('an order is drawn without its transitive edges', async () => {
    const [state] = (await getPicture('hasse', DIAMOND)).states;
    expect(formatEdges(state).sort()).toEqual(['left < top', 'low < left', 'low < right', 'right < top']);
  });

  test('a function of two arguments is a matrix', async () => {
    const { frames } = await solveToScene(
      'Extension_functions := {(d, 2)} Query := d(1, 1) = 5; d(1, 2) = 6; d(2, 1) = 7; d(2, 2) = 8;',
    );
    expect(formatRows(frames[0].panels[0].table)).toEqual(['1 5 6', '2 7 8']);
  });

  test('an invariant is not shown as false where its null guard applies', async () => {
    const { frames } = await solveToScene(`
      Extension_functions := {(next, 1, 1, pointer), (key, 1, 1, pointer, int)} State := {next}
      Init := (FORALL p). next(p) = null;
      Step link := a != null; b != null; next(a) = null; (FORALL p). next'(p) = ite(p = a, b, next(p));
      Invariant sorted := (FORALL p). key(p) <= key(next(p));`);
    expect(formatRows(frames[0].panels.at(-1)!.table)).toEqual([
      '(FORALL p). key(p) <= key(next(p))   at p = a true *false',
      'key(p) <= key(next(p)) skipped at null *false',
    ]);
  });

  test('a run has a frame for each state', async () => {
    const { frames, run } = await solveToScene(
      "State := {n, m} Init := n = 0; m = 5; Step up := n' = n + 1; Safe s within 5 := n < 2;",
    );
    expect(frames.map(({ step }) => step)).toEqual([undefined, 'up', 'up']);
    expect(formatRows(run!)).toEqual(['n 0 *1 *2', 'm 5 5 5']);
    expect(frames.map(({ panels }) => formatRows(panels.at(-1)!.table))).toEqual([
      ['n < 2 true'],
      ['n < 2 true'],
      ['n < 2 false'],
    ]);
  });
});

describe('queries on a model', () => {
  test.each([
    ['key(next(p)) + 1', { text: '3' }],
    ['(FORALL x). next(x) != x', { text: 'true' }],
    ['key(', { problem: expect.stringContaining('expected') as unknown }],
    ['(FORALL i). i * i >= key(p)', { problem: expect.stringContaining('quantifier') as unknown }],
  ])('evaluating %s', async (term, expected) => {
    const { snapshot } = await solveSnippet(LIST);
    expect(evaluateText(snapshot, snapshot.tasks[0], 0, term)).toEqual(expected);
  });

  test.each([
    ['a function', `${MONOTONE} Prove claim := (FORALL z). f(z) < f(z + 1);`],
    ['a list', `${LIST} next(r) != r; next(r) != null; next(r) != p; next(r) != q; r != null;`],
    ['an order', DIAMOND],
    [
      'a script',
      '(declare-sort S 0) (declare-fun g (S) S) (declare-const s S) (assert (distinct (g s) s)) (check-sat)',
    ],
  ])('the model of %s, copied as a query, has a model', async (_, text) => {
    const { snapshot } = await solveSnippet(text);
    const copy = formatModelAsQuery(snapshot, snapshot.tasks[0], 0) as { text: string };
    const extendedSnapshot = (await solveSnippet(snapshot.text + copy.text)).snapshot;
    expect(extendedSnapshot.specification.diagnostics, extendedSnapshot.text).toEqual([]);
    expect(
      extendedSnapshot.tasks.map(({ result }) => result?.verdict),
      extendedSnapshot.text,
    ).toEqual(['sat', 'sat']);
  });

  test('each further model is distinct, until all are enumerated', async () => {
    let snippet = await solveSnippet('Query := 0 <= n <= 2;');
    const [check] = snippet.analysis.getChecks(() => true);
    const modelTexts: string[] = [];
    let errorMessage: string | undefined;
    while (errorMessage === undefined && modelTexts.length < 5) {
      modelTexts.push(...buildScene(snippet.snapshot, snippet.snapshot.tasks[0])!.frames[0].text);
      snippet = await updateSnippet(
        snippet,
        async () => (errorMessage = await check.findAnotherModel(TIMEOUT_SECONDS)),
      );
    }
    expect(modelTexts.sort()).toEqual(['n = 0', 'n = 1', 'n = 2']);
  });
});

test('a copied model does not mention an input, which would make it rigid', async () => {
  const { snapshot } = await solveSnippet(
    "State := {x} Init := x = 0; Step add := d = 2; x' = x + d; Invariant low := x < 2;",
  );
  expect(formatModelAsQuery(snapshot, snapshot.tasks[1], 0)).toEqual({
    text: expect.stringContaining('  d_1 = 2;') as unknown,
  });
});

test('the run of an automaton is plotted over time', async () => {
  const plot = await getPicture(
    'plot',
    `State := {x: real} Mode up := x <= 4; rate(x) = 2; Mode down := rate(x) = -1;
     Switch turn from up to down := x = 4; Init := mode = up; x = 0; Safe s := mode = down --> x != 1;`,
  );
  expect(plot.series.map(({ name, strokes }) => [name.text, strokes])).toEqual([
    [
      'x',
      [
        [
          [0, 0],
          [2, 4],
          [2, 4],
          [5, 1],
        ],
      ],
    ],
  ]);
});

test('a sort that is too large to list is named, and its functions have rows at their applications', async () => {
  const { notes, frames } =
    await solveToScene(`(declare-sort P 0) (declare-fun mk (Int Int) P) (declare-fun near (P P) Bool)
    (declare-fun px (P) Int) (declare-fun py (P) Int) (declare-const p P)
    (assert (forall ((x Int) (y Int)) (and (= (px (mk x y)) x) (= (py (mk x y)) y))))
    (assert (and (= (px p) 1) (= (py p) 2) (not (near p p)))) (check-sat)`);
  const { panels } = frames[0];
  expect(notes).toContain('P is P_record: (P_of Int Int).');
  expect(panels.flatMap(({ table }) => formatRows(table))).toEqual(
    expect.arrayContaining(['(P_of 1 2) 1 2', '(P_of 1 2) (P_of 1 2) false']),
  );
  expect(panels.filter(({ picture }) => picture)).toEqual([]);
});
