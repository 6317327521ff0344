// The commands of SMT-LIB and of common solvers, grouped by how LocLens handles them.
import { createReplacementFix, createDiagnostic } from '../text/codes';
import type { Diagnostic } from '../text/diagnostic';
import type { Span } from '../text/span';
import { suggestName } from '../text/spelling';

const splitWords = (text: string): string[] => text.split(' ');

export const DECLARATION_COMMANDS = splitWords(
  'declare-sort declare-const declare-fun declare-datatype declare-datatypes declare-codatatype declare-codatatypes define-sort define-const define-fun define-fun-rec define-funs-rec',
);

export const CHECK_COMMANDS = splitWords('check-sat check-sat-assuming check-sat-using');

/**
 * Commands that only print output or set solver options. Every command that starts with `get-` is treated the same way.
 */
const PASSIVE_COMMANDS = splitWords(
  'echo eval display simplify apply help help-tactic labels set-info set-option set-logic',
);

/** Optimization commands, which do not affect the verdict. */
const IGNORED_COMMANDS = splitWords('minimize maximize assert-soft');

const OTHER_COMMANDS = splitWords(
  'assert push pop reset reset-assertions exit get-model get-value get-interpolant get-interpolants',
);

/**
 * Returns the warning or error for a command that does not change the script's state, or `undefined` if it is passive.
 */
export function getCommandDiagnostic(commandName: string, span: Span): Diagnostic | undefined {
  if (PASSIVE_COMMANDS.includes(commandName) || commandName.startsWith('get-')) return undefined;
  if (IGNORED_COMMANDS.includes(commandName))
    return createDiagnostic('ignored-command', span, `LocLens does not optimise, so \`${commandName}\` is ignored`);
  if (commandName === 'declare-sort-parameter')
    return createDiagnostic(
      'bad-command',
      span,
      'LocLens does not support the sort parameters of SMT-LIB 2.7: declare the symbols for each sort',
    );
  if (commandName === 'include')
    return createDiagnostic('bad-command', span, 'a script may not read other files: inline the included file');
  const suggestion = suggestName(commandName, [
    ...DECLARATION_COMMANDS,
    ...CHECK_COMMANDS,
    ...PASSIVE_COMMANDS,
    ...OTHER_COMMANDS,
  ]);
  const fixes = suggestion ? [createReplacementFix(`Write \`${suggestion}\``, span, suggestion)] : [];
  return createDiagnostic(
    'bad-command',
    span,
    `expected ${suggestion ? `\`${suggestion}\`` : 'a command of SMT-LIB'}, found \`${commandName}\``,
    {
      fixes,
    },
  );
}
