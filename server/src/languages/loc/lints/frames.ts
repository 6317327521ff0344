// Warns about missing frame conditions. A function that a step primes is unconstrained at every argument for which the
// step does not define it, whereas a symbol that the step does not prime is preserved.
import { formatCount } from '../../../base/text-format';
import type { StatePair, Step } from '../../../logic/problem/problem';
import { getFormulas } from '../../../logic/problem/rules';
import { equateArguments } from '../../../logic/purify';
import { INT, isPointer } from '../../../logic/sort';
import { createFunctionSymbol } from '../../../logic/symbol';
import { and, apply, eq, forall, implies, isGround, not, type Term, variable } from '../../../logic/term';
import { collectApplications, collectSymbols, createSymbolNameGenerator, renameSymbols } from '../../../logic/traverse';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import { printLoc } from '../print';
import type { System } from '../systems/system';

/** Returns the formula stating that `after` equals `before` at all arguments except those of `points`. */
function createFrameCondition({ before, after }: StatePair, points: readonly Term[]): Term {
  const names = createSymbolNameGenerator([...points, apply(before)]);
  const args = after.domain.map((sort) =>
    variable(names.generateName(sort === INT ? 'i' : isPointer(sort) ? 'p' : 'x'), sort),
  );
  const disequalities = points.map((point) => not(equateArguments(apply(after, args), point)));
  return forall(args, implies(and(disequalities), eq(apply(after, args), apply(before, args))));
}

/** Prints the frame condition with the source names of the inputs, unless one of those shadows a symbol of `points`. */
function printFrameCondition(
  { inputs, inputNames = [] }: Step,
  pair: StatePair,
  points: readonly Term[],
): string | undefined {
  if (collectSymbols(points).some((symbol) => !inputs.includes(symbol) && inputNames.includes(symbol.name)))
    return undefined;
  const renaming = new Map(
    inputNames.map((name, index) => [inputs[index], createFunctionSymbol(name, [], inputs[index].range)]),
  );
  return printLoc(
    createFrameCondition(
      pair,
      points.map((point) => renameSymbols(point, renaming)),
    ),
  );
}

export function checkMissingFrames({ steps }: System): Diagnostic[] {
  return steps.flatMap(({ step, header, statements, endOffset }) =>
    step.changes.flatMap((pair) => {
      const points = collectApplications(getFormulas(statements)).filter(({ symbol }) => symbol === pair.after);
      if (points.length === 0 || !points.every(isGround)) return [];
      const frame = printFrameCondition(step, pair, points);
      const message = `this step constrains \`${pair.after.name}\` at ${formatCount(points.length, 'point')} and leaves it unconstrained at all others`;
      return createDiagnostic('missing-frame', header, message, {
        fixes:
          frame && endOffset
            ? [createReplacementFix(`Preserve the other values: ${frame}`, createEmptySpan(endOffset), `; ${frame}`)]
            : [],
      });
    }),
  );
}
