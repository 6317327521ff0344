import { areArraysEqual, cartesianProduct, unique } from '../base/collections';
import { toNegationNormalForm } from './negation';
import { simplify } from './simplify';
import { BOOL, type Sort } from './sort';
import { createFunctionSymbol, NameGenerator } from './symbol';
import {
  and,
  apply,
  implies,
  isQuantification,
  not,
  or,
  quantify,
  variable,
  replaceArgs,
  type Term,
  type Variable,
} from './term';
import {
  createSubstitution,
  collectApplications,
  getConjuncts,
  getDisjuncts,
  memoize,
  createFreshNameGenerator,
  substitute,
  collectSubterms,
} from './traverse';

/**
 * The maximum number of clauses from distributing a disjunction. A larger disjunct is left unsplit, or is replaced by a
 * fresh predicate if it has quantifiers.
 */
const MAX_DISTRIBUTED_CLAUSES = 12;

/** Renames the bound variables of `formula` so that no two quantifiers bind the same variable. */
export function renameVariablesApart(formula: Term): Term {
  const usedNames = new Set<string>();
  let names: NameGenerator | undefined;
  const visitTerm = (term: Term): Term => {
    if (!term.quantified) return term;
    if (!isQuantification(term)) return replaceArgs(term, term.args.map(visitTerm));
    const bound = term.bound.map((boundVariable) =>
      usedNames.has(boundVariable.name)
        ? variable((names ??= createFreshNameGenerator([formula])).generateName(boundVariable.name), boundVariable.sort)
        : boundVariable,
    );
    for (const { name } of bound) usedNames.add(name);
    const body = areArraysEqual(bound, term.bound)
      ? term.args[0]
      : substitute(term.args[0], createSubstitution(term.bound, bound));
    return quantify(term.op, bound, visitTerm(body));
  };
  return visitTerm(formula);
}

/**
 * Returns clauses that are equisatisfiable with the closed `formula`, and whose models are all models of `formula`.
 * Their free variables are implicitly universal. Each Skolem symbol is named after its variable, and its term is stored
 * in `witnesses`.
 */
export function clausifyFormula(formula: Term, names: NameGenerator, witnesses = new Map<Term, Term>()): Term[] {
  const clauses: Term[] = [];
  const usedVariables = new Set<Variable>();
  const applyFreshSymbol = (hint: string, args: readonly Term[], sort: Sort): Term => {
    const domain = args.map((arg) => arg.sort);
    return apply(createFunctionSymbol(names.generateName(hint), domain, sort, 'generated'), args);
  };
  const createFreshVariable = (bound: Variable): Variable => {
    const fresh = variable(
      new NameGenerator([...usedVariables].map(({ name }) => name)).generateName(bound.name),
      bound.sort,
    );
    usedVariables.add(fresh);
    return fresh;
  };
  const createSkolemTerm = (bound: Variable, args: readonly Term[]): Term => {
    const term = applyFreshSymbol(bound.name, args, bound.sort);
    if (!witnesses.has(bound)) witnesses.set(bound, term);
    return term;
  };

  // A quantified subformula gets new variables or witnesses at each occurrence, so it is not cached.
  const toClauses = (term: Term): Term[] => (term.quantified ? clausifyNode(term) : clausifyQuantifierFree(term));
  const clausifyQuantifierFree = memoize((term): Term[] => clausifyNode(term));
  const clausifyNode = (term: Term): Term[] => {
    if (isQuantification(term)) {
      const values = term.bound.map((boundVariable) =>
        term.op === 'forall' ? createFreshVariable(boundVariable) : createSkolemTerm(boundVariable, term.free),
      );
      return toClauses(substitute(term.args[0], createSubstitution(term.bound, values)));
    }
    if (!term.quantified && (term.free.length === 0 || collectSubterms([term]).length > 400)) return [term];
    if (term.op === 'and') return unique(term.args.flatMap(toClauses));
    if (term.op !== 'or') return [term];
    let clauseCount = 1;
    const factors = getDisjuncts(term).map((part) => {
      const parts = toClauses(part);
      if (parts.length === 1 || clauseCount * parts.length <= MAX_DISTRIBUTED_CLAUSES) {
        clauseCount *= parts.length;
        return parts;
      }
      if (!part.quantified) return [part];
      const name = applyFreshSymbol('holds', part.free, BOOL);
      clauses.push(...parts.map((clause) => or([not(name), clause])));
      return [name];
    });
    return [...cartesianProduct(factors)].map(or);
  };
  for (const part of getConjuncts(toNegationNormalForm(simplify(formula), false))) {
    usedVariables.clear();
    clauses.push(...toClauses(expandEquivalences(part)));
  }
  return unique(clauses.map(simplify)).filter((clause) => clause !== and([]));
}

/**
 * Expands each non-ground equivalence at clause level into two implications, which may belong to different locality
 * classes.
 */
function expandEquivalences(formula: Term): Term {
  const visitTerm = memoize((term): Term => {
    if (isQuantification(term) || term.op === 'and' || term.op === 'or')
      return replaceArgs(term, term.args.map(visitTerm));
    const [left, right] = term.args;
    if (term.free.length === 0 || term.op !== 'eq' || left.sort !== BOOL) return term;
    return toNegationNormalForm(and([implies(left, right), implies(right, left)]), false);
  });
  return visitTerm(formula);
}

const isNegative = (literal: Term): boolean => literal.op === 'not';

/** Rewrites `clause` as an implication whose conclusion has the literals that satisfy `isConclusion`. */
export function toImplication(clause: Term, isConclusion = (literal: Term): boolean => !isNegative(literal)): Term {
  const literals = getDisjuncts(clause);
  const conclusions = literals.filter(isConclusion);
  if (conclusions.length === 0) conclusions.push(...literals.slice(-1));
  const premises = literals.filter((literal) => !conclusions.includes(literal));
  return premises.length === 0
    ? clause
    : implies(and(premises.map((literal) => toNegationNormalForm(not(literal), false))), or(conclusions));
}

/**
 * Rewrites `instance` as the implication that its axiom most likely was. The conclusion is the trailing run of positive
 * literals that apply a function, and at least the last literal.
 */
export function toReadableInstance(instance: Term): Term {
  const literals = getDisjuncts(instance);
  const lastGuardIndex = literals.findLastIndex(
    (literal, index) =>
      index < literals.length - 1 && (isNegative(literal) || collectApplications([literal]).length === 0),
  );
  return toImplication(instance, (literal) => literals.indexOf(literal) > lastGuardIndex);
}
