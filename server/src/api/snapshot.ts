import { createPrinter, type Print } from '../languages/printer';
import type { SourceFile } from '../languages/source';
import type { Specification } from '../languages/specification';
import type { UnsatisfiablePart, FileAnalysis, Group, TaskState } from './analysis/file-analysis';
import { getInsertableText } from './insertable-text';

export type { Print };

/** The source and all analysis results of one version of a file. Every feature is computed from a snapshot. */
export interface Snapshot {
  readonly source: SourceFile;
  readonly text: string;
  readonly specification: Specification;
  /** Prints a formula in the language of the file. */
  readonly print: Print;
  /**
   * Prints a formula that the user may paste, as text that passed the round-trip check if there is any, and otherwise
   * like `print`.
   */
  readonly printInsertableFormula: Print;
  readonly groups: readonly Group[];
  /** Empty while the file has errors. */
  readonly tasks: readonly TaskState[];
  readonly unsatisfiableParts: readonly UnsatisfiablePart[];
}

export function createSnapshot(source: SourceFile, analysis: FileAnalysis): Snapshot {
  const specification = source.getSpecification();
  const print = createPrinter(specification);
  return {
    source,
    text: source.text,
    specification,
    print,
    printInsertableFormula: (formula) => getInsertableText(specification, formula) ?? print(formula),
    groups: analysis.getGroups(),
    tasks: analysis.getTaskStates(),
    unsatisfiableParts: analysis.getUnsatisfiableParts(),
  };
}
