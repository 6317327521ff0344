// Normalizes role inclusions so that each one composes at most two roles.
import type { FormulaIndex } from '../../../logic/problem/problem';
import { type FunctionSymbol, createFunctionSymbol } from '../../../logic/symbol';
import type { Terminology } from './terminology';

/**
 * A `first` link, followed by a `second` link if that is set, implies a `result` link, or a subsumption if `result` is
 * not set.
 */
export interface Composition {
  readonly first: FunctionSymbol;
  readonly second?: FunctionSymbol;
  readonly result?: FunctionSymbol;
  readonly origins: readonly FormulaIndex[];
}

export class RoleBox {
  readonly byFirst: ReadonlyMap<FunctionSymbol, readonly Composition[]>;
  readonly bySecond: ReadonlyMap<FunctionSymbol | undefined, readonly Composition[]>;
  /**
   * Transitive roles whose links no other composition needs. Their transitive closure is not built, because its size is
   * quadratic.
   */
  readonly propagatedRoles = new Map<FunctionSymbol, Composition>();
  private readonly compositions: readonly Composition[];

  constructor({ inclusions, roles }: Terminology) {
    this.compositions = inclusions.flatMap(({ chain, bound, origin }, inclusionIndex): Composition[] => {
      const origins = [origin, ...chain.slice(0, -1).flatMap((role) => roles.get(role) ?? [])];
      if (chain.length === 1) return [{ first: chain[0], result: bound, origins }];
      const getPrefixRole = (length: number): FunctionSymbol =>
        length === 1
          ? chain[0]
          : createFunctionSymbol(`#chain${inclusionIndex}.${length}`, chain[0].domain, chain[0].range, 'generated');
      return chain.slice(1).map((second, index) => ({
        first: getPrefixRole(index + 1),
        second,
        result: index + 2 === chain.length ? bound : getPrefixRole(index + 2),
        origins,
      }));
    });
    const isTransitivity = ({ first, second, result }: Composition): boolean => first === second && first === result;
    for (const composition of this.compositions.filter(isTransitivity)) {
      const superRoles = this.getSuperRoles(composition.first);
      const needsLinks = (otherComposition: Composition): boolean =>
        otherComposition.second
          ? otherComposition !== composition &&
            (superRoles.has(otherComposition.first) || superRoles.has(otherComposition.second))
          : !otherComposition.result && superRoles.has(otherComposition.first);
      if (!this.compositions.some(needsLinks)) this.propagatedRoles.set(composition.first, composition);
    }
    const explicitCompositions = this.compositions.filter(
      (composition) => this.propagatedRoles.get(composition.first) !== composition,
    );
    this.byFirst = Map.groupBy(explicitCompositions, ({ first }) => first);
    this.bySecond = Map.groupBy(explicitCompositions, ({ second }) => second);
  }

  /** Returns `role` and all roles that include it. */
  getSuperRoles(role: FunctionSymbol): Set<FunctionSymbol> {
    const superRoles = new Set([role]);
    for (const lower of superRoles) {
      for (const { first, second, result } of this.compositions)
        if (first === lower && !second && result) superRoles.add(result);
    }
    return superRoles;
  }
}
