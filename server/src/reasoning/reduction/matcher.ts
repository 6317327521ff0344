import { Deadline } from '../../base/deadline';
import { type Application, type Term, type Variable, variable } from '../../logic/term';
import { getDisjuncts, substitute } from '../../logic/traverse';
import { getValueKey, getTupleKey, type Value } from '../../logic/value';
import { solveArgument } from './flatten';
import type { TableEntry, PartialModel } from './partial-model';

/**
 * Computes the value of `variable` from one argument of a table entry. `solution` is a term over `placeholder`, which
 * represents that argument.
 */
interface VariableBinder {
  readonly variable: Variable;
  readonly argumentIndex: number;
  readonly placeholder: Variable;
  readonly solution: Term;
}

interface JoinStep {
  /** The application whose table entries are enumerated. If it is not set, `variable` ranges over its domain. */
  readonly pattern?: Application;
  readonly variable?: Variable;
  readonly binders: readonly VariableBinder[];
  /** The indices of the arguments whose values are known before this step. */
  readonly boundArguments: readonly number[];
  /** The patterns whose last variable this step binds. `literals` lists the same for the literals of the clause. */
  readonly requiredPatterns: readonly Application[];
  readonly literals: readonly Term[];
}

function createBinders(pattern: Application, bound: Set<Term>): VariableBinder[] {
  return pattern.args.flatMap((arg, argumentIndex) => {
    const unboundVariables = arg.free.filter((freeVariable) => !bound.has(freeVariable));
    const placeholder = variable('#argument', pattern.symbol.domain[argumentIndex]);
    const solution = unboundVariables.length === 1 ? solveArgument(arg, placeholder, unboundVariables[0]) : undefined;
    if (!solution) return [];
    bound.add(unboundVariables[0]);
    return [{ variable: unboundVariables[0], argumentIndex, placeholder, solution }];
  });
}

function planJoinSteps(clause: Term, patterns: readonly Application[]): JoinStep[] {
  const bound = new Set<Term>();
  const isBound = (term: Term): boolean => term.free.every((freeVariable) => bound.has(freeVariable));
  const pending = { required: new Set(patterns), literals: new Set(getDisjuncts(clause)) };
  const takeBoundTerms = <T extends Term>(terms: Set<T>): T[] =>
    [...terms].filter((term) => isBound(term) && terms.delete(term));
  const steps: JoinStep[] = [];
  const countVariableArguments = ({ args }: Term): number => args.filter((arg) => arg.op === 'variable').length;
  for (const pattern of patterns.toSorted(
    (first, second) => countVariableArguments(second) - countVariableArguments(first),
  )) {
    const boundArguments = pattern.args.flatMap((arg, argumentIndex) => (isBound(arg) ? [argumentIndex] : []));
    const binders = createBinders(pattern, bound);
    if (binders.length > 0)
      steps.push({
        pattern,
        binders,
        boundArguments,
        requiredPatterns: takeBoundTerms(pending.required),
        literals: takeBoundTerms(pending.literals),
      });
  }
  for (const freeVariable of clause.free.filter((candidate) => !bound.has(candidate))) {
    bound.add(freeVariable);
    steps.push({
      variable: freeVariable,
      binders: [],
      boundArguments: [],
      requiredPatterns: takeBoundTerms(pending.required),
      literals: takeBoundTerms(pending.literals),
    });
  }
  return steps;
}

export interface MatchRequest {
  readonly model: PartialModel;
  readonly deadline: Deadline;
  getDomain(variable: Variable): readonly Term[];
  /** Receives the substitution of a match. Returns true to continue the search. */
  onMatch(values: Map<Term, Term>): boolean;
}

/** Finds the instances of a clause that a partial model does not satisfy, by joining the tables of its patterns. */
export class Matcher {
  private readonly steps: readonly JoinStep[];

  constructor(clause: Term, patterns: readonly Application[]) {
    this.steps = planJoinSteps(clause, patterns);
  }

  /** True if matching the patterns binds every variable. */
  get bindsAll(): boolean {
    return this.steps.every(({ pattern }) => pattern);
  }

  findMatches(request: MatchRequest): void {
    new JoinSearch(this.steps, request).searchFromDepth(0);
  }
}

