// Builds the tasks for `Template` and `Precondition` sections: formulas with unknowns, each for one `Safe` section.

import { isNullSymbol } from '../../../logic/null';
import type { SafetyQuestion, Template } from '../../../logic/problem/problem';
import { getFormulas } from '../../../logic/problem/rules';
import { isNumericComparison } from '../../../logic/simplify';
import { BOOL, INT, REAL } from '../../../logic/sort';
import { FunctionSymbol } from '../../../logic/symbol';
import { add, apply, createGeneratedConstant, implies, le, mul, type Term } from '../../../logic/term';
import { isApplication, createRewriter, collectSubterms, collectSymbols } from '../../../logic/traverse';
import { shiftSpan } from '../../parsing/shift';
import type { Task } from '../../specification';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { getSpan } from '../../text/span';
import { createSpellingFix, suggestName } from '../../text/spelling';
import type { LocatedClause } from '../formulas/clauses';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { TEMPLATE_KEYWORDS } from '../syntax/tokens';
import { createSafetyTask, type System } from '../systems/system';
import type { TaskSource } from './task-source';

const isUnknown = (term: Term): boolean => term.op === 'apply' && term.symbol.name.startsWith('?');

const hasUnknown = (term: Term): boolean =>
  collectSubterms([term]).some((subterm) => isUnknown(subterm) && subterm.sort !== BOOL);

/**
 * Returns the template in `section`. Boolean unknowns are renamed apart for each clause. A numeric unknown is an
 * integer, unless it is compared with a real and occurs in no argument of a function, `mod` or `div`.
 */
export function createTemplate(source: TaskSource, section: LocSection): Template {
  const renamedFormulas = source
    .getStatements(section.clauses)
    .map(({ formula }, clauseIndex) =>
      createRewriter((term) =>
        term.op === 'apply' && isUnknown(term) && term.sort === BOOL
          ? createGeneratedConstant(`${term.symbol.name}@${clauseIndex}`, BOOL)
          : term,
      )(formula),
    );
  const allSubterms = collectSubterms(renamedFormulas);
  const integerContextTerms = collectSubterms(
    allSubterms.filter((term) => isApplication(term) || term.op === 'mod' || term.op === 'div'),
  );
  const realContextTerms = collectSubterms(
    allSubterms.filter((term) => isNumericComparison(term) && term.args.some(({ sort }) => sort === REAL)),
  );
  const formulas = renamedFormulas.map(
    createRewriter((term) =>
      term.op === 'apply' &&
      isUnknown(term) &&
      term.sort === INT &&
      realContextTerms.includes(term) &&
      !integerContextTerms.includes(term)
        ? createGeneratedConstant(term.symbol.name, REAL)
        : term,
    ),
  );
  return { formulas, unknowns: collectSubterms(formulas).filter(isUnknown) };
}

const isTemplateFor = ({ operands }: LocSection, { name }: LocSection): boolean => operands.at(0)?.text === name?.text;

/**
 * Returns the default template for an automaton: `property`, and one linear inequality for each mode with at least two
 * continuous variables.
 */
function createHalfSpaceTemplates({ steps }: System, property: readonly Term[]): Template[] {
  const bounds = steps.flatMap(({ step: { name, changes }, modeCondition }) => {
    const createUnknown = (suffix: string): Term => createGeneratedConstant(`?${name}#${suffix}`, REAL);
    if (!modeCondition || changes.length < 2) return [];
    return implies(
      modeCondition,
      le(add(...changes.map(({ before }) => mul(createUnknown(before.name), apply(before)))), createUnknown('')),
    );
  });
  return bounds.length > 0
    ? [{ formulas: [...property, ...bounds], unknowns: collectSubterms(bounds).filter(isUnknown) }]
    : [];
}

/**
 * Returns the task for the `Safe` in `section`, with the `Template` sections that refer to it and the default template.
 */
export function createSafetyTaskWithTemplates(
  source: TaskSource,
  system: System,
  section: LocSection,
): Task & { question: SafetyQuestion } {
  const task = createSafetyTask(source, system, section);
  const templateSections = filterSections(source.sections, 'Template').filter((templateSection) =>
    isTemplateFor(templateSection, section),
  );
  const templates = [
    ...templateSections.map((templateSection) => createTemplate(source, templateSection)),
    ...createHalfSpaceTemplates(system, getFormulas(task.goal)),
  ];
  return templates.length > 0 ? { ...task, question: { ...task.question, templates } } : task;
}

function checkTemplate(source: TaskSource, section: LocSection): Diagnostic[] {
  return source.getStatements(section.clauses).flatMap(({ formula, span }) => {
    const isNonlinear = ({ op, args }: Term): boolean =>
      op === 'mul' ? args.filter(hasUnknown).length > 1 : ['divide', 'div', 'mod'].includes(op) && hasUnknown(args[1]);
    if (collectSubterms([formula]).some(isNonlinear))
      return createDiagnostic(
        'bad-template',
        span,
        'a template must be linear in its unknowns: they cannot be multiplied together or occur in a divisor',
      );
    const isAllowed = (symbol: FunctionSymbol): boolean =>
      source.parameters.includes(symbol) || isNullSymbol(symbol) || symbol.kind === 'generated';
    const disallowedSymbol =
      section.keyword.text === 'Precondition'
        ? collectSymbols([formula]).find((symbol) => !isAllowed(symbol))
        : undefined;
    return disallowedSymbol
      ? createDiagnostic(
          'bad-template',
          span,
          `a precondition may mention only \`Parameters\`, but \`${disallowedSymbol.name}\` is not a parameter`,
        )
      : [];
  });
}

export function createTemplateTask(
  source: TaskSource,
  system: System,
  section: LocSection,
  diagnostics: Diagnostic[],
): Task[] {
  const safeSections = filterSections(source.sections, 'Safe');
  const [[target], safeSection] = [
    section.operands,
    safeSections.find((candidate) => isTemplateFor(section, candidate)),
  ];
  diagnostics.push(...checkTemplate(source, section));
  if (!safeSection || safeSection.operands.length > 0) {
    const suggestion = safeSection
      ? undefined
      : suggestName(
          target.text,
          safeSections.flatMap(({ name }) => name?.text ?? []),
        );
    const fixes = suggestion ? [createSpellingFix(target, suggestion)] : [];
    if (!safeSections.some(({ isMalformed }) => isMalformed))
      diagnostics.push(
        createDiagnostic(
          'bad-template',
          target,
          `expected the name of a \`Safe\` without \`within\`, found \`${target.text}\``,
          {
            fixes,
          },
        ),
      );
    return [];
  }
  const [task, template] = [
    createSafetyTaskWithTemplates(source, system, safeSection),
    createTemplate(source, section),
  ];
  const baseTask = { ...task, name: section.name?.text ?? '', header: section.header, span: getSpan(section) };
  return [
    section.keyword.text === 'Template'
      ? { ...baseTask, kind: 'template', question: { ...task.question, templates: undefined, instanceOf: template } }
      : {
          ...baseTask,
          kind: 'precondition',
          expected: undefined,
          question: { ...task.question, precondition: template },
        },
  ];
}

export const checkMisplacedUnknowns = (clauses: readonly LocatedClause[]): Diagnostic[] =>
  clauses
    .filter(({ facts, section }) => facts.unknowns.length > 0 && !TEMPLATE_KEYWORDS.includes(section.keyword.text))
    .map(({ clause, facts }) =>
      createDiagnostic(
        'bad-template',
        shiftSpan(facts.unknowns[0], clause.start),
        'unknowns are allowed only in a `Template` or a `Precondition`',
      ),
    );
