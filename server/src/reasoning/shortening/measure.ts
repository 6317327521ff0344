// Size measures that rank formulas by readability.
import { isNonlinear } from '../../logic/linear';
import type { Term } from '../../logic/term';
import { isCompound, memoize } from '../../logic/traverse';

export const isJunction = ({ op }: Term): boolean => op === 'and' || op === 'or';

export const countAtoms = memoize((formula): number =>
  isCompound(formula)
    ? formula.args.reduce((total, arg) => total + countAtoms(arg), 0)
    : Number(formula.op !== 'truth'),
);

const weightCache = new WeakMap<Term, number>();

function getNodeWeight(term: Term): number {
  if (term.op === 'numeral') return 1 + (term.value.toFraction().length - 1) / 8;
  if (term.op === 'not') return 0;
  // Conjunctive normal form is more readable than disjunctive normal form.
  if (term.op === 'or') return 1 + term.args.filter(({ op }) => op === 'and').length;
  return isNonlinear(term) || term.op === 'div' || term.op === 'floor' ? 4 : 1;
}

/** Returns the size of `term`, with extra weight for nonlinear operations and long numerals. */
export function getTermWeight(term: Term): number {
  let weight = weightCache.get(term);
  if (weight === undefined) {
    weight = term.args.reduce((total, arg) => total + getTermWeight(arg), getNodeWeight(term));
    weightCache.set(term, weight);
  }
  return weight;
}

/** Sorts `formulas` stably by atom count, and then by weight. */
export const sortBySimplicity = (formulas: readonly Term[]): Term[] =>
  formulas.toSorted(
    (first, second) => countAtoms(first) - countAtoms(second) || getTermWeight(first) - getTermWeight(second),
  );

export const findSimplest = (formulas: readonly Term[]): Term => sortBySimplicity(formulas)[0];