const DEADLINE_CHECK_INTERVAL = 512;

class JoinSearch {
  private readonly values = new Map<Term, Value>();
  /** The term or table entry selected at each step. Substitutions are built only for reported matches. */
  private readonly selections: (TableEntry | Term)[] = [];
  private readonly optionLookups: (((key: string | undefined) => readonly (TableEntry | Term)[]) | undefined)[] = [];
  private iterationCount = 0;

  constructor(
    private readonly steps: readonly JoinStep[],
    private readonly request: MatchRequest,
  ) {}

  /** Enumerates the steps from `depth` on. Returns false if `onMatch` has stopped the search. */
  searchFromDepth(depth: number): boolean {
    if (depth === this.steps.length) return this.request.onMatch(this.buildSubstitution(depth));
    const step = this.steps[depth];
    const { model, deadline } = this.request;
    const boundValues =
      step.pattern &&
      model.evaluator.evaluateTerms(
        step.boundArguments.map((argumentIndex) => (step.pattern as Term).args[argumentIndex]),
        this.values,
      );
    for (const option of (this.optionLookups[depth] ??= this.createOptionLookup(step))(
      boundValues && getTupleKey(boundValues),
    )) {
      if (++this.iterationCount % DEADLINE_CHECK_INTERVAL === 0) deadline.throwIfExpired();
      this.selections[depth] = option;
      this.bind(depth, option);
      if (step.requiredPatterns.some((pattern) => this.isUndefined(pattern))) continue;
      if (step.literals.some((literal) => model.evaluator.evaluateTerm(literal, this.values) === true)) continue;
      if (!this.searchFromDepth(depth + 1)) return false;
    }
    return true;
  }

  private createOptionLookup({
    pattern,
    variable,
    boundArguments,
  }: JoinStep): (key: string | undefined) => readonly (TableEntry | Term)[] {
    const { model } = this.request;
    if (!pattern) {
      const classes = Map.groupBy(this.request.getDomain(variable as Variable), (term) =>
        getValueKey(model.getTermValue(term)),
      );
      const representatives = [...classes.values()].map(([first]) => first);
      return () => representatives;
    }
    const entries = [...model.getTable(pattern.symbol).values()];
    const entriesByKey = Map.groupBy(entries, ({ args }) =>
      getTupleKey(boundArguments.map((argumentIndex) => args[argumentIndex])),
    );
    return (key) => (key === undefined || model.hasIrrationalPoint ? entries : (entriesByKey.get(key) ?? []));
  }

  private bind(depth: number, option: TableEntry | Term): void {
    const { model } = this.request;
    const { variable: domainVariable, binders } = this.steps[depth];
    if (domainVariable) this.values.set(domainVariable, model.getTermValue(option as Term));
    for (const { variable: boundVariable, argumentIndex, placeholder, solution } of binders) {
      this.values.set(placeholder, (option as TableEntry).args[argumentIndex]);
      // A value that depends on an application outside the tables is undefined, and must not satisfy any literal.
      const value = model.evaluator.evaluateTerm(solution, this.values);
      if (value === undefined) this.values.delete(boundVariable);
      else this.values.set(boundVariable, value);
    }
  }

  /**
   * Returns true if all arguments have values and the table has no entry for them. An application with an unevaluated
   * argument may still be defined.
   */
  private isUndefined({ symbol, args }: Application): boolean {
    const { model } = this.request;
    const values = model.evaluator.evaluateTerms(args, this.values);
    return values !== undefined && !model.getTable(symbol).has(getTupleKey(values));
  }

  private buildSubstitution(depth: number): Map<Term, Term> {
    const terms = new Map<Term, Term>();
    this.steps.slice(0, depth).forEach(({ variable: domainVariable, binders }, stepIndex) => {
      if (domainVariable) terms.set(domainVariable, this.selections[stepIndex] as Term);
      for (const { variable: boundVariable, argumentIndex, placeholder, solution } of binders) {
        const argument = (this.selections[stepIndex] as TableEntry).application.args[argumentIndex];
        terms.set(
          boundVariable,
          solution === placeholder ? argument : substitute(solution, new Map([...terms, [placeholder, argument]])),
        );
      }
    });
    return terms;
  }
}
