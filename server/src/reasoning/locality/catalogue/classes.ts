// Classifies a single rule against the catalogue of local theory extensions.
import { computePermutations, cartesianProduct, unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { hasNonlinearTerms, toLinear } from '../../../logic/linear';
import { toNegationNormalForm } from '../../../logic/negation';
import { findInverseApplication } from '../../../logic/problem/levels';
import { collectNonGroundApplications } from '../../../logic/problem/rules';
import { equateArguments } from '../../../logic/purify';
import { isComparison, simplify } from '../../../logic/simplify';
import { BOOL, isNumeric } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import {
  add,
  and,
  type Application,
  distance,
  divide,
  eq,
  implies,
  le,
  lt,
  mul,
  not,
  numeral,
  or,
  sub,
  type Term,
  TRUE,
  variable,
} from '../../../logic/term';
import {
  createSubstitution,
  collectApplications,
  getConjuncts,
  getDisjuncts,
  substitute,
  collectSubterms,
} from '../../../logic/traverse';
import { areProvablyEquivalent } from '../../ground/queries';
import { type FlatClause, flattenClause } from '../../reduction/flatten';
import { parseRoleRule } from '../../reduction/fragments/roles';
import { getRuleDomain, createTemplateMatcher, type TemplateMatcher } from './matching';

export type RuleClass = {
  readonly symbol?: FunctionSymbol;
  /** The guard of the rule, over the variables `#0`, `#1`, and so on. */ readonly domain: Term;
} & (
  | { readonly kind: 'monotone' | 'strictly monotone'; readonly directions: readonly number[] }
  | { readonly kind: 'Lipschitz'; readonly constant: Term }
  | {
      readonly kind:
        'injective' | 'convex' | 'concave' | 'definition' | 'bound' | 'step' | 'semi-Galois' | 'inverse' | 'other';
    }
);

const MAX_ARGUMENTS = 4;

const compareArguments = (low: Term, high: Term, directions: readonly number[]): Term =>
  and(
    directions.map((direction, index) =>
      direction < 0
        ? le(high.args[index], low.args[index])
        : (direction === 0 ? eq : le)(low.args[index], high.args[index]),
    ),
  );

function classifyTwoPointRule(
  { formula }: FlatClause,
  symbol: FunctionSymbol,
  domain: Term,
  matchesTemplate: TemplateMatcher,
): RuleClass | undefined {
  const base = { symbol, domain };
  if (matchesTemplate((x, y) => implies(eq(x, y), equateArguments(x, y)))) return { ...base, kind: 'injective' };
  if (!isNumeric(symbol.range) || symbol.domain.length > MAX_ARGUMENTS) return undefined;
  for (const directions of cartesianProduct(symbol.domain.map((sort) => (isNumeric(sort) ? [1, -1, 0] : [0])))) {
    if (matchesTemplate((x, y) => implies(compareArguments(x, y, directions), le(x, y))))
      return { ...base, kind: 'monotone', directions };
    if (
      matchesTemplate((x, y) =>
        implies(and([compareArguments(x, y, directions), not(equateArguments(x, y))]), lt(x, y)),
      )
    )
      return { ...base, kind: 'strictly monotone', directions };
  }
  if (!symbol.domain.every(isNumeric)) return undefined;
  const groundNumericTerms = collectSubterms([formula]).filter(
    (term) => term.free.length === 0 && isNumeric(term.sort) && term !== numeral(0),
  );
  const constants = [
    ...groundNumericTerms,
    numeral(1),
    ...groundNumericTerms.filter(({ op }) => op === 'numeral').map((term) => simplify(divide(numeral(1), term))),
  ];
  const sumDistances = (x: Term, y: Term): Term => add(...x.args.map((arg, index) => distance(arg, y.args[index])));
  const constant = unique(constants).find((factor) =>
    matchesTemplate((x, y) => le(distance(x, y), mul(factor, sumDistances(x, y)))),
  );
  return constant && { ...base, kind: 'Lipschitz', constant };
}

function classifyConvexity(
  symbol: FunctionSymbol,
  domain: Term,
  matchesTemplate: TemplateMatcher,
): RuleClass | undefined {
  const kind = (['convex', 'concave'] as const).find((candidateKind) =>
    matchesTemplate((left, middle, right) => {
      const [x, z, y] = [left, middle, right].map(({ args }) => args[0]);
      const [point, chord] = [mul(sub(middle, left), sub(y, x)), mul(sub(right, left), sub(z, x))];
      return implies(and([lt(x, z), lt(z, y)]), candidateKind === 'convex' ? le(point, chord) : le(chord, point));
    }),
  );
  return kind && { kind, symbol, domain };
}

function classifyOnePointRule(formula: Term, application: Application): 'definition' | 'bound' | 'other' {
  const relevantLiterals = getDisjuncts(formula).filter((literal) =>
    collectApplications([literal]).includes(application),
  );
  if (relevantLiterals.length === 1 && (relevantLiterals[0].op === 'eq' || application.sort === BOOL))
    return 'definition';
  return relevantLiterals.length === 1 && getConjuncts(relevantLiterals[0]).every(isComparison) ? 'bound' : 'other';
}

function isStepRule(clause: Term): boolean {
  const [first, ...otherApplications] = collectNonGroundApplications(clause);
  const hasConstantOffset = ({ args }: Term): boolean =>
    args.every(
      (arg, index) => arg === first.args[index] || toLinear(sub(arg, first.args[index])).coefficients.size === 0,
    );
  return (
    otherApplications.length === 1 &&
    otherApplications[0].symbol === first.symbol &&
    hasConstantOffset(otherApplications[0])
  );
}

function isSemiGalois({ formula, patterns }: FlatClause, deadline: Deadline): boolean {
  return computePermutations(patterns).some(([f, g]) => {
    const [x, y] = [f.args[0], g.args[0]];
    const isWellSorted =
      f.args.length === 1 &&
      g.args.length === 1 &&
      isNumeric(x.sort) &&
      x.sort === g.sort &&
      y.sort === f.sort &&
      isNumeric(y.sort);
    return (
      isWellSorted &&
      [implies(le(x, g), le(f, y)), implies(le(f, y), le(x, g))].some((template) =>
        areProvablyEquivalent(formula, template, deadline),
      )
    );
  });
}

/** Returns the catalogue class of `clause`. `symbols` are the functions of its group. */
export function classifyRule(clause: Term, symbols: readonly FunctionSymbol[], deadline: Deadline): RuleClass {
  const role = parseRoleRule(clause);
  if (role?.kind === 'monotone') return { ...role, domain: TRUE };
  const inverse = findInverseApplication(clause);
  const isSkolemised = collectApplications([clause]).some(({ symbol }) => symbol.kind === 'generated');
  const guards = getDisjuncts(clause).filter((literal) => collectNonGroundApplications(literal).length === 0);
  if (inverse && !isSkolemised && clause.free.length === 1 && guards.length === getDisjuncts(clause).length - 1) {
    const domain = substitute(
      toNegationNormalForm(not(or(guards))),
      createSubstitution(clause.free, [variable('#0', clause.free[0].sort)]),
    );
    return { kind: 'inverse', symbol: inverse.symbol, domain };
  }
  const flatClause = flattenClause(clause, symbols);
  const { formula, patterns, unshielded } = flatClause;
  const unclassified: RuleClass = { kind: 'other', domain: TRUE };
  if (patterns.length === 0 || patterns.length > 3 || unshielded.length > 0) return unclassified;
  const { symbol } = patterns[0];
  if (patterns.length === 1) return { kind: classifyOnePointRule(formula, patterns[0]), symbol, domain: TRUE };
  if (patterns.some((application) => application.symbol !== symbol)) {
    return patterns.length === 2 && isSemiGalois(flatClause, deadline)
      ? { ...unclassified, kind: 'semi-Galois' }
      : unclassified;
  }
  const domain = getRuleDomain(flatClause);
  const matchesTemplate = createTemplateMatcher(flatClause, domain, deadline);
  if (patterns.length === 2)
    return (
      classifyTwoPointRule(flatClause, symbol, domain, matchesTemplate) ??
      (isStepRule(clause) ? { ...unclassified, symbol, kind: 'step' } : unclassified)
    );
  const mayBeConvex =
    symbol.domain.length === 1 && [...symbol.domain, symbol.range].every(isNumeric) && hasNonlinearTerms([formula]);
  return (mayBeConvex ? classifyConvexity(symbol, domain, matchesTemplate) : undefined) ?? unclassified;
}
