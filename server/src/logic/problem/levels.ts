import { getOrCreateList, unique } from '../../base/collections';
import { isComparison } from '../simplify';
import { BOOL, isNumeric, isOrdered } from '../sort';
import { type FunctionSymbol, getPrimes } from '../symbol';
import type { Application, Term } from '../term';
import { getDisjuncts, collectFunctions, isApplication, collectSubterms } from '../traverse';
import type { DeclaredLevel, Theory } from './problem';
import { normalizeFormulas, collectNonGroundApplications, type Rule } from './rules';

export type Levels = ReadonlyMap<FunctionSymbol, number>;

/** Returns the outer application if `clause` has a literal `g(f(x)) = x`, and otherwise `undefined`. */
export function findInverseApplication(clause: Term): Application | undefined {
  const [inverseApplication] = getDisjuncts(clause).flatMap((literal) => {
    const outer = literal.op === 'eq' ? literal.args.find(isApplication) : undefined;
    const inner = outer?.args.length === 1 ? outer.args[0] : undefined;
    const cancels = inner && isApplication(inner) && inner.args.length === 1 && inner.args[0].op === 'variable';
    return outer && cancels && literal.args.includes(inner.args[0]) && inner.symbol !== outer.symbol ? [outer] : [];
  });
  return inverseApplication;
}

const isDefinedBy = (literal: Term, application: Application): boolean =>
  literal.op === 'eq' && literal.args.includes(application) && literal.free.length === application.free.length;

/** Returns the function that the clause defines or bounds in terms of the others, or `undefined` if there is none. */
function findDefinedSymbol(
  { formula: clause, isNested }: Rule,
  applications: readonly Application[],
  selfRelated: ReadonlySet<FunctionSymbol>,
): FunctionSymbol | undefined {
  // Inclusions between monotone operators on an ordered sort are decided on one level. In a lattice this applies only
  // to unary operators.
  const hasLatticeOperations = collectSubterms([clause]).some(({ op }) => op === 'meet' || op === 'join');
  const isRole = ({ symbol, sort, args }: Application): boolean =>
    selfRelated.has(symbol) && (sort.kind !== 'dlattice' || args.length === 1);
  if (
    !hasLatticeOperations &&
    applications.some((application) => isOrdered(application.sort)) &&
    applications.every(isRole)
  )
    return undefined;
  const inverse = findInverseApplication(clause);
  if (inverse && isNumeric(inverse.sort)) return inverse.symbol;
  const getApplications = (symbol: FunctionSymbol): Application[] =>
    applications.filter((application) => application.symbol === symbol);
  const isFlat = (application: Term): boolean =>
    application.args.every((arg) => arg.op === 'variable' || arg.free.length === 0);
  const outermost = unique(applications.map((application) => application.symbol)).filter(
    (symbol) =>
      getApplications(symbol).every(isFlat) &&
      !applications.some(({ args }) => collectFunctions(args).includes(symbol)),
  );
  const coveringSymbols = outermost.filter((symbol) =>
    clause.free.every((freeVariable) =>
      getApplications(symbol).some((application) => application.args.includes(freeVariable)),
    ),
  );
  // In a case `guard --> f(i) = t`, the variables other than `i` come from a quantifier in the guard.
  const isCase = (symbol: FunctionSymbol): boolean =>
    !selfRelated.has(symbol) &&
    getApplications(symbol).length === 1 &&
    getDisjuncts(clause).some((literal) => isDefinedBy(literal, getApplications(symbol)[0]));
  const cases =
    isNested && coveringSymbols.every((symbol) => getApplications(symbol).length > 1) ? outermost.filter(isCase) : [];
  const candidates = cases.length > 0 ? cases : coveringSymbols;
  const isComparisonSide = (symbol: FunctionSymbol, op?: string): boolean =>
    getDisjuncts(clause).some(
      (literal) =>
        isComparison(literal) &&
        (!op || literal.op === op) &&
        literal.args.some((side) => isApplication(side) && side.symbol === symbol),
    );
  const computeRank = (symbol: FunctionSymbol): number[] => [
    getPrimes(symbol.name).length,
    Number(!selfRelated.has(symbol)),
    Number(isComparisonSide(symbol, 'eq')),
    Number(isComparisonSide(symbol)),
  ];
  const compareRanks = (first: FunctionSymbol, second: FunctionSymbol): number =>
    computeRank(first)
      .map((value, index) => value - computeRank(second)[index])
      .find((difference) => difference !== 0) ?? first.name.localeCompare(second.name, 'en', { numeric: true });
  return candidates.sort(compareRanks).at(-1);
}

