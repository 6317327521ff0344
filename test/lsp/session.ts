import { onTestFinished } from 'vitest';
import type { ClientCapabilities, Diagnostic } from 'vscode-languageserver';
import { CLI } from '../support/build';
import { LanguageClient } from '../support/language-client';

export const URI = 'file:///work%20space/caf%C3%A9.loc';

export const MONOTONE =
  'Default_sort := real;\nExtension_functions := {(f, 1)}\nClauses := (FORALL x, y). x <= y --> f(x) <= f(y);\n';

/** The smallest known solution has 17 digits, so no solver terminates on this equation. */
export const NONTERMINATING = 'x * x * x + y * y * y + z * z * z = 42';

/** The capabilities of a current editor, restricted to those that the server reads. */
const MODERN_CAPABILITIES: ClientCapabilities['textDocument'] = {
  hover: { contentFormat: ['markdown'] },
  codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
  signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
};

export const WITH_VIEWS: ClientCapabilities = { experimental: { loclensViews: true } };

/** Starts a server that is stopped after the test. Its timeout is 600 s unless `settings` overrides it. */
export async function startServer(
  capabilities: ClientCapabilities = {},
  settings: object = {},
): Promise<LanguageClient> {
  const client = await LanguageClient.start(
    CLI,
    { textDocument: MODERN_CAPABILITIES, ...capabilities },
    { timeout: 600, ...settings },
  );
  onTestFinished(() => client.stop());
  return client;
}

export const getCodes = (diagnostics: readonly Diagnostic[]): unknown[] => diagnostics.map(({ code }) => code);
