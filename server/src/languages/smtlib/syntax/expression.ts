// The syntax tree of an SMT-LIB script: S-expressions whose structure the grammar has validated.
import { MAX_NESTING } from '../../text/limits';
import type { Span } from '../../text/span';

export interface Atom extends Span {
  readonly kind: 'symbol' | 'keyword' | 'numeral' | 'decimal' | 'bits' | 'string';
  /** For a symbol, its name without the quoting bars. */
  readonly text: string;
  readonly quoted?: boolean;
}

export interface List extends Span {
  readonly kind: 'list';
  readonly items: readonly Expression[];
}

export type Expression = Atom | List;

/** A top-level S-expression. Its spans are relative to its opening parenthesis. */
export interface Command extends List {
  /** True if the command has a syntax error. `items` then contains only its first two symbols. */
  readonly isMalformed?: boolean;
}

export function parseAtom(source: string, { start, end }: Span): Atom {
  const text = source.slice(start, end);
  if (text.startsWith('|')) return { kind: 'symbol', text: text.slice(1, -1), quoted: true, start, end };
  const numberKind = /^\d/.test(text) && (text.includes('.') ? 'decimal' : 'numeral');
  const kind =
    numberKind || (text[0] === ':' ? 'keyword' : text[0] === '#' ? 'bits' : text[0] === '"' ? 'string' : 'symbol');
  return { kind, text, start, end };
}

export const isSymbol = (expression: Expression | undefined): expression is Atom & { kind: 'symbol' } =>
  expression?.kind === 'symbol';

export const getChildren = (expression: Expression | undefined): readonly Expression[] =>
  expression?.kind === 'list' ? expression.items : [];

/** Returns the text of an atom, or the empty string for a list or `undefined`. */
export const getAtomText = (expression: Expression | undefined): string =>
  expression && expression.kind !== 'list' ? expression.text : '';

/**
 * Returns the first symbol of a list, or `undefined` if there is none or it is quoted. A quoted symbol is never a
 * reserved word or a command.
 */
export function getHeadSymbol(expression: Expression): string | undefined {
  const first = getChildren(expression).at(0);
  return isSymbol(first) && !first.quoted ? first.text : undefined;
}

/**
 * Calls `visit` for each node in source order, with the number of enclosing lists. It is iterative because lists can be
 * nested too deeply for recursion.
 */
export function walkExpression(root: Expression, visit: (node: Expression, depth: number) => void): void {
  visit(root, 0);
  const iteratorStack = [getChildren(root).values()];
  while (iteratorStack.length > 0) {
    const { done, value } = iteratorStack[iteratorStack.length - 1].next();
    if (done) iteratorStack.pop();
    else visit(value, iteratorStack.length);
    if (value?.kind === 'list') iteratorStack.push(value.items.values());
  }
}

export function collectExpressionAtoms(expression: Expression): Atom[] {
  const atoms: Atom[] = [];
  walkExpression(expression, (node) => node.kind !== 'list' && atoms.push(node));
  return atoms;
}

/** Returns true if the depth of `expression` is at most `MAX_NESTING`, so that recursion over it is safe. */
export function isShallow(expression: Expression): boolean {
  let maxDepth = 0;
  walkExpression(expression, (_, depth) => (maxDepth = Math.max(maxDepth, depth)));
  return maxDepth <= MAX_NESTING;
}

/** Returns the values of the attribute `keyword` in an annotated term `(! term …)`. */
export const getAttributeValues = ({ items }: List, keyword: string): Expression[] =>
  items.filter(
    (item, index) =>
      index > 2 &&
      item.kind !== 'keyword' &&
      items[index - 1].kind === 'keyword' &&
      getAtomText(items[index - 1]) === keyword,
  );

/** Prints an atom. A symbol is quoted if it was quoted in the source or contains a non-standard character. */
export const writeAtom = ({ kind, text, quoted }: Atom): string =>
  kind === 'symbol' && (quoted || /[^!-~]|[#']/.test(text)) ? `|${text}|` : text;

/** Prints `expression` on one line without comments. */
export const formatExpression = (expression: Expression): string => printExpression(expression, writeAtom);

/** Like `formatExpression`, but prints each atom with `printAtom`. */
export function printExpression(expression: Expression, printAtom: (atom: Atom) => string): string {
  let text = '';
  let openListCount = 0;
  let startsList = true;
  walkExpression(expression, (node, depth) => {
    text += ')'.repeat(openListCount - depth) + (startsList && openListCount === depth ? '' : ' ');
    text += node.kind === 'list' ? '(' : printAtom(node);
    startsList = node.kind === 'list';
    openListCount = depth + Number(startsList);
  });
  return text + ')'.repeat(openListCount);
}

const MAX_QUOTE_LENGTH = 40;

/** Formats `expression` for a message, truncated to `MAX_QUOTE_LENGTH` characters. */
export function describeExpression(expression: Expression): string {
  const text = formatExpression(expression).replace(/\s+/g, ' ');
  return `\`${text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}...` : text}\``;
}
