import {
  toLinearDifference,
  isIntegral,
  toLinear,
  toPrimitive,
  scaleLinear,
  linearToTerm,
  type Linear,
} from './linear';
import { computeEuclideanQuotient, isInteger, isZero, ONE, computeRemainder, getSign, ZERO } from './rational';
import { BOOL, INT, isNumeric } from './sort';
import {
  and,
  eq,
  FALSE,
  isBinder,
  ite,
  le,
  lt,
  not,
  numeral,
  operation,
  quantify,
  TRUE,
  truth,
  replaceArgs,
  type Comparison,
  type Term,
} from './term';
import { isSelect } from './theories/arrays/index';
import { getConstructors } from './theories/datatypes/index';
import { memoize, replaceSubterm, createRewriter, substitute } from './traverse';

export const isComparison = (term: Term): term is Term & { op: Comparison } =>
  term.op === 'eq' || term.op === 'le' || term.op === 'lt';

export const isNumericComparison = (term: Term): term is Term & { op: Comparison } =>
  isComparison(term) && isNumeric(term.args[0].sort);

/** Returns the negation of `formula`. A numeric inequality is reversed instead of being wrapped in `not`. */
export function negate(formula: Term): Term {
  if (formula.op === 'truth') return truth(!formula.value);
  if (formula.op === 'not') return formula.args[0];
  if (formula.op === 'eq' || !isNumericComparison(formula)) return not(formula);
  return (formula.op === 'le' ? lt : le)(formula.args[1], formula.args[0]);
}

function simplifyJunction(op: 'and' | 'or', args: readonly Term[]): Term {
  const absorbing = truth(op === 'or');
  const parts = new Set(args.flatMap((arg) => (arg.op === op ? arg.args : [arg])));
  parts.delete(truth(op === 'and'));
  if (parts.has(absorbing)) return absorbing;
  for (const part of parts) if (part.op === 'not' && parts.has(part.args[0])) return absorbing;
  return operation(op, [...parts]);
}

function simplifyComparison(term: Term & { op: Comparison }): Term {
  const [left, right] = term.args;
  if (left === right) return truth(term.op !== 'lt');
  if (left.sort === BOOL) {
    if (left.op === 'truth') return left.value ? right : negate(right);
    return right.op === 'truth' ? simplifyComparison(eq(right, left) as typeof term) : term;
  }
  if (!isNumeric(left.sort)) {
    if (term.op === 'lt') return and([le(left, right), not(eq(left, right))]);
    return term.op === 'eq' && left.op === 'element' && right.op === 'element' ? FALSE : term;
  }
  const { coefficients, constant } = toLinearDifference(term);
  if (coefficients.size > 0) return term;
  const sign = getSign(constant);
  return truth(term.op === 'eq' ? sign === 0 : term.op === 'le' ? sign <= 0 : sign < 0);
}

function simplifyIte(condition: Term, then: Term, otherwise: Term): Term {
  if (condition.op === 'truth') return condition.value ? then : otherwise;
  if (then === otherwise) return then;
  if (then.op === 'truth')
    return simplifyJunction(then.value ? 'or' : 'and', [then.value ? condition : negate(condition), otherwise]);
  return otherwise.op === 'truth' ? simplifyIte(negate(condition), otherwise, then) : ite(condition, then, otherwise);
}

/** Simplifies the top node of `term`, whose arguments must already be simplified. */
export function simplifyNode(term: Term): Term {
  const [first, second, third] = term.args;
  if (isComparison(term)) return simplifyComparison(term);
  switch (term.op) {
    case 'not':
      return negate(first);
    case 'and':
    case 'or':
      return simplifyJunction(term.op, term.args);
    case 'implies':
      if (first === FALSE || second === TRUE || first === second) return TRUE;
      return first === TRUE ? second : second === FALSE ? negate(first) : term;
    case 'ite':
      return simplifyIte(first, second, third);
    case 'forall':
    case 'exists':
      return quantify(
        term.op,
        term.bound.filter((boundVariable) => first.free.includes(boundVariable)),
        first,
      );
    case 'add':
    case 'sub':
    case 'neg':
    case 'mul':
    case 'divide':
      return linearToTerm(toLinear(term));
    case 'abs':
      return first.op === 'numeral' ? numeral(first.value.abs()) : term;
    case 'floor':
      return first.op === 'numeral' ? numeral(first.value.floor()) : first.sort === INT ? first : term;
    case 'div':
    case 'mod': {
      if (first.op !== 'numeral' || second.op !== 'numeral' || isZero(second.value)) return term;
      return numeral((term.op === 'div' ? computeEuclideanQuotient : computeRemainder)(first.value, second.value));
    }
    case 'builtin': {
      if (first?.op === 'lambda' && isSelect(term)) return replaceAndSimplify(first.args[0], first.bound[0], second);
      // Reduces a selector or a tester that is applied to a constructor application.
      const isConstructorApplication =
        first?.op === 'builtin' && first.symbol.kind === 'constructor' && first.sort.kind === 'datatype';
      if (isConstructorApplication && term.symbol.kind === 'tester')
        return truth(first.symbol.name === term.symbol.name);
      const constructorSymbols = isConstructorApplication
        ? getConstructors(first.sort).find(({ constructorSymbol }) => constructorSymbol === first.symbol)
        : undefined;
      return first?.args[constructorSymbols?.selectors.indexOf(term.symbol) ?? -1] ?? term;
    }
    case 'meet':
    case 'join':
      return first === second ? first : term;
    default:
      return term;
  }
}

