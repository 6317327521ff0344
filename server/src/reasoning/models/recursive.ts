// Recognizes axioms that define a function recursively, such as a sum or a length.

import { computePermutations, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { collectGuardedCalls, Recursion } from '../../checker/recursion';
import { toLinear, solveFor, linearToTerm } from '../../logic/linear';
import type { Definition } from '../../logic/model';
import { isNumericComparison, simplify } from '../../logic/simplify';
import { INT, isNumeric } from '../../logic/sort';
import { FunctionSymbol, type NameGenerator } from '../../logic/symbol';
import { abs, add, and, apply, FALSE, implies, le, lt, not, numeral, or, sub, TRUE, type Term } from '../../logic/term';
import {
  collectAtoms,
  collectApplications,
  collectFunctions,
  isApplication,
  replaceSubterm,
  substitute,
  collectSubterms,
} from '../../logic/traverse';
import {
  buildCaseTerm,
  extractCases,
  getSourceClauses,
  isRecursiveCase,
  getCaseParameters,
  collectCaseSymbols,
  type Case,
} from '../approximation/equations';
import { areCasesExhaustive, createRemainder } from '../approximation/macros';
import { isValid } from '../ground/validity';

const MAX_LEXICOGRAPHIC_PARAMETERS = 3;

/**
 * Returns candidate termination measures over `parameters`: single terms, and lexicographic tuples of the integer and
 * datatype parameters.
 */
function getCandidateMeasures({ parameters, body }: Definition): Term[][] {
  const guards = collectGuardedCalls(body).flatMap(({ path }) => collectSubterms(path));
  const differences = guards
    .filter((atom) => isNumericComparison(atom) && collectFunctions([atom]).length === 0 && atom.free.length > 0)
    .flatMap(({ args: [low, high] }) => [sub(high, low), sub(low, high)]);
  const integers = parameters.filter(({ sort }) => sort === INT);
  const orderedParameters = [...parameters.filter(({ sort }) => sort.kind === 'datatype'), ...integers];
  const bitVectors = parameters.filter(({ sort }) => sort.kind === 'bit-vector');
  const singleMeasures = unique([
    ...orderedParameters,
    ...differences.map(simplify).filter(({ sort }) => sort === INT),
    ...integers.map(abs),
    ...bitVectors,
  ]);
  const shouldTryLexicographic =
    orderedParameters.length > 1 && orderedParameters.length <= MAX_LEXICOGRAPHIC_PARAMETERS;
  return [
    ...singleMeasures.map((measure) => [measure]),
    ...(shouldTryLexicographic ? computePermutations(orderedParameters) : []),
  ];
}

function addTerminationMeasure(
  symbol: FunctionSymbol,
  definition: Definition,
  deadline: Deadline,
): Definition | undefined {
  return getCandidateMeasures(definition)
    .map(([measure, ...tieBreakers]) => ({ ...definition, measure, ...(tieBreakers.length > 0 && { tieBreakers }) }))
    .find((measured) =>
      new Recursion({ interpretations: [{ symbol, points: [], definition: measured }] })
        .getTerminationConditions()
        .every((condition) => isValid(condition, deadline)),
    );
}

/**
 * A `step` that ranges over all integers has no base case. Splits it into recursions upwards and downwards from zero.
 */
function splitStepAtZero(step: Case): Case[] {
  const { symbol, guard, value } = step;
  const parameters = getCaseParameters(symbol);
  const [inner, ...otherApplications] = collectApplications([value]).filter(
    (application) => application.symbol === symbol,
  );
  const changedParameters =
    inner && otherApplications.length === 0
      ? parameters.filter((parameter, parameterIndex) => inner.args[parameterIndex] !== parameter)
      : [];
  if (changedParameters.length !== 1 || changedParameters[0].sort !== INT || !isNumeric(symbol.range)) return [];
  const [[index], outer] = [changedParameters, apply(symbol, parameters)];
  const stride = simplify(sub(index, inner.args[parameters.indexOf(index)]));
  const solved = solveFor(toLinear(sub(outer, value)), inner);
  if (stride.op !== 'numeral' || !solved || (symbol.range === INT && linearToTerm(solved).sort !== INT)) return [];
  const shiftByStride = (term: Term): Term => simplify(replaceSubterm(term, index, add(index, stride)));
  const [forwards, backwards] =
    stride.value.s > 0n ? [le(stride, index), lt(index, numeral(0))] : [le(index, stride), lt(numeral(0), index)];
  return [
    { ...step, guard: simplify(and([forwards, guard])) },
    { ...step, guard: simplify(and([backwards, shiftByStride(guard)])), value: shiftByStride(linearToTerm(solved)) },
  ];
}

/**
 * Replaces the relation atoms in the guard of `step` by false. Otherwise a guard such as Dafny's `canCall(n) | 0 <= n`
 * would not bound the recursion.
 */
function removePermissionGuards(step: Case): Case[] {
  const relations = collectAtoms([step.guard]).filter((atom) => isApplication(atom) && atom.symbol !== step.symbol);
  const guard = simplify(substitute(step.guard, new Map(relations.map((atom) => [atom, FALSE]))));
  return guard === step.guard || guard === FALSE ? [] : [{ ...step, guard }];
}

export interface RecursiveDefinitions {
  readonly definitions: Map<FunctionSymbol, Definition>;
  /**
   * For a function whose cases are not exhaustive: the condition that no case applies, and the fresh function used
   * there.
   */
  readonly remainders: Map<FunctionSymbol, Pick<Case, 'guard' | 'value'>>;
  /** The clauses that were not used for a definition. */
  readonly otherClauses: readonly Term[];
}

/**
 * Returns a candidate definition for each function whose clauses define it in terms of itself. The resulting model must
 * still be checked.
 */
export function findRecursiveDefinitions(
  formulas: readonly Term[],
  names: NameGenerator,
  deadline: Deadline,
): RecursiveDefinitions {
  const clauses = formulas.flatMap((formula) => (formula.quantified ? getSourceClauses(formula) : [formula]));
  const result: RecursiveDefinitions = { definitions: new Map(), remainders: new Map(), otherClauses: [] };
  const [usedClauses, guardConstraints] = [new Set<Term>(), [] as Term[]];
  const allCases = formulas.flatMap(getSourceClauses).flatMap(extractCases);
  for (const [symbol, symbolCases] of Map.groupBy(allCases, (definitionCase) => definitionCase.symbol)) {
    const usable = symbolCases.filter(
      (definitionCase) =>
        !definitionCase.value.quantified && !definitionCase.guard.quantified && !usedClauses.has(definitionCase.clause),
    );
    const general = usable.filter(({ clause }) => clause.free.length > 0);
    const steps = general.filter((definitionCase) => isRecursiveCase(definitionCase) && definitionCase.isEquation);
    if (steps.length === 0) continue;
    const [parameters, remainder] = [getCaseParameters(symbol), createRemainder(symbol, names)];
    let cases = [
      ...usable.filter(
        (definitionCase) =>
          definitionCase.clause.free.length === 0 &&
          definitionCase.isEquation &&
          collectCaseSymbols(definitionCase).length === 0,
      ),
      ...general.filter(
        (definitionCase) =>
          !isRecursiveCase(definitionCase) && (definitionCase.isEquation || definitionCase.guard === TRUE),
      ),
    ];
    let definition: Definition | undefined;
    // An equation that would not terminate is treated as a lemma, such as commutativity.
    for (const added of [
      ...steps.map((step) => [step]),
      ...steps.map(removePermissionGuards),
      ...steps.map(splitStepAtZero),
    ]) {
      if (added.length === 0 || cases.some(({ clause }) => clause === added[0].clause)) continue;
      const extendedDefinition = addTerminationMeasure(
        symbol,
        { parameters, body: buildCaseTerm([...cases, ...added], remainder) },
        deadline,
      );
      if (extendedDefinition) [definition, cases] = [extendedDefinition, [...cases, ...added]];
    }
    if (!definition) continue;
    const totalDefinition =
      areCasesExhaustive(cases, deadline) &&
      addTerminationMeasure(symbol, { parameters, body: buildCaseTerm(cases) }, deadline);
    result.definitions.set(symbol, totalDefinition || definition);
    if (!totalDefinition)
      result.remainders.set(symbol, { guard: not(or(cases.map(({ guard }) => guard))), value: remainder });
    for (const step of steps.filter(({ clause }) => cases.some((definitionCase) => definitionCase.clause === clause)))
      for (const { guard } of removePermissionGuards(step))
        if (cases.some((definitionCase) => definitionCase.guard === guard))
          guardConstraints.push(implies(step.guard, guard));
    for (const { clause } of cases) if (clause.free.length > 0) usedClauses.add(clause);
  }
  return { ...result, otherClauses: [...clauses.filter((clause) => !usedClauses.has(clause)), ...guardConstraints] };
}
