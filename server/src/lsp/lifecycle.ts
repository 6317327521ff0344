// Enforces the LSP rules for messages that arrive before `initialize`, after `shutdown`, or without required
// parameters.
import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type ResponseMessage,
} from 'vscode-languageserver/node';

function isDocumentMissing(method: string, params: unknown): boolean {
  const { textDocument, contentChanges } = (params ?? {}) as {
    textDocument?: { uri?: unknown; text?: unknown };
    contentChanges?: unknown;
  };
  if (!method.startsWith('textDocument/')) return false;
  if (typeof textDocument?.uri !== 'string') return true;
  if (method === 'textDocument/didOpen') return typeof textDocument.text !== 'string';
  const isChange = (change: { text?: unknown } | null): boolean => typeof change?.text === 'string';
  return method === 'textDocument/didChange' && !(Array.isArray(contentChanges) && contentChanges.every(isChange));
}

export class Lifecycle implements MessageStrategy {
  private stage: 'new' | 'starting' | 'serving' | 'shut down' = 'new';

  constructor(private readonly writer: MessageWriter) {}

  get hasShutDown(): boolean {
    return this.stage === 'shut down';
  }

  markStarted(): void {
    this.stage = 'serving';
  }

  /** Responds to a rejected request with an error, and drops a rejected notification. */
  readonly handleMessage: MessageStrategy['handleMessage'] = (message, next) => {
    const error =
      Message.isRequest(message) || Message.isNotification(message)
        ? this.validateMessage(message.method, message.params)
        : undefined;
    if (!error) return next(message);
    if (Message.isRequest(message))
      this.writer.write({ jsonrpc: '2.0', id: message.id, error } as ResponseMessage).catch(() => undefined);
    return undefined;
  };

  private validateMessage(method: string, params: unknown): ResponseMessage['error'] {
    const { stage } = this;
    if (method === 'exit') return undefined;
    if (method === 'initialize' && stage === 'new') return void (this.stage = 'starting');
    if (method === 'initialize' || stage === 'shut down')
      return {
        code: ErrorCodes.InvalidRequest,
        message: `the server is ${stage === 'shut down' ? stage : 'already initialized'}`,
      };
    if (stage !== 'serving') return { code: ErrorCodes.ServerNotInitialized, message: 'the server is not initialized' };
    if (method === 'shutdown') this.stage = 'shut down';
    return isDocumentMissing(method, params)
      ? { code: ErrorCodes.InvalidParams, message: 'the document is missing' }
      : undefined;
  }
}
