// Predicates that contain quantifiers. A clause over them has a quantifier alternation.

import { generatePairs, cartesianProduct, range } from '../../../base/collections';
import { isUninterpretedSort } from '../../../logic/sort';
import {
  and,
  exists,
  forall,
  implies,
  isQuantification,
  not,
  variable,
  type Term,
  type Variable,
} from '../../../logic/term';
import { createSubstitution, getConjuncts, substitute, collectSubterms, collectSymbols } from '../../../logic/traverse';
import { SystemSignature } from '../finite/instance';
import {
  isAllowedInLemma,
  createPredicate,
  replaceInputsByVariables,
  getSourceFormulas,
  type Predicate,
} from './vocabulary';

/**
 * A cube can express a true existential formula with its own variables, so only the negative polarity gets a finite
 * cost.
 */
const createNegativePredicate = (formula: Term, cost: number): Predicate[] =>
  createPredicate(formula, [Infinity, cost]);

const getNonEmptySubsets = <T>(items: readonly T[]): T[][] =>
  items.reduce<T[][]>((sets, item) => [...sets, ...sets.map((set) => [...set, item])], [[]]).slice(1);

export const countQuantifiers = (formula: Term): number => collectSubterms([formula]).filter(isQuantification).length;

/** Z3 rarely proves a lemma whose predicates have more than two quantifiers. */
const hasFewQuantifiers = ({ body }: Predicate): boolean => countQuantifiers(body) <= 2;

/**
 * Returns predicates for the quantified subformulas of the system, and for the guard of each step with some inputs
 * existentially quantified.
 */
function collectSourcePredicates(signature: SystemSignature): Predicate[] {
  const quantifiedSubformulas = collectSubterms(
    getSourceFormulas(signature).filter((formula) => !signature.system.init.includes(formula)),
  ).filter((term) => isQuantification(term) && isAllowedInLemma(term, signature));
  const guards = signature.system.steps.flatMap((step) => {
    const conditions = step.formulas
      .flatMap(getConjuncts)
      .map((condition) => replaceInputsByVariables(condition, step))
      .filter((condition) => isAllowedInLemma(condition, signature));
    const inputs = and(conditions).free;
    return (inputs.length > 5 ? [] : getNonEmptySubsets(inputs)).map((boundVariables) =>
      exists(
        boundVariables,
        and(conditions.filter(({ free }) => boundVariables.some((boundVariable) => free.includes(boundVariable)))),
      ),
    );
  });
  return [
    ...quantifiedSubformulas.flatMap((subformula) => createPredicate(subformula, [3, 3])),
    ...quantifiedSubformulas.flatMap((subformula) =>
      subformula.free.flatMap((boundVariable) => createNegativePredicate(exists([boundVariable], subformula), 4)),
    ),
    ...guards.flatMap((guard) => createNegativePredicate(guard, 5)),
  ].filter(hasFewQuantifiers);
}

/**
 * Returns one atom per parameter of the sort of `subject`, with `subject` in that position. The other variables are
 * identified by `prefix` and their sorts.
 */
function instantiateWithSubject(subject: Variable, { parameters, body }: Predicate, prefix: string): Term[] {
  return parameters
    .filter(({ sort }) => sort === subject.sort)
    .map((subjectParameter) => {
      const otherParameters = parameters.filter((parameter) => parameter !== subjectParameter);
      const renamedParameters = otherParameters.map(({ sort }, index) =>
        variable(
          `#${prefix}${otherParameters.slice(0, index).filter((parameter) => parameter.sort === sort).length}`,
          sort,
        ),
      );
      return substitute(
        body,
        createSubstitution([subjectParameter, ...otherParameters], [subject, ...renamedParameters]),
      );
    });
}

const getBothPolarities = (atom: Term): Term[] => [atom, not(atom)];

/**
 * Returns the quantified predicates over the members of a set, such as a quorum, in `ofMembers`, and all other
 * quantified predicates in `others`.
 */
export function createDerivedPredicates(
  signature: SystemSignature,
  atomic: readonly Predicate[],
): Record<'ofMembers' | 'others', Predicate[]> {
  const informativePredicates = atomic.filter(
    ({ costs, body }) => costs[0] <= 3 && (body.op !== 'eq' || collectSymbols([body]).length > 0),
  );
  const flatPredicates = informativePredicates.filter(({ isFlat }) => isFlat);
  const isRigid = (formula: Term): boolean =>
    !collectSymbols([formula]).some((symbol) => signature.system.state.includes(symbol));

  const projections = informativePredicates.flatMap(({ parameters, body, costs: [cost] }) => [
    ...getNonEmptySubsets(parameters.slice(0, 5)).flatMap((boundVariables) =>
      createNegativePredicate(exists(boundVariables, body), cost + 1),
    ),
    ...parameters.flatMap((boundVariable) => createNegativePredicate(exists([boundVariable], not(body)), cost + 2)),
  ]);

  const joins = signature.sorts.filter(isUninterpretedSort).map((sort) => {
    const subject = variable('#some', sort);
    const createAtoms = (prefix: string, predicates = flatPredicates): Term[] =>
      predicates.flatMap((atomicPredicate) => instantiateWithSubject(subject, atomicPredicate, prefix));
    const createExistential = (literals: readonly Term[], cost: number): Predicate[] =>
      createNegativePredicate(exists([subject], and(literals)), cost);
    const [sharedAtoms, separateAtoms] = [createAtoms('a'), createAtoms('b')];
    const pairPredicates = sharedAtoms.flatMap((first, index) =>
      range(sharedAtoms.length).flatMap((otherIndex) => {
        const second =
          and([first, separateAtoms[otherIndex]]).free.length <= 4
            ? separateAtoms[otherIndex]
            : sharedAtoms[otherIndex];
        return second === first
          ? []
          : [
              ...(index <= otherIndex ? createExistential([first, second], 5) : []),
              ...createExistential([first, not(second)], 6),
            ];
      }),
    );
    // A rigid relation between two sorts usually represents set membership, as in a quorum.
    const memberships = createAtoms('set').filter(
      (atom) => isRigid(atom) && atom.free.length === 2 && atom.free[0].sort !== atom.free[1].sort,
    );
    const isFlatOrComparison = ({ body, isFlat }: Predicate): boolean =>
      isFlat ||
      (body.args.length === 2 && body.args[0].sort === body.args[1].sort && body.op !== 'eq' && body.free.length === 2);
    const stateAtoms = createAtoms('a', informativePredicates.filter(isFlatOrComparison)).filter(
      (atom) => !isRigid(atom),
    );
    const ofMembers = memberships.flatMap((member) => {
      const setVariables = member.free.filter((freeVariable) => freeVariable !== subject);
      return [
        ...stateAtoms
          .flatMap(getBothPolarities)
          .flatMap((literal) => [
            ...createNegativePredicate(exists(setVariables, forall([subject], implies(member, literal))), 4),
            ...createExistential([member, literal], 4),
          ]),
        ...[...generatePairs(stateAtoms)].flatMap((pair) =>
          [...cartesianProduct(pair.map(getBothPolarities))].flatMap((literals) =>
            createExistential([member, ...literals], 5),
          ),
        ),
      ];
    });
    return { ofMembers, pairPredicates };
  });
  return {
    ofMembers: joins.flatMap(({ ofMembers }) => ofMembers),
    others: [
      ...collectSourcePredicates(signature),
      ...projections,
      ...joins.flatMap(({ pairPredicates }) => pairPredicates),
    ],
  };
}
