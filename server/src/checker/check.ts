// The entry point of the checker. It checks a certificate against the formulas of a task, without any search.

import type { Deadline } from '../base/deadline';
import { negateAndFreeExistentials } from '../logic/negation';
import type { TaskProblem } from '../logic/problem/problem';
import { isGround, isQuantification, or, replaceArgs, type Quantification, type Term } from '../logic/term';
import type { Satisfiability } from '../solver/solver';
import type { Certificate, Refuter } from './certificate';
import { getModelConstraints, getObligations } from './claims';
import { assertRule, catchRejection, mapWithLocation, Rejection, withLocation, type CertificateError } from './errors';
import { createGroundQuery } from './ground';
import { checkModel } from './model';
import { checkRefutation, instantiateBody } from './refutation';

/** Returns a formula that implies `root`: its outermost existential quantifiers are instantiated by `getExample`. */
export function substituteExamples(
  root: Term,
  getExample: (quantified: Quantification) => readonly Term[] | undefined,
): Term {
  const caches = [new Map<Term, Term>(), new Map<Term, Term>()];
  const visitFormula = (formula: Term, isPositive: boolean): Term => {
    if (!formula.quantified) return formula;
    const cache = caches[Number(isPositive)];
    let result = cache.get(formula);
    if (!result) cache.set(formula, (result = convertFormula(formula, isPositive)));
    return result;
  };
  const convertFormula = (formula: Term, isPositive: boolean): Term => {
    const { op, args } = formula;
    if (isQuantification(formula)) {
      const terms = (op === 'exists') === isPositive ? getExample(formula) : undefined;
      if (!terms) return formula;
      assertRule(terms.every(isGround), { code: 'open-example' });
      return visitFormula(instantiateBody({ formula, terms }), isPositive);
    }
    if (op !== 'and' && op !== 'or' && op !== 'not' && op !== 'implies') return formula;
    const isNegated = (index: number): boolean => op === 'not' || (op === 'implies' && index === 0);
    return replaceArgs(
      formula,
      args.map((arg, index) => visitFormula(arg, isPositive !== isNegated(index))),
    );
  };
  return visitFormula(root, true);
}

function checkSatisfiability(
  problem: TaskProblem,
  { model, steps, examples = [] }: Certificate,
  refutes: Refuter,
  deadline: Deadline,
): void {
  assertRule(model, { code: 'missing-model' });
  const exampleTerms = new Map(examples.map(({ formula, terms }) => [formula, terms]));
  const constraints = getModelConstraints(problem, steps).map((formula) =>
    withLocation(['examples'], () => substituteExamples(formula, (quantified) => exampleTerms.get(quantified))),
  );
  const areValid = (formulas: readonly Term[]): boolean => {
    const negation = or(formulas.map(negateAndFreeExistentials));
    return formulas.length === 0 || (!negation.quantified && refutes(createGroundQuery([negation])));
  };
  withLocation(['model'], () => checkModel(model, constraints, areValid, deadline));
}

/** Adapts `solve` so that its `unknown` ends the check as `solver-unknown`, and is not reported as a violated rule. */
export const createRefuter =
  (solve: (query: readonly Term[]) => Satisfiability): Refuter =>
  (query) => {
    const answer = solve(query);
    if (answer === 'unknown') throw new Rejection({ code: 'solver-unknown' });
    return answer === 'unsat';
  };

/** Returns the first rule that `certificate` violates, or `undefined` if it proves its verdict and claims for `problem`. */
export function getCertificateError(
  problem: TaskProblem,
  certificate: Certificate,
  refutes: Refuter,
  deadline: Deadline,
): CertificateError | undefined {
  const { verdict, claims } = certificate;
  const taskKind = problem.question.kind;
  return catchRejection(() => {
    // The formulas of these tasks do not state their question.
    assertRule(taskKind !== 'opaque' && taskKind !== 'derive', { code: 'unsupported-task', taskKind });
    const hasProof = claims.some(({ claim }) => claim.kind === 'unsat' || claim.kind === 'invariant');
    if (verdict === 'sat') checkSatisfiability(problem, certificate, refutes, deadline);
    else assertRule(hasProof, { code: 'missing-proof' });
    mapWithLocation('claims', claims, ({ claim, refutations }) => {
      const obligations = withLocation(['claim'], () => getObligations(problem, claim));
      const [expected, actual] = [obligations.length, refutations.length];
      assertRule(actual === expected, { code: 'refutation-count', expected, actual });
      mapWithLocation('refutations', refutations, (refutation, index) =>
        checkRefutation(obligations[index], refutation, refutes),
      );
    });
  });
}
