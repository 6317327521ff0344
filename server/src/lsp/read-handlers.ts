// Handles the LSP requests that only read a file.
import {
  type ClientCapabilities,
  type Connection,
  DocumentHighlightKind,
  type DocumentSymbol,
  FoldingRangeKind,
  MarkupKind,
  type SemanticTokens,
  SemanticTokensBuilder,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver';
import { rangeToSpan } from '../api/lines';
import { getCodeLenses } from '../ide/code-lenses';
import { getHover } from '../ide/hover';
import { toPlainText } from '../ide/hover/markdown';
import { getInlayHints } from '../ide/inlay-hints';
import { findDefinitionSpan, findReferences } from '../ide/navigation';
import { getSemanticTokens, TOKEN_MODIFIERS, TOKEN_TYPES } from '../ide/semantic-tokens';
import { getFoldingRanges, type OutlineItem, getOutline } from '../ide/structure';
import { toLspCommand } from './commands';
import { supportsViews } from './publisher';
import { awaitCancellable, createHandlerWrapper, type Request } from './request';
import type { Workspace } from './workspace';

/** How long a hover request waits for pending models, which follow shortly after a "counter-model" verdict. */
const MODEL_TIMEOUT_MS = 2000;

type SymbolKinds = Record<OutlineItem['kind'], SymbolKind>;

/** Maps outline kinds to LSP kinds. A client that lists no kinds supports only those of the first version of LSP. */
const getSymbolKinds = ({ textDocument }: ClientCapabilities): SymbolKinds => ({
  section: SymbolKind.Namespace,
  task: textDocument?.documentSymbol?.symbolKind?.valueSet ? SymbolKind.Event : SymbolKind.Method,
  function: SymbolKind.Function,
  constant: SymbolKind.Constant,
  sort: SymbolKind.Class,
});

const toDocumentSymbol = (
  request: Request,
  { name, detail, kind, span, nameSpan, children }: OutlineItem,
  kinds: SymbolKinds,
): DocumentSymbol => ({
  name,
  detail,
  kind: kinds[kind],
  range: request.toRange(span),
  selectionRange: request.toRange(nameSpan),
  children: children.map((child) => toDocumentSymbol(request, child, kinds)),
});

const toSymbolInformation = (
  request: Request,
  { name, kind, span, children }: OutlineItem,
  kinds: SymbolKinds,
): SymbolInformation[] => [
  { name, kind: kinds[kind], location: { uri: request.file.uri, range: request.toRange(span) } },
  ...children.flatMap((child) => toSymbolInformation(request, child, kinds)),
];

function encodeSemanticTokens({ snapshot, toRange }: Request): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  for (const { span, type, modifiers } of getSemanticTokens(snapshot)) {
    const { start, end } = toRange(span);
    if (start.line !== end.line) continue;
    const bits = modifiers.reduce((mask, modifier) => mask | (1 << TOKEN_MODIFIERS.indexOf(modifier)), 0);
    builder.push(start.line, start.character, span.end - span.start, TOKEN_TYPES.indexOf(type), bits);
  }
  return builder.build();
}

export function registerReadHandlers(connection: Connection, workspace: Workspace, client: ClientCapabilities): void {
  const wrapHandler = createHandlerWrapper(workspace);

  const handleHover = wrapHandler(({ snapshot, offset, toRange }) => {
    const hover = getHover(snapshot, offset);
    if (!hover) return undefined;
    const contents = client.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown)
      ? { kind: MarkupKind.Markdown, value: hover.markdown }
      : { kind: MarkupKind.PlainText, value: toPlainText(hover.markdown) };
    return { range: toRange(hover.span), contents };
  });
  connection.onHover(async (params, token) => {
    await awaitCancellable(workspace.get(params.textDocument.uri)?.waitForModels(MODEL_TIMEOUT_MS), token);
    return handleHover(params);
  });
  connection.onDefinition(
    wrapHandler(({ file, snapshot, offset }) => {
      const span = file.files.withIncluders(file, (findIncluders) =>
        findDefinitionSpan(snapshot, offset, findIncluders),
      );
      return span && file.files.toLocation(file, span);
    }),
  );
  connection.onReferences(
    wrapHandler(({ file, snapshot, offset }, { context }) =>
      file.files
        .withIncluders(file, (findIncluders) => findReferences(snapshot, offset, findIncluders))
        .filter(({ isDeclaration }) => !isDeclaration || context.includeDeclaration)
        .map(({ span }) => file.files.toLocation(file, span)),
    ),
  );
  connection.onDocumentHighlight(
    wrapHandler(({ snapshot, offset, toRange }) =>
      findReferences(snapshot, offset)
        .filter(({ span }) => span.file === undefined)
        .map(({ span, isDeclaration }) => ({
          range: toRange(span),
          kind: isDeclaration ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    ),
  );
  connection.onDocumentSymbol(
    wrapHandler((request) =>
      client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? getOutline(request.snapshot).map((item) => toDocumentSymbol(request, item, getSymbolKinds(client)))
        : getOutline(request.snapshot).flatMap((item) => toSymbolInformation(request, item, getSymbolKinds(client))),
    ),
  );
  connection.onFoldingRanges(
    wrapHandler(({ snapshot, toRange }) =>
      getFoldingRanges(snapshot).map(({ span, isComment }) => ({
        startLine: toRange(span).start.line,
        endLine: toRange(span).end.line,
        kind: isComment ? FoldingRangeKind.Comment : undefined,
      })),
    ),
  );
  // Only VS Code supports a lens without a command. Other editors would try to run it and fail.
  const supportsLabelLenses = supportsViews(client);
  connection.onCodeLens(
    wrapHandler(({ file, snapshot, toRange }) =>
      (workspace.settings.codeLens ? getCodeLenses(snapshot) : []).map(({ span, title, invocation }) => ({
        range: toRange({ start: span.start, end: span.start }),
        command:
          invocation || !supportsLabelLenses
            ? toLspCommand(title, file.uri, invocation ?? { command: 'check', tasks: [] })
            : { title, command: '' },
      })),
    ),
  );
  connection.languages.inlayHint.on(
    wrapHandler(({ file: { document }, snapshot }, params) =>
      getInlayHints(snapshot, rangeToSpan(document, params.range), workspace.settings.inlayHints).map(
        ({ offset, label, tooltip }) => ({ position: document.positionAt(offset), label, tooltip, paddingLeft: true }),
      ),
    ),
  );
  connection.languages.semanticTokens.on(
    async (params) => (await wrapHandler(encodeSemanticTokens)(params)) ?? { data: [] },
  );
}
