// The predicates from which lemmas are built. Their costs determine the order in which lemmas are tried.

import { groupByConnectivity, generatePairs, cartesianProduct, unique } from '../../../base/collections';
import type { Step } from '../../../logic/problem/problem';
import { isComparison, simplify } from '../../../logic/simplify';
import { BOOL, isNumeric, isOrdered, Sort } from '../../../logic/sort';
import { FunctionSymbol, isConstantSymbol } from '../../../logic/symbol';
import { apply, eq, getFixedValues, lt, numeral, variable, type Term, type Variable } from '../../../logic/term';
import {
  collectAtoms,
  createSubstitution,
  collectApplications,
  memoize,
  replaceSubterm,
  substitute,
  collectSubterms,
  collectSymbols,
  numberBoundVariables,
} from '../../../logic/traverse';
import { SystemSignature } from '../finite/instance';

export interface Predicate {
  readonly parameters: readonly Variable[];
  readonly body: Term;
  /** The costs of the positive and of the negative literal in a cube that a lemma blocks. */
  readonly costs: readonly [number, number];
  /** True if `body` has no nested application. The flat predicates together determine a state. */
  readonly isFlat?: boolean;
}

const MAX_PARAMETERS = 4;

/**
 * Returns a predicate over the free variables of `formula`, or an empty array if it is constant, or is not flat and has
 * more than `MAX_PARAMETERS` variables.
 */
export function createPredicate(formula: Term, costs: readonly [number, number], isFlat = false): Predicate[] {
  const parameters = formula.free.map(({ sort }, index) => variable(`#p${index}`, sort));
  if (parameters.length > MAX_PARAMETERS && !isFlat) return [];
  const body = substitute(formula, createSubstitution(formula.free, parameters));
  return simplify(body).op === 'truth' ? [] : [{ parameters, body, costs, isFlat }];
}

export function deduplicatePredicates(predicates: readonly Predicate[]): Predicate[] {
  const cheapestFirst = predicates.toSorted((left, right) => Math.min(...left.costs) - Math.min(...right.costs));
  return [...Map.groupBy(cheapestFirst, ({ body }) => numberBoundVariables(body)).values()].map((duplicates) => ({
    ...duplicates[0],
    isFlat: duplicates.some(({ isFlat }) => isFlat),
  }));
}

/** Returns the formulas of the system, with the inputs of its steps replaced by variables. */
export function getSourceFormulas({ problem, system }: SystemSignature): Term[] {
  return [
    ...problem.goal,
    ...system.invariants,
    ...system.init,
    ...system.steps.flatMap((step) => step.formulas.map((formula) => replaceInputsByVariables(formula, step))),
  ];
}

export function replaceInputsByVariables(formula: Term, { inputs }: Step): Term {
  const constants = inputs.filter(isConstantSymbol);
  return substitute(
    formula,
    new Map(constants.map((input) => [apply(input), variable(`#${input.name}`, input.range)])),
  );
}

/**
 * Partitions the numeric symbols by which are compared with each other, so that an array index is not compared with an
 * array element.
 */
function inferNumericKinds({ formulas, system }: SystemSignature): (term: Term) => unknown {
  const INDEX = 'index';
  const getHeads = memoize((term): unknown[] =>
    unique(
      !isNumeric(term.sort)
        ? []
        : term.op === 'apply'
          ? [term.symbol]
          : term.op === 'variable'
            ? [INDEX]
            : term.args.flatMap(getHeads),
    ),
  );
  const links = [
    ...collectSubterms(formulas).flatMap((term) =>
      term.op === 'apply'
        ? [[INDEX, ...term.args.flatMap(getHeads)]]
        : isComparison(term)
          ? [term.args.flatMap(getHeads)]
          : [],
    ),
    ...system.steps.flatMap(({ changes }) => changes.map(({ before, after }) => [before, after])),
  ];
  const kinds = new Map(
    groupByConnectivity(links, (link) => link).flatMap((group, kind) => group.flat().map((head) => [head, kind])),
  );
  return (term) => kinds.get(getHeads(term)[0]);
}

/**
 * Returns the applications of state and rigid symbols to variables, constants and each other, and the comparisons
 * between those.
 */
