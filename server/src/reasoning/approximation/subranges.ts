// Approximates a declared sort by a range of integers, as for the machine integers of Why3 and SPARK.

import { Deadline } from '../../base/deadline';
import { SortMap, collectSorts, collectComponentSorts } from '../../logic/carriers';
import { toLinearDifference } from '../../logic/linear';
import type { Definition } from '../../logic/model';
import type { Rule } from '../../logic/problem/rules';
import { isNumericComparison, simplify } from '../../logic/simplify';
import { INT, isTheorySort, type Sort } from '../../logic/sort';
import { createFunctionSymbol, type FunctionSymbol, type NameGenerator } from '../../logic/symbol';
import {
  add,
  and,
  apply,
  forall,
  implies,
  isBinder,
  isQuantification,
  le,
  numeral,
  operation,
  quantify,
  sub,
  type Term,
} from '../../logic/term';
import { collectFunctions, isApplication, createRewriter, collectSubterms, collectSymbols } from '../../logic/traverse';
import { getNamePrefix, type Approximation } from './approximation';
import { createClampingCoding, createExactCoding, type Bounds } from './codings';
import { getCaseParameters } from './equations';
import { restoreModel, dropValidConjuncts } from './substitution';

/**
 * Returns the constant bounds that `rules` impose on all values of the integer function `symbol`, or `undefined` if
 * there are none or they are inconsistent.
 */
export function findRangeBounds(symbol: FunctionSymbol, rules: readonly Rule[]): Bounds | undefined {
  if (symbol.range !== INT) return undefined;
  let low: bigint | undefined, high: bigint | undefined;
  for (const { formula } of rules) {
    const linear = isNumericComparison(formula) && formula.op !== 'eq' ? toLinearDifference(formula) : undefined;
    const [[application, factor] = [], ...otherTerms] = linear?.coefficients ?? [];
    if (!linear || !application || !factor || otherTerms.length > 0 || !isApplication(application)) continue;
    if (
      application.symbol !== symbol ||
      application.free.length < application.args.length ||
      application.args.some(({ op }) => op !== 'variable')
    )
      continue;
    const rationalBound = linear.constant.neg().div(factor);
    const [isUpper, isStrict] = [factor.s > 0n, formula.op === 'lt'];
    const roundedBound = isUpper === isStrict ? rationalBound.ceil() : rationalBound.floor();
    const bound = roundedBound.s * roundedBound.n + (isStrict ? (isUpper ? -1n : 1n) : 0n);
    if (isUpper) high = high !== undefined && high < bound ? high : bound;
    else low = low !== undefined && low > bound ? low : bound;
  }
  const isEmpty = low !== undefined && high !== undefined && high < low;
  return isEmpty || (low === undefined && high === undefined) ? undefined : { low, high };
}

/**
 * Returns a bounded unary observer that maps a sort to the integers, provided that it is the only observer of the sort
 * or the sort has an injectivity axiom.
 */
export function findSubrangeFunction(
  formulas: readonly Term[],
  rules: readonly Rule[],
  observers: ReadonlyMap<Sort, readonly FunctionSymbol[]>,
): FunctionSymbol | undefined {
  const nestedSorts = collectComponentSorts(collectSorts(formulas).filter(isTheorySort));
  return [...observers].flatMap(([sort, sortObservers]) => {
    const bounded = sortObservers.filter((symbol) => symbol.domain.length === 1 && findRangeBounds(symbol, rules));
    const isDeterminedByObserver = sortObservers.length === 1 || hasInjectivityAxiom(rules, sort);
    return bounded.length > 0 && isDeterminedByObserver && !nestedSorts.includes(sort) ? bounded[0] : [];
  })[0];
}

/** Returns true if a rule equates variables of `sort` and applies exactly one function to that sort. */
function hasInjectivityAxiom(rules: readonly Rule[], sort: Sort): boolean {
  return rules.some(
    ({ formula }) =>
      collectFunctions([formula]).filter(({ domain }) => domain.includes(sort)).length === 1 &&
      collectSubterms([formula]).some(
        ({ op, args }) => op === 'eq' && args.some((side) => side.op === 'variable' && side.sort === sort),
      ),
  );
}

/** Returns the functions `f` for which `formulas` contain the equation `toInteger(f(n)) = n`. */
const findInverseConversions = (toInteger: FunctionSymbol, formulas: readonly Term[]): FunctionSymbol[] =>
  collectFunctions(
    collectSubterms(formulas).flatMap(({ op, args }) =>
      (op === 'eq' ? args : []).flatMap((side) => {
        const argument = isApplication(side) && side.symbol === toInteger ? side.args[0] : undefined;
        const isFromInteger =
          argument && isApplication(argument) && argument.args.length === 1 && argument.symbol.domain[0] === INT;
        return isFromInteger && argument.args[0].op === 'variable' && args.includes(argument.args[0]) ? argument : [];
      }),
    ),
  );

