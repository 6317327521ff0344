// Eliminates the variables from comparisons in an ordered sort. Each such structure embeds into a power of the
// two-element order, so `x <= y` is an implication that holds in every coordinate, and its negation asserts a
// coordinate where it fails.
import { cartesianProduct, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import type { Sort } from '../../logic/sort';
import { and, FALSE, join, le, meet, not, or, type Term } from '../../logic/term';
import type { Cube } from './implicant';

/** The meet of `low` is at most the join of `high`. */
export interface Sequent {
  readonly low: readonly Term[];
  readonly high: readonly Term[];
}

/** Returns `term` as a join of meets if `outer` is `join`, and as a meet of joins otherwise. */
function toLatticeNormalForm(term: Term, outer: 'meet' | 'join'): Term[][] {
  if (term.op !== 'meet' && term.op !== 'join') return [[term]];
  const parts = term.args.map((arg) => toLatticeNormalForm(arg, outer));
  return term.op === outer
    ? parts.flat()
    : [...cartesianProduct(parts)].map((combination) => unique(combination.flat()));
}

/** Returns the sequents that state that `term` is true in a coordinate. */
export const encodeTruth = (term: Term): Sequent[] =>
  toLatticeNormalForm(term, 'meet').map((high) => ({ low: [], high }));
export const encodeFalsity = (term: Term): Sequent[] =>
  toLatticeNormalForm(term, 'join').map((low) => ({ low, high: [] }));

const encodeInequality = (left: Term, right: Term): Sequent[] =>
  encodeFalsity(left).flatMap(({ low }) => encodeTruth(right).map(({ high }) => ({ low, high })));

/** Returns the sequents that the positive literals of `cube` impose on every coordinate. */
export const toSequents = (cube: Cube): Sequent[] =>
  cube.flatMap(({ op, args: [left, right] }) =>
    op === 'not' ? [] : [...encodeInequality(left, right), ...(op === 'eq' ? encodeInequality(right, left) : [])],
  );

const subsumes = (general: Sequent, specific: Sequent): boolean =>
  general.low.every((term) => specific.low.includes(term)) &&
  general.high.every((term) => specific.high.includes(term));

function removeSubsumedSequents(sequents: readonly Sequent[], deadline: Deadline): Sequent[] {
  let retained: Sequent[] = [];
  for (const sequent of sequents) {
    deadline.throwIfExpired();
    const isTrivial = sequent.low.some((term) => sequent.high.includes(term));
    if (isTrivial || retained.some((existing) => subsumes(existing, sequent))) continue;
    retained = [...retained.filter((existing) => !subsumes(sequent, existing)), sequent];
  }
  return retained;
}

function computeResolvents(sequents: readonly Sequent[], pivot: Term): Sequent[] {
  const removePivot = (terms: readonly Term[]): Term[] => terms.filter((term) => term !== pivot);
  const uppers = sequents.filter(({ low }) => low.includes(pivot));
  return sequents
    .filter(({ high }) => high.includes(pivot))
    .flatMap((lower) =>
      uppers.map((upper) => ({
        low: unique([...lower.low, ...removePivot(upper.low)]),
        high: unique([...removePivot(lower.high), ...upper.high]),
      })),
    );
}

const getSequentTerms = ({ low, high }: Sequent): Term[] => [...low, ...high];

/** Returns the variable-free consequences of `sequents`, by resolution. */
export function eliminateByResolution(sequents: readonly Sequent[], deadline: Deadline): Sequent[] {
  let current = removeSubsumedSequents(sequents, deadline);
  for (const pivot of unique(current.flatMap(getSequentTerms)).filter((term) => term.free.length > 0)) {
    const unaffected = current.filter((sequent) => !getSequentTerms(sequent).includes(pivot));
    current = removeSubsumedSequents([...unaffected, ...computeResolvents(current, pivot)], deadline);
  }
  return current;
}

/** Returns the formula that some coordinate makes all of `low` true and all of `high` false. */
function encodeSeparation({ low, high }: Sequent, sort: Sort): Term {
  if (sort.kind === 'dlattice' && low.length > 0 && high.length > 0)
    return not(le(low.reduce(meet), high.reduce(join)));
  const lows = sort.kind === 'semilattice' && low.length > 0 ? [low.reduce(meet)] : low;
  return and([...cartesianProduct([lows, high])].map(([left, right]) => not(le(left, right))));
}

/** Returns the formula that some coordinate extends `assignment` and satisfies `sequents`. */
function encodeCoordinateExistence(
  sequents: readonly Sequent[],
  assignment: Sequent,
  sort: Sort,
  deadline: Deadline,
): Term {
  deadline.throwIfExpired();
  const unsatisfied = sequents
    .filter(
      ({ low, high }) =>
        !low.some((term) => assignment.high.includes(term)) && !high.some((term) => assignment.low.includes(term)),
    )
    .map(({ low, high }) => ({
      low: low.filter((term) => !assignment.low.includes(term)),
      high: high.filter((term) => !assignment.high.includes(term)),
    }));
  if (unsatisfied.length === 0) return encodeSeparation(assignment, sort);
  const next = unsatisfied.reduce((best, sequent) =>
    getSequentTerms(sequent).length < getSequentTerms(best).length ? sequent : best,
  );
  const choices = [
    ...next.low.map((term) => ({ ...assignment, high: [...assignment.high, term] })),
    ...next.high.map((term) => ({ ...assignment, low: [...assignment.low, term] })),
  ];
  return choices.length === 0
    ? FALSE
    : or(choices.map((choice) => encodeCoordinateExistence(unsatisfied, choice, sort, deadline)));
}

/**
 * Returns variable-free formulas that hold if and only if `cube`, whose literals are all over `sort`, has a solution in
 * some extension of the structure.
 */
export function projectOrder(cube: Cube, sort: Sort, deadline: Deadline): Term[] {
  const laws = toSequents(cube);
  const retained = eliminateByResolution(laws, deadline);
  const projectNegatedInequality = (left: Term, right: Term): Term => {
    const consequences = eliminateByResolution([...laws, ...encodeTruth(left), ...encodeFalsity(right)], deadline);
    const specific = consequences.filter((sequent) => !retained.some((law) => subsumes(law, sequent)));
    return encodeCoordinateExistence(specific, { low: [], high: [] }, sort, deadline);
  };
  const negations = cube.filter(({ op }) => op === 'not').map(({ args }) => args[0]);
  return [
    ...retained.map(({ low, high }) => le(low.reduce(meet), high.reduce(join))),
    ...negations.map(({ op, args: [left, right] }) =>
      op === 'eq'
        ? or([projectNegatedInequality(left, right), projectNegatedInequality(right, left)])
        : projectNegatedInequality(left, right),
    ),
  ];
}
