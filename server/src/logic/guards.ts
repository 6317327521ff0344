// The implicit guards of a `.loc` file: dereferenced pointers are not null, and numbers lie in the declared `Interval`.
import { createNull } from './null';
import { isNumeric, isPointer } from './sort';
import type { FunctionSymbol } from './symbol';
import {
  and,
  apply,
  eq,
  forall,
  implies,
  isQuantification,
  not,
  or,
  quantify,
  variable,
  type Quantifier,
  type Term,
  type Variable,
} from './term';
import { replaceSubterm } from './traverse';

/** The `bounds` that an `Interval` declaration imposes on the placeholder `variable`. */
export interface Interval {
  readonly variable: Term;
  readonly bounds: readonly Term[];
}

/**
 * Returns the pointer-sorted function arguments in `body` that contain a variable of `bound` and no variable of an
 * inner quantifier.
 */
export function collectDereferencedPointers(bound: readonly Variable[], body: Term): Term[] {
  const pointers = new Set<Term>();
  const visitTerm = (term: Term, innerVariables: readonly Variable[], seen: Set<Term>): void => {
    if (term.free.length === 0 || seen.has(term)) return;
    seen.add(term);
    if (isQuantification(term)) return visitTerm(term.args[0], [...innerVariables, ...term.bound], new Set());
    for (const arg of term.args) {
      visitTerm(arg, innerVariables, seen);
      if (term.op !== 'apply' || !isPointer(arg.sort) || arg.quantified) continue;
      if (
        arg.free.some((freeVariable) => bound.includes(freeVariable)) &&
        !arg.free.some((freeVariable) => innerVariables.includes(freeVariable))
      )
        pointers.add(arg);
    }
  };
  visitTerm(body, [], new Set());
  return [...pointers];
}

function instantiateIntervalBounds(terms: readonly Term[], interval: Interval): Term[] {
  return terms
    .filter((term) => isNumeric(term.sort))
    .flatMap((term) => interval.bounds.map((bound) => replaceSubterm(bound, interval.variable, term)));
}

/** Returns the guards that a `FORALL` over `bound` with this `body` implicitly assumes. */
export const getImplicitGuards = (bound: readonly Variable[], body: Term, interval: Interval | undefined): Term[] => [
  ...(interval ? instantiateIntervalBounds(bound, interval) : []),
  ...collectDereferencedPointers(bound, body).map((pointer) => not(eq(pointer, createNull(pointer.sort)))),
];

export function createGuardedQuantifier(
  op: Quantifier,
  bound: readonly Variable[],
  body: Term,
  interval: Interval | undefined,
): Term {
  const intervalGuards = interval ? instantiateIntervalBounds(bound, interval) : [];
  if (op === 'exists') return quantify(op, bound, and([...intervalGuards, body]));
  const guarded = or([
    ...collectDereferencedPointers(bound, body).map((pointer) => eq(pointer, createNull(pointer.sort))),
    body,
  ]);
  return quantify(op, bound, intervalGuards.length > 0 ? implies(and(intervalGuards), guarded) : guarded);
}

/**
 * Returns the axiom that `symbol` has values in `interval` for all arguments in `interval`, or `undefined` if its range
 * is not numeric.
 */
export function createIntervalAxiom(symbol: FunctionSymbol, interval: Interval): Term | undefined {
  if (!isNumeric(symbol.range)) return undefined;
  const args = symbol.domain.map((sort, index) => variable(symbol.domain.length === 1 ? 'x' : `x${index + 1}`, sort));
  const intervalGuards = instantiateIntervalBounds(args, interval);
  const resultBounds = and(instantiateIntervalBounds([apply(symbol, args)], interval));
  return forall(args, intervalGuards.length > 0 ? implies(and(intervalGuards), resultBounds) : resultBounds);
}