export function approximateAsSubrange(
  formulas: readonly Term[],
  toInteger: FunctionSymbol,
  bounds: Bounds,
  names: NameGenerator,
  deadline: Deadline,
): Approximation {
  const [sort] = toInteger.domain;
  const isCompared = collectSubterms(formulas).some(({ op, args }) => op === 'eq' && args[0].sort === sort);
  const coding = isCompared ? createExactCoding(sort, bounds, names) : createClampingCoding(bounds);
  const carriers = new Map([[sort, coding.carrier]]);
  const [integerSortMap, carrierSortMap] = [new SortMap(new Map([[sort, INT]])), new SortMap(carriers)];
  const createRangeConstraint = (term: Term): Term =>
    and([
      ...(bounds.low === undefined ? [] : [le(numeral(bounds.low), term)]),
      ...(bounds.high === undefined ? [] : [le(term, numeral(bounds.high))]),
    ]);
  // A conversion from the integers is total, so it also needs a value for arguments outside the range.
  const conversions = findInverseConversions(toInteger, formulas);
  const { low = 0n, high = 0n } = bounds;
  const mapIntoRange = (term: Term): Term =>
    coding.wrapsAround
      ? add(numeral(low), operation('mod', [sub(term, numeral(low)), numeral(high - low + 1n)]))
      : createClampingCoding(bounds).decode(term);
  const affectedSymbols = collectSymbols(formulas).filter(
    (symbol) => symbol !== toInteger && !conversions.includes(symbol) && integerSortMap.mapSymbol(symbol) !== symbol,
  );
  const counterparts = new Map(
    affectedSymbols.map((symbol) => {
      const { domain, range } = integerSortMap.mapSymbol(symbol);
      return [
        integerSortMap.mapSymbol(symbol),
        createFunctionSymbol(names.generateName(`${getNamePrefix(symbol)}_number`), domain, range),
      ];
    }),
  );
  const addRangeGuards = createRewriter((term) => {
    const guards = isBinder(term) ? term.bound.filter((variable) => variable.sort === sort) : [];
    if (!isQuantification(term) || guards.length === 0) return term;
    const guard = and(guards.map((variable) => createRangeConstraint(apply(toInteger, [variable]))));
    return quantify(
      term.op,
      term.bound,
      term.op === 'forall' ? implies(guard, term.args[0]) : and([guard, term.args[0]]),
    );
  });
  const replaceSymbols = createRewriter((term) => {
    if (term.op !== 'apply') return term;
    if (conversions.some((conversion) => integerSortMap.mapSymbol(conversion) === term.symbol))
      return mapIntoRange(term.args[0]);
    return term.symbol === integerSortMap.mapSymbol(toInteger)
      ? term.args[0]
      : apply(counterparts.get(term.symbol) ?? term.symbol, term.args);
  });
  const definitions = new Map<FunctionSymbol, Definition>();
  const rangeAxioms: Term[] = [];
  for (const symbol of [toInteger, ...affectedSymbols]) {
    const parameters = getCaseParameters(carrierSortMap.mapSymbol(symbol));
    const args = parameters.map((parameter, index) =>
      symbol.domain[index] === sort ? coding.decode(parameter) : parameter,
    );
    const counterpart = counterparts.get(integerSortMap.mapSymbol(symbol));
    const value = counterpart ? apply(counterpart, args) : args[0];
    definitions.set(carrierSortMap.mapSymbol(symbol), {
      parameters,
      body: symbol.range === sort ? coding.encode(value) : value,
    });
    if (counterpart && symbol.range === sort)
      rangeAxioms.push(
        forall(
          getCaseParameters(counterpart),
          createRangeConstraint(apply(counterpart, getCaseParameters(counterpart))),
        ),
      );
  }
  for (const symbol of conversions.map((conversion) => carrierSortMap.mapSymbol(conversion))) {
    const parameters = getCaseParameters(symbol);
    definitions.set(symbol, {
      parameters,
      body: coding.encode(coding.wrapsAround ? parameters[0] : mapIntoRange(parameters[0])),
    });
  }
  const remainingFormulas = formulas.flatMap((formula) => {
    const rewritten = replaceSymbols(integerSortMap.mapTerm(addRangeGuards(formula)));
    return rewritten === formula ? formula : dropValidConjuncts(rewritten, deadline);
  });
  return {
    formulas: [...remainingFormulas, ...rangeAxioms.map(simplify)],
    restore: (model) => restoreModel(formulas, { carriers, definitions }, model),
  };
}
