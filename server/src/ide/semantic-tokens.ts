import { toFileSpan } from '../api/locate';
import { getFunctionLevels } from '../api/results/levels';
import type { Snapshot } from '../api/snapshot';
import { areSpansEqual, type Span } from '../languages/text/span';
import type { FunctionSymbol } from '../logic/symbol';

export const TOKEN_TYPES = ['function', 'variable', 'parameter', 'type', 'enumMember', 'macro'] as const;
/** `level4` is also used for all higher levels. */
export const TOKEN_MODIFIERS = ['level1', 'level2', 'level3', 'level4', 'declaration'] as const;
const MAX_LEVEL = 4;

export interface SemanticToken {
  readonly span: Span;
  /** A constant is a `variable`, and a bound variable a `parameter`. */
  readonly type: (typeof TOKEN_TYPES)[number];
  readonly modifiers: readonly (typeof TOKEN_MODIFIERS)[number][];
}

const BINDING_TYPES = {
  sort: 'type',
  value: 'enumMember',
  definition: 'macro',
  input: 'parameter',
  local: 'parameter',
} as const;

export function getSemanticTokens({ specification, text, groups }: Snapshot): SemanticToken[] {
  const levels = getFunctionLevels({ specification, groups });
  const tokens = new Map<number, SemanticToken>();
  const addSymbol = (span: Span, symbol: FunctionSymbol, isDeclaration = false): void => {
    const level = Math.min(levels.get(symbol) ?? 0, MAX_LEVEL);
    const modifiers = [
      ...(level > 0 ? [TOKEN_MODIFIERS[level - 1]] : []),
      ...(isDeclaration ? ['declaration' as const] : []),
    ];
    tokens.set(span.start, { span, type: symbol.domain.length > 0 ? 'function' : 'variable', modifiers });
  };
  for (const statement of specification.statements) {
    for (const { term, nameSpan } of statement.occurrences) {
      const span = nameSpan && toFileSpan(statement, nameSpan);
      if (span && term.op === 'apply') addSymbol(span, term.symbol);
      if (span && term.op === 'variable') tokens.set(span.start, { span, type: 'parameter', modifiers: [] });
    }
  }
  for (const { symbol, declaration, mentions } of specification.symbols.values()) {
    for (const span of mentions) addSymbol(span, symbol);
    if (declaration && !declaration.file) addSymbol(declaration, symbol, true);
  }
  for (const { kind, spans, declaration } of specification.getBindings()) {
    if (kind === 'declaration') continue;
    for (const span of spans) {
      // A sort name that is part of the name of its null constant is not a separate token.
      if (/[\p{L}\d_]/u.test(text[span.start - 1] ?? '')) continue;
      tokens.set(span.start, {
        span,
        type: BINDING_TYPES[kind],
        modifiers: !declaration.file && areSpansEqual(span, declaration) ? ['declaration'] : [],
      });
    }
  }
  return [...tokens.values()].sort((a, b) => a.span.start - b.span.start);
}