interface Dependency {
  readonly target: FunctionSymbol;
  readonly isStrict: boolean;
}

function computeDependencies(rules: readonly Rule[]): Map<FunctionSymbol, Dependency[]> {
  const applicationsByRule = rules.map(({ formula }) =>
    collectNonGroundApplications(formula).filter((application) => application.symbol.kind !== 'generated'),
  );
  const selfRelated = new Set(
    applicationsByRule.flatMap((applications) =>
      applications.length > 1 && applications.every((application) => application.symbol === applications[0].symbol)
        ? applications[0].symbol
        : [],
    ),
  );
  const edges = new Map<FunctionSymbol, Dependency[]>();
  rules.forEach((rule, index) => {
    const symbols = unique(applicationsByRule[index].map((application) => application.symbol));
    const head = symbols.length > 1 ? findDefinedSymbol(rule, applicationsByRule[index], selfRelated) : undefined;
    // A relation with its own axioms, such as an order, gets a lower level than the functions specified in terms of it.
    const prerequisites = symbols.filter((symbol) =>
      head ? symbol !== head : symbol.range === BOOL && selfRelated.has(symbol),
    );
    const lowerSymbols = prerequisites.length < symbols.length ? prerequisites : [];
    for (const symbol of symbols) {
      const targets = lowerSymbols.includes(symbol) ? [] : symbols.filter((target) => target !== symbol);
      getOrCreateList(edges, symbol).push(
        ...targets.map((target) => ({ target, isStrict: lowerSymbols.includes(target) })),
      );
    }
  });
  return edges;
}

/**
 * Returns the `declared` levels and, for each other function, the lowest level above those of the functions that define
 * it.
 */
export function inferLevels(rules: readonly Rule[], declared: readonly DeclaredLevel[]): Levels {
  const edges = computeDependencies(rules);
  const levels = new Map(declared.map(({ symbol, level }) => [symbol, level]));
  // No goal mentions a Skolem function, so its applications trigger no instances and it gets level 0.
  for (const { symbol } of rules.flatMap(({ formula }) => collectNonGroundApplications(formula))) {
    if (symbol.kind === 'generated') levels.set(symbol, 0);
  }
  // A relation cannot declare a level, so it gets level 0 if a function declared at level 1 is defined from it.
  for (const { symbol } of declared.filter(({ level }) => level === 1)) {
    for (const { target, isStrict } of edges.get(symbol) ?? []) {
      if (isStrict && !levels.has(target) && edges.get(target)?.length === 0) levels.set(target, 0);
    }
  }
  // Tarjan's algorithm: the functions of a strongly connected component share a level.
  const stack: FunctionSymbol[] = [];
  const stackIndices = new Map<FunctionSymbol, number>();
  const visitSymbol = (symbol: FunctionSymbol): number => {
    if (levels.has(symbol)) return Infinity;
    const existingIndex = stackIndices.get(symbol);
    if (existingIndex !== undefined) return existingIndex;
    const index = stack.push(symbol) - 1;
    stackIndices.set(symbol, index);
    const lowLink = (edges.get(symbol) ?? []).reduce(
      (minimum, { target }) => Math.min(minimum, visitSymbol(target)),
      index,
    );
    if (lowLink < index) return lowLink;
    const cycle = stack.splice(index);
    const externalEdges = cycle.flatMap((member) => edges.get(member) ?? []).filter(({ target }) => levels.has(target));
    const level = externalEdges.reduce(
      (maximum, { target, isStrict }) => Math.max(maximum, (levels.get(target) ?? 0) + Number(isStrict)),
      1,
    );
    for (const member of cycle) levels.set(member, level);
    return Infinity;
  };
  for (const symbol of edges.keys()) visitSymbol(symbol);
  return levels;
}

/** Returns `declared` with `changes` replacing the entries for the same symbols. */
export const overrideLevels = (
  declared: readonly DeclaredLevel[],
  changes: readonly DeclaredLevel[],
): DeclaredLevel[] => [
  ...declared.filter(({ symbol }) => !changes.some((change) => change.symbol === symbol)),
  ...changes,
];

/** Returns the level of each function that has a declared level or a non-ground application in an axiom. */
export const computeLevels = (theory: Theory): Map<FunctionSymbol, number> =>
  new Map(
    [...inferLevels(normalizeFormulas(theory.axioms).rules, theory.levels)].filter(
      ([{ kind }]) => kind !== 'generated',
    ),
  );
