import { getOrCreateList } from '../../base/collections';
import { isPartiallyOrdered, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Application, Term } from '../../logic/term';
import { isApplication, collectSubterms } from '../../logic/traverse';

/** The ground terms at which axioms are instantiated. */
export class GroundTerms {
  private readonly applicationsBySymbol = new Map<FunctionSymbol, Application[]>();
  private readonly definedTerms = new Set<Term>();
  private readonly termsBySort = new Map<Sort, Term[]>();
  private readonly domainTerms = new Set<Term>();

  /** Increases with every added term, so callers can detect a change. */
  get size(): number {
    return this.definedTerms.size + this.domainTerms.size;
  }

  /**
   * Registers the ground applications in `term`. If `addToDomains` is true, its ground subterms also join the
   * instantiation domains of their sorts.
   */
  add(term: Term, addToDomains = true): void {
    for (const subterm of collectSubterms([term], this.definedTerms)) {
      if (isApplication(subterm) && subterm.free.length === 0)
        getOrCreateList(this.applicationsBySymbol, subterm.symbol).push(subterm);
    }
    // A partially ordered sort is never restricted to a subset, so the axioms apply to each of its terms.
    const newDomainTerms = addToDomains
      ? collectSubterms([term], this.domainTerms)
      : isPartiallyOrdered(term.sort) && !this.domainTerms.has(term)
        ? [term]
        : [];
    for (const subterm of newDomainTerms) {
      this.domainTerms.add(subterm);
      if (subterm.free.length === 0) getOrCreateList(this.termsBySort, subterm.sort).push(subterm);
    }
  }

  has(term: Term): boolean {
    return this.definedTerms.has(term);
  }

  getSymbols(): FunctionSymbol[] {
    return [...this.applicationsBySymbol.keys()];
  }

  getApplications(symbol: FunctionSymbol): readonly Application[] {
    return this.applicationsBySymbol.get(symbol) ?? [];
  }

  getTermsOfSort(sort: Sort): readonly Term[] {
    return this.termsBySort.get(sort) ?? [];
  }
}
