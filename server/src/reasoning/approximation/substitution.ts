// Assigns carriers to some sorts and definitions to some symbols of a problem. The solver finds the remaining symbols.

import { cartesianProduct, unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { substituteCarriers, SortMap, collectSorts, type Carriers } from '../../logic/carriers';
import { createModelEvaluator } from '../../logic/evaluate';
import { convertLambdasToStores } from '../../logic/lambdas';
import { mapDefinition, type Definition, type Interpretation, type Model } from '../../logic/model';
import { hasListedValues, isUninterpretedSort } from '../../logic/sort';
import { simplifyStructures } from '../../logic/structural';
import type { FunctionSymbol } from '../../logic/symbol';
import { forall, isValue, TRUE, type Term } from '../../logic/term';
import { createSubstitution, getConjuncts, createRewriter, substitute, collectSymbols } from '../../logic/traverse';
import { isValid } from '../ground/validity';
import { getSortValues, addDefaults } from '../models/defaults';
import { createInliner } from '../models/definitions';
import { evaluateClosedTerm, decideClosedFormula } from '../models/solver-model';
import type { Approximation } from './approximation';

export interface Substitution {
  readonly carriers?: Carriers;
  /**
   * Definitions of symbols over the carrier sorts. A body may use other symbols, but the definitions must be acyclic.
   */
  readonly definitions: ReadonlyMap<FunctionSymbol, Definition>;
}

const VALIDITY_CHECK_BUDGET = 60;
const MAX_TABLE_POINTS = 4096;

export function createExpander(definitions: Substitution['definitions']): (term: Term) => Term {
  const expand: (term: Term) => Term = createRewriter((term) => {
    const definition = term.op === 'apply' && definitions.get(term.symbol);
    return definition
      ? substitute(expand(definition.body), createSubstitution(definition.parameters, term.args))
      : term;
  });
  return expand;
}

const splitConjuncts = (formula: Term): Term[] =>
  getConjuncts(formula).flatMap((part) =>
    part.op === 'forall'
      ? splitConjuncts(part.args[0]).map((inner) =>
          forall(
            part.bound.filter((variable) => inner.free.includes(variable)),
            inner,
          ),
        )
      : part,
  );

/** Returns the conjuncts of the simplified `formula`, except those that are proved valid. */
export function dropValidConjuncts(formula: Term, deadline: Deadline): Term[] {
  return splitConjuncts(simplifyStructures(formula)).flatMap((part) => {
    deadline.throwIfExpired();
    const isProved = part.quantified
      ? catchTimeout(() => isValid(part, deadline.createSubDeadline(1, VALIDITY_CHECK_BUDGET)))
      : part === TRUE;
    return isProved ? [] : part;
  });
}

/**
 * Removes valid axioms without uninterpreted symbols or sorts, or returns `undefined` if there are none. Verifiers emit
 * such laws of arithmetic, which can only prevent a solver from answering `sat`.
 */
export function removeTheorems(formulas: readonly Term[], deadline: Deadline): Approximation | undefined {
  const isTheorem = (formula: Term): boolean =>
    formula.quantified &&
    collectSymbols([formula]).length === 0 &&
    !collectSorts([formula]).some(isUninterpretedSort) &&
    dropValidConjuncts(formula, deadline).length === 0;
  const remainingFormulas = formulas.filter((formula) => !isTheorem(formula));
  return remainingFormulas.length < formulas.length
    ? { formulas: remainingFormulas, restore: (model) => model }
    : undefined;
}

/**
 * Interprets `symbol` by a table if its domain has at most `MAX_TABLE_POINTS` tuples, and otherwise by `definition`.
 */
function createInterpretation(
  symbol: FunctionSymbol,
  definition: Definition,
  model: Model,
): Interpretation | undefined {
  const { parameters, body } = definition;
  const choices = parameters.map(({ sort }) => (hasListedValues(sort) ? getSortValues(model, sort) : undefined));
  const defined = { symbol, points: [], definition };
  if (!choices.every((values) => values !== undefined)) return defined;
  if (choices.reduce((count, { length }) => count * length, 1) > MAX_TABLE_POINTS) return defined;
  const evaluate = createModelEvaluator(model);
  const points = [...cartesianProduct(choices)].map((args) => {
    const term = convertLambdasToStores(simplifyStructures(substitute(body, createSubstitution(parameters, args))));
    return {
      args,
      value: isValue(term) ? term : (evaluate(term) ?? evaluateClosedTerm(decideClosedFormula(term)) ?? term),
    };
  });
  return points.every(({ value }) => isValue(value)) ? { symbol, points } : parameters.length > 0 ? defined : undefined;
}

/**
 * Extends `model`, which interprets the symbols that remain after the substitution, to a candidate model of `formulas`.
 */
export function restoreModel(
  formulas: readonly Term[],
  { carriers = new Map(), definitions }: Substitution,
  model: Model,
): Model | undefined {
  const [substitutionSortMap, modelSortMap] = [new SortMap(carriers), SortMap.fromModel(model)];
  const mapSymbol = (symbol: FunctionSymbol): FunctionSymbol =>
    modelSortMap.mapSymbol(substitutionSortMap.mapSymbol(symbol));
  const [symbols, sorts, expand] = [collectSymbols(formulas), collectSorts(formulas), createExpander(definitions)];
  const definedSymbols = new Map(
    symbols.flatMap((symbol) => {
      const definition = definitions.get(substitutionSortMap.mapSymbol(symbol));
      return definition
        ? [[symbol, mapDefinition(definition, (term) => modelSortMap.mapTerm(expand(term)))] as const]
        : [];
    }),
  );
  const freeSymbols = unique([
    ...symbols.filter((symbol) => !definedSymbols.has(symbol)).map(mapSymbol),
    ...collectSymbols([...definedSymbols.values()].map(({ body }) => body)),
  ]);
  const completedModel = addDefaults(
    substituteCarriers(model),
    freeSymbols,
    sorts.map((sort) => modelSortMap.mapSort(substitutionSortMap.mapSort(sort))),
  );
  const { inline } = createInliner(completedModel);
  const interpretations = symbols.map((symbol) => {
    const definition = definedSymbols.get(symbol);
    if (definition)
      return createInterpretation(
        symbol,
        { ...definition, body: convertLambdasToStores(simplifyStructures(inline(definition.body))) },
        completedModel,
      );
    const interpretation = completedModel.interpretations.find(
      (candidate) => candidate.symbol === mapSymbol(symbol),
    ) as Interpretation;
    const isConstant = interpretation.definition && isValue(interpretation.definition.body);
    return isConstant
      ? createInterpretation(symbol, interpretation.definition, completedModel)
      : { ...interpretation, symbol };
  });
  if (!interpretations.every((interpretation) => interpretation !== undefined)) return undefined;
  // Auxiliary recursive functions are retained because they cannot be inlined, and witnesses because users need to see
  // them.
  const names = new Set(symbols.map(({ name }) => name));
  const auxiliaryInterpretations = completedModel.interpretations.filter(
    ({ symbol, definition }) =>
      !names.has(symbol.name) && (definition?.measure ?? (symbol.kind === 'generated' && !symbol.name.startsWith('#'))),
  );
  return {
    total: true,
    universes: completedModel.universes,
    carriers: sorts.flatMap((sort) => {
      const carrier = modelSortMap.mapSort(substitutionSortMap.mapSort(sort));
      return carrier !== sort && sort.kind !== 'datatype' && sort.kind !== 'array' ? { sort, carrier } : [];
    }),
    interpretations: [...interpretations, ...auxiliaryInterpretations],
  };
}

export function applySubstitution(
  formulas: readonly Term[],
  substitution: Substitution,
  deadline: Deadline,
): Approximation {
  const [sortMap, expand] = [new SortMap(substitution.carriers ?? new Map()), createExpander(substitution.definitions)];
  return {
    formulas: unique(
      formulas.flatMap((formula) => {
        const rewritten = expand(sortMap.mapTerm(formula));
        return rewritten === formula ? formula : dropValidConjuncts(rewritten, deadline);
      }),
    ),
    restore: (model) => restoreModel(formulas, substitution, model),
  };
}
