// `Interval` restricts every quantified numeric variable of a file, including those in formulas that LocLens inserts.
import type { Specification } from '../../languages/specification';
import type { Interval } from '../../logic/guards';
import { isNumeric } from '../../logic/sort';
import { isQuantification, le, lt, type Quantification, type Term } from '../../logic/term';
import { getConjuncts, getDisjuncts, collectSubterms } from '../../logic/traverse';

/** Returns formulas that hold whenever `formula` is false. */
function collectNegationConsequences(formula: Term): Term[] {
  return getDisjuncts(formula).flatMap(({ op, args }) => {
    if (op === 'implies') return [...getConjuncts(args[0]), ...collectNegationConsequences(args[1])];
    if (op === 'not') return getConjuncts(args[0]);
    return op === 'le' ? lt(args[1], args[0]) : op === 'lt' ? le(args[1], args[0]) : [];
  });
}

/** Returns true if a chain of inequalities in `premises` leads from `variable` to a numeral that satisfies `bound`. */
function isBoundImplied(
  bound: Term,
  { variable: placeholder }: Interval,
  variable: Term,
  premises: readonly Term[],
): boolean {
  const variableIndex = bound.args.indexOf(placeholder);
  const limit = bound.args[1 - variableIndex];
  /** Maps each term that bounds `variable` in the direction of `bound` to whether the inequality is strict. */
  const reached = new Map([[variable, false]]);
  for (const [term, isStrict] of reached) {
    if (term.op === 'numeral' && limit.op === 'numeral') {
      const slack = limit.value.compare(term.value) * (variableIndex === 0 ? 1 : -1);
      if (slack > 0 || (slack === 0 && (isStrict || bound.op === 'le'))) return true;
    }
    for (const { op, args } of premises) {
      const isChainLink =
        (op === 'le' || op === 'lt') && args[variableIndex] === term && !reached.has(args[1 - variableIndex]);
      if (isChainLink) reached.set(args[1 - variableIndex], isStrict || op === 'lt');
    }
  }
  return false;
}

function isGuardedByInterval({ op, bound, args: [body] }: Quantification, interval: Interval): boolean {
  const premises = op === 'forall' ? collectNegationConsequences(body) : getConjuncts(body);
  return bound
    .filter(({ sort }) => isNumeric(sort))
    .every((variable) =>
      interval.bounds.every((intervalBound) => isBoundImplied(intervalBound, interval, variable, premises)),
    );
}

/**
 * Returns true if `formulas` already restrict their numeric variables to the file's `Interval`, so that its implicit
 * guards are redundant.
 */
export const areUnaffectedByInterval = ({ interval }: Specification, formulas: readonly Term[]): boolean =>
  !interval ||
  collectSubterms(formulas).every((term) => !isQuantification(term) || isGuardedByInterval(term, interval));
