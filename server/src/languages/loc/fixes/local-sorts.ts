// Sort inference over a subset of the clauses. The symbol table of the file gives each name one sort, but a name whose
// binder is missing can have a different sort in each scope.
import { BOOL, isAssignableTo, INT, isNumeric, REAL, type Sort } from '../../../logic/sort';
import { stripPrimes } from '../../../logic/symbol';
import type { LocatedClause } from '../formulas/clauses';
import { getPointerSortOfNull } from '../names/declarations';
import { lookupSort } from '../names/sorts';
import { isTruthName } from '../names/symbol-table';
import { SortProblem, type SortVariable, type Signature } from '../sorts/inference';
import type { FixContext } from './context';

export class LocalSorts {
  private readonly problem = new SortProblem();
  private readonly signatures = new Map<string, Signature>();
  private readonly sortVariablesByKey = new Map<string, SortVariable>();

  constructor(
    private readonly context: FixContext,
    clauses: readonly LocatedClause[],
  ) {
    for (const clause of clauses) {
      const { facts } = clause;
      for (const { name, args, hasSquareBrackets } of facts.uses)
        this.addSignature(name.text, args.length, hasSquareBrackets ?? false);
      const sortVariables = facts.variables.map((_, index) => this.getSortVariable(clause, index));
      this.problem.addUsages(facts.sortUsages, sortVariables, (name) => this.getSignature(name));
    }
    this.problem.solve();
  }

  /** Returns the inferred signature of `name`, which must occur in the clauses. */
  getSignature(name: string): Signature {
    const { domain = [], range = this.problem.createSortVariable(name) } = this.signatures.get(stripPrimes(name)) ?? {};
    return { domain, range };
  }

  /**
   * Returns the sort variable of the clause variable at `index`. The clauses of a section share the sort variables of
   * its parameters.
   */
  getSortVariable({ clause, section, facts }: LocatedClause, index: number): SortVariable {
    const { text, sort } = facts.variables[index];
    const key = index < facts.parameterCount ? `section ${section.start} ${index}` : `clause ${clause.start} ${index}`;
    let sortVariable = this.sortVariablesByKey.get(key);
    if (!sortVariable) {
      sortVariable = this.problem.createSortVariable(
        text,
        sort && lookupSort(this.context.declarations.sorts, sort.text),
      );
      this.sortVariablesByKey.set(key, sortVariable);
    }
    return sortVariable;
  }

  /** Returns true if `sortVariable` occurs in arithmetic or is compared with a numeral. */
  isUsedAsNumber(sortVariable: SortVariable): boolean {
    return this.hasShape(sortVariable, 'number') || this.hasShape(sortVariable, 'fraction');
  }

  /** Returns the inferred sort of `sortVariable`, or `undefined` if there is none or the file cannot name it. */
  getWritableSort(sortVariable: SortVariable): Sort | undefined {
    const sort = sortVariable.sort ?? (this.hasShape(sortVariable, 'fraction') ? REAL : undefined);
    return sort && lookupSort(this.context.declarations.sorts, sort.name) === sort ? sort : undefined;
  }

  /** Returns true if a symbol of the sorts `domain` and `range` can replace `name`. An undefined sort matches any. */
  acceptsReplacement(name: string, domain: readonly (Sort | undefined)[], range: Sort | undefined): boolean {
    const usedSignature = this.getSignature(name);
    const acceptsArgument = (sortVariable: SortVariable, index: number): boolean => {
      const sort = domain[index];
      return (
        !sort ||
        (sortVariable.sort
          ? isAssignableTo(sortVariable.sort, sort)
          : !this.isUsedAsNumber(sortVariable) || isNumeric(sort))
      );
    };
    return (
      usedSignature.domain.length === domain.length &&
      usedSignature.domain.every(acceptsArgument) &&
      this.acceptsRange(usedSignature.range, range)
    );
  }

  private acceptsRange(sortVariable: SortVariable, sort: Sort | undefined): boolean {
    if (!sort) return true;
    if (!sortVariable.sort) return !this.isUsedAsNumber(sortVariable) || isNumeric(sort);
    return (
      isAssignableTo(sort, sortVariable.sort) ||
      (sortVariable.sort === INT && sort === REAL && sortVariable.inferredBy === 'comparison')
    );
  }

  private hasShape(sortVariable: SortVariable, shape: 'number' | 'fraction'): boolean {
    return this.problem.constraints.some(
      (constraint) =>
        constraint.shape === shape &&
        (constraint.target === sortVariable || constraint.operands.includes(sortVariable)),
    );
  }

  private addSignature(name: string, arity: number, isRelation: boolean): void {
    const { context, problem, signatures } = this;
    if (signatures.has(stripPrimes(name))) return;
    const entry = context.getEntry(name);
    const declared = entry?.declared ? entry : undefined;
    const isFormula = isRelation || isTruthName(name);
    const range = declared ? declared.range.sort : isFormula ? BOOL : getPointerSortOfNull(context.declarations, name);
    signatures.set(stripPrimes(name), {
      domain: Array.from({ length: declared?.domain.length ?? arity }, (_, index) =>
        problem.createSortVariable(name, declared?.domain[index].sort, index),
      ),
      range: problem.createSortVariable(name, range),
    });
  }
}
