// Rewrites a function of one numeric argument as a sequence of segments in increasing order.
import { toLinearDifference, type Linear, toLinear } from '../../logic/linear';
import { ONE, type Rational, getSign } from '../../logic/rational';
import { isNumericComparison, simplifyNode, replaceAndSimplify } from '../../logic/simplify';
import { INT } from '../../logic/sort';
import { eq, ite, le, lt, numeral, operation, type Term, truth, type Variable, replaceArgs } from '../../logic/term';

/** A segment starts where its predecessor ends. The last segment has no `end`. */
export interface Segment {
  readonly value: Term;
  readonly end?: { readonly threshold: Rational; readonly isInclusive: boolean };
  readonly isPoint?: boolean;
}

/**
 * Evaluates the conditions of a term at one point of the number line, and records how far to the right the result is
 * valid.
 */
class Probe {
  /** The next value of `x` at which a condition may change. */
  nextBreakpoint: Rational | undefined;
  private readonly cache = new Map<Term, Term>();

  /**
   * An undefined `point` means minus infinity. If `isJustRight` is true, the probe is infinitesimally right of `point`.
   */
  constructor(
    private readonly x: Variable,
    private readonly point?: Rational,
    private readonly isJustRight = false,
  ) {}

  resolveTerm(term: Term): Term {
    if (term.free.length === 0 || term === this.x) return term;
    let result = this.cache.get(term);
    if (!result) this.cache.set(term, (result = this.resolveUncached(term)));
    return result;
  }

  private resolveUncached(term: Term): Term {
    const condition = term.op === 'ite' ? this.resolveTerm(term.args[0]) : undefined;
    if (condition?.op === 'truth') return this.resolveTerm(term.args[condition.value ? 1 : 2]);
    const rebuilt = simplifyNode(
      replaceArgs(
        term,
        term.args.map((arg) => this.resolveTerm(arg)),
      ),
    );
    const linear = isNumericComparison(rebuilt)
      ? toLinearDifference(rebuilt)
      : rebuilt.op === 'abs' && toLinear(rebuilt.args[0]);
    const sign = linear ? this.getSignAtPoint(linear) : undefined;
    if (sign === undefined) return rebuilt;
    if (rebuilt.op === 'abs') return sign < 0 ? simplifyNode(operation('neg', rebuilt.args)) : rebuilt.args[0];
    return truth(rebuilt.op === 'eq' ? sign === 0 : rebuilt.op === 'le' ? sign <= 0 : sign < 0);
  }

  private getSignAtPoint({ coefficients, constant }: Linear): number | undefined {
    const slope = coefficients.get(this.x);
    if (!slope || coefficients.size > 1) return undefined;
    const zero = constant.neg().div(slope);
    const side = this.point ? Math.sign(this.point.compare(zero)) || Number(this.isJustRight) : -1;
    if (side <= 0 && (!this.nextBreakpoint || zero.lt(this.nextBreakpoint))) this.nextBreakpoint = zero;
    return side * getSign(slope);
  }
}

function sweepSegments(term: Term, x: Variable): Segment[] {
  const segments: Segment[] = [];
  for (let point: Rational | undefined, isJustRight = false; ;) {
    const probe: Probe = new Probe(x, point, isJustRight);
    const value = probe.resolveTerm(term);
    if (!probe.nextBreakpoint) return [...segments, { value }];
    const isAtBreakpoint: boolean = point !== undefined && !isJustRight && probe.nextBreakpoint.equals(point);
    const endpoint: Rational =
      x.sort === INT && !isAtBreakpoint ? probe.nextBreakpoint.ceil().sub(ONE) : probe.nextBreakpoint;
    const isPoint = point !== undefined && !isJustRight && endpoint.equals(point);
    const isInclusive: boolean = isAtBreakpoint || x.sort === INT;
    segments.push({
      value: isPoint ? replaceAndSimplify(value, x, numeral(endpoint)) : value,
      end: { threshold: endpoint, isInclusive },
      isPoint,
    });
    [point, isJustRight] = x.sort === INT ? [endpoint.add(ONE), false] : [endpoint, isInclusive];
  }
}

function mergeSegments(segments: readonly Segment[], x: Variable): Segment[] {
  const coversPoint = ({ value }: Segment, point: Segment): boolean =>
    point.isPoint === true &&
    point.end !== undefined &&
    replaceAndSimplify(value, x, numeral(point.end.threshold)) === point.value;
  const mergedSegments: Segment[] = [];
  for (let segment of segments) {
    for (let previous = mergedSegments.at(-1); previous; previous = mergedSegments.at(-1)) {
      if (previous.value === segment.value || coversPoint(segment, previous))
        segment = { value: segment.value, end: segment.end };
      else if (coversPoint(previous, segment)) segment = { value: previous.value, end: segment.end };
      else break;
      mergedSegments.pop();
    }
    mergedSegments.push(segment);
  }
  return mergedSegments;
}

/** Longer lists of segments are bisected, which keeps the `ite` nesting shallow for solvers. */
const MAX_CHAIN_LENGTH = 12;

export function joinSegments(segments: readonly Segment[], x: Variable): Term {
  if (segments.length === 1) return segments[0].value;
  const [first, second, third] = segments as (Segment | undefined)[];
  if (segments.length <= MAX_CHAIN_LENGTH && second?.isPoint && second.end && third?.value === first?.value) {
    return simplifyNode(ite(eq(x, numeral(second.end.threshold)), second.value, joinSegments(segments.slice(2), x)));
  }
  const splitIndex = segments.length > MAX_CHAIN_LENGTH ? segments.length >> 1 : 1;
  const { threshold, isInclusive } = segments[splitIndex - 1].end as NonNullable<Segment['end']>;
  const sides = [segments.slice(0, splitIndex), segments.slice(splitIndex)].map((side) => joinSegments(side, x));
  return simplifyNode(ite((isInclusive ? le : lt)(x, numeral(threshold)), sides[0], sides[1]));
}

/** Returns a term equal to `term` in which each condition that is linear in `x` compares `x` with a numeral. */
export const toPiecewiseForm = (term: Term, x: Variable): Term =>
  joinSegments(mergeSegments(sweepSegments(term, x), x), x);
