import { describe, expect, test, beforeAll } from 'vitest';
import { range } from '../../server/src/base/collections';
import { Random } from '../../server/src/base/random';
import type { Certificate } from '../../server/src/checker/certificate';
import type { ErrorCode } from '../../server/src/checker/errors';
import { getAllFormulas, type TaskProblem } from '../../server/src/logic/problem/problem';
import { BOOL } from '../../server/src/logic/sort';
import { not, TermNode, type Term } from '../../server/src/logic/term';
import { replaceSubterm, collectSubterms } from '../../server/src/logic/traverse';
import { runTask, verifyCertificate } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';
import { sampleSpecifications } from '../support/specifications';
import { scaleRunCount } from '../support/runs';

beforeAll(initializeAnalyses);

function getErrorCode(problem: TaskProblem, certificate: Certificate): ErrorCode | undefined {
  return verifyCertificate(problem, certificate, { seconds: TEST_TIMEOUT_SECONDS }).error?.code;
}

const certifyProblem = (problem: TaskProblem): Certificate | undefined =>
  runTask(problem, { seconds: Infinity, budget: 1500, certificates: true }).certificate;

/** Returns `data` with one element deleted or duplicated, or with one subterm replaced by one of `terms`. */
function mutateData<T>(data: T, terms: readonly Term[], random: Random): T {
  if (data instanceof TermNode) {
    const term = data as unknown as Term;
    const subterm = random.pickItem(collectSubterms([term]));
    const replacement = random.pickItem([
      ...terms.filter(({ sort }) => sort === subterm.sort),
      subterm.sort === BOOL ? not(subterm) : subterm,
    ]);
    return replaceSubterm(term, subterm, replacement) as T;
  }
  if (Array.isArray(data) && data.length > 0) {
    const [items, index, choice] = [data as unknown[], random.nextInteger(data.length), random.nextInteger(5)];
    return (
      choice === 0
        ? items.toSpliced(index, 1)
        : items.toSpliced(index, choice === 1 ? 0 : 1, mutateData(items[index], terms, random))
    ) as T;
  }
  if (typeof data !== 'object' || data === null || Object.getPrototypeOf(data) !== Object.prototype) return data;
  const [key, value] =
    random.pickItem(
      Object.entries(data as Record<string, unknown>).filter(
        ([, field]) => typeof field === 'object' && !(Array.isArray(field) && field.length === 0),
      ),
    ) ?? [];
  return key ? { ...data, [key]: mutateData(value, terms, random) } : data;
}

const MUTANT_COUNT = scaleRunCount(6);

test('no certificate, mutated or not, passes for a nearby problem whose verdict is the opposite', async () => {
  const random = new Random(5);
  let mutantCount = 0;
  for (const text of await sampleSpecifications(11, 5 * MUTANT_COUNT)) {
    const problem = parseProblem(text);
    const certificate = certifyProblem(problem);
    if (!certificate) continue;
    expect(getErrorCode(problem, certificate), text).toBeUndefined();
    const terms = collectSubterms(getAllFormulas(problem));
    const changedProblems = [
      { ...problem, axioms: problem.axioms.toSpliced(random.nextInteger(problem.axioms.length), 1) },
      { ...problem, goal: problem.goal.slice(1) },
      { ...problem, goal: [...problem.goal, not(random.pickItem(problem.goal))] },
    ];
    for (const oppositeProblem of changedProblems.filter(
      (field) => ![undefined, certificate.verdict].includes(certifyProblem(field)?.verdict),
    ))
      for (const round of range(MUTANT_COUNT)) {
        expect(
          getErrorCode(oppositeProblem, round === 0 ? certificate : mutateData(certificate, terms, random)),
          text,
        ).toBeDefined();
        mutantCount++;
      }
    expect(
      getErrorCode(problem, { ...certificate, verdict: certificate.verdict === 'sat' ? 'unsat' : 'sat' }),
      text,
    ).toBeDefined();
  }
  expect(mutantCount).toBeGreaterThan(15 * MUTANT_COUNT);
});

describe('a certificate about runs', () => {
  const createSystemProblem = (start: number, property: string): TaskProblem =>
    parseProblem(`State := {x: int} Init := x = ${start}; Step go := x' := x + 2; Safe s := ${property};`);

  test.each([
    [
      'another start',
      createSystemProblem.bind(null, 0, 'x != 5'),
      createSystemProblem.bind(null, 1, 'x != 5'),
      'obligation-not-refuted',
    ],
    [
      'another property',
      createSystemProblem.bind(null, 0, 'x != 5'),
      createSystemProblem.bind(null, 0, 'x != 4'),
      'obligation-not-refuted',
    ],
    [
      'a property that its run satisfies',
      createSystemProblem.bind(null, 0, 'x != 4'),
      createSystemProblem.bind(null, 0, 'x != 5'),
      'formula-false',
    ],
  ])('fails for %s', (_, createOriginalProblem, createOtherProblem, expectedCode) => {
    const { certificate } = runTask(createOriginalProblem(), { seconds: TEST_TIMEOUT_SECONDS, certificates: true });
    expect([
      getErrorCode(createOriginalProblem(), certificate!),
      getErrorCode(createOtherProblem(), certificate!),
    ]).toEqual([undefined, expectedCode]);
  });
});
