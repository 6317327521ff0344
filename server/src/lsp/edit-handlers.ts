// Handles the LSP requests that edit a file or assist typing.
import {
  type ClientCapabilities,
  type CodeAction,
  type Command,
  CodeActionKind,
  type TextEdit as LspTextEdit,
  type CompletionItem,
  CompletionItemKind,
  type Connection,
  InsertTextFormat,
  LSPErrorCodes,
  MessageType,
  type RenameParams,
  ResponseError,
  ShowMessageNotification,
} from 'vscode-languageserver';
import { rangeToSpan } from '../api/lines';
import { findLineStart } from '../base/lines';
import { type Action, getCodeActions } from '../ide/code-actions';
import { type Completion, type CompletionKind, getCompletions } from '../ide/completion';
import { expandPlaceholders } from '../ide/completion/snippets';
import { outdentHeader } from '../ide/on-type';
import { renameSymbol, findRenameTarget } from '../ide/rename';
import { getSignatureHelp } from '../ide/signature-help';
import { formatSource } from '../languages/source';
import { computeLineEdits } from '../languages/text/edits';
import { APPLY_EDIT, toLspCommand } from './commands';
import { toLspDiagnostic } from './diagnostics';
import type { Span } from '../languages/text/span';
import { MAX_SEARCH_ENTRIES } from './included-files';
import { OpenFile } from './open-file';
import { createHandlerWrapper, type Request } from './request';
import type { Workspace } from './workspace';

const COMPLETION_KINDS: Record<CompletionKind, CompletionItemKind> = {
  variable: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  function: CompletionItemKind.Function,
  sort: CompletionItemKind.TypeParameter,
  keyword: CompletionItemKind.Keyword,
  section: CompletionItemKind.Module,
  axiom: CompletionItemKind.Snippet,
};

/** The kinds for a client that lists none, and so supports only those of the first version of LSP. */
const LEGACY_COMPLETION_KINDS = {
  ...COMPLETION_KINDS,
  constant: CompletionItemKind.Value,
  sort: CompletionItemKind.Class,
};

/** Returns an edit that removes the indentation of the current line, so that a completed section starts in column 0. */
function createOutdentEdits({
  snapshot: { text },
  offset,
  toTextEdit,
}: Request): CompletionItem['additionalTextEdits'] {
  const start = findLineStart(text, offset);
  const indent = /^([ \t]+)\w*$/.exec(text.slice(start, offset))?.[1];
  return indent ? [toTextEdit({ span: { start, end: start + indent.length }, text: '' })] : undefined;
}

function toCompletionItem(
  request: Request,
  completion: Completion,
  index: number,
  { textDocument }: ClientCapabilities,
): CompletionItem {
  const hasSnippets = textDocument?.completion?.completionItem?.snippetSupport ?? false;
  const { name, kind, signature, description, snippet } = completion;
  return {
    label: name,
    kind: (textDocument?.completion?.completionItemKind?.valueSet ? COMPLETION_KINDS : LEGACY_COMPLETION_KINDS)[kind],
    detail: signature,
    documentation: description,
    additionalTextEdits: kind === 'section' ? createOutdentEdits(request) : undefined,
    sortText: String(index).padStart(6, '0'),
    insertText: snippet && (hasSnippets ? snippet : expandPlaceholders(snippet)),
    insertTextFormat: snippet && hasSnippets ? InsertTextFormat.Snippet : undefined,
  };
}

function toCodeAction(
  { file, toTextEdit }: Request,
  { title, edits, invocation, preferred, diagnostic }: Action,
): CodeAction {
  return {
    title,
    kind: diagnostic ? CodeActionKind.QuickFix : CodeActionKind.RefactorRewrite,
    isPreferred: preferred,
    diagnostics: diagnostic && [toLspDiagnostic(file, diagnostic)],
    edit: edits && { changes: { [file.uri]: edits.map(toTextEdit) } },
    command: invocation && toLspCommand(title, file.uri, invocation),
  };
}

