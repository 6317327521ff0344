// Approximates a declared sort by a datatype. The constructors are the functions into the sort whose arguments can be
// recovered from the result, as with boxed values, options and lists.

import { unique } from '../../base/collections';
import { SortMap, collectComponentSorts } from '../../logic/carriers';
import type { Definition } from '../../logic/model';
import { collectNonGroundApplications, type Rule } from '../../logic/problem/rules';
import { INT, isTheorySort, type Constructor, type Sort, type SortDescription } from '../../logic/sort';
import type { FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { builtin, ite, type Application, type Term } from '../../logic/term';
import { getConstructors, toFamilyReference, resolveSortInFamily } from '../../logic/theories/datatypes/index';
import { getDisjuncts, isApplication, collectSubterms } from '../../logic/traverse';
import { collectDatatypeFamily, getNamePrefix } from './approximation';
import { getSourceClauses, getCaseParameters } from './equations';
import { createRemainder } from './macros';
import type { Substitution } from './substitution';

/**
 * An axiom such as `symbol(…, constructorSymbol(x, y), …) = y`. Here `fieldIndex` is 1, and `argumentIndex` is the
 * index of the constructor term among the arguments of `symbol`.
 */
interface Projection {
  readonly symbol: FunctionSymbol;
  readonly argumentIndex: number;
  readonly constructorSymbol: FunctionSymbol;
  readonly fieldIndex: number;
}

const isPattern = (term: Term): boolean =>
  isApplication(term) &&
  term.sort.kind === 'set' &&
  term.symbol.kind !== 'generated' &&
  term.free.length === term.args.length &&
  term.args.every(({ op }) => op === 'variable');

function extractProjections(clause: Term): Projection[] {
  const sides = getDisjuncts(clause).flatMap(({ op, args }) => (op === 'eq' ? [args, args.toReversed()] : []));
  return sides.flatMap(([application, value]) => {
    const argumentIndex = application.args.findIndex((arg) => isPattern(arg) && arg.args.includes(value));
    const constructorTerm = application.args[argumentIndex] as Application;
    return isApplication(application) && argumentIndex >= 0 && application.symbol !== constructorTerm.symbol
      ? {
          symbol: application.symbol,
          argumentIndex,
          constructorSymbol: constructorTerm.symbol,
          fieldIndex: constructorTerm.args.indexOf(value),
        }
      : [];
  });
}

/** Returns the functions that `clause` may state to be injective: those `f` with a premise `f(x) = f(y)`. */
const findInjectiveFunctions = (clause: Term): FunctionSymbol[] =>
  getDisjuncts(clause).flatMap(({ op, args: [atom] }) => {
    if (op !== 'not' || atom.op !== 'eq') return [];
    const [left, right] = atom.args;
    return isApplication(left) && isApplication(right) && isPattern(left) && left.symbol === right.symbol
      ? [left.symbol]
      : [];
  });

/** Returns the constants, such as `nil`, that `clauses` equate with a constructor term or a variable. */
const collectConstructorConstants = (
  clauses: readonly Term[],
  constructorSymbols: readonly FunctionSymbol[],
): FunctionSymbol[] =>
  collectSubterms(clauses).flatMap(({ op, args }) =>
    op === 'eq' &&
    args.some((side) => side.op === 'variable' || (isApplication(side) && constructorSymbols.includes(side.symbol)))
      ? args.flatMap((side) =>
          side.op === 'apply' && side.args.length === 0 && side.symbol.kind !== 'generated' ? side.symbol : [],
        )
      : [],
  );

export interface Constructors {
  readonly bySort: ReadonlyMap<Sort, readonly FunctionSymbol[]>;
  readonly projections: readonly Projection[];
}

export function findConstructors(formulas: readonly Term[]): Constructors {
  const clauses = formulas.flatMap(getSourceClauses).filter(({ free }) => free.length > 0);
  const projections = clauses.flatMap(extractProjections);
  const hasAllProjections = (symbol: FunctionSymbol): boolean =>
    symbol.domain.every((_, index) =>
      projections.some(({ constructorSymbol, fieldIndex }) => constructorSymbol === symbol && fieldIndex === index),
    );
  const candidates = unique([
    ...projections.map(({ constructorSymbol }) => constructorSymbol).filter(hasAllProjections),
    ...clauses.flatMap(findInjectiveFunctions),
  ]);
  // Of two mutually inverse functions, such as box and unbox, only the one that is detected first is a constructor.
  const isUnboxing = (symbol: FunctionSymbol): boolean =>
    projections.some(
      ({ symbol: outer, constructorSymbol }) =>
        outer === symbol &&
        candidates.includes(constructorSymbol) &&
        candidates.indexOf(constructorSymbol) < candidates.indexOf(symbol),
    );
  const sorts = new Set(candidates.map(({ range }) => range));
  const constructorSymbols = candidates.filter(
    (symbol) =>
      !isUnboxing(symbol) && !collectComponentSorts(symbol.domain.filter(isTheorySort)).some((sort) => sorts.has(sort)),
  );
  const constants = collectConstructorConstants(clauses, constructorSymbols).filter(({ range }) =>
    constructorSymbols.some((symbol) => symbol.range === range),
  );
  return { bySort: Map.groupBy(unique([...constants, ...constructorSymbols]), ({ range }) => range), projections };
}

/** Returns true if `sort` is more than a record: it has several constructors, a recursive one, or a tagged one. */
export const hasAlternatives = ({ bySort }: Constructors, sort: Sort, rules: readonly Rule[]): boolean =>
  (bySort.get(sort) ?? []).length > 1 ||
  (bySort.get(sort) ?? []).some(
    (constructorSymbol) =>
      constructorSymbol.domain.includes(sort) ||
      // The axiom assigns a tag to all constructed values, which other values of the sort may lack.
      rules.some(({ formula }) =>
        collectNonGroundApplications(formula).some(
          (application) =>
            application.args.length === 1 &&
            isApplication(application.args[0]) &&
            application.args[0].symbol === constructorSymbol &&
            getDisjuncts(formula).length === 1 &&
            (formula.op !== 'eq' || formula.args.some(({ free }) => free.length === 0)),
        ),
      ),
  );

/**
 * Returns a substitution that replaces each sort of `bySort` by a datatype. If `hasExtraValues` is true, each datatype
 * also has infinitely many values outside the ranges of the detected constructors.
 */
export function createDatatypeSubstitution(
  { bySort, projections }: Constructors,
  hasExtraValues: boolean,
  names: NameGenerator,
): Substitution {
  const datatypeNames = new Map(
    [...bySort.keys()].map((sort) => [sort, names.generateName(`${getNamePrefix(sort)}_values`)]),
  );
  const describeFieldSort = (sort: Sort): SortDescription =>
    datatypeNames.has(sort)
      ? { kind: 'datatype', name: datatypeNames.get(sort) as string }
      : toFamilyReference(sort.description);
  const describeConstructor = (name: string, domain: readonly Sort[]): Constructor<SortDescription> => ({
    name: names.generateName(`${name}_of`),
    fields: domain.map((sort) => ({ name: names.generateName(`${name}_value`), sort: describeFieldSort(sort) })),
  });
  const newDatatypes = [...bySort].map(([sort, constructorSymbols]) => {
    const hasBase = constructorSymbols.some(({ domain }) => !domain.some((field) => bySort.has(field)));
    const extraConstructors =
      hasExtraValues || !hasBase ? [describeConstructor(`other_${getNamePrefix(sort)}`, [INT])] : [];
    return [
      datatypeNames.get(sort) as string,
      [
        ...constructorSymbols.map((constructorSymbol) =>
          describeConstructor(getNamePrefix(constructorSymbol), constructorSymbol.domain),
        ),
        ...extraConstructors,
      ],
    ] as const;
  });
  const nestedDatatypes = collectDatatypeFamily([...bySort.values()].flat().flatMap(({ domain }) => domain));
  const family = { ...nestedDatatypes, ...Object.fromEntries(newDatatypes) };
  const carriers = new Map(
    [...datatypeNames].map(([sort, name]) => [sort, resolveSortInFamily(family, { kind: 'datatype', name })]),
  );
  const [sortMap, definitions] = [new SortMap(carriers), new Map<FunctionSymbol, Definition>()];
  const getDatatypeMembers = (
    constructorSymbol: FunctionSymbol,
  ): ReturnType<typeof getConstructors>[number] | undefined =>
    getConstructors(sortMap.mapSort(constructorSymbol.range))[
      bySort.get(constructorSymbol.range)?.indexOf(constructorSymbol) ?? -1
    ];
  for (const constructorSymbol of [...bySort.values()].flat()) {
    const parameters = getCaseParameters(sortMap.mapSymbol(constructorSymbol));
    definitions.set(sortMap.mapSymbol(constructorSymbol), {
      parameters,
      body: builtin(getDatatypeMembers(constructorSymbol)!.constructorSymbol, parameters),
    });
  }
  for (const [symbol, symbolProjections] of Map.groupBy(projections, (projection) =>
    sortMap.mapSymbol(projection.symbol),
  )) {
    const parameters = getCaseParameters(symbol);
    const body = symbolProjections.reduce(
      (rest, { constructorSymbol, argumentIndex, fieldIndex }) => {
        const [members, datatypeArgs] = [getDatatypeMembers(constructorSymbol), [parameters[argumentIndex]]];
        return members
          ? ite(builtin(members.tester, datatypeArgs), builtin(members.selectors[fieldIndex], datatypeArgs), rest)
          : rest;
      },
      createRemainder(symbol, names),
    );
    if (!definitions.has(symbol)) definitions.set(symbol, { parameters, body });
  }
  return { carriers, definitions };
}
