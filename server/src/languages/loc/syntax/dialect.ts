// Converts the syntax trees of the chunks of a `.loc` file to AST items.
import type { Dialect } from '../../parsing/incremental';
import type { Declaration, DeclarationField } from '../../parsing/outline';
import { findChildOfType, getChildrenOfType, type SyntaxNode } from '../../parsing/tree';
import { MAX_NESTING } from '../../text/limits';
import { joinSpans, getSpan, getTextInSpan } from '../../text/span';
import type { Item, Part, SectionItem, SignatureDeclaration, SortDeclaration } from './ast';
import { checkModuloComment } from './errors/foreign-words';
import { recoverLocChunk } from './errors/recover';
import { readBinder, readName, readClause } from './expression';
import { splitLocChunks } from './split';
import { skipTrivia } from './tokens';

function readField(node: SyntaxNode, text: string): DeclarationField {
  const kind = node.type === 'sort_tuple' ? 'tuple' : node.type === 'sort' ? 'sort' : 'numeral';
  const members = kind === 'tuple' ? node.children.map((member) => readName(text, member)) : [];
  return { ...readName(text, node), kind, members };
}

function readDeclaration(node: SyntaxNode, section: string, text: string): Declaration {
  const [name, ...fields] = node.children;
  return {
    section,
    span: getSpan(node),
    name: readName(text, name),
    isOperator: name.type === 'operator',
    fields: fields.map((field) => readField(field, text)),
  };
}

function readParts(node: SyntaxNode, text: string): Part[] {
  const [openBrace, closeBrace] = [findChildOfType(node, '{'), findChildOfType(node, '}')];
  if (openBrace && closeBrace) return [{ ...joinSpans(openBrace, closeBrace), clauses: [] }];
  return getChildrenOfType(node, 'part').map((part) => ({
    ...getSpan(part),
    clauses: getChildrenOfType(part, 'clause').map((clause) => readClause(clause.children[0], text)),
  }));
}

const OPERAND_LIST_TYPES = ['projection', 'depth', 'hiding', 'route', 'target', 'defined'];

function getOperandNodes(node: SyntaxNode): readonly SyntaxNode[] {
  if (node.type === 'symbol_set' || node.type === 'derivatives') return getChildrenOfType(node, 'identifier');
  if (node.type === 'include') return getChildrenOfType(node, 'string');
  if (node.type === 'default_sort') return getChildrenOfType(node, 'sort');
  const list = node.children.find(({ type }) => OPERAND_LIST_TYPES.includes(type));
  return list?.children.filter(({ type }) => type === 'identifier' || type === 'numeral') ?? [];
}

function readSortDeclaration({ children: [name, , detail] }: SyntaxNode, text: string): SortDeclaration {
  const isEnumeration = detail?.type === 'enumeration';
  return {
    name: readName(text, name),
    kind: detail && !isEnumeration ? readName(text, detail) : undefined,
    values: isEnumeration ? getChildrenOfType(detail, 'identifier').map((child) => readName(text, child)) : undefined,
  };
}

function readSignature(node: SyntaxNode, text: string): SignatureDeclaration {
  const sorts = [...(findChildOfType(node, 'sort_tuple')?.children ?? []), ...getChildrenOfType(node, 'sort')].map(
    (sort) => readName(text, sort),
  );
  const name = readName(text, node.children[0]);
  return findChildOfType(node, '[')
    ? { name, domain: sorts }
    : { name, domain: sorts.slice(0, -1), range: sorts.at(-1) };
}

function readSection(node: SyntaxNode, text: string): SectionItem {
  const keyword = readName(text, node.children[0]);
  const name = node.children[1].type === 'identifier' ? readName(text, node.children[1]) : undefined;
  const bounds = findChildOfType(node, 'comparison');
  const parameters = findChildOfType(node, 'parameters');
  return {
    kind: 'section',
    ...getSpan(node),
    keyword,
    name,
    expected: findChildOfType(node, 'expectation')?.children[1].type as SectionItem['expected'],
    operands: getOperandNodes(node).map((operand) =>
      operand.type === 'string'
        ? { ...getSpan(operand), text: getTextInSpan(text, operand).slice(1, -1) }
        : readName(text, operand),
    ),
    sorts: getChildrenOfType(node, 'sort_declaration').map((child) => readSortDeclaration(child, text)),
    signatures: getChildrenOfType(node, 'signature').map((child) => readSignature(child, text)),
    parameters: parameters && getChildrenOfType(parameters, 'binder').map((child) => readBinder(text, child)),
    hasSquareBrackets: parameters?.children.at(0)?.type === '[',
    declarations: getChildrenOfType(node, 'declaration').map((child) => readDeclaration(child, keyword.text, text)),
    parts: readParts(node, text),
    bounds: bounds && readClause(bounds, text),
  };
}

export const locDialect: Dialect<Item> = {
  grammar: 'loc',
  maxNesting: MAX_NESTING,
  limitScanPattern: /%[^\r\n]*|[()[\]]|(?<![\p{L}\d_])_?\d[\d.]*/gu,
  splitChunks: splitLocChunks,
  skipTrivia,
  convertNode: (node, text) =>
    node.type === 'clause'
      ? { kind: 'clause', ...readClause(node.children[0], text), terminatorEnd: node.end }
      : readSection(node, text),
  getWarnings: checkModuloComment,
  recoverChunk: recoverLocChunk,
};
