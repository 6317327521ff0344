// Negation normal form.
import { negate, simplify, replaceAndSimplify } from './simplify';
import { BOOL } from './sort';
import { NameGenerator } from './symbol';
import { and, isQuantification, ite, not, operation, or, quantify, variable, replaceArgs, type Term } from './term';
import { createSubstitution, isCompound, substitute } from './traverse';

/** Lifts the first quantified subformula, such as the condition of an `ite` term, out of `atom` by a case split. */
function liftQuantifier(atom: Term): Term {
  const findQuantifiedSubformula = (term: Term): Term | undefined => {
    if (term !== atom && term.sort === BOOL) return term;
    return findQuantifiedSubformula(term.args.find((arg) => arg.quantified) as Term);
  };
  const formula = findQuantifiedSubformula(atom) as Term;
  const substituteTruthValue = (value: Term): Term => replaceAndSimplify(atom, formula, value);
  return ite(formula, substituteTruthValue(and([])), substituteTruthValue(or([])));
}

/**
 * Pushes negations down to the atoms. A quantifier-free equivalence or `ite` is expanded only if `shouldExpandAll` is
 * true.
 */
export function toNegationNormalForm(formula: Term, shouldExpandAll = true): Term {
  const cacheByPolarity = [new Map<Term, Term>(), new Map<Term, Term>()];
  const visitTerm = (term: Term, positive: boolean): Term => {
    let result = cacheByPolarity[Number(positive)].get(term);
    if (!result) cacheByPolarity[Number(positive)].set(term, (result = convertNode(term, positive)));
    return result;
  };
  const convertNode = (term: Term, positive: boolean): Term => {
    const [first, second, third] = term.args;
    if (term.op === 'not') return visitTerm(first, !positive);
    if (term.op === 'implies') return visitTerm(or([not(first), second]), positive);
    if (term.op === 'and' || term.op === 'or') {
      return operation(
        (term.op === 'and') === positive ? 'and' : 'or',
        term.args.map((arg) => visitTerm(arg, positive)),
      );
    }
    if (isQuantification(term)) {
      return quantify(
        (term.op === 'forall') === positive ? 'forall' : 'exists',
        term.bound,
        visitTerm(first, positive),
      );
    }
    if (isCompound(term) && (shouldExpandAll || term.quantified)) {
      const [then, otherwise] = term.op === 'ite' ? [second, third] : [second, not(second)];
      return and([
        or([visitTerm(first, false), visitTerm(then, positive)]),
        or([visitTerm(first, true), visitTerm(otherwise, positive)]),
      ]);
    }
    if (term.quantified) return visitTerm(liftQuantifier(term), positive);
    return positive ? term : negate(term);
  };
  return visitTerm(formula, true);
}

/**
 * Returns the simplified negation normal form of `formula`, whose only connectives above the literals are `and` and
 * `or`.
 */
export const toSimplifiedNnf = (formula: Term): Term => simplify(toNegationNormalForm(simplify(formula)));

export const negateToNnf = (formula: Term): Term => toSimplifiedNnf(not(formula));

/** Negates `formula`, and replaces the outermost existential variables of the result by fresh free variables. */
export function negateAndFreeExistentials(formula: Term): Term {
  let variableCount = 0;
  const freeExistentials = (part: Term): Term => {
    if (!part.quantified || part.op === 'forall') return part;
    if (part.op !== 'exists') return replaceArgs(part, part.args.map(freeExistentials));
    const freshVariables = part.bound.map(({ sort }) => variable(names.generateName(`#${variableCount++}`), sort));
    return freeExistentials(substitute(part.args[0], createSubstitution(part.bound, freshVariables)));
  };
  const names = new NameGenerator(formula.free.map(({ name }) => name));
  return freeExistentials(toNegationNormalForm(not(formula), false));
}
