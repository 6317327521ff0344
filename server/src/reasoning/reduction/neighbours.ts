// A transitive rule between two points of a unary numeric function needs to be checked only at adjacent points.
import { Deadline, catchTimeout } from '../../base/deadline';
import { collectNonGroundApplications } from '../../logic/problem/rules';
import type { Rational } from '../../logic/rational';
import { isNumericComparison, simplify } from '../../logic/simplify';
import { isNumeric } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { and, apply, lt, numeral, type Term, TRUE, variable } from '../../logic/term';
import { createSubstitution, substitute, collectSubterms } from '../../logic/traverse';
import { isRational } from '../../logic/value';
import { entails } from '../ground/queries';
import type { GroundTerms } from './ground-terms';
import type { TableEntry, PartialModel } from './partial-model';

const TRANSITIVITY_PROOF_BUDGET = 500;

export class TwoPointRule {
  private cachedTransitivity: boolean | undefined;

  private constructor(
    private readonly clause: Term,
    readonly symbol: FunctionSymbol,
  ) {}

  static fromClause(clause: Term): TwoPointRule | undefined {
    const applications = collectNonGroundApplications(clause);
    const isUnaryNumericPattern = ({ symbol, args }: (typeof applications)[number]): boolean =>
      symbol === applications[0].symbol &&
      args.length === 1 &&
      args[0].op === 'variable' &&
      isNumeric(args[0].sort) &&
      args[0].sort === symbol.domain[0];
    return clause.free.length === 2 && applications.length === 2 && applications.every(isUnaryNumericPattern)
      ? new TwoPointRule(clause, applications[0].symbol)
      : undefined;
  }

  /** Yields substitutions for the pairs of points that `ground` compares, which are the most likely to be relevant. */
  *generateComparedPairs(ground: readonly Term[], groundTerms: GroundTerms): Iterable<Map<Term, Term>> {
    // A guard such as `x <= y` makes the instance trivial for one of the two orders of increasing points.
    const isNontrivial = (variables: readonly Term[]): boolean =>
      simplify(substitute(this.clause, createSubstitution(variables, [numeral(0), numeral(1)]))) !== TRUE;
    const nontrivialOrders = [this.clause.free, this.clause.free.toReversed()].filter(isNontrivial);
    for (const { args } of collectSubterms(ground).filter(isNumericComparison)) {
      if (!args.every((side) => groundTerms.has(apply(this.symbol, [side])))) continue;
      for (const variables of nontrivialOrders.length > 0 ? nontrivialOrders : [this.clause.free])
        yield createSubstitution(variables, args);
    }
  }

  /** Yields substitutions for the instances at single points and at adjacent points that `model` does not satisfy. */
  *findViolations(model: PartialModel): Iterable<Map<Term, Term>> {
    const entries = [...model.getTable(this.symbol).values()].filter(({ args }) => isRational(args[0]));
    entries.sort((first, second) => (first.args[0] as Rational).compare(second.args[0] as Rational));
    const [x, y] = this.clause.free;
    const holdsAtPair = ([first, second]: readonly TableEntry[]): boolean =>
      model.evaluator.evaluateTerm(
        this.clause,
        new Map([
          [x, first.args[0]],
          [y, second.args[0]],
        ]),
      ) === true;
    for (const [index, entry] of entries.entries()) {
      const previous = entries[index - 1];
      for (const pair of index === 0
        ? [[entry, entry]]
        : [
            [entry, entry],
            [previous, entry],
            [entry, previous],
          ]) {
        if (!holdsAtPair(pair))
          yield createSubstitution(
            [x, y],
            pair.map(({ application }) => application.args[0]),
          );
      }
    }
  }

  isTransitive(deadline: Deadline): boolean {
    const [x, y, z] = ['#x', '#y', '#z'].map((name) => variable(name, this.symbol.domain[0]));
    const instantiateAt = (...points: Term[]): Term =>
      substitute(this.clause, createSubstitution(this.clause.free, points));
    const instantiateBothOrders = (first: Term, second: Term): Term =>
      and([instantiateAt(first, second), instantiateAt(second, first)]);
    const premises = [lt(x, y), lt(y, z), instantiateBothOrders(x, y), instantiateBothOrders(y, z)];
    this.cachedTransitivity ??=
      catchTimeout(() =>
        entails(premises, instantiateBothOrders(x, z), deadline.createSubDeadline(1, TRANSITIVITY_PROOF_BUDGET)),
      ) ?? false;
    return this.cachedTransitivity;
  }
}
