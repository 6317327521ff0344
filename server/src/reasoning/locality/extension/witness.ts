// Converts a partial model that appears to be non-extensible into a witness over the user's symbols, and validates it
// against all levels of the chain.
import { generatePairs, unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { isNonlinear } from '../../../logic/linear';
import { getClauses, getFormulas } from '../../../logic/problem/rules';
import { simplify } from '../../../logic/simplify';
import { isAbstract, isEnumeration, isNumeric, isOrdered } from '../../../logic/sort';
import { createFunctionSymbol } from '../../../logic/symbol';
import { and, apply, eq, le, not, type Term, TRUE, replaceArgs } from '../../../logic/term';
import {
  collectApplications,
  createFreshNameGenerator,
  substitute,
  collectSubterms,
  collectSymbols,
} from '../../../logic/traverse';
import { isMultipleOfFraction, createRangeConstraint } from '../../models/roundness';
import { computeFactCore, computeSourceCore } from '../../reduction/core';
import type { Plan } from '../../reduction/plan';
import { withReduction } from '../../reduction/reduction';
import { type NonLocalityEvidence, createLowerPlan, type LocalityContext } from '../result';
import type { ExtensionSearch } from './extension-search';

/**
 * Formula index of the first witness clause. Core minimization drops high indices first, so it drops witness clauses
 * before axioms.
 */
const FIRST_WITNESS_INDEX = 2 ** 30;

const isInternal = (term: Term): boolean => term.op === 'apply' && term.symbol.name.startsWith('#');

/**
 * Moves `search` to a `suspect` model with few points and small integer values where possible. Returns true if the
 * final result is `suspect`.
 */
function shrinkModel(search: ExtensionSearch, deadline: Deadline): boolean {
  const { points, definedInstances, newInstances } = search.configuration;
  const terms = collectSubterms([...definedInstances, ...newInstances]);
  const numericTerms = terms.filter((term) => term.op === 'apply' && term.free.length === 0 && isNumeric(term.sort));
  const acceptedConstraints: Term[] = [];
  const addFirstFeasible = (alternatives: readonly Term[]): void => {
    const softConstraint = alternatives.find(
      (alternative) => search.run(deadline, [...acceptedConstraints, alternative]) === 'suspect',
    );
    if (softConstraint) acceptedConstraints.push(softConstraint);
  };
  const requireMultiples = (denominator: number): Term =>
    and(numericTerms.map((term) => isMultipleOfFraction(term, denominator)));
  for (const { isDefined } of points.toReversed()) if (isDefined !== TRUE) addFirstFeasible([not(isDefined)]);
  addFirstFeasible(
    [
      [0, 2],
      [0, 4],
      [-4, 4],
      [-12, 12],
      [-100, 100],
    ].map((bounds) => and(numericTerms.map((term) => createRangeConstraint(term, bounds)))),
  );
  if (!terms.some(isNonlinear)) addFirstFeasible([1, 2, 4, 60].map(requireMultiples));
  return search.run(deadline, acceptedConstraints) === 'suspect';
}

interface PartialModelTable {
  readonly clauses: readonly Term[];
  readonly undefinableApplication: Term;
  readonly applications: readonly Term[];
  /** The instances that constrain the new value, with all other terms replaced by their model values. */
  readonly constraints: readonly { readonly formula: Term; readonly instance: Term }[];
}

function extractTable(search: ExtensionSearch, { plan }: LocalityContext): PartialModelTable {
  const { points, newApplication } = search.configuration;
  const getModelValue = (term: Term): Term => search.reduction.solver.getValue(term);
  const activeInstances = search.getActiveInstances();
  const definedApplications = points
    .filter((point) => getModelValue(point.isDefined) === TRUE)
    .map(({ application }) => application);
  const groundTerms = unique([
    ...definedApplications,
    ...collectSubterms([...activeInstances, ...definedApplications, ...newApplication.args]),
  ]).filter((term) => term.free.length === 0);
  const names = createFreshNameGenerator(getClauses(plan));
  const abstractTerms = groundTerms.filter(({ sort }) => isAbstract(sort) && !isEnumeration(sort));
  // An element of a sort without numerals is named by a new constant, unless a constant of the axioms denotes it.
  const constantByValue = new Map(
    [...Map.groupBy(abstractTerms, getModelValue)].map(([value, terms]): [Term, Term] => [
      value,
      terms.find((term) => term.args.length === 0 && !isInternal(term)) ??
        apply(createFunctionSymbol(names.generateName('p'), [], value.sort)),
    ]),
  );
  const toValueTerm = (term: Term): Term => constantByValue.get(getModelValue(term)) ?? getModelValue(term);
  const evaluateArguments = (term: Term): Term => replaceArgs(term, term.args.map(toValueTerm));
  const tabulatedTerms = groundTerms.filter((term) => ['apply', 'meet', 'join'].includes(term.op) && !isInternal(term));
  const relations = [...generatePairs([...constantByValue])].flatMap(([[first, x], [second, y]]) => {
    const toOrderLiteral = (low: Term, high: Term, atom: Term): Term =>
      search.reduction.solver.isBelow(low as never, high as never) ? atom : not(atom);
    if (x.sort !== y.sort) return [];
    return isOrdered(x.sort)
      ? [toOrderLiteral(first, second, le(x, y)), toOrderLiteral(second, first, le(y, x))]
      : [not(eq(x, y))];
  });
  const clauses = unique([
    ...tabulatedTerms.map((term) => simplify(eq(evaluateArguments(term), toValueTerm(term)))),
    ...relations,
  ]).filter((clause) => clause !== TRUE);
  const valueByTerm = new Map(
    groundTerms.filter((term) => term.op === 'apply').map((term) => [term, toValueTerm(term)]),
  );
  const constraints = activeInstances.map((instance) => ({ instance, formula: substitute(instance, valueByTerm) }));
  return {
    clauses,
    undefinableApplication: evaluateArguments(newApplication),
    applications: definedApplications.map(evaluateArguments),
    constraints,
  };
}

/**
 * Returns a witness that is shown both to satisfy its own instances and to contradict the axioms, or `undefined` if
 * either check fails.
 */
export function findConfirmedWitness(
  search: ExtensionSearch,
  context: LocalityContext,
  deadline: Deadline,
): NonLocalityEvidence | undefined {
  if (!shrinkModel(search, deadline)) return undefined;
  const { clauses, undefinableApplication, applications, constraints } = extractTable(search, context);
  if (collectSubterms([...clauses, undefinableApplication]).some(({ op }) => op === 'root')) return undefined;
  const groupWithoutClosure = { ...context.group, closure: undefined };
  const lowerPlan = createLowerPlan(context);
  const witnessFacts = clauses.map((formula, index) => ({ formula, origin: FIRST_WITNESS_INDEX + index }));
  const chainPlan: Plan = {
    ...lowerPlan,
    ground: [...lowerPlan.ground, ...witnessFacts],
    rules: [...lowerPlan.rules, ...groupWithoutClosure.rules],
    groups: [...lowerPlan.groups, groupWithoutClosure],
  };
  const facts = withReduction(
    chainPlan,
    (reduction) => (reduction.check(deadline) === 'unsat' ? reduction.facts : undefined),
    [undefinableApplication, ...applications],
  );
  if (!facts) return undefined;
  const sources = computeSourceCore(facts, deadline).items;
  const coreFacts = witnessFacts.filter(({ origin }) => sources.includes(origin));
  const witness = getFormulas(coreFacts);
  // The user cannot refer to a Skolem symbol, so a witness must not contain one.
  if (collectSymbols([...witness, undefinableApplication]).some(({ kind }) => kind === 'generated')) return undefined;
  const { plan } = context;
  const planWithWitness = {
    ...plan,
    ground: [...plan.ground, ...coreFacts],
    groups: plan.groups.map((group) =>
      group.rules[0].origin === groupWithoutClosure.rules[0].origin &&
      group.symbols[0] === groupWithoutClosure.symbols[0]
        ? groupWithoutClosure
        : group,
    ),
  };
  if (withReduction(planWithWitness, (reduction) => reduction.check(deadline)) !== 'sat') return undefined;
  const { value, points, newApplication, definedInstances } = search.configuration;
  const assumeAllDefined = (formula: Term): Term =>
    simplify(substitute(formula, new Map(points.map(({ isDefined }) => [isDefined, TRUE]))));
  const instances = computeFactCore(
    constraints,
    collectApplications(getFormulas(constraints)).length > 0 ? clauses : [],
    deadline,
  ).map(({ instance }) => assumeAllDefined(instance));
  const extensionConflict = {
    instances,
    value,
    definedArguments: points.flatMap(({ application }) => application.args.filter(isInternal)),
    definedInstances: definedInstances.map(assumeAllDefined),
    newArguments: newApplication.args,
  };
  return {
    witness,
    undefinableApplication,
    conflict: sources.filter((source) => source < FIRST_WITNESS_INDEX),
    extensionConflict,
  };
}
