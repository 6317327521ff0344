// Decides whether two specifications state the same problems up to a one-to-one renaming.

import type { Step } from '../logic/problem/problem';
import { Sort } from '../logic/sort';
import { FunctionSymbol } from '../logic/symbol';
import { isQuantification, type Lambda, type Quantification, type Term } from '../logic/term';
import { createTaskProblem, type Specification } from './specification';

/** The variables of one pair of binders, and the terms with free variables that matched directly below them. */
interface Scope {
  readonly left: readonly Term[];
  readonly right: readonly Term[];
  readonly matchedTerms: Map<Term, Term>;
}

class Bijection<Key> {
  private readonly forward = new Map<Key, Key>();
  private readonly targets = new Set<Key>();

  hasEither(left: Key, right: Key): boolean {
    return this.forward.has(left) || this.targets.has(right);
  }

  /** Returns false if `left` or `right` is already paired with another key. */
  addPair(left: Key, right: Key): boolean {
    if (this.hasEither(left, right)) return this.forward.get(left) === right;
    this.forward.set(left, right);
    this.targets.add(right);
    return true;
  }
}

const isTerm = (value: object): value is Term => 'op' in value;

const isBinder = (term: Term): term is Quantification | Lambda => isQuantification(term) || term.op === 'lambda';

const isStep = (value: object): value is Step => 'inputs' in value && 'formulas' in value;

/** An input that shadows a symbol is `generated`, so that kind depends on names. */
const getSymbolKind = ({ kind }: FunctionSymbol): string => (kind === 'generated' ? 'function' : kind);

/** Compares values in parallel, and extends one renaming as it encounters symbols, sorts and names. */
class Matcher {
  private readonly symbols = new Bijection<FunctionSymbol>();
  private readonly sorts = new Bijection<Sort>();
  private readonly names = new Bijection<string>();
  /** The inputs of the current step. Other steps may use the same symbols for their own inputs. */
  private inputs = new Bijection<FunctionSymbol>();
  private matchedTerms = new Map<Term, Term>();

  /** Strings are names or source text, so only those of a `kind` property are compared. */
  matchValues(left: unknown, right: unknown): boolean {
    if (typeof left === 'string') return typeof right === 'string';
    if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return left === right;
    if (left instanceof Sort) return right instanceof Sort && this.matchSorts(left, right);
    if (left instanceof FunctionSymbol) return right instanceof FunctionSymbol && this.matchSymbols(left, right);
    if (isTerm(left)) return isTerm(right) && this.matchTerms(left, right, []);
    if (isStep(left)) return isStep(right) && this.matchSteps(left, right);
    const [leftEntries, rightEntries] = [left, right].map((value): [string, unknown][] => Object.entries(value));
    return (
      leftEntries.length === rightEntries.length &&
      leftEntries.every(([key, value], index) => {
        const [rightKey, rightValue] = rightEntries[index];
        return key === rightKey && (key === 'kind' ? value === rightValue : this.matchValues(value, rightValue));
      })
    );
  }

  private matchSorts(left: Sort, right: Sort): boolean {
    return left.kind === right.kind && this.sorts.addPair(left, right);
  }

  private matchSymbols(left: FunctionSymbol, right: FunctionSymbol): boolean {
    return (
      getSymbolKind(left) === getSymbolKind(right) &&
      (this.inputs.hasEither(left, right) ? this.inputs : this.symbols).addPair(left, right) &&
      this.matchValues([...left.domain, left.range], [...right.domain, right.range])
    );
  }

  private matchSteps(left: Step, right: Step): boolean {
    const { inputs, matchedTerms } = this;
    [this.inputs, this.matchedTerms] = [new Bijection(), new Map<Term, Term>()];
    const isMatch =
      left.inputs.length === right.inputs.length &&
      left.inputs.every((input, index) => this.inputs.addPair(input, right.inputs[index])) &&
      this.matchValues([left.formulas, left.changes], [right.formulas, right.changes]);
    [this.inputs, this.matchedTerms] = [inputs, matchedTerms];
    return isMatch;
  }

  /** `scopes` lists the enclosing binders, innermost first. */
  private matchTerms(left: Term, right: Term, scopes: readonly Scope[]): boolean {
    const isClosed = left.free.length + right.free.length === 0;
    const matchedTerms = isClosed || scopes.length === 0 ? this.matchedTerms : scopes[0].matchedTerms;
    if (matchedTerms.get(left) === right) return true;
    if (left.op !== right.op || left.args.length !== right.args.length) return false;
    if (!this.matchNodes(left, right, scopes)) return false;
    const innerScopes =
      isBinder(left) && isBinder(right)
        ? [{ left: left.bound, right: right.bound, matchedTerms: new Map<Term, Term>() }, ...scopes]
        : scopes;
    for (const [index, arg] of left.args.entries())
      if (!this.matchTerms(arg, right.args[index], innerScopes)) return false;
    matchedTerms.set(left, right);
    return true;
  }

  /** Compares two terms with the same operator, without their arguments. */
  private matchNodes(left: Term, right: Term, scopes: readonly Scope[]): boolean {
    if (!this.matchSorts(left.sort, right.sort)) return false;
    if (left.op === 'apply' && right.op === 'apply') return this.matchSymbols(left.symbol, right.symbol);
    if (left.op === 'numeral' || left.op === 'truth') return left === right;
    if (isBinder(left) && isBinder(right))
      return this.matchValues(
        left.bound.map(({ sort }) => sort),
        right.bound.map(({ sort }) => sort),
      );
    if ((left.op !== 'variable' && left.op !== 'element') || right.op !== left.op) return true;
    const scope = scopes.find((candidate) => candidate.left.includes(left) || candidate.right.includes(right));
    return scope
      ? scope.left.indexOf(left) === scope.right.indexOf(right)
      : this.names.addPair(`${left.op} ${left.sort} ${left.name}`, `${right.op} ${right.sort} ${right.name}`);
  }
}

/** Returns the parts that each have their own renaming, because a name may denote different symbols in two of them. */
function listParts(root: Specification): unknown[] {
  const specification = root.expanded?.specification ?? root;
  const { tasks, system, statements, abbreviations } = specification;
  return [
    ...tasks.map((task) => {
      const { axioms, goal, levels, question } = createTaskProblem(specification, task);
      return { kind: `${task.kind} ${task.expected}`, axioms, goal, levels, question };
    }),
    system && [system.state, system.axioms, system.init, system.steps],
    ...statements.map(({ formula }) => formula),
    ...[...abbreviations.values()].map(({ parameters, body }) => [parameters, body]),
  ];
}

/** The text of a check that is passed to Z3 unreduced is not compared. */
export function areIsomorphic(left: Specification, right: Specification): boolean {
  const [leftParts, rightParts] = [left, right].map(listParts);
  return (
    leftParts.length === rightParts.length &&
    leftParts.every((part, index) => new Matcher().matchValues(part, rightParts[index]))
  );
}
