// Reads the formulas that a command asserts or assumes, and classifies each as an axiom or not.
import { getFormulas } from '../../logic/problem/rules';
import type { FunctionSymbol } from '../../logic/symbol';
import { and, type Term } from '../../logic/term';
import { collectSymbols } from '../../logic/traverse';
import type { Statement } from '../specification';
import { MAX_NESTING } from '../text/limits';
import { type Span, getSpan } from '../text/span';
import { throwScriptError } from './failures';
import {
  collectExpressionAtoms,
  getAttributeValues,
  type Expression,
  getHeadSymbol,
  getChildren,
  getAtomText,
} from './syntax/expression';
import type { TermReader } from './terms';
import { toScalarValue, createSizeLimitError } from './values';

/** An asserted or assumed formula. Its span is relative to the start of its command. */
export interface Claim extends Statement {
  /** True if the formula is universal through a quantifier in the source. */
  readonly isAxiom: boolean;
  readonly hasQuantifier: boolean;
  readonly symbols: readonly FunctionSymbol[];
  readonly patterns: readonly (readonly Term[])[];
  /** The names by which an interpolation request can refer to the formula. */
  readonly labels: readonly string[];
}

/**
 * Returns true if `formula` is universal under the polarity `positive`. A negated verification condition may contain
 * axioms but is not one itself, because it is expected to be unsatisfiable.
 */
function isUniversal(formula: Term, positive: boolean): boolean {
  const { op, args } = formula;
  if (!formula.quantified) return false;
  if (op === 'forall' || op === 'exists') return (op === 'forall') === positive;
  if (op === 'not') return isUniversal(args[0], !positive);
  if (op !== 'and' && op !== 'or' && op !== 'implies') return false;
  const members = args.map((arg, index) => isUniversal(arg, op === 'implies' && index === 0 ? !positive : positive));
  return (op === 'and') === positive ? members.every(Boolean) : members.some(Boolean);
}

function splitClaims(expression: Expression, reader: TermReader, quantifiers: readonly Span[], depth: number): Claim[] {
  if (depth > MAX_NESTING) throw createSizeLimitError();
  const operands = getChildren(expression).slice(1);
  if (expression.kind === 'list' && getHeadSymbol(expression) === '!') {
    const claims = splitClaims(operands[0], reader, quantifiers, depth + 1);
    const conjunction = toScalarValue(and(getFormulas(claims)));
    reader.defineNames(
      expression,
      conjunction,
      claims.some(({ hasQuantifier }) => hasQuantifier),
    );
    const names = [':named', ':interpolation-group'].flatMap((keyword) =>
      getAttributeValues(expression, keyword).map(getAtomText),
    );
    return claims.map((claim) => ({ ...claim, labels: [...claim.labels, ...names], name: claim.name ?? names.at(0) }));
  }
  const isConjunction = getHeadSymbol(expression) === 'and' && !reader.scope.lookUp('term', 'and');
  if (isConjunction && quantifiers.some(({ start }) => expression.start < start && start < expression.end)) {
    return operands.flatMap((operand) => splitClaims(operand, reader, quantifiers, depth + 1));
  }
  const statementInfo = reader.beginStatement(expression.start);
  const formula = reader.readFormula(expression);
  if (formula.free.length > 0)
    throwScriptError(
      'bad-command',
      expression,
      'this formula uses a definition with a `declare-var` variable that it does not bind',
    );
  const isAxiom = statementInfo.hasQuantifier && isUniversal(formula, true);
  const body = formula.op === 'forall' ? getChildren(expression).at(2) : undefined;
  const name =
    body?.kind === 'list' && getHeadSymbol(body) === '!'
      ? getAttributeValues(body, ':qid').map(getAtomText).at(0)
      : undefined;
  return [
    {
      ...statementInfo,
      name,
      formula,
      span: getSpan(expression),
      isAxiom,
      symbols: collectSymbols([formula]),
      labels: [],
    },
  ];
}

/**
 * Reads `expression` as a list of claims. A conjunction that contains quantifiers is split, so that each axiom has its
 * own span for locality diagnostics and repairs.
 */
export function readClaims(expression: Expression, reader: TermReader): Claim[] {
  const quantifiers = collectExpressionAtoms(expression).filter(({ text }) => text === 'forall' || text === 'exists');
  return splitClaims(expression, reader, quantifiers, 0);
}
