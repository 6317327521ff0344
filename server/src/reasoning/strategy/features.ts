// The properties of a problem from which the strategy table chooses engines.

import { matchDerivativeAxiom } from '../../logic/derivatives';
import { hasDerivations } from '../../logic/horn';
import { hasNonlinearTerms } from '../../logic/linear';
import { getAllFormulas, type Problem } from '../../logic/problem/problem';
import { isQuantification } from '../../logic/term';
import { hasTheories } from '../../logic/theories/index';
import { collectSubterms } from '../../logic/traverse';
import { isDecidedByZ3 } from '../models/trusted-fragments';
import { flattenClause } from '../reduction/flatten';
import { isLargePlan, type Plan } from '../reduction/plan';

/** The features that take one traversal of the formulas. The host computes them to choose the parallel lanes. */
export interface SyntacticFeatures {
  readonly formulaCount: number;
  readonly quantifierCount: number;
  /** True if there are arrays as values, datatypes, bit-vectors, strings or floats. */
  readonly hasTheories: boolean;
  readonly hasPatterns: boolean;
  readonly hasDerivatives: boolean;
  readonly hasRecursiveDefinitions: boolean;
  /** True for a script of Horn clauses in which some relation is derived from another. */
  readonly isHorn: boolean;
}

export interface ProblemFeatures extends SyntacticFeatures {
  /** True for a subproblem that under-approximates another, so that only a model of it is useful. */
  readonly isApproximation: boolean;
  /** True if the problem has quantifiers, is linear, and is in a fragment that Z3 decides. */
  readonly isDecidedByZ3: boolean;
  /** True if every group of axioms has a closure or only shielded variables, so that it is likely to be local. */
  readonly hasLocalShape: boolean;
  /** True if the reduction has hundreds of ground clauses. */
  readonly isLarge: boolean;
}

/** The features of a `Safe` task. They change as its search proceeds. */
export interface SafetyFeatures {
  readonly isBounded: boolean;
  readonly hasHints: boolean;
  readonly hasNumbers: boolean;
  readonly hasUninterpretedSorts: boolean;
  /** True if the finite instances are exact, because there are no numbers. */
  readonly isRelational: boolean;
  readonly hasViolation: boolean;
  /** True if a simulated run of a finite instance violated the property. */
  readonly hasSimulatedViolation: boolean;
}

export const hasRecursiveDefinitions = ({ script }: Problem): boolean => /\(define-funs?-rec /.test(script?.() ?? '');

export function computeSyntacticFeatures(problem: Problem): SyntacticFeatures {
  const formulas = getAllFormulas(problem);
  return {
    formulaCount: formulas.length,
    quantifierCount: collectSubterms(formulas).filter(isQuantification).length,
    hasTheories: hasTheories(formulas),
    hasPatterns: problem.hints !== undefined,
    hasDerivatives: formulas.some(matchDerivativeAxiom),
    hasRecursiveDefinitions: hasRecursiveDefinitions(problem),
    isHorn: problem.script !== undefined && hasDerivations(formulas),
  };
}

/** `getPlan` is called only if a feature that needs the plan is read, since planning a long script is expensive. */
export function computeProblemFeatures(
  problem: Problem,
  isApproximation: boolean,
  getPlan: () => Plan,
): ProblemFeatures {
  const [features, formulas] = [computeSyntacticFeatures(problem), getAllFormulas(problem)];
  let hasLocalShape: boolean | undefined;
  return {
    ...features,
    isApproximation,
    isDecidedByZ3: features.quantifierCount > 0 && isDecidedByZ3(formulas) && !hasNonlinearTerms(formulas),
    get hasLocalShape(): boolean {
      return (hasLocalShape ??= getPlan().groups.every(
        ({ closure, rules, symbols }) =>
          closure ?? rules.every(({ formula }) => flattenClause(formula, symbols).unshielded.length === 0),
      ));
    },
    get isLarge(): boolean {
      return isLargePlan(getPlan());
    },
  };
}
