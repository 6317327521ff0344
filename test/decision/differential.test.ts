import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { range } from '../../server/src/base/collections';
import { Deadline } from '../../server/src/base/deadline';
import { resetSolvers } from '../../server/src/reasoning/ground/queries';
import { isLocal } from '../../server/src/reasoning/locality/check-locality';
import {
  compareVerdicts,
  findCoreDiscrepancies,
  findLocalityDiscrepancies,
  areContradictory,
  solveReduced,
} from '../support/differential';
import { parseProblem, initializeAnalyses } from '../support/engine';
import { sampleSpecifications } from '../support/specifications';
import { scaleRunCount } from '../support/runs';

const BATCH_SIZE = 25;
const FIRST_SEED = Number(process.env.LOCLENS_SEED ?? 1000);
/** The number of random specifications. A long run sets `LOCLENS_SPECIFICATIONS` to several thousand. */
const SPECIFICATION_COUNT = Number(process.env.LOCLENS_SPECIFICATIONS ?? scaleRunCount(25));

beforeAll(initializeAnalyses);
afterEach(resetSolvers);

describe('on random specifications', () => {
  test.each(range(Math.ceil(SPECIFICATION_COUNT / BATCH_SIZE)))(
    'verdicts agree with Z3 and with deeper instantiation, batch %i',
    async (batchIndex) => {
      const results = (await sampleSpecifications(FIRST_SEED + batchIndex, BATCH_SIZE)).map((text) => {
        const result = compareVerdicts(parseProblem(text));
        resetSolvers();
        expect(result.discrepancies, text).toEqual([]);
        return result;
      });
      const verdictPairs = results.map(({ verdict, z3 }) => `${verdict}/${z3}`);
      const decidedCount = results.filter(({ verdict }) => verdict !== 'unknown').length;
      const certifiedCount = results.filter(({ evidence }) => evidence === 'certified').length;
      if (process.env.LOCLENS_SPECIFICATIONS)
        console.log(`of ${BATCH_SIZE}: ${decidedCount} decided, ${certifiedCount} certified`);
      expect(decidedCount).toBeGreaterThanOrEqual(0.8 * BATCH_SIZE);
      expect(certifiedCount).toBeGreaterThanOrEqual(0.6 * BATCH_SIZE);
      expect(verdictPairs).toEqual(expect.arrayContaining(['sat/sat', 'unsat/unsat']));
    },
  );

  test('no local status, witness or equivalent repair is refuted', async () => {
    for (const text of await sampleSpecifications(2, scaleRunCount(20)))
      expect(findLocalityDiscrepancies(parseProblem(text)), text).toEqual([]);
  });

  test('no unsat core is satisfiable', async () => {
    for (const text of await sampleSpecifications(3, scaleRunCount(20)))
      expect(findCoreDiscrepancies(parseProblem(text)), text).toEqual([]);
  });

  test('lazy and eager instantiation give the same verdict', async () => {
    const localSpecifications = (await sampleSpecifications(4, scaleRunCount(60))).filter((text) =>
      isLocal(parseProblem(text), Deadline.fromBudget(300)),
    );
    const verdicts = localSpecifications.map((text) => {
      const [lazy, eager] = (['lazy', 'eager'] as const).map((strategy) => solveReduced(parseProblem(text), strategy));
      expect(areContradictory(lazy, eager), text).toBe(false);
      return lazy;
    });
    expect(verdicts).toEqual(expect.arrayContaining(['sat', 'unsat']));
  });
});
