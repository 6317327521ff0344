// The three errors that can abort the elaboration of a command.
import { formatCount } from '../../base/text-format';
import { createDiagnostic, type SourceCode } from '../text/codes';
import type { Diagnostic } from '../text/diagnostic';
import type { Span } from '../text/span';

/** Thrown if the command is invalid. */
export class ScriptError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

/**
 * Thrown if the command may be valid but uses a feature that LocLens does not analyse. `feature` is a plural noun, such
 * as "bit-vectors".
 */
export class UnsupportedFeatureError extends Error {
  constructor(readonly feature: string) {
    super(feature);
  }
}

/** Thrown if the command uses a name whose declaration has an error. That error is reported at the declaration. */
export class InvalidDeclarationError extends Error {}

export function throwScriptError(
  code: SourceCode,
  span: Span,
  message: string,
  details?: Parameters<typeof createDiagnostic>[3],
): never {
  throw new ScriptError(createDiagnostic(code, span, message, details));
}

export function checkArity(span: Span, name: string, actualCount: number, minCount: number, maxCount = minCount): void {
  if (minCount <= actualCount && actualCount <= maxCount) return;
  const expected = `${minCount === maxCount ? '' : 'at least '}${formatCount(minCount, 'argument')}`;
  throwScriptError('arity', span, `expected ${expected} for \`${name}\`, found ${actualCount}`);
}

/**
 * The feature of a script whose arrays cannot be encoded as functions. Such a script is elaborated again with arrays as
 * values.
 */
export const ARRAY_VALUES_FEATURE = 'arrays as values';
