// Detects functions that are axiomatized as quotient and remainder, as verifiers do for machine integer division.

import { cartesianProduct, unique } from '../../base/collections';
import type { Definition } from '../../logic/model';
import { collectNonGroundApplications } from '../../logic/problem/rules';
import { simplify } from '../../logic/simplify';
import { INT } from '../../logic/sort';
import type { FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { eq, FALSE, ite, le, neg, numeral, operation, type Application, type Term } from '../../logic/term';
import { createSubstitution, isApplication, substitute, collectSubterms } from '../../logic/traverse';
import { getSourceClauses, getCaseParameters } from './equations';
import { createRemainder } from './macros';
import { createExpander, type Substitution } from './substitution';

type Part = 'div' | 'mod';
type Rounding = (part: Part, dividend: Term, divisor: Term) => Term;

const ZERO = numeral(0);

const divideEuclidean: Rounding = (part, dividend, divisor) => operation(part, [dividend, divisor]);

const divideTruncating: Rounding = (part, dividend, divisor) =>
  ite(le(ZERO, dividend), divideEuclidean(part, dividend, divisor), neg(divideEuclidean(part, neg(dividend), divisor)));

const divideFlooring: Rounding = (part, dividend, divisor) => {
  const ofNegatedOperands = divideEuclidean(part, neg(dividend), neg(divisor));
  return ite(
    le(ZERO, divisor),
    divideEuclidean(part, dividend, divisor),
    part === 'div' ? ofNegatedOperands : neg(ofNegatedOperands),
  );
};

const isBinaryIntegerApplication = (term: Term): term is Application =>
  isApplication(term) && term.args.length === 2 && [term.sort, ...term.symbol.domain].every((sort) => sort === INT);

/**
 * Returns the quotient and remainder symbols of `clause`. A quotient is multiplied by its second argument, and a
 * remainder is another function applied to the same arguments.
 */
function findDivisionSymbols(clause: Term): [FunctionSymbol, Part][] {
  const quotients = collectSubterms([clause]).flatMap(({ op, args }) =>
    op === 'mul'
      ? args
          .filter(isBinaryIntegerApplication)
          .filter((application) => args.includes(application.args[1]) && application.free.length > 0)
      : [],
  );
  return quotients.flatMap((quotient) =>
    collectNonGroundApplications(clause)
      .filter(
        (application) =>
          isBinaryIntegerApplication(application) &&
          application.args.every((arg, index) => arg === quotient.args[index]),
      )
      .map((application): [FunctionSymbol, Part] => [application.symbol, application === quotient ? 'div' : 'mod']),
  );
}

/** Operands that distinguish the three rounding modes. */
const SAMPLES = [-3, -2, 1, 2].map((value) => numeral(value));
const MAX_VARIABLES = 3;

const isFalseAtSample = (clause: Term): boolean =>
  clause.free.length <= MAX_VARIABLES &&
  clause.free.every(({ sort }) => sort === INT) &&
  [...cartesianProduct(clause.free.map(() => SAMPLES))].some(
    (values) => simplify(substitute(clause, createSubstitution(clause.free, values))) === FALSE,
  );

export function findQuotientSubstitution(formulas: readonly Term[], names: NameGenerator): Substitution | undefined {
  const clauses = formulas.flatMap(getSourceClauses);
  const parts = new Map(clauses.flatMap(findDivisionSymbols));
  const valuesAtZero = new Map(unique(parts.keys()).map((symbol) => [symbol, createRemainder(symbol, names)]));
  const createDefinitions = (rounding: Rounding): Map<FunctionSymbol, Definition> =>
    new Map(
      [...parts].map(([symbol, part]) => {
        const parameters = getCaseParameters(symbol);
        const [dividend, divisor] = parameters;
        const body = ite(eq(divisor, ZERO), valuesAtZero.get(symbol) as Term, rounding(part, dividend, divisor));
        return [symbol, { parameters, body }];
      }),
    );
  const definitions = (parts.size > 0 ? [divideEuclidean, divideTruncating, divideFlooring] : [])
    .map(createDefinitions)
    .find((candidate) => {
      const expand = createExpander(candidate);
      return !clauses.some((clause) => expand(clause) !== clause && isFalseAtSample(expand(clause)));
    });
  return definitions && { definitions };
}
