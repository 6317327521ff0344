// Replaces each `Include` by the sections of its file, so that all files are elaborated and checked as one.

import type { Includer, LoadResult, LoadError } from '../includer';
import { SourceMap } from '../source-map';
import { createDiagnostic } from '../text/codes';
import { isError, type Diagnostic } from '../text/diagnostic';
import { MAX_FILE_LENGTH } from '../text/limits';
import { joinSpans, containsSpan, type Span } from '../text/span';
import { assembleFile, type LocFile, type LocSection } from './syntax/file';
import { filterSections } from './syntax/sections';
import { TEMPLATE_KEYWORDS } from './syntax/tokens';

const MAX_INCLUDE_DEPTH = 50;

const MAIN_TASK_KEYWORDS = ['Query', 'Prove', 'Interpolate', 'Constrain', 'Project'];

/** The sections that `Include` omits. `Invariant` is not among them: it is included as a hint. */
export const TASK_ONLY_KEYWORDS = [
  ...MAIN_TASK_KEYWORDS,
  ...TEMPLATE_KEYWORDS,
  ...['Ground_Formulas', 'Safe', 'Eliminate', 'Entails', 'Express'],
];

const LOAD_ERROR_MESSAGES: Record<LoadError['code'], string> = {
  missing: 'there is no such file',
  directory: 'it is a directory',
  'special-file': 'it is a FIFO, socket or device, not a regular file',
  'too-large': `it has more than ${MAX_FILE_LENGTH.toLocaleString('en')} characters`,
  unreadable: 'it cannot be read',
  'outside-workspace': 'it is outside the workspace, and the workspace is not trusted',
};

/** The sections and syntax diagnostics of all files, in the offsets of `sourceMap`. Only a failed `Include` remains. */
export interface Expansion extends LocFile {
  readonly sourceMap: SourceMap;
  readonly loads: readonly LoadResult[];
}

const hasMainTask = ({ sections }: LocFile): boolean =>
  filterSections(sections, ...MAIN_TASK_KEYWORDS).some(({ name }) => (name?.text ?? 'main') === 'main');

const isOmitted = ({ keyword, isMalformed }: LocSection): boolean =>
  !isMalformed && TASK_ONLY_KEYWORDS.includes(keyword.text);

class IncludeExpander implements Expansion {
  readonly sections: LocSection[] = [];
  readonly diagnostics: Diagnostic[];
  readonly loads: LoadResult[] = [];
  readonly sourceMap: SourceMap;

  constructor(
    private readonly root: LocFile,
    text: string,
    private readonly includer: Includer | undefined,
  ) {
    this.diagnostics = [...root.diagnostics];
    this.sourceMap = new SourceMap(text);
  }

  /** `ancestors` are the paths of the included files being expanded, outermost first. */
  expandSections(sections: readonly LocSection[], ancestors: readonly string[], rootSpan?: Span): void {
    for (const section of sections) {
      if (section.keyword.text !== 'Include' || section.isMalformed) {
        this.sections.push(section);
        continue;
      }
      const [operand] = section.operands;
      const span = joinSpans(section.keyword, operand);
      const failureReason = this.expandInclude(operand.text, ancestors, rootSpan ?? span);
      if (failureReason === undefined) continue;
      this.sections.push(section);
      this.diagnostics.push(
        createDiagnostic('bad-include', span, `cannot include "${operand.text}": ${failureReason}`),
      );
    }
  }

  /** Appends the sections of the file unless it is already included. Returns the reason if that fails. */
  private expandInclude(includePath: string, ancestors: readonly string[], rootSpan: Span): string | undefined {
    const { includer, sourceMap } = this;
    if (!includer) return 'this text has no file path to resolve it against';
    if (ancestors.length >= MAX_INCLUDE_DEPTH) return `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`;
    const includeChain = [includer.getRootPath(), ...ancestors];
    const load = includer.load(includeChain[includeChain.length - 1], includePath);
    const { path, content } = load;
    this.loads.push(load);
    if (includeChain.includes(path)) {
      const names = [...includeChain.slice(includeChain.indexOf(path)), path].map((chainPath) =>
        includer.pathApi.basename(chainPath),
      );
      return `the files form a cycle: ${names.join(' → ')}`;
    }
    if (typeof content !== 'string')
      return LOAD_ERROR_MESSAGES[content.code] + (content.systemCode ? ` (${content.systemCode})` : '');
    if (sourceMap.getBaseOffset(path) !== undefined) return undefined;

    const baseOffset = sourceMap.addFile(path, content, rootSpan);
    const file = assembleFile(
      includer
        .parse(path, content)
        .chunks.map((chunk) => ({ ...chunk, start: chunk.start + baseOffset, end: chunk.end + baseOffset })),
    );
    this.addDiagnostics(file);
    const sections = file.sections.flatMap((section) => (isOmitted(section) ? [] : { ...section, file: path }));
    this.expandSections(sections, [...ancestors, path], rootSpan);
    return undefined;
  }

  /** A syntax error is reported even in an omitted section, because it may hide the header of the next section. */
  private addDiagnostics(file: LocFile): void {
    const omittedSections = file.sections.filter(isOmitted);
    for (const diagnostic of file.diagnostics)
      if (isError(diagnostic) || !omittedSections.some((section) => containsSpan(section, diagnostic.span)))
        this.diagnostics.push(diagnostic);
    if (hasMainTask(file) || !hasMainTask(this.root)) return;
    const message = 'the `Ground_Formulas` of an included file are not part of the task `main` of the including file';
    for (const { header, clauses } of filterSections(omittedSections, 'Ground_Formulas'))
      if (clauses.length > 0) this.diagnostics.push(createDiagnostic('ignored-section', header, message));
  }
}

export function expandIncludes(root: LocFile, text: string, includer: Includer | undefined): Expansion {
  const expander = new IncludeExpander(root, text, includer);
  expander.expandSections(root.sections, []);
  return expander;
}
