// Generates candidate invariants. Candidates may be false, because they are filtered by an induction check.
import { generatePairs, cartesianProduct, range, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { toSimplifiedNnf } from '../../logic/negation';
import type { Step, Theory, TransitionSystem } from '../../logic/problem/problem';
import { applyRenaming, Unrolling } from '../../logic/problem/unrolling';
import { negate, simplify, replaceAndSimplify } from '../../logic/simplify';
import { INT, isEnumeration, isNumeric } from '../../logic/sort';
import { isConstantSymbol, type FunctionSymbol } from '../../logic/symbol';
import {
  add,
  and,
  apply,
  eq,
  getFixedValues,
  forall,
  le,
  not,
  numeral,
  operation,
  or,
  type Term,
} from '../../logic/term';
import {
  collectAtoms,
  getConjuncts,
  containsSubterm,
  getDisjuncts,
  collectSubterms,
  collectSymbols,
} from '../../logic/traverse';
import { synthesizeConstraint } from '../elimination/constrain';
import { projectGoal } from '../elimination/project';
import { computeInterpolants } from '../interpolation/interpolate';
import { collectCandidateLiterals } from '../shortening/literals';
import { toPostState } from './induction';

/** Above this literal count, there are too many pairs to check. */
const MAX_LITERALS_TO_PAIR = 36;
const MAX_MODES = 24;
const MAX_PROGRAM_LOCATIONS = 6;
const MAX_MODULUS = 16;

export class CandidateGenerator {
  /** The state symbols and the rigid symbols, whose values are constant throughout a run. */
  private readonly stateAndRigidSymbols: readonly FunctionSymbol[];
  readonly numericConstants: readonly Term[];

  constructor(
    private readonly theory: Theory,
    private readonly system: TransitionSystem,
    private readonly invariant: Term,
  ) {
    const { state, init, steps } = system;
    const transientSymbols = new Set(
      steps.flatMap(({ inputs, changes }) => [...inputs, ...changes.map((pair) => pair.after)]),
    );
    const usedSymbols = collectSymbols([...init, invariant, ...steps.flatMap(({ formulas }) => formulas)]);
    this.stateAndRigidSymbols = unique([
      ...usedSymbols.filter((symbol) => !state.includes(symbol) && !transientSymbols.has(symbol)),
      ...state,
    ]);
    this.numericConstants = this.stateAndRigidSymbols
      .filter((symbol) => isConstantSymbol(symbol) && isNumeric(symbol.range))
      .map((symbol) => apply(symbol));
  }

  /** Returns true if `formula` is valid in an `Invariant` section and mentions a state symbol. */
  readonly isStateFormula = (formula: Term): boolean => {
    const symbols = collectSymbols([formula]);
    const isStateOrRigid = (symbol: FunctionSymbol): boolean =>
      this.stateAndRigidSymbols.includes(symbol) || collectSymbols(this.theory.axioms).includes(symbol);
    return (
      formula.free.length === 0 &&
      symbols.every(isStateOrRigid) &&
      symbols.some((symbol) => this.system.state.includes(symbol))
    );
  };

  /**
   * Returns the initial conditions, the comparisons in the system, and the sign and order constraints on its numeric
   * constants.
   */
  generateSimpleCandidates(): Term[] {
    const sourceLiterals = this.collectSourceLiterals();
    const signs = [
      ...this.numericConstants.map((term) => le(numeral(0), term)),
      ...[...generatePairs(this.numericConstants)].map(([low, high]) => le(low, high)),
    ];
    // A counter that is tested before it is incremented can exceed its bound by one.
    const offByOneBounds = sourceLiterals
      .filter(({ op, args }) => op === 'le' && args[0].sort === INT)
      .map(({ args }) => le(args[0], add(args[1], numeral(1))));
    return [
      ...this.system.init.flatMap(getConjuncts),
      ...sourceLiterals,
      ...collectCandidateLiterals([...signs, ...offByOneBounds]),
    ];
  }

  /** Returns congruences for the integer state variables, modulo 2 and modulo the small numerals in the steps. */
  generateCongruences(): Term[] {
    const stepTerms = collectSubterms(this.system.steps.flatMap(({ formulas }) => formulas));
    const magnitudes = stepTerms.flatMap((term) =>
      term.op === 'numeral' && term.sort === INT ? [term.value.abs().valueOf()] : [],
    );
    const moduli = unique([2, ...magnitudes]).filter((modulus) => modulus > 1 && modulus <= MAX_MODULUS);
    return this.getCounters().flatMap((counter) =>
      moduli.flatMap((modulus) =>
        range(modulus).map((remainder) => eq(operation('mod', [counter, numeral(modulus)]), numeral(remainder))),
      ),
    );
  }

  /**
   * Returns the universal subformulas of the invariant with a bound replaced by a counter. They describe the range that
   * a loop has processed.
   */
  generateRangeInvariants(): Term[] {
    const closedUniversals = collectSubterms([this.invariant]).filter(
      ({ op, free }) => op === 'forall' && free.length === 0,
    );
    const counterTerms = this.getCounters().flatMap((counter) =>
      [0, -1, 1].map((offset) => add(counter, numeral(offset))),
    );
    // In a program with several loops, each candidate holds only at some values of the program counter.
    const locations = this.system.state
      .filter((symbol) => isConstantSymbol(symbol) && isEnumeration(symbol.range))
      .flatMap((symbol) => (getFixedValues(symbol.range) ?? []).map((value) => eq(apply(symbol), value)))
      .slice(0, MAX_PROGRAM_LOCATIONS);
    return closedUniversals.flatMap((formula) => {
      const bounds = this.numericConstants.filter((term) => term.sort === INT && containsSubterm(formula, term));
      const variants = [...cartesianProduct([bounds, counterTerms])].map(([bound, counter]) =>
        replaceAndSimplify(formula, bound, counter),
      );
      return [formula, ...variants].flatMap((variant) => [
        variant,
        ...locations.map((location) => or([not(location), variant])),
      ]);
    });
  }

  /** Returns the guards of the steps. Different affine equations may hold under each guard. */
  generateModes(): Term[] {
    const guards = collectAtoms(this.system.steps.flatMap(({ formulas }) => formulas)).filter(this.isStateFormula);
    return unique(guards.flatMap((guard) => (guard.op === 'eq' ? [guard] : [guard, negate(guard)]))).slice(
      0,
      MAX_MODES,
    );
  }

  /** Returns implications between two comparisons of the system, such as between a mode and a range. */
  generateImplications(): Term[] {
    const literals = this.collectSourceLiterals().slice(0, MAX_LITERALS_TO_PAIR);
    return [...generatePairs(literals)].map(or);
  }

  /** Returns candidates from the post-image of `assumptions` under each step. */
  computePostImages(assumptions: readonly Term[], deadline: Deadline): Term[] {
    return this.system.steps.flatMap((step) => {
      const primed = new Map(step.changes.map((pair) => [pair.before, pair.after]));
      const retainedSymbols = this.stateAndRigidSymbols.map((symbol) => primed.get(symbol) ?? symbol);
      const image = projectGoal(
        { ...this.theory, goal: [...assumptions, ...step.formulas] },
        retainedSymbols,
        deadline.createSubDeadline(0.3),
      );
      return 'formula' in image ? splitIntoCandidates(toPreState(image.formula, step)) : [];
    });
  }

  /** Returns the conditions that must hold before each step for `postconditions` to hold after it. */
  computePreconditions(postconditions: readonly Term[], lemmas: readonly Term[], deadline: Deadline): Term[] {
    const axioms = [...this.theory.axioms, ...lemmas, ...postconditions];
    return this.system.steps.flatMap((step) => {
      const problem = {
        axioms,
        levels: this.theory.levels,
        goal: [...step.formulas, not(and(toPostState(postconditions, step)))],
      };
      const result = synthesizeConstraint(problem, this.stateAndRigidSymbols, deadline.createSubDeadline(0.3));
      return 'formula' in result ? getConjuncts(result.formula) : [];
    });
  }

  /** Returns candidates from the interpolants of a proof that no run of `length` steps ends in a violation. */
  computeInterpolants(length: number, deadline: Deadline): Term[] {
    const unrolling = new Unrolling(this.system);
    const violation = not(and(applyRenaming([this.invariant], unrolling.getStateRenaming(length))));
    const goal = [
      and(this.system.init),
      ...range(length).map((stepIndex) => unrolling.createTransitionRelation(stepIndex + 1)),
      violation,
    ];
    const { axioms, levels } = this.theory;
    const parts = goal.map((_, index) => ({
      formulas: [axioms.length + index],
      children: index === 0 ? [] : [index - 1],
    }));
    const result = computeInterpolants(
      { axioms, levels: unrolling.filterDeclaredLevels(levels), goal },
      { parts },
      deadline,
    );
    return ('formulas' in result ? result.formulas : []).flatMap((formula, stepIndex) => {
      const inverseRenaming = new Map(
        [...unrolling.getStateRenaming(stepIndex)].map(([symbol, copy]) => [copy, symbol]),
      );
      return applyRenaming([formula], inverseRenaming).flatMap(splitIntoCandidates);
    });
  }

  private getCounters(): Term[] {
    return this.numericConstants.filter((term) => term.sort === INT && this.isStateFormula(term));
  }

  private collectSourceLiterals(): Term[] {
    const { init, steps } = this.system;
    const formulas = steps.flatMap((step) => step.formulas.map((formula) => toPreState(formula, step)));
    const atoms = collectAtoms([...init, this.invariant, ...formulas]).filter(this.isStateFormula);
    return collectCandidateLiterals(atoms.filter((atom) => !atom.quantified));
  }
}

const toPreState = (formula: Term, { changes }: Step): Term =>
  applyRenaming([formula], new Map(changes.map((pair) => [pair.after, pair.before])))[0];

/** Returns `clause` and each stronger clause that omits one of its literals. */
function generateSubclauses(clause: Term): Term[] {
  if (clause.op === 'forall')
    return generateSubclauses(clause.args[0]).map((body) => simplify(forall(clause.bound, body)));
  const literals = getDisjuncts(clause);
  return [clause, ...(literals.length > 1 ? literals.map((_, index) => or(literals.toSpliced(index, 1))) : [])];
}

/** Returns the clauses of `formula`, their subclauses, and the literals over its atoms. */
export const splitIntoCandidates = (formula: Term): Term[] => [
  ...getConjuncts(toSimplifiedNnf(formula)).flatMap(generateSubclauses),
  ...collectCandidateLiterals([formula]),
];
