// The code action that converts a file from H-PILoT's style to the declared style.

import type { Snapshot } from '../../api/snapshot';
import { convertToDeclaredStyle, type IncluderSearchResult } from '../../languages/loc/restyle/declare';
import { DECLARATION_KEYWORDS } from '../../languages/loc/syntax/tokens';
import { hasErrors } from '../../languages/specification';
import { computeLineEdits } from '../../languages/text/edits';
import { areSpansTouching, type Span } from '../../languages/text/span';
import type { Action } from './action';

export function getDeclaredStyleActions(
  { source, specification, text }: Snapshot,
  range: Span,
  searchIncluders?: () => IncluderSearchResult,
): Action[] {
  const isOnDeclaration = (): boolean =>
    source
      .getOutline()
      .sections.some(
        ({ keyword, span }) =>
          [...DECLARATION_KEYWORDS, 'Default_sort', 'State'].includes(keyword.text) && areSpansTouching(span, range),
      );
  if (specification.language !== 'loc' || specification.strict || hasErrors(specification) || !isOnDeclaration())
    return [];
  const converted = convertToDeclaredStyle(source, searchIncluders);
  return 'text' in converted
    ? [{ title: 'Rewrite the file in the declared style', edits: computeLineEdits(text, converted.text) }]
    : [];
}
