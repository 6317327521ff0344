// The representation of a file after name and sort resolution, shared by both input languages.
import type { Interval } from '../logic/guards';
import type { DeclaredLevel, Problem, Question, TaskProblem, TransitionSystem } from '../logic/problem/problem';
import { getFormulas } from '../logic/problem/rules';
import type { Sort } from '../logic/sort';
import type { FunctionSymbol } from '../logic/symbol';
import { TRUE, type Term, type Variable } from '../logic/term';
import type { LocStyle } from './loc/print';
import type { SourceMap } from './source-map';
import { isError, type Diagnostic } from './text/diagnostic';
import type { FileSpan, Span } from './text/span';

export type Language = 'loc' | 'smtlib';

/**
 * An occurrence of a term in the source. Spans are relative to the start of the statement, so they remain valid when
 * the statement moves.
 */
export interface Occurrence {
  readonly term: Term;
  readonly span: Span;
  /** For an application, a constant or a variable, the span of its name. */
  readonly nameSpan?: Span;
  /**
   * For a variable, the span of its name in the binding quantifier. For the binding occurrence, this is its own span.
   */
  readonly binder?: Span;
}

export interface Statement {
  /** The closed formula, with explicit null guards and interval guards, and negated or primed as its task requires. */
  readonly formula: Term;
  /** The span of the clause without its `;` in a `.loc` file, or of the asserted term in SMT-LIB. */
  readonly span: Span;
  /** Every subterm and subformula in the source, innermost first. */
  readonly occurrences: readonly Occurrence[];
  /**
   * True if the formula is derived from `Interval` or from several clauses, so that there is no source text to replace.
   */
  readonly derived?: boolean;
  /** The name of its `Axiom` section, or its `:named` label. */
  readonly name?: string;
  /** For an included statement, its location in the included file. `span` is then the span of the `Include`. */
  readonly included?: FileSpan;
}

export type TaskKind =
  | 'query'
  | 'prove'
  | 'interpolate'
  | 'constrain'
  | 'project'
  | 'invariant'
  | 'safe'
  | 'check'
  | 'template'
  | 'precondition'
  | 'eliminate'
  | 'entails'
  | 'express';

export interface Task {
  readonly name: string;
  readonly kind: TaskKind;
  readonly expected?: 'sat' | 'unsat';
  /** The span of the keyword and the name, where the verdict is displayed. */
  readonly header: Span;
  readonly span: Span;
  readonly axioms: readonly Statement[];
  readonly goal: readonly Statement[];
  readonly question: Question;
  readonly hints?: Problem['hints'];
  readonly script?: Problem['script'];
  /** For each partition, the span at which each interpolant is displayed: the end of the part before the cut. */
  readonly cuts?: readonly (readonly Span[])[];
  /** The term spans of each `get-value` command that follows the check. */
  readonly valueRequests?: readonly (readonly Span[])[];
  /** For an obligation of a step, the header of that step. */
  readonly stepHeader?: Span;
}

export interface SymbolInfo {
  readonly symbol: FunctionSymbol;
  /** The span of the name in its declaration. */
  readonly declaration?: FileSpan;
  /** Describes where the sort was inferred from, such as "argument 1 of f". */
  readonly sortOrigin: string;
  /** The spans of its occurrences outside formulas: in declarations, `State`, `Parameters` and `onto`. */
  readonly mentions: readonly Span[];
  /** True for a relation of a `.loc` file, which takes its arguments in square brackets. */
  readonly relation?: boolean;
}

/** A name that is not a symbol of the problem, with its occurrences in this file. */
export interface Binding {
  readonly kind: 'sort' | 'value' | 'definition' | 'declaration' | 'input' | 'local';
  readonly name: string;
  /** The text of its declaration, for hovers. */
  readonly label: string;
  readonly declaration: FileSpan;
  /**
   * The spans of all occurrences, including the declaration if it is in this file. A span includes the primes of the
   * name.
   */
  readonly spans: readonly Span[];
  /** The span in which the name is visible. Unset if it is visible in the whole file. */
  readonly scope?: Span;
}

/** A name that is expanded at each use: a definition, or a value of an enumeration. */
export interface Abbreviation {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly body: Term;
  readonly declaration: FileSpan;
}

export interface Specification {
  readonly language: Language;
  readonly defaultSort: Sort;
  readonly symbols: ReadonlyMap<string, SymbolInfo>;
  /** The sorts that the file declares, by name. */
  readonly sorts: ReadonlyMap<string, Sort>;
  readonly abbreviations: ReadonlyMap<string, Abbreviation>;
  /** Computes the bindings lazily, because only editor features need them. */
  readonly getBindings: () => readonly Binding[];
  readonly style: LocStyle;
  /** True if every name must be declared. */
  readonly strict?: boolean;
  /** The paths of all directly or transitively included files, including missing ones. */
  readonly includes: readonly string[];
  /** Set if a file is included: the specification with the statements and names of all files, in the offsets of `sourceMap`. */
  readonly expanded?: { readonly specification: Specification; readonly sourceMap: SourceMap };
  readonly levels: readonly DeclaredLevel[];
  readonly parameters: readonly FunctionSymbol[];
  readonly interval?: Interval;
  /**
   * The sets of axioms whose locality is checked: one for a `.loc` file, and one for each distinct check of a script.
   */
  readonly axiomSets: readonly (readonly Statement[])[];
  /** Every clause or assertion that was elaborated, from all sections, in its source form and order. */
  readonly statements: readonly Statement[];
  /** If `diagnostics` has an error, the file is only partly elaborated and no task may get a verdict. */
  readonly tasks: readonly Task[];
  readonly system?: TransitionSystem & {
    /** The axioms, including the `Interval` bounds on the constants of the system. */
    readonly axioms: readonly Term[];
    readonly initHeader?: Span;
    /** An included file has an `Invariant`. It is not among `invariants`, because no obligation assumes it. */
    readonly hasIncludedInvariants?: boolean;
    readonly stepHeaders: readonly Span[];
    /** The symbols that a VMT-LIB file names after `:next`. Results are stated without them. */
    readonly nextSymbols?: readonly FunctionSymbol[];
  };
  readonly diagnostics: readonly Diagnostic[];
}

export type TermParseResult = { readonly term: Term } | { readonly error: string };

export const getErrorDiagnostics = ({ diagnostics }: Specification): Diagnostic[] => diagnostics.filter(isError);

export const hasErrors = ({ diagnostics }: Specification): boolean => diagnostics.some(isError);

/** All updates of one symbol share a derived formula. Its repetitions become `TRUE`, which preserves each `FormulaIndex`. */
function getFormulasOnce(statements: readonly Statement[]): Term[] {
  const seen = new Set<Term>();
  return statements.map(({ formula, derived }) => {
    if (derived && seen.has(formula)) return TRUE;
    if (derived) seen.add(formula);
    return formula;
  });
}

export function createTaskProblem(specification: Pick<Specification, 'levels'>, task: Task): TaskProblem {
  return {
    axioms: getFormulas(task.axioms),
    levels: specification.levels,
    goal: task.question.kind === 'obligation' ? getFormulasOnce(task.goal) : getFormulas(task.goal),
    question: task.question,
    ...(task.hints && { hints: task.hints }),
    ...(task.script && { script: task.script }),
  };
}
