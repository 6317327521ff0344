// Finds finite models of formulas without numbers with a SAT solver.

import { cartesianProduct } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { collectSorts } from '../../logic/carriers';
import type { Interpretation, Model, Universe } from '../../logic/model';
import { createOrderAxioms, collectOrderedSorts, getOrderSymbol } from '../../logic/order';
import { BOOL, isAbstract, isUninterpretedSort, isOrdered, Sort } from '../../logic/sort';
import { FunctionSymbol, createFunctionSymbol } from '../../logic/symbol';
import {
  and,
  apply,
  element,
  getFixedValues,
  forall,
  implies,
  isQuantification,
  createParameters,
  quantify,
  truth,
  type Element,
  type Term,
} from '../../logic/term';
import { createRewriter, collectSymbols } from '../../logic/traverse';
import { CircuitSolver, invertWire } from '../../solver/propositional/circuit';
import { Grounding, collectTabulatedSymbols, type Sizes } from '../ground/grounding';

/**
 * Returns a total model of `formulas` with the universe sizes `sizes`, or `undefined`. The formulas must not contain
 * numbers.
 */
export function findFiniteModel(formulas: readonly Term[], sizes: Sizes, deadline: Deadline): Model | undefined {
  const grounding = new Grounding(sizes);
  const symbols = collectTabulatedSymbols(formulas);
  const laws = collectOrderedSorts(formulas).flatMap(createOrderAxioms);
  const solver = new CircuitSolver(grounding.circuit, [
    grounding.encodeFunctionality(symbols),
    grounding.encodeFormula(and([...formulas, ...laws])),
  ]);
  const preferredWires = symbols.flatMap((symbol) =>
    symbol.range === BOOL ? grounding.getCells(symbol).flat().map(invertWire) : [],
  );
  if (!solver.solve([], deadline)) return undefined;
  solver.solve([], deadline, preferredWires);
  const getValues = (sort: Sort): readonly Term[] =>
    getFixedValues(sort) ?? grounding.getDomain(sort).map((index) => element(`${sort.name}!${index}`, sort));
  const readInterpretation = (symbol: FunctionSymbol): Interpretation => ({
    symbol,
    points: [...cartesianProduct(symbol.domain.map(getValues))].map((args, index) => {
      const cell = grounding.getCells(symbol)[index];
      return {
        args,
        value:
          symbol.range === BOOL
            ? truth(solver.isOn(cell[0]))
            : getValues(symbol.range)[cell.findIndex((wire) => solver.isOn(wire))],
      };
    }),
  });
  const universes = collectSorts(formulas)
    .filter(isAbstract)
    .map((sort): Universe => {
      const elements = getValues(sort) as Element[];
      const order = isOrdered(sort) && grounding.getCells(getOrderSymbol('le', sort));
      return {
        sort,
        elements,
        ...(order && {
          below: elements.map((_, low) =>
            elements.map((__, high) => solver.isOn(order[low * elements.length + high][0])),
          ),
        }),
      };
    });
  return { total: true, universes, interpretations: collectSymbols(formulas).map(readInterpretation) };
}

/**
 * Returns universe sizes of at most `maxSize` at which `formulas` have a model, or `undefined`. Each sort is
 * relativized to a fresh membership predicate, so that one query covers all sizes, even if they must be in a specific
 * ratio.
 */
export function findSatisfiableSizes(
  formulas: readonly Term[],
  maxSize: number,
  deadline: Deadline,
): Sizes | undefined {
  const sorts = collectSorts(formulas).filter(isUninterpretedSort);
  const getMembershipSymbol = (sort: Sort): FunctionSymbol =>
    createFunctionSymbol(`#in ${sort.name}`, [sort], BOOL, 'generated');
  const createMembershipTest = (terms: readonly Term[]): Term =>
    and(terms.filter(({ sort }) => sorts.includes(sort)).map((term) => apply(getMembershipSymbol(term.sort), [term])));
  const relativizeQuantifiers = createRewriter((term) =>
    !isQuantification(term)
      ? term
      : quantify(
          term.op,
          term.bound,
          term.op === 'forall'
            ? implies(createMembershipTest(term.bound), term.args[0])
            : and([createMembershipTest(term.bound), term.args[0]]),
        ),
  );
  const closures = collectSymbols(formulas).map((symbol) => {
    const parameters = createParameters(symbol, '#parameter');
    return forall(parameters, createMembershipTest([apply(symbol, parameters)]));
  });
  const grounding = new Grounding(new Map(sorts.map((sort) => [sort, maxSize])));
  const { circuit } = grounding;
  const members = sorts.map((sort) => grounding.getCells(getMembershipSymbol(sort)).flat());
  const prefixes = members.flatMap((wires) =>
    wires.map((wire, index) => (index === 0 ? wire : circuit.or([invertWire(wire), wires[index - 1]]))),
  );
  const solver = new CircuitSolver(circuit, [
    grounding.encodeFunctionality(collectSymbols(formulas)),
    grounding.encodeFormula(and([...formulas.map(relativizeQuantifiers), ...closures])),
    ...prefixes,
  ]);
  if (!solver.solve([], deadline)) return undefined;
  return new Map(sorts.map((sort, index) => [sort, members[index].filter((wire) => solver.isOn(wire)).length]));
}
