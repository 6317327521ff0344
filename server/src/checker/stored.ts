// The file in which the certificates of one specification are stored.

import { encodeMessage } from '../logic/encoding';
import type { Certificate } from './certificate';
import { assertRule } from './errors';
import { createArrayReader, createObjectReader, readNatural, readString, readUnchecked } from './json-readers';

export const CERTIFICATE_FORMAT = 1;

/** One entry of the file. `readCertificate` checks `tables` and `certificate`. */
export interface StoredTask {
  readonly name: string;
  readonly verdict: string;
  /** The sorts, symbols and terms, to which `certificate` refers by index. */
  readonly tables: unknown;
  readonly certificate: unknown;
}

export function storeCertificate(name: string, certificate: Certificate): StoredTask {
  const [tables, body] = encodeMessage(certificate)
    .split('\n')
    .map((line): unknown => JSON.parse(line));
  return { name, verdict: certificate.verdict, tables, certificate: body };
}

/** Writes one task per line, so that a diff shows which certificates changed. */
export const formatCertificateFile = (tasks: readonly StoredTask[]): string =>
  `{"format":${CERTIFICATE_FORMAT},"tasks":[\n${tasks.map((task) => JSON.stringify(task)).join(',\n')}\n]}\n`;

function parseJson(text: string): unknown {
  let [value, syntaxError]: [unknown?, string?] = [];
  try {
    // Some Windows tools prepend a byte order mark.
    value = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    syntaxError = (error as SyntaxError).message;
  }
  assertRule(syntaxError === undefined, { code: 'invalid-json', detail: syntaxError ?? '' });
  return value;
}

const readStoredTask = createObjectReader<StoredTask>({
  name: readString,
  verdict: readString,
  tables: readUnchecked,
  certificate: readUnchecked,
});

/** Throws a `Rejection` unless `text` is a certificate file of a supported format. */
export function parseCertificateFile(text: string): StoredTask[] {
  const file = parseJson(text);
  const { format } = createObjectReader({ format: readNatural })(file);
  assertRule(format === CERTIFICATE_FORMAT, {
    code: 'unsupported-format',
    expected: CERTIFICATE_FORMAT,
    actual: format,
  });
  return createObjectReader({ tasks: createArrayReader(readStoredTask) })(file).tasks;
}
