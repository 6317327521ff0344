import type { DeclaredLevel, FormulaIndex } from '../../logic/problem/problem';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import type { SortEdge } from '../reduction/fragments/stratified';

export interface Repair {
  /** Describes the change, and whether it preserves the meaning. */
  readonly title: string;
  /** The new axioms have exactly the models of the old ones. */
  readonly equivalent: boolean;
  /** True if the repaired axioms were checked to be local. Otherwise the repair is only a rewriting. */
  readonly makesLocal: boolean;
  /** Axioms to replace. An axiom whose `replacements` is empty is deleted. */
  readonly replace: readonly { readonly axiom: FormulaIndex; readonly replacements: readonly Term[] }[];
  readonly add: readonly Term[];
  readonly levels: readonly DeclaredLevel[];
  /** The axioms that the new formulas follow from, in addition to those in `replace`. */
  readonly basis?: readonly FormulaIndex[];
}

export interface AxiomNote {
  readonly axiom: FormulaIndex;
  /** The class of the axiom, such as "monotone", and the reason for that classification. */
  readonly description: string;
  /** The clauses of the axiom in flat and linear form. */
  readonly flattened: readonly Term[];
}

/** The locality status of the axioms that constrain the same functions at one level. */
export interface GroupStatus {
  readonly symbols: readonly FunctionSymbol[];
  readonly level: number;
  readonly status: 'local' | 'non-local' | 'unknown';
  /** A few words for a code lens, such as "monotone, bounded". */
  readonly summary: string;
  readonly reason: string;
  readonly axioms: readonly AxiomNote[];
  /** Set if `status` is `non-local`: ground clauses that satisfy their own instances and contradict the axioms. */
  readonly witness?: readonly Term[];
  /** Set if `status` is `non-local`: the application for which no value satisfies the axioms, such as `a(1)`. */
  readonly undefinableApplication?: Term;
  /** Set unless `status` is `local`: the axiom that prevents locality. `term` is a subterm of its source form. */
  readonly cause?: {
    readonly axiom: FormulaIndex;
    readonly term?: Term;
    readonly otherAxioms: readonly FormulaIndex[];
  };
  /**
   * Set unless `status` is `local`: the functions and existential quantifiers that form a cycle of sorts and prevent
   * stratification.
   */
  readonly cycle?: readonly SortEdge[];
  /** True if `status` is `unknown` because of a timeout, so a longer time limit may decide it. */
  readonly outOfTime?: boolean;
  /** Levels that the file does not declare and that were reassigned because the inferred levels are not local. */
  readonly chosenLevels?: readonly DeclaredLevel[];
  /** Repairs in order of preference. */
  readonly repairs: readonly Repair[];
}
