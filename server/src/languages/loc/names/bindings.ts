// Collects the source locations of the names that are not symbols: sorts, enumeration values, definitions and
// parameters.

import { getNullName } from '../../../logic/null';
import { BOOL, isEnumeration, isPointer, Sort } from '../../../logic/sort';
import { stripPrimes } from '../../../logic/symbol';
import type { Name } from '../../parsing/outline';
import { shiftName, shiftSpan } from '../../parsing/shift';
import type { Abbreviation, Binding, Specification } from '../../specification';
import { getDistinctSpans, getSpan, type Span } from '../../text/span';
import type { LocatedClause } from '../formulas/clauses';
import { getChildExpressions, type Expression } from '../syntax/ast';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import type { Declarations } from './declarations';

export function collectSortMentions(sections: readonly LocSection[], clauses: readonly LocatedClause[]): Name[] {
  const headerMentions = sections.flatMap(
    ({ keyword, operands, sorts = [], signatures = [], parameters = [], declarations }) => [
      ...sorts.map(({ name }) => name),
      ...signatures.flatMap(({ domain, range }) => (range ? [...domain, range] : domain)),
      ...parameters.flatMap(({ sort }) => sort ?? []),
      ...declarations.flatMap(({ fields }) =>
        fields.flatMap((field) => (field.kind === 'sort' ? [field] : field.members)),
      ),
      ...(keyword.text === 'Default_sort' ? operands : []),
    ],
  );
  const clauseMentions = clauses.flatMap(({ clause, facts }) =>
    facts.variables.slice(facts.parameterCount).flatMap(({ sort }) => (sort ? shiftName(sort, clause.start) : [])),
  );
  return [...headerMentions, ...clauseMentions];
}

/** Returns the spans of the free occurrences of `name` in `expression`. */
function collectFreeUses(expression: Expression, name: string): Span[] {
  if ('variables' in expression && expression.variables.some(({ text }) => text === name)) return [];
  if (expression.kind === 'call' && expression.openBracketOffset === undefined)
    return expression.name.text === name ? [expression] : [];
  return getChildExpressions(expression).flatMap((subexpression) => collectFreeUses(subexpression, name));
}

const describeSort = (sort: Sort): string =>
  isEnumeration(sort)
    ? `${sort} = {${sort.values.join(', ')}}`
    : sort.kind === 'set'
      ? sort.name
      : `${sort}: ${sort.kind}`;

function describeAbbreviation({ name, parameters, body }: Abbreviation): string {
  const parameterList = parameters.map((parameter) => `${parameter.name}: ${parameter.sort}`).join(', ');
  if (parameters.length === 0) return `${name}: ${body.sort}`;
  return body.sort === BOOL ? `${name}[${parameterList}]` : `${name}(${parameterList}): ${body.sort}`;
}

export function collectBindings(
  sections: readonly LocSection[],
  clauses: readonly LocatedClause[],
  { sorts }: Declarations,
  abbreviations: Specification['abbreviations'],
): Binding[] {
  const mentions = Map.groupBy(collectSortMentions(sections, clauses), ({ text }) => text);
  const uses = Map.groupBy(
    [
      ...clauses.flatMap(({ clause, facts }) => facts.uses.map(({ name }) => shiftName(name, clause.start))),
      ...filterSections(sections, 'Switch').flatMap(({ operands }) => operands),
    ],
    ({ text }) => stripPrimes(text),
  );
  const sortBindings = [...sorts].map(([name, { sort, declaration }]): Binding => {
    // The name of a null constant, such as `null_cell`, ends with the name of its pointer sort.
    const nullSpans = isPointer(sort)
      ? (uses.get(getNullName(sort)) ?? []).map(({ end }) => ({ start: end - name.length, end }))
      : [];
    return {
      kind: 'sort',
      name,
      label: describeSort(sort),
      declaration,
      spans: getDistinctSpans([...(mentions.get(name) ?? []), ...nullSpans].map(getSpan)),
    };
  });
  const abbreviationBindings = [...abbreviations.values()].map((abbreviation): Binding => {
    const { name, body, declaration } = abbreviation;
    const kind = body.op === 'element' && body.name === name ? 'value' : 'definition';
    const spans = getDistinctSpans(
      [...(declaration.file ? [] : [declaration]), ...(uses.get(name) ?? [])].map(getSpan),
    );
    return { kind, name, label: describeAbbreviation(abbreviation), declaration, spans };
  });
  const parameterBindings = sections.flatMap((section) =>
    (section.parameters ?? []).map((binder): Binding => ({
      kind: section.keyword.text === 'Define' ? 'local' : 'input',
      name: binder.text,
      label: `${binder.text}: ${binder.sort?.text ?? '?'}`,
      declaration: getSpan(binder),
      spans: [
        getSpan(binder),
        ...section.clauses.flatMap(({ body, start }) =>
          collectFreeUses(body, binder.text).map((span) => shiftSpan(span, start)),
        ),
      ],
      scope: getSpan(section),
    })),
  );
  return [...sortBindings, ...abbreviationBindings, ...parameterBindings];
}
