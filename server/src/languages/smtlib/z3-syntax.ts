// Prints the commands of a script with Z3's spelling of string literals and of cvc5's finite sets.

import { escapeStringLiteral } from '../../logic/theories/strings/index';
import { getIntroducedNames } from './declarations';
import {
  collectExpressionAtoms,
  isSymbol,
  printExpression,
  getAtomText,
  walkExpression,
  writeAtom,
  type Atom,
  type Command,
  type Expression,
} from './syntax/expression';

const printAtom = (atom: Atom): string => (atom.kind === 'string' ? escapeStringLiteral(atom.text) : writeAtom(atom));

export const printForZ3 = (expression: Expression): string => printExpression(expression, printAtom);

/** cvc5's `Set` is finite. Z3's `Set` is an array, which may be infinite, so the counterpart is `FiniteSet`. */
const Z3_SET_NAMES = new Map([
  ['Set', 'FiniteSet'],
  ['set.member', 'set.in'],
  ['set.inter', 'set.intersect'],
  ['set.minus', 'set.difference'],
  ['set.card', 'set.size'],
]);

/** Returns true if `commands` use operators named `set.…` on `Set`, and respelling them cannot capture a name. */
export function hasCvc5Sets(commands: readonly Command[]): boolean {
  const names = new Set(commands.flatMap(collectExpressionAtoms).flatMap((atom) => (isSymbol(atom) ? atom.text : [])));
  const isSetName = (name: string): boolean => name === 'Set' || name.startsWith('set.');
  return (
    [...names].some((name) => name.startsWith('set.')) &&
    ![...Z3_SET_NAMES.values()].some((name) => names.has(name)) &&
    !commands.flatMap(getIntroducedNames).some(({ name }) => isSetName(name.text))
  );
}

/** Like `printForZ3`, for a script of which `hasCvc5Sets` is true. */
export function printWithZ3Sets(root: Expression): string {
  // `(set.insert a b s)` becomes `(set.union (set.singleton a) (set.union (set.singleton b) s))`.
  const lists: Expression[] = [];
  walkExpression(root, (node) => node.kind === 'list' && lists.push(node));
  const translations = new Map<Expression, Expression>();
  for (const list of lists.reverse()) {
    if (list.kind !== 'list') continue;
    const items = list.items.map((item) => translations.get(item) ?? item);
    const createApplication = (text: string, ...operands: Expression[]): Expression => ({
      ...list,
      items: [{ kind: 'symbol', text, start: list.start, end: list.start }, ...operands],
    });
    const insertElement = (set: Expression, element: Expression): Expression =>
      createApplication('set.union', createApplication('set.singleton', element), set);
    const isInsertion = getAtomText(items[0]) === 'set.insert' && items.length > 2;
    translations.set(list, isInsertion ? items.slice(1).reduceRight(insertElement) : { ...list, items });
  }
  return printExpression(translations.get(root) ?? root, (atom) => Z3_SET_NAMES.get(atom.text) ?? printAtom(atom));
}
