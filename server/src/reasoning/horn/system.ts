// Encodes Horn clauses with at most one relation in each body as a transition system whose state is the last derived
// fact. The clauses are satisfiable if and only if the system is safe.

import { unique } from '../../base/collections';
import type { HornClause } from '../../logic/horn';
import type { Interpretation } from '../../logic/model';
import type { Step, TransitionSystem } from '../../logic/problem/problem';
import { negate, simplify } from '../../logic/simplify';
import { createArraySort, createEnumerationSort } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import {
  and,
  apply,
  element,
  eq,
  exists,
  forall,
  not,
  or,
  createParameters,
  TRUE,
  variable,
  type Application,
  type Term,
  type Variable,
} from '../../logic/term';
import { getConjuncts, collectSymbols } from '../../logic/traverse';
import { getDefaultValue } from '../models/defaults';
import { decideClosedFormula } from '../models/solver-model';
import { createStateSymbol, lowerArrays, liftArrays } from './arrays';

const getClauseVariables = ({ body, constraints, head }: HornClause): readonly Variable[] =>
  and([...body, ...constraints, head ?? TRUE]).free;

/**
 * Negates `formula` as a clause whose quantifier covers only the non-ground literals. Candidate invariants are built
 * from such subformulas.
 */
function negateQuery(formula: Term): Term {
  if (formula.op !== 'exists') return not(formula);
  const literals = getConjuncts(formula.args[0]).map(negate);
  const [openLiterals, groundLiterals] = [true, false].map((side) =>
    literals.filter(({ free }) => free.length > 0 === side),
  );
  return or([...groundLiterals, forall(formula.bound, or(openLiterals))]);
}

export class HornSystem {
  readonly system: TransitionSystem;
  readonly property: Term[];
  private readonly relations: readonly FunctionSymbol[];
  /**
   * All relations share these variables, as program locations do. With several relations, the first variable selects
   * the relation.
   */
  private readonly stateVariables: Variable[];

  constructor(clauses: readonly HornClause[]) {
    this.relations = unique(
      clauses.flatMap(({ body, head }) => [...body, ...(head ? [head] : [])]).map(({ symbol }) => symbol),
    );
    const location = variable(
      '#at',
      createEnumerationSort(
        '#location',
        this.relations.map((_, index) => `#${index}`),
      ),
    );
    this.stateVariables = unique([
      ...(this.relations.length > 1 ? [location] : []),
      ...this.relations.flatMap((relation) => this.getArgumentVariables(relation)),
    ]);
    const rules = clauses.filter(({ body, head }) => head && body.length > 0);
    const facts = clauses.filter(({ body, head }) => head && body.length === 0);
    const state = this.stateVariables.map((stateVariable) => this.getStateSymbol(stateVariable));
    const changes = this.stateVariables.map((stateVariable, index) => ({
      before: state[index],
      after: this.getStateSymbol(stateVariable, "'"),
    }));
    const steps = rules.map((rule, index): Step => {
      const formulas = getConjuncts(this.encodeClause(rule, `rule${index}`, rule.body[0], rule.head));
      const isInput = (symbol: FunctionSymbol): boolean =>
        !changes.some(({ before, after }) => symbol === before || symbol === after);
      return { name: `rule${index}`, formulas, changes, inputs: collectSymbols(formulas).filter(isInput) };
    });
    this.system = {
      state,
      steps,
      invariants: [],
      init: getConjuncts(or(facts.map((fact, index) => this.encodeClause(fact, `fact${index}`, fact.head)))),
    };
    this.property = clauses
      .filter(({ head }) => !head)
      .map((query) => negateQuery(this.encodeClause(query, undefined, query.body[0])));
  }

  /**
   * Defines each relation as the set of states that satisfy `invariant` and whose last derived fact is of that
   * relation.
   */
  extractDefinitions(invariant: readonly Term[]): Interpretation[] {
    return this.relations.map((symbol) => {
      const parameters = createParameters(symbol, 'x');
      const values = new Map(
        this.getStateValues(apply(symbol, parameters)).map(([stateVariable, value]) => [
          this.getStateSymbol(stateVariable),
          value,
        ]),
      );
      const otherSymbols = collectSymbols(invariant).filter((otherSymbol) => !values.has(otherSymbol));
      const existentials = otherSymbols.map(({ domain, range }, index) =>
        variable(`y${index}`, domain.length > 0 ? createArraySort(domain[0], range) : range),
      );
      otherSymbols.forEach((otherSymbol, index) => values.set(otherSymbol, existentials[index]));
      const body = simplify(exists(existentials, liftArrays(and(invariant), values)));
      return parameters.length > 0
        ? { symbol, points: [], definition: { parameters, body } }
        : { symbol, points: [{ args: [], value: decideClosedFormula(body) }] };
    });
  }

  private getStateSymbol({ name, sort }: Variable, prime = ''): FunctionSymbol {
    return createStateSymbol(name.replace('#', 'slot ') + prime, sort);
  }

  private getArgumentVariables({ domain }: FunctionSymbol): Variable[] {
    return domain.map((sort, index) =>
      variable(`#${sort.id} ${domain.slice(0, index).filter((earlierSort) => earlierSort === sort).length}`, sort),
    );
  }

  /**
   * Returns the value of each state variable when `symbol(args)` is the last derived fact. Unused variables get a
   * default value.
   */
  private getStateValues({ symbol, args }: Application): [Variable, Term][] {
    const argumentVariables = this.getArgumentVariables(symbol);
    return this.stateVariables.flatMap((stateVariable): [Variable, Term][] => {
      const value =
        stateVariable.name === '#at'
          ? element(`#${this.relations.indexOf(symbol)}`, stateVariable.sort)
          : (args[argumentVariables.indexOf(stateVariable)] ?? getDefaultValue(stateVariable.sort));
      return value ? [[stateVariable, value]] : [];
    });
  }

  /**
   * Encodes that `clause` applies to `currentFact` and derives `nextFact`. Its other variables become symbols whose
   * names include `name`, or are existentially bound if `name` is `undefined`.
   */
  private encodeClause(
    clause: HornClause,
    name: string | undefined,
    currentFact?: Application,
    nextFact?: Application,
  ): Term {
    const symbolsByVariable = new Map<Term, FunctionSymbol>();
    const equations = [currentFact, nextFact].flatMap((fact, stepIndex) =>
      (fact ? this.getStateValues(fact) : []).flatMap(([stateVariable, value]) => {
        const stateSymbol = this.getStateSymbol(stateVariable, "'".repeat(stepIndex));
        if (
          stepIndex === 0 &&
          value.op === 'variable' &&
          value.sort === stateVariable.sort &&
          !symbolsByVariable.has(value)
        )
          return (symbolsByVariable.set(value, stateSymbol), []);
        const proxyVariable = variable(stateSymbol.name, stateVariable.sort);
        symbolsByVariable.set(proxyVariable, stateSymbol);
        return eq(proxyVariable, value);
      }),
    );
    const localVariables = getClauseVariables(clause).filter(
      (clauseVariable) => !symbolsByVariable.has(clauseVariable),
    );
    if (name !== undefined)
      for (const clauseVariable of localVariables)
        symbolsByVariable.set(
          clauseVariable,
          createStateSymbol(`${clauseVariable.name} of ${name}`, clauseVariable.sort),
        );
    return simplify(
      exists(
        name === undefined ? localVariables : [],
        lowerArrays(and([...clause.constraints, ...equations]), symbolsByVariable),
      ),
    );
  }
}
