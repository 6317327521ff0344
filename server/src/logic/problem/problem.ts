// The inputs of the analyses. They contain no source positions, so equal problems share one cached result.
import type { FunctionSymbol } from '../symbol';
import type { Term } from '../term';
import { renameSymbols } from '../traverse';

export interface DeclaredLevel {
  readonly symbol: FunctionSymbol;
  readonly level: number;
}

/** Axioms as closed formulas, with explicit null guards and interval guards. */
export interface Theory {
  readonly axioms: readonly Term[];
  /** The declared levels. The levels of all other functions are inferred. */
  readonly levels: readonly DeclaredLevel[];
}

/** A satisfiability problem: the conjunction of the axioms and the goal. */
export interface Problem extends Theory {
  readonly goal: readonly Term[];
  /** Returns the same problem as the user's SMT-LIB script, with its patterns and options. */
  readonly script?: () => string;
  /** Terms from `:pattern` annotations, over the variables of the annotated `formula`. */
  readonly hints?: readonly { readonly formula: Term; readonly patterns: readonly (readonly Term[])[] }[];
}

/** An index into the concatenation of the axioms and the goal. */
export type FormulaIndex = number;

/** Returns the axioms followed by the goal: the list that a `FormulaIndex` refers to. */
export const getAllFormulas = ({ axioms, goal }: Problem): Term[] => [...axioms, ...goal];

/** A sequence or tree of parts in post-order. Each part except the last, which is the root, gets an interpolant. */
export interface Partition {
  /** Formulas that are in no part are background formulas, like the axioms. */
  readonly parts: readonly { readonly formulas: readonly FormulaIndex[]; readonly children: readonly number[] }[];
}

export interface StatePair {
  readonly before: FunctionSymbol;
  readonly after: FunctionSymbol;
}

/** Replaces each state symbol of `changes` in `formula` by its next-state symbol. */
export function renameToNextState(formula: Term, changes: readonly StatePair[]): Term {
  return renameSymbols(formula, new Map(changes.map(({ before, after }) => [before, after])));
}

export interface Step {
  readonly name: string;
  readonly formulas: readonly Term[];
  /** The state symbols that this step primes. All other state symbols are unchanged. */
  readonly changes: readonly StatePair[];
  /** Constants that are chosen nondeterministically each time the step is taken. */
  readonly inputs: readonly FunctionSymbol[];
  /**
   * The names in the step header of a prefix of `inputs`. An input that shadows a global symbol has a different name in
   * formulas.
   */
  readonly inputNames?: readonly string[];
  /** For a flow of a hybrid automaton, the input that holds the elapsed time. */
  readonly duration?: FunctionSymbol;
}

export interface TransitionSystem {
  readonly state: readonly FunctionSymbol[];
  readonly init: readonly Term[];
  readonly steps: readonly Step[];
  readonly invariants: readonly Term[];
}

/** Formulas whose `unknowns` are constants for numeric coefficients and for Boolean selectors of predicates. */
export interface Template {
  readonly formulas: readonly Term[];
  readonly unknowns: readonly Term[];
}

export interface SafetyQuestion {
  readonly kind: 'safe';
  readonly system: TransitionSystem;
  readonly depth?: number;
  /** The invariant templates that the file suggests. */
  readonly templates?: readonly Template[];
  /** If present, only an instance of this template counts as a proof of the property. */
  readonly instanceOf?: Template;
  /**
   * If present, the weakest instances of this template under which the property holds are computed in addition to the
   * verdict.
   */
  readonly precondition?: Template;
}

export type Question =
  /** `Query`, `Prove` with its goal negated, and `check-sat`. */
  | { readonly kind: 'satisfy' }
  /** Z3's `query`, which is `sat` if the rules derive it. The problem consists of the rules and the negated query. */
  | { readonly kind: 'derive' }
  | { readonly kind: 'interpolate'; readonly partitions: readonly Partition[] }
  | { readonly kind: 'constrain'; readonly parameters: readonly FunctionSymbol[] }
  | { readonly kind: 'project'; readonly retainedSymbols: readonly FunctionSymbol[] }
  /** One proof obligation of an invariant, encoded in the goal. `changes` is empty for initiation. */
  | {
      readonly kind: 'obligation';
      readonly step?: string;
      readonly changes: readonly StatePair[];
      readonly parameters: readonly FunctionSymbol[];
    }
  /**
   * The goal is the property that must hold in every run, or in every run of at most `depth` steps if `depth` is set.
   */
  | SafetyQuestion
  | { readonly kind: 'eliminate'; readonly hidden: readonly FunctionSymbol[] }
  /**
   * The goal is the left side. A model of it is a counter-model only if no interpretation of the `hidden` relations
   * satisfies `right` in it.
   */
  | {
      readonly kind: 'entail';
      readonly right: readonly Term[];
      readonly hidden: readonly FunctionSymbol[];
      readonly parameters: readonly FunctionSymbol[];
    }
  /** The goal describes a second model of the axioms that agrees on `from` and differs on `symbol`. */
  | { readonly kind: 'define'; readonly symbol: FunctionSymbol; readonly from: readonly FunctionSymbol[] }
  /**
   * A script outside the analysed theories, with only declarations, definitions and assertions. The problem is empty.
   * `unverifiableFeature` names a feature of the script for which Z3's `sat` is unreliable.
   */
  | { readonly kind: 'opaque'; readonly script: string; readonly unverifiableFeature?: string };

export interface TaskProblem extends Problem {
  readonly question: Question;
}
