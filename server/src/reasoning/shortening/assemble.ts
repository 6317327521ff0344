// Builds separating formulas from a given set of literals.
import { negateToNnf } from '../../logic/negation';
import { simplify } from '../../logic/simplify';
import { and, not, or, type Term } from '../../logic/term';
import { toCanonicalLiteral, complementLiteral, mapLiterals } from './literals';
import { findSimplest, sortBySimplicity } from './measure';
import { type SeparationProblem, swapRegions } from './region';

const createCanonicalNegation = (formula: Term | undefined): Term | undefined =>
  formula && mapLiterals(negateToNnf(formula), toCanonicalLiteral);

/** Returns the disjunction of `cubes`, with the most frequent literal factored out recursively. */
function factorCubes(cubes: readonly (readonly Term[])[]): Term {
  const occurrences = [...Map.groupBy(cubes.flat(), (literal) => literal).values()];
  const [commonLiteral, repeated] = occurrences.reduce(
    (largest, group) => (group.length > largest.length ? group : largest),
    [],
  );
  if (!repeated) return simplify(or(cubes.map(and)));
  const cubesWithLiteral = cubes.filter((cube) => cube.includes(commonLiteral));
  const inner = factorCubes(cubesWithLiteral.map((cube) => cube.filter((literal) => literal !== commonLiteral)));
  return simplify(
    or([and([commonLiteral, inner]), factorCubes(cubes.filter((cube) => !cubesWithLiteral.includes(cube)))]),
  );
}

/**
 * Covers `inside` with maximal cubes that are disjoint from `outside`. Returns `undefined` if that fails or uses twice
 * `maxLiterals` literals.
 */
function coverWithCubes(
  { inside, outside }: SeparationProblem,
  literals: readonly Term[],
  maxLiterals: number,
): Term | undefined {
  const cubes: Term[][] = [];
  for (;;) {
    const point = inside.findPoint(cubes.map((cube) => not(and(cube))));
    if (!point) break;
    const cube =
      cubes.flat().length < 2 * maxLiterals &&
      outside.findPreferredConflict(literals.filter((literal) => point.satisfies(literal)));
    if (!cube) return undefined;
    cubes.push(cube);
  }
  // A cube that the others cover is redundant. A minimal conflict among the negated cubes gives the required ones.
  const negations = cubes.map((cube) => not(and(cube)));
  const requiredNegations = inside.findPreferredConflict(sortBySimplicity(negations)) ?? negations;
  return factorCubes(cubes.filter((_, index) => requiredNegations.includes(negations[index])));
}

export const buildNormalForms = (problem: SeparationProblem, literals: readonly Term[], maxLiterals: number): Term[] =>
  [
    coverWithCubes(problem, literals, maxLiterals),
    createCanonicalNegation(coverWithCubes(swapRegions(problem), literals, maxLiterals)),
  ].filter((candidate) => candidate !== undefined);

/**
 * Returns a separator that is a literal, a conjunction or disjunction of literals, or one of those around a recursively
 * built separator.
 */
export function buildLayeredSeparator(
  problem: SeparationProblem,
  literals: readonly Term[],
  maxLiterals: number,
): Term | undefined {
  const { inside, outside } = problem;
  const [insideConsequences, outsideConsequences] = [
    inside.filterConsequences(literals),
    outside.filterConsequences(literals),
  ];
  const necessary = insideConsequences.filter((literal) => !outsideConsequences.includes(literal));
  const impossible = outsideConsequences.filter((literal) => !insideConsequences.includes(literal));
  const separatingLiteral = necessary.find((literal) => impossible.includes(complementLiteral(literal)));
  if (separatingLiteral) return separatingLiteral;
  const [conjuncts, disjuncts] = [outside.findPreferredConflict(necessary), inside.findPreferredConflict(impossible)];
  const flatCandidates = [conjuncts && and(conjuncts), disjuncts && or(disjuncts.map(complementLiteral))];
  if (conjuncts || disjuncts) return findSimplest(flatCandidates.filter((candidate) => candidate !== undefined));

  if (necessary.length === 0) {
    return impossible.length > 0
      ? createCanonicalNegation(buildLayeredSeparator(swapRegions(problem), literals, maxLiterals))
      : sortBySimplicity(buildNormalForms(problem, literals, maxLiterals)).at(0);
  }
  const undecidedLiterals = literals.filter(
    (literal) => !insideConsequences.includes(literal) && !insideConsequences.includes(complementLiteral(literal)),
  );
  const inner = buildLayeredSeparator(
    { inside, outside: outside.restrictTo(necessary) },
    undecidedLiterals,
    maxLiterals,
  );
  return (
    inner && simplify(and([...(outside.restrictTo([inner]).findPreferredConflict(necessary) ?? necessary), inner]))
  );
}
