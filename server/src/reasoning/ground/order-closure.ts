import { getOrCreateList } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import type { Term } from '../../logic/term';

interface Inference {
  readonly from: readonly Term[];
  readonly to: Term;
  /** The atom that justifies the inference. The laws of `meet` and `join` need none. */
  readonly atom?: Term;
}

/** The terms above a given term, each mapped to the inference that derived it. */
type Filter = Map<Term, Inference | undefined>;

/** Computes the consequences of `trueAtoms` that hold in every poset, semilattice or distributive lattice. */
export class OrderClosure {
  private readonly inferences = new Map<Term, Inference[]>();
  private readonly joins: Term[];
  private readonly filters = new Map<Term, Filter>();

  constructor(
    terms: readonly Term[],
    trueAtoms: readonly Term[],
    private readonly deadline: Deadline,
  ) {
    const addInference = (from: readonly Term[], to: Term, atom?: Term): void => {
      for (const premise of from) getOrCreateList(this.inferences, premise).push({ from, to, atom });
    };
    for (const term of terms) {
      if (term.op === 'meet') addInference(term.args, term);
      if (term.op === 'meet') for (const arg of term.args) addInference([term], arg);
      if (term.op === 'join') for (const arg of term.args) addInference([arg], term);
    }
    for (const atom of trueAtoms) {
      addInference([atom.args[0]], atom.args[1], atom);
      if (atom.op === 'eq') addInference([atom.args[1]], atom.args[0], atom);
    }
    this.joins = terms.filter((term) => term.op === 'join');
  }

  /** Returns the atoms that imply `low <= high`, or `undefined` if it does not follow. */
  explainOrder(low: Term, high: Term): Term[] | undefined {
    let filter = this.filters.get(low);
    if (!filter) this.filters.set(low, (filter = this.extendFilter(new Map(), low)));
    const atoms = new Set<Term>();
    return this.canReach(filter, high, atoms) ? [...atoms] : undefined;
  }

  private extendFilter(start: Filter, added: Term): Filter {
    this.deadline.throwIfExpired();
    const filter = new Map(start).set(added, undefined);
    const pending = [added];
    for (const term of pending) {
      for (const inference of this.inferences.get(term) ?? []) {
        if (filter.has(inference.to) || !inference.from.every((premise) => filter.has(premise))) continue;
        filter.set(inference.to, inference);
        pending.push(inference.to);
      }
    }
    return filter;
  }

  /**
   * Returns true if `target` is derivable from `filter`, and adds the atoms used to `atoms`. Distributivity is applied
   * as a case split on the arguments of a join in `filter`.
   */
  private canReach(filter: Filter, target: Term, atoms: Set<Term>): boolean {
    const goalTerm = filter.has(target)
      ? target
      : this.joins.find((join) => filter.has(join) && !join.args.some((arg) => filter.has(arg)));
    if (!goalTerm) return false;
    if (
      goalTerm !== target &&
      !goalTerm.args.every((arg) => this.canReach(this.extendFilter(filter, arg), target, atoms))
    )
      return false;
    const usedTerms = new Set([goalTerm]);
    for (const term of usedTerms) {
      const inference = filter.get(term);
      if (inference?.atom) atoms.add(inference.atom);
      for (const premise of inference?.from ?? []) usedTerms.add(premise);
    }
    return true;
  }
}
