import { setTimeout } from 'node:timers/promises';
import type { TextDocumentContentChangeEvent, TextDocumentItem } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { FileAnalysis, type TaskState } from '../api/analysis/file-analysis';
import { rangeToSpan } from '../api/lines';
import type { JobRunner } from '../api/runtime';
import { createSnapshot, type Snapshot } from '../api/snapshot';
import type { SourceResolver } from '../languages/includer';
import { getLanguageFromPath, SourceFile } from '../languages/source';
import type { Language, Specification } from '../languages/specification';
import type { Diagnostic } from '../languages/text/diagnostic';
import { IncludedFiles } from './included-files';

const POLL_INTERVAL_MS = 10;

/**
 * Determines the language of a document. Other extensions use their own ids for SMT-LIB, and an unsaved buffer has no
 * file extension.
 */
function detectLanguage({ uri, languageId }: TextDocumentItem): Language {
  if (languageId === 'loc') return 'loc';
  return /smt/i.test(languageId) ? 'smtlib' : (getLanguageFromPath(uri) ?? 'loc');
}

/** A file that is open in the editor. It is analysed lazily, on request, so a burst of edits causes one analysis. */
export class OpenFile {
  readonly document: TextDocument;
  readonly language: Language;
  readonly source: SourceFile;
  /** The last published diagnostics of the specification. They stay visible while only edited chunks are parsed. */
  published?: { readonly specification: Specification; readonly diagnostics: readonly Diagnostic[] };
  private readonly fileAnalysis: FileAnalysis;
  private isAnalysed = false;
  private isClosed = false;
  private cachedSnapshot?: Snapshot;

  constructor(
    item: TextDocumentItem,
    jobRunner: JobRunner,
    readonly files: IncludedFiles,
    onProgress: (file: OpenFile) => void,
  ) {
    this.document = TextDocument.create(item.uri, item.languageId, item.version, item.text);
    this.language = detectLanguage(item);
    this.source = new SourceFile(this.language, item.text, files.getResolver(item.uri));
    this.fileAnalysis = new FileAnalysis(
      jobRunner,
      () => {
        this.cachedSnapshot = undefined;
        onProgress(this);
      },
      true,
    );
  }

  get uri(): string {
    return this.document.uri;
  }

  get resolver(): SourceResolver | undefined {
    return this.source.resolver;
  }

  /** Discards the analysis if an included file has changed since it was loaded. Returns true if it did. */
  refreshIncludes(): boolean {
    if (!this.source.refreshIncludes()) return false;
    [this.isAnalysed, this.cachedSnapshot] = [false, undefined];
    return true;
  }

  edit(changes: readonly TextDocumentContentChangeEvent[], version: number): void {
    this.isAnalysed = false;
    this.cachedSnapshot = undefined;
    for (const change of changes) {
      const { start, end } =
        'range' in change ? rangeToSpan(this.document, change.range) : { start: 0, end: this.source.text.length };
      TextDocument.update(this.document, [change], version);
      this.source.applyEdits(
        [{ span: { start: Math.min(start, end), end: Math.max(start, end) }, text: change.text }],
        {
          editedText: this.document.getText(),
          getDisplayedDiagnostics: (specification) =>
            this.published?.specification === specification ? this.published.diagnostics : undefined,
        },
      );
    }
    TextDocument.update(this.document, [], version);
  }

  /** Returns the solver's analysis, after updating it to the current text. */
  getAnalysis(): FileAnalysis {
    if (!this.isAnalysed) {
      this.fileAnalysis.update(this.source.getSpecification());
      this.isAnalysed = true;
    }
    return this.fileAnalysis;
  }

  getSnapshot(): Snapshot {
    const snapshot = (this.cachedSnapshot ??= createSnapshot(this.source, this.getAnalysis()));
    // Hide the implicit task of a file without statements, whose `sat` verdict is uninformative.
    const isBlank =
      snapshot.specification.statements.length === 0 && snapshot.tasks.every(({ task }) => task.header.end === 0);
    return isBlank ? { ...snapshot, tasks: [] } : snapshot;
  }

  /** Resolves when each `sat` task has its model, which is computed after the verdict, or after `timeoutMs`. */
  async waitForModels(timeoutMs: number): Promise<void> {
    const isPending = ({ running, result }: TaskState): boolean =>
      running && result?.verdict === 'sat' && !result.model?.total && !result.trace;
    const deadline = performance.now() + timeoutMs;
    await this.waitUntil((tasks) => !tasks.some(isPending) || performance.now() >= deadline);
  }

  async waitUntil(isReached: (tasks: readonly TaskState[]) => boolean): Promise<void> {
    while (!this.isClosed && !isReached(this.fileAnalysis.getTaskStates())) await setTimeout(POLL_INTERVAL_MS);
  }

  cancelJobs(): void {
    this.fileAnalysis.cancelAll();
  }

  dispose(): void {
    this.isClosed = true;
    this.source.dispose();
  }
}
