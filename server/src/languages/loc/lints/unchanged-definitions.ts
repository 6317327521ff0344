// Warns about a primed definition in a step that changes none of its state. The prime then has no effect.
import type { StatePair } from '../../../logic/problem/problem';
import type { FunctionSymbol } from '../../../logic/symbol';
import { collectSymbols } from '../../../logic/traverse';
import type { Statement } from '../../specification';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';

/** `unchangedSymbols` maps each next-state symbol that is not in `changes` to its state symbol. */
export function checkUnchangedDefinitions(
  statements: readonly Statement[],
  changes: readonly StatePair[],
  unchangedSymbols: ReadonlyMap<FunctionSymbol, FunctionSymbol>,
): Diagnostic[] {
  const isUnchanged = (symbol: FunctionSymbol): boolean => unchangedSymbols.has(symbol);
  return statements
    .filter(({ formula }) => collectSymbols([formula]).some(isUnchanged))
    .flatMap(({ occurrences }) => {
      // Occurrences are innermost first, so this is the use of the definition.
      const use = occurrences.find(({ term }) => collectSymbols([term]).some(isUnchanged));
      const symbols = use ? collectSymbols([use.term]) : [];
      if (!use || changes.some(({ after }) => symbols.includes(after))) return [];
      const { name } = symbols.find(isUnchanged)!;
      const message = `this prime has no effect, because the step primes no state that the definition reads: mention \`${name}\` to let it change`;
      return createDiagnostic('unchanged-definition', use.span, message);
    });
}
