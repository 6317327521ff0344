// The rules for instances, witnesses, lemmas and laws.

import { areArraysEqual } from '../base/collections';
import { BOOL, isAssignableTo, INT } from '../logic/sort';
import type { FunctionSymbol } from '../logic/symbol';
import {
  and,
  forall,
  implies,
  isQuantification,
  le,
  lt,
  not,
  numeral,
  TRUE,
  type Quantification,
  type Term,
} from '../logic/term';
import { createSubstitution, substitute, collectSymbols } from '../logic/traverse';
import type { GroundProof, Instantiation, Lemma, Refutation, Refuter, Witness } from './certificate';
import { assertRule, mapWithLocation } from './errors';
import { abstractQuantifiers, createGroundQuery, interpretInTwoElements } from './ground';

function assertInstantiable(formula: Term, terms: readonly Term[]): asserts formula is Quantification {
  assertRule(isQuantification(formula), { code: 'unquantified-formula', operator: formula.op });
  const [expected, actual] = [formula.bound.length, terms.length];
  assertRule(actual === expected, { code: 'term-count', expected, actual });
}

/** Returns the body of the quantified `formula` with `terms` substituted for its bound variables. */
export function instantiateBody({ formula, terms }: Instantiation): Term {
  assertInstantiable(formula, terms);
  formula.bound.forEach(({ name, sort: expected }, index) => {
    const actual = terms[index].sort;
    assertRule(isAssignableTo(actual, expected), { code: 'term-sort', name, expected, actual });
  });
  return substitute(formula.args[0], createSubstitution(formula.bound, terms));
}

function createInstanceAxiom(instance: Instantiation): Term {
  const { formula, terms } = instance;
  const freeVariable = [formula, ...terms].flatMap(({ free }) => free).at(0);
  assertRule(!freeVariable, { code: 'open-instance', name: freeVariable?.name ?? '' });
  const body = instantiateBody(instance);
  return formula.op === 'forall' ? implies(formula, body) : implies(body, formula);
}

/** Returns the Skolem axiom of `witness`, closed over the variables that its terms depend on. */
export function createChoiceAxiom(witness: Witness): Term {
  const { formula, terms } = witness;
  const body = instantiateBody(witness);
  return forall(terms[0].free, formula.op === 'exists' ? implies(formula, body) : implies(body, formula));
}

/** Returns the negation of `formula` at the constants `at`, and with `measure` also the induction hypothesis. */
export function negateLemma({ formula, at, measure }: Pick<Lemma, 'formula' | 'at' | 'measure'>): Term[] {
  if (formula.op !== 'forall' || at.length === 0) return [not(formula)];
  const negation = not(instantiateBody({ formula, terms: at }));
  if (!measure) return [negation];
  assertRule(measure.sort === INT, { code: 'measure-sort', actual: measure.sort });
  for (const variable of measure.free)
    assertRule(formula.bound.includes(variable), { code: 'measure-variable', name: variable.name });
  const isSmaller = and([
    le(numeral(0), measure),
    lt(measure, substitute(measure, createSubstitution(formula.bound, at))),
  ]);
  return [negation, forall(formula.bound, implies(isSmaller, formula.args[0]))];
}

/** Returns `formulas`, the axioms of `instances` and `laws`, with quantified subformulas replaced by atoms. */
export const abstractWithInstances = (
  formulas: readonly Term[],
  instances: readonly Instantiation[],
  laws: readonly Term[] = [],
): Term[] =>
  abstractQuantifiers([...formulas, ...mapWithLocation('instances', instances, createInstanceAxiom), ...laws]);

function checkGroundProof(
  formulas: readonly Term[],
  { instances, laws }: GroundProof,
  refutes: Refuter,
  code: 'lemma-not-proved' | 'obligation-not-refuted',
): void {
  const negatedLaws = not(and(mapWithLocation('laws', laws, interpretInTwoElements)));
  assertRule(laws.length === 0 || refutes(createGroundQuery([negatedLaws])), {
    code: 'invalid-law',
    location: ['laws'],
  });
  assertRule(refutes(createGroundQuery(abstractWithInstances(formulas, instances, laws))), { code });
}

/** Checks that `witness` applies symbols outside `usedSymbols`, and adds those to `usedSymbols`. */
function checkWitness({ formula, terms }: Witness, usedSymbols: Set<FunctionSymbol>): void {
  assertInstantiable(formula, terms);
  const { args } = terms[0];
  mapWithLocation('terms', terms, (term, index) => {
    assertRule(term.op === 'apply' && args.every(({ op }) => op === 'variable') && areArraysEqual(term.args, args), {
      code: 'witness-form',
    });
    // An integer witness for a real variable would claim that an integer solution exists.
    const { name, sort: expected } = formula.bound[index];
    assertRule(term.sort === expected, { code: 'witness-sort', name, expected, actual: term.sort });
    assertRule(!usedSymbols.has(term.symbol), { code: 'witness-not-fresh', name: term.symbol.name });
    usedSymbols.add(term.symbol);
  });
  for (const variable of formula.free)
    assertRule(args.includes(variable), { code: 'witness-dependency', name: variable.name });
}

/** Checks that `formula` is closed, and that `at` are distinct constants outside `usedSymbols`. */
function checkLemmaStatement({ formula, at }: Lemma, usedSymbols: ReadonlySet<FunctionSymbol>): void {
  const { sort, free } = formula;
  const variableNames = free.map(({ name }) => name);
  assertRule(sort === BOOL && free.length === 0, { code: 'open-lemma', sort, variableNames });
  const variables = formula.op === 'forall' ? formula.bound : [];
  mapWithLocation('at', at, (term, index) => {
    assertRule(index < variables.length && term.op === 'apply' && term.args.length === 0, {
      code: 'lemma-constant-form',
    });
    const { name, sort: expected } = variables[index];
    assertRule(term.sort === expected, { code: 'lemma-constant-sort', name, expected, actual: term.sort });
    assertRule(!usedSymbols.has(term.symbol) && at.indexOf(term) === index, {
      code: 'lemma-constant-not-fresh',
      name: term.symbol.name,
    });
  });
}

/** Throws a `Rejection` unless `refutation` shows the closed `formulas` to be unsatisfiable. */
export function checkRefutation(formulas: readonly Term[], refutation: Refutation, refutes: Refuter): void {
  const assumptions = [...formulas];
  const usedSymbols = new Set(collectSymbols(formulas));
  const markUsed = (terms: readonly Term[]): void => collectSymbols(terms).forEach((symbol) => usedSymbols.add(symbol));
  mapWithLocation('witnesses', refutation.witnesses, (witness) => {
    markUsed([witness.formula]);
    checkWitness(witness, usedSymbols);
    assumptions.push(createChoiceAxiom(witness));
  });
  mapWithLocation('lemmas', refutation.lemmas, (lemma) => {
    markUsed([lemma.formula, lemma.measure ?? TRUE]);
    checkLemmaStatement(lemma, usedSymbols);
    checkGroundProof([...assumptions, ...negateLemma(lemma)], lemma, refutes, 'lemma-not-proved');
    assumptions.push(lemma.formula);
  });
  checkGroundProof(assumptions, refutation, refutes, 'obligation-not-refuted');
}
