// Instantiation domains for variables that no application of their group binds.
import { generatePairs, unique } from '../../base/collections';
import { toLinearDifference, solveFor, linearToTerm } from '../../logic/linear';
import { collectNonGroundApplications } from '../../logic/problem/rules';
import { isNumericComparison, simplify } from '../../logic/simplify';
import { INT, isEnumeration, isNumeric, REAL, type Sort } from '../../logic/sort';
import {
  add,
  divide,
  getFixedValues,
  floor,
  createGeneratedConstant,
  numeral,
  type Term,
  type Variable,
} from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';
import { guessArgument } from './flatten';
import type { GroundTerms } from './ground-terms';

/** Above this point count, there are too many midpoints to instantiate. */
const MAX_POINTS_TO_BISECT = 12;

/**
 * Returns a generated constant of `sort`. Sorts are non-empty, so it is used if the problem has no ground term of that
 * sort.
 */
export const getDefaultElement = (sort: Sort): Term =>
  createGeneratedConstant(`some_${sort.name.replace(/\W/g, '')}`, sort);

export function getSortDomain(sort: Sort, groundTerms: GroundTerms): readonly Term[] {
  const terms = getFixedValues(sort) ?? groundTerms.getTermsOfSort(sort);
  return terms.length > 0 ? terms : [getDefaultElement(sort)];
}

function collectBounds(clause: Term, variable: Variable): Term[] {
  return collectSubterms([clause]).flatMap((atom) => {
    const solved =
      isNumericComparison(atom) && atom.free.length === 1 ? solveFor(toLinearDifference(atom), variable) : undefined;
    const bound = solved && linearToTerm(solved);
    if (!bound || bound.free.length > 0) return [];
    if (variable.sort === REAL) return [bound];
    const integerBound = simplify(floor(bound));
    return [-1, 0, 1].map((offset) => simplify(add(integerBound, numeral(offset))));
  });
}

/** Returns the values of `variable` that make an application in `clause` equal to one in `groundTerms`. */
function collectMatchingTerms(clause: Term, variable: Variable, groundTerms: GroundTerms): Term[] {
  return unique(
    collectNonGroundApplications(clause).flatMap(({ symbol, args }) =>
      args.flatMap((arg, index) => {
        if (arg.free.length !== 1 || arg.free[0] !== variable) return [];
        return groundTerms
          .getApplications(symbol)
          .flatMap((application) => guessArgument(arg, application.args[index], variable) ?? []);
      }),
    ),
  );
}

const isFunctionArgument = (clause: Term, variable: Variable): boolean =>
  collectNonGroundApplications(clause).some(
    ({ symbol, args }) => symbol.kind !== 'generated' && args.includes(variable),
  );

/**
 * Returns candidate values for `variable`. From `depth` 1 they include the bounds in the guards, and from `depth` 2 the
 * intermediate points.
 */
export function getCandidateTerms(
  clause: Term,
  variable: Variable,
  groundTerms: GroundTerms,
  depth: number,
): readonly Term[] {
  if (isEnumeration(variable.sort)) return getSortDomain(variable.sort, groundTerms);
  const matching = collectMatchingTerms(clause, variable, groundTerms);
  if (!isNumeric(variable.sort)) {
    return depth > 1 || matching.length === 0 ? getSortDomain(variable.sort, groundTerms) : matching;
  }
  const terms = unique([...matching, ...(depth > 0 || matching.length === 0 ? collectBounds(clause, variable) : [])]);
  // A goal that repeats an axiom has a Skolem constant with the same name as the variable.
  const isSameNameSkolem = (term: Term): boolean =>
    term.op === 'apply' &&
    term.symbol.kind === 'generated' &&
    term.args.length === 0 &&
    term.symbol.name === variable.name;
  if (matching.length === 0) terms.push(...groundTerms.getTermsOfSort(variable.sort).filter(isSameNameSkolem));
  // If nothing matches, the numerals in the problem are the best candidates.
  if (terms.length === 0 || (depth > 1 && !isFunctionArgument(clause, variable)))
    terms.push(
      ...unique([
        numeral(0),
        ...(depth > 0
          ? groundTerms
              .getTermsOfSort(INT)
              .filter(({ op }) => op === 'numeral')
              .slice(0, MAX_POINTS_TO_BISECT)
          : []),
      ]),
    );
  if (depth < 2) return terms;
  const intermediateTerms =
    variable.sort === INT || terms.length > MAX_POINTS_TO_BISECT
      ? terms.flatMap((term) => [add(term, numeral(-1)), add(term, numeral(1))])
      : [...generatePairs(terms)].map(([first, second]) => divide(add(first, second), numeral(2)));
  return unique([...terms, ...intermediateTerms.map(simplify)]);
}
