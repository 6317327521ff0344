// The `Express` task: finds an explicit definition of a symbol in terms of other symbols, once the axioms are known to
// determine it.

import { cartesianProduct, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { toLinearDifference, createFloor, solveFor, linearToTerm } from '../../logic/linear';
import { toSimplifiedNnf } from '../../logic/negation';
import { isNullSymbol } from '../../logic/null';
import type { Problem, Question } from '../../logic/problem/problem';
import { getClauses, normalizeFormulas } from '../../logic/problem/rules';
import { isNumericComparison, negate, simplify, simplifyNode, replaceAndSimplify } from '../../logic/simplify';
import { BOOL, isAssignableTo, INT } from '../../logic/sort';
import { FunctionSymbol, isConstantSymbol, NameGenerator } from '../../logic/symbol';
import {
  apply,
  eq,
  FALSE,
  forall,
  createGeneratedConstant,
  ite,
  not,
  TRUE,
  variable,
  type Term,
} from '../../logic/term';
import {
  collectAtoms,
  createSubstitution,
  collectApplications,
  containsSubterm,
  substitute,
  collectSymbols,
} from '../../logic/traverse';
import { canRefute } from '../decision/decide';
import { catchFailure, type Failure } from '../decision/failure';
import type { Elimination } from '../decision/results';
import { entails } from '../ground/queries';
import { TermAbstractor } from '../interpolation/term-abstractor';
import { eliminateVariables } from '../projection/exists';
import { toReadableFormula } from '../shortening/present';

const MAX_INSTANCES_PER_CLAUSE = 400;

/**
 * Instantiates `axioms` at `args`, and in each further round also at the arguments that occur in the previous round's
 * instances.
 */
function instantiateAxioms(axioms: readonly Term[], args: readonly Term[], roundCount: number): Term[] {
  const clauses = getClauses(normalizeFormulas(axioms));
  let [points, instances] = [args, [] as Term[]];
  for (let round = 0; round < roundCount; round++) {
    const getCandidateValues = ({ free }: Term): Term[][] =>
      free.map((freeVariable) => points.filter(({ sort }) => isAssignableTo(sort, freeVariable.sort)));
    if (
      clauses.some(
        (clause) =>
          getCandidateValues(clause).reduce((count, { length }) => count * length, 1) > MAX_INSTANCES_PER_CLAUSE,
      )
    )
      break;
    instances = clauses.flatMap((clause) =>
      [...cartesianProduct(getCandidateValues(clause))].map((values) =>
        simplify(substitute(clause, createSubstitution(clause.free, values))),
      ),
    );
    points = unique([...points, ...collectApplications(instances).flatMap((application) => application.args)]);
  }
  return instances;
}

/** Returns the terms that the atoms of `graph` compare with `value`. */
function findCandidateTerms(graph: Term, value: Term): Term[] {
  const solved = collectAtoms([graph]).flatMap((atom) => {
    if (!isNumericComparison(atom)) return atom.op === 'eq' && atom.args.includes(value) ? atom.args : [];
    const linear = solveFor(toLinearDifference(atom), value);
    return linear ? [value.sort === INT ? createFloor(linearToTerm(linear)) : linearToTerm(linear)] : [];
  });
  return unique(solved).filter((term) => !containsSubterm(term, value));
}

/**
 * Returns a nested `ite` over `candidates` that equals `value` under `graph`, or `undefined`. Each case is guarded by a
 * single literal of `graph` where that suffices.
 */
function buildDefiningTerm(
  graph: Term,
  value: Term,
  candidates: readonly Term[],
  deadline: Deadline,
  pathConditions: readonly Term[] = [],
): Term | undefined {
  const entailsValue = (guard: Term, term: Term): boolean =>
    entails([graph, ...pathConditions, guard], eq(value, term), deadline);
  const unconditionalTerm = candidates.find((term) => entailsValue(TRUE, term));
  if (unconditionalTerm || candidates.length === 0) return unconditionalTerm;
  const guards = collectAtoms([graph])
    .filter((atom) => !containsSubterm(atom, value))
    .flatMap((atom) => [atom, negate(atom)])
    .filter((guard) => !entails([graph, ...pathConditions], not(guard), deadline));
  const guardedCandidate = [...cartesianProduct([guards, candidates])].find(([guard, term]) =>
    entailsValue(guard, term),
  );
  const [guard, term] = guardedCandidate ?? [replaceAndSimplify(graph, value, candidates[0]), candidates[0]];
  const rest = buildDefiningTerm(graph, value, guardedCandidate ? candidates : candidates.slice(1), deadline, [
    ...pathConditions,
    not(guard),
  ]);
  return rest && simplifyNode(ite(guard, term, rest));
}

function* generateDefinitions(
  symbol: FunctionSymbol,
  basisSymbols: readonly FunctionSymbol[],
  axioms: readonly Term[],
  deadline: Deadline,
): Iterable<Term> {
  const names = new NameGenerator([symbol, ...basisSymbols, ...collectSymbols(axioms)].map(({ name }) => name));
  const variables = [
    ...symbol.domain.map((sort) =>
      variable(names.has('x') ? names.generateSuccessorName('x') : names.generateName('x'), sort),
    ),
    variable(names.has('y') ? names.generateSuccessorName('y') : names.generateName('y'), symbol.range),
  ];
  const constants = variables.map(({ sort }, index) => createGeneratedConstant(`#at${index}`, sort));
  const [args, value, bound] = [constants.slice(0, -1), constants[constants.length - 1], variables.slice(0, -1)];
  const isRetained = (candidate: FunctionSymbol): boolean =>
    basisSymbols.includes(candidate) || isNullSymbol(candidate) || constants.includes(apply(candidate));
  const generalizeConstants = (formula: Term): Term => substitute(formula, createSubstitution(constants, variables));
  const basisConstants = basisSymbols.filter(isConstantSymbol).map((candidate) => apply(candidate));
  for (const [points, roundCount] of [
    [args, 1],
    [[...args, ...basisConstants], 2],
    [[...constants, ...basisConstants], 1],
  ] as const) {
    const abstractor = new TermAbstractor(isRetained, 'v');
    const abstractedFormulas = [...instantiateAxioms(axioms, points, roundCount), eq(apply(symbol, args), value)].map(
      abstractor.abstractTerm,
    );
    const graph = eliminateVariables(
      [...abstractedFormulas, ...abstractor.createCongruences(abstractedFormulas)],
      deadline,
    ).formula;
    const term =
      symbol.range === BOOL
        ? findTruthCondition(graph, value, axioms, deadline)
        : buildDefiningTerm(graph, value, findCandidateTerms(graph, value), deadline);
    if (term) yield forall(bound, generalizeConstants(eq(apply(symbol, args), term)));
    yield forall(variables, generalizeConstants(eq(eq(apply(symbol, args), value), toReadableFormula(graph, axioms))));
  }
}

/** Returns a condition that is equivalent to the Boolean `value` under `graph`, as a single literal if possible. */
function findTruthCondition(graph: Term, value: Term, sourceFormulas: readonly Term[], deadline: Deadline): Term {
  const literals = [
    TRUE,
    FALSE,
    ...collectAtoms([graph])
      .filter((atom) => atom !== value)
      .flatMap((atom) => [atom, negate(atom)]),
  ];
  return toReadableFormula(
    literals.find((literal) => entails([graph], eq(value, literal), deadline)) ??
      toSimplifiedNnf(replaceAndSimplify(graph, value, TRUE)),
    sourceFormulas,
  );
}

/** Returns a definition of `symbol` that is proved to follow from `axioms`, or a `Failure`. */
export function findDefinition(
  { axioms, levels }: Problem,
  { symbol, from: basisSymbols }: Question & { kind: 'define' },
  deadline: Deadline,
): Elimination | Failure {
  return catchFailure('elimination', (): Elimination | Failure => {
    for (const formula of generateDefinitions(symbol, basisSymbols, axioms, deadline))
      if (
        formula.free.length === 0 &&
        canRefute({ axioms, levels, goal: [not(formula)] }, deadline.createSubDeadline(0.4))
      )
        return { formula, strength: 'definition' };
    deadline.throwIfExpired();
    return { failure: `the axioms determine ${symbol.name}, but their instances at its arguments give no definition` };
  });
}
