// Shows the pages of docs/ that are installed with the extension in the Markdown preview.
import { commands, type Diagnostic, Uri, window } from 'vscode';

const PAGES = [
  'tutorial',
  'how-to-protocol',
  'how-to-arrays',
  'how-to-parameters',
  'how-to-verifier',
  'how-to-ci',
  'idioms',
  'language',
  'editor',
  'systems',
  'locality',
  'interpolation',
  'models',
  'smtlib',
  'elimination',
  'certificates',
  'h-pilot',
  'command-line',
  'diagnostics',
  'glossary',
];

export async function openManual(extensionUri: Uri, requestedPage?: string, section?: string): Promise<void> {
  const page =
    PAGES.find((pageName) => pageName === requestedPage) ??
    (await window.showQuickPick(PAGES, { title: 'LocLens manual' }));
  if (!page) return;
  const file = Uri.joinPath(extensionUri, 'docs', `${page}.md`).with({ fragment: section });
  await commands.executeCommand(section ? 'markdown.showPreviewToSide' : 'markdown.showPreview', file);
}

/**
 * Redirects the link of the code of `diagnostic` to the rendered manual. The server links to a line of the Markdown
 * source, which any editor can open.
 */
export function linkToManual(diagnostic: Diagnostic): Diagnostic {
  if (typeof diagnostic.code === 'object') {
    const query = JSON.stringify(['diagnostics', diagnostic.code.value]);
    diagnostic.code.target = Uri.from({ scheme: 'command', path: 'loclens.openManual', query });
  }
  return diagnostic;
}
