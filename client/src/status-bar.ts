import { type Disposable, StatusBarAlignment, ThemeColor, window } from 'vscode';
import type { FileStatus } from '../../server/src/lsp/messages';
import type { Server } from './server';

interface Summary {
  readonly icon: string;
  readonly text: string;
  readonly command: string;
  readonly isWarning?: boolean;
}

const SHOW_PROBLEMS = 'workbench.actions.view.problems';

function summarizeStatus({ errors, isDraft, tasks }: FileStatus): Summary {
  if (errors > 0) return { icon: 'error', text: `${errors} error${errors === 1 ? '' : 's'}`, command: SHOW_PROBLEMS };
  if (isDraft) return { icon: 'sync~spin', text: 'reading', command: SHOW_PROBLEMS };
  const countOutcome = (outcome: string | undefined): number =>
    tasks.filter(({ result }) => result?.outcome === outcome).length;
  const formatShare = (taskCount: number, label: string): string =>
    tasks.length === 1 ? (tasks[0].result?.label ?? label) : `${taskCount} of ${tasks.length} ${label}`;

  if (tasks.some(({ running, result }) => running && !result)) {
    const failureSuffix = countOutcome('failed') > 0 ? `, ${countOutcome('failed')} failed` : '';
    return { icon: 'sync~spin', text: `checking${failureSuffix}`, command: 'loclens.cancel' };
  }
  if (countOutcome('failed') > 0)
    return {
      icon: 'close',
      text: formatShare(countOutcome('failed'), 'failed'),
      command: SHOW_PROBLEMS,
      isWarning: true,
    };
  if (countOutcome(undefined) > 0)
    return {
      icon: 'circle-large-outline',
      text: formatShare(countOutcome(undefined), 'not checked'),
      command: 'loclens.check',
    };
  const vacuousCount = tasks.filter(({ result }) => result?.isVacuous).length;
  if (vacuousCount > 0)
    return { icon: 'warning', text: formatShare(vacuousCount, 'vacuous'), command: SHOW_PROBLEMS, isWarning: true };
  if (countOutcome('undecided') > 0)
    return { icon: 'question', text: formatShare(countOutcome('undecided'), 'undecided'), command: SHOW_PROBLEMS };
  if (countOutcome('noted') > 0)
    return { icon: 'info', text: formatShare(tasks.length, 'answered'), command: SHOW_PROBLEMS };
  if (tasks.length === 0) return { icon: 'info', text: 'no tasks', command: SHOW_PROBLEMS };
  return { icon: 'check', text: formatShare(tasks.length, 'passed'), command: 'loclens.check' };
}

function formatTooltip({ tasks, locality: { local, other, isChecking } }: FileStatus): string {
  const lines = tasks.map(
    ({ name, running, progress, result }) =>
      `${name}: ${result?.label ?? (running ? (progress ?? 'checking') : 'not checked')}`,
  );
  if (isChecking) lines.push('Checking locality…');
  else if (local + other > 0) lines.push(`Local groups of axioms: ${local} of ${local + other}`);
  return lines.join('\n');
}

export function showStatusBar(server: Server): Disposable[] {
  const item = window.createStatusBarItem('status', StatusBarAlignment.Left);
  item.name = 'LocLens';
  // While a webview such as the model view has focus, keep showing the status of the last active editor.
  let currentEditor = window.activeTextEditor;
  const updateItem = (): void => {
    currentEditor = window.activeTextEditor ?? window.visibleTextEditors.find((editor) => editor === currentEditor);
    const status = server.getStatus(currentEditor?.document.uri);
    if (!status) return item.hide();
    const { icon, text, command, isWarning } = summarizeStatus(status);
    item.text = `$(${icon}) LocLens: ${text}`;
    item.tooltip = formatTooltip(status);
    item.command = command;
    item.backgroundColor = isWarning ? new ThemeColor('statusBarItem.warningBackground') : undefined;
    item.show();
  };
  return [
    item,
    server.onStatus(updateItem),
    window.onDidChangeActiveTextEditor(updateItem),
    window.onDidChangeVisibleTextEditors(updateItem),
  ];
}