/**
 * Converts a code action to a command. It carries the document version, because the edits are valid only for that
 * version.
 */
const toCommand = ({ uri, document }: OpenFile, { title, command, edit }: CodeAction): Command =>
  command ?? { title, command: APPLY_EDIT, arguments: [uri, document.version, edit] };

const findCodeActions = ({ file, snapshot }: Request, range: Span): Action[] =>
  file.files.withIncluders(file, (findIncluders, isTruncated) =>
    getCodeActions(snapshot, range, () => ({
      includers: file.resolver ? findIncluders(file.resolver.path) : [],
      isTruncated: isTruncated(),
    })),
  );

export function registerEditHandlers(connection: Connection, workspace: Workspace, client: ClientCapabilities): void {
  const wrapHandler = createHandlerWrapper(workspace);

  connection.onCompletion(
    wrapHandler((request) =>
      getCompletions(request.snapshot, request.offset).map((completion, index) =>
        toCompletionItem(request, completion, index, client),
      ),
    ),
  );
  connection.onSignatureHelp(
    wrapHandler(({ snapshot, offset }) => {
      const help = getSignatureHelp(snapshot, offset);
      if (!help) return undefined;
      const parameters = help.parameters.map(({ start, end }) => ({
        label: client.textDocument?.signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport
          ? ([start, end] as [number, number])
          : help.label.slice(start, end),
      }));
      return { signatures: [{ label: help.label, parameters }], activeSignature: 0, activeParameter: help.active };
    }),
  );
  connection.onCodeAction(
    wrapHandler((request, { range, context: { only } }) =>
      findCodeActions(request, rangeToSpan(request.file.document, range))
        .map((action) => toCodeAction(request, action))
        .filter(({ kind = '' }) => !only || only.some((requestedKind) => kind.startsWith(requestedKind)))
        .map((action) =>
          client.textDocument?.codeAction?.codeActionLiteralSupport ? action : toCommand(request.file, action),
        ),
    ),
  );
  connection.onPrepareRename(
    wrapHandler(({ file, snapshot, offset, toRange }) => {
      const target = file.files.withIncluders(file, (findIncluders) =>
        findRenameTarget(snapshot, offset, findIncluders),
      );
      return target && { range: toRange(target.span), placeholder: target.name };
    }),
  );
  const reportTruncation = (): void =>
    void connection.sendNotification(ShowMessageNotification.type, {
      type: MessageType.Warning,
      message: `The search for including files stopped after ${MAX_SEARCH_ENTRIES.toLocaleString('en')} directory entries. Rename may have missed a file that is not open.`,
    });
  const handleRename = wrapHandler(({ file, snapshot, offset }, { newName }: RenameParams) => {
    const renameResult = file.files.withIncluders(
      file,
      (findIncluders) => renameSymbol(snapshot, offset, newName, findIncluders),
      reportTruncation,
    );
    if ('error' in renameResult) throw new ResponseError(LSPErrorCodes.RequestFailed, renameResult.error);
    const changes: Record<string, LspTextEdit[]> = { [file.uri]: [] };
    for (const { span, text } of renameResult.edits) {
      const { uri, range } = file.files.toLocation(file, span);
      (changes[uri] ??= []).push({ range, newText: text });
    }
    return { changes };
  });
  connection.onRenameRequest((params) => {
    // The edits are offsets into the included files, so those must be current even if no event has arrived.
    workspace.refreshIncludes();
    return handleRename(params);
  });
  connection.onDocumentOnTypeFormatting(
    wrapHandler(({ file, snapshot, offset, toTextEdit }) =>
      file.language === 'loc' ? outdentHeader(snapshot, offset).map(toTextEdit) : [],
    ),
  );
  connection.onDocumentFormatting(
    wrapHandler(({ file, snapshot: { text }, toTextEdit }) => {
      const formatted = formatSource(file.language, text);
      return 'text' in formatted ? computeLineEdits(text, formatted.text).map(toTextEdit) : undefined;
    }),
  );
}
