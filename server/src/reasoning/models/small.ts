// Soft constraints that make a model easy to read. Each is accepted only if the problem remains satisfiable with it.
import { range, unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { isNonlinear } from '../../logic/linear';
import { isNull, createNull } from '../../logic/null';
import { getFormulas } from '../../logic/problem/rules';
import { simplify } from '../../logic/simplify';
import { isEnumeration, isNumeric, isPointer, REAL, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { and, apply, eq, createGeneratedConstant, mul, not, numeral, or, sub, type Term } from '../../logic/term';
import { collectApplications, collectSubterms } from '../../logic/traverse';
import type { Satisfiability } from '../../solver/solver';
import type { Reduction } from '../reduction/reduction';
import { type Signature, getElementTerms } from './model-tables';
import { isMultipleOfFraction, createRangeConstraint } from './roundness';

const VALUE_RANGES = [
  [0, 1],
  [0, 3],
  [-3, 5],
  [-10, 10],
  [-30, 30],
  [-100, 100],
  [-1000, 1000],
  [-1e6, 1e6],
];
const DENOMINATORS = [1, 2, 4, 20, 600];
/** Models with more numbers or elements than these limits are too large to read, so they are not minimized. */
const MAX_TERMS = 80;
const MAX_ELEMENTS = 8;
const MAX_FUNCTIONS_TO_LINEARIZE = 16;

class SoftConstraints {
  accepted: Term[] = [];
  /** True if the solver's last model satisfies `accepted`. */
  isModelCurrent = false;

  constructor(
    private readonly reduction: Reduction,
    private readonly deadline: Deadline,
  ) {}

  /** Accepts the first of `alternatives` that is satisfiable with the accepted constraints. */
  addFirstSatisfiable(alternatives: readonly Term[]): void {
    alternatives.some((constraint) => this.tryAdd([constraint]) === 'sat');
  }

  /**
   * Assumes the first constraint of each of `preferenceLists`, and advances the lists in the unsat core until the
   * assumptions are satisfiable.
   */
  addBestAlternatives(preferenceLists: readonly (readonly Term[])[]): void {
    let pendingLists = preferenceLists.filter((alternatives) => alternatives.length > 0);
    while (pendingLists.length > 0 && this.tryAdd(pendingLists.map(([preferred]) => preferred)) === 'unsat') {
      const core = new Set(this.reduction.getCore());
      if (!pendingLists.some(([preferred]) => core.has(preferred))) return;
      pendingLists = pendingLists
        .map((alternatives) => (core.has(alternatives[0]) ? alternatives.slice(1) : alternatives))
        .filter(({ length }) => length > 0);
    }
  }

  private tryAdd(constraints: readonly Term[]): Satisfiability {
    if (this.deadline.expired) return 'unknown';
    const assumptions = [...this.accepted, ...constraints];
    const answer =
      catchTimeout(() => this.reduction.check(this.deadline.createSubDeadline(0.5), assumptions)) ?? 'unknown';
    this.isModelCurrent = answer === 'sat';
    if (this.isModelCurrent) this.accepted = assumptions;
    return answer;
  }
}

function createCardinalityBounds(reduction: Reduction, sort: Sort): Term[] {
  const terms = getElementTerms(reduction, sort);
  if (terms.length > MAX_TERMS || isEnumeration(sort)) return [];
  const representatives = range(Math.min(terms.length - 1, MAX_ELEMENTS)).map((index) =>
    createGeneratedConstant(`#slot${index}`, sort),
  );
  // The k-th term needs only the first k representatives, which breaks the symmetry between them.
  return representatives.map((_, lastIndex) =>
    and(
      terms.map((term, termIndex) =>
        or(
          representatives
            .slice(0, Math.min(lastIndex, termIndex) + 1)
            .map((representative) => eq(term, representative)),
        ),
      ),
    ),
  );
}

/**
 * Returns a constraint that sets the field `symbol` of null to null or zero. No axiom constrains the fields of null.
 */
function createNullFieldDefaults({ plan }: Reduction, symbol: FunctionSymbol): Term[] {
  const defaultValue = isPointer(symbol.range)
    ? plan.defaultElements.get(symbol.range)
    : isNumeric(symbol.range)
      ? numeral(0)
      : undefined;
  const nullPointer =
    symbol.domain.length === 1 && isPointer(symbol.domain[0]) ? plan.defaultElements.get(symbol.domain[0]) : undefined;
  return nullPointer && defaultValue ? [eq(apply(symbol, [nullPointer]), defaultValue)] : [];
}

/**
 * Returns the pointers that the ground formulas dereference. No axiom applies at null, so a model in which one is null
 * is uninformative.
 */
function collectDereferencedPointers({ plan }: Reduction): Term[] {
  const args = unique(collectApplications(getFormulas(plan.ground)).flatMap(({ args }) => args));
  return args.length > MAX_TERMS ? [] : args.filter((arg) => isPointer(arg.sort) && !isNull(arg));
}

function createLinearityConstraints(applications: readonly Term[]): Term[] {
  const createIntercept = (application: Term, slope: number): Term =>
    simplify(sub(application, mul(numeral(slope), application.args[0])));
  return [0, 1, -1].map((slope) =>
    and(
      applications
        .slice(1)
        .map((application) => eq(createIntercept(application, slope), createIntercept(applications[0], slope))),
    ),
  );
}

/**
 * Leaves `reduction` with a model that is as small as `minimizationDeadline` allows, and returns false if it has no
 * model afterwards. The last check of `reduction` must have returned `sat`.
 */
export function minimizeModel(
  reduction: Reduction,
  signature: Signature,
  minimizationDeadline: Deadline,
  deadline: Deadline,
): boolean {
  const { groundTerms } = reduction.instances;
  const softConstraints = new SoftConstraints(reduction, minimizationDeadline);
  softConstraints.isModelCurrent = true;
  const parts = collectSubterms(getFormulas(reduction.facts));
  const divisors = parts
    .filter((term) => term.op !== 'mul' && term.op !== 'root' && isNonlinear(term))
    .map(({ args }) => args[1]);
  softConstraints.addBestAlternatives(unique(divisors).map((divisor) => [not(eq(divisor, numeral(0)))]));
  softConstraints.addBestAlternatives(
    collectDereferencedPointers(reduction).map((pointer) => [not(eq(pointer, createNull(pointer.sort)))]),
  );
  for (const sort of signature.sorts) softConstraints.addFirstSatisfiable(createCardinalityBounds(reduction, sort));
  softConstraints.addBestAlternatives(signature.symbols.map((symbol) => createNullFieldDefaults(reduction, symbol)));
  const numericSymbols = signature.symbols.filter(({ range }) => isNumeric(range));
  const unaryFunctions = numericSymbols.filter(
    (symbol) =>
      symbol.domain.length === 1 && isNumeric(symbol.domain[0]) && groundTerms.getApplications(symbol).length > 3,
  );
  for (const symbol of unaryFunctions.slice(0, MAX_FUNCTIONS_TO_LINEARIZE))
    softConstraints.addFirstSatisfiable(createLinearityConstraints(groundTerms.getApplications(symbol)));
  const numbers = numericSymbols.flatMap((symbol) =>
    symbol.domain.length === 0 ? [apply(symbol)] : groundTerms.getApplications(symbol),
  );
  if (numbers.length <= MAX_TERMS) {
    const reals = numbers.filter(({ sort }) => sort === REAL);
    if (parts.some(isNonlinear)) {
      // The complete polynomial engine does not support integers, but it can choose from a finite set of numbers.
      const createGridConstraint = (term: Term, step: number, count: number): Term =>
        or(range(2 * count + 1).map((k) => eq(term, numeral(`${k - count}/${step}`))));
      softConstraints.addBestAlternatives(
        reals.map((term) => [createGridConstraint(term, 1, 3), createGridConstraint(term, 2, 8)]),
      );
    } else
      softConstraints.addBestAlternatives(
        reals.map((term) => DENOMINATORS.map((denominator) => isMultipleOfFraction(term, denominator))),
      );
    softConstraints.addBestAlternatives(
      numbers.map((term) => VALUE_RANGES.map((valueRange) => createRangeConstraint(term, valueRange))),
    );
  }
  const isRestored =
    softConstraints.isModelCurrent ||
    catchTimeout(() => reduction.check(deadline.createSubDeadline(0.3), softConstraints.accepted)) === 'sat';
  return isRestored || reduction.check(deadline) === 'sat';
}
