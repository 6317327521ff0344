// A constant in a step is an input only if it occurs nowhere outside steps. An axiom that bounds it therefore makes it
// rigid.
import { unique } from '../../base/collections';
import { formatList } from '../../base/text-format';
import type { Specification, Task } from '../../languages/specification';
import { isNullSymbol } from '../../logic/null';
import type { TransitionSystem } from '../../logic/problem/problem';
import { type FunctionSymbol, isConstantSymbol, stripPrimes } from '../../logic/symbol';
import { collectSymbols } from '../../logic/traverse';

export const collectRigidConstants = ({ state, steps }: TransitionSystem): FunctionSymbol[] =>
  unique(
    steps.flatMap(({ formulas, inputs, changes }) =>
      collectSymbols(formulas).filter(
        (symbol) => !inputs.includes(symbol) && !changes.some(({ after }) => after === symbol),
      ),
    ),
  ).filter(
    (symbol) =>
      isConstantSymbol(symbol) && !isNullSymbol(symbol) && !state.some(({ name }) => name === stripPrimes(symbol.name)),
  );

/** Returns a note for a proved `Safe` task that lists the rigid constants that the user may have intended as inputs. */
export function getRigidConstantsNote(
  { language, parameters, strict }: Specification,
  { question }: Task,
): string | undefined {
  if (question.kind !== 'safe' || strict || language !== 'loc') return undefined;
  const names = collectRigidConstants(question.system)
    .filter((symbol) => !parameters.includes(symbol))
    .map(({ name }) => `\`${name}\``);
  if (names.length === 0) return undefined;
  return `each run has one value for ${formatList(names)}: a constant is a step input only if it occurs nowhere outside steps`;
}
