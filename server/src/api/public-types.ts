// The types of the JSON report and of the library API. The build copies this file, so it must have no imports.

/** Lines and characters are zero-based. */
export interface ReportRange {
  readonly start: { readonly line: number; readonly character: number };
  readonly end: { readonly line: number; readonly character: number };
}

export interface DiagnosticReport {
  readonly code: string;
  readonly severity: 'error' | 'warning' | 'information' | 'hint';
  readonly message: string;
  readonly range: ReportRange;
  readonly notes?: readonly string[];
  readonly related?: readonly { readonly message: string; readonly path?: string; readonly range: ReportRange }[];
}

export interface LocalityReport {
  readonly symbols: readonly string[];
  readonly level: number;
  readonly status: 'local' | 'non-local' | 'unknown';
  readonly reason: string;
  readonly witness?: readonly string[];
  readonly cycle?: readonly { readonly from: string; readonly to: string; readonly by: string }[];
  readonly repairs?: readonly {
    readonly title: string;
    readonly equivalent: boolean;
    readonly makesLocal: boolean;
    readonly formulas: readonly string[];
  }[];
}

export interface ModelReport {
  readonly total: boolean;
  /** Set if the verdict is `unknown`. The model may then violate the axioms. */
  readonly candidate?: true;
  readonly note?: string;
  readonly text: readonly string[];
  readonly definitions?: readonly string[];
  readonly smtlib?: string;
}

export interface StateReport {
  readonly step?: string;
  readonly inputs?: Readonly<Record<string, string>>;
  readonly state: readonly string[];
  readonly changed: readonly string[];
}

export interface TaskReport {
  readonly name: string;
  readonly verdict: 'sat' | 'unsat' | 'unknown';
  readonly expected?: 'sat' | 'unsat';
  readonly outcome: 'passed' | 'failed' | 'noted' | 'undecided';
  readonly reason: string;
  /** The cause of an `unknown` verdict, as one of the documented reason codes. */
  readonly reasonCode?: string;
  readonly evidence?: 'certified' | 'locality' | 'solver';
  readonly model?: ModelReport;
  readonly core?: readonly ReportRange[];
  readonly coreNames?: readonly string[];
  readonly vacuous?: readonly ReportRange[];
  readonly interpolants?: readonly string[];
  readonly interpolationFailures?: readonly string[];
  readonly formula?: string;
  readonly formulaNote?: string;
  readonly strength?: 'weakest' | 'sufficient' | 'strongest' | 'consequence';
  readonly formulaFailure?: string;
  readonly trace?: readonly StateReport[];
  readonly mayBeShorter?: boolean;
  readonly invariant?: { readonly text: readonly string[] };
  readonly safeFor?: number;
  readonly lemmas?: readonly string[];
  readonly strengthening?: readonly string[];
  readonly strengtheningFailure?: string;
  readonly violation?: readonly StateReport[];
  readonly locality?: readonly LocalityReport[];
  readonly stats: {
    readonly instances: number;
    readonly milliseconds: number;
    readonly methods?: readonly {
      readonly name: string;
      readonly turns: number;
      readonly work: number;
      readonly milliseconds: number;
      readonly ended: 'decided' | 'interrupted' | 'exhausted';
    }[];
    readonly axioms?: readonly { readonly range: ReportRange; readonly name?: string; readonly instances: number }[];
  };
}

/** An entry of `files` in the output of `loclens check --json`. */
export interface FileReport {
  readonly path: string;
  readonly diagnostics: readonly DiagnosticReport[];
  readonly locality: readonly LocalityReport[];
  /** Empty if any diagnostic is an error. */
  readonly tasks: readonly TaskReport[];
}

export interface LibraryOptions {
  /** By default, the language is detected from the extension of `path`, or else from the text. */
  readonly language?: 'loc' | 'smtlib';
  /** The timeout for each task, in seconds. The default is 10. */
  readonly timeout?: number;
  /** Aborts the check. The promise then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** The file path against which `Include` paths are resolved. Without it, `Include` reads no files. */
  readonly path?: string;
  /** `budget`, `strengthen` and `explain` correspond to the command-line flags with the same names. */
  readonly budget?: number;
  readonly strengthen?: boolean;
  readonly explain?: boolean;
}

/**
 * Checks `text` and reports its errors as diagnostics. The promise rejects only if an argument is invalid or the check
 * is aborted.
 */
export type CheckText = (text: string, options?: LibraryOptions) => Promise<FileReport>;
