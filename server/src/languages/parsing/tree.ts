// A copy of a tree-sitter tree as plain objects, which are faster to traverse and need no manual deallocation.
import type { Node } from 'web-tree-sitter';
import type { Span } from '../text/span';

export interface SyntaxNode extends Span {
  readonly type: string;
  /** Comments, parentheses and commas are omitted. */
  readonly children: readonly SyntaxNode[];
}

export class NestingLimitError extends Error {}

const NO_CHILDREN: readonly SyntaxNode[] = [];
const OMITTED_NODE_TYPES = new Set(['comment', '(', ')', ',']);

/**
 * Copies the tree at `root`, with spans relative to `origin`. Throws `NestingLimitError` if it is deeper than
 * `maxDepth`.
 */
export function copyTree(root: Node, origin: number, maxDepth: number): SyntaxNode {
  const cursor = root.walk();
  const roots: SyntaxNode[] = [];
  /** For each ancestor of the cursor, the children that have been copied so far. */
  const childListStack = [roots];
  try {
    for (;;) {
      const type = cursor.nodeType;
      if (!OMITTED_NODE_TYPES.has(type)) {
        const [start, end] = [cursor.startIndex - origin, cursor.endIndex - origin];
        const children: SyntaxNode[] | undefined = cursor.gotoFirstChild() ? [] : undefined;
        childListStack[childListStack.length - 1].push({ type, start, end, children: children ?? NO_CHILDREN });
        if (children && childListStack.push(children) > maxDepth) throw new NestingLimitError();
        if (children) continue;
      }
      while (childListStack.length > 1 && !cursor.gotoNextSibling()) {
        cursor.gotoParent();
        childListStack.pop();
      }
      if (childListStack.length === 1) return roots[0];
    }
  } finally {
    cursor.delete();
  }
}

export const findChildOfType = (node: SyntaxNode, type: string): SyntaxNode | undefined =>
  node.children.find((child) => child.type === type);

export const getChildrenOfType = (node: SyntaxNode, type: string): SyntaxNode[] =>
  node.children.filter((child) => child.type === type);
