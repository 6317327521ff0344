// The parser dialects for SMT-LIB and VMT-LIB scripts, and the outline of a script.
import type { Dialect, Chunk } from '../../parsing/incremental';
import type { Name, Outline, Section } from '../../parsing/outline';
import { shiftSpan } from '../../parsing/shift';
import { type SyntaxNode, NestingLimitError } from '../../parsing/tree';
import { MAX_SCRIPT_NESTING } from '../../text/limits';
import { joinSpans, getSpan } from '../../text/span';
import { type Atom, parseAtom, type Command, type Expression, isSymbol } from './expression';
import { maskMatchApplications } from './match';
import { recoverSmtlib } from './recover';
import { splitSmtlib } from './split';
import { smtlibLexer, vmtLexer, maskColonsInNames } from './tokens';

function readCommand(root: SyntaxNode, text: string): Command {
  const command = { kind: 'list' as const, items: [] as Expression[], start: root.start, end: root.end };
  const queue = [{ node: root, items: command.items, depth: 1 }];
  for (const { node, items, depth } of queue) {
    if (depth > MAX_SCRIPT_NESTING) throw new NestingLimitError();
    for (const child of node.children.flatMap((wrapper) =>
      wrapper.type === 'attribute' ? wrapper.children : wrapper,
    )) {
      const childItems: Expression[] | undefined = text[child.start] === '(' ? [] : undefined;
      items.push(
        childItems ? { kind: 'list', items: childItems, start: child.start, end: child.end } : parseAtom(text, child),
      );
      if (childItems) queue.push({ node: child, items: childItems, depth: depth + 1 });
    }
  }
  return command;
}

export const smtlibDialect: Dialect<Command> = {
  grammar: 'smtlib',
  maxNesting: MAX_SCRIPT_NESTING,
  limitScanPattern: /;[^\r\n]*|"[^"]*"|\|[^|]*\||[()]|(?<=[\s(])\d[\d.]*/g,
  splitChunks: splitSmtlib,
  skipTrivia: (text, start) => smtlibLexer.skipTrivia(text, start),
  convertNode: readCommand,
  recoverChunk: (text) => recoverSmtlib(text, smtlibLexer),
};

export const vmtDialect: Dialect<Command> = {
  ...smtlibDialect,
  maskText: (text) => maskColonsInNames(maskMatchApplications(text)),
  recoverChunk: (text) => recoverSmtlib(text, vmtLexer),
};

function toSections(command: Command, offset: number): Section[] {
  const [first, second] = [command.items.at(0), command.items.at(1)];
  if (!isSymbol(first)) return [];
  const toName = (atom: Atom): Name => ({ text: atom.text, ...shiftSpan(atom, offset) });
  const keyword = toName(first);
  const name = /^(declare|define)-/.test(first.text) && isSymbol(second) ? toName(second) : undefined;
  const clauses = first.text === 'assert' && second && !command.isMalformed ? [shiftSpan(second, offset)] : [];
  const header = name ? joinSpans(keyword, name) : getSpan(keyword);
  return [{ keyword, name, header, span: shiftSpan(command, offset), clauses, braces: [] }];
}

export const createScriptOutline = (chunks: readonly Chunk<Command>[]): Outline => ({
  sections: chunks.flatMap(({ items, start }) => items.flatMap((command) => toSections(command, start))),
  declarations: [],
});
