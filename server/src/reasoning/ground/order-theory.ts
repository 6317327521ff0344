import { generatePairs } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { isPartiallyOrdered } from '../../logic/sort';
import { and, type Element, eq, implies, le, type Term, TRUE } from '../../logic/term';
import { OrderClosure } from './order-closure';

/** Checks a solver's model, in which the ordered sorts are uninterpreted, against the laws of those sorts. */
export class OrderCheck {
  /** Instances of the laws that the model violates. If there are none, it embeds into a model of the ordered sorts. */
  readonly lemmas: Term[] = [];
  private readonly closure: OrderClosure;
  private readonly representatives = new Map<Term, Term>();

  constructor(registeredTerms: readonly Term[], getValue: (term: Term) => Term, deadline: Deadline) {
    const terms = registeredTerms.filter((term) => isPartiallyOrdered(term.sort));
    const comparisons = registeredTerms.filter(
      (term) => (term.op === 'le' || term.op === 'lt') && isPartiallyOrdered(term.args[0].sort),
    );
    const atoms = Map.groupBy(
      comparisons.map(({ args }) => le(args[0], args[1])),
      (atom) => getValue(atom) === TRUE,
    );
    const facts = atoms.get(true) ?? [];
    for (const [value, [first, ...others]] of Map.groupBy(terms, getValue)) {
      this.representatives.set(value, first);
      facts.push(...others.map((term) => eq(first, term)));
    }
    this.closure = new OrderClosure(terms, facts, deadline);
    for (const atom of atoms.get(false) ?? []) {
      const reasons = this.closure.explainOrder(atom.args[0], atom.args[1]);
      if (reasons) this.lemmas.push(implies(and(reasons), atom));
    }
    if (this.lemmas.length === 0) this.checkAntisymmetry();
  }

  isBelow(low: Element, high: Element): boolean | undefined {
    const [first, second] = [this.representatives.get(low), this.representatives.get(high)];
    return first && second && this.closure.explainOrder(first, second) !== undefined;
  }

  private checkAntisymmetry(): void {
    for (const [first, second] of generatePairs([...this.representatives.values()])) {
      const forwardReasons = first.sort === second.sort && this.closure.explainOrder(first, second);
      const backwardReasons = forwardReasons && this.closure.explainOrder(second, first);
      if (forwardReasons && backwardReasons)
        this.lemmas.push(implies(and([...forwardReasons, ...backwardReasons]), eq(first, second)));
    }
  }
}
