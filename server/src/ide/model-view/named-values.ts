// Computes the names that label the axis of a plot or an array.
import { getTaskStatements } from '../../api/results/outcome';
import { getSourceStatements, type TaskModel, evaluateAtOffset } from '../../api/results/task-models';
import type { Snapshot } from '../../api/snapshot';
import type { Task } from '../../languages/specification';
import { getFormulas } from '../../logic/problem/rules';
import { isNumericComparison } from '../../logic/simplify';
import type { Sort } from '../../logic/sort';
import { stripPrimes } from '../../logic/symbol';
import type { Term, Variable } from '../../logic/term';
import { isApplication, collectSubterms } from '../../logic/traverse';
import { type Family, evaluateMember } from './families';
import type { Cell } from './scene';

const MAX_TERM_LENGTH = 12;
const MAX_NAMES = 3;

/** Maps a numeric value to the names that denote it in the source. */
export type NamedValues = (value: Term) => Cell[];

/** Returns the applications and variables in `term`, without descending into the arguments of applications. */
const collectOperands = (term: Term): Term[] =>
  term.op === 'apply' || term.op === 'variable' ? [term] : term.args.flatMap(collectOperands);

/**
 * Returns the names of the constants and variables that occur in a function argument, or are compared with one that
 * does.
 */
function collectIndexNames(task: Task): Set<string> {
  const { question } = task;
  const steps =
    question.kind === 'safe'
      ? [...question.system.init, ...question.system.steps.flatMap(({ formulas }) => formulas)]
      : [];
  const parts = collectSubterms([...getFormulas(getTaskStatements(task)), ...steps]);
  const argumentOperands = new Set<Term>(
    parts
      .filter(isApplication)
      .flatMap(({ args }) => args.flatMap(collectOperands))
      .filter((term) => !isApplication(term)),
  );
  const compared = parts
    .filter(isNumericComparison)
    .map(collectOperands)
    .filter((operands) => operands.some((operand) => argumentOperands.has(operand)) && !operands.some(isApplication));
  return new Set(
    [...argumentOperands, ...compared.flat()].map((term) =>
      stripPrimes(term.op === 'apply' ? term.symbol.name : (term as Variable).name),
    ),
  );
}

/**
 * Names values of `sort` by the constants that are used as arguments, and by short arguments such as `k + 1` in the
 * task's source.
 */
export function createNamedValues(
  { specification, print }: Snapshot,
  taskModel: TaskModel,
  families: readonly Family[],
  sort: Sort,
): NamedValues {
  const indices = collectIndexNames(taskModel.task);
  const constants = families
    .flat()
    .filter(
      ({ symbol }) =>
        symbol.domain.length === 0 &&
        symbol.range === sort &&
        (symbol.kind === 'generated' || indices.has(stripPrimes(symbol.name))),
    )
    .map((member) => ({ name: member.name, value: evaluateMember(member) }));
  const sourceArguments = getSourceStatements(specification, taskModel.task).flatMap(({ occurrences, span }) =>
    occurrences
      .flatMap(({ term }) => (isApplication(term) && term.symbol.domain[0] === sort ? term.args[0] : []))
      .filter((argument) => argument.args.length > 0 && print(argument).length <= MAX_TERM_LENGTH)
      .map((argument) => ({
        name: { text: print(argument) },
        value: evaluateAtOffset(taskModel, argument, span.start),
      })),
  );
  const entries = [...new Map([...constants, ...sourceArguments].map((entry) => [entry.name.text, entry])).values()];
  return (value) =>
    entries
      .filter((entry) => entry.value === value)
      .slice(0, MAX_NAMES)
      .map(({ name }) => name);
}
