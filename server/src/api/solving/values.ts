// Formats models and values in the syntax of the SMT-LIB standard.
import { ScriptError, UnsupportedFeatureError } from '../../languages/smtlib/failures';
import { SmtlibPrinter } from '../../languages/smtlib/print';
import type { Scope } from '../../languages/smtlib/scope';
import { findTermError } from '../../languages/smtlib/syntax/shapes';
import { TermReader } from '../../languages/smtlib/terms';
import {
  getArrayEntry,
  createFreshIndices,
  isArray,
  toScalarValue,
  type Value,
  getSourceSort,
} from '../../languages/smtlib/values';
import { describeExpression, type Expression } from '../../languages/smtlib/syntax/expression';
import { substituteCarriers, SortMap, collectSorts } from '../../logic/carriers';
import { getChoiceOperatorName, introduceChoiceSymbols } from '../../logic/choices';
import { createModelEvaluator } from '../../logic/evaluate';
import { createArrayTerm } from '../../logic/lambdas';
import { mergeChoices, type Interpretation, type Model } from '../../logic/model';
import { isEnumeration, isNumeric, isUninterpretedSort, Sort } from '../../logic/sort';
import { simplifyStructures } from '../../logic/structural';
import { createFunctionSymbol, FunctionSymbol } from '../../logic/symbol';
import { apply, eq, createGeneratedConstant, isValue, variable, type Term, type Variable } from '../../logic/term';
import { createRewriter, collectSymbols } from '../../logic/traverse';
import { addDefaults } from '../../reasoning/models/defaults';
import { createInliner, printModelDefinitions } from '../../reasoning/models/definitions';
import { CommandError } from './command-error';

/**
 * Names the abstract values of a model. Why3 parses the sort from between the first and the last underscore of each
 * name.
 */
function nameAbstractValues({ universes, interpretations }: Model): Map<Term, string> {
  const usedNames = interpretations.map(({ symbol }) => symbol.name);
  let prefix = '@val';
  while (usedNames.some((name) => name.startsWith(`${prefix}_`))) prefix += 'ue';
  const elements = universes.flatMap(({ sort, elements }) => (isEnumeration(sort) ? [] : elements));
  const byHead = Map.groupBy(elements, ({ sort }) => /\w+/.exec(sort.name)?.[0] ?? 'U');
  return new Map(
    [...byHead].flatMap(([head, sortElements]) =>
      sortElements.map((element, index) => [element, `${prefix}_${head}_${index + 1}`] as const),
    ),
  );
}

class ValuePrinter extends SmtlibPrinter {
  readonly abstractValues: ReadonlyMap<Term, string>;

  constructor(model: Model) {
    super();
    this.abstractValues = nameAbstractValues(model);
  }

  override printTerm(term: Term, expectedSort?: Sort): string {
    const name = this.abstractValues.get(term);
    return name ? `(as ${name} ${this.printSort(term.sort)})` : super.printTerm(term, expectedSort);
  }
}

/** Z3's names for the results of division by zero. These functions also take the divisor as an argument. */
const ZERO_DIVISION_NAMES = new Map([
  ['div', 'div0'],
  ['mod', 'mod0'],
  ['/', '/0'],
]);

/**
 * Renames the interpretation of an underspecified operator for output. A selector retains its name, and its
 * interpretation applies to the other constructors. A quotient gets Z3's name, unless the script declares that name.
 */
function toZ3Interpretation(
  { symbol, points, definition }: Interpretation,
  { interpretations }: Model,
): Interpretation {
  const { domain, range } = symbol;
  const name = getChoiceOperatorName(symbol) as string;
  if (!ZERO_DIVISION_NAMES.has(name) || !isNumeric(domain[0]) || !definition)
    return { symbol: createFunctionSymbol(name, domain, range), points, definition };
  const parameters = [...definition.parameters, variable('divisor', range)];
  const z3Name = ZERO_DIVISION_NAMES.get(name) as string;
  return {
    symbol: createFunctionSymbol(
      interpretations.some((interpretation) => interpretation.symbol.name === z3Name) ? name : z3Name,
      [range, range],
      range,
    ),
    points: [],
    definition: { ...definition, parameters },
  };
}

