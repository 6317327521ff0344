// Error recovery for a chunk of a script that does not parse.
import type { ParsedChunk } from '../../parsing/incremental';
import { describeToken, Lexer } from '../../parsing/lexer';
import type { Token } from '../../parsing/outline';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { joinSpans, createEmptySpan } from '../../text/span';
import { parseAtom, type Command, type Expression } from './expression';
import { getCommandError } from './shapes';

function createInvalidTokenError(token: Token): Diagnostic {
  if (token.text === '"' || token.text === '|')
    return createDiagnostic('syntax', token, `this \`${token.text}\` is never closed`);
  const fixes = /[−–]/.test(token.text) ? [createReplacementFix('Write `-`', token, '-')] : [];
  return createDiagnostic('syntax', token, `expected a name, a literal or a bracket, found ${describeToken(token)}`, {
    fixes,
  });
}

function createUnclosedCommandError(tokens: readonly Token[], missingCount: number): Diagnostic {
  const last = tokens[tokens.length - 1];
  const closing = ')'.repeat(missingCount);
  return createDiagnostic(
    'syntax',
    last,
    `expected ${missingCount === 1 ? 'a further `)`' : `${missingCount} further \`)\``} to end this command`,
    {
      related: [{ span: joinSpans(tokens[0], tokens[0]), message: 'the command starts here' }],
      fixes: [createReplacementFix(`Insert \`${closing}\``, createEmptySpan(last.end), closing, false)],
    },
  );
}

function findSyntaxError(text: string, tokens: readonly Token[]): Diagnostic {
  const [first] = tokens;
  if (first.text !== '(') {
    const fixes = first.text === ')' ? [createReplacementFix('Remove `)`', first, '', false)] : [];
    return createDiagnostic('syntax', first, `expected a command in brackets, found ${describeToken(first)}`, {
      fixes,
    });
  }
  const openLists: { readonly start: number; readonly items: Expression[] }[] = [];
  for (const token of tokens) {
    if (token.kind === 'invalid') return createInvalidTokenError(token);
    if (token.text === '(') {
      openLists.push({ start: token.start, items: [] });
      continue;
    }
    const closedList = token.text === ')' ? openLists.pop() : undefined;
    const expression: Expression = closedList
      ? { kind: 'list', ...closedList, end: token.end }
      : parseAtom(text, token);
    if (openLists.length === 0) return getCommandError(expression);
    openLists[openLists.length - 1].items.push(expression);
  }
  return createUnclosedCommandError(tokens, openLists.length);
}

export function recoverSmtlib(text: string, lexer: Lexer): ParsedChunk<Command> {
  const tokens = lexer.tokenize(text).filter(({ kind }) => kind !== 'comment');
  // The name that a malformed command declares is retained, so that its uses cause no further errors.
  const nameTokens = tokens.slice(1, 3).filter(({ kind }) => kind === 'name');
  const span = joinSpans(tokens[0], tokens[tokens.length - 1]);
  const isNamed = tokens[0].text === '(' && nameTokens.length === 2;
  return {
    items: isNamed
      ? [{ kind: 'list', items: nameTokens.map((token) => parseAtom(text, token)), isMalformed: true, ...span }]
      : [],
    diagnostics: [findSyntaxError(text, tokens)],
  };
}
