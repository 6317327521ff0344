// Computes the document outline and the folding ranges.
import type { Snapshot } from '../api/snapshot';
import { findLineStart } from '../base/lines';
import { truncateText } from '../base/text-format';
import type { Section } from '../languages/parsing/outline';
import { containsSpan, type Span, getTextInSpan } from '../languages/text/span';
import { formatSignature } from './signature';

export interface OutlineItem {
  readonly name: string;
  readonly detail?: string;
  readonly kind: 'section' | 'task' | 'function' | 'constant' | 'sort';
  readonly span: Span;
  readonly nameSpan: Span;
  readonly children: readonly OutlineItem[];
}

export interface Fold {
  readonly span: Span;
  readonly isComment: boolean;
}

const MAX_DETAIL_LENGTH = 50;

function getSymbolItems({ specification }: Snapshot, section: Section): OutlineItem[] {
  return [...specification.symbols.values()].flatMap(({ symbol, declaration }) =>
    declaration && !declaration.file && containsSpan(section.span, declaration)
      ? {
          name: symbol.name.trim() || '||',
          detail: formatSignature(symbol, specification.language).label,
          kind: symbol.domain.length > 0 ? ('function' as const) : ('constant' as const),
          span: declaration,
          nameSpan: declaration,
          children: [],
        }
      : [],
  );
}

function getSortItems({ specification }: Snapshot, section: Section): OutlineItem[] {
  if (specification.language !== 'loc') return [];
  const declared = specification
    .getBindings()
    .filter(
      ({ kind, declaration }) =>
        (kind === 'sort' || kind === 'value') && !declaration.file && containsSpan(section.span, declaration),
    );
  return declared
    .map(({ kind, name, label, declaration }): OutlineItem => ({
      name,
      detail: label,
      kind: kind === 'sort' ? 'sort' : 'constant',
      span: declaration,
      nameSpan: declaration,
      children: [],
    }))
    .sort((a, b) => a.span.start - b.span.start);
}

export function getOutline(snapshot: Snapshot): OutlineItem[] {
  const { source, text, specification } = snapshot;
  const isScript = specification.language === 'smtlib';
  return source.getOutline().sections.flatMap((section): OutlineItem[] => {
    const { keyword, name, span, header, clauses } = section;
    const task = specification.tasks.find((candidate) => containsSpan(span, candidate.header));
    const children =
      clauses.length === 0 ? [...getSortItems(snapshot, section), ...getSymbolItems(snapshot, section)] : [];
    if (isScript && children.length === 1) return [{ ...children[0], span }];
    if (isScript && !task && clauses.length === 0) return [];
    const label = isScript && task ? task.name : name?.text;
    return [
      {
        name: label ? `${keyword.text} ${label}` : keyword.text,
        detail: clauses.length === 1 ? truncateText(getTextInSpan(text, clauses[0]), MAX_DETAIL_LENGTH) : undefined,
        kind:
          task && (isScript || name || keyword.text === 'Query')
            ? 'task'
            : keyword.text === 'Define'
              ? 'function'
              : 'section',
        span,
        nameSpan: containsSpan(span, header) ? header : span,
        children,
      },
    ];
  });
}

function findCommentBlocks({ source, text }: Snapshot): Span[] {
  const blocks: Span[] = [];
  for (const { kind, start, end } of source.getTokens()) {
    if (kind !== 'comment' || text.slice(findLineStart(text, start), start).trim() !== '') continue;
    const lastBlock = blocks.at(-1);
    const isContinuation = lastBlock && /^(\r\n|\r|\n)[ \t]*$/.test(text.slice(lastBlock.end, start));
    if (isContinuation) blocks[blocks.length - 1] = { start: lastBlock.start, end };
    else blocks.push({ start, end });
  }
  return blocks;
}

export function getFoldingRanges(snapshot: Snapshot): Fold[] {
  const codeSpans = snapshot.source
    .getOutline()
    .sections.flatMap(({ span, braces, clauses }) => [span, ...braces, ...clauses]);
  return [
    ...codeSpans.map((span) => ({ span, isComment: false })),
    ...findCommentBlocks(snapshot).map((span) => ({ span, isComment: true })),
  ].filter(({ span }) => /[\r\n]/.test(getTextInSpan(snapshot.text, span)));
}
