// Quantifier elimination by enumerating cubes and projecting each one.
import { groupByConnectivity, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { solveEquation } from '../../logic/bounds';
import { isNumericComparison, negate, simplify, replaceAndSimplify } from '../../logic/simplify';
import { and, FALSE, not, or, type Term, TRUE } from '../../logic/term';
import { collectAtoms, getConjuncts, isCompound, substitute } from '../../logic/traverse';
import { toCanonicalLiteral } from '../shortening/literals';
import { findSimplest, sortBySimplicity } from '../shortening/measure';
import { Region } from '../shortening/region';
import { type Cube, computeImplicant } from './implicant';
import type { Point } from './point';
import { projectCube } from './project-cube';

export interface EliminationResult {
  /** A variable-free consequence of the input formulas. */
  readonly formula: Term;
  /** The unknowns that could not be eliminated exactly. If it is empty, `formula` is the strongest consequence. */
  readonly inexactUnknowns: readonly Term[];
}

/** Above this number of formulas, the redundancy check costs more than it saves. */
const MAX_FORMULAS_TO_CONDENSE = 1500;

/** Substitutes each variable that a top-level equation defines, which requires no case split. */
function substituteDefinedVariables(formulas: readonly Term[], deadline: Deadline): Term[] {
  let conjunction = simplify(and(formulas));
  for (const unknown of conjunction.free) {
    deadline.throwIfExpired();
    const values = getConjuncts(conjunction).flatMap(
      (part) => (part.free.includes(unknown) && solveEquation(part, unknown)) || [],
    );
    if (values.length > 0) conjunction = replaceAndSimplify(conjunction, unknown, findSimplest(values));
  }
  return getConjuncts(conjunction);
}

/** Returns equivalent formulas with fewer cases, by fixing the atoms that have the same value in all models. */
function condenseFormulas(formulas: readonly Term[], deadline: Deadline): Term[] {
  const atoms = collectAtoms(formulas);
  const backbone = Region.withFormulas(formulas, deadline, (region) =>
    region.excludes([]) ? undefined : region.filterConsequences([...atoms, ...atoms.map(not)]),
  );
  if (!backbone) return [FALSE];
  const values = new Map(
    backbone.map((literal) => (literal.op === 'not' ? [literal.args[0], FALSE] : [literal, TRUE])),
  );
  const facts = backbone.map((literal) => (literal.op === 'not' ? negate(literal.args[0]) : literal));
  const parts = unique(getConjuncts(simplify(and([...facts, substitute(and(formulas), values)]))));
  if (parts.length > MAX_FORMULAS_TO_CONDENSE) return parts;
  const retained = new Set(parts);
  Region.withFormulas([], deadline, (unconstrained) => {
    for (const part of sortBySimplicity(parts).toReversed()) {
      if (part.free.length === 0) continue;
      retained.delete(part);
      if (!unconstrained.restrictTo([...retained]).entails(part)) retained.add(part);
    }
  });
  return parts.filter((part) => retained.has(part));
}

export interface Refinement {
  /** Returns `cube`, possibly strengthened. `facts` are the literals that hold in all cubes. */
  refine(cube: Cube, point: Point, facts: Cube): Cube;
  /** Sets of variables. The variables of each set must reach `refine` in the same cube. */
  readonly linkedVariables: readonly (readonly Term[])[];
}

/** Partitions `formulas` into groups that share no variable, so that their cube counts add instead of multiplying. */
function splitIndependentParts(formulas: readonly Term[], linkedVariables: Refinement['linkedVariables']): Term[][] {
  const representatives = new Map(
    groupByConnectivity(linkedVariables, (variables) => variables).flatMap((component) =>
      component.flat().map((member) => [member, component[0][0]] as const),
    ),
  );
  return groupByConnectivity(formulas, ({ free }) => free.map((member) => representatives.get(member) ?? member));
}

/** Eliminates the free variables of the conjunction of `formulas`, treating them as existentially quantified. */
export function eliminateVariables(
  formulas: readonly Term[],
  deadline: Deadline,
  refinement?: Refinement,
): EliminationResult {
  const parts = condenseFormulas(refinement ? formulas : substituteDefinedVariables(formulas, deadline), deadline);
  // Variable-free comparisons supply the signs that allow products to be factored.
  const signs = parts.filter((part) => part.free.length === 0 && isNumericComparison(part)).map(toCanonicalLiteral);
  const facts = parts.filter((part) => !isCompound(part.op === 'not' ? part.args[0] : part));
  const inexactUnknowns = new Set<Term>();
  const results = Region.withFormulas(parts, deadline, (region) =>
    splitIndependentParts(parts, refinement?.linkedVariables ?? []).map((group) => {
      if (group[0].free.length === 0) return group[0];
      const cases: Term[] = [];
      for (let point = region.findPoint(); point; point = region.findPoint(cases.map(not))) {
        const cube = computeImplicant(group, point);
        const projection = projectCube(
          [...(refinement?.refine(cube, point, facts) ?? cube), ...signs],
          point,
          deadline,
        );
        for (const unknown of projection.inexactUnknowns) inexactUnknowns.add(unknown);
        cases.push(and(projection.formulas.filter((formula) => !signs.includes(formula))));
      }
      return or(cases);
    }),
  );
  return { formula: simplify(and(results)), inexactUnknowns: [...inexactUnknowns] };
}
