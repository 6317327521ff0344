// Solves step axioms in several arguments, such as `f(i, j) + 2 <= f(i + 1, j + 1)`, by their closed form: two points
// are related if their difference is a combination of the step offsets with natural coefficients, and the increases add
// up accordingly.

import { cartesianProduct } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { createModelEvaluator } from '../../../logic/evaluate';
import { toLinearDifference, toLinear } from '../../../logic/linear';
import type { Definition } from '../../../logic/model';
import { getClauses, normalizeFormulas, type Rule } from '../../../logic/problem/rules';
import { ONE, ZERO, type Rational } from '../../../logic/rational';
import { isNumericComparison, simplify } from '../../../logic/simplify';
import { BOOL, INT } from '../../../logic/sort';
import { FunctionSymbol } from '../../../logic/symbol';
import {
  add,
  and,
  eq,
  exists,
  forall,
  createGeneratedConstant,
  implies,
  isGround,
  le,
  mul,
  numeral,
  or,
  createParameters,
  sub,
  TRUE,
  variable,
  type Term,
  type Variable,
} from '../../../logic/term';
import {
  createSubstitution,
  collectApplications,
  getDisjuncts,
  collectFunctions,
  isApplication,
  createRewriter,
  substitute,
} from '../../../logic/traverse';
import { instantiateForms, substituteForms } from '../../models/ansatz';
import { isModelOf } from '../../models/validate-model';
import { eliminateExistential } from '../../projection/quantifiers';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext, toSatOutcome } from '../search-context';

interface StepAxiom {
  readonly symbol: FunctionSymbol;
  readonly offset: readonly Rational[];
  /** The lower bound on the increase of the value in one step. It is zero for a relation. */
  readonly minIncrease: Rational;
}

const MAX_POINTS = 12;

/** Returns the lower application, the upper application and the minimum increase between them, or `undefined`. */
function matchStepSides(clause: Term): [Term, Term, Rational] | undefined {
  const literals = getDisjuncts(clause);
  const [negativeLiteral, positiveLiteral] = [literals.find(({ op }) => op === 'not'), literals.find(isApplication)];
  if (literals.length === 2 && negativeLiteral && positiveLiteral)
    return [negativeLiteral.args[0], positiveLiteral, ZERO];
  if (!isNumericComparison(clause) || clause.op === 'eq') return undefined;
  const { coefficients, constant } = toLinearDifference(clause);
  const [low, high] = [1, -1].map(
    (factor) => [...coefficients].find(([, coefficient]) => coefficient.equals(factor))?.[0],
  );
  if (coefficients.size !== 2 || !low || !high) return undefined;
  return [low, high, clause.op === 'lt' && low.sort === INT ? constant.floor().add(ONE) : constant];
}

/**
 * Returns `clause` as a step axiom, or `undefined`. A guarded clause does not qualify, since a path might leave the
 * guard.
 */
function matchStepAxiom(clause: Term): StepAxiom | undefined {
  const [low, high, minIncrease] = matchStepSides(clause) ?? [];
  if (
    !low ||
    !high ||
    !minIncrease ||
    !isApplication(low) ||
    !isApplication(high) ||
    low.symbol !== high.symbol ||
    low.args.length < 2
  )
    return undefined;
  const starts = low.args.map((arg) => [...toLinear(arg).coefficients]);
  const isShift = starts.every(
    (parts) => parts.length === 1 && parts[0][0].op === 'variable' && parts[0][1].equals(ONE),
  );
  const offsets = low.args.map((arg, index) => toLinear(sub(high.args[index], arg)));
  const isOverIntegers = [...low.symbol.domain, ...low.free.map(({ sort }) => sort)].every((sort) => sort === INT);
  return isShift &&
    isOverIntegers &&
    low.free.length === low.args.length &&
    offsets.every(({ coefficients }) => coefficients.size === 0)
    ? { symbol: low.symbol, offset: offsets.map(({ constant }) => constant), minIncrease }
    : undefined;
}

/**
 * Returns a count variable for each step axiom, the condition that those steps lead from `from` to `to`, and their
 * total increase.
 */
function encodePath(
  stepAxioms: readonly StepAxiom[],
  from: readonly Term[],
  to: readonly Term[],
): { counts: Variable[]; reachability: Term; minIncrease: Term } {
  const counts = stepAxioms.map((_, index) => variable(`n${index + 1}`, INT));
  const createWeightedSum = (amount: (stepAxiom: StepAxiom) => Rational): Term =>
    add(...stepAxioms.map((stepAxiom, index) => mul(numeral(amount(stepAxiom)), counts[index])));
  const endpointEquations = to.map((end, axis) =>
    eq(
      end,
      add(
        from[axis],
        createWeightedSum(({ offset }) => offset[axis]),
      ),
    ),
  );
  return {
    counts,
    reachability: and([...counts.map((count) => le(numeral(0), count)), ...endpointEquations]),
    minIncrease: createWeightedSum(({ minIncrease }) => minIncrease),
  };
}

/** Returns a predicate that holds of the offsets that are sums of steps of `stepAxioms`. */
function defineReachableOffsets(
  symbol: FunctionSymbol,
  stepAxioms: readonly StepAxiom[],
  deadline: Deadline,
): Definition {
  const parameters = createParameters(symbol, 'x');
  const { counts, reachability } = encodePath(
    stepAxioms,
    parameters.map(() => numeral(0)),
    parameters,
  );
  return { parameters, body: eliminateExistential(counts, reachability, deadline) ?? exists(counts, reachability) };
}

class StepAxiomProblem {
  readonly stepAxioms: Map<FunctionSymbol, StepAxiom[]>;
  private readonly otherFormulas: Term[];
  private readonly stepFormulas: Term[];

