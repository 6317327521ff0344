// Equivalence-preserving rewrites that make a formula readable before it is displayed.
import { isNull } from '../../logic/null';
import { negate } from '../../logic/simplify';
import { and, implies, operation, or, type Term, replaceArgs } from '../../logic/term';
import { collectAtoms, collectApplications, isCompound } from '../../logic/traverse';
import { compareByText } from '../projection/polynomial';
import { factorComparison } from './factoring';
import { introduceEquivalences } from './equivalences';
import { toCanonicalLiteral, mapLiterals } from './literals';
import { isJunction, sortBySimplicity, getTermWeight } from './measure';

type FormulaRewriter = (formula: Term) => Term;

/**
 * Returns a function that rewrites a literal to its form in `sourceFormulas`, unless that exceeds the weight of the
 * default form by more than 1.
 */
function createLiteralRewriter(sourceFormulas: readonly Term[]): FormulaRewriter {
  const atoms = collectAtoms(sourceFormulas).filter((atom) => atom.free.length === 0 && !atom.quantified);
  const literals = atoms.toReversed().flatMap((atom) => [atom, negate(atom)]);
  const sourceForms = new Map(literals.map((literal) => [toCanonicalLiteral(literal), literal]));
  return (literal) => {
    const [sourceForm, defaultForm] = [
      sourceForms.get(toCanonicalLiteral(literal)),
      factorComparison(toCanonicalLiteral(literal)),
    ];
    return sourceForm && getTermWeight(sourceForm) <= getTermWeight(defaultForm) + 1 ? sourceForm : defaultForm;
  };
}

const isBound = (literal: Term): boolean => literal.op === 'le' || literal.op === 'lt';

/** Sorts `formulas` by simplicity and text, because the order in which the solver finds them is arbitrary. */
const sortInCanonicalOrder = (formulas: readonly Term[]): Term[] => sortBySimplicity(formulas.toSorted(compareByText));

/** Orders `formulas` so that `a <= b` directly precedes `b <= c`, which the printer shows as a chain. */
function orderIntoChains(formulas: readonly Term[]): Term[] {
  const remaining = [...formulas];
  const ordered: Term[] = [];
  const isChainLink = (low: Term, high: Term): boolean => isBound(low) && isBound(high) && low.args[1] === high.args[0];
  while (remaining.length > 0) {
    const last = ordered.at(-1);
    const next =
      remaining.find((candidate) => last && isChainLink(last, candidate)) ??
      remaining.find((candidate) => !remaining.some((predecessor) => isChainLink(predecessor, candidate))) ??
      remaining[0];
    ordered.push(...remaining.splice(remaining.indexOf(next), 1));
  }
  return ordered;
}

/**
 * Scores how suitable the disjunct `operand` is as the conclusion of an implication. Containing an application has the
 * highest weight.
 */
function computeConclusionScore(operand: Term): number {
  // A null check belongs in the premise.
  if (operand.op === 'eq' && operand.args.some(isNull)) return 0;
  const isNegative = operand.op === 'not' || operand.op === 'lt';
  const applicationBonus = collectApplications([operand]).length > 0 ? 4 : 0;
  return applicationBonus + (isNegative ? 0 : operand.op === 'le' ? 1 : 2);
}

const negateJunction = (formula: Term): Term =>
  isJunction(formula)
    ? operation(formula.op === 'or' ? 'and' : 'or', formula.args.map(negateJunction))
    : negate(formula);

/**
 * Rewrites the disjunction of `operands` as an implication whose premises are the negations of the lower-scoring
 * operands.
 */
function toImplication(operands: readonly Term[], arrangeFormula: FormulaRewriter): Term {
  const maxScore = Math.max(...operands.map(computeConclusionScore));
  const topOperands = operands.filter((operand) => computeConclusionScore(operand) === maxScore);
  const conclusions = topOperands.every(({ op }) => op === 'not') ? topOperands.slice(-1) : topOperands;
  const premises = operands.filter((operand) => !conclusions.includes(operand));
  const conclusion = or(conclusions.map(arrangeFormula));
  return premises.length === 0 ? conclusion : implies(arrangeFormula(and(premises.map(negateJunction))), conclusion);
}

/**
 * Rewrites `formula`, which has only `and` and `or` over literals, with implications, equivalences and chains of
 * comparisons.
 */
export function toReadableFormula(formula: Term, sourceFormulas: readonly Term[]): Term {
  const rewriteLiteral = createLiteralRewriter(sourceFormulas);
  const arrangeFormula = (part: Term): Term => {
    if (part.op === 'and') return and(orderIntoChains(sortInCanonicalOrder(part.args).map(arrangeFormula)));
    if (part.op === 'or') return toImplication(sortInCanonicalOrder(part.args), arrangeFormula);
    const isEquivalence = isCompound(part.op === 'not' ? part.args[0] : part);
    return isEquivalence ? replaceArgs(part, part.args.map(arrangeFormula)) : rewriteLiteral(part);
  };
  return arrangeFormula(introduceEquivalences(mapLiterals(formula, toCanonicalLiteral)));
}
