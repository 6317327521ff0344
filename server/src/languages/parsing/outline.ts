// The syntactic structure of a file as plain data, for editor features that do not need sort inference.
import type { Span } from '../text/span';

export type TokenKind =
  | 'comment'
  | 'name'
  | 'numeral'
  | 'string'
  /**
   * A keyword such as `FORALL` or `AND`, or an SMT-LIB attribute. A section keyword has kind `name`, because it is also
   * a valid name.
   */
  | 'keyword'
  | 'operator'
  | 'punctuation'
  | 'invalid';

export interface Token extends Span {
  readonly kind: TokenKind;
  /** The normalized spelling, such as `<=` for `≤` and `a'` for `a′`. */
  readonly text: string;
}

export interface Name extends Span {
  readonly text: string;
}

/** A section of a `.loc` file, or a command of an SMT-LIB script. */
export interface Section {
  readonly keyword: Name;
  readonly name?: Name;
  /** The span of the keyword and the name. */
  readonly header: Span;
  readonly span: Span;
  /** The spans of the clauses that were parsed, each without its `;`. */
  readonly clauses: readonly Span[];
  /**
   * The spans of the brace-delimited lists, including the braces: one for declarations, and one for each part of
   * `Interpolate`.
   */
  readonly braces: readonly Span[];
  /** The name of the `Safe` task that the section refers to. */
  readonly target?: Name;
}

export interface DeclarationField extends Name {
  readonly kind: 'numeral' | 'sort' | 'tuple';
  /** The members of a tuple of sorts. */
  readonly members: readonly Name[];
}

/** A tuple such as `(f, 1, 2, int, real)`. */
export interface Declaration {
  /** The keyword of its section. */
  readonly section: string;
  readonly span: Span;
  readonly name: Name;
  /** True if it declares an operator such as `+`. Such a declaration has no effect. */
  readonly isOperator: boolean;
  /** The fields after the name. */
  readonly fields: readonly DeclarationField[];
}

export interface Outline {
  readonly sections: readonly Section[];
  readonly declarations: readonly Declaration[];
}
