// The strategy table: which engines run on a problem, in which order, for how long, and on which CPU core.

import type { ProblemFeatures, SafetyFeatures, SyntacticFeatures } from './features';

// prettier-ignore
export const ENGINE_NAMES = [
  'z3', 'shallow-matching', 'spacer', 'horn', 'derivatives', 'saturation', 'relevance', 'level-lemmas', 'linear-model',
  'instances', 'moves', 'locality', 'levels', 'deepening', 'completion', 'recursion', 'structures', 'finite-models',
  'infinite-models', 'choices', 'hints', 'templates', 'induction', 'clauses', 'quorums', 'alternation', 'runs',
  'small-runs',
] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

/**
 * The engines of one round, in order of their keys. Each value is a weight: the length of the engine's time slices
 * relative to the others. An engine that is absent or has weight 0 does not run.
 */
export type Schedule = Readonly<Partial<Record<EngineName, number>>>;

interface Strategy {
  readonly name: string;
  readonly matches: (features: ProblemFeatures) => boolean;
  readonly getSchedule: (features: ProblemFeatures) => Schedule;
}

/** Hand-written problems with patterns or theories seldom have more quantifiers than this. */
const MAX_HANDWRITTEN_QUANTIFIERS = 12;

const hasManyQuantifiers = ({ quantifierCount }: SyntacticFeatures): boolean =>
  quantifierCount > MAX_HANDWRITTEN_QUANTIFIERS;

const isVerificationCondition = (features: SyntacticFeatures): boolean =>
  hasManyQuantifiers(features) && (features.hasPatterns || features.hasTheories);

const getZ3Weight = ({ isDecidedByZ3 }: ProblemFeatures): number => (isDecidedByZ3 ? 25 : 1.5);

/** The first time slice must cover reading the formulas. */
const getMatchingWeight = (features: ProblemFeatures): number =>
  hasManyQuantifiers(features) ? 3 + features.formulaCount / 20 : 0;

const scaleSchedule = (schedule: Schedule, factor: number): Schedule =>
  Object.fromEntries(Object.entries(schedule).map(([name, weight]) => [name, weight * factor]));

const FALLBACK_ENGINES: Schedule = { 'finite-models': 3, deepening: 2, 'infinite-models': 1.5 };

/** Axioms that encode records, boxes and recursive functions get their model before locality is checked. */
// prettier-ignore
const THEORY_ENGINES: Schedule = {
  saturation: 50, instances: 1.5, recursion: 3, moves: 10, structures: 5, locality: 2, levels: 2, completion: 1.5,
  ...FALLBACK_ENGINES, choices: 1.5,
};

/** The first strategy that matches is used. */
// prettier-ignore
export const STRATEGIES: readonly Strategy[] = [
  {
    // The other engines make no progress on the quantified definition of a derivative.
    name: 'calculus',
    matches: ({ hasDerivatives }) => hasDerivatives,
    getSchedule: () => ({ derivatives: 1 }),
  },
  {
    name: 'horn',
    matches: ({ isHorn }) => isHorn,
    getSchedule: () => ({ spacer: 2, horn: 20, ...scaleSchedule({ z3: 1.5, ...THEORY_ENGINES }, 1 / 6) }),
  },
  {
    name: 'verification-condition',
    matches: (features) => isVerificationCondition(features) && !features.isApproximation,
    getSchedule: (features) => ({
      'shallow-matching': getMatchingWeight(features), z3: getMatchingWeight(features), ...THEORY_ENGINES, levels: 0,
    }),
  },
  {
    // Z3 may unfold a recursive definition beyond its time slice, so it does not run first.
    name: 'recursive-or-approximate',
    matches: ({ hasRecursiveDefinitions, isApproximation }) => hasRecursiveDefinitions || isApproximation,
    getSchedule: (features) => ({
      horn: 5, instances: 1.5, recursion: 3, moves: 10, z3: getZ3Weight(features), ...THEORY_ENGINES,
    }),
  },
  {
    name: 'theories',
    matches: ({ hasTheories }) => hasTheories,
    getSchedule: (features) => ({ horn: 5, z3: getZ3Weight(features), ...THEORY_ENGINES }),
  },
  {
    // Repairs and completion give the most readable models, so they precede the other model finders.
    name: 'local',
    matches: ({ hasLocalShape }) => hasLocalShape,
    getSchedule: (features) => ({
      saturation: 50, relevance: features.isLarge ? 10 : 0, 'level-lemmas': 40, 'linear-model': features.isLarge ? 30 : 0,
      instances: features.isLarge ? 60 : 15, moves: 10, locality: 6, levels: 2, recursion: 2, completion: 3,
      structures: 2, ...FALLBACK_ENGINES, z3: getZ3Weight(features), horn: 5,
    }),
  },
  {
    name: 'general',
    matches: () => true,
    getSchedule: (features) => ({
      'shallow-matching': getMatchingWeight(features), z3: getZ3Weight(features), horn: 5, saturation: 50, instances: 1.5,
      moves: 10, locality: 2, levels: 2, recursion: 3, completion: 1.5, structures: 5, ...FALLBACK_ENGINES, choices: 1.5,
    }),
  },
];

