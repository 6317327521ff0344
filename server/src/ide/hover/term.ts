// The hover of a term: its declaration, and its value in each relevant model.
import { basename } from 'node:path';
import type { NameReference } from '../../api/locate';
import { evaluateClaims, isClaimTask } from '../../api/results/claims';
import { collectRigidConstants } from '../../api/results/fixed-constants';
import { getFunctionLevels } from '../../api/results/levels';
import { hasModel, getModelLabel } from '../../api/results/outcome';
import {
  getTaskModel,
  findTasksAt,
  evaluateAfterStep,
  evaluateAtOffset,
  type TaskModel,
} from '../../api/results/task-models';
import { findInterpretation, formatDefinition, formatPoint, formatModelValue } from '../../api/results/values';
import type { Snapshot } from '../../api/snapshot';
import { capitalizeText, truncateText } from '../../base/text-format';
import type { Binding } from '../../languages/specification';
import { touchesOffset } from '../../languages/text/span';
import { renameToNextState } from '../../logic/problem/problem';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import { formatSort, formatSignature } from '../signature';
import { formatCode, formatCodeBlock, escapeMarkdown, joinParagraphs } from './markdown';

const MAX_MODELS = 3;
const MAX_TERM_LENGTH = 80;

const BINDING_ROLES: Record<Binding['kind'], string> = {
  sort: 'Sort',
  value: 'Member of an enumeration or a datatype',
  definition: 'Definition, which is expanded wherever it is used',
  declaration: 'Declared for this scope',
  input: 'Input, chosen nondeterministically each time that this step is taken',
  local: 'Local name',
};

function describeRoles({ specification, groups }: Snapshot, symbol: FunctionSymbol): string[] {
  const { system, parameters, symbols } = specification;
  const level = getFunctionLevels({ specification, groups }).get(symbol);
  const info = symbols.get(symbol.name);
  return [
    ...(level ? [`level ${level}`] : []),
    ...(system?.state.includes(symbol) ? ['state'] : []),
    ...(system?.steps.some(({ inputs }) => inputs.includes(symbol))
      ? ['an input, chosen nondeterministically at each step']
      : []),
    ...(system && !specification.strict && collectRigidConstants(system).includes(symbol)
      ? ['the same at every step, as it also occurs outside the steps']
      : []),
    ...(parameters.includes(symbol) ? ['a parameter'] : []),
    ...(info?.declaration?.file ? [`from ${basename(info.declaration.file)}`] : []),
    ...(info?.sortOrigin && !info.declaration ? [`its sort comes from ${info.sortOrigin}`] : []),
  ];
}

export function describeNamedTerm(snapshot: Snapshot, named: NameReference): string {
  const { language } = snapshot.specification;
  if (named.kind === 'binding') {
    const { kind, name, label, declaration } = named.binding;
    const body = kind === 'definition' ? snapshot.specification.abbreviations.get(name)?.body : undefined;
    const lines = [label, ...(body ? [`  := ${truncateText(snapshot.print(body), 4 * MAX_TERM_LENGTH)}`] : [])];
    return joinParagraphs([
      formatCodeBlock(lines, language),
      escapeMarkdown(BINDING_ROLES[kind] + (declaration.file ? `, from ${basename(declaration.file)}` : '')),
    ]);
  }
  if (named.kind === 'variable') {
    const { name, sort } = named.variable;
    return joinParagraphs([formatCodeBlock([`${name}: ${formatSort(sort, language)}`], language), 'Bound variable']);
  }
  return joinParagraphs([
    formatCodeBlock([formatSignature(named.symbol, language).label], language),
    escapeMarkdown(capitalizeText(describeRoles(snapshot, named.symbol).join(' · '))),
  ]);
}

/**
 * Returns the values of `term` before and after the step. In a violated clause of a claim, variables take the values of
 * the witnesses.
 */
function evaluateBeforeAndAfter(
  snapshot: Snapshot,
  taskModel: TaskModel,
  term: Term,
  offset: number,
): (Term | undefined)[] {
  const claim =
    term.free.length > 0 && isClaimTask(taskModel.task)
      ? evaluateClaims(snapshot, taskModel).find(
          ({ statement, isViolated }) => isViolated && touchesOffset(statement.span, offset),
        )
      : undefined;
  const value = claim?.evaluateTerm(term, 'before');
  if (!claim || !value) return [evaluateAtOffset(taskModel, term, offset), evaluateAfterStep(taskModel, term, offset)];
  return [value, renameToNextState(term, claim.changes) === term ? undefined : claim.evaluateTerm(term)];
}

function formatValueLine(
  taskModel: TaskModel,
  term: Term,
  offset: number,
  snapshot: Snapshot,
  sourceText?: string,
): string | undefined {
  const [{ print }, [value, after]] = [snapshot, evaluateBeforeAndAfter(snapshot, taskModel, term, offset)];
  if (!value || term.op === 'numeral' || term.op === 'truth') return undefined;
  const formatValue = (constant: Term): string =>
    constant.op === 'truth' ? `**${constant.value}**` : formatCode(formatModelValue(constant, print));
  const termText = truncateText(sourceText ?? print(term), MAX_TERM_LENGTH);
  if (after)
    return `${formatCode(termText)} is ${formatValue(value)} before the step, and ${formatValue(after)} after it`;
  return value.op === 'truth'
    ? `${formatCode(termText)} is ${formatValue(value)}`
    : formatCode(`${termText} = ${formatModelValue(value, print)}`);
}

function formatFunctionTable({ model }: TaskModel, symbol: FunctionSymbol, { print, specification }: Snapshot): string {
  const interpretation = findInterpretation(model, symbol);
  if (!interpretation || symbol.domain.length === 0) return '';
  const definition = formatDefinition(interpretation, print);
  const points = interpretation.points.map((point) => formatPoint(symbol, point, print));
  return joinParagraphs([
    points.length > 0 && formatCodeBlock(points, specification.language),
    definition && `Everywhere: ${formatCode(definition)}`,
  ]);
}

/** Returns one Markdown section for each model, with the name of its task as the heading. */
export function describeValues(
  snapshot: Snapshot,
  offset: number,
  term?: Term,
  symbol?: FunctionSymbol,
  sourceText?: string,
): string[] {
  const statesWithModel = findTasksAt(snapshot, offset).filter(({ result }) => hasModel(result));
  // Outside a goal all tasks are relevant, so prefer those whose model is a counterexample.
  const failing = statesWithModel.filter(({ task }) => task.expected === 'unsat');
  const models = (failing.length > 0 ? failing : statesWithModel)
    .slice(0, MAX_MODELS)
    .flatMap((state) => getTaskModel(state) ?? []);
  return models.flatMap((taskModel) => {
    const { task, result } = taskModel;
    const value = term && formatValueLine(taskModel, term, offset, snapshot, sourceText);
    const table = symbol && formatFunctionTable(taskModel, symbol, snapshot);
    const isInTable = table?.split('\n').some((row) => formatCode(row) === value);
    const body = joinParagraphs([!isInTable && value, table]);
    const heading = result.trace ? 'Last state of the run' : capitalizeText(getModelLabel(task, result));
    return body ? [joinParagraphs([`**${heading} of ${formatCode(task.name)}**`, body])] : [];
  });
}
