// The result of one engine on one problem.

import type { Deadline } from '../../base/deadline';
import type { Model } from '../../logic/model';
import type { FormulaIndex } from '../../logic/problem/problem';
import type { Fact } from '../../logic/problem/rules';
import type { Derivation } from '../certification/refute';
import type { Core, Verdict } from './results';
import type { Reason } from './reasons';

export interface Outcome {
  readonly verdict: Verdict;
  readonly reason: Reason;
  /** With `sat`: true if the reduction is satisfiable and its instances are complete. */
  readonly isReduced?: boolean;
  /** A checked total model, if the engine found one. */
  readonly model?: Model;
  /**
   * Computes a partial model for a `sat` that is not based on the reduction, whose tables may then not extend to a
   * model.
   */
  readonly getPartialModel?: (deadline: Deadline) => Model | undefined;
  /** Returns the model behind a trusted `sat` if it passes the check that was postponed until after the verdict. */
  readonly checkModel?: (deadline: Deadline) => Model | undefined;
  /** With `unsat`: computes the unsat core. */
  readonly computeCore?: (deadline: Deadline) => Core;
  /**
   * With `unsat` by instantiation: the derivation, and in `facts` the ground formulas and instances with their origins.
   */
  readonly derivation?: Derivation;
  readonly facts?: readonly Fact[];
  /** The number of generated instances, if the engine did not use the reduction. */
  readonly instanceCount?: number;
  readonly blockingAxiom?: FormulaIndex;
}
