// Decodes the bytes of a source file, and encodes text in the same form.
import { isAscii, isUtf8 } from 'node:buffer';

export interface SourceEncoding {
  readonly charset: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
  readonly byteOrderMark: boolean;
}

export interface DecodedSource {
  /** The text without the byte-order mark. */
  readonly text: string;
  readonly encoding: SourceEncoding;
}

type Charset = SourceEncoding['charset'];

const BYTE_ORDER_MARK = '\ufeff';
const CLOSING_BRACKET = 0x29;
const UTF8_MARK = Buffer.from(BYTE_ORDER_MARK);

/** A specification starts with a byte-order mark or an ASCII character, which in UTF-16 has a zero byte. */
function detectCharset(bytes: Uint8Array): Charset {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** Returns a function that decodes successive chunks, and throws on bytes that are invalid in `charset`. */
function createDecoder(charset: Charset): (bytes: Uint8Array, isLast: boolean) => string {
  const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
  // Without `stream`, some releases of Node 22 decode Windows-1252 as ISO 8859-1.
  return (bytes, isLast) => decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : '');
}

/** Throws on invalid UTF-16. No byte is replaced, so different bytes never decode to the same text. */
export function decodeSource(bytes: Uint8Array): DecodedSource {
  const charset = detectCharset(bytes);
  const hasUtf8Mark = UTF8_MARK.equals(bytes.subarray(0, UTF8_MARK.length));
  const text = createDecoder(charset)(hasUtf8Mark ? bytes.subarray(UTF8_MARK.length) : bytes, true);
  const hasUtf16Mark = !hasUtf8Mark && text.startsWith(BYTE_ORDER_MARK);
  return { text: text.slice(Number(hasUtf16Mark)), encoding: { charset, byteOrderMark: hasUtf8Mark || hasUtf16Mark } };
}

/**
 * Decodes streamed input incrementally. The first bytes that are not plain ASCII determine the charset. Throws if later
 * bytes are invalid in that charset.
 */
export async function* decodeStream(chunks: AsyncIterable<Uint8Array>): AsyncIterable<string> {
  let decode: ReturnType<typeof createDecoder> | undefined;
  let pending = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (decode) {
      yield decode(chunk, false);
      continue;
    }
    pending = Buffer.concat([pending, chunk]);
    // A final non-ASCII byte may belong to an incomplete character.
    if (pending.length < 2 ? pending[0] !== CLOSING_BRACKET : pending[pending.length - 1] > 0x7f) continue;
    const charset = detectCharset(pending);
    if (charset !== 'utf-8' || !isAscii(pending)) decode = createDecoder(charset);
    yield decode ? decode(pending, false) : pending.toString();
    pending = Buffer.alloc(0);
  }
  yield decode ? decode(pending, true) : decodeSource(pending).text;
}

function encodeWindows1252(text: string): Uint8Array {
  const allBytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const characters = createDecoder('windows-1252')(allBytes, true);
  return Uint8Array.from(text, (character) => {
    if (!characters.includes(character)) throw new Error(`cannot encode \`${character}\` in Windows-1252`);
    return characters.indexOf(character);
  });
}

export function encodeSource(text: string, { charset, byteOrderMark }: SourceEncoding): Uint8Array {
  const mark = byteOrderMark ? BYTE_ORDER_MARK : '';
  if (charset === 'windows-1252') return Buffer.concat([Buffer.from(mark), encodeWindows1252(text)]);
  const bytes = Buffer.from(mark + text, charset === 'utf-8' ? 'utf8' : 'utf16le');
  return charset === 'utf-16be' ? bytes.swap16() : bytes;
}
