// Human-readable summaries of a model. Unlike the model's clauses, they are not valid input syntax.

import { cartesianProduct, unique } from '../../base/collections';
import { formatList } from '../../base/text-format';
import type { Print } from '../../languages/printer';
import { SmtlibPrinter } from '../../languages/smtlib/print';
import type { Specification } from '../../languages/specification';
import { getChoiceOperatorName } from '../../logic/choices';
import { createModelEvaluator } from '../../logic/evaluate';
import { computeCoveringPairs, type Interpretation, type Model, type Universe } from '../../logic/model';
import { isDistance, getLinkName } from '../../logic/paths';
import {
  BOOL,
  isAssignableTo,
  isEnumeration,
  isNumeric,
  isPartiallyOrdered,
  isTotallyOrdered,
  type Sort,
} from '../../logic/sort';
import { createFunctionSymbol, type FunctionSymbol } from '../../logic/symbol';
import { getFixedValues, lt, TRUE, type Element, type Term } from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { createSubstitution, collectFunctions, isApplication, substitute } from '../../logic/traverse';
import { describeInterpretation, getModelClauses } from '../../reasoning/models/describe';
import type { Snapshot } from '../snapshot';

const MAX_FALSE_ATOMS = 4;
const MAX_DEFINED_POINTS = 24;

const collator = new Intl.Collator('en', { numeric: true });

/** Returns `node = {node1, node2}`, or `ballot = {ballot1 < ballot2}` for a totally ordered sort. */
export function formatUniverse({ sort, elements, below }: Universe): string {
  const getHeight = (element: Element): number => below?.filter((row) => row[elements.indexOf(element)]).length ?? 0;
  const sorted = elements.toSorted(
    (left, right) => getHeight(left) - getHeight(right) || collator.compare(left.name, right.name),
  );
  return `${sort} = {${sorted.map(({ name }) => name).join(isTotallyOrdered(sort) ? ' < ' : ', ')}}`;
}

/** Returns the name of `symbol`, or `reach[link]` if it is the closure of `link`. */
export function getRelationName(symbol: FunctionSymbol): string {
  const link = getLinkName(symbol);
  return link ? `reach[${link}]` : symbol.name;
}

/**
 * Formats a relation with a complete table as the set of its true tuples. Returns `undefined` for any other
 * interpretation.
 */
export function formatRelation({ symbol, points, definition }: Interpretation, print: Print): string | undefined {
  if (symbol.range !== BOOL || symbol.domain.length === 0 || definition || symbol.domain.some(isNumeric))
    return undefined;
  const tuples = points.filter(({ value }) => value === TRUE).map(({ args }) => args.map(print).join(', '));
  return `${getRelationName(symbol)} = {${tuples
    .sort((left, right) => collator.compare(left, right))
    .map((tuple) => (symbol.domain.length > 1 ? `(${tuple})` : tuple))
    .join(', ')}}`;
}

/**
 * Evaluates each definition of the file at every tuple of elements. Numeric parameters range over the numbers at which
 * `model` has points.
 */
export function evaluateDefinitions({ abbreviations }: Specification, model: Model): Interpretation[] {
  const evaluate = createModelEvaluator(model);
  const args = unique(model.interpretations.flatMap(({ points }) => points.flatMap((point) => point.args)));
  const getCandidateValues = ({ sort }: Term): readonly Term[] =>
    getFixedValues(sort) ??
    model.universes.find((universe) => universe.sort === sort)?.elements ??
    args.filter((arg) => isAssignableTo(arg.sort, sort));
  return [...abbreviations.values()].flatMap(({ name, parameters, body }) => {
    const choices = parameters.map(getCandidateValues);
    if (body.op === 'element' || choices.reduce((count, { length }) => count * length, 1) > MAX_DEFINED_POINTS)
      return [];
    const tuples = [...cartesianProduct(choices)];
    const points = tuples.flatMap((tuple) => {
      const value = evaluate(substitute(body, createSubstitution(parameters, tuple)));
      return value ? { args: tuple, value } : [];
    });
    const symbol = createFunctionSymbol(
      name,
      parameters.map(({ sort }) => sort),
      body.sort,
    );
    const isComplete = points.length === tuples.length || parameters.some(({ sort }) => isNumeric(sort));
    return points.length > 0 && isComplete ? { symbol, points } : [];
  });
}

