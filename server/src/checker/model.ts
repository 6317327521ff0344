// Checks that a model is total and satisfies formulas, independently of how it was found.
import { unique } from '../base/collections';
import type { Deadline } from '../base/deadline';
import { substituteCarriers, SortMap, collectSorts } from '../logic/carriers';
import { Evaluator } from '../logic/evaluator';
import { getMeasures, type Model } from '../logic/model';
import { getHeadSymbol } from '../logic/order';
import { createEnumerationSort, isNumeric, isUninterpretedSort } from '../logic/sort';
import { simplifyStructures } from '../logic/structural';
import { createStructure } from '../logic/structure';
import { apply, eq, createExtremum, FALSE, TRUE, type Term } from '../logic/term';
import { hasTheories } from '../logic/theories/index';
import { getConjuncts, createRewriter, collectSubterms, collectSymbols } from '../logic/traverse';
import { valueToTerm } from '../logic/value';
import { assertRule, catchRejection } from './errors';
import { Inliner } from './inline';
import { checkInterpretations } from './interpretations';
import { Recursion } from './recursion';
import { checkCarriers, checkUniverses, getListedValues } from './universes';
import { getOperatorName, isTheoryOperator, isWellSorted } from './well-sorted';

/** Returns true only if each of `formulas` is shown to be valid. Their free variables are universally quantified. */
type ValidityCheck = (formulas: readonly Term[]) => boolean;

/** Returns `formulas` with each sort that has a carrier in `model` replaced by that carrier. */
function mapToCarriers(model: Model, formulas: readonly Term[]): readonly Term[] {
  if (!model.carriers?.length) return formulas;
  const expandBounds = createRewriter((term) =>
    (term.op === 'meet' || term.op === 'join') && isNumeric(term.sort)
      ? createExtremum(term.op === 'meet' ? 'min' : 'max', term.args)
      : term,
  );
  return formulas.map(SortMap.fromModel(model).mapTerm).map(expandBounds);
}

const collectModelTerms = ({ interpretations }: Model): Term[] =>
  interpretations.flatMap(({ points, definition }) => [
    ...points.flatMap(({ args, value }) => [...args, value]),
    ...(definition ? [definition.body, ...getMeasures(definition)] : []),
  ]);

/** The mapping to carriers can produce `meet` on numbers, or merge two datatypes that have one name. */
function checkMappedTerms(originalTerms: readonly Term[], mappedTerms: readonly Term[]): void {
  for (const term of collectSubterms(mappedTerms, new Set(collectSubterms(originalTerms))))
    assertRule(isWellSorted(term) && (term.op !== 'builtin' || isTheoryOperator(term.symbol)), {
      code: 'ill-sorted-on-carrier',
      operator: getOperatorName(term),
    });
}

/** Checks that every uninterpreted sort in `terms` has a universe that contains the elements in `terms`. */
function checkElements(model: Model, terms: readonly Term[]): void {
  for (const sort of collectSorts(terms).filter(isUninterpretedSort))
    assertRule(getListedValues(model, sort).length > 0, { code: 'missing-universe', sort });
  for (const term of collectSubterms(terms))
    if (term.op === 'element')
      assertRule(getListedValues(model, term.sort).includes(term), {
        code: 'unlisted-element',
        name: term.name,
        sort: term.sort,
      });
}

/** Maps each sort with a universe to an enumeration, so that a solver knows its elements to be distinct and exhaustive. */
const mapToEnumerations = ({ universes }: Model): SortMap =>
  new SortMap(
    new Map(
      universes.map(({ sort, elements }) => [
        sort,
        createEnumerationSort(
          sort.name,
          elements.map(({ name }) => name),
        ),
      ]),
    ),
  );

const hasOrderOperation = (formula: Term): boolean =>
  collectSubterms([formula]).some((term) => term.op !== 'apply' && getHeadSymbol(term) !== undefined);

/** Evaluates `formulas` and the points of each definition, and returns the conditions that evaluation leaves undecided. */
function evaluateFormulas(model: Model, formulas: readonly Term[], recursion: Recursion, deadline: Deadline): Term[] {
  const inliner = new Inliner({
    ...model,
    interpretations: model.interpretations.filter(({ symbol }) => !recursion.symbols.has(symbol)),
  });
  const evaluator = new Evaluator(createStructure(model, true), deadline);
  const substituteValues = createRewriter((term) => {
    const value = term.op === 'apply' && term.free.length === 0 ? evaluator.evaluateTerm(term) : undefined;
    return value === undefined ? term : valueToTerm(value);
  });
  const inlineDefinitions = (term: Term): Term => {
    const inlined = inliner.inline(term);
    return hasTheories([inlined])
      ? simplifyStructures(substituteValues(simplifyStructures(inlined)))
      : substituteValues(inlined);
  };
  const conditions = recursion.getTerminationConditions().map(inliner.inline);
  const mayHold = (formula: Term): boolean => {
    const value = evaluator.evaluateTerm(formula);
    if (value === undefined)
      conditions.push(
        ...getConjuncts(inlineDefinitions(formula)).map((part) => recursion.unfoldDefinitions(part, inlineDefinitions)),
      );
    return value !== false;
  };
  formulas.forEach((formula, formulaIndex) => assertRule(mayHold(formula), { code: 'formula-false', formulaIndex }));
  for (const { symbol, points, definition } of model.interpretations)
    for (const { args, value } of definition ? points : [])
      assertRule(mayHold(eq(apply(symbol, args), value)), { code: 'point-mismatch', name: symbol.name });
  return unique(conditions).filter((condition) => condition !== TRUE);
}

/**
 * Throws a `Rejection` unless `sourceModel` is total, agrees with its own points, and satisfies the closed
 * `sourceFormulas`. `areValid` gets the conditions that evaluation leaves undecided, with the definitions inlined.
 */
export function checkModel(
  sourceModel: Model,
  sourceFormulas: readonly Term[],
  areValid: ValidityCheck,
  deadline: Deadline,
): void {
  checkCarriers(sourceModel);
  checkUniverses(sourceModel);
  const [model, formulas] = [substituteCarriers(sourceModel), mapToCarriers(sourceModel, sourceFormulas)];
  const terms = [...formulas, ...collectModelTerms(model)];
  const interpretedSymbols = new Set(model.interpretations.map(({ symbol }) => symbol));
  for (const symbol of collectSymbols(formulas))
    assertRule(interpretedSymbols.has(symbol), { code: 'missing-interpretation', name: symbol.name });
  const recursion = new Recursion(model);
  checkElements(model, terms);
  if (model !== sourceModel) checkMappedTerms([...sourceFormulas, ...collectModelTerms(sourceModel)], terms);
  checkInterpretations(model, recursion.symbols);
  const conditions = evaluateFormulas(model, formulas, recursion, deadline);
  assertRule(
    !conditions.includes(FALSE) &&
      !conditions.some(hasOrderOperation) &&
      areValid(conditions.map(mapToEnumerations(model).mapTerm)),
    { code: 'model-not-confirmed' },
  );
}

/** Returns true if `checkModel` accepts its arguments. */
export const isSatisfyingModel = (
  model: Model,
  formulas: readonly Term[],
  areValid: ValidityCheck,
  deadline: Deadline,
): boolean => catchRejection(() => checkModel(model, formulas, areValid, deadline)) === undefined;
