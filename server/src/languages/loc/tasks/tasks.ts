// Builds the tasks of a file from its sections.
import type { Question } from '../../../logic/problem/problem';
import type { FunctionSymbol } from '../../../logic/symbol';
import type { Statement, Task, TaskKind } from '../../specification';
import { createDuplicateDiagnostic, createDiagnostic } from '../../text/codes';
import { isError, type Diagnostic } from '../../text/diagnostic';
import { createEmptySpan, getSpan } from '../../text/span';
import { negateStatements } from '../formulas/statements';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { AXIOM_KEYWORDS } from '../syntax/tokens';
import { createInvariantTasks, type System } from '../systems/system';
import { createDefinabilityTask, createEliminationTask, createEntailmentTask } from './hiding';
import type { TaskSource } from './task-source';
import { createSafetyTaskWithTemplates, createTemplateTask } from './templates';

const SATISFY_QUESTION: Question = { kind: 'satisfy' };

function createSimpleTask(
  source: TaskSource,
  section: LocSection,
  kind: TaskKind,
  goal: readonly Statement[],
  question: Question,
): Task {
  const name = section.name?.text ?? 'main';
  const fullGoal = name === 'main' ? [...source.groundFormulas, ...goal] : goal;
  const expected = kind === 'prove' ? 'unsat' : section.expected;
  return {
    name,
    kind,
    expected,
    header: section.header,
    span: getSpan(section),
    axioms: source.intervalGuards.getTaskAxioms(fullGoal),
    goal: fullGoal,
    question,
  };
}

function createInterpolationTask(source: TaskSource, section: LocSection): Task {
  const { axioms } = source.intervalGuards;
  const name = section.name?.text ?? 'main';
  const parts = section.parts.map((part, index) => {
    const statements = [
      ...(name === 'main' && index === 0 ? source.groundFormulas : []),
      ...source.getStatements(part.clauses),
    ];
    return [...statements, ...source.intervalGuards.createStatementGuards(statements)];
  });
  let nextFormulaIndex = axioms.length;
  const partition = {
    parts: parts.map((part, index) => ({
      formulas: part.map(() => nextFormulaIndex++),
      children: index > 0 ? [index - 1] : [],
    })),
  };
  return {
    name,
    kind: 'interpolate',
    expected: 'unsat',
    header: section.header,
    span: getSpan(section),
    axioms,
    goal: parts.flat(),
    question: { kind: 'interpolate', partitions: [partition] },
    cuts: [section.parts.slice(0, -1).map(({ end }) => ({ start: end - 1, end }))],
  };
}

function createSectionTasks(
  source: TaskSource,
  system: System,
  section: LocSection,
  diagnostics: Diagnostic[],
): Task[] {
  const getStatements = (): Statement[] => source.getStatements(section.clauses);
  switch (section.keyword.text) {
    case 'Query':
      return [createSimpleTask(source, section, 'query', getStatements(), SATISFY_QUESTION)];
    case 'Prove':
      return [
        createSimpleTask(
          source,
          section,
          'prove',
          [negateStatements(getStatements(), section.header)],
          SATISFY_QUESTION,
        ),
      ];
    case 'Constrain':
      return [
        createSimpleTask(source, section, 'constrain', getStatements(), {
          kind: 'constrain',
          parameters: source.parameters,
        }),
      ];
    case 'Project': {
      const retainedSymbols: FunctionSymbol[] = source.lookupSymbols(section.operands.map(({ text }) => text));
      return [createSimpleTask(source, section, 'project', getStatements(), { kind: 'project', retainedSymbols })];
    }
    case 'Interpolate':
      return [createInterpolationTask(source, section)];
    case 'Invariant':
      return section.file === undefined ? createInvariantTasks(source, system, section) : [];
    case 'Safe':
      return [createSafetyTaskWithTemplates(source, system, section)];
    case 'Template':
    case 'Precondition':
      return createTemplateTask(source, system, section, diagnostics);
    case 'Eliminate':
      return [createEliminationTask(source, section, diagnostics)];
    case 'Entails':
      return [createEntailmentTask(source, section, diagnostics)];
    case 'Express':
      return createDefinabilityTask(source, section);
    default:
      return [];
  }
}

/** Returns the `main` task for a file that has no task, or whose `Ground_Formulas` belong to no other task. */
function createImplicitMainTask(source: TaskSource): Task {
  const { sections, groundFormulas: goal, intervalGuards } = source;
  const section =
    filterSections(sections, 'Ground_Formulas').at(0) ?? filterSections(sections, ...AXIOM_KEYWORDS).at(0);
  const header = section?.header ?? createEmptySpan(0);
  const span = section && goal.length > 0 ? getSpan(section) : header;
  return {
    name: 'main',
    kind: 'query',
    header,
    span,
    axioms: intervalGuards.getTaskAxioms(goal),
    goal,
    question: SATISFY_QUESTION,
  };
}

function checkSectionStructure(section: LocSection, isErrorFree: boolean): Diagnostic[] {
  const { keyword, header, clauses, parts, operands } = section;
  if (keyword.text === 'Interpolate' && parts.length < 2) {
    return [createDiagnostic('syntax', header, 'expected at least two parts in braces, found one')];
  }
  if (keyword.text === 'Safe' && operands.length > 0 && !/^_?\d{1,6}$/.test(operands[0].text)) {
    return [
      createDiagnostic(
        'syntax',
        operands[0],
        `expected an integer step count below 1,000,000, found \`${operands[0].text}\``,
      ),
    ];
  }
  const isEmptyClaim = isErrorFree && clauses.length === 0 && ['Prove', 'Invariant', 'Safe'].includes(keyword.text);
  return isEmptyClaim
    ? [createDiagnostic('empty-task', header, `this \`${keyword.text}\` has no clauses, so it holds trivially`)]
    : [];
}

export function buildTasks(source: TaskSource, system: System, diagnostics: Diagnostic[]): Task[] {
  const isErrorFree = !diagnostics.some(isError);
  const sections = source.sections.filter((section) => !section.isMalformed);
  diagnostics.push(...sections.flatMap((section) => checkSectionStructure(section, isErrorFree)));
  for (const { header } of filterSections(source.sections, 'Parameters').length > 0
    ? []
    : filterSections(sections, 'Constrain'))
    diagnostics.push(
      createDiagnostic(
        'no-parameters',
        header,
        '`Constrain` requires a `Parameters := {…}` section, but this file has none',
      ),
    );
  const tasks = new Map<string, Task>();
  for (const task of sections.flatMap((section) => createSectionTasks(source, system, section, diagnostics))) {
    const existing = tasks.get(task.name);
    if (!existing) tasks.set(task.name, task);
    else if (existing.header !== task.header)
      diagnostics.push(createDuplicateDiagnostic(`the task name \`${task.name}\``, task.header, existing.header));
  }
  const hasGroundFormulas = filterSections(sections, 'Ground_Formulas').some(({ clauses }) => clauses.length > 0);
  const mainTask = tasks.get('main');
  if (mainTask && hasGroundFormulas && !source.groundFormulas.every((formula) => mainTask.goal.includes(formula))) {
    diagnostics.push(
      createDiagnostic(
        'duplicate',
        mainTask.header,
        '`Ground_Formulas` define the task `main`, so this task needs another name',
      ),
    );
  }
  const needsMain = tasks.size === 0 || (hasGroundFormulas && !mainTask);
  return needsMain ? [createImplicitMainTask(source), ...tasks.values()] : [...tasks.values()];
}
