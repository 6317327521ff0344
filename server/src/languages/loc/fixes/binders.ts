// Fixes that bind a free name: by a quantifier, or as a parameter of its section.
import type { Sort } from '../../../logic/sort';
import { createReplacementFix } from '../../text/codes';
import type { Fix } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import type { LocatedClause } from '../formulas/clauses';
import { hasFormulaOperands } from '../names/resolve';
import type { Binder } from '../syntax/ast';
import type { LocSection } from '../syntax/file';
import { tokenizeWithoutComments, STEP_KEYWORDS } from '../syntax/tokens';
import type { FixContext } from './context';
import { LocalSorts } from './local-sorts';
import { getCommonScopes, type NameUse, type Scope } from './uses';

const formatBinder = (name: string, sort: Sort | undefined): string => (sort ? `${name}: ${sort.name}` : name);

const getBinderEnd = ({ end, sort }: Binder): number => sort?.end ?? end;

function isFormula({ facts }: LocatedClause): boolean {
  const { root } = facts;
  return (
    facts.isFormula ||
    root.kind === 'comparison' ||
    root.kind === 'quantified' ||
    (root.kind === 'operation' && hasFormulaOperands(root.operator))
  );
}

/**
 * Returns true if a quantifier may bind `uses`. A `Mode` has no quantifiers, and the variable of an update must be
 * exactly one argument of its target.
 */
function isQuantifiable(uses: readonly NameUse[]): boolean {
  const [{ clause }] = uses;
  const { root } = clause.facts;
  if (root.kind === 'update') return uses.filter(({ node }) => root.target.args.includes(node)).length === 1;
  return clause.section.keyword.text !== 'Mode' && isFormula(clause);
}

/**
 * Returns one fix for each way to quantify the name of `uses` that gives the clause a different meaning.
 * The universal one is first. `uses` are all the uses of the name in one clause.
 */
export function createQuantifierFixes(context: FixContext, uses: readonly NameUse[]): Fix[] {
  const [{ clause, name }] = uses;
  const { start } = clause.clause;
  const sorts = new LocalSorts(context, [clause]);
  const binder = formatBinder(name.text, sorts.getWritableSort(sorts.getSignature(name.text).range));
  const scopes = getCommonScopes(uses);
  const createScopeExtensionFix = ({ keyword, variables }: Scope): Fix => {
    const binders = variables.map((index) => clause.facts.variables[index]);
    const title = `Add \`${binder}\` to \`(${keyword} ${binders.map(({ text }) => text).join(', ')})\``;
    return createReplacementFix(
      title,
      createEmptySpan(start + getBinderEnd(binders[binders.length - 1])),
      `, ${binder}`,
      false,
    );
  };
  // A variable of a leading universal quantifier can move to the front of the clause, so one fix represents them all.
  const alternationIndex = scopes.findIndex(({ isUniversal }) => !isUniversal);
  const leadingCount = alternationIndex < 0 ? scopes.length : alternationIndex;
  const universalFix =
    leadingCount > 0
      ? createScopeExtensionFix(scopes[0])
      : createReplacementFix(`Add \`(FORALL ${binder}).\``, createEmptySpan(start), `(FORALL ${binder}). `, false);
  return [...(isQuantifiable(uses) ? [universalFix] : []), ...scopes.slice(leadingCount).map(createScopeExtensionFix)];
}

/** Returns the index at which to add the parameter `name` to `section`, or `undefined` if no parameter can be added. */
function getParameterIndex(
  context: FixContext,
  section: LocSection,
  name: string,
  sort: Sort | undefined,
): number | undefined {
  const { keyword, parameters = [] } = section;
  if (keyword.text === 'Mode') return parameters.length === 0 ? 0 : undefined;
  if (keyword.text === 'Switch') {
    const memberSort = context.declarations.symbols.get('mode')?.domain[0];
    if (memberSort && memberSort === sort && parameters.at(0)?.sort?.text !== sort.name) return 0;
  }
  if (STEP_KEYWORDS.includes(keyword.text)) return parameters.length;
  if (keyword.text !== 'Define' || !section.name) return undefined;
  const applications = context.getUses(section.name.text).map(({ node, clause }) => ({ args: node.args, clause }));
  if (applications.some(({ args }) => args.length !== parameters.length + 1)) return undefined;
  // If an application passes a variable with the same name, its argument index is the index of the parameter.
  const indices = applications.map(({ args, clause }) =>
    args.findIndex((arg) => arg.kind === 'variable' && clause.facts.variables[arg.index].text === name),
  );
  return indices.find((index) => index >= 0) ?? parameters.length;
}

/** Returns the fix that makes `name` an input of a step, a parameter of a definition, or the member of a mode. */
export function createParameterFix(context: FixContext, section: LocSection, name: string): Fix | undefined {
  const { keyword, parameters = [] } = section;
  const sorts = new LocalSorts(context, context.getSectionClauses(section));
  const sort = sorts.getWritableSort(sorts.getSignature(name).range);
  const index = getParameterIndex(context, section, name, sort);
  if (!section.name || index === undefined) return undefined;
  const binder = formatBinder(name, sort);
  const role = STEP_KEYWORDS.includes(keyword.text) ? 'input' : 'parameter';
  const createInsertionFix = (offset: number, text: string): Fix =>
    createReplacementFix(
      `Add the ${role} \`${binder}\` to \`${section.name?.text}\``,
      createEmptySpan(offset),
      text,
      false,
    );
  if (index > 0) return createInsertionFix(getBinderEnd(parameters[index - 1]), `, ${binder}`);
  if (parameters.length > 0) return createInsertionFix(parameters[0].start, `${binder}, `);
  const nameEnd = section.name.end;
  const headerRest = context.getFile().text.slice(nameEnd, section.clauses[0].start);
  const bracket = tokenizeWithoutComments(headerRest).at(0);
  if (bracket?.text === '(') return createInsertionFix(nameEnd + bracket.end, binder);
  const isRelation =
    keyword.text === 'Define' && context.getUses(section.name.text).some(({ node }) => node.hasSquareBrackets);
  return createInsertionFix(nameEnd, isRelation ? `[${binder}]` : `(${binder})`);
}
