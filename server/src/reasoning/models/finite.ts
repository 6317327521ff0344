// Builds plans whose models have few elements, with the quantifiers over those elements expanded.
import { generatePairs, cartesianProduct, range } from '../../base/collections';
import { getLatticeOperators, createOrderAxioms } from '../../logic/order';
import { type Fact, getFormulas, createNormalForm } from '../../logic/problem/rules';
import { simplify } from '../../logic/simplify';
import { isAbstract, isEnumeration, isOrdered, isTotallyOrdered, type Sort } from '../../logic/sort';
import {
  apply,
  eq,
  getFixedValues,
  createGeneratedConstant,
  le,
  not,
  operation,
  or,
  createParameters,
  type Term,
  TRUE,
  variable,
} from '../../logic/term';
import { createSubstitution, substitute, collectSymbols } from '../../logic/traverse';
import { type Plan, createPlanFromNormalForm } from '../reduction/plan';

export type Domains = ReadonlyMap<Sort, readonly Term[]>;

const MAX_CLAUSES = 60_000;
/**
 * A larger order whose size is a power of two is fixed to be a powerset lattice, into which every small order embeds.
 */
const MAX_UNCONSTRAINED_ORDER_SIZE = 7;

export const createDomains = (sorts: readonly Sort[], size: number): Domains =>
  new Map(
    sorts.map((sort) => [
      sort,
      getFixedValues(sort) ?? range(size).map((index) => createGeneratedConstant(`#element${index}`, sort)),
    ]),
  );

function encodeSubsetLattice(sort: Sort, elements: readonly Term[]): Term[] {
  const indices = range(elements.length);
  const laws = [...cartesianProduct([indices, indices])].flatMap(([i, j]) => {
    const [x, y] = [elements[i], elements[j]];
    const bounds = getLatticeOperators(sort).map((op) =>
      eq(operation(op, [x, y]), elements[op === 'meet' ? i & j : i | j]),
    );
    return [(i & j) === i ? le(x, y) : not(le(x, y)), ...bounds];
  });
  return [...laws, ...[...generatePairs(elements)].map(([x, y]) => not(eq(x, y)))];
}

function createOrderLaws(sort: Sort, elements: readonly Term[]): Term[] {
  if (isTotallyOrdered(sort)) return [];
  const size = elements.length;
  if (size > MAX_UNCONSTRAINED_ORDER_SIZE && (size & (size - 1)) === 0) return encodeSubsetLattice(sort, elements);
  const [x, y] = ['x', 'y'].map((name) => variable(name, sort));
  const closureAxioms = getLatticeOperators(sort).map((op) =>
    or(elements.map((element) => eq(operation(op, [x, y]), element))),
  );
  return [...closureAxioms, ...createOrderAxioms(sort).map(({ args }) => args[0])];
}

/**
 * Returns a plan for the models whose elements are in `domains`, or `undefined` if it exceeds `MAX_CLAUSES`. Its
 * `unsat` implies nothing about `plan`.
 */
export function restrictPlanToDomains(plan: Plan, domains: Domains): Plan | undefined {
  const facts = [...plan.ground, ...plan.rules];
  const closures = collectSymbols(getFormulas(facts)).flatMap((symbol) => {
    const application = apply(symbol, createParameters(symbol, 'x'));
    return isAbstract(symbol.range) && !isEnumeration(symbol.range)
      ? [or((domains.get(symbol.range) ?? []).map((element) => eq(application, element)))]
      : [];
  });
  const laws = [...domains].flatMap(([sort, elements]) => (isOrdered(sort) ? createOrderLaws(sort, elements) : []));
  const allFacts: Fact[] = [...facts, ...[...closures, ...laws].map((formula) => ({ formula, origin: -1 }))];
  const getCandidateValues = ({ formula }: Fact): (readonly Term[])[] =>
    formula.free.map((freeVariable) => domains.get(freeVariable.sort) ?? [freeVariable]);
  const clauseCount = allFacts.reduce(
    (total, fact) => total + getCandidateValues(fact).reduce((size, { length }) => size * length, 1),
    0,
  );
  if (clauseCount > MAX_CLAUSES) return undefined;
  const instances = allFacts
    .flatMap((fact) =>
      [...cartesianProduct(getCandidateValues(fact))].map((values) => ({
        ...fact,
        formula: simplify(substitute(fact.formula, createSubstitution(fact.formula.free, values))),
      })),
    )
    .filter(({ formula }) => formula !== TRUE);
  return createPlanFromNormalForm(createNormalForm(instances), plan.declaredLevels);
}
