// One offset space for a root file and the files that it includes.
import { getSpan, type FileSpan, type Span } from './text/span';

/** Included files start at a multiple of this, so most edits of the root file move no cached span. */
const ALIGNMENT = 4096;

interface MappedFile {
  readonly path: string;
  readonly baseOffset: number;
  /** The `Include` of the root file through which this file is first reached. */
  readonly includeSpan: Span;
}

/** The root file keeps its offsets. Each included file is appended after at least one line break. */
export class SourceMap {
  private readonly files: MappedFile[] = [];
  private concatenatedText: string;

  constructor(private readonly rootText: string) {
    this.concatenatedText = rootText;
  }

  /** The texts of all files, each at its base offset. */
  get text(): string {
    return this.concatenatedText;
  }

  get includedPaths(): string[] {
    return this.files.map(({ path }) => path);
  }

  /** Appends a file and returns its base offset. */
  addFile(path: string, text: string, includeSpan: Span): number {
    const { length } = this.concatenatedText;
    const baseOffset = this.files.length > 0 ? length + 1 : (Math.floor(length / ALIGNMENT) + 1) * ALIGNMENT;
    this.concatenatedText += '\n'.repeat(baseOffset - length) + text;
    this.files.push({ path, baseOffset, includeSpan });
    return baseOffset;
  }

  /** Returns `undefined` if the file at `path` is not included. */
  getBaseOffset(path: string): number | undefined {
    return this.files.find((file) => file.path === path)?.baseOffset;
  }

  isInRoot(span: Span): boolean {
    return span.end <= this.rootText.length;
  }

  /** Returns the span relative to its own file. `file` is unset for the root file. */
  toFileSpan(span: Span): FileSpan {
    const file = this.findFile(span);
    if (!file) return getSpan(span);
    return { file: file.path, start: span.start - file.baseOffset, end: span.end - file.baseOffset };
  }

  /** Returns `span` if it is in the root file, and otherwise the span of its `Include`, with `origin` set. */
  toRootSpan(span: Span): Span {
    const file = this.findFile(span);
    return file ? { ...file.includeSpan, origin: this.toFileSpan(span) } : span;
  }

  private findFile({ start }: Span): MappedFile | undefined {
    return this.files.findLast(({ baseOffset }) => baseOffset <= start);
  }
}
