// Refutes equivalence by random evaluation. Most templates differ from a rule under almost every assignment, and
// evaluation is faster than a solver call.
import { Evaluator } from '../../../logic/evaluator';
import { toRational } from '../../../logic/rational';
import { BOOL, type Sort } from '../../../logic/sort';
import type { Term } from '../../../logic/term';
import { collectSubterms } from '../../../logic/traverse';
import { getTupleKey, type Value } from '../../../logic/value';

const PROBE_COUNT = 120;

/** Returns true only if some assignment gives `first` and `second` different truth values. False is inconclusive. */
export function hasDistinguishingProbe(first: Term, second: Term): boolean {
  if (collectSubterms([first, second]).some(({ op }) => op === 'meet' || op === 'join')) return false;
  // The seed is fixed so that runs are deterministic. Small numbers also represent the elements of non-numeric sorts.
  let randomState = 1;
  const drawValue = (sort: Sort): Value => {
    randomState = (randomState * 48271) % 2147483647;
    return sort === BOOL ? randomState % 2 === 0 : toRational((randomState % 5) - 1);
  };
  for (let probe = 0; probe < PROBE_COUNT; probe++) {
    const table = new Map<string, Value>();
    const evaluator = new Evaluator({
      applySymbol({ id, range }, args): Value | undefined {
        const key = `${id} ${getTupleKey(args)}`;
        if (!table.has(key)) table.set(key, drawValue(range));
        return table.get(key);
      },
    });
    const values = new Map(
      [...first.free, ...second.free].map((freeVariable) => [freeVariable, drawValue(freeVariable.sort)]),
    );
    const [firstValue, secondValue] = [evaluator.evaluateTerm(first, values), evaluator.evaluateTerm(second, values)];
    if (firstValue !== undefined && secondValue !== undefined && firstValue !== secondValue) return true;
  }
  return false;
}
