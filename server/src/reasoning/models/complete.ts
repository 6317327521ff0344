// Extends the tables of a partial model to a candidate total model.
import { cartesianProduct, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { Inliner } from '../../checker/inline';
import { Evaluator } from '../../logic/evaluator';
import type { Interpretation, Model, Point } from '../../logic/model';
import type { Rule } from '../../logic/problem/rules';
import { isNumeric } from '../../logic/sort';
import { createStructure } from '../../logic/structure';
import { createFunctionSymbol, type FunctionSymbol } from '../../logic/symbol';
import { and, apply, eq, forall, ite, createParameters, TRUE, type Term } from '../../logic/term';
import { createSubstitution, getConjuncts, collectFunctions, substitute } from '../../logic/traverse';
import type { Plan } from '../reduction/plan';
import { FunctionDefiner, type Requirement } from './define';
import { fillFiniteTables, type ModelTables } from './model-tables';

export type Completion = { readonly model: Model } | { readonly violated: readonly Requirement[] };

/**
 * Returns the rules that the model must satisfy. A rule with a Skolem function is replaced by its source formula, so
 * that the function needs no definition.
 */
function getRequiredRules({ rules }: Plan, formulas: readonly Term[]): Rule[] {
  const hasSkolemFunction = ({ formula }: Rule): boolean =>
    collectFunctions([formula]).some(({ kind }) => kind === 'generated');
  const getMatrix = (formula: Term): Term => (formula.op === 'forall' ? getMatrix(formula.args[0]) : formula);
  const skolemizedRules = [...rules].filter(hasSkolemFunction);
  const origins = unique(skolemizedRules.map(({ origin }) => origin)).filter((origin) => origin >= 0);
  return [
    ...rules.filter((rule) => !hasSkolemFunction(rule)),
    ...origins.flatMap((origin) =>
      getConjuncts(formulas[origin]).map((part) => ({ formula: getMatrix(part), origin })),
    ),
  ];
}

/**
 * Splits a function of numbers and elements into one function of numbers for each tuple of elements, and adds those to
 * `tables`.
 */
function sliceFunction(
  { symbol, points }: Interpretation,
  inliner: Inliner,
  tables: Map<FunctionSymbol, readonly Point[]>,
): Interpretation {
  const parameters = createParameters(symbol, '#position');
  const filterNumericTerms = <T extends Term>(args: readonly T[]): T[] => args.filter(({ sort }) => isNumeric(sort));
  const filterFinite = (args: readonly Term[]): Term[] => args.filter(({ sort }) => !isNumeric(sort));
  const cases = [...cartesianProduct(filterFinite(parameters).map(({ sort }) => inliner.getValues(sort)))].map(
    (elements, index) => {
      const slice = createFunctionSymbol(
        `${symbol.name}#${index}`,
        symbol.domain.filter(isNumeric),
        symbol.range,
        'generated',
      );
      const slicePoints = points.filter(({ args }) =>
        filterFinite(args).every((arg, argumentIndex) => arg === elements[argumentIndex]),
      );
      tables.set(
        slice,
        slicePoints.map(({ args, value }) => ({ args: filterNumericTerms(args), value })),
      );
      return {
        test: and(filterFinite(parameters).map((parameter, argumentIndex) => eq(parameter, elements[argumentIndex]))),
        application: apply(slice, filterNumericTerms(parameters)),
      };
    },
  );
  const body = cases
    .slice(1)
    .reduce<Term>((rest, { test, application }) => ite(test, application, rest), cases[0].application);
  return { symbol, points, definition: { parameters, body } };
}

function createRequirements({ formula, origin }: Rule, inliner: Inliner): Requirement[] {
  const finiteVariables = formula.free.filter(({ sort }) => !isNumeric(sort));
  return [...cartesianProduct(finiteVariables.map(({ sort }) => inliner.getValues(sort)))].flatMap((values) => {
    const fixed = createSubstitution(finiteVariables, values);
    const parts = getConjuncts(inliner.inline(substitute(formula, fixed)));
    return parts.filter((part) => part !== TRUE).map((part) => ({ formula: part, origin, fixed }));
  });
}

/**
 * Returns an unchecked candidate model, or the violated requirements. `formulas` are those from which `plan` was built.
 */
export function completeModel(
  modelTables: ModelTables,
  plan: Plan,
  formulas: readonly Term[],
  deadline: Deadline,
): Completion {
  const fullModel = fillFiniteTables(modelTables);
  const levels = new Map(plan.groups.flatMap(({ symbols, level }) => symbols.map((symbol) => [symbol, level])));
  const hasNumericArgument = ({ symbol }: Interpretation): boolean => symbol.domain.some(isNumeric);
  const finiteInterpretations = fullModel.interpretations.filter(
    (interpretation) => !hasNumericArgument(interpretation),
  );
  const numericInterpretations = fullModel.interpretations
    .filter(hasNumericArgument)
    .sort((first, second) => (levels.get(first.symbol) ?? 0) - (levels.get(second.symbol) ?? 0));
  const tables = new Map<FunctionSymbol, readonly Point[]>();
  const finiteInliner = new Inliner({ ...fullModel, interpretations: finiteInterpretations });
  const slicedInterpretations = numericInterpretations.map((interpretation) =>
    sliceFunction(interpretation, finiteInliner, tables),
  );
  const inliner = new Inliner({ ...fullModel, interpretations: [...finiteInterpretations, ...slicedInterpretations] });
  const evaluator = new Evaluator(
    createStructure({ ...fullModel, interpretations: finiteInterpretations }, true),
    deadline,
  );
  const requirements: Requirement[] = [];
  for (const rule of getRequiredRules(plan, formulas)) {
    const truthValue = evaluator.evaluateTerm(forall(rule.formula.free, rule.formula));
    if (truthValue === false) return { violated: [] };
    if (truthValue === undefined) requirements.push(...createRequirements(rule, inliner));
  }
  const definer = new FunctionDefiner(tables, inliner, deadline);
  if (!definer.defineAll(requirements)) return { violated: definer.violated };
  const slices = [...definer.definitions].map(([symbol, definition]) => ({ symbol, points: [], definition }));
  const { inline } = new Inliner({ ...fullModel, interpretations: slices });
  const defined = new Map(
    slicedInterpretations.map(({ symbol, points, definition }) => [
      symbol,
      { symbol, points, definition: definition && { ...definition, body: inline(definition.body) } },
    ]),
  );
  return {
    model: {
      ...fullModel,
      interpretations: fullModel.interpretations.map(
        (interpretation) => defined.get(interpretation.symbol) ?? interpretation,
      ),
    },
  };
}
