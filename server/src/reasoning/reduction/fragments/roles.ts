// Monotone operators on an ordered sort, with inclusions and compositions between them.
import { unique } from '../../../base/collections';
import { type Rule, getOrigins } from '../../../logic/problem/rules';
import { negate } from '../../../logic/simplify';
import { isOrdered, isTotallyOrdered } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import { apply, eq, le, not, or, type Term, variable } from '../../../logic/term';
import { getDisjuncts, isApplication } from '../../../logic/traverse';
import type { Closure } from '../group';

export type RoleRule =
  /**
   * `directions[i]` is 1 if the function is non-decreasing in argument `i`, -1 if it is non-increasing, and 0 if that
   * argument is fixed.
   */
  | { readonly kind: 'monotone'; readonly symbol: FunctionSymbol; readonly directions: readonly number[] }
  /** `chain[0](chain[1](…(x))) <= bound(x)`, or `<= x` without a bound. */
  | { readonly kind: 'inclusion'; readonly chain: readonly FunctionSymbol[]; readonly bound?: FunctionSymbol };

interface HornClause {
  readonly premises: readonly Term[];
  readonly conclusion: Term;
}

function parseHornClause(clause: Term): HornClause | undefined {
  const literals = getDisjuncts(clause);
  const conclusions = literals.filter((literal) => literal.op === 'le' && literal.args.some(isApplication));
  const premises = literals.filter((literal) => !conclusions.includes(literal)).map(negate);
  const isHorn = conclusions.length === 1 && premises.every(({ op }) => op === 'le');
  return isHorn ? { premises, conclusion: conclusions[0] } : undefined;
}

/**
 * Rewrites `x < y --> f(x) <= f(y)` to have the premise `x <= y`. This is equivalent, since it adds only `f(x) <=
 * f(x)`.
 */
function weakenStrictPremise(clause: Term): Term {
  const literals = getDisjuncts(clause);
  const conclusion = literals.find(
    ({ op, args }) => op === 'le' && args.every((side) => isApplication(side) && side.args.length === 1),
  );
  const [first, second] = conclusion?.args ?? [];
  if (!conclusion || !isApplication(first) || !isApplication(second) || first.symbol !== second.symbol) return clause;
  const points = [first.args[0], second.args[0]];
  const otherLiterals = literals.filter((literal) => literal !== conclusion);
  const strictPair = [points, points.toReversed()].find(([low, high]) => {
    const encodings = isOrdered(low.sort)
      ? [eq(low, high), eq(high, low)].map((equation) => [not(le(low, high)), equation])
      : [[le(high, low)]];
    return encodings.some(
      (encoding) =>
        otherLiterals.length === encoding.length && encoding.every((literal) => otherLiterals.includes(literal)),
    );
  });
  return strictPair ? or([negate(le(strictPair[0], strictPair[1])), conclusion]) : clause;
}

function parseMonotonicity({ premises, conclusion }: HornClause): RoleRule | undefined {
  const [low, high] = conclusion.args;
  if (!isApplication(low) || !isApplication(high) || low.symbol !== high.symbol) return undefined;
  const directions = low.args.map((arg, index) => {
    const highArgument = high.args[index];
    if (
      arg.op !== 'variable' ||
      highArgument.op !== 'variable' ||
      arg.sort !== low.symbol.domain[index] ||
      highArgument.sort !== arg.sort
    )
      return NaN;
    return arg === highArgument
      ? 0
      : premises.includes(le(arg, highArgument))
        ? 1
        : premises.includes(le(highArgument, arg))
          ? -1
          : NaN;
  });
  const varyingCount = directions.filter((direction) => direction !== 0).length;
  const isLinear = conclusion.free.length === low.args.length + varyingCount;
  if (directions.some(Number.isNaN) || !isLinear || premises.length !== varyingCount) return undefined;
  return { kind: 'monotone', symbol: low.symbol, directions };
}

