// Assembles the parsed chunks of a `.loc` file into sections.
import type { Chunk } from '../../parsing/incremental';
import type { Declaration, Name, Outline } from '../../parsing/outline';
import { shiftDiagnostic, shiftName, shiftSpan } from '../../parsing/shift';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { joinSpans, createEmptySpan, getSpan, type Span } from '../../text/span';
import type { Clause, Item, SectionItem } from './ast';
import { BLOCK_KEYWORDS, TEMPLATE_KEYWORDS } from './tokens';

/** A section whose offsets are relative to the file. */
export interface LocSection extends SectionItem {
  /** The parsed item. Its identity is stable while the text of its chunk is unchanged. */
  readonly item: SectionItem;
  readonly header: Span;
  /** The path of the file that contains the section, if that is an included file. */
  readonly file?: string;
  /** All clauses of the section, including those in `parts`. */
  readonly clauses: readonly Clause[];
}

export interface LocFile {
  readonly sections: readonly LocSection[];
  readonly diagnostics: readonly Diagnostic[];
}

type MutableSection = LocSection & { end: number; readonly clauses: Clause[] };

const shiftClause = ({ start, end, body }: Clause, offset: number): Clause => ({
  start: start + offset,
  end: end + offset,
  body,
});

function shiftDeclaration({ section, span, name, isOperator, fields }: Declaration, offset: number): Declaration {
  return {
    section,
    span: shiftSpan(span, offset),
    name: shiftName(name, offset),
    isOperator,
    fields: fields.map(({ kind, text, start, end, members }) => ({
      kind,
      text,
      start: start + offset,
      end: end + offset,
      members: members.map((member) => shiftName(member, offset)),
    })),
  };
}

const shiftedDeclarationCache = new WeakMap<
  SectionItem,
  { readonly offset: number; readonly declarations: readonly Declaration[] }
>();

/**
 * Returns the declarations of `item` shifted by `offset`. They retain their identity if an edit neither changes nor
 * moves them, so their cached parse results remain valid.
 */
function shiftDeclarations(item: SectionItem, offset: number): readonly Declaration[] {
  let cached = shiftedDeclarationCache.get(item);
  if (cached?.offset !== offset)
    shiftedDeclarationCache.set(
      item,
      (cached = {
        offset,
        declarations: item.declarations.map((declaration) => shiftDeclaration(declaration, offset)),
      }),
    );
  return cached.declarations;
}

function locateSection(item: SectionItem, offset: number): MutableSection {
  const locateName = (name: Name): Name => shiftName(name, offset);
  const parts = item.parts.map((part) => ({
    ...shiftSpan(part, offset),
    clauses: part.clauses.map((clause) => shiftClause(clause, offset)),
  }));
  return {
    ...item,
    ...shiftSpan(item, offset),
    item,
    keyword: shiftName(item.keyword, offset),
    name: item.name && shiftName(item.name, offset),
    header: shiftSpan(joinSpans(item.keyword, item.name ?? item.keyword), offset),
    operands: item.operands.map((operand) => shiftName(operand, offset)),
    declarations: shiftDeclarations(item, offset),
    sorts: item.sorts?.map(({ name, kind, values }) => ({
      name: locateName(name),
      kind: kind && locateName(kind),
      values: values?.map(locateName),
    })),
    signatures: item.signatures?.map(({ name, domain, range }) => ({
      name: locateName(name),
      domain: domain.map(locateName),
      range: range && locateName(range),
    })),
    parameters: item.parameters?.map((parameter) => ({
      ...locateName(parameter),
      sort: parameter.sort && locateName(parameter.sort),
    })),
    parts,
    bounds: item.bounds && shiftClause(item.bounds, offset),
    clauses: parts.flatMap((part) => part.clauses),
  };
}

function createMisplacedClauseError(clause: Span): Diagnostic {
  const fixes = ['Clauses', 'Query'].map((keyword) =>
    createReplacementFix(`Start a \`${keyword}\` section here`, createEmptySpan(clause.start), `${keyword} := `, false),
  );
  return createDiagnostic(
    'misplaced-clause',
    clause,
    'expected a section such as `Clauses :=` or `Query :=`, found a clause',
    {
      fixes,
    },
  );
}

export function assembleFile(chunks: readonly Chunk<Item>[]): LocFile {
  const sections: MutableSection[] = [];
  const diagnostics: Diagnostic[] = [];
  let currentSection: MutableSection | undefined;
  let hasReportedMisplacedClause = false;
  for (const chunk of chunks) {
    for (const diagnostic of chunk.diagnostics) diagnostics.push(shiftDiagnostic(diagnostic, chunk.start));
    for (const item of chunk.items) {
      if (item.kind === 'section') {
        const section = locateSection(item, chunk.start);
        sections.push(section);
        currentSection = BLOCK_KEYWORDS.includes(item.keyword.text) ? undefined : section;
        hasReportedMisplacedClause = false;
      } else if (currentSection) {
        currentSection.clauses.push(shiftClause(item, chunk.start));
        currentSection.end = chunk.start + item.terminatorEnd;
      } else if (!hasReportedMisplacedClause) {
        diagnostics.push(createMisplacedClauseError(shiftSpan(item, chunk.start)));
        hasReportedMisplacedClause = true;
      }
    }
  }
  return { sections, diagnostics };
}

export function createOutline({ sections }: LocFile): Outline {
  return {
    sections: sections.map((section) => ({
      keyword: section.keyword,
      name: section.name,
      header: section.header,
      span: getSpan(section),
      clauses: section.clauses.map(getSpan),
      braces: section.parts.map(getSpan),
      target: TEMPLATE_KEYWORDS.includes(section.keyword.text) ? section.operands.at(0) : undefined,
    })),
    declarations: sections.flatMap((section) => section.declarations),
  };
}
