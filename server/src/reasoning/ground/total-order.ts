// Finitely many elements of a total order embed into the reals, so arithmetic decides comparisons between them.
import { compareTuples } from '../../logic/evaluate';
import { isTotallyOrdered, REAL, Sort } from '../../logic/sort';
import { createFunctionSymbol } from '../../logic/symbol';
import { apply, type Element, eq, le, type Term } from '../../logic/term';

const createEmbeddingTerm = (term: Term): Term =>
  apply(createFunctionSymbol('#place', [term.sort], REAL, 'generated'), [term]);

const createInverseEmbeddingTerm = (coordinate: Term, sort: Sort): Term =>
  apply(createFunctionSymbol('#at', [REAL], sort, 'generated'), [coordinate]);

/**
 * Returns the constraint that links `term` to the embedding, if it is a term of a total order or a comparison in one.
 */
export function createEmbeddingConstraint(term: Term): Term | undefined {
  const { op, sort, args } = term;
  if (isTotallyOrdered(sort)) {
    return op === 'apply' && term.symbol.name === '#at'
      ? undefined
      : eq(createInverseEmbeddingTerm(createEmbeddingTerm(term), sort), term);
  }
  if ((op !== 'le' && op !== 'lt') || !isTotallyOrdered(args[0].sort)) return undefined;
  return eq(le(args[0], args[1]), le(createEmbeddingTerm(args[0]), createEmbeddingTerm(args[1])));
}

/** The order on the values of `terms` in one model of their embedding constraints. */
export class TotalOrder {
  private readonly coordinates = new Map<Term, Term>();

  constructor(terms: readonly Term[], getValue: (term: Term) => Term) {
    for (const term of terms.filter(
      (candidate) => isTotallyOrdered(candidate.sort) && createEmbeddingConstraint(candidate),
    )) {
      if (!this.coordinates.has(getValue(term)))
        this.coordinates.set(getValue(term), getValue(createEmbeddingTerm(term)));
    }
  }

  isBelow(low: Element, high: Element): boolean | undefined {
    const [first, second] = [this.coordinates.get(low), this.coordinates.get(high)];
    return first && second && compareTuples([first], [second]) <= 0;
  }
}
