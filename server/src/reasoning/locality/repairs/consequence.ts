// Eliminating the value of a new point from conflicting instances yields the consequence that the instances at the
// goal's terms miss.
import { unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { clausifyFormula } from '../../../logic/clausify';
import { toNegationNormalForm } from '../../../logic/negation';
import { getClauses, getFormulas, collectNonGroundApplications } from '../../../logic/problem/rules';
import { normalizeComparisons } from '../../../logic/simplify';
import { INT, isAbstract, isNumeric } from '../../../logic/sort';
import { NameGenerator } from '../../../logic/symbol';
import { and, not, or, type Term, type Variable, variable } from '../../../logic/term';
import {
  createSubstitution,
  collectApplications,
  getConjuncts,
  getDisjuncts,
  collectFunctions,
  createSymbolNameGenerator,
  substitute,
  collectSubterms,
} from '../../../logic/traverse';
import { entails } from '../../ground/queries';
import { eliminateExistential, eliminateUniversal } from '../../projection/quantifiers';
import type { NonLocalityEvidence, LocalityContext } from '../result';
import { toAxiom, type Proposal, getRewritableRules, createReplacements } from './proposal';

/** Removes each literal of `clause` that implies the disjunction of the others. */
function removeRedundantLiterals(clause: Term, deadline: Deadline): Term {
  let literals = getDisjuncts(clause);
  for (const literal of literals) {
    const otherLiterals = literals.filter((candidate) => candidate !== literal);
    if (entails([literal], or(otherLiterals), deadline)) literals = otherLiterals;
  }
  return or(literals);
}

function eliminateNewPoint(
  body: Term,
  value: Variable,
  points: readonly Variable[],
  deadline: Deadline,
): Term | undefined {
  const eliminableVariables = points.filter(
    (point) => isNumeric(point.sort) && !collectApplications([body]).some(({ free }) => free.includes(point)),
  );
  const withoutValue = isAbstract(value.sort)
    ? undefined
    : eliminateExistential([value], body, deadline.createSubDeadline(0.3));
  return withoutValue && eliminateUniversal(eliminableVariables, withoutValue, deadline.createSubDeadline(0.3));
}

export function proposeConsequence(
  context: LocalityContext,
  { extensionConflict, conflict }: NonLocalityEvidence,
  deadline: Deadline,
): Proposal[] {
  const { plan, group } = context;
  const names = createSymbolNameGenerator(getClauses(plan));
  const usedTerms = collectSubterms(extensionConflict.instances);
  const constants = [...extensionConflict.definedArguments, ...extensionConflict.newArguments].filter((point) =>
    usedTerms.includes(point),
  );
  const variables = constants.map(({ sort }, index) =>
    variable(names.generateName((sort === INT ? 'ijkn' : 'xyzt')[index % 4]), sort),
  );
  const generalisation = createSubstitution(constants, variables);
  const body = substitute(and(extensionConflict.instances), generalisation);
  if (collectApplications([body]).some(({ free }) => free.includes(extensionConflict.value))) return [];
  const newVariables = extensionConflict.newArguments.flatMap(
    (point) => (generalisation.get(point) as Variable | undefined) ?? [],
  );
  const consequence = eliminateNewPoint(body, extensionConflict.value, newVariables, deadline);
  if (!consequence) return [];
  const knownFacts = [
    ...getFormulas(context.assumptions),
    ...extensionConflict.definedInstances.map((formula) => substitute(formula, generalisation)),
  ];
  let clauses = unique(
    clausifyFormula(normalizeComparisons(toNegationNormalForm(consequence)), new NameGenerator())
      .flatMap(getConjuncts)
      .map((clause) => removeRedundantLiterals(clause, deadline)),
  );
  for (const clause of clauses.toReversed()) {
    const otherClauses = clauses.filter((candidate) => candidate !== clause);
    if (entails([...knownFacts, ...otherClauses], clause, deadline)) clauses = otherClauses;
  }
  if (clauses.length === 0) return [];
  const add = clauses.map((clause) => toAxiom(clause, collectFunctions([clause])));
  return [
    {
      title: 'Add the missing consequence',
      equivalent: true,
      add,
      basis: unique([...conflict, ...group.rules.map(({ origin }) => origin)]),
    },
  ];
}

/** For two conflicting cases, proposes to restrict the guard of either one so that the other takes precedence. */
export function proposeDisjointGuards(
  context: LocalityContext,
  { conflict }: NonLocalityEvidence,
  deadline: Deadline,
): Proposal[] {
  const { symbols } = context.group;
  const cases = getRewritableRules(context).flatMap((rule) => {
    const applications = collectNonGroundApplications(rule.formula).filter(({ symbol }) => symbols.includes(symbol));
    if (
      !conflict.includes(rule.origin) ||
      applications.length !== 1 ||
      !applications[0].args.every(({ op }) => op === 'variable')
    )
      return [];
    const literals = getDisjuncts(rule.formula);
    const negatedGuards = literals.filter((literal) => !collectApplications([literal]).includes(applications[0]));
    return [{ rule, application: applications[0], negatedGuards }];
  });
  if (cases.length !== 2 || cases[0].application.symbol !== cases[1].application.symbol) return [];
  return [cases, cases.toReversed()].flatMap(([preferredCase, restrictedCase], index) => {
    const guard = substitute(
      toNegationNormalForm(not(or(preferredCase.negatedGuards))),
      createSubstitution(preferredCase.application.args, restrictedCase.application.args),
    );
    if (preferredCase.negatedGuards.length === 0 || entails([], or([guard, ...restrictedCase.negatedGuards]), deadline))
      return [];
    const clauses = clausifyFormula(or([guard, restrictedCase.rule.formula]), new NameGenerator()).map((clause) =>
      removeRedundantLiterals(clause, deadline),
    );
    const replacements = clauses
      .filter((clause) => !entails([], clause, deadline))
      .map((clause) => toAxiom(clause, symbols));
    const title = `Make the guards disjoint, so that the ${index === 0 ? 'first' : 'second'} case takes precedence`;
    return [
      {
        title,
        equivalent: false,
        replace: createReplacements(context, new Map([[restrictedCase.rule, replacements]])),
      },
    ];
  });
}