/** Returns an equivalent term with constants folded and like terms collected, without calling a solver. */
export const simplify = (term: Term): Term => createRewriter(simplifyNode)(term);

/** Up to this depth, a term has too few nested `ite` for skipping their dead branches to matter. */
const MAX_EAGER_DEPTH = 20;

/** Equals `simplify(substitute(formula, values))`, but does not build the branches of `ite` that `values` rule out. */
export function instantiate(formula: Term, values: ReadonlyMap<Term, Term>): Term {
  const substituteEagerly = (term: Term): Term => simplify(substitute(term, values));
  if (formula.depth <= MAX_EAGER_DEPTH) return substituteEagerly(formula);
  const visitTerm = memoize((term): Term => {
    if (term.args.length === 0 || isBinder(term) || values.has(term)) return substituteEagerly(term);
    if (term.op === 'ite') {
      const condition = visitTerm(term.args[0]);
      if (condition.op === 'truth') return visitTerm(term.args[condition.value ? 1 : 2]);
    }
    const args = term.args.map((arg) => (arg.op === 'numeral' ? arg : visitTerm(arg)));
    if (term.op === 'eq' && args.every(({ op }) => op === 'numeral')) return truth(args[0] === args[1]);
    return simplifyNode(replaceArgs(term, args));
  });
  return visitTerm(formula);
}

const selectSummandsBySign = (linear: Linear, sign: number): Linear => ({
  coefficients: new Map(
    [...linear.coefficients]
      .filter(([, factor]) => getSign(factor) === sign)
      .map(([term, factor]) => [term, factor.abs()]),
  ),
  constant: ZERO,
});

/** Returns the atom `linear op 0`, arranged with coprime positive coefficients on both sides. */
export function compareWithZero(op: Comparison, linear: Linear): Term {
  let normalized = toPrimitive(linear);
  if (op === 'eq' && ![...normalized.coefficients.values()].some((factor) => getSign(factor) > 0))
    normalized = scaleLinear(normalized, ONE.neg());
  let relation = op;
  let { constant } = normalized;
  if (isIntegral(normalized)) {
    if (op === 'eq' && !isInteger(constant)) return FALSE;
    if (op !== 'eq') [relation, constant] = ['le', op === 'lt' ? constant.floor().add(ONE) : constant.ceil()];
    if (relation === 'le' && constant.equals(ONE)) [relation, constant] = ['lt', ZERO];
  }
  const [left, right] = [selectSummandsBySign(normalized, 1), selectSummandsBySign(normalized, -1)];
  const isConstantOnLeft = left.coefficients.size === 0 || (right.coefficients.size > 0 && getSign(constant) > 0);
  const sides = isConstantOnLeft ? [{ ...left, constant }, right] : [left, { ...right, constant: constant.neg() }];
  return simplifyNode(operation(relation, sides.map(linearToTerm)));
}

/** Simplifies `term`, and rearranges each numeric comparison with `compareWithZero` for readability. */
export const normalizeComparisons = (term: Term): Term =>
  createRewriter((subterm) =>
    isNumericComparison(subterm) ? compareWithZero(subterm.op, toLinearDifference(subterm)) : simplifyNode(subterm),
  )(term);

export const replaceAndSimplify = (formula: Term, unknown: Term, value: Term): Term =>
  simplify(replaceSubterm(formula, unknown, value));
