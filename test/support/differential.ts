// Differential testing: checks each result for a specification against oracles that do not rely on locality.
import { cartesianProduct, unique } from '../../server/src/base/collections';
import { Deadline, catchTimeout } from '../../server/src/base/deadline';
import type { Problem, TaskProblem } from '../../server/src/logic/problem/problem';
import { normalizeFormulas } from '../../server/src/logic/problem/rules';
import { isNumeric, REAL, type Sort } from '../../server/src/logic/sort';
import { add, apply, numeral, type Term } from '../../server/src/logic/term';
import { createSubstitution, collectFunctions, substitute, collectSubterms } from '../../server/src/logic/traverse';
import { Search } from '../../server/src/reasoning/decision/search';
import { solveUnreduced } from '../../server/src/reasoning/decision/unreduced';
import { checkSatisfiability } from '../../server/src/reasoning/ground/queries';
import { checkLocality } from '../../server/src/reasoning/locality/check-locality';
import type { Repair } from '../../server/src/reasoning/locality/status';
import { getDefaultElement } from '../../server/src/reasoning/reduction/domains';
import { createPlan } from '../../server/src/reasoning/reduction/plan';
import { Reduction, type Strategy } from '../../server/src/reasoning/reduction/reduction';
import { runTask } from '../../server/src/runtime/jobs';

const ORACLE_BUDGET = 120;
const VERDICT_BUDGET = 800;
const MAX_TUPLES = 700;

/**
 * Returns true if naive instantiation refutes the problem. Numeric variables range over small numerals and the
 * constants plus or minus 1; others over the ground terms and one more unary application.
 */
function isRefutedByGrid({ axioms, goal }: Problem): boolean {
  const { ground, rules } = normalizeFormulas([...axioms, ...goal]);
  const formulas = [...ground, ...rules].map(({ formula }) => formula);
  const groundTerms = collectSubterms(formulas).filter((term) => term.free.length === 0 && term.op !== 'numeral');
  const buildGrid = (sort: Sort): Term[] => {
    const termsOfSort = groundTerms.filter((term) => term.sort === sort);
    if (!isNumeric(sort)) {
      const baseTerms = termsOfSort.length > 0 ? termsOfSort : [getDefaultElement(sort)];
      const unary = collectFunctions(formulas).filter(
        ({ domain, range }) => domain.length === 1 && domain[0] === sort && range === sort,
      );
      return unique([...baseTerms, ...unary.flatMap((symbol) => baseTerms.map((term) => apply(symbol, [term])))]);
    }
    const constants = termsOfSort.filter(({ args }) => args.length === 0);
    const numbers = ['0', '1', '2', '3', '-1', '4', ...(sort === REAL ? ['1/2', '3/2', '5/2'] : ['-2', '5'])];
    return [
      ...constants,
      ...numbers.map(numeral),
      ...constants.flatMap((term) => [1, -1].map((offset) => add(term, numeral(offset)))),
    ];
  };
  const instances = rules.flatMap(({ formula }) => {
    const grids = formula.free.map(({ sort }) =>
      buildGrid(sort).slice(0, Math.floor(MAX_TUPLES ** (1 / formula.free.length))),
    );
    return [...cartesianProduct(grids)].map((values) => substitute(formula, createSubstitution(formula.free, values)));
  });
  const groundFormulas = [...ground.map(({ formula }) => formula), ...instances];
  return catchTimeout(() => checkSatisfiability(groundFormulas, Deadline.fromBudget(2 * ORACLE_BUDGET))) === 'unsat';
}

const solveWithZ3 = (problem: Problem): string =>
  catchTimeout(() => solveUnreduced(problem, Deadline.fromBudget(ORACLE_BUDGET)).answer) ?? 'unknown';

const runSearch = (problem: Problem, budget: number): ReturnType<Search['run']> => {
  using search = new Search(problem);
  return search.run(Deadline.fromBudget(budget));
};

const applyRepair = (problem: Problem, { replace, add: added }: Repair): Problem => ({
  ...problem,
  axioms: [
    ...problem.axioms.flatMap(
      (axiom, index) => replace.find((entry) => entry.axiom === index)?.replacements ?? [axiom],
    ),
    ...added,
  ],
});

// An oracle that exhausts its budget answers `unknown`, so the tests also count how many problems were decided.

/** Compares the verdict for `problem` with Z3's answer for the unreduced problem. */
export function compareVerdicts(problem: TaskProblem): {
  verdict: string;
  evidence?: string;
  z3: string;
  discrepancies: string[];
} {
  const { verdict, reason, model, evidence } = runTask(problem, { seconds: Infinity, budget: VERDICT_BUDGET });
  const z3 = solveWithZ3(problem);
  const discrepancies = areContradictory(verdict, z3) ? [`${verdict} (${reason.code}), but Z3 returns ${z3}`] : [];
  if (reason.code === 'certificate-rejected') discrepancies.push(JSON.stringify(reason));
  if (verdict === 'sat' && !model?.total && z3 !== 'sat' && isRefutedByGrid(problem))
    discrepancies.push(`sat (${reason.code}), but deeper instances refute it`);
  return { verdict, evidence, z3, discrepancies };
}

export function findCoreDiscrepancies(problem: Problem): string[] {
  const coreIndices = runSearch(problem, VERDICT_BUDGET).computeCore?.(Deadline.fromBudget(ORACLE_BUDGET)).formulas;
  const axioms = [...problem.axioms, ...problem.goal].filter((_, index) => coreIndices?.includes(index));
  return coreIndices && runSearch({ ...problem, axioms, goal: [] }, ORACLE_BUDGET).verdict === 'sat'
    ? ['the core has a model']
    : [];
}

export function findLocalityDiscrepancies(problem: Problem): string[] {
  const groups = checkLocality(problem, Deadline.fromBudget(VERDICT_BUDGET));
  const discrepancies = groups.flatMap(({ witness, repairs }) => [
    ...(witness && solveWithZ3({ ...problem, goal: witness }) === 'sat' ? ['a witness has a model'] : []),
    ...repairs
      .filter(
        (repair) =>
          repair.equivalent && areContradictory(solveWithZ3(applyRepair(problem, repair)), solveWithZ3(problem)),
      )
      .map(({ title }) => `"${title}" changes the verdict`),
  ]);
  const isReportedLocal = groups.every(({ status }) => status === 'local');
  if (isReportedLocal && solveReduced(problem, 'eager') === 'sat' && isRefutedByGrid(problem))
    discrepancies.push('local, but deeper instances refute more');
  return discrepancies;
}

/**
 * Returns the satisfiability of the instances alone, without model construction, repairs or Z3's quantifier
 * instantiation.
 */
export function solveReduced({ axioms, goal, levels }: Problem, strategy: Strategy): string {
  const plan = createPlan([...axioms, ...goal], levels);
  using reduction = new Reduction(plan, strategy);
  return catchTimeout(() => reduction.check(Deadline.fromBudget(VERDICT_BUDGET))) ?? 'unknown';
}

export const areContradictory = (first: string, second: string): boolean =>
  first !== second && ![first, second].includes('unknown');