/** Parses `f(g(x)) <= h(x)` or its flat form `y <= g(x) --> f(y) <= h(x)`. */
function parseInclusion({ premises, conclusion }: HornClause): RoleRule | undefined {
  const [low, high] = conclusion.args;
  const start = isApplication(high) && high.args.length === 1 ? high.args[0] : high;
  const chain: FunctionSymbol[] = [];
  const unusedPremises = new Set(premises);
  for (let term = low; term !== start;) {
    const step = [...unusedPremises].find((premise) => term.op === 'variable' && premise.args[0] === term);
    if (step) unusedPremises.delete(step);
    else if (isApplication(term) && term.args.length === 1) chain.push(term.symbol);
    else return undefined;
    term = step ? step.args[1] : term.args[0];
  }
  if (start.op !== 'variable' || unusedPremises.size > 0 || chain.length === 0 || !isApplication(low)) return undefined;
  return { kind: 'inclusion', chain, bound: isApplication(high) ? high.symbol : undefined };
}

export function parseRoleRule(clause: Term): RoleRule | undefined {
  const horn = parseHornClause(weakenStrictPremise(clause));
  return horn && (parseMonotonicity(horn) ?? parseInclusion(horn));
}

const getRoles = (rule: RoleRule): FunctionSymbol[] =>
  rule.kind === 'monotone' ? [rule.symbol] : [...rule.chain, ...(rule.bound ? [rule.bound] : [])];

/**
 * Returns the form of an inclusion in which every argument is a variable. It is equivalent to the nested form for
 * monotone operators.
 */
function createFlatInclusion(chain: readonly FunctionSymbol[], bound: FunctionSymbol | undefined): Term {
  const variables = chain.map(({ domain }, index) =>
    variable(index === chain.length - 1 ? 'x' : `y${index + 1}`, domain[0]),
  );
  const applications = chain.map((symbol, index) => apply(symbol, [variables[index]]));
  const innermostVariable = variables[chain.length - 1];
  const premises = applications.slice(1).map((application, index) => not(le(variables[index], application)));
  return or([...premises, le(applications[0], bound ? apply(bound, [innermostVariable]) : innermostVariable)]);
}

export function createRoleClosure(rules: readonly Rule[], symbols: readonly FunctionSymbol[]): Closure | undefined {
  if (!symbols.some(({ domain, range }) => [...domain, range].some(isOrdered))) return undefined;
  const roleRules = rules.map(({ formula }) => parseRoleRule(formula));
  if (
    !roleRules.every((rule) => rule !== undefined) ||
    !roleRules.flatMap(getRoles).every((role) => symbols.includes(role))
  )
    return undefined;
  const getDirections = (symbol: FunctionSymbol): string[] =>
    unique(
      roleRules.flatMap((rule) => (rule.kind === 'monotone' && rule.symbol === symbol ? rule.directions.join() : [])),
    );
  if (symbols.some((symbol) => getDirections(symbol).length !== 1)) return undefined;
  const inclusions = roleRules.filter((rule) => rule.kind === 'inclusion');
  const roles = unique(inclusions.flatMap(getRoles));
  const sort = roles[0]?.range;
  if (roles.some((role) => getDirections(role)[0] !== '1' || role.range !== sort || role.domain[0] !== sort))
    return undefined;
  // The locality proof for inclusions adds a least element and possibly incomparable elements, so it does not apply to
  // total orders.
  if (sort && isTotallyOrdered(sort)) return undefined;
  // A composition can hold at two elements and fail at their join.
  if (sort?.kind === 'dlattice' && inclusions.some(({ chain }) => chain.length > 1)) return undefined;
  return {
    kind: 'roles',
    rules: rules.map((sourceRule, index) => {
      const rule = roleRules[index];
      if (rule.kind === 'monotone') return sourceRule;
      const outerRoles = rule.chain.slice(0, -1);
      const monotonicityRules = rules.filter(
        (_, ruleIndex) =>
          roleRules[ruleIndex].kind === 'monotone' && outerRoles.includes(getRoles(roleRules[ruleIndex])[0]),
      );
      const otherOrigins = [...(sourceRule.extraOrigins ?? []), ...monotonicityRules.flatMap(getOrigins)];
      return {
        formula: createFlatInclusion(rule.chain, rule.bound),
        origin: sourceRule.origin,
        extraOrigins: otherOrigins,
      };
    }),
    *generateTerms(groundTerms): Iterable<Term> {
      for (const { chain, bound } of inclusions) {
        if (bound)
          for (const application of [...groundTerms.getApplications(chain[chain.length - 1])])
            yield apply(bound, application.args);
      }
    },
  };
}
