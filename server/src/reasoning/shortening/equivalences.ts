// Recognises `p <--> q` in a formula that has only `and` and `or` over canonical literals.
import { generatePairs, cartesianProduct, unique } from '../../base/collections';
import { negateToNnf } from '../../logic/negation';
import { eq, operation, type Term } from '../../logic/term';
import { toCanonicalLiteral, complementLiteral, mapLiterals } from './literals';
import { isJunction, sortBySimplicity } from './measure';

/** Subformulas are compared by their truth tables if they have at most this number of atoms. */
const MAX_ATOMS = 8;

const collectLiterals = (formula: Term): Term[] =>
  isJunction(formula) ? formula.args.flatMap(collectLiterals) : [formula];

function evaluateFormula(formula: Term, literals: readonly Term[]): boolean {
  if (!isJunction(formula)) return literals.includes(formula);
  return formula.args[formula.op === 'and' ? 'every' : 'some']((arg) => evaluateFormula(arg, literals));
}

function areComplementary(first: Term, second: Term): boolean {
  const literals = unique([first, second].flatMap(collectLiterals));
  const atoms = literals.filter((literal, index) => !literals.slice(0, index).includes(complementLiteral(literal)));
  if (atoms.length > MAX_ATOMS) return false;
  const rows = [...cartesianProduct(atoms.map((atom) => [atom, complementLiteral(atom)]))];
  return rows.every((row) => evaluateFormula(first, row) !== evaluateFormula(second, row));
}

/**
 * Returns `[p, q]` if `first` and `second` are `OR(p, q)` and `OR(NOT(p), NOT(q))`, or the same with `AND`, and
 * otherwise `undefined`.
 */
function matchEquivalence(first: Term, second: Term): [Term, Term] | undefined {
  if (!isJunction(first) || first.op !== second.op) return undefined;
  const removeLiteral = (junction: Term, literal: Term): Term =>
    operation(
      junction.op as 'and' | 'or',
      junction.args.filter((arg) => arg !== literal),
    );
  for (const literal of sortBySimplicity(first.args.filter((arg) => !isJunction(arg)))) {
    const [firstRest, secondRest] = [removeLiteral(first, literal), removeLiteral(second, complementLiteral(literal))];
    if (secondRest !== second && areComplementary(firstRest, secondRest))
      return literal.op === 'not' ? [complementLiteral(literal), secondRest] : [literal, firstRest];
  }
  return undefined;
}

export function introduceEquivalences(formula: Term): Term {
  if (formula.op !== 'and' && formula.op !== 'or') return formula;
  const replacements = new Map<Term, Term[]>();
  for (const [first, second] of generatePairs(formula.args)) {
    const sides = replacements.has(first) || replacements.has(second) ? undefined : matchEquivalence(first, second);
    if (!sides) continue;
    const right = formula.op === 'or' ? sides[1] : mapLiterals(negateToNnf(sides[1]), toCanonicalLiteral);
    replacements.set(first, [eq(sides[0], introduceEquivalences(right))]).set(second, []);
  }
  return operation(
    formula.op,
    formula.args.flatMap((arg) => replacements.get(arg) ?? [introduceEquivalences(arg)]),
  );
}
