// The context that is shared by all handlers of requests about a file.
import { type CancellationToken, LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';
import type { Position, Range, TextEdit as LspTextEdit } from 'vscode-languageserver';
import { spanToRange } from '../api/lines';
import type { Snapshot } from '../api/snapshot';
import type { Span, TextEdit } from '../languages/text/span';
import type { OpenFile } from './open-file';
import type { Workspace } from './workspace';

interface Params {
  readonly textDocument: { readonly uri: string };
  readonly position?: Position;
}

export interface Request {
  readonly file: OpenFile;
  readonly snapshot: Snapshot;
  /** The offset of the request's position, or 0 if it has none. */
  readonly offset: number;
  readonly toRange: (span: Span) => Range;
  readonly toTextEdit: (edit: TextEdit) => LspTextEdit;
}

export type HandlerWrapper = <P extends Params, Result>(
  handler: (request: Request, params: P) => Result | undefined,
) => (params: P) => Promise<Result | null>;

/**
 * Returns a wrapper that passes a snapshot and offsets to a handler, and responds with null if the file is not open.
 */
export const createHandlerWrapper =
  (workspace: Workspace): HandlerWrapper =>
  (handler) =>
  async (params) => {
    const file = workspace.get(params.textDocument.uri);
    if (!file) return null;
    if (file.source.hasPendingEdits) {
      // Wait for the full parse. Editors send requests after every keystroke, and each would otherwise parse the whole
      // file.
      const { version } = file.document;
      await file.waitUntil(() => !file.source.hasPendingEdits || file.document.version !== version);
      if (workspace.get(file.uri) !== file || file.document.version !== version)
        throw new ResponseError(LSPErrorCodes.ContentModified, 'the text has changed');
    }
    const toRange = (span: Span): Range => spanToRange(file.document, span);
    const request: Request = {
      file,
      snapshot: file.getSnapshot(),
      offset: params.position ? file.document.offsetAt(params.position) : 0,
      toRange,
      toTextEdit: ({ span, text }) => ({ range: toRange(span), newText: text }),
    };
    return handler(request, params) ?? null;
  };

/**
 * Resolves with the result of `operation`, or rejects with `RequestCancelled` as soon as the client cancels `token`.
 */
export function awaitCancellable<T>(
  operation: T | Promise<T>,
  token: CancellationToken,
  onCancel?: () => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const subscription = token.onCancellationRequested(() => {
      reject(new ResponseError(LSPErrorCodes.RequestCancelled, 'the request was cancelled'));
      onCancel?.();
    });
    Promise.resolve(operation)
      .then(resolve, reject)
      .finally(() => subscription.dispose());
  });
}
