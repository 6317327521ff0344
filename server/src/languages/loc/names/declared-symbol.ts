import { Sort } from '../../../logic/sort';
import type { Declaration, Name } from '../../parsing/outline';
import type { FileSpan } from '../../text/span';

/** A symbol with the sorts specified by its declaration. */
export interface DeclaredSymbol {
  readonly name: Name & FileSpan;
  /**
   * The H-PILoT tuple that declares the symbol, if any. Only such a declaration can be overridden by contradicting
   * uses.
   */
  readonly tuple?: Declaration;
  readonly isRelation: boolean;
  readonly arity: number;
  readonly level?: number;
  /** An unknown sort is `undefined` here and is inferred later. The same applies to the range of a definition. */
  readonly domain: readonly (Sort | undefined)[];
  readonly range: Sort | undefined;
  /** True if the declaration omits the sorts, so the default sort applies. */
  readonly usesDefaultSort: boolean;
  /**
   * True for a definition or an enumeration value. Each use is expanded, so the symbol does not occur in the problem.
   */
  readonly isAbbreviation?: boolean;
  /** True if a sort or the `Mode` sections introduce the symbol, so it has no declaration in the source. */
  readonly isImplicit?: boolean;
}
