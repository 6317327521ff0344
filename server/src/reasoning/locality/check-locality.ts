// Computes the user-facing locality status of each group of a theory.
import { unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { toLinear } from '../../logic/linear';
import { overrideLevels } from '../../logic/problem/levels';
import type { DeclaredLevel, Theory } from '../../logic/problem/problem';
import { collectNonGroundApplications } from '../../logic/problem/rules';
import type { Term } from '../../logic/term';
import { collectApplications, collectSubterms } from '../../logic/traverse';
import { flattenClause } from '../reduction/flatten';
import {
  findShortestCycle,
  collectSortEdges,
  groupBySharedSorts,
  type SortEdge,
} from '../reduction/fragments/stratified';
import { collectLowerGroups } from '../reduction/group';
import { isInSupportedTheories, createPlan } from '../reduction/plan';
import { classifyRule } from './catalogue/classes';
import { createRuleNote } from './catalogue/notes';
import { checkGroupLocality, createLocalityContexts } from './check-group';
import {
  formatSymbolNames,
  hasTimedOut,
  createUnknownResult,
  filterVisibleSymbols,
  type LocalityResult,
  type RuleNote,
  type LocalityContext,
} from './result';
import { findRepairs } from './repairs';
import { toAxiom } from './repairs/proposal';
import type { AxiomNote, GroupStatus, Repair } from './status';

/** Returns true if the instances of the reduction are proved to be complete for every goal. */
export const isLocal = (theory: Theory, deadline: Deadline): boolean =>
  createLocalityContexts(createPlan(theory.axioms, theory.levels)).every(
    (context) => checkGroupLocality(context, deadline, false).complete,
  );

function createRuleNotes(context: LocalityContext, result: LocalityResult, deadline: Deadline): RuleNote[] {
  const { rules, symbols } = context.group;
  const fragment = result.status === 'local' ? result.fragment : undefined;
  return rules.map(({ formula }) => {
    // In a fragment with many functions, a clause is classified with respect to the functions that it contains.
    const ruleSymbols = unique(collectNonGroundApplications(formula).map(({ symbol }) => symbol)).filter((symbol) =>
      symbols.includes(symbol),
    );
    const ruleClass = (isInSupportedTheories(rules)
      ? catchTimeout(() => classifyRule(formula, ruleSymbols, deadline))
      : undefined) ?? {
      kind: 'other',
      domain: formula,
    };
    return ruleClass.kind === 'other' && fragment
      ? { name: fragment, explanation: result.reason }
      : createRuleNote(ruleClass);
  });
}

function createAxiomNotes(context: LocalityContext, notes: readonly RuleNote[]): AxiomNote[] {
  const { rules, symbols } = context.group;
  return [...Map.groupBy(rules, ({ origin }) => origin)].map(([axiom, axiomRules]) => {
    const sentences = axiomRules
      .map((rule) => notes[rules.indexOf(rule)])
      .map(({ name, explanation }) => (explanation.startsWith(`${name}:`) ? explanation : `${name}: ${explanation}`));
    return {
      axiom,
      description: unique(sentences).join('; '),
      flattened: axiomRules.map(({ formula }) => toAxiom(flattenClause(formula, symbols).formula, symbols)),
    };
  });
}

function locateCause(
  { group }: LocalityContext,
  result: LocalityResult,
  axioms: readonly Term[],
): GroupStatus['cause'] {
  if (result.status === 'local') return undefined;
  const origins = unique(group.rules.map(({ origin }) => origin));
  const involvedAxioms = result.status === 'non-local' ? result.conflict : origins;
  const getGroupApplications = (axiom: number): Term[] =>
    collectNonGroundApplications(axioms[axiom]).filter(({ symbol }) => group.symbols.includes(symbol));
  const findComputedArgument = (axiom: number): Term | undefined =>
    getGroupApplications(axiom)
      .flatMap(({ args }) => args)
      .find((arg) => arg.free.length > 0 && arg.op !== 'variable');
  const candidateAxioms = involvedAxioms.filter((axiom) => origins.includes(axiom));
  const reportedAxiom = result.status === 'unknown' ? result.rule?.origin : undefined;
  const axiom = reportedAxiom ?? candidateAxioms.find(findComputedArgument) ?? candidateAxioms.at(-1) ?? origins[0];
  const term =
    result.status === 'unknown' && result.term && collectSubterms([axioms[axiom]]).includes(result.term)
      ? result.term
      : undefined;
  return {
    axiom,
    term: term ?? findComputedArgument(axiom) ?? getGroupApplications(axiom).at(-1),
    otherAxioms: involvedAxioms.filter((otherAxiom) => otherAxiom !== axiom),
  };
}

/** Returns true if `term` has the form `x + c` for a variable `x` and a ground offset `c`. */
function isShift(term: Term): boolean {
  const nonGroundSummands = [...toLinear(term).coefficients].filter(([part]) => part.free.length > 0);
  return (
    nonGroundSummands.length === 1 && nonGroundSummands[0][0].op === 'variable' && nonGroundSummands[0][1].equals(1)
  );
}

function formatReason({ group }: LocalityContext, result: LocalityResult, location: GroupStatus['cause']): string {
  if (result.status !== 'non-local') return result.reason;
  const names = formatSymbolNames(group.symbols);
  if (result.witness.length === 0)
    return `the axioms of ${names} contradict each other at a point that a goal need not mention`;
  if (collectApplications(result.witness).every(({ symbol }) => !group.symbols.includes(symbol))) {
    return `the axioms of ${names} imply a constraint on other symbols, which is not instantiated for a goal that does not mention ${names}`;
  }
  const argument = location?.term?.op === 'apply' ? undefined : location?.term;
  const cause = argument
    ? `this axiom ${isShift(argument) ? 'only relates neighbours' : 'computes an argument from its variables'}`
    : `the axioms of ${names} relate two terms through a point between them`;
  return `${cause}, so instances at the goal's terms miss consequences`;
}

/**
 * Checks a group, and reports `unknown` instead of `non-local` if the witness mentions a lower level whose instances
 * may be incomplete.
 */
function checkWithLowerLevels(
  context: LocalityContext,
  lowerResults: ReadonlyMap<unknown, LocalityResult>,
  deadline: Deadline,
): LocalityResult {
  const result = checkGroupLocality(context, deadline);
  if (result.status !== 'non-local') return result;
  const witnessSymbols = collectApplications(result.witness).map(({ symbol }) => symbol);
  const incompleteGroup = collectLowerGroups(context.group).find(
    (lower) => !lowerResults.get(lower)?.complete && lower.symbols.some((symbol) => witnessSymbols.includes(symbol)),
  );
  return incompleteGroup
    ? createUnknownResult(
        `it depends on the axioms of ${formatSymbolNames(incompleteGroup.symbols)}, which are not known to be local`,
      )
    : result;
}

function findGroupSortCycle({ group, plan }: LocalityContext): SortEdge[] | undefined {
  const linkedRules = groupBySharedSorts(plan.rules).find((rules) => rules.includes(group.rules[0]));
  const cycle = findShortestCycle((linkedRules && collectSortEdges(linkedRules)) ?? []);
  return cycle?.some(({ origin }) => group.rules.some((rule) => rule.origin === origin)) ? cycle : undefined;
}

function computeGroupStatuses(theory: Theory, deadline: Deadline): GroupStatus[] {
  const contexts = createLocalityContexts(createPlan(theory.axioms, theory.levels));
  const resultByGroup = new Map<unknown, LocalityResult>();
  for (const [index, context] of contexts.entries()) {
    resultByGroup.set(
      context.group,
      checkWithLowerLevels(
        context,
        resultByGroup,
        deadline.createSubDeadline(index === contexts.length - 1 ? 0.7 : 0.4),
      ),
    );
  }
  return contexts.flatMap((context): GroupStatus[] => {
    const { group } = context;
    const initialResult = resultByGroup.get(group) as LocalityResult;
    const repairResult =
      initialResult.status === 'local'
        ? undefined
        : findRepairs(theory, context, initialResult, deadline.createSubDeadline(0.7));
    const result =
      initialResult.status === 'non-local' && initialResult.witness.length > 0 && repairResult?.contradiction
        ? { ...initialResult, witness: [], conflict: repairResult.contradiction }
        : initialResult;
    const symbols = filterVisibleSymbols(group.symbols);
    const isAuxiliary =
      symbols.length === 0 &&
      group.symbols.length > 0 &&
      contexts.some((otherContext) => otherContext.group.uses.includes(group));
    if (isAuxiliary && result.status === 'local') return [];
    const notes = createRuleNotes(context, result, deadline.createSubDeadline(0.3));
    const location = locateCause(context, result, theory.axioms);
    const names = unique(notes.map(({ name }) => name));
    const fragment = result.status === 'local' ? result.fragment : undefined;
    return [
      {
        symbols,
        level: group.level,
        status: result.status,
        summary: fragment && (names.length > 2 || group.closure?.kind === 'stratified') ? fragment : names.join(', '),
        reason: formatReason(context, result, location),
        axioms: createAxiomNotes(context, notes),
        ...(result.status === 'non-local' && { witness: result.witness }),
        ...(initialResult.status === 'non-local' &&
          initialResult === result && { undefinableApplication: initialResult.undefinableApplication }),
        ...(hasTimedOut(result) && { outOfTime: true }),
        ...(location && { cause: location, cycle: findGroupSortCycle(context) }),
        repairs: repairResult?.repairs ?? [],
      },
    ];
  });
}

const MAX_LEVEL_REASSIGNMENTS = 4;

const countNotLocal = (statuses: readonly GroupStatus[]): number =>
  statuses.flatMap(({ status, axioms }) => (status === 'local' ? [] : axioms)).length;

/**
 * Returns the status of each group of `theory`. Undeclared levels are reassigned if that makes more axioms local than
 * the inferred levels do.
 */
export function checkLocality(theory: Theory, deadline: Deadline): GroupStatus[] {
  const isUndeclared = ({ symbol }: DeclaredLevel): boolean =>
    !theory.levels.some((declaredLevel) => declaredLevel.symbol === symbol);
  const isInferredLevelRepair = ({ makesLocal, replace, add, levels }: Repair): boolean =>
    makesLocal && replace.length + add.length === 0 && levels.length > 0 && levels.every(isUndeclared);
  let [statuses, currentLevels] = [computeGroupStatuses(theory, deadline), [] as DeclaredLevel[]];
  for (let round = 0; round < MAX_LEVEL_REASSIGNMENTS && !deadline.expired; round++) {
    const repair = statuses.flatMap(({ repairs }) => repairs).find(isInferredLevelRepair);
    if (!repair) break;
    const chosenLevels = overrideLevels(currentLevels, repair.levels);
    const nextStatuses = computeGroupStatuses({ ...theory, levels: [...theory.levels, ...chosenLevels] }, deadline);
    if (countNotLocal(nextStatuses) >= countNotLocal(statuses)) break;
    [statuses, currentLevels] = [nextStatuses.map((status) => ({ ...status, chosenLevels })), chosenLevels];
  }
  return statuses;
}
