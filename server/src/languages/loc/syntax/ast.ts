// The abstract syntax of a `.loc` file, before names and sorts are resolved.
import type { Declaration, Name } from '../../parsing/outline';
import type { Span } from '../../text/span';

export type Comparator = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type ArithmeticOperator = '+' | '-' | '*' | '/' | 'negate';
/** `?{` is the conjunction of an unknown subset. */
export type LogicalOperator = 'AND' | 'OR' | 'NOT' | '-->' | '<-->' | '?{';

/** A name bound by a quantifier, or a parameter of a step or a definition. */
export interface Binder extends Name {
  readonly sort?: Name;
}

/** An entry of a `Sorts` section. */
export interface SortDeclaration {
  readonly name: Name;
  readonly kind?: Name;
  readonly values?: readonly Name[];
}

/**
 * A signature such as `limit: int` or `weight(node): real`. A relation such as `member[node, quorum]` has no `range`.
 */
export interface SignatureDeclaration {
  readonly name: Name;
  readonly domain: readonly Name[];
  readonly range?: Name;
}

export interface NumeralExpression extends Span {
  readonly kind: 'numeral';
  /** The digits of the numeral, or the name of a numeric template unknown including its `?`. */
  readonly digits: string;
}

/** A name, with or without arguments. */
export interface ApplicationExpression extends Span {
  readonly kind: 'call';
  readonly name: Name;
  readonly args: readonly Expression[];
  /** The offset of the opening bracket, or `undefined` if the name has no argument list. */
  readonly openBracketOffset?: number;
  readonly hasSquareBrackets?: boolean;
}

/** An application whose callee is itself an application, as in `write(a, i, v)(j)`. */
export interface Reapplication extends Span {
  readonly kind: 'reapplication';
  readonly callee: Expression;
  readonly args: readonly Expression[];
}

export interface ArithmeticExpression extends Span {
  readonly kind: 'arithmetic';
  readonly operator: ArithmeticOperator;
  readonly args: readonly Expression[];
}

export interface LogicalExpression extends Span {
  readonly kind: 'logical';
  readonly operator: LogicalOperator;
  /** True if the source uses an operator such as `&` instead of a keyword such as `AND(…)`. */
  readonly isInfix?: boolean;
  readonly args: readonly Expression[];
}

/** A comparison, or a chain of comparisons such as `0 <= i < n`. */
export interface ComparisonExpression extends Span {
  readonly kind: 'comparison';
  readonly comparators: readonly Comparator[];
  readonly args: readonly Expression[];
}

export interface QuantifiedExpression extends Span {
  readonly kind: 'quantified';
  readonly quantifier: 'forall' | 'exists';
  readonly variables: readonly Binder[];
  readonly body: Expression;
}

/** An update `(FORALL k). guard --> f'(a, k) := value`. The quantifier and the guard are optional. */
export interface UpdateExpression extends Span {
  readonly kind: 'update';
  readonly variables: readonly Binder[];
  readonly guards: readonly Expression[];
  readonly target: Expression;
  readonly value: Expression;
}

export type Expression =
  | NumeralExpression
  | ApplicationExpression
  | Reapplication
  | ArithmeticExpression
  | LogicalExpression
  | ComparisonExpression
  | QuantifiedExpression
  | UpdateExpression;

/**
 * A clause without its `;`. The spans in `body` are relative to `start`, so `body` can be reused when the clause moves.
 */
export interface Clause extends Span {
  readonly body: Expression;
}

/** The clauses between a pair of braces. */
export interface Part extends Span {
  readonly clauses: readonly Clause[];
}

/** A section header, together with the section body unless the body is a list of clauses. */
export interface SectionItem extends Span {
  readonly kind: 'section';
  readonly keyword: Name;
  readonly name?: Name;
  readonly expected?: 'sat' | 'unsat';
  /**
   * The other names in the header or the list, the sort of `Default_sort`, the numeral after `within`, or the included
   * path.
   */
  readonly operands: readonly Name[];
  readonly declarations: readonly Declaration[];
  readonly sorts?: readonly SortDeclaration[];
  readonly signatures?: readonly SignatureDeclaration[];
  /** The inputs of a step, or the parameters of a definition. */
  readonly parameters?: readonly Binder[];
  /** True if the parameters are in square brackets. */
  readonly hasSquareBrackets?: boolean;
  readonly parts: readonly Part[];
  /** The bounds of `Interval`. */
  readonly bounds?: Clause;
  /** True if the section has a syntax error, in which case only its keyword is available. */
  readonly isMalformed?: boolean;
}

export interface ClauseItem extends Clause {
  readonly kind: 'clause';
  /** The offset after the terminating `;`. */
  readonly terminatorEnd: number;
}

export type Item = SectionItem | ClauseItem;

/** Returns the direct subexpressions of `expression`. */
export function getChildExpressions(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'numeral':
      return [];
    case 'quantified':
      return [expression.body];
    case 'update':
      return [...expression.guards, expression.target, expression.value];
    case 'reapplication':
      return [expression.callee, ...expression.args];
    default:
      return expression.args;
  }
}

/** Returns `expression` and all its subexpressions in breadth-first order. */
export function collectSubexpressions(expression: Expression): Expression[] {
  const subexpressions = [expression];
  for (const parent of subexpressions) for (const child of getChildExpressions(parent)) subexpressions.push(child);
  return subexpressions;
}
