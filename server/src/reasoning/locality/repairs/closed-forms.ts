// Over the integers, a recurrence between adjacent indices implies a closed form between any two indices.
import { Deadline } from '../../../base/deadline';
import { toNnfWithoutAbs } from '../../../logic/bounds';
import { toImplication, clausifyFormula } from '../../../logic/clausify';
import { toLinearDifference, isIntegral, type Linear, scaleLinear, linearToTerm } from '../../../logic/linear';
import { getClauses, collectNonGroundApplications } from '../../../logic/problem/rules';
import { ONE, getSign } from '../../../logic/rational';
import { isNumericComparison, simplify, replaceAndSimplify } from '../../../logic/simplify';
import { INT } from '../../../logic/sort';
import { NameGenerator } from '../../../logic/symbol';
import { add, and, mul, neg, numeral, operation, sub, type Term, type Variable, variable } from '../../../logic/term';
import { createSubstitution, replaceSubterm, substitute, collectSymbols } from '../../../logic/traverse';
import { entails } from '../../ground/queries';
import type { LocalityContext } from '../result';
import { type Proposal, proposeRewrite } from './proposal';
import { quantifyOverRange, type Recurrence, parseRecurrences } from './recurrences';

/** Rounds the bound `change` on the difference of two integers to the equivalent non-strict integer bound. */
function roundIntegerBound(change: Linear, isLowerBound: boolean, isStrict: boolean): Linear {
  const bound = isLowerBound ? change.constant : change.constant.neg();
  const integerBound = isStrict ? bound.floor().add(ONE) : bound.ceil();
  return { ...change, constant: isLowerBound ? integerBound : integerBound.neg() };
}

/**
 * Returns the closed form of a claim that bounds the change per step by a constant, or `undefined` for any other claim.
 */
function deriveLinearClosedForm(recurrence: Recurrence, end: Variable): Term | undefined {
  const { index, stride, low, high, claim } = recurrence;
  if (!isNumericComparison(claim)) return undefined;
  const { coefficients, constant } = toLinearDifference(claim);
  const factor = coefficients.get(high);
  if (!factor || !coefficients.get(low)?.equals(factor.neg())) return undefined;
  const otherCoefficients = new Map([...coefficients].filter(([term]) => term !== low && term !== high));
  const exactChange = scaleLinear({ coefficients: otherCoefficients, constant }, factor.inverse().neg());
  const isLowerBound = getSign(factor) < 0;
  const isIntegerValued = low.sort === INT && claim.op !== 'eq' && isIntegral(exactChange);
  const change = linearToTerm(
    isIntegerValued ? roundIntegerBound(exactChange, isLowerBound, claim.op === 'lt') : exactChange,
  );
  if (change.free.includes(index)) return undefined;
  const relation = isIntegerValued ? 'le' : claim.op;
  const endApplication = replaceSubterm(low, index, end);
  const scaleTerm = (multiple: Term, term: Term): Term => (multiple === numeral(1) ? term : mul(multiple, term));
  const increasingSides = [scaleTerm(numeral(stride), sub(endApplication, low)), scaleTerm(change, sub(end, index))];
  const decreasingSides = [
    scaleTerm(simplify(neg(change)), sub(end, index)),
    scaleTerm(numeral(stride), sub(low, endApplication)),
  ];
  const isZeroSlope = change === numeral(0);
  const sides = isZeroSlope
    ? [endApplication, low]
    : change.op === 'numeral' && getSign(change.value) < 0
      ? decreasingSides
      : increasingSides;
  return quantifyOverRange(
    recurrence,
    end,
    operation(relation, isLowerBound ? sides.toReversed() : sides),
    isZeroSlope && relation !== 'lt',
  );
}

/**
 * Returns the closed form of a transitive claim, such as an implication or an order, or `undefined` for any other
 * claim.
 */