function formatCompactClauses(model: Model, print: Print): string[] {
  const clauses = getModelClauses(model);
  const negatedAtoms = model.total ? clauses.filter(({ op, args }) => op === 'not' && isApplication(args[0])) : [];
  if (negatedAtoms.length <= MAX_FALSE_ATOMS) return clauses.map(print);
  const relations = collectFunctions(negatedAtoms).map(({ name }) => name);
  const negatedAtomSet = new Set(negatedAtoms);
  const otherClauses = clauses.filter((clause) => !negatedAtomSet.has(clause));
  return [
    ...otherClauses.map(print),
    `and ${formatList(relations)} ${relations.length > 1 ? 'are' : 'is'} false everywhere else`,
  ];
}

/** Describes the carrier of each declared sort that has too many elements to enumerate. */
export function formatCarriers({ carriers = [] }: Model, { language }: Specification): string[] {
  const formatSortName = (sort: Sort): string =>
    language === 'loc' && sort.parts.length === 0 ? sort.name : new SmtlibPrinter().printSort(sort);
  return carriers.map(({ sort, carrier }) => {
    const constructorTexts = getConstructors(carrier).map(({ constructorSymbol }) =>
      constructorSymbol.domain.length > 0
        ? `(${[constructorSymbol.name, ...constructorSymbol.domain.map(formatSortName)].join(' ')})`
        : constructorSymbol.name,
    );
    const values = carrier.values.length > 0 ? [`${carrier.values[0]} to ${carrier.values.at(-1)}`] : constructorTexts;
    return `${formatSortName(sort)} is ${formatSortName(carrier)}${values.length > 0 ? `: ${values.join(' | ')}` : ''}`;
  });
}

/** Describes the values that the model chooses for terms that SMT-LIB leaves underspecified. */
export const formatChoices = ({ choices = [] }: Model, print: Print): string[] =>
  choices.flatMap(({ symbol, definition }) => {
    const [name, operand] = [getChoiceOperatorName(symbol) as string, definition && print(definition.parameters[0])];
    const subject = isNumeric(symbol.domain[0])
      ? `${operand} ${name} 0`
      : `the field ${name} of any ${operand} without one`;
    return definition ? `${subject} is interpreted as ${print(definition.body)}` : [];
  });

export function summarizeModel(
  model: Model,
  { specification, print }: Pick<Snapshot, 'specification' | 'print'>,
): string[] {
  const formatInterpretation = (interpretation: Interpretation): string[] => {
    const relation = model.total ? formatRelation(interpretation, print) : undefined;
    return relation ? [relation] : describeInterpretation(interpretation).map(print);
  };
  const definitionLines = evaluateDefinitions(specification, model).flatMap(formatInterpretation);
  const [carriers, choiceLines] = [formatCarriers(model, specification), formatChoices(model, print)];
  if (!specification.strict)
    return [...carriers, ...formatCompactClauses(model, print), ...definitionLines, ...choiceLines];
  const universes = model.universes.filter(({ sort }) => !isEnumeration(sort));
  const orders = universes.filter(({ sort }) => isPartiallyOrdered(sort)).flatMap(computeCoveringPairs);
  return [
    ...carriers,
    ...(model.total ? universes.map(formatUniverse) : []),
    ...orders.map(([low, high]) => print(lt(low, high))),
    ...model.interpretations
      .filter(({ symbol }) => !isDistance(symbol))
      .toSorted((left, right) => Math.min(left.symbol.domain.length, 1) - Math.min(right.symbol.domain.length, 1))
      .flatMap(formatInterpretation),
    ...definitionLines,
    ...choiceLines,
  ];
}
