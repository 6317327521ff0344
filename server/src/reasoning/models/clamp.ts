// Adjusts a candidate function, wherever it violates a constraint, to a value that satisfies the constraint.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { Inliner } from '../../checker/inline';
import { findCriticalValues, computeTestValues } from '../../logic/bounds';
import { toNegationNormalForm } from '../../logic/negation';
import { simplifyNode } from '../../logic/simplify';
import { isAssignableTo, isNumeric } from '../../logic/sort';
import { and, ite, not, or, type Term } from '../../logic/term';
import { getDisjuncts, replaceSubterm, collectSubterms } from '../../logic/traverse';
import { isValid } from '../ground/validity';
import { mapValues, simplifyCases } from './cases';
import type { Hole } from './constraints';

const MAX_CANDIDATE_VALUES = 16;
const MAX_DEFINITION_SIZE = 20_000;

const createGuard = (otherLiterals: readonly Term[]): Term => toNegationNormalForm(not(or(otherLiterals)));

export class Clamp {
  constructor(
    private readonly hole: Hole,
    private readonly constraints: readonly Term[],
    private readonly inliner: Inliner,
    private readonly deadline: Deadline,
  ) {}

  /**
   * Enforces the constraints on `guess` one at a time. This preserves monotonicity and Lipschitz continuity if the
   * bounds have them too.
   */
  apply(guess: Term): Term {
    let body = this.simplifyBody(guess);
    for (const constraint of this.constraints) {
      this.deadline.throwIfExpired();
      if (collectSubterms([body]).length > MAX_DEFINITION_SIZE) return body;
      const isSatisfied =
        this.hole.parameters.length > 1 && isValid(this.instantiateConstraint(constraint, body), this.deadline);
      if (!isSatisfied) body = this.simplifyBody(this.enforceConstraint(constraint, body));
    }
    const conjunction = and(this.constraints);
    return this.constraints.length < 2 || isValid(this.instantiateConstraint(conjunction, body), this.deadline)
      ? body
      : this.simplifyBody(this.enforceConstraint(conjunction, body));
  }

  /**
   * Returns the definition by cases that the constraints state, without the conditions that all cases share, or an
   * empty array.
   */
  buildSourceDefinition(): Term[] {
    const cases = this.constraints.flatMap((constraint) => this.extractCase(constraint) ?? []);
    const lastCase = cases.at(-1);
    if (!lastCase) return [];
    const dropSharedLiterals = (otherLiterals: readonly Term[]): Term[] =>
      otherLiterals.filter((literal) => !cases.every((otherCase) => otherCase.otherLiterals.includes(literal)));
    const body = cases
      .slice(0, -1)
      .reduceRight(
        (rest, { otherLiterals, value }) => ite(createGuard(dropSharedLiterals(otherLiterals)), value, rest),
        lastCase.value,
      );
    return [this.inliner.inline(body)];
  }

  private extractCase(constraint: Term): { otherLiterals: Term[]; value: Term } | undefined {
    const literals = getDisjuncts(constraint);
    const [valueLiteral, ...otherValueLiterals] = literals.filter(({ free }) => free.includes(this.hole.value));
    const value =
      otherValueLiterals.length === 0 && valueLiteral.op === 'eq'
        ? findCriticalValues(valueLiteral, this.hole.value).at(0)
        : undefined;
    return value && value.op !== 'divide' && isAssignableTo(value.sort, this.hole.value.sort)
      ? { otherLiterals: literals.filter((literal) => literal !== valueLiteral), value }
      : undefined;
  }

  private simplifyBody(body: Term): Term {
    return simplifyCases(body, this.hole.parameters, this.deadline);
  }

  private instantiateConstraint(constraint: Term, value: Term): Term {
    return this.inliner.inline(replaceSubterm(constraint, this.hole.value, value));
  }

  private enforceConstraint(constraint: Term, body: Term): Term {
    const definingCase = this.extractCase(constraint);
    if (definingCase)
      return this.inliner.inline(ite(createGuard(definingCase.otherLiterals), definingCase.value, body));
    const { value } = this.hole;
    const finiteValues = isNumeric(value.sort) ? [] : this.inliner.getValues(value.sort);
    const options = unique([...computeTestValues(constraint, value), ...finiteValues])
      .filter(({ sort }) => isAssignableTo(sort, value.sort))
      .slice(0, MAX_CANDIDATE_VALUES);
    if (options.length === 0) return body;
    const valueLiterals = getDisjuncts(constraint).filter(({ free }) => free.includes(value));
    const firstSatisfyingOption = options.reduceRight((rest, option) =>
      simplifyNode(ite(this.instantiateConstraint(or(valueLiterals), option), option, rest)),
    );
    return mapValues(body, (guess) =>
      simplifyNode(ite(this.instantiateConstraint(constraint, guess), guess, firstSatisfyingOption)),
    );
  }
}
