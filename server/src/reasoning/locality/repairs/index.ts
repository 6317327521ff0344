// Finds repairs that make a group local. The locality of each repaired theory is checked before the repair is
// suggested.
import { unique } from '../../../base/collections';
import { Deadline, catchTimeout } from '../../../base/deadline';
import type { FormulaIndex, Theory } from '../../../logic/problem/problem';
import { FALSE } from '../../../logic/term';
import { collectFunctions } from '../../../logic/traverse';
import { computeSourceCore } from '../../reduction/core';
import { isInSupportedTheories, createPlan } from '../../reduction/plan';
import { withReduction } from '../../reduction/reduction';
import { checkGroupLocality, createLocalityContexts } from '../check-group';
import type { LocalityResult, LocalityContext } from '../result';
import type { Repair } from '../status';
import { proposeConsequence, proposeDisjointGuards } from './consequence';
import { proposeLevels } from './levels';
import { RepairCandidate, type Proposal } from './proposal';
import { proposeInjectivity, proposeFlattening, proposeJointMonotonicity, proposeShielding } from './rewritings';
import { proposeClosedForms } from './closed-forms';

/** Maximum number of proposals in one repair. */
const MAX_REPAIR_STEPS = 6;

/** Yields proposals in order of preference. Those that replace an axiom precede those that add one. */
function* generateProposals(context: LocalityContext, result: LocalityResult, deadline: Deadline): Iterable<Proposal> {
  if (!isInSupportedTheories(context.group.rules)) return;
  yield* proposeShielding(context, deadline);
  yield* proposeClosedForms(context, deadline);
  yield* proposeJointMonotonicity(context, deadline);
  yield* proposeInjectivity(context);
  if (result.status !== 'non-local') return yield* proposeLevels(context);
  // A constraint on the lower levels is informative to the user, so in that case it precedes a level assignment.
  const constrainsOnlyOtherSymbols = !collectFunctions(result.witness).some((symbol) =>
    context.group.symbols.includes(symbol),
  );
  if (!constrainsOnlyOtherSymbols) yield* proposeLevels(context);
  yield* proposeConsequence(context, result, deadline);
  if (constrainsOnlyOtherSymbols) yield* proposeLevels(context);
  yield* proposeDisjointGuards(context, result, deadline);
}

/**
 * Repeatedly applies the first admissible proposal until all groups that `candidate` affects are local. Returns
 * `undefined` on failure.
 */
function completeRepair(
  candidate: RepairCandidate,
  target: LocalityContext,
  deadline: Deadline,
): RepairCandidate | undefined {
  const { axioms, levels } = candidate.theory;
  if (axioms.includes(FALSE)) return candidate;
  const origins = target.group.rules.map(({ origin }) => origin);
  const isAffected = ({ group }: LocalityContext): boolean =>
    group.symbols.some((symbol) => target.group.symbols.includes(symbol)) ||
    group.rules.some(({ origin }) => candidate.isChanged(origin) || candidate.isDerivedFrom(origin, origins));
  for (const context of createLocalityContexts(createPlan(axioms, levels)).filter(isAffected)) {
    const result = checkGroupLocality(context, deadline);
    if (result.status === 'local') continue;
    if (candidate.stepCount === MAX_REPAIR_STEPS) return undefined;
    for (const proposal of generateProposals(context, result, deadline)) {
      if (!proposal.levels && (proposal.equivalent || !candidate.equivalent))
        return completeRepair(candidate.applyProposal(proposal), target, deadline);
    }
    return undefined;
  }
  return candidate;
}

function* generateLocalCandidates(
  theory: Theory,
  context: LocalityContext,
  result: LocalityResult,
  deadline: Deadline,
): Iterable<RepairCandidate> {
  let hasLevels = false;
  for (const proposal of generateProposals(context, result, deadline)) {
    if (proposal.levels && hasLevels) continue;
    const candidate = catchTimeout(() =>
      completeRepair(
        RepairCandidate.fromTheory(theory).applyProposal(proposal),
        context,
        deadline.createSubDeadline(0.5),
      ),
    );
    if (candidate) yield candidate;
    hasLevels ||= candidate !== undefined && proposal.levels !== undefined;
  }
}

export interface RepairResult {
  readonly repairs: readonly Repair[];
  /** Axioms that have an unsatisfiable equivalent form, which makes every equivalent repair useless. */
  readonly contradiction?: readonly FormulaIndex[];
}

/**
 * Returns the indices of the original axioms used in a refutation of `candidate`, or `undefined` if its instances give
 * no refutation.
 */
function findContradiction(theory: Theory, candidate: RepairCandidate, deadline: Deadline): FormulaIndex[] | undefined {
  const { axioms, levels } = candidate.theory;
  const facts = withReduction(createPlan(axioms, levels), (reduction) =>
    reduction.check(deadline) === 'unsat' ? reduction.facts : undefined,
  );
  const { replace, basis = [] } = candidate.toRepair(true);
  const getOriginalAxioms = (index: FormulaIndex): FormulaIndex[] =>
    theory.axioms.includes(axioms[index])
      ? [theory.axioms.indexOf(axioms[index])]
      : [...replace.map(({ axiom }) => axiom), ...basis];
  return (
    facts &&
    unique(computeSourceCore(facts, deadline).items.flatMap(getOriginalAxioms)).sort((first, second) => first - second)
  );
}

export function findRepairs(
  theory: Theory,
  context: LocalityContext,
  result: LocalityResult,
  deadline: Deadline,
): RepairResult {
  const repairs: Repair[] = [];
  let contradiction: FormulaIndex[] | undefined;
  catchTimeout(() => {
    for (const candidate of generateLocalCandidates(theory, context, result, deadline)) {
      const repair = candidate.toRepair(true);
      const conflict = findContradiction(theory, candidate, deadline);
      if (!conflict) repairs.push(repair);
      else if (repair.equivalent) contradiction ??= conflict;
      // Later repairs would be equivalent to this one, but longer.
      if (repairs.some(({ equivalent, levels }) => equivalent && levels.length === 0)) return;
    }
  });
  const rewritings = proposeFlattening(context).map((proposal) =>
    RepairCandidate.fromTheory(theory).applyProposal(proposal).toRepair(false),
  );
  return { repairs: [...repairs, ...rewritings], contradiction };
}

/**
 * Returns an equivalent repair that is local if there is one, otherwise one with more complete instantiation, or else
 * `undefined`.
 */
export function findEquivalentRepair(
  theory: Theory,
  context: LocalityContext,
  result: LocalityResult,
  deadline: Deadline,
): Repair | undefined {
  const localRepair = catchTimeout(() => {
    for (const candidate of generateLocalCandidates(theory, context, result, deadline.createSubDeadline(0.8)))
      if (candidate.equivalent) return candidate.toRepair(true);
    return undefined;
  });
  const partialProposal =
    localRepair || !isInSupportedTheories(context.group.rules)
      ? undefined
      : catchTimeout(() => [...proposeShielding(context, deadline), ...proposeClosedForms(context, deadline)].at(0));
  return (
    localRepair ??
    (partialProposal && RepairCandidate.fromTheory(theory).applyProposal(partialProposal).toRepair(false))
  );
}
