// Checks each analysis on small random inputs, against brute-force enumeration or an explicit formula for the result.
import { beforeAll, describe, expect, test } from 'vitest';
import { cartesianProduct, range } from '../../server/src/base/collections';
import { Random } from '../../server/src/base/random';
import { printLoc } from '../../server/src/languages/loc/print';
import { createPrinter } from '../../server/src/languages/printer';
import { createTaskProblem } from '../../server/src/languages/specification';
import { runTask } from '../../server/src/runtime/jobs';
import { parseValidSpecification } from '../interpolation/tasks';
import { TEST_TIMEOUT_SECONDS, solveText, initializeAnalyses, getGroupStatus } from '../support/engine';

beforeAll(initializeAnalyses);

function runLastTask(text: string): ReturnType<typeof runTask> {
  const specification = parseValidSpecification(text);
  return runTask(createTaskProblem(specification, specification.tasks.at(-1)!), { seconds: TEST_TIMEOUT_SECONDS });
}

const getExpectedVerdict = (holds: boolean): string => (holds ? 'unsat' : 'sat');

function repeatWithRandom(runCount: number, checkProperty: (random: Random) => void): void {
  const random = new Random(19);
  for (let iteration = 0; iteration < runCount; iteration++) checkProperty(random);
}

test('the maximum reachable value of an automaton is the sum of its two flows', () =>
  repeatWithRandom(6, (random) => {
    const [limit, rate, duration] = [2 + random.nextInteger(5), 1 + random.nextInteger(3), 1 + random.nextInteger(3)];
    const bound = limit + rate * duration - random.nextInteger(2);
    const text = `State := {x: real, t: real}
      Mode up := x <= ${limit}; 1 <= rate(x) <= 2;
      Mode coast := t <= ${duration}; rate(t) = 1; 0 <= rate(x) <= ${rate};
      Switch stop from up to coast := t' := 0;
      Init := mode = up; x = 0; t = 0;
      Safe low := x <= ${bound};`;
    expect(solveText(text).verdict, text).toBe(getExpectedVerdict(bound >= limit + rate * duration));
  }));

test('a template yields the linear invariant of a counter', () =>
  repeatWithRandom(5, (random) => {
    const [start, slope] = [random.nextInteger(30), 2 + random.nextInteger(6)];
    const { invariant } = runLastTask(`State := {n: int, x: int}
      Init := n = 0; x = ${start + 1}; Step tick := n' := n + 1; x' := x + ${slope};
      Safe hits := n = 9 --> x = ${start + 1 + 9 * slope};
      Template line for hits := x = ?a * n + ?b;`);
    expect(invariant?.map(printLoc)).toEqual([`x = ${slope} * n + ${start + 1}`]);
  }));

test('a precondition admits exactly the parameter values for which all runs are safe', () =>
  repeatWithRandom(3, (random) => {
    const offset = random.nextInteger(200) - 20;
    const header = `Fixed := {n: int, room: int} State := {i: int} Parameters := {n, room} Axiom a := n >= 0;`;
    const { elimination } = runLastTask(`${header} Init := i = 0; Step go := i < n; i' := i + 1;
      Safe fits := i <= room + ${offset}; Precondition p for fits := n <= room + ?c;`);
    expect(
      solveText(`${header} Prove same := (${printLoc(elimination!.formula)}) <--> n <= room + ${offset};`).verdict,
    ).toBe('unsat');
  }));

test('bounds on a derivative bound the difference of two values by the same multiples of the distance', () =>
  repeatWithRandom(8, (random) => {
    const [low, width] = [random.nextInteger(5) - 2, 1 + random.nextInteger(3)];
    const [high, difference] = [low + random.nextInteger(3), low * width + random.nextInteger(8) - 2];
    const text = `Fixed := {f(real): real, g(real): real} Derivatives := {g of f}
      Axiom a := (FORALL x). ${low} <= g(x) <= ${high}; Query q := f(1 + ${width}) - f(1) = ${difference};`;
    expect(solveText(text).verdict, text).toBe(
      getExpectedVerdict(difference < low * width || difference > high * width),
    );
  }));

