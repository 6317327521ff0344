// Converts the derivation that an engine found into a refutation in the checker's format.

import { range, unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import type { GroundProof, Instantiation, Lemma, Refutation, Witness } from '../../checker/certificate';
import { createChoiceAxiom, negateLemma, abstractWithInstances } from '../../checker/refutation';
import { createOrderAxioms, collectOrderedSorts } from '../../logic/order';
import { getAllFormulas, type FormulaIndex, type Problem } from '../../logic/problem/problem';
import { normalizeFormulas, getOrigins, type Rule } from '../../logic/problem/rules';
import { simplify } from '../../logic/simplify';
import { isPartiallyOrdered } from '../../logic/sort';
import { NameGenerator } from '../../logic/symbol';
import { forall, createGeneratedConstant, type Term } from '../../logic/term';
import {
  collectFunctions,
  createSymbolNameGenerator,
  substitute,
  collectSymbols,
  numberBoundVariables,
} from '../../logic/traverse';
import { extractProofInstances } from '../../solver/z3/proof-instances';
import { getPatterns } from '../decision/unreduced';
import { GroundSolver } from '../ground/ground-solver';
import type { Instance } from '../reduction/instances';
import type { Plan } from '../reduction/plan';
import { findRefutingInstances, getInductionMeasures } from './lemmas';
import { StepCollector } from './steps';

/** The instances that refuted a plan. */
export interface Derivation {
  readonly plan: Plan;
  readonly instances: readonly Pick<Instance, 'rule' | 'values' | 'formula'>[];
  /** Statements of the plan that are not in the problem. Each comes after the lemmas among its premises. */
  readonly lemmas: readonly { readonly formula: Term; readonly premises: readonly Term[] }[];
}

const LEMMA_ROUNDS = 3;

/** Returns the instances of the partial order laws that are needed to refute `formulas` with `instances`. */
function findRequiredOrderLaws(
  formulas: readonly Term[],
  instances: readonly Instantiation[],
  deadline: Deadline,
): Term[] {
  const allTerms = [...formulas, ...instances.flatMap(({ terms }) => terms)];
  if (!collectOrderedSorts(allTerms).some(isPartiallyOrdered)) return [];
  const laws: Term[] = [];
  using solver = new GroundSolver((newLaws) => laws.push(...newLaws));
  for (const formula of abstractWithInstances(formulas, instances)) solver.add(formula);
  solver.check(deadline);
  return laws;
}

class RefutationBuilder {
  private readonly witnesses = new Map<Term, Witness>();
  private readonly lemmas = new Map<Term, Lemma>();
  private readonly names: NameGenerator;

  constructor(
    private readonly formulas: readonly Term[],
    private readonly derivation: Derivation,
    private readonly deadline: Deadline,
  ) {
    this.names = createSymbolNameGenerator([
      ...formulas,
      ...(derivation.plan.skolemised ?? []).flatMap(({ witnesses }) => [...witnesses.values()]),
    ]);
  }

  build(): Refutation | undefined {
    const { plan, instances } = this.derivation;
    const statements = plan.skolemised ?? [];
    const steps = new StepCollector(this.witnesses);
    const usedOrigins = new Set<FormulaIndex>();
    for (const fact of plan.ground as readonly Rule[]) {
      if (fact.lineage) steps.deriveClause(statements[fact.origin], fact);
      usedOrigins.add(fact.origin);
    }
    const derivedRules = new Map<Term, Rule>();
    for (const { rule, values } of instances) {
      const closure = forall(rule.formula.free, rule.formula);
      if (rule.lineage?.formula === rule.formula) steps.deriveClause(statements[rule.origin], rule, values);
      else {
        steps.instantiate(
          closure,
          rule.formula.free.map((variable) => values.get(variable) ?? variable),
        );
        derivedRules.set(closure, rule);
      }
      for (const source of getOrigins(rule)) usedOrigins.add(source);
    }
    const neededFormulas = new Set([...usedOrigins].map((index) => numberBoundVariables(statements[index].formula)));
    for (const { formula, premises } of this.derivation.lemmas.toReversed())
      if (neededFormulas.has(numberBoundVariables(formula)))
        for (const premise of premises) neededFormulas.add(numberBoundVariables(premise));
    const lemmas = [
      ...this.derivation.lemmas.filter(({ formula }) => neededFormulas.has(numberBoundVariables(formula))),
      ...[...derivedRules].map(([formula, rule]) => ({ formula, premises: this.getPremises(rule) })),
    ];
    if (!lemmas.every(({ formula, premises }) => this.proveLemma(formula, premises))) return undefined;
    return {
      ...this.buildGrounds([], steps),
      witnesses: [...this.witnesses.values()],
      lemmas: [...this.lemmas.values()],
    };
  }

  /**
   * Returns the statements that `rule` follows from. A closure rule may also depend on the other rules of its group.
   */
  private getPremises(rule: Rule): Term[] {
    const { groups, skolemised = [] } = this.derivation.plan;
    const [origins, group] = [getOrigins(rule), groups.find(({ closure }) => closure?.rules?.includes(rule))];
    const related = (group?.rules ?? []).filter(
      ({ formula }) =>
        collectFunctions([formula]).length === 1 &&
        collectFunctions([rule.formula]).includes(collectFunctions([formula])[0]),
    );
    return unique([...origins, ...related.map(({ origin }) => origin)]).map((index) => skolemised[index].formula);
  }

  private buildGrounds(negatedLemma: readonly Term[], { instances }: StepCollector): GroundProof {
    const assumed = [
      ...this.formulas,
      ...[...this.witnesses.values()].map(createChoiceAxiom),
      ...this.lemmas.keys(),
      ...negatedLemma,
    ];
    return { instances, laws: findRequiredOrderLaws(assumed, instances, this.deadline) };
  }

  private proveLemma(formula: Term, premises: readonly Term[]): boolean {
    const bound = formula.op === 'forall' ? formula.bound : [];
    const skolemConstants = bound.map(({ name, sort }) =>
      createGeneratedConstant(this.names.generateName(`#at ${name}`), sort),
    );
    const assumptions = this.formulas.filter(
      (assumption) =>
        !assumption.quantified &&
        collectSymbols([assumption]).every((symbol) => collectSymbols(premises).includes(symbol)),
    );
    for (const round of range(LEMMA_ROUNDS)) {
      for (const measure of [undefined, ...(round > 0 ? getInductionMeasures(formula) : [])]) {
        const negatedLemma = negateLemma({ formula, at: skolemConstants, measure });
        const form = normalizeFormulas([...premises, ...assumptions, ...negatedLemma], this.names);
        const instances = catchTimeout(() =>
          findRefutingInstances(form, skolemConstants, round, this.deadline.createSubDeadline(0.4)),
        );
        if (!instances) continue;
        const [steps, statements] = [new StepCollector(this.witnesses), form.skolemised ?? []];
        for (const fact of form.ground as readonly Rule[])
          if (fact.lineage) steps.deriveClause(statements[fact.origin], fact);
        for (const { rule, values } of instances) steps.deriveClause(statements[rule.origin], rule, values);
        this.lemmas.set(formula, { formula, at: skolemConstants, measure, ...this.buildGrounds(negatedLemma, steps) });
        return true;
      }
    }
    return false;
  }
}

export const buildRefutation = (
  formulas: readonly Term[],
  derivation: Derivation,
  deadline: Deadline,
): Refutation | undefined => new RefutationBuilder(formulas, derivation, deadline).build();

/** Refutes the clauses of `problem` with Z3 again, and extracts the instances from its proof. */
export function deriveFromZ3Proof(problem: Problem, deadline: Deadline): Derivation | undefined {
  const formulas = getAllFormulas(problem);
  const form = normalizeFormulas(formulas);
  const laws = collectOrderedSorts(formulas)
    .flatMap(createOrderAxioms)
    .map(({ args }) => ({ formula: args[0], patterns: [] }));
  const facts = [...form.rules, ...form.ground];
  const clauses = facts.map(({ formula, origin }) => ({ formula, patterns: getPatterns(problem, formulas[origin]) }));
  const instances = extractProofInstances([...clauses, ...laws], deadline)
    ?.filter(({ clause }) => clause < form.rules.length)
    .map(({ clause, values }) => ({
      rule: form.rules[clause],
      values,
      formula: simplify(substitute(facts[clause].formula, values)),
    }));
  return (
    instances && {
      plan: { ...form, groups: [], declaredLevels: [], defaultElements: new Map() },
      instances,
      lemmas: [],
    }
  );
}
