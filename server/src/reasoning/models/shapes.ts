// Generates candidate definitions of a function from its table. Each candidate is checked against the axioms.
import { cartesianProduct, unique } from '../../base/collections';
import { approximateValue } from '../../logic/evaluate';
import { createFloor } from '../../logic/linear';
import type { Point } from '../../logic/model';
import { isInteger, ONE, type Rational, toRational, ZERO } from '../../logic/rational';
import { simplify } from '../../logic/simplify';
import { BOOL, INT, isNumeric, REAL, type Sort } from '../../logic/sort';
import { abs, add, and, eq, ite, le, lt, mul, numeral, sub, type Term, TRUE, type Variable } from '../../logic/term';
import { mapValues } from './cases';
import { joinSegments, type Segment } from './piecewise';

/** A function with numeric arguments that is not yet defined. */
export interface UnknownFunction {
  readonly parameters: readonly Variable[];
  readonly range: Sort;
  /** The table, in ascending order of the arguments. */
  readonly points: readonly Point[];
  /** Likely values of the function: all values of a finite range, or otherwise the numerals in its axioms. */
  readonly likelyValues: readonly Term[];
}

interface ExactPoint {
  readonly x: Rational;
  readonly y: Rational;
}

const MAX_GUESSES = 4;

function getExactPoints({ parameters, points }: UnknownFunction): ExactPoint[] | undefined {
  const exact = points.flatMap(({ args: [x], value: y }) =>
    x.op === 'numeral' && y.op === 'numeral' ? [{ x: x.value, y: y.value }] : [],
  );
  return parameters.length === 1 && exact.length === points.length ? exact : undefined;
}

const computeSlope = (from: ExactPoint, to: ExactPoint): Rational => to.y.sub(from.y).div(to.x.sub(from.x));

function getCandidateSlopes({ likelyValues, parameters, range }: UnknownFunction): Rational[] {
  // An integer function of a real argument is more readable as a step function than as a rounded line.
  if (range === INT && parameters[0].sort === REAL) return [ZERO];
  const magnitudes = likelyValues.flatMap((term) =>
    term.op === 'numeral' ? [term.value.abs(), term.value.abs().add(ONE)] : [],
  );
  const sizes = unique([ONE, ...magnitudes].map(numeral)).filter(({ value }) => value.n !== 0n);
  return [ZERO, ...sizes.slice(0, MAX_GUESSES).flatMap(({ value }) => [value, value.neg()])];
}

function createLine({ parameters: [x], range }: UnknownFunction, anchor: ExactPoint, slope: Rational): Term {
  const exact = simplify(add(numeral(anchor.y), mul(numeral(slope), sub(x, numeral(anchor.x)))));
  return range === REAL ? exact : createFloor(exact);
}

function* generateMultiArgumentShapes({ parameters, range, points }: UnknownFunction): Iterable<Term> {
  const [x, y] = parameters;
  if (range === BOOL) return yield* [eq(x, y), le(x, y), lt(x, y), le(y, x), lt(y, x)];
  const maxValue = points
    .map(({ value }) => value)
    .sort((low, high) => (approximateValue(low) ?? 0) - (approximateValue(high) ?? 0))
    .at(-1);
  // The candidate distance between two distinct points that are not in the table.
  for (const distance of unique([maxValue ?? numeral(1), numeral(1)])) yield ite(eq(x, y), numeral(0), distance);
  const sums = [
    x,
    y,
    add(...parameters),
    sub(x, y),
    sub(y, x),
    ite(le(x, y), y, x),
    ite(le(x, y), x, y),
    abs(sub(x, y)),
  ];
  for (const sum of sums.filter(({ sort }) => range === REAL || sort === INT)) yield sum;
}

/** Yields constants, linear functions and similar shapes. They need not agree with every point of the table. */
export function* generateSimpleShapes(unknown: UnknownFunction): Iterable<Term> {
  const { parameters, range, points, likelyValues } = unknown;
  const values = unique(points.map(({ value }) => value)).slice(0, MAX_GUESSES);
  yield* unique(isNumeric(range) ? [...values, numeral(0)] : [...values, ...likelyValues]);
  if (parameters.length > 1 && (range === BOOL || isNumeric(range))) yield* generateMultiArgumentShapes(unknown);
  const exactPoints = isNumeric(range) ? getExactPoints(unknown) : undefined;
  if (!exactPoints) return;
  const chord = exactPoints.length > 1 ? computeSlope(exactPoints[0], exactPoints[1]) : undefined;
  if (chord && (range === REAL || (isInteger(chord) && parameters[0].sort === INT)))
    yield createLine(unknown, exactPoints[0], chord);
  for (const slope of getCandidateSlopes(unknown))
    yield createLine(unknown, exactPoints[0] ?? { x: ZERO, y: ZERO }, slope);
  // The offset exceeds all table values in magnitude, so that the shapes below repeat none of them.
  const offset = numeral(
    exactPoints
      .reduce((maximum, { y }) => (y.abs().gt(maximum) ? y.abs() : maximum), ZERO)
      .floor()
      .add(ONE),
  );
  const [x] = parameters;
  if (range === REAL || x.sort === INT) yield simplify(ite(lt(x, numeral(0)), sub(x, offset), add(x, offset)));
  if (x.sort === INT)
    yield simplify(add(offset, ite(lt(x, numeral(0)), sub(mul(numeral(-2), x), numeral(1)), mul(numeral(2), x))));
}

/**
 * Extends each point with `slope` up to the adjacent point: to the right if `extendsRight` is true, otherwise to the
 * left.
 */
