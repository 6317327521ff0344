// A proposed change to the axioms whose effect on locality has not been checked yet.
import { unique } from '../../../base/collections';
import { toImplication } from '../../../logic/clausify';
import { overrideLevels } from '../../../logic/problem/levels';
import type { FormulaIndex, Theory } from '../../../logic/problem/problem';
import { type Fact, getFormulas, collectNonGroundApplications, type Rule } from '../../../logic/problem/rules';
import type { FunctionSymbol } from '../../../logic/symbol';
import { forall, type Term } from '../../../logic/term';
import { getDisjuncts, collectSymbols } from '../../../logic/traverse';
import type { LocalityContext } from '../result';
import type { Repair } from '../status';

export type Proposal = Pick<Repair, 'title' | 'equivalent'> &
  Partial<Pick<Repair, 'replace' | 'add' | 'levels' | 'basis'>>;

/** Converts `clause` to a universally quantified implication whose conclusion mentions `symbols`. */
export function toAxiom(clause: Term, symbols: readonly FunctionSymbol[]): Term {
  const relevantLiterals = getDisjuncts(clause).filter((literal) =>
    collectNonGroundApplications(literal).some(({ symbol }) => symbols.includes(symbol)),
  );
  const conclusions = relevantLiterals.some(({ op }) => op !== 'not')
    ? relevantLiterals.filter(({ op }) => op !== 'not')
    : relevantLiterals.slice(-1);
  const isConclusion = (literal: Term): boolean => conclusions.includes(literal);
  const variables = clause.free.toSorted((first, second) => first.name.localeCompare(second.name));
  return forall(variables, toImplication(clause, isConclusion));
}

const getAxiomFacts = ({ plan }: LocalityContext, axiom: FormulaIndex): Fact[] =>
  [...plan.ground, ...plan.rules].filter(({ origin }) => origin === axiom);

/**
 * Returns the rules of the group, except those from an axiom with a Skolem symbol, which cannot be printed as source
 * text.
 */
export const getRewritableRules = (context: LocalityContext): Rule[] =>
  context.group.rules.filter(({ origin }) =>
    collectSymbols(getFormulas(getAxiomFacts(context, origin))).every(({ kind }) => kind !== 'generated'),
  );

/**
 * Returns a replacement for each axiom that has a rule in `changes`. Those rules must come from `getRewritableRules`.
 */
export const createReplacements = (
  context: LocalityContext,
  changes: ReadonlyMap<Rule, readonly Term[]>,
): Repair['replace'] =>
  unique([...changes.keys()].map(({ origin }) => origin)).map((axiom) => ({
    axiom,
    replacements: unique(
      getAxiomFacts(context, axiom).flatMap(
        (fact) => changes.get(fact) ?? [toAxiom(fact.formula, context.group.symbols)],
      ),
    ),
  }));

/** Proposes to replace each rule for which `rewriteRule` returns equivalent formulas. */
export function proposeRewrite(
  title: string,
  context: LocalityContext,
  rewriteRule: (rule: Rule) => readonly Term[] | undefined,
): Proposal[] {
  const changes = getRewritableRules(context).flatMap((rule): [Rule, readonly Term[]][] => {
    const replacements = rewriteRule(rule);
    return replacements ? [[rule, replacements]] : [];
  });
  const replace = createReplacements(context, new Map(changes));
  return replace.length > 0 ? [{ title, equivalent: true, replace }] : [];
}

/** A theory after a sequence of proposals. The axiom indices of each proposal refer to the theory that precedes it. */
export class RepairCandidate {
  readonly theory: Theory;

  private constructor(
    private readonly original: Theory,
    /** The current formulas for each original axiom. The last entry contains the added axioms. */
    private readonly formulasByAxiom: readonly (readonly Term[])[],
    private readonly levels: Theory['levels'],
    private readonly steps: readonly Proposal[],
    private readonly basis: readonly FormulaIndex[],
  ) {
    this.theory = { axioms: formulasByAxiom.flat(), levels: overrideLevels(original.levels, levels) };
  }

  static fromTheory(theory: Theory): RepairCandidate {
    return new RepairCandidate(theory, [...theory.axioms.map((axiom) => [axiom]), []], [], [], []);
  }

  get equivalent(): boolean {
    return this.steps.every((step) => step.equivalent);
  }

  get stepCount(): number {
    return this.steps.length;
  }

  /** Returns true if the axiom at index `axiom` of `theory` is not in the original theory. */
  isChanged(axiom: FormulaIndex): boolean {
    return !this.original.axioms.includes(this.theory.axioms[axiom]);
  }

  /**
   * Returns true if the axiom at index `axiom` of `theory` is, or replaces, one of the axioms at the indices
   * `originals`.
   */
  isDerivedFrom(axiom: FormulaIndex, originals: readonly FormulaIndex[]): boolean {
    return originals.some((original) => this.formulasByAxiom[original].includes(this.theory.axioms[axiom]));
  }

  applyProposal(proposal: Proposal): RepairCandidate {
    const { replace = [], add = [], levels = [], basis = [] } = proposal;
    let axiomIndex = -1;
    const formulasByAxiom = this.formulasByAxiom.map((formulas) =>
      formulas.flatMap(
        (axiom) => (axiomIndex++, replace.find((entry) => entry.axiom === axiomIndex)?.replacements ?? [axiom]),
      ),
    );
    formulasByAxiom[formulasByAxiom.length - 1].push(...add);
    const owners = this.formulasByAxiom.flatMap((formulas, owner) => formulas.map(() => owner));
    const sources = basis.map((axiom) => owners[axiom]).filter((owner) => owner < this.original.axioms.length);
    return new RepairCandidate(
      this.original,
      formulasByAxiom,
      overrideLevels(this.levels, levels),
      [...this.steps, proposal],
      unique([...this.basis, ...sources]),
    );
  }

  toRepair(makesLocal: boolean): Repair {
    const { equivalent } = this;
    const [firstTitle, ...laterTitles] = unique(this.steps.map(({ title }) => title));
    const actions = [firstTitle, ...laterTitles.map((title) => title[0].toLowerCase() + title.slice(1))].join(', and ');
    return {
      title: `${actions} (${equivalent ? 'preserves' : 'changes'} the meaning)`,
      equivalent,
      makesLocal,
      replace: this.original.axioms.flatMap((originalAxiom, axiom) =>
        this.formulasByAxiom[axiom].length === 1 && this.formulasByAxiom[axiom][0] === originalAxiom
          ? []
          : [{ axiom, replacements: this.formulasByAxiom[axiom] }],
      ),
      add: this.formulasByAxiom[this.formulasByAxiom.length - 1],
      levels: this.levels,
      basis: this.basis,
    };
  }
}
