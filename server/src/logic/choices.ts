// SMT-LIB underspecifies division by zero, and a selector applied to a value of another constructor. A model may have
// to choose these values.

import { isZero } from './rational';
import { simplifyNode } from './simplify';
import { INT, REAL } from './sort';
import { createFunctionSymbol, type FunctionSymbol } from './symbol';
import { and, apply, builtin, eq, FALSE, forall, isBinder, ite, not, numeral, or, TRUE, type Term } from './term';
import { getConstructors } from './theories/datatypes/index';
import { createRewriter, collectSubterms } from './traverse';

const PREFIX = '#open ';

const QUOTIENTS = new Map([
  ['div', createFunctionSymbol(`${PREFIX}div`, [INT], INT, 'generated')],
  ['mod', createFunctionSymbol(`${PREFIX}mod`, [INT], INT, 'generated')],
  ['divide', createFunctionSymbol(`${PREFIX}/`, [REAL], REAL, 'generated')],
]);

/**
 * Returns the name of the operator or selector whose underspecified values the symbol provides, or `undefined` for any
 * other symbol.
 */
export const getChoiceOperatorName = ({ name, kind }: FunctionSymbol): string | undefined =>
  kind === 'generated' && name.startsWith(PREFIX) ? name.slice(PREFIX.length) : undefined;

function introduceChoiceSymbol(term: Term): Term {
  const [first, divisor] = term.args;
  const quotient = QUOTIENTS.get(term.op);
  if (quotient)
    return divisor.op === 'numeral' && !isZero(divisor.value)
      ? term
      : ite(eq(divisor, numeral(0)), apply(quotient, [first]), term);
  if (term.op !== 'builtin' || term.symbol.kind !== 'selector') return term;
  const [{ name, domain, range }, constructors] = [term.symbol, getConstructors(first.sort)];
  const owningConstructor = constructors.find(({ selectors }) => selectors.includes(term.symbol));
  return owningConstructor && constructors.length > 1
    ? ite(
        builtin(owningConstructor.tester, [first]),
        term,
        apply(createFunctionSymbol(PREFIX + name, domain, range, 'generated'), [first]),
      )
    : term;
}

/** Matches the floating-point operators that are underspecified for some arguments, such as `fp.min` of +0 and -0. */
const UNDERSPECIFIED_FLOAT_OPERATORS = /^(fp\.(min|max|to_real)|\(_ fp\.to_[us]bv .*)$/;

function getNodeCondition(term: Term): Term {
  if (term.op === 'builtin' && term.symbol.kind === 'operator' && UNDERSPECIFIED_FLOAT_OPERATORS.test(term.symbol.name))
    return FALSE;
  const rewritten = introduceChoiceSymbol(term);
  if (rewritten === term) return TRUE;
  return rewritten.args[1] === term ? rewritten.args[0] : not(rewritten.args[0]);
}

/** Returns a sufficient condition for the value of `root` to be independent of all underspecified values. */
export function computeWellDefinedCondition(root: Term): Term {
  const conditions = new Map<Term, Term>();
  const getCondition = (term: Term): Term => conditions.get(term) ?? TRUE;
  const computeCondition = (term: Term): Term => {
    const { op, args } = term;
    const allWellDefined = simplifyNode(and([...args.map(getCondition), getNodeCondition(term)]));
    if (allWellDefined === TRUE) return allWellDefined;
    if (isBinder(term)) return forall(term.bound, allWellDefined);
    if (op === 'ite') return and([getCondition(args[0]), ite(args[0], getCondition(args[1]), getCondition(args[2]))]);
    if (op !== 'and' && op !== 'or' && op !== 'implies') return allWellDefined;
    const createShortCircuitCondition = (arg: Term, index: number): Term =>
      and([getCondition(arg), op === 'and' || (op === 'implies' && index === 0) ? not(arg) : arg]);
    return or([allWellDefined, ...args.map(createShortCircuitCondition)]);
  };
  for (const term of collectSubterms([root])) conditions.set(term, computeCondition(term));
  return getCondition(root);
}

/** Rewrites `term` so that each underspecified value is an application of a generated function symbol. */
export const introduceChoiceSymbols = (term: Term): Term => createRewriter(introduceChoiceSymbol)(term);