function createStepFunction(
  unknown: UnknownFunction,
  exactPoints: readonly ExactPoint[],
  slope: Rational,
  extendsRight: boolean,
): Term {
  const segments = exactPoints.map((point, index): Segment => {
    const next = exactPoints.at(index + 1);
    return {
      value: createLine(unknown, point, slope),
      end: next && { threshold: extendsRight ? next.x : point.x, isInclusive: !extendsRight },
    };
  });
  return joinSegments(segments, unknown.parameters[0]);
}

function createInterpolation(
  unknown: UnknownFunction,
  exactPoints: readonly ExactPoint[],
  leftSlope: Rational,
  rightSlope: Rational,
): Term {
  const segments = exactPoints.map((point, index): Segment => ({
    value: createLine(unknown, point, index === 0 ? leftSlope : computeSlope(exactPoints[index - 1], point)),
    end: { threshold: point.x, isInclusive: true },
  }));
  return joinSegments(
    [...segments, { value: createLine(unknown, exactPoints[exactPoints.length - 1], rightSlope) }],
    unknown.parameters[0],
  );
}

const getHeight = ({ value }: Point): number => approximateValue(value) ?? Number(value === TRUE);

function isMonotone(points: readonly Point[], directions: readonly number[]): boolean {
  const isBefore = (low: Point, high: Point): boolean =>
    directions.every((direction, index) =>
      [0, direction].includes(
        Math.sign((approximateValue(high.args[index]) ?? 0) - (approximateValue(low.args[index]) ?? 0)),
      ),
    );
  return points.every((low) => points.every((high) => !isBefore(low, high) || getHeight(low) <= getHeight(high)));
}

/**
 * Returns the function whose value is the maximum over the table points that precede the arguments in the order given
 * by `directions`.
 */
function createMonotoneStepFunction({ parameters, points }: UnknownFunction, directions: readonly number[]): Term {
  const [lowest, ...others] = points.toSorted((first, second) => getHeight(first) - getHeight(second));
  const createDominanceTest = ({ args }: Point): Term =>
    and(
      parameters.map((x, index) =>
        directions[index] > 0 ? le(args[index], x) : directions[index] < 0 ? le(x, args[index]) : eq(x, args[index]),
      ),
    );
  return simplify(others.reduce((rest, point) => ite(createDominanceTest(point), point.value, rest), lowest.value));
}

/**
 * Returns `value` if it is rational. For an algebraic number, returns its rational lower (`side` 0) or upper (`side` 1)
 * bound.
 */
const getRationalBound = (value: Term, side: number): Term => (value.op === 'root' ? value.args[side] : value);

/** Returns the sum of a monotone step function and a linear function of `slope`, which is strictly monotone. */
function createSlopedStepFunction(unknown: UnknownFunction, directions: readonly number[], slope: Rational): Term {
  const createLinearPart = (args: readonly Term[]): Term =>
    simplify(add(...args.map((arg, index) => mul(numeral(slope.mul(directions[index])), arg))));
  const points = unknown.points.map(({ args, value }) => ({
    args,
    value: simplify(sub(value, createLinearPart(args))),
  }));
  return mapValues(createMonotoneStepFunction({ ...unknown, points }, directions), (value) =>
    simplify(add(value, createLinearPart(unknown.parameters))),
  );
}

/** Yields step functions and piecewise linear functions through the points of the table. */
export function* generateInterpolatingShapes(unknown: UnknownFunction): Iterable<Term> {
  const { parameters, range, points } = unknown;
  if (points.length === 0) return;
  const exactPoints = getExactPoints(unknown);
  if (!exactPoints) {
    const [x] = parameters;
    const last = points[points.length - 1];
    if (parameters.length === 1) {
      yield points.reduce(
        (rest, { args, value }) => ite(le(getRationalBound(args[0], 0), x), value, rest),
        points[0].value,
      );
      yield points.reduceRight(
        (rest, { args, value }) => ite(le(x, getRationalBound(args[0], 1)), value, rest),
        last.value,
      );
    } else if (parameters.length <= 4) {
      const orders = [...cartesianProduct(parameters.map(() => [1, -1, 0]))].filter((directions) =>
        isMonotone(points, directions),
      );
      for (const directions of orders) yield createMonotoneStepFunction(unknown, directions);
      const slopes =
        range === REAL
          ? ['1', '1/2', '1/10', '1/1000']
          : range === INT && parameters.every(({ sort }) => sort === INT)
            ? ['1']
            : [];
      for (const slope of slopes)
        for (const directions of orders) yield createSlopedStepFunction(unknown, directions, toRational(slope));
    }
    return;
  }
  const slopes = getCandidateSlopes(unknown).filter((slope) => range === REAL || isInteger(slope));
  const endSlopes =
    exactPoints.length > 1
      ? [
          computeSlope(exactPoints[0], exactPoints[1]),
          computeSlope(exactPoints[exactPoints.length - 2], exactPoints[exactPoints.length - 1]),
        ]
      : undefined;
  for (const slope of slopes) {
    if (range === REAL && parameters[0].sort === REAL) yield createInterpolation(unknown, exactPoints, slope, slope);
    yield createStepFunction(unknown, exactPoints, slope, true);
    yield createStepFunction(unknown, exactPoints, slope, false);
    yield createInterpolation(unknown, exactPoints, slope, slope);
    if (endSlopes && slope.n === 0n) yield createInterpolation(unknown, exactPoints, endSlopes[0], endSlopes[1]);
  }
  for (const [leftSlope, rightSlope] of cartesianProduct(
    [0, 1].map(() => [0, 1, -1].map((slope) => toRational(slope))),
  ))
    yield createInterpolation(unknown, exactPoints, leftSlope, rightSlope);
}
