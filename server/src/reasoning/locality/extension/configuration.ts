// A symbolic partial model for the one-point extension test: a few points at which the functions of a group are
// defined, and one new point.
import { cartesianProduct, range, unique } from '../../../base/collections';
import { equateArguments } from '../../../logic/purify';
import { simplify } from '../../../logic/simplify';
import { BOOL, type Sort } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import {
  type Application,
  apply,
  createGeneratedConstant,
  implies,
  not,
  or,
  type Term,
  TRUE,
  type Variable,
  variable,
} from '../../../logic/term';
import { createSubstitution, getDisjuncts, replaceSubterm, substitute } from '../../../logic/traverse';
import type { FlatClause } from '../../reduction/flatten';

export interface DefinedPoint {
  readonly application: Application;
  /** A Boolean constant that is true if `application` is defined. It is `TRUE` for the ground terms of the axioms. */
  readonly isDefined: Term;
}

export interface Configuration {
  readonly points: readonly DefinedPoint[];
  /** The application at the new point, which is not yet defined. */
  readonly newApplication: Application;
  /** The instances that involve only defined points. */
  readonly definedInstances: readonly Term[];
  /** `definedInstances`, and constraints that the new point differs from every defined point. */
  readonly premises: readonly Term[];
  /** The instances that involve the new point, with `newApplication` replaced by `value`. */
  readonly newInstances: readonly Term[];
  readonly value: Variable;
}

const MAX_INSTANCES = 4000;

const createConstant = (name: string, sort: Sort): Term => createGeneratedConstant(`#${name}`, sort);

const createGenericApplication = (symbol: FunctionSymbol, name: string): Application =>
  apply(
    symbol,
    symbol.domain.map((sort, index) => createConstant(`${name}.${index}`, sort)),
  );

/**
 * Returns the maximum number of defined points of `otherSymbol` in one instance that contains a new point of `symbol`.
 */
export function countRelatedPoints(
  clauses: readonly FlatClause[],
  symbol: FunctionSymbol,
  otherSymbol: FunctionSymbol,
): number {
  const counts = clauses
    .filter(({ patterns }) => patterns.some((application) => application.symbol === symbol))
    .map(
      ({ patterns }) =>
        patterns.filter((application) => application.symbol === otherSymbol).length - Number(otherSymbol === symbol),
    );
  return Math.max(0, ...counts);
}

/**
 * Creates a configuration for a new point of `symbol`, with enough defined points for `instanceCount` instances.
 * Returns `undefined` if it would have more than `MAX_INSTANCES` instances.
 */
export function createConfiguration(
  clauses: readonly FlatClause[],
  symbol: FunctionSymbol,
  groundApplications: readonly Application[],
  instanceCount: number,
): Configuration | undefined {
  const symbols = unique(clauses.flatMap(({ patterns }) => patterns.map((application) => application.symbol)));
  const points: DefinedPoint[] = [
    ...groundApplications.map((application) => ({ application, isDefined: TRUE })),
    ...symbols.flatMap((otherSymbol, index) =>
      range(instanceCount * countRelatedPoints(clauses, symbol, otherSymbol)).map((pointIndex) => ({
        application: createGenericApplication(otherSymbol, `old${index}.${pointIndex}`),
        isDefined: createConstant(`present${index}.${pointIndex}`, BOOL),
      })),
    ),
  ];
  const newPoint = { application: createGenericApplication(symbol, 'new'), isDefined: TRUE };
  const value = variable('#value', symbol.range);
  const getPointChoices = ({ patterns }: FlatClause): DefinedPoint[][] =>
    patterns.map((pattern) => [...points, newPoint].filter(({ application }) => application.symbol === pattern.symbol));
  if (
    clauses.reduce(
      (total, clause) => total + getPointChoices(clause).reduce((count, { length }) => count * length, 1),
      0,
    ) > MAX_INSTANCES
  )
    return undefined;
  const distinctnessConstraints = points
    .filter(({ application }) => application.symbol === symbol)
    .map(({ application, isDefined }) => implies(isDefined, not(equateArguments(application, newPoint.application))));
  const [definedInstances, newInstances]: Term[][] = [[], []];
  for (const clause of clauses) {
    for (const chosenPoints of cartesianProduct(getPointChoices(clause))) {
      const values = createSubstitution(
        clause.patterns.flatMap(({ args }) => args),
        chosenPoints.flatMap(({ application }) => application.args),
      );
      const instance = replaceSubterm(substitute(clause.formula, values), newPoint.application, value);
      (chosenPoints.includes(newPoint) ? newInstances : definedInstances).push(
        simplify(or([...chosenPoints.map(({ isDefined }) => not(isDefined)), ...getDisjuncts(instance)])),
      );
    }
  }
  const removeTrivial = (formulas: readonly Term[]): Term[] => unique(formulas).filter((formula) => formula !== TRUE);
  return {
    points,
    newApplication: newPoint.application,
    definedInstances: removeTrivial(definedInstances),
    premises: removeTrivial([...distinctnessConstraints, ...definedInstances]),
    newInstances: removeTrivial(newInstances),
    value,
  };
}
