import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DiagnosticSeverity, DiagnosticTag, type Diagnostic as LspDiagnostic } from 'vscode-languageserver';
import { spanToRange } from '../api/lines';
import { replaceControlCharacters } from '../base/text-format';
import type { Diagnostic, Severity } from '../languages/text/diagnostic';
import { OpenFile } from './open-file';

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

/**
 * Maps each diagnostic code to its section in the installed diagnostics.md, so links work offline. A link names a line,
 * because editors ignore anchors.
 */
function readLinks(): Map<string, string> {
  const page = join(__dirname, 'diagnostics.md');
  try {
    const lines = readFileSync(page, 'utf8').split('\n');
    return new Map(
      lines.flatMap((line, lineIndex) =>
        line.startsWith('### ') ? [[line.slice(4).trim(), `${pathToFileURL(page).href}#L${lineIndex + 1}`]] : [],
      ),
    );
  } catch {
    return new Map();
  }
}

let links: ReadonlyMap<string, string> | undefined;

export function toLspDiagnostic(file: OpenFile, diagnostic: Diagnostic): LspDiagnostic {
  const { code, severity, message, span, notes = [], related, unnecessary } = diagnostic;
  const href = (links ??= readLinks()).get(code);
  return {
    source: 'loclens',
    code,
    codeDescription: href === undefined ? undefined : { href },
    severity: SEVERITIES[severity],
    message: replaceControlCharacters([message, ...notes].join('\n')),
    range: spanToRange(file.document, span),
    tags: unnecessary ? [DiagnosticTag.Unnecessary] : undefined,
    relatedInformation: related?.map((reference) => ({
      message: replaceControlCharacters(reference.message),
      location: file.files.toLocation(file, reference.span),
    })),
  };
}