function deriveTransitiveClosedForm(recurrence: Recurrence, end: Variable, deadline: Deadline): Term | undefined {
  const { index, low, high, claim } = recurrence;
  const instantiateClaim = (first: Term, second: Term): Term =>
    substitute(claim, createSubstitution([low, high], [first, second]));
  const [u, v, w] = ['#u', '#v', '#w'].map((name) => variable(name, low.sort));
  if (
    instantiateClaim(u, v).free.includes(index) ||
    !entails([instantiateClaim(u, v), instantiateClaim(v, w)], instantiateClaim(u, w), deadline)
  )
    return undefined;
  const law = toImplication(instantiateClaim(low, replaceSubterm(low, index, end)));
  return quantifyOverRange(recurrence, end, law, entails([], instantiateClaim(u, u), deadline));
}

function deriveClosedForms(
  clause: Term,
  { plan }: LocalityContext,
  deadline: Deadline,
  endName?: string,
): Term[] | undefined {
  const symbols = collectSymbols(getClauses(plan));
  const forms = clausifyFormula(
    toNnfWithoutAbs(clause, collectNonGroundApplications(clause)[0]),
    new NameGenerator(),
  ).flatMap((part) => {
    const deriveClosedForm = (recurrence: Recurrence): Term | undefined => {
      const names = new NameGenerator([...symbols, ...clause.free].map(({ name }) => name));
      const end = variable(
        endName ? names.generateName(endName) : names.generateSuccessorName(recurrence.index.name),
        INT,
      );
      return deriveLinearClosedForm(recurrence, end) ?? deriveTransitiveClosedForm(recurrence, end, deadline);
    };
    return parseRecurrences(part)?.map(deriveClosedForm) ?? [undefined];
  });
  return forms.length > 0 && forms.every((form) => form !== undefined) ? forms : undefined;
}

/**
 * For a rule between any two indices, returns the closed forms of its instances at adjacent indices if their instances
 * are strictly stronger than those of the rule.
 */
function deriveGapForms(clause: Term, context: LocalityContext, deadline: Deadline): Term[] | undefined {
  const applications = collectNonGroundApplications(clause);
  const indexVariables =
    applications.length === 2
      ? clause.free.filter(
          (freeVariable) => freeVariable.sort === INT && !applications.every(({ free }) => free.includes(freeVariable)),
        )
      : [];
  if (indexVariables.length !== 2) return undefined;
  const forms = [indexVariables, indexVariables.toReversed()].flatMap(([from, to]) => {
    const adjacentInstance = replaceAndSimplify(clause, to, add(from, numeral(1)));
    return collectNonGroundApplications(adjacentInstance).length === 2
      ? (deriveClosedForms(adjacentInstance, context, deadline, to.name) ?? [])
      : [];
  });
  const instances = forms.flatMap((form) =>
    form.op === 'forall'
      ? [indexVariables, indexVariables.toReversed()].map((pair) =>
          substitute(form.args[0], createSubstitution(form.bound.slice(0, 2), pair)),
        )
      : [],
  );
  const isStronger = forms.length > 0 && entails(instances, clause, deadline);
  const swapped = substitute(clause, createSubstitution(indexVariables, indexVariables.toReversed()));
  return isStronger && !entails([clause, swapped], simplify(and(instances)), deadline) ? forms : undefined;
}

export function proposeClosedForms(context: LocalityContext, deadline: Deadline): Proposal[] {
  const createProposals = (title: string, deriveForms: (clause: Term) => Term[] | undefined): Proposal[] =>
    proposeRewrite(title, context, ({ formula }) =>
      collectNonGroundApplications(formula).length === 2 ? deriveForms(formula) : undefined,
    );
  return [
    ...createProposals('Relate any two points, not only neighbours', (clause) =>
      deriveClosedForms(clause, context, deadline),
    ),
    ...createProposals('Account for the integers between two points', (clause) =>
      deriveGapForms(clause, context, deadline),
    ),
  ];
}
