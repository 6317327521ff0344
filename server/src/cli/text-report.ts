import { styleText } from 'node:util';
import type { Group } from '../api/analysis/file-analysis';
import { getSpecificationDiagnostics } from '../api/diagnostics';
import { getFalseInvariantDiagnostics, getStrengtheningDiagnostics } from '../api/diagnostics/formulas';
import { createLineMap } from '../api/lines';
import { findUnprovedAssumptions } from '../api/results/invariants';
import { groupByHeader, getHeaderName, isProved, getOutcome, type Outcome } from '../api/results/outcome';
import type { Snapshot } from '../api/snapshot';
import { truncateLines, formatList, formatCount, replaceControlCharacters } from '../base/text-format';
import { hasErrors, type Task } from '../languages/specification';
import { renderDiagnostic } from './excerpt';
import { writeOutput } from './output';
import type { Report } from './report';
import { OUTCOME_COLORS, renderTask, type DetailOptions } from './task-text';
import { indentLines } from './terminal';

const MAX_DIAGNOSTICS = 50;
const MAX_GROUPS = 20;

const LOCALITY_LABELS = {
  local: styleText('green', 'local'),
  'non-local': styleText('yellow', 'non-local'),
  unknown: styleText('blue', 'locality unknown'),
};

const OUTCOME_LABELS: Record<Outcome, string> = {
  passed: 'passed',
  noted: 'answered',
  failed: 'failed',
  undecided: 'undecided',
};

function renderGroup({ status }: Group): string {
  const names = status.symbols.map(({ name }) => name).join(', ') || 'base axioms';
  return `${replaceControlCharacters(names)}: ${LOCALITY_LABELS[status.status]} ${styleText('dim', `(${replaceControlCharacters(status.summary)})`)}`;
}

function renderUnprovedAssumptions({ tasks }: Snapshot): string[] {
  return groupByHeader(tasks).flatMap((states) => {
    const unproved = states.every(isProved) ? findUnprovedAssumptions(tasks, states) : [];
    return unproved.length > 0
      ? [replaceControlCharacters(`${getHeaderName(states[0].task)} is proved only if ${formatList(unproved)} can be.`)]
      : [];
  });
}

/** Prints each file as soon as it is checked, and the totals at the end. */
export class TextReport implements Report {
  private readonly outcomes: Outcome[] = [];
  private fileCount = 0;
  private invalidFileCount = 0;

  /** The tasks of the current file that `addFinished` has already printed. */
  private readonly printedTasks = new Set<Task>();

  constructor(private readonly detail: DetailOptions) {}

  addFinished(path: string, snapshot: Snapshot): void {
    const source = {
      path,
      text: snapshot.text,
      lines: createLineMap(snapshot.text),
      resolver: snapshot.source.resolver,
    };
    for (const { task, result, running } of snapshot.tasks) {
      if (running || !result || this.printedTasks.has(task)) continue;
      const lines = [
        ...this.renderHeading(path),
        ...indentLines(renderTask(source, snapshot, task, result, this.detail)),
      ];
      writeOutput(`${lines.join('\n')}\n`);
      this.printedTasks.add(task);
    }
  }

  private renderHeading(path: string): string[] {
    return this.printedTasks.size > 0
      ? []
      : [styleText('bold', styleText('underline', replaceControlCharacters(path)))];
  }

  add(path: string, snapshot: Snapshot): void {
    const source = {
      path,
      text: snapshot.text,
      lines: createLineMap(snapshot.text),
      resolver: snapshot.source.resolver,
    };
    const diagnostics = getSpecificationDiagnostics(snapshot)
      .filter(({ severity }) => severity !== 'hint')
      .map((diagnostic) => `${renderDiagnostic(source, diagnostic).join('\n')}\n`);
    const results = snapshot.tasks.flatMap(({ task, result }) => (result ? [{ task, result }] : []));
    const isInvalid = hasErrors(snapshot.specification);
    const lines = [
      ...this.renderHeading(path),
      ...truncateLines(diagnostics, MAX_DIAGNOSTICS),
      ...indentLines([
        ...truncateLines(snapshot.groups.map(renderGroup), MAX_GROUPS),
        ...results.flatMap(({ task, result }) =>
          this.printedTasks.has(task) ? [] : renderTask(source, snapshot, task, result, this.detail),
        ),
        ...renderUnprovedAssumptions(snapshot),
        ...getStrengtheningDiagnostics(snapshot).map(({ message }) => replaceControlCharacters(message)),
        ...snapshot.tasks.flatMap(({ task, strengtheningFailure: failure }) =>
          failure ? replaceControlCharacters(`${getHeaderName(task)} was not strengthened: ${failure}`) : [],
        ),
        ...indentLines(
          getFalseInvariantDiagnostics(snapshot).flatMap(({ notes = [] }) => notes.map(replaceControlCharacters)),
        ),
        ...(!isInvalid && snapshot.specification.tasks.length === 0
          ? [
              `${snapshot.specification.system ? 'The transition system has no :invar-property' : 'The script has no (check-sat)'}, so there is nothing to decide.`,
            ]
          : []),
        ...(isInvalid ? ['No task is checked until the errors are fixed.'] : []),
      ]),
    ];
    writeOutput(`${lines.join('\n')}\n\n`);
    this.outcomes.push(...results.map(({ task, result }) => getOutcome(task, result)));
    this.printedTasks.clear();
    this.fileCount++;
    if (isInvalid) this.invalidFileCount++;
  }

  addUnreadable(_path: string, message: string): void {
    process.stderr.write(`${styleText('bold', styleText('red', 'error'))}: ${replaceControlCharacters(message)}\n`);
    this.fileCount++;
    this.invalidFileCount++;
  }

  finish(): void {
    const counts = (Object.keys(OUTCOME_LABELS) as Outcome[]).flatMap((outcome) => {
      const count = this.outcomes.filter((taskOutcome) => taskOutcome === outcome).length;
      return count > 0 ? [styleText(OUTCOME_COLORS[outcome], `${count} ${OUTCOME_LABELS[outcome]}`)] : [];
    });
    if (this.invalidFileCount > 0)
      counts.push(styleText('red', `${formatCount(this.invalidFileCount, 'file')} with errors`));
    const scope = `${formatCount(this.outcomes.length, 'task')} in ${formatCount(this.fileCount, 'file')}`;
    writeOutput(`${scope}${counts.length > 0 ? `: ${counts.join(', ')}` : ''}\n`);
  }
}
