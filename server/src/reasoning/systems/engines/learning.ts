// Engines that learn lemmas which separate counterexamples to induction from sampled reachable states.

import { catchTimeout } from '../../../base/deadline';
import { catchTooLarge } from '../../ground/grounding';
import { SystemSignature } from '../finite/instance';
import { FiniteInstances } from '../finite/instances';
import { createDerivedPredicates } from '../learning/derived';
import { LemmaLearner } from '../learning/learner';
import { createAtomicPredicates, deduplicatePredicates, type Predicate } from '../learning/vocabulary';
import { SafetyContext, type SafetyEngine } from '../context';

interface LemmaLanguage {
  readonly name: SafetyEngine['name'];
  readonly createPredicates: (signature: SystemSignature) => Predicate[];
  /** The maximum cost of a lemma in each successive attempt. */
  readonly budgets: readonly number[];
}

function createLearningEngine({ name, createPredicates, budgets }: LemmaLanguage): SafetyEngine {
  const getEngineState = (context: SafetyContext): { learner?: LemmaLearner; iterationCount: number } =>
    context.getEngineState(engine, () => ({ iterationCount: 0 }));
  const engine: SafetyEngine = {
    name,
    prerequisites: ['hints'],
    isApplicable: (context) =>
      context.instances !== undefined && context.mayHold && !getEngineState(context).learner?.isExhausted,
    run(context, timeSlice) {
      const [instances, state] = [context.instances as FiniteInstances, getEngineState(context)];
      instances.sampleAtLeast(2, timeSlice);
      const learner = (state.learner ??= new LemmaLearner(
        context,
        instances,
        createPredicates(instances.signature),
        budgets,
      ));
      // Refuting a false lemma by induction checks costs more than sampling a state that violates it, so sampling
      // continues.
      while (!learner.isExhausted && !context.isProved) {
        instances.sampleAtLeast(3 + state.iterationCount, timeSlice);
        const pauseDeadline = timeSlice.createSubDeadline(1, 300 * 1.2 ** state.iterationCount);
        if (!catchTooLarge(() => (learner.run(pauseDeadline, timeSlice), true))) learner.isExhausted = true;
        timeSlice.throwIfExpired();
        state.iterationCount++;
        if (!context.isProved)
          catchTimeout(() =>
            learner.publishProvedLemmas(timeSlice.createSubDeadline(1, 30 * 1.2 ** state.iterationCount)),
          );
      }
      return context.isDecided;
    },
  };
  return engine;
}

export const clausesEngine = createLearningEngine({
  name: 'clauses',
  createPredicates: createAtomicPredicates,
  budgets: [9, 12, 15, 18, 22],
});

export const quorumsEngine = createLearningEngine({
  name: 'quorums',
  createPredicates(signature) {
    const atomic = createAtomicPredicates(signature);
    const { ofMembers } = createDerivedPredicates(signature, atomic);
    return ofMembers.length > 0 ? deduplicatePredicates([...atomic, ...ofMembers]) : [];
  },
  budgets: [12, 16, 19, 22],
});

export const alternationEngine = createLearningEngine({
  name: 'alternation',
  createPredicates(signature) {
    const atomic = createAtomicPredicates(signature);
    const { ofMembers, others } = createDerivedPredicates(signature, atomic);
    return deduplicatePredicates([...atomic, ...ofMembers, ...others]);
  },
  budgets: [10, 13, 16, 19],
});
