import { BOOL, isOrdered, isTotallyOrdered, type Sort } from './sort';
import { type FunctionSymbol, createFunctionSymbol } from './symbol';
import { and, eq, forall, implies, join, le, meet, or, type Term, variable } from './term';
import { collectSubterms } from './traverse';

/** Returns the function symbol that represents `op` on the ordered `sort`, so that a model can tabulate it. */
export const getOrderSymbol = (op: 'le' | 'meet' | 'join', sort: Sort): FunctionSymbol =>
  createFunctionSymbol(`#${op}`, [sort, sort], op === 'le' ? BOOL : sort, 'generated');

/** Returns those of `meet` and `join` that `sort` supports. */
export const getLatticeOperators = (sort: Sort): ('meet' | 'join')[] =>
  sort.kind === 'dlattice' ? ['meet', 'join'] : sort.kind === 'semilattice' ? ['meet'] : [];

/**
 * Returns the symbol that `term` applies, including the operations of ordered sorts, or `undefined` for other terms.
 */
export function getHeadSymbol(term: Term): FunctionSymbol | undefined {
  if (term.op === 'apply') return term.symbol;
  if (term.op === 'meet' || term.op === 'join') return getOrderSymbol(term.op, term.sort);
  return term.op === 'le' && isOrdered(term.args[0].sort) ? getOrderSymbol('le', term.args[0].sort) : undefined;
}

export const collectOrderedSorts = (roots: readonly Term[]): Sort[] =>
  [...new Set(collectSubterms(roots).map((term) => term.sort))].filter(isOrdered);

/** Returns the order and lattice axioms of `sort`, for a solver that treats it as uninterpreted. */
export function createOrderAxioms(sort: Sort): Term[] {
  const [x, y, z] = ['x', 'y', 'z'].map((name) => variable(name, sort));
  const bodies = [le(x, x), implies(and([le(x, y), le(y, x)]), eq(x, y)), implies(and([le(x, y), le(y, z)]), le(x, z))];
  if (isTotallyOrdered(sort)) bodies.push(or([le(x, y), le(y, x)]));
  if (getLatticeOperators(sort).includes('meet')) {
    bodies.push(and([le(meet(x, y), x), le(meet(x, y), y)]), implies(and([le(z, x), le(z, y)]), le(z, meet(x, y))));
  }
  if (sort.kind === 'dlattice') {
    bodies.push(and([le(x, join(x, y)), le(y, join(x, y))]), implies(and([le(x, z), le(y, z)]), le(join(x, y), z)));
    bodies.push(eq(meet(x, join(y, z)), join(meet(x, y), meet(x, z))));
  }
  return bodies.map((body) => forall(body.free, body));
}