export const selectStrategy = (features: ProblemFeatures): Strategy =>
  STRATEGIES.find(({ matches }) => matches(features))!;

/** Finds a total model of a problem that locality has shown to be satisfiable, if its tables cannot be completed. */
export const TOTAL_MODEL_SCHEDULE: Schedule = {
  recursion: 2,
  z3: 1.5,
  structures: 3,
  'finite-models': 2,
  'infinite-models': 1.5,
};

/** Finds the instances of a refutation, for a certificate. */
export const getDerivationSchedule = ({ isLarge }: ProblemFeatures): Schedule => ({
  relevance: isLarge ? 10 : 0,
  'level-lemmas': 40,
  instances: isLarge ? 60 : 15,
  locality: 6,
  deepening: 2,
});

/** Bounded model checking. It also shortens a violating run. */
export const getBmcSchedule = (features: SafetyFeatures): Schedule => {
  const { isBounded, hasViolation, hasSimulatedViolation, hasNumbers, isRelational } = features;
  return {
    'small-runs': hasSimulatedViolation && !hasViolation ? 6 : hasNumbers ? 0.3 : 0.7,
    z3: hasViolation || isBounded ? 2 : 0.3,
    runs: isBounded ? 3 : isRelational && !hasViolation ? 0 : 0.7,
  };
};

export function getSafetySchedule(features: SafetyFeatures): Schedule {
  const { runs, z3, 'small-runs': smallRuns } = getBmcSchedule(features);
  const [hints, induction] = [features.hasHints ? 10 : 1, features.isRelational ? 0 : 2];
  const alternation = features.hasUninterpretedSorts ? 1 : 0;
  return features.isBounded
    ? { runs, 'small-runs': smallRuns, z3, hints, induction, clauses: 3 }
    : { templates: 5, hints, 'small-runs': smallRuns, induction, clauses: 3, quorums: 3, runs, z3, alternation };
}

/**
 * The engines that move from the first process to processes of their own, one lane for each idle CPU core. Z3 and
 * Spacer cannot resume after an interrupt, so they come first.
 */
export interface Lanes {
  readonly engines: readonly (readonly EngineName[])[];
  /** The time without a verdict after which the lanes start. Each needs a process, which loads Z3. */
  readonly delayMs: number;
}

/** A task that is decided within this time starts no further process. */
const DECISION_LANE_DELAY_MS = 50;
const SAFETY_LANE_DELAY_MS = 400;

export function getDecisionLanes(features: SyntacticFeatures): Lanes | undefined {
  if (features.hasDerivatives || features.quantifierCount === 0) return undefined;
  if (features.isHorn) return { engines: [['spacer'], ['z3']], delayMs: DECISION_LANE_DELAY_MS };
  return {
    engines: [['z3'], ['finite-models'], ['structures', 'recursion'], ['infinite-models']],
    delayMs: DECISION_LANE_DELAY_MS,
  };
}

/** The lanes of an unbounded `Safe` task. They exchange the lemmas that they prove. */
export const SAFETY_LANES: Lanes = {
  engines: [['alternation'], ['quorums'], ['induction']],
  delayMs: SAFETY_LANE_DELAY_MS,
};
