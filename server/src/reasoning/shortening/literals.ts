// The candidate literals from which a shorter formula is built.
import { range, unique } from '../../base/collections';
import { printLoc } from '../../languages/loc/print';
import { toRational } from '../../logic/rational';
import { isNumericComparison, negate, simplify } from '../../logic/simplify';
import { isOrdered } from '../../logic/sort';
import { eq, le, operation, sub, type Term, replaceArgs } from '../../logic/term';
import { collectAtoms, isCompound } from '../../logic/traverse';
import { constraintToAtom, toConstraint, normalizeConstraint } from '../projection/constraint';
import { expandToPolynomial } from '../projection/polynomial';
import { sortBySimplicity } from './measure';

const canonicalCache = new WeakMap<Term, Term>();

function computeCanonicalLiteral(literal: Term): Term {
  if (literal.op === 'not') return negate(toCanonicalLiteral(literal.args[0]));
  if (isNumericComparison(literal)) return constraintToAtom(toConstraint(literal));
  const [left, right] = literal.args;
  return literal.op === 'eq' && printLoc(right) < printLoc(left) ? eq(right, left) : literal;
}

/** Returns the canonical representative of all rearrangements of `literal`. */
export function toCanonicalLiteral(literal: Term): Term {
  let canonicalLiteral = canonicalCache.get(literal);
  if (!canonicalLiteral) canonicalCache.set(literal, (canonicalLiteral = computeCanonicalLiteral(literal)));
  return canonicalLiteral;
}

/** Applies `transform` to each literal of `formula`. */
export const mapLiterals = (formula: Term, transform: (literal: Term) => Term): Term =>
  isCompound(formula.op === 'not' ? formula.args[0] : formula)
    ? replaceArgs(
        formula,
        formula.args.map((arg) => mapLiterals(arg, transform)),
      )
    : transform(formula);

export const complementLiteral = (literal: Term): Term => toCanonicalLiteral(negate(literal));

/** Moduli above this are not searched for divisors. */
const MAX_MODULUS = 1000;

/**
 * Returns the congruences that an atom implies for the proper divisors of its modulus, such as 2 and 3 for `mod(t, 6) =
 * 5`.
 */
function deriveDivisorCongruences({ op, args: [left, right] }: Term): Term[] {
  const modulus = op === 'eq' && left.op === 'mod' ? left.args[1] : undefined;
  if (modulus?.op !== 'numeral' || right.op !== 'numeral' || modulus.value.gt(MAX_MODULUS)) return [];
  const size = modulus.value.valueOf();
  const polynomial = expandToPolynomial(sub(left.args[0], right));
  const divisors = range(size).filter((divisor) => divisor > 1 && size % divisor === 0);
  return divisors.map((divisor) =>
    toCanonicalLiteral(constraintToAtom({ polynomial, relation: 'eq', modulus: toRational(divisor) })),
  );
}

/** Returns all comparisons between the two sides of `atom`, and their negations. The weaker ones come first. */
function getRelatedLiterals(atom: Term): Term[] {
  const [left, right] = atom.args;
  if (isNumericComparison(atom)) {
    const nonStrictBounds = [le(left, right), le(right, left)].map(toCanonicalLiteral);
    const equation = toCanonicalLiteral(eq(left, right));
    const equations = [...deriveDivisorCongruences(equation), equation].flatMap((atom) => [atom, negate(atom)]);
    const bounds = [...nonStrictBounds, ...nonStrictBounds.map(complementLiteral)];
    return left.op === 'mod' ? [...equations, ...bounds] : [...bounds, ...equations];
  }
  const atoms = atom.op === 'eq' && isOrdered(left.sort) ? [le(left, right), le(right, left), atom] : [atom];
  return [...atoms, ...atoms.map(negate)];
}

/** Returns literals over the variable-free atoms of `formulas`, closed under negation and sorted by simplicity. */
export function collectCandidateLiterals(formulas: readonly Term[]): Term[] {
  const atoms = collectAtoms(formulas.map(simplify)).filter(({ free }) => free.length === 0);
  const literals = unique(atoms.map(toCanonicalLiteral)).flatMap((atom) =>
    atom.op === 'truth' ? [] : getRelatedLiterals(atom),
  );
  return sortBySimplicity(unique(literals).filter(({ op }) => op !== 'truth'));
}

/**
 * Returns the equation that the bound `literal` and its opposite bound imply, or `undefined` unless it is a non-strict
 * bound.
 */
function toBoundaryEquation(literal: Term): Term | undefined {
  if (!isNumericComparison(literal))
    return literal.op === 'le' ? toCanonicalLiteral(eq(literal.args[0], literal.args[1])) : undefined;
  if (literal.op === 'eq') return undefined;
  const { polynomial, relation } = normalizeConstraint(toConstraint(literal));
  return relation === 'le' ? constraintToAtom({ polynomial, relation: 'eq' }) : undefined;
}

/**
 * Merges two opposite bounds into an equation, and their negations into a disequation. The literals of `formula` must
 * be canonical.
 */
export function mergeBoundsIntoEquations(formula: Term): Term {
  if (formula.op !== 'and' && formula.op !== 'or') return formula;
  const args = unique(formula.args.map(mergeBoundsIntoEquations));
  const isConjunction = formula.op === 'and';
  const equations = args.map((arg) => toBoundaryEquation(isConjunction ? arg : negate(arg)));
  const merged = args.map((arg, index) => {
    const equation = equations[index];
    if (!equation || equations.indexOf(equation) === equations.lastIndexOf(equation)) return arg;
    return isConjunction ? equation : negate(equation);
  });
  return operation(formula.op, unique(merged));
}
