// Creates the text edits that add declarations to a `.loc` file.
import { detectLineEnding } from '../../../base/lines';
import { BOOL, type Sort } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import type { Outline, Token } from '../../parsing/outline';
import { createEmptySpan, getSpan, getTextInSpan, type TextEdit } from '../../text/span';
import { tokenizeWithoutComments } from '../syntax/tokens';

export interface DeclaringFile {
  readonly text: string;
  readonly outline: Outline;
  readonly defaultSort: Sort;
}

/** Returns the shortest H-PILoT tuple that declares `symbol` in `section`. */
export function formatDeclarationTuple(
  section: string,
  symbol: FunctionSymbol,
  defaultSort: Sort,
  level?: number,
): string {
  const { name, domain, range } = symbol;
  if (section === 'Constants') return `(${name}, ${range})`;
  const sorts = section === 'Relations' ? domain : [...domain, range];
  const isUniform = (sortList: readonly Sort[]): boolean => sortList.every((sort) => sort === sortList[0]);
  const domainText = isUniform(domain) ? (domain.at(0) ?? range).name : `(${domain.join(', ')})`;
  const needsSorts = sorts.some((sort) => sort !== defaultSort);
  const fields: (string | number)[] = [name, domain.length];
  // H-PILoT requires a level before the sorts.
  if (section !== 'Relations' && (needsSorts || level !== undefined))
    fields.push(level ?? Number(section !== 'Base_functions'));
  if (needsSorts) fields.push(domainText, ...(isUniform(sorts) ? [] : [range.name]));
  return `(${fields.join(', ')})`;
}

/** Returns the signature of a symbol, such as `limit: int`, `weight(node): real` or `member[node, quorum]`. */
export function formatSignature({ name, domain, range }: FunctionSymbol): string {
  if (domain.length === 0) return `${name}: ${range}`;
  return range === BOOL ? `${name}[${domain.join(', ')}]` : `${name}(${domain.join(', ')}): ${range}`;
}

/** Returns the edit that adds `signature` to the last `keyword` section, or to a new section if there is none. */
export function addSignature(file: DeclaringFile, keyword: string, signature: string): TextEdit {
  const braces = file.outline.sections.findLast((section) => section.keyword.text === keyword)?.braces.at(0);
  if (!braces) return addDeclaration(file, keyword, signature);
  const lastToken = tokenizeWithoutComments(getTextInSpan(file.text, braces)).at(-2) as Token;
  const separator = lastToken.text === '{' ? '' : lastToken.text === ',' ? ' ' : ', ';
  return { span: createEmptySpan(braces.start + lastToken.end), text: separator + signature };
}

/** Returns the edit that adds `tuple` to the first `keyword` section, or to a new section before the first clause. */
export function addDeclaration({ text, outline }: DeclaringFile, keyword: string, tuple: string): TextEdit {
  const braces = outline.sections.find((section) => section.keyword.text === keyword)?.braces.at(0);
  if (braces) {
    const lastDeclaration = outline.declarations.findLast(
      ({ span }) => braces.start < span.start && span.end < braces.end,
    );
    return lastDeclaration
      ? { span: createEmptySpan(lastDeclaration.span.end), text: `, ${tuple}` }
      : { span: createEmptySpan(braces.start + 1), text: tuple };
  }
  const lineBreak = detectLineEnding(text);
  const section = `${keyword} := {${tuple}}`;
  const firstClauseSectionIndex = outline.sections.findIndex(({ clauses }) => clauses.length > 0);
  const precedingSection = firstClauseSectionIndex > 0 ? outline.sections[firstClauseSectionIndex - 1] : undefined;
  if (!precedingSection)
    return { span: createEmptySpan(outline.sections.at(0)?.span.start ?? 0), text: section + lineBreak };
  const trailingComment = /^[ \t]*%[^\r\n]*/.exec(text.slice(precedingSection.span.end))?.[0] ?? '';
  return { span: createEmptySpan(precedingSection.span.end + trailingComment.length), text: lineBreak + section };
}

export function declareFunction(file: DeclaringFile, symbol: FunctionSymbol, level?: number): TextEdit[] {
  const existing = file.outline.declarations.find((declaration) => declaration.name.text === symbol.name);
  if (!existing) {
    const section = symbol.domain.length === 0 ? 'Constants' : 'Extension_functions';
    return [addDeclaration(file, section, formatDeclarationTuple(section, symbol, file.defaultSort, level))];
  }
  if (level === undefined || !existing.section.endsWith('_functions')) return [];
  const [arityField, levelField] = [existing.fields[0], existing.fields.at(1)];
  if (levelField?.kind !== 'numeral') return [{ span: createEmptySpan(arityField.end), text: `, ${level}` }];
  return levelField.text === String(level) ? [] : [{ span: getSpan(levelField), text: String(level) }];
}