export function createAtomicPredicates(signature: SystemSignature): Predicate[] {
  const { stateAndRigidSymbols } = signature;
  const getKind = inferNumericKinds(signature);
  const indexSorts = unique(stateAndRigidSymbols.flatMap(({ domain }) => domain)).filter(isNumeric);
  let variableCount = 0;
  const createFreshVariable = (sort: Sort): Variable => variable(`#v${variableCount++}`, sort);
  const renameApart = (term: Term): Term =>
    substitute(
      term,
      createSubstitution(
        term.free,
        term.free.map(({ sort }) => createFreshVariable(sort)),
      ),
    );
  const getBasicTerms = (sort: Sort): readonly Term[] =>
    getFixedValues(sort) ?? (isNumeric(sort) && !indexSorts.includes(sort) ? [] : [createFreshVariable(sort)]);
  const countApplications = memoize(
    (term): number =>
      (term.op === 'apply' ? 1 : 0) + term.args.reduce((total, arg) => total + countApplications(arg), 0),
  );
  const createApplications = (symbol: FunctionSymbol, getArguments: (sort: Sort) => readonly Term[]): Term[] =>
    [...cartesianProduct(symbol.domain.map(getArguments))].map((args) => apply(symbol, args.map(renameApart)));
  const userSymbols = stateAndRigidSymbols.filter(({ kind, name }) => kind !== 'generated' || !name.startsWith('#'));
  const isValidArgument = (term: Term, sort: Sort): boolean =>
    term.sort === sort && (!isNumeric(sort) || getKind(term) === getKind(createFreshVariable(sort)));
  const constants = userSymbols.filter(isConstantSymbol).map((symbol) => apply(symbol));
  const terms = userSymbols
    .filter(({ range: sort }) => sort !== BOOL)
    .flatMap((symbol) =>
      createApplications(symbol, (sort) => [
        ...getBasicTerms(sort),
        ...constants.filter((term) => isValidArgument(term, sort)),
      ]),
    )
    .filter((term) => countApplications(term) <= 2);

  // A relation may be an axiomatized order, and then its negative literal is as informative as its positive one.
  const mayBeOrder = (atom: Term): boolean =>
    atom.op === 'apply' &&
    atom.args.length === 2 &&
    atom.args[0].sort === atom.args[1].sort &&
    !signature.system.state.includes(atom.symbol);
  const relations = userSymbols
    .filter(({ range: sort }) => sort === BOOL)
    .flatMap((symbol) =>
      createApplications(symbol, (sort) => [
        ...getBasicTerms(sort),
        ...terms.filter((term) => isValidArgument(term, sort) && countApplications(term) === 1),
      ]),
    )
    .filter((atom) => countApplications(atom) <= 3)
    .flatMap((atom) =>
      createPredicate(
        atom,
        [1 + countApplications(atom), (mayBeOrder(atom) ? 1 : 2) + countApplications(atom)],
        countApplications(atom) === 1,
      ),
    );

  const createComparisons = (leftTerm: Term, rightTerm: Term): Predicate[] => {
    const [left, right] = [renameApart(leftTerm), renameApart(rightTerm)];
    const cost = Math.max(2, 1 + countApplications(left) + countApplications(right));
    const isFlat = countApplications(left) + countApplications(right) <= 1;
    const orders = isNumeric(left.sort) || isOrdered(left.sort) ? [lt(left, right), lt(right, left)] : [];
    const comparesVariables = left.op === 'variable' && right.op === 'variable';
    return [
      ...createPredicate(eq(left, right), comparesVariables ? [Infinity, 1] : [cost, cost + 1], isFlat),
      ...orders.flatMap((atom) => createPredicate(atom, [cost, cost], isFlat)),
    ];
  };
  const sorts = unique([...userSymbols.flatMap(({ domain, range: sort }) => [...domain, sort])]).filter(
    (sort) => sort !== BOOL,
  );
  const operands = [...terms, ...sorts.flatMap(getBasicTerms)];
  const areComparable = (left: Term, right: Term): boolean =>
    isNumeric(left.sort) ? isNumeric(right.sort) && getKind(left) === getKind(right) : left.sort === right.sort;
  const comparisons = [
    ...generatePairs(operands),
    ...operands.filter(({ free }) => free.length > 0).map((term) => [term, term]),
  ]
    .filter(([left, right]) => areComparable(left, right))
    .flatMap(([left, right]) => createComparisons(left, right));
  const signs = operands.filter(({ sort }) => isNumeric(sort)).flatMap((term) => createComparisons(term, numeral(0)));
  // An atom about one array element may generalize to a range of indices.
  const generaliseIndices = (atom: Term): Term[] =>
    unique(collectApplications([atom]).flatMap(({ args }) => args))
      .filter(({ sort, free }) => isNumeric(sort) && free.length === 0)
      .map((index) => replaceSubterm(atom, index, createFreshVariable(index.sort)));
  const sourcePredicates = collectAtoms(getSourceFormulas(signature))
    .flatMap((atom) => [atom, ...generaliseIndices(atom)])
    .filter((atom) => !atom.quantified && isAllowedInLemma(atom, signature) && collectSymbols([atom]).length > 0)
    .flatMap((atom) =>
      createPredicate(atom, [Math.min(4, 1 + countApplications(atom)), Math.min(4, 2 + countApplications(atom))]),
    );
  return deduplicatePredicates([...relations, ...comparisons, ...signs, ...sourcePredicates]);
}

/** Returns true if `formula` may occur in a lemma that binds its free variables. */
export function isAllowedInLemma(formula: Term, { stateAndRigidSymbols }: SystemSignature): boolean {
  const isIndexSort = (sort: Sort): boolean => stateAndRigidSymbols.some(({ domain }) => domain.includes(sort));
  return (
    collectSymbols([formula]).every((symbol) => stateAndRigidSymbols.includes(symbol)) &&
    formula.free.every(({ sort }) => !isNumeric(sort) || isIndexSort(sort))
  );
}
