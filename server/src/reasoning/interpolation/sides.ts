// Instantiates the two sides of a cut separately.
import { Deadline } from '../../base/deadline';
import { getClauses, getFormulas } from '../../logic/problem/rules';
import type { Vocabulary } from '../../logic/problem/vocabulary';
import type { Term } from '../../logic/term';
import { getConjuncts, collectSubterms, collectSymbols } from '../../logic/traverse';
import type { Plan } from '../reduction/plan';
import { instantiatePlan } from './ground';
import { TermAbstractor } from './term-abstractor';

/**
 * One side of a cut, reduced to the base theories. Terms that it does not share with the other side are replaced by
 * variables.
 */
export interface Side {
  /** The ground formulas of this side and of the axioms. */
  readonly facts: readonly Term[];
  /** Instances of the axioms and of the congruence axioms. */
  readonly instances: readonly Term[];
  readonly abstractor: TermAbstractor;
}

/** Returns the facts of a side and those of its instances that are in `selectedInstances`. */
export const getSideFormulas = ({ facts, instances }: Side, selectedInstances: ReadonlySet<Term>): Term[] => [
  ...facts,
  ...instances.filter((instance) => selectedInstances.has(instance)),
];

/**
 * Instantiates each side at its own terms and at the shared terms of both sides. Adds those shared terms to
 * `sharedTerms`.
 */
export function instantiateSides(
  plans: readonly Plan[],
  sharedTerms: Set<Term>,
  hints: readonly Term[],
  { shared }: Vocabulary,
  deadline: Deadline,
): Side[] {
  const isShared = (term: Term): boolean => term.op !== 'apply' || shared.has(term.symbol);
  const addSharedTerms = (formulas: readonly Term[]): void => {
    for (const term of collectSubterms(formulas))
      if (term.op === 'apply' && term.free.length === 0 && collectSubterms([term]).every(isShared))
        sharedTerms.add(term);
  };
  for (const { ground } of plans) addSharedTerms(getFormulas(ground));
  const instantiatePlans = (): Term[][] =>
    plans.map((plan) => {
      const sideSymbols = new Set([...shared, ...collectSymbols(getClauses(plan))]);
      const usableHints = hints.filter((hint) => collectSymbols([hint]).every((symbol) => sideSymbols.has(symbol)));
      return instantiatePlan(plan, [...sharedTerms, ...usableHints], deadline);
    });
  let formulas = instantiatePlans();
  // Instances introduce new shared terms. Propagating them to a fixed point may not terminate, so it is done once per
  // round.
  const previousSize = sharedTerms.size;
  addSharedTerms(formulas.flat());
  if (sharedTerms.size > previousSize) formulas = instantiatePlans();
  return plans.map((plan, sideIndex) => {
    const abstractor = new TermAbstractor((symbol) => shared.has(symbol), 'ab'[sideIndex]);
    const groundConjuncts = new Set(plan.ground.flatMap(({ formula }) => getConjuncts(formula)));
    const abstractFormulas = (isFact: boolean): Term[] =>
      formulas[sideIndex].filter((formula) => groundConjuncts.has(formula) === isFact).map(abstractor.abstractTerm);
    const [facts, instances] = [abstractFormulas(true), abstractFormulas(false)];
    return {
      facts,
      instances: [...instances, ...abstractor.createCongruences([...sharedTerms, ...facts, ...instances])],
      abstractor,
    };
  });
}
