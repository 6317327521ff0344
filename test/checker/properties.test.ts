// Fuzzes the stored form of certificates, including their tables.
import { beforeAll, expect, test } from 'vitest';
import { Random } from '../../server/src/base/random';
import { catchRejection } from '../../server/src/checker/errors';
import { formatCertificateError } from '../../server/src/checker/error-messages';
import { readCertificate } from '../../server/src/checker/read-certificate';
import type { StoredTask } from '../../server/src/checker/stored';
import type { TaskProblem } from '../../server/src/logic/problem/problem';
import { and, not } from '../../server/src/logic/term';
import { verifyCertificate } from '../../server/src/runtime/jobs';
import { TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';
import { scaleRunCount } from '../support/runs';
import { loadFixtures, type Fixture } from './fixtures';

beforeAll(initializeAnalyses);

type Container = Record<string, unknown>;

const SPECIAL_VALUES: readonly unknown[] = [
  ...[null, true, false, -1, 0, 1, 2, 0.5, 1e21, [], {}, [[]], [0], [0, 0]],
  ...['', 'length', '__proto__', 'constructor', '1/0', '-1/2', '+', '|', '#le', '(_ BitVec 0)', 'sat', 'unsat'],
  ...['set', 'datatype', 'array', 'enumeration', 'ordered', 'real', 'builtin', 'element', 'lambda', 'root', 'meet'],
  ...[{ $term: 0 }, { $sort: 0 }, { $symbol: 0 }, { $lazy: 0 }, { op: 'truth', value: false, args: [], free: [] }],
];

function collectSlots(value: unknown): [container: Container, key: string][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, child]) => [[value as Container, key], ...collectSlots(child)]);
}

/** Deletes, duplicates or replaces one JSON value in `root`. A value of the same type often gets past the reader. */
function mutateValue(root: object, donorValues: readonly unknown[], random: Random): void {
  const [container, key] = random.pickItem(collectSlots(root));
  const value = container[key];
  const choice = random.nextInteger(8);
  if (choice < 2 && Array.isArray(container)) container.splice(Number(key), 1, ...(choice === 0 ? [] : [value, value]));
  else if (choice === 0) delete container[key];
  else if (choice === 2) container[key] = structuredClone(random.pickItem(SPECIAL_VALUES));
  else if (choice === 3 && typeof value === 'object' && value !== null && !Array.isArray(value))
    Object.assign(
      value,
      structuredClone(random.pickItem(donorValues.filter((donor) => donor?.constructor === Object))),
    );
  else {
    const candidates = donorValues.filter((donor) => donor?.constructor === value?.constructor);
    container[key] = structuredClone(random.pickItem(candidates));
  }
}

/** Returns a variant of the task for which the verdict of the fixture is false. */
function createOppositeProblem({ problem, stored }: Fixture): TaskProblem {
  const { goal, question } = problem;
  const negatedGoal = not(and(goal));
  // The property of a `Safe` is its goal. Each system has an initial state, in which its property holds.
  if (question.kind === 'safe') return { ...problem, goal: stored.verdict === 'sat' ? [] : [negatedGoal] };
  if (stored.verdict === 'sat') return { ...problem, goal: [...goal, negatedGoal] };
  // The goal keeps its length, to which the parts of an interpolation refer.
  return { ...problem, goal: goal.map(() => negatedGoal) };
}

test('a mutated certificate gets an error code, and never proves a false verdict', () => {
  const random = new Random(24);
  const fixtures = loadFixtures();
  const donorValues = collectSlots(fixtures.map(({ stored }) => stored)).map(([container, key]) => container[key]);
  const codes = new Set<string>();
  const runCount = scaleRunCount(4000);
  let checkedCount = 0;
  for (let run = 0; run < runCount; run++) {
    const fixture = random.pickItem(fixtures);
    const stored: StoredTask = structuredClone(fixture.stored);
    for (let count = 1 + random.nextInteger(2); count > 0; count--)
      mutateValue((random.nextInteger(2) === 0 ? stored.tables : stored.certificate) as object, donorValues, random);
    const description = JSON.stringify(stored);
    let error: ReturnType<typeof catchRejection>;
    expect(() => {
      error = catchRejection(() => readCertificate(stored));
      if (error) return;
      checkedCount++;
      error = verifyCertificate(createOppositeProblem(fixture), readCertificate(stored), {
        seconds: TEST_TIMEOUT_SECONDS,
      }).error;
    }, description).not.toThrow();
    expect(error, description).toBeDefined();
    expect(formatCertificateError(error!), description).toMatch(/expected/);
    codes.add(error!.code);
  }
  expect(checkedCount).toBeGreaterThan(runCount / 10);
  expect(codes.size).toBeGreaterThan(20);
});
