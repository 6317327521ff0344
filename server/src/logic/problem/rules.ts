import { solveEquation } from '../bounds';
import { clausifyFormula, renameVariablesApart } from '../clausify';
import { eliminateLambdas } from '../lambdas';
import { simplify, replaceAndSimplify } from '../simplify';
import { TRUE, type Application, type Term, type Variable } from '../term';
import { collectApplications, getDisjuncts, createSymbolNameGenerator } from '../traverse';
import type { FormulaIndex } from './problem';

/** A quantifier-free formula, with the index of the statement that implies it. */
export interface Fact {
  readonly formula: Term;
  readonly origin: FormulaIndex;
  /** The indices of additional statements that the fact depends on. */
  readonly extraOrigins?: readonly FormulaIndex[];
}

export const getOrigins = ({ origin, extraOrigins = [] }: Fact): FormulaIndex[] => [origin, ...extraOrigins];

/** A fact whose free variables are implicitly universal. */
export interface Rule extends Fact {
  /** True if the source statement has a quantifier inside a guard or below another connective. */
  readonly isNested?: boolean;
  /**
   * The clause as derived from its statement, with the variable replacements in order. Valid only while it equals the
   * rule's `formula`.
   */
  readonly lineage?: { readonly formula: Term; readonly replaced: Replacements };
}

export type Replacements = readonly (readonly [Variable, Term])[];

/** A statement with its bound variables renamed apart, and the Skolem term of each Skolemised variable. */
export interface Skolemisation {
  readonly formula: Term;
  readonly witnesses: ReadonlyMap<Term, Term>;
}

export interface NormalForm {
  readonly ground: readonly Fact[];
  readonly rules: readonly Rule[];
  /** One entry per statement, required for building a certificate. */
  readonly skolemised?: readonly Skolemisation[];
}

/** Returns the `formula` of each of `items`, which may be facts, rules or statements. */
export const getFormulas = (items: readonly { readonly formula: Term }[]): Term[] =>
  items.map(({ formula }) => formula);

export const getClauses = ({ ground, rules }: NormalForm): Term[] => getFormulas([...ground, ...rules]);

/** Partitions `facts` into ground facts and rules. */
export const createNormalForm = (facts: readonly Fact[]): NormalForm => ({
  ground: facts.filter(({ formula }) => formula.free.length === 0),
  rules: facts.filter(({ formula }) => formula.free.length > 0),
});

/** Returns the applications in `formula` whose arguments contain a variable, innermost first. */
export const collectNonGroundApplications = (formula: Term): Application[] =>
  collectApplications([formula]).filter((application) => application.free.length > 0);

/**
 * Eliminates the variables that a premise of `clause` defines, so that manual flattening does not change the result.
 * Appends each substitution to `replaced`. A premise `i = k` over `a(i)` is retained: substituting it would make `a(k)`
 * a ground term of every goal, which the axiom does not require.
 */
function resolveDefinitions(clause: Term, replaced: [Variable, Term][]): Term {
  for (const literal of getDisjuncts(clause)) {
    const isFunctionArgument = (candidate: Variable): boolean =>
      collectNonGroundApplications(clause).some((application) => application.free.includes(candidate));
    const sideVariables = literal.free.filter((candidate) => literal.args[0]?.args.includes(candidate));
    for (const unknown of new Set([...sideVariables.toReversed(), ...literal.free])) {
      const value = literal.op === 'not' ? solveEquation(literal.args[0], unknown) : undefined;
      if (value && (value.free.length > 0 || !isFunctionArgument(unknown))) {
        replaced.push([unknown, value]);
        return resolveDefinitions(replaceAndSimplify(clause, unknown, value), replaced);
      }
    }
  }
  return clause;
}

const hasInnerQuantifier = ({ op, args, quantified }: Term): boolean =>
  op === 'forall' || op === 'and' ? args.some(hasInnerQuantifier) : quantified;

/** Skolemises and clausifies closed formulas. */
export function normalizeFormulas(formulas: readonly Term[], names = createSymbolNameGenerator(formulas)): NormalForm {
  const skolemised = formulas.map((formula) => ({
    formula: renameVariablesApart(eliminateLambdas(formula, names)),
    witnesses: new Map<Term, Term>(),
  }));
  const facts = skolemised.flatMap(({ formula: statement, witnesses }, origin): Rule[] => {
    if (!statement.quantified) return [{ formula: simplify(statement), origin }];
    const isNested = hasInnerQuantifier(statement);
    return clausifyFormula(statement, names, witnesses).map((clause) => {
      const replaced: [Variable, Term][] = [];
      const formula = resolveDefinitions(clause, replaced);
      return { formula, origin, lineage: { formula, replaced }, ...(isNested && { isNested }) };
    });
  });
  return { ...createNormalForm(facts.filter(({ formula }) => formula !== TRUE)), skolemised };
}