describe('hidden relations, on a sort with two elements', () => {
  const HEADER = 'Sorts := {two = {u, v}} Fixed := {P[two], Q[two], H[two]}';
  type Literal = readonly [isPositive: boolean, relation: number, variable: number];
  const generateClauses = (random: Random): Literal[][] =>
    range(3).map(() =>
      range(2).map((index) => [
        random.nextInteger(2) === 0,
        index === 0 ? 2 : random.nextInteger(3),
        random.nextInteger(2),
      ]),
    );
  const formatClauses = (clauses: Literal[][]): string =>
    clauses
      .map((clause) =>
        clause
          .map(([sign, relation, variableIndex]) => `${sign ? '' : '~'}${'PQH'[relation]}[${'xy'[variableIndex]}]`)
          .join(' | '),
      )
      .map((clause) => `(FORALL x: two, y: two). ${clause};`)
      .join(' ');
  const SUBSETS = [
    ...cartesianProduct([
      [false, true],
      [false, true],
    ]),
  ];
  const hasHiddenRelation = (clauses: Literal[][], visible: boolean[][]): boolean =>
    SUBSETS.some((hidden) =>
      [
        ...cartesianProduct([
          [0, 1],
          [0, 1],
        ]),
      ].every((values) =>
        clauses.every((clause) =>
          clause.some(
            ([sign, relation, variableIndex]) => [...visible, hidden][relation][values[variableIndex]] === sign,
          ),
        ),
      ),
    );
  const STRUCTURES = [...cartesianProduct([SUBSETS, SUBSETS])];
  const formatStructure = (visible: boolean[][]): string =>
    visible
      .flatMap((set, relation) =>
        set.map((holds, elementIndex) => `${holds ? '' : '~'}${'PQ'[relation]}[${'uv'[elementIndex]}]`),
      )
      .join(' & ');

  test('the strongest result holds exactly in the structures in which the hidden relation exists', () =>
    repeatWithRandom(12, (random) => {
      const clauses = generateClauses(random);
      const { elimination } = solveText(`${HEADER} Eliminate e hiding H := ${formatClauses(clauses)}`);
      const allowed = STRUCTURES.filter((structure) => hasHiddenRelation(clauses, structure)).map(
        (structure) => `(${formatStructure(structure)})`,
      );
      const claim = `(${['FALSE', ...allowed].join(' | ')}) <--> (${createPrinter({ language: 'loc', style: { infix: true, sorted: true } })(elimination!.formula)})`;
      expect(elimination?.strength).toBe('strongest');
      expect(solveText(`${HEADER} Prove same := ${claim};`).verdict, formatClauses(clauses)).toBe('unsat');
    }));

  test('an entailment is proved if and only if it holds in every structure', () =>
    repeatWithRandom(12, (random) => {
      const [left, right] = [generateClauses(random), generateClauses(random)];
      const text = `${HEADER} Entails e hiding H := { ${formatClauses(left)} } { ${formatClauses(right)} }`;
      expect(solveText(text).verdict, text).toBe(
        getExpectedVerdict(
          STRUCTURES.every((structure) => !hasHiddenRelation(left, structure) || hasHiddenRelation(right, structure)),
        ),
      );
    }));
});

test('reach is the reflexive transitive closure of a random graph', () =>
  repeatWithRandom(8, (random) => {
    const edges = range(4).map(() => [random.nextInteger(4), random.nextInteger(4)]);
    const reachableNodes = new Set([0]);
    for (const node of reachableNodes) for (const [from, to] of edges) if (from === node) reachableNodes.add(to);
    const graph = edges.map(([from, to]) => `x = n${from} & y = n${to}`).join(' | ');
    const target = 1 + random.nextInteger(3);
    const header = `Sorts := {node = {n0, n1, n2, n3}} Fixed := {e[node, node]} Axiom a := (FORALL x, y). e[x, y] <--> ${graph};`;
    expect(solveText(`${header} Prove p := reach[e, n0, n${target}];`).verdict, graph).toBe(
      getExpectedVerdict(reachableNodes.has(target)),
    );
    expect(solveText(`${header} Prove p := ~reach[e, n0, n${target}];`).verdict, graph).toBe(
      getExpectedVerdict(!reachableNodes.has(target)),
    );
  }));

