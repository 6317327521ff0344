// Matches a rule against a template by checking equivalence with a solver, so the syntactic form of the rule is
// irrelevant.
import { computePermutations, unique } from '../../../base/collections';
import { Deadline, catchTimeout } from '../../../base/deadline';
import { toNegationNormalForm } from '../../../logic/negation';
import { simplify } from '../../../logic/simplify';
import { and, implies, not, type Term, variable } from '../../../logic/term';
import { createSubstitution, collectApplications, getDisjuncts, substitute } from '../../../logic/traverse';
import { areProvablyEquivalent } from '../../ground/queries';
import type { FlatClause } from '../../reduction/flatten';
import { hasDistinguishingProbe } from './probes';

const TEMPLATE_BUDGET = 3000;

export type TemplateMatcher = (template: (...applications: Term[]) => Term) => boolean;

/**
 * Returns the conjunction of the premises that constrain the arguments of a single pattern, over the variables `#0`,
 * `#1`, and so on.
 */
export function getRuleDomain({ formula, patterns }: FlatClause): Term {
  const conditions = getDisjuncts(formula).flatMap((literal) => {
    const owner = patterns.find(({ args }) => literal.free.every((freeVariable) => args.includes(freeVariable)));
    if (!owner || collectApplications([literal]).some((application) => patterns.includes(application))) return [];
    const parameters = owner.args.map(({ sort }, index) => variable(`#${index}`, sort));
    return [substitute(toNegationNormalForm(not(literal)), createSubstitution(owner.args, parameters))];
  });
  return simplify(and(unique(conditions)));
}

export function createTemplateMatcher(
  { formula, patterns }: FlatClause,
  domain: Term,
  deadline: Deadline,
): TemplateMatcher {
  const domainConstraint = and(
    patterns.map(({ args }) =>
      substitute(
        domain,
        createSubstitution(
          args.map(({ sort }, index) => variable(`#${index}`, sort)),
          args,
        ),
      ),
    ),
  );
  const areEquivalent = (first: Term, second: Term): boolean => {
    deadline.throwIfExpired();
    if (hasDistinguishingProbe(first, second)) return false;
    return (
      catchTimeout(() => areProvablyEquivalent(first, second, deadline.createSubDeadline(0.25, TEMPLATE_BUDGET))) ===
      true
    );
  };
  if (patterns.length > 2)
    return (template) =>
      computePermutations(patterns).some((order) =>
        areEquivalent(formula, implies(domainConstraint, template(...order))),
      );
  // The two points are interchangeable, so the rule and the template are each conjoined with their swapped form.
  const [first, second] = patterns;
  const swapped = substitute(
    formula,
    new Map([...createSubstitution(first.args, second.args), ...createSubstitution(second.args, first.args)]),
  );
  return (template) =>
    areEquivalent(
      and([formula, swapped]),
      implies(domainConstraint, and([template(first, second), template(second, first)])),
    );
}
