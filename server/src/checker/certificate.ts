// The types of a certificate. docs/certificates.md describes them and their stored form.

import type { Model } from '../logic/model';
import type { Term } from '../logic/term';

/** `(FORALL x). p --> p[t]`, or `p[t] --> (EXISTS x). p`. */
export interface Instantiation {
  readonly formula: Term;
  readonly terms: readonly Term[];
}

/** `(EXISTS x). p --> p[t]`, or `p[t] --> (FORALL x). p`, where each `t` applies a fresh symbol to the free variables. */
export type Witness = Instantiation;

/** Valid ground formulas that make a set of formulas unsatisfiable when quantified subformulas are treated as atoms. */
export interface GroundProof {
  readonly instances: readonly Instantiation[];
  /** Horn clauses that hold in every partial order and lattice. */
  readonly laws: readonly Term[];
}

/** A formula whose negation is refuted. A universal `formula` is negated at the fresh constants `at`. */
export interface Lemma extends GroundProof {
  readonly formula: Term;
  readonly at: readonly Term[];
  /** An integer term over the bound variables. The induction hypothesis covers its smaller non-negative values. */
  readonly measure?: Term;
}

export interface Refutation extends GroundProof {
  readonly witnesses: readonly Witness[];
  readonly lemmas: readonly Lemma[];
}

/** A statement about the task, from which the checker derives the proof obligations. */
export type Claim =
  | { readonly kind: 'interpolants'; readonly partition: number; readonly formulas: readonly Term[] }
  | { readonly kind: 'constraint' | 'consequence'; readonly formulas: readonly Term[] }
  | { readonly kind: 'invariant'; readonly formulas: readonly Term[] }
  /** The task is unsatisfiable, or has no violating run within its bound. */
  | { readonly kind: 'unsat'; readonly formulas?: undefined };

export interface Certificate {
  readonly verdict: 'sat' | 'unsat';
  /** Required for `sat`. For a run it interprets a copy of the state after each step. */
  readonly model?: Model;
  readonly steps?: readonly string[];
  /** Terms at which the model satisfies the existential subformulas of the task. */
  readonly examples?: readonly Instantiation[];
  readonly claims: readonly { readonly claim: Claim; readonly refutations: readonly Refutation[] }[];
}

/** Returns true only if a solver has shown the quantifier-free `formulas` to be unsatisfiable. */
export type Refuter = (formulas: readonly Term[]) => boolean;