export function formatModelResponse(model: Model): string {
  const interpretations = [
    ...model.interpretations,
    ...(model.choices ?? []).map((choice) => toZ3Interpretation(choice, model)),
  ];
  const lines = printModelDefinitions({ ...model, interpretations }, { abstractValues: new ValuePrinter(model) }).split(
    '\n',
  );
  return ['(', ...lines.filter(Boolean).map((line) => `  ${line}`), ')'].join('\n');
}

/** Returns tautologies that mention `symbols`, which forces a model to interpret each of them. */
export const createTrivialEquations = (symbols: readonly FunctionSymbol[]): Term[] =>
  symbols.map((symbol) => {
    const term = apply(
      symbol,
      symbol.domain.map((sort) => createGeneratedConstant(`#any ${sort.name}`, sort)),
    );
    return eq(term, term);
  });

/**
 * Returns `term` with the definitions of `model` inlined. Underspecified operators that `model` does not interpret get
 * default values.
 */
function inlineModel(term: Term, model: Model): Term {
  const translatedTerm = SortMap.fromModel(model).mapTerm(introduceChoiceSymbols(term));
  const completedModel = addDefaults(
    substituteCarriers(mergeChoices(model)),
    collectSymbols([translatedTerm]).filter(getChoiceOperatorName),
    [],
  );
  const evaluate = createModelEvaluator(completedModel);
  const substituteValues = createRewriter(
    (subterm) => (subterm.op === 'apply' && subterm.free.length === 0 && evaluate(subterm)) || subterm,
  );
  return simplifyStructures(substituteValues(createInliner(completedModel).inline(translatedTerm)));
}

function evaluateArray(array: Value, model: Model): Term | undefined {
  const indices = createFreshIndices(array);
  const body = model.total || model.choices ? inlineModel(getArrayEntry(array, indices), model) : undefined;
  if (!body || collectSymbols([body]).length > 0) return undefined;
  const carriers = SortMap.fromModel(model);
  return indices.reduceRight<Term>(
    (entry, index, dimension) =>
      createArrayTerm(
        carriers.mapTerm(index) as Variable,
        entry,
        dimension === indices.length - 1 ? carriers.mapSort(array.element) : entry.sort,
      ),
    body,
  );
}

/** Computes the value of a term that contains only theory operators. */
export type Calculator = (term: Term) => Promise<Term | undefined>;

async function evaluateScalar(term: Term, model: Model, calculate: Calculator): Promise<Term | undefined> {
  const value = createModelEvaluator(model)(term);
  if (value || !(model.total || model.choices)) return value;
  const residualTerm = inlineModel(term, model);
  if (isValue(residualTerm)) return residualTerm;
  const isClosed =
    collectSymbols([residualTerm]).length === 0 && !collectSorts([residualTerm]).some(isUninterpretedSort);
  return isClosed ? calculate(residualTerm) : undefined;
}

export async function formatValueResponse(
  expression: Expression,
  scope: Scope,
  model: Model,
  calculate: Calculator,
): Promise<string> {
  const syntaxError = findTermError(expression);
  if (syntaxError) throw new CommandError(syntaxError.message);
  const [reader, printer] = [new TermReader(scope), new ValuePrinter(model)];
  for (const [element, text] of printer.abstractValues)
    reader.locals.bindLocal({
      name: { kind: 'symbol', text, start: 0, end: 0 },
      value: toScalarValue(element),
      isVariable: false,
    });
  try {
    const value = reader.readValue(expression);
    const result = isArray(value) ? evaluateArray(value, model) : await evaluateScalar(value.term, model, calculate);
    if (!result) throw new CommandError(`the model does not determine the value of ${describeExpression(expression)}`);
    return printer.printTerm(result, isArray(value) ? result.sort : getSourceSort(value));
  } catch (error) {
    if (error instanceof ScriptError) throw new CommandError(error.message);
    if (error instanceof UnsupportedFeatureError) throw new CommandError(`LocLens does not evaluate ${error.feature}`);
    throw error;
  }
}
