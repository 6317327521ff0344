// Encodes the updates of a step as formulas, each of which defines the next value of one symbol at all arguments.

import type { StatePair } from '../../../logic/problem/problem';
import { INT, isNumeric, Sort } from '../../../logic/sort';
import {
  and,
  apply,
  eq,
  floor,
  forall,
  ite,
  not,
  or,
  TRUE,
  variable,
  type Term,
  type Variable,
} from '../../../logic/term';
import { createFreshNameGenerator, substitute } from '../../../logic/traverse';
import type { Update } from '../formulas/elaborate';

/**
 * Returns the condition under which an update applies and the value that it assigns, in terms of the symbol's arguments
 * `args`.
 */
function instantiateUpdate({ bound, guard, target, value }: Update, args: readonly Variable[]): [Term, Term] {
  const isBound = (arg: Term): boolean => bound.includes(arg as Variable);
  const renaming = new Map(target.args.flatMap((arg, index) => (isBound(arg) ? [[arg, args[index]] as const] : [])));
  const argumentEquations = target.args.flatMap((arg, index) =>
    isBound(arg) ? [] : eq(args[index], substitute(arg, renaming)),
  );
  // An integer variable in a real argument position matches only integer values.
  const integralityConstraints = [...renaming].flatMap(([boundVariable, argument]) =>
    boundVariable.sort === argument.sort ? [] : eq(floor(argument), argument),
  );
  for (const [boundVariable, argument] of [...renaming])
    if (boundVariable.sort !== argument.sort) renaming.set(boundVariable, floor(argument) as Variable);
  return [
    and([...argumentEquations, ...integralityConstraints, ...(guard === TRUE ? [] : [substitute(guard, renaming)])]),
    substitute(value, renaming),
  ];
}

const getVariablePrefix = (sort: Sort): string =>
  sort === INT ? 'i' : isNumeric(sort) ? 'x' : (/\p{L}/u.exec(sort.name)?.[0] ?? 'x');

/**
 * Returns the formula that defines `after` by `updates`. If several apply, the last takes precedence. If none applies,
 * `after` equals `before`.
 */
export function encodeUpdates({ before, after }: StatePair, updates: readonly Update[]): Term {
  const names = createFreshNameGenerator(updates.flatMap(({ guard, target, value }) => [guard, target, value]));
  const args = after.domain.map((sort) => variable(names.generateName(getVariablePrefix(sort)), sort));
  const result = updates.reduce<Term>(
    (previousValue, update) => {
      const [condition, value] = instantiateUpdate(update, args);
      if (condition === TRUE) return value;
      if (value.op !== 'truth') return ite(condition, value, previousValue);
      return value.value ? or([condition, previousValue]) : and([not(condition), previousValue]);
    },
    apply(before, args),
  );
  return forall(args, eq(apply(after, args), result));
}
