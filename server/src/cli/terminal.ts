export const indentLines = (lines: readonly string[], indentWidth = 2): string[] =>
  lines.flatMap((line) => line.split('\n')).map((line) => ' '.repeat(indentWidth) + line);

export const getTerminalWidth = (): number => Math.min(process.stdout.columns ?? 100, 120);

/** Joins `items` with commas into lines of at most `width` characters. A longer item is split after its own commas. */
export function wrapItems(items: readonly string[], width: number): string[] {
  const parts = items.map((item, index) => (index < items.length - 1 ? `${item},` : item));
  const lines: string[] = [];
  for (const part of parts.flatMap((text) =>
    text.length > width ? text.split(/(?<=\),) |(?<=,) (?![^(]*\))/) : text,
  )) {
    const lastLine = lines.at(-1);
    if (lastLine !== undefined && lastLine.length + part.length < width) lines[lines.length - 1] += ` ${part}`;
    else lines.push(part);
  }
  return lines;
}
