// Instantiates the theorems on derivatives at the ground arguments of a problem. Each point whose existence a theorem
// asserts is a fresh constant.

import { generatePairs, cartesianProduct, unique } from '../../base/collections';
import type { Derivative } from '../../logic/derivatives';
import { simplify } from '../../logic/simplify';
import { isNumeric, REAL } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import {
  add,
  and,
  apply,
  eq,
  createGeneratedConstant,
  implies,
  isGround,
  lt,
  mul,
  not,
  numeral,
  or,
  sub,
  TRUE,
  type Term,
} from '../../logic/term';
import { collectAtoms, collectApplications, collectFunctions, isApplication } from '../../logic/traverse';

const MAX_POINTS = 8;

export type Theorem = 'mean value' | 'quotients' | 'Taylor';

const isBetween = (point: Term, left: Term, right: Term): Term =>
  or([and([lt(left, point), lt(point, right)]), and([lt(right, point), lt(point, left)])]);

/** Sorts each function before its derivative, since its intermediate points become arguments of the derivative. */
function sortByDerivativeOrder(derivatives: readonly Derivative[]): Derivative[] {
  const getDerivativeOrder = ({ antiderivative: of }: Derivative, seen: readonly Derivative[] = []): number => {
    const antiderivative = derivatives.find((pair) => pair.derivative === of && !seen.includes(pair));
    return antiderivative ? 1 + getDerivativeOrder(antiderivative, [...seen, antiderivative]) : 0;
  };
  return derivatives.toSorted((left, right) => getDerivativeOrder(left) - getDerivativeOrder(right));
}

class TheoremInstantiator {
  readonly instances: Term[] = [];
  private pointCount = 0;

  constructor(
    private readonly formulas: readonly Term[],
    private readonly derivatives: readonly Derivative[],
  ) {}

  addMeanValueInstances(pair: Derivative): void {
    const compared = this.derivatives.filter(
      (otherPair) => otherPair !== pair && this.areCompared(pair.derivative, otherPair.derivative),
    );
    for (const [a, b] of generatePairs(this.collectPoints(pair.antiderivative, pair.derivative))) {
      const createDifference = (symbol: FunctionSymbol): Term => sub(apply(symbol, [b]), apply(symbol, [a]));
      this.addIntermediatePoint(a, b, (c) =>
        eq(createDifference(pair.antiderivative), mul(apply(pair.derivative, [c]), sub(b, a))),
      );
      for (const otherPair of compared.filter(
        (candidate) => this.derivatives.indexOf(candidate) > this.derivatives.indexOf(pair),
      ))
        this.addIntermediatePoint(a, b, (c) =>
          eq(
            sub(createDifference(pair.antiderivative), createDifference(otherPair.antiderivative)),
            mul(sub(apply(pair.derivative, [c]), apply(otherPair.derivative, [c])), sub(b, a)),
          ),
        );
    }
  }

  /**
   * Adds instances of Darboux's theorem, and of the fact that difference quotients near a point lie on the same side of
   * a value as the derivative at that point.
   */
  addQuotientInstances({ antiderivative, derivative }: Derivative): void {
    const points = this.collectPoints(derivative);
    for (const value of this.collectComparedValues(derivative)) {
      for (const [a, b] of generatePairs(points))
        this.addIntermediatePoint(
          a,
          b,
          (c) => eq(apply(derivative, [c]), value),
          isBetween(value, apply(derivative, [a]), apply(derivative, [b])),
        );
      for (const a of points) {
        for (const [low, high] of [
          [this.createPoint(), a],
          [a, this.createPoint()],
        ]) {
          const [difference, line] = [
            sub(apply(antiderivative, [high]), apply(antiderivative, [low])),
            mul(value, sub(high, low)),
          ];
          const slopeAtPoint = apply(derivative, [a]);
          this.instances.push(
            lt(low, high),
            implies(lt(slopeAtPoint, value), lt(difference, line)),
            implies(lt(value, slopeAtPoint), lt(line, difference)),
          );
        }
      }
    }
  }

  addTaylorInstances({ antiderivative, derivative }: Derivative): void {
    const secondDerivative = this.derivatives.find((pair) => pair.antiderivative === derivative)?.derivative;
    const points = this.collectPoints(antiderivative);
    for (const [a, b] of cartesianProduct([points, points])) {
      const [step, difference] = [sub(b, a), sub(apply(antiderivative, [b]), apply(antiderivative, [a]))];
      if (secondDerivative && a !== b)
        this.addIntermediatePoint(a, b, (c) =>
          eq(
            difference,
            add(mul(apply(derivative, [a]), step), mul(numeral('1/2'), apply(secondDerivative, [c]), step, step)),
          ),
        );
    }
  }

  private createPoint(): Term {
    return createGeneratedConstant(`#between${this.pointCount++}`, REAL);
  }

  private addIntermediatePoint(a: Term, b: Term, claim: (point: Term) => Term, condition: Term = TRUE): void {
    const point = this.createPoint();
    this.instances.push(
      simplify(implies(and([condition, not(eq(a, b))]), and([isBetween(point, a, b), claim(point)]))),
    );
  }

  private collectPoints(...symbols: FunctionSymbol[]): Term[] {
    const applications = collectApplications([...this.formulas, ...this.instances]).filter(
      (application) => symbols.includes(application.symbol) && isGround(application),
    );
    return unique(applications.map(({ args }) => simplify(args[0]))).slice(0, MAX_POINTS);
  }

  private areCompared(left: FunctionSymbol, right: FunctionSymbol): boolean {
    return collectAtoms(this.formulas).some(
      (atom) => atom.free.length > 0 && [left, right].every((symbol) => collectFunctions([atom]).includes(symbol)),
    );
  }

  private collectComparedValues(slope: FunctionSymbol): Term[] {
    const sides = collectAtoms(this.formulas)
      .filter(({ args }) => args.some((side) => isApplication(side) && side.symbol === slope))
      .flatMap(({ args }) =>
        args.filter((side) => isGround(side) && isNumeric(side.sort) && !collectFunctions([side]).includes(slope)),
      );
    return unique([numeral(0), ...sides]);
  }
}

/**
 * Returns ground instances of `theorem`. In every model of `derivatives`, they hold for some values of their fresh
 * constants.
 */
export function instantiateTheorem(
  theorem: Theorem,
  formulas: readonly Term[],
  derivatives: readonly Derivative[],
): Term[] {
  const ordered = sortByDerivativeOrder(derivatives);
  const instantiator = new TheoremInstantiator(formulas, ordered);
  for (const pair of ordered) {
    if (theorem === 'quotients') instantiator.addQuotientInstances(pair);
    else if (theorem === 'Taylor') instantiator.addTaylorInstances(pair);
    else instantiator.addMeanValueInstances(pair);
  }
  return instantiator.instances;
}