test('step axioms imply the predicate exactly at the sums of their step vectors', () =>
  repeatWithRandom(6, (random) => {
    const stepVectors = range(2).map(() => [1 + random.nextInteger(3), random.nextInteger(3)]);
    const sums = [...cartesianProduct([range(9), range(9)])].map(([m, n]) =>
      [0, 1].map((axis) => m * stepVectors[0][axis] + n * stepVectors[1][axis]),
    );
    const point = random.nextInteger(2)
      ? sums[10 + random.nextInteger(3)]
      : [random.nextInteger(8), random.nextInteger(8)];
    const axioms = stepVectors.map(([dx, dy]) => `(FORALL i, j). P[i, j] --> P[i + ${dx}, j + ${dy}];`).join(' ');
    const text = `Fixed := {P[int, int]} Axiom a := P[0, 0]; ${axioms} Prove p := P[${point.join(', ')}];`;
    expect(solveText(text).verdict, text).toBe(getExpectedVerdict(sums.some((sum) => sum.join() === point.join())));
  }));

test('two linear equations define a function if and only if their determinant is nonzero', () =>
  repeatWithRandom(8, (random) => {
    const [a, b, c, d] = range(4).map(() => 1 + random.nextInteger(2));
    const header = `Fixed := {f(int): real, g(int): real, u(int): real, v(int): real}
      Axiom a := (FORALL t). u(t) = ${a} * f(t) + ${b} * g(t); (FORALL t). v(t) = ${c} * f(t) + ${d} * g(t);`;
    const { verdict, elimination } = solveText(`${header} Express e := f from u, v;`);
    expect(verdict).toBe(getExpectedVerdict(a * d !== b * c));
    expect(elimination?.strength).toBe(a * d !== b * c ? 'definition' : undefined);
  }));

test('an inclusion holds in every Boolean algebra if and only if it holds in the truth table', () =>
  repeatWithRandom(12, (random) => {
    type RandomTerm = readonly [text: string, table: number];
    const generateTerm = (depth: number): RandomTerm => {
      if (depth === 0)
        return random.pickItem<RandomTerm>([
          ['a', 0b1100],
          ['b', 0b1010],
          ['top', 0b1111],
          ['bottom', 0],
        ]);
      const [[leftText, leftTable], [rightText, rightTable]] = [generateTerm(depth - 1), generateTerm(depth - 1)];
      return random.pickItem<RandomTerm>([
        [`meet(${leftText}, ${rightText})`, leftTable & rightTable],
        [`join(${leftText}, ${rightText})`, leftTable | rightTable],
        [`complement(${leftText})`, ~leftTable & 0b1111],
      ]);
    };
    const [[low, lowTable], [high, highTable]] = [generateTerm(2), generateTerm(2)];
    const text = `Fixed := {a: boolean_algebra, b: boolean_algebra} Prove p := ${low} <= ${high};`;
    expect(solveText(text).verdict, text).toBe(getExpectedVerdict((lowTable & ~highTable) === 0));
  }));

test('an inclusion between numeric roles is proved if and only if their arguments are ordered', () => {
  const header = `Sorts := {concept: semilattice} Fixed := {r(int, int): concept, s(int): concept}
    Axiom a := (FORALL p: int, q: int). p <= q --> s(p) <= s(q);
      (FORALL v: int, w: int, p: int, q: int). v <= w & p <= q --> r(w, p) <= r(v, q);
      (FORALL w: int, p: int). r(w, p) <= s(p);`;
  expect(getGroupStatus(header, 'r').status).toBe('local');
  repeatWithRandom(8, (random) => {
    const [w, p, q] = range(3).map(() => random.nextInteger(4));
    expect(solveText(`${header} Prove p := r(${w}, ${p}) <= s(${q});`).verdict).toBe(getExpectedVerdict(p <= q));
  });
});