  constructor(private readonly context: SearchContext) {
    const clauses = getClauses(normalizeFormulas(context.formulas));
    const closeClauses = (openClauses: Term[]): Term[] => openClauses.map((clause) => forall(clause.free, clause));
    this.stepAxioms = Map.groupBy(
      clauses.flatMap((clause) => matchStepAxiom(clause) ?? []),
      ({ symbol }) => symbol,
    );
    this.stepFormulas = closeClauses(clauses.filter(matchStepAxiom));
    this.otherFormulas = closeClauses(clauses.filter((clause) => !matchStepAxiom(clause)));
  }

  solve(deadline: Deadline): Outcome | undefined {
    const closedForm = [
      ...this.otherFormulas,
      ...[...this.stepAxioms].flatMap(([symbol, stepAxioms]) => this.createInstances(symbol, stepAxioms, deadline)),
    ];
    const { verdict } = this.context.solve(closedForm, deadline);
    if (verdict === 'unsat') return { verdict, reason: { code: 'step-axioms' } };
    const linearForms = new Map(
      [...this.stepAxioms.keys()]
        .filter(({ range }) => range !== BOOL)
        .map((symbol) => [symbol, createLinearForm(symbol)]),
    );
    const linearStepFormulas = this.stepFormulas.filter((step) =>
      collectFunctions([step]).some((symbol) => linearForms.has(symbol)),
    );
    const { model } = this.context.solve(
      substituteForms([...closedForm, ...linearStepFormulas], linearForms).map((formula) =>
        simplify(expandProducts(formula)),
      ),
      deadline,
    );
    if (!model) return undefined;
    const evaluate = createModelEvaluator(model);
    const relationDefinitions = [...this.stepAxioms]
      .filter(([symbol]) => !linearForms.has(symbol))
      .map(([symbol, stepAxioms]) => {
        const parameters = createParameters(symbol, 'x');
        const reached = this.collectGroundApplications(symbol)
          .filter((application) => evaluate(application) === TRUE)
          .map(({ args }) =>
            encodePath(
              stepAxioms,
              args.map((arg) => evaluate(arg) ?? arg),
              parameters,
            ),
          )
          .map(
            ({ counts, reachability }) =>
              eliminateExistential(counts, reachability, deadline) ?? exists(counts, reachability),
          );
        return [symbol, { parameters, body: or(reached) }] as const;
      });
    const candidate = instantiateForms(
      model,
      new Map<FunctionSymbol, Definition>([...linearForms, ...relationDefinitions]),
      this.otherFormulas,
    );
    return isModelOf(candidate, this.context.formulas, deadline) ? toSatOutcome(candidate) : undefined;
  }

  private collectGroundApplications(symbol: FunctionSymbol): Term[] {
    return collectApplications(this.otherFormulas)
      .filter((application) => application.symbol === symbol && isGround(application))
      .slice(0, MAX_POINTS);
  }

  private createInstances(symbol: FunctionSymbol, stepAxioms: readonly StepAxiom[], deadline: Deadline): Term[] {
    const points = this.collectGroundApplications(symbol);
    if (symbol.range === BOOL) {
      const { parameters, body } = defineReachableOffsets(symbol, stepAxioms, deadline);
      return [...cartesianProduct([points, points])].map(([low, high]) => {
        const difference = high.args.map((arg, axis) => sub(arg, low.args[axis]));
        return simplify(implies(and([low, substitute(body, createSubstitution(parameters, difference))]), high));
      });
    }
    return [...cartesianProduct([points, points])].map(([low, high]) => {
      const { counts, reachability, minIncrease } = encodePath(stepAxioms, low.args, high.args);
      return simplify(forall(counts, implies(reachability, le(add(low, minIncrease), high))));
    });
  }
}

/** Distributes products over sums in `formula`, so that the variables of a step axiom cancel. */
const expandProducts = (formula: Term): Term =>
  createRewriter((term) => (term.op === 'mul' ? distributeProduct(term.args) : term))(formula);

function distributeProduct(factors: readonly Term[]): Term {
  const summands = factors
    .map(toLinear)
    .map(({ coefficients, constant }) => [
      numeral(constant),
      ...[...coefficients].map(([term, factor]) => mul(numeral(factor), term)),
    ]);
  return add(
    ...[...cartesianProduct(summands)].map((parts) =>
      simplify(mul(...parts.flatMap((part) => (part.op === 'mul' ? part.args : [part])))),
    ),
  );
}

function createLinearForm(symbol: FunctionSymbol): Definition {
  const parameters = createParameters(symbol, 'x');
  const createCoefficient = (index: number): Term => createGeneratedConstant(`#${symbol.name}^${index}`, symbol.range);
  return {
    parameters,
    body: add(
      createCoefficient(0),
      ...parameters.map((parameter, index) => mul(createCoefficient(index + 1), parameter)),
    ),
  };
}

const getEngineState = (context: SearchContext): { problem?: StepAxiomProblem } =>
  context.getOrCreateState(stepAxiomsEngine, () => {
    const isStepAxiom = ({ formula }: Rule): boolean => matchStepAxiom(formula) !== undefined;
    return { problem: context.reductionState.plan.rules.some(isStepAxiom) ? new StepAxiomProblem(context) : undefined };
  });

export const stepAxiomsEngine: Engine = {
  name: 'moves',
  isApplicable: (context) => Boolean(getEngineState(context).problem?.stepAxioms.size),
  run(context, timeSlice) {
    const outcome = getEngineState(context).problem?.solve(timeSlice);
    if (!timeSlice.expired) getEngineState(context).problem = undefined;
    return outcome;
  },
};
