// Recognizes a monotone function into an ordered sort whose bounds are monotone and either all lower or all upper
// bounds.
import type { Rule } from '../../../logic/problem/rules';
import { isOrdered } from '../../../logic/sort';
import type { Term } from '../../../logic/term';
import { isApplication } from '../../../logic/traverse';
import { parseRoleRule } from '../../reduction/fragments/roles';
import { type LocalityResult, createLocalResult, type LocalityContext } from '../result';

export const collectMonotonicityRules = (
  rules: readonly Rule[],
): { symbol: unknown; directions: readonly number[] }[] =>
  rules.flatMap(({ formula }) => {
    const rule = parseRoleRule(formula);
    return rule?.kind === 'monotone' ? [rule] : [];
  });

export function checkLatticeBounds({ group }: LocalityContext): LocalityResult | undefined {
  const [symbol] = group.symbols;
  const [monotonicity, ...otherMonotonicities] = collectMonotonicityRules(group.rules);
  if (
    group.symbols.length !== 1 ||
    !isOrdered(symbol.range) ||
    collectMonotonicityRules(group.rules).length === 0 ||
    otherMonotonicities.length > 0
  )
    return undefined;
  const lowerMonotonicities = collectMonotonicityRules(group.uses.flatMap(({ rules }) => rules));
  const isNonDecreasing = (term: Term, application: Term): boolean => {
    if (term.free.length === 0) return true;
    if (term.op === 'variable') return monotonicity.directions[application.args.indexOf(term)] >= 0;
    const isMonotoneOperator =
      isApplication(term) &&
      lowerMonotonicities.some(
        (lower) => lower.symbol === term.symbol && lower.directions.every((direction) => direction === 1),
      );
    return (
      (isMonotoneOperator || term.op === 'meet' || term.op === 'join') &&
      term.args.every((arg) => isNonDecreasing(arg, application))
    );
  };
  const isLinearApplication = (term: Term): boolean =>
    isApplication(term) &&
    term.symbol === symbol &&
    term.free.length === term.args.length &&
    term.args.every((arg, index) => arg.op === 'variable' && arg.sort === symbol.domain[index]);
  const bounds = group.rules
    .filter((rule) => collectMonotonicityRules([rule]).length === 0)
    .map(({ formula }) => formula);
  const areBoundsOnSide = (side: number): boolean =>
    bounds.every(
      ({ op, args }) => op === 'le' && isLinearApplication(args[side]) && isNonDecreasing(args[1 - side], args[side]),
    );
  return areBoundsOnSide(0) || areBoundsOnSide(1)
    ? createLocalResult(
        'the bounds are monotone too, so every partial model extends by joins in a lattice that contains the order',
      )
    : undefined;
}
