// Translates instances of clauses back to instances of the source formulas.

import type { Instantiation, Witness } from '../../checker/certificate';
import { instantiateBody, createChoiceAxiom } from '../../checker/refutation';
import type { Replacements, Rule, Skolemisation } from '../../logic/problem/rules';
import { BOOL, isUninterpretedSort, Sort } from '../../logic/sort';
import { createFunctionSymbol } from '../../logic/symbol';
import {
  apply,
  getFixedValues,
  createGeneratedConstant,
  isQuantification,
  type Term,
  type Variable,
} from '../../logic/term';
import { createSubstitution, createRewriter, substitute, collectSubterms } from '../../logic/traverse';

const getArbitraryTerm = (sort: Sort): Term => getFixedValues(sort)?.[0] ?? createGeneratedConstant('#any', sort);

/** Replaces the model elements that may occur in a term from Z3 by constants, which is how a proof treats them. */
const replaceElementsByConstants = (term: Term): Term =>
  createRewriter((subterm) =>
    subterm.op === 'element' && isUninterpretedSort(subterm.sort)
      ? createGeneratedConstant(`#element ${subterm.name}`, subterm.sort)
      : subterm,
  )(term);

/** Extends `values` to the variables that were eliminated from the clause by the replacements in `replaced`. */
function undoReplacements(values: ReadonlyMap<Term, Term>, replaced: Replacements): Map<Term, Term> {
  const allValues = new Map(values);
  for (const [variable, term] of replaced.toReversed())
    allValues.set(
      variable,
      substitute(
        term,
        new Map(term.free.map((inner) => [inner, allValues.get(inner) ?? getArbitraryTerm(inner.sort)])),
      ),
    );
  return allValues;
}

/** Collects the witnesses and the instantiations of one refutation. */
export class StepCollector {
  private readonly instantiationsByKey = new Map<string, Instantiation>();
  private readonly boundVariableCache = new Map<Term, ReadonlySet<Term>>();
  private readonly visitedStatements = new Set<Skolemisation>();

  /** `witnesses` is shared by a refutation and its lemmas. Its insertion order is the dependency order. */
  constructor(private readonly witnesses: Map<Term, Witness>) {}

  get instances(): Instantiation[] {
    return [...this.instantiationsByKey.values()];
  }

  /**
   * Records the steps from `statement` to one of its clauses instantiated at `values`, or to its ground clauses if
   * `values` is empty.
   */
  deriveClause(
    statement: Skolemisation,
    { lineage }: Pick<Rule, 'lineage'> = {},
    values: ReadonlyMap<Term, Term> = new Map(),
  ): void {
    if (!this.visitedStatements.has(statement)) this.visitNode(statement, statement.formula, true, new Map(), true);
    this.visitedStatements.add(statement);
    const allValues = undoReplacements(
      new Map([...values].map(([variable, term]) => [variable, replaceElementsByConstants(term)])),
      lineage?.replaced ?? [],
    );
    if (allValues.size > 0) this.visitNode(statement, statement.formula, true, allValues, false);
  }

  instantiate(formula: Term, terms: readonly Term[]): void {
    if (isQuantification(formula))
      this.instantiationsByKey.set([formula, ...terms].map(({ id }) => id).join(), { formula, terms });
  }

  private getBoundVariables(node: Term): ReadonlySet<Term> {
    if (!this.boundVariableCache.has(node))
      this.boundVariableCache.set(
        node,
        new Set(collectSubterms([node]).flatMap((subterm) => (isQuantification(subterm) ? subterm.bound : []))),
      );
    return this.boundVariableCache.get(node) as ReadonlySet<Term>;
  }

  /**
   * In `node`, the existential variables of the enclosing quantifiers are replaced by Skolem terms, and the universal
   * ones are free.
   */
  private visitNode(
    statement: Skolemisation,
    node: Term,
    isPositive: boolean,
    values: ReadonlyMap<Term, Term>,
    isInitialPass: boolean,
  ): void {
    if (!node.quantified) return;
    if (
      !isInitialPass &&
      node.free.length === 0 &&
      ![...values.keys()].some((variable) => this.getBoundVariables(node).has(variable))
    )
      return;
    const visitChild = (part: Term, polarity: boolean): void =>
      this.visitNode(statement, part, polarity, values, isInitialPass);
    if (!isQuantification(node)) {
      const { op, args } = node;
      return args.forEach((arg, index) => {
        const preservesPolarity =
          op === 'and' ||
          op === 'or' ||
          (op === 'implies' && index === 1) ||
          (op === 'ite' && index > 0 && node.sort === BOOL);
        const flipsPolarity = op === 'not' || (op === 'implies' && index === 0);
        for (const polarity of preservesPolarity ? [isPositive] : flipsPolarity ? [!isPositive] : [true, false])
          visitChild(arg, polarity);
      });
    }
    const getValue = (variable: Term): Term => values.get(variable) ?? getArbitraryTerm(variable.sort);
    if ((node.op === 'forall') === isPositive) {
      this.instantiate(
        substitute(node, createSubstitution(node.free, node.free.map(getValue))),
        node.bound.map(getValue),
      );
      return visitChild(node.args[0], isPositive);
    }
    // A variable that does not occur in any clause has no Skolem term yet.
    const args = node.bound.map((variable) => statement.witnesses.get(variable)).find(Boolean)?.args ?? node.free;
    const createWitnessTerm = (variable: Variable): Term =>
      apply(
        createFunctionSymbol(
          `#witness ${this.getWitnessIndex(node)} ${variable.name}`,
          args.map(({ sort }) => sort),
          variable.sort,
          'generated',
        ),
        args,
      );
    const witness = {
      formula: node,
      terms: node.bound.map((variable) => statement.witnesses.get(variable) ?? createWitnessTerm(variable)),
    };
    if (
      !node.free.every((variable) => args.includes(variable)) ||
      (this.witnesses.get(witness.terms[0])?.formula ?? node) !== node
    )
      return;
    this.witnesses.set(witness.terms[0], witness);
    if (args.length > 0) this.instantiate(createChoiceAxiom(witness), witness.terms[0].free.map(getValue));
    visitChild(instantiateBody(witness), isPositive);
  }

  private getWitnessIndex(node: Term): number {
    const index = [...this.witnesses.values()].findIndex(({ formula }) => formula === node);
    return index < 0 ? this.witnesses.size : index;
  }
}
