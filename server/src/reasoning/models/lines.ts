// Finds models in which every function is linear, for problems whose tables are too large to complete.
import { Deadline } from '../../base/deadline';
import type { Interpretation, Model } from '../../logic/model';
import { simplifyNode, normalizeComparisons } from '../../logic/simplify';
import { isAssignableTo, isNumeric } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { add, apply, mul, numeral, createParameters, type Term, variable } from '../../logic/term';
import { isApplication, createRewriter, collectSymbols } from '../../logic/traverse';
import { withSolver } from '../ground/queries';
import { isValid } from '../ground/validity';
import type { Plan } from '../reduction/plan';
import type { Signature } from './model-tables';

/**
 * On longer chains of constraints with nonzero slopes, fill-in makes Z3's simplex so slow that it misses its timeout.
 */
const MAX_SLOPED_CLAUSES = 2500;

export const getCandidateSlopes = ({ ground }: Plan): number[] =>
  ground.length > MAX_SLOPED_CLAUSES ? [0] : [0, 1, -1];

const createOffsetVariable = ({ id, range }: FunctionSymbol): Term => variable(`#offset${id}`, range);

function createLinearTerm({ range }: FunctionSymbol, offset: Term, slope: number, [first]: readonly Term[]): Term {
  const hasSlope = slope !== 0 && isNumeric(range) && isNumeric(first.sort) && isAssignableTo(first.sort, range);
  return hasSlope ? simplifyNode(add(offset, mul(numeral(slope), first))) : offset;
}

/**
 * Returns a candidate with linear functions of `slope` that satisfies the ground formulas. It is not yet checked
 * against the axioms.
 */
export function findLinearCandidate(
  { ground, rules }: Plan,
  { symbols }: Signature,
  slope: number,
  deadline: Deadline,
): Model | undefined {
  const substituteLinearTerms = createRewriter((term) =>
    isApplication(term)
      ? createLinearTerm(term.symbol, createOffsetVariable(term.symbol), slope, term.args)
      : simplifyNode(term),
  );
  const isFalseForAllOffsets = (law: Term): boolean =>
    collectSymbols([law]).length === 0 &&
    law.free.every(({ name }) => !name.startsWith('#')) &&
    !isValid(law, deadline);
  if (rules.some(({ formula }) => isFalseForAllOffsets(normalizeComparisons(substituteLinearTerms(formula)))))
    return undefined;
  return withSolver(
    ground.map(({ formula }) => substituteLinearTerms(formula)),
    (solver) => {
      if (solver.check(deadline) !== 'sat') return undefined;
      const interpretSymbol = (symbol: FunctionSymbol): Interpretation => {
        if (symbol.domain.length === 0)
          return { symbol, points: [{ args: [], value: solver.getValue(apply(symbol)) }] };
        const parameters = createParameters(symbol, '#argument');
        return {
          symbol,
          points: [],
          definition: {
            parameters,
            body: createLinearTerm(symbol, solver.getValue(createOffsetVariable(symbol)), slope, parameters),
          },
        };
      };
      return { total: false, universes: [], interpretations: symbols.map(interpretSymbol) };
    },
  );
}
