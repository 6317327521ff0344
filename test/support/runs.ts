/**
 * Returns the number of cases for a seeded property test: `defaultCount` times the environment variable `LOCLENS_RUNS`,
 * by default 1.
 */
export const scaleRunCount = (defaultCount: number): number =>
  Math.ceil(defaultCount * Number(process.env.LOCLENS_RUNS ?? 1));
