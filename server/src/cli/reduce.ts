import { FileAnalysis } from '../api/analysis/file-analysis';
import { JobRunner, type Pool } from '../api/runtime';
import { replaceControlCharacters } from '../base/text-format';
import type { Language, Specification, Task } from '../languages/specification';
import { EXIT, type ExitCode } from './exit';
import { formatUnknownTaskError, readValidSpecification } from './inputs';
import { printVerbatim } from './output';

export interface ReduceOptions {
  readonly task?: string;
  readonly smt2?: boolean;
  readonly unreduced?: boolean;
  readonly timeout: number;
  readonly language?: Language;
}

function chooseTask(specification: Specification, name: string | undefined): Task {
  const { tasks } = specification;
  const namedTask = tasks.find((task) => task.name === (name ?? 'main'));
  const task = name === undefined ? (namedTask ?? tasks.at(0)) : namedTask;
  if (task) return task;
  throw new Error(formatUnknownTaskError(specification, name ?? 'main'));
}

export async function printReduction(path: string, options: ReduceOptions, pool: Pool): Promise<ExitCode> {
  const specification = await readValidSpecification(path, options.language);
  if (!specification) return EXIT.badInput;
  const task = chooseTask(specification, options.task);
  const analysis = new FileAnalysis(new JobRunner(pool));
  analysis.update(specification);
  const form = options.unreduced ? 'unreduced' : options.smt2 ? 'reduced' : 'levels';
  const listing = await analysis.getChecks((candidate) => candidate === task)[0].getListing(form, options.timeout);
  if ('failure' in listing) throw new Error(`cannot list ${task.name}: ${listing.failure}`);
  const text = `${listing.text.trimEnd()}\n`;
  printVerbatim(form === 'levels' ? replaceControlCharacters(text) : text);
  return EXIT.success;
}
