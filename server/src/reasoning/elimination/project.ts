import { Deadline } from '../../base/deadline';
import type { Problem } from '../../logic/problem/problem';
import type { FunctionSymbol } from '../../logic/symbol';
import { FALSE, isGround, not } from '../../logic/term';
import { collectSymbols } from '../../logic/traverse';
import { canRefute } from '../decision/decide';
import { type Failure, catchFailure } from '../decision/failure';
import type { Elimination } from '../decision/results';
import { toReadableFormula } from '../shortening/present';
import { Background } from './background';
import { computeCover } from './cover';
import { EliminationInstances } from './instantiation';

/** The fraction of the remaining time that is reserved for checking the result. */
const CHECK_TIME_FRACTION = 0.2;

/**
 * Returns a checked ground consequence of the goal over `retainedSymbols`, or a `Failure`. Consequences of the axioms
 * alone are omitted.
 */
export function projectGoal(
  problem: Problem,
  retainedSymbols: readonly FunctionSymbol[],
  deadline: Deadline,
): Elimination | Failure {
  return catchFailure('elimination', (): Elimination | Failure => {
    const { axioms, goal } = problem;
    const isRetained = (symbol: FunctionSymbol): boolean => retainedSymbols.includes(symbol);
    const searchDeadline = deadline.createSubDeadline(1 - CHECK_TIME_FRACTION);
    const background = new Background(problem, searchDeadline);
    const instantiation = new EliminationInstances(
      { ...background.theory, goal },
      retainedSymbols,
      isRetained,
      searchDeadline,
    );
    const cover = computeCover(instantiation, searchDeadline);
    const formula = toReadableFormula(background.simplifyFormula(cover.formula), [...goal, ...axioms]);

    const isOverRetainedSymbols = isGround(formula) && collectSymbols([formula]).every(isRetained);
    if (
      !isOverRetainedSymbols ||
      !canRefute({ ...problem, script: undefined, goal: [...goal, not(formula)] }, deadline)
    ) {
      deadline.throwIfExpired();
      return { failure: 'the computed projection could not be proved to follow from the goal' };
    }
    const isStrongest = formula === FALSE || (cover.complete && instantiation.isCompleteFor('strongest', deadline));
    return { formula, strength: isStrongest ? 'strongest' : 'consequence' };
  });
}
