// Searches for a short separating formula within a limited budget.
import { toSimplifiedNnf } from '../../logic/negation';
import { FALSE, type Term, TRUE } from '../../logic/term';
import { catchUndecided } from '../../solver/undecided';
import { buildLayeredSeparator, buildNormalForms } from './assemble';
import { toCanonicalLiteral, collectCandidateLiterals, mapLiterals, mergeBoundsIntoEquations } from './literals';
import { countAtoms, isJunction, findSimplest } from './measure';
import { pruneSeparator } from './prune';
import type { SeparationProblem } from './region';

/** The maximum number of candidate literals in addition to those of the separators. */
const MAX_EXTRA_LITERALS = 240;
/** Pruning makes one solver query about the full formula per atom. */
const MAX_ATOMS_TO_PRUNE = 150;
const SHORT_FORMULA_ATOMS = 30;
/** The fraction of the remaining budget that is used to shorten an already valid result. */
const BUDGET_FRACTION = 0.4;

const isNested = (formula: Term): boolean => isJunction(formula) && formula.args.some(isJunction);

/**
 * Returns a formula that separates the regions of `inputProblem`, as `separators` do, and is no longer than any of
 * them. It may use their atoms, and the variable-free atoms of `sources`.
 */
export function shortenSeparator(
  inputProblem: SeparationProblem,
  separators: readonly Term[],
  sources: readonly Term[] = [],
): Term {
  const deadline = inputProblem.inside.deadline.createSubDeadline(BUDGET_FRACTION);
  const problem = {
    inside: inputProblem.inside.replaceDeadline(deadline),
    outside: inputProblem.outside.replaceDeadline(deadline),
  };
  const normalizeSeparator = (formula: Term): Term =>
    mergeBoundsIntoEquations(toSimplifiedNnf(mapLiterals(toSimplifiedNnf(formula), toCanonicalLiteral)));
  let best = findSimplest(separators.map(normalizeSeparator));
  const pruned = new Set<Term>();
  const considerCandidate = (separator: Term | undefined): void => {
    if (!separator) return;
    const candidate = normalizeSeparator(separator);
    best = findSimplest([best, candidate]);
    if (pruned.has(candidate) || countAtoms(candidate) > MAX_ATOMS_TO_PRUNE) return;
    pruned.add(candidate);
    best = findSimplest([best, normalizeSeparator(pruneSeparator(problem, candidate))]);
  };
  const buildCandidates = (literals: readonly Term[]): void => {
    considerCandidate(buildLayeredSeparator(problem, literals, countAtoms(best)));
    if (isNested(best)) buildNormalForms(problem, literals, countAtoms(best)).forEach(considerCandidate);
  };
  catchUndecided(() => {
    if (problem.inside.excludes([])) return (best = FALSE);
    if (problem.outside.excludes([])) return (best = TRUE);
    const separatorLiterals = new Set(collectCandidateLiterals(separators));
    const candidateLiterals = collectCandidateLiterals([...separators, ...sources]);
    const literals = candidateLiterals.filter(
      (literal, index) => separatorLiterals.has(literal) || index < MAX_EXTRA_LITERALS,
    );
    for (const region of [problem.inside, problem.outside]) region.trackTerms(literals);
    // A long formula often has a short CNF or DNF while the dual form is too large to compute, so a small limit is
    // tried first.
    if (countAtoms(best) > 2 * SHORT_FORMULA_ATOMS)
      buildNormalForms(problem, literals, SHORT_FORMULA_ATOMS).forEach(considerCandidate);
    considerCandidate(best);
    buildCandidates(literals);
    // The greedy choices improve when there are fewer candidate literals.
    for (let previousCount = Infinity; isNested(best) && countAtoms(best) < previousCount;) {
      previousCount = countAtoms(best);
      buildCandidates(collectCandidateLiterals([best]).filter((literal) => literals.includes(literal)));
    }
    return best;
  });
  return best;
}
