// Replaces symbols by their definitions in a model, so that only theory operators remain.
import { cartesianProduct } from '../base/collections';
import type { Structure } from '../logic/evaluator';
import type { Definition, Model } from '../logic/model';
import { getHeadSymbol } from '../logic/order';
import { negate, simplifyNode } from '../logic/simplify';
import { BOOL, isAbstract, hasListedValues, type Sort } from '../logic/sort';
import { createStructure } from '../logic/structure';
import type { FunctionSymbol } from '../logic/symbol';
import {
  eq,
  FALSE,
  isQuantification,
  isValue,
  ite,
  operation,
  quantify,
  TRUE,
  replaceArgs,
  type Term,
} from '../logic/term';
import { createSubstitution, substitute } from '../logic/traverse';
import { valueToTerm, getValue, type Value } from '../logic/value';
import { getListedValues } from './universes';

export class Inliner {
  private readonly cache = new Map<Term, Term>();

  /** Symbols that `model` does not interpret are left unchanged. */
  constructor(
    private readonly model: Model,
    private readonly structure: Structure = createStructure(model, true),
    private readonly definitions = new Map(model.interpretations.map(({ symbol, definition }) => [symbol, definition])),
  ) {}

  /** Returns an inliner that expands only `definition`, for formulas whose other definitions are already inlined. */
  withDefinition(symbol: FunctionSymbol, definition: Definition): Inliner {
    return new Inliner(this.model, this.structure, new Map([[symbol, definition]]));
  }

  getValues(sort: Sort): readonly Term[] {
    return getListedValues(this.model, sort);
  }

  /** Also expands quantifiers over finite sorts. If all symbols are interpreted, no element remains in a formula. */
  readonly inline = (term: Term): Term => {
    if (isValue(term)) return term;
    let result = this.cache.get(term);
    if (!result) this.cache.set(term, (result = this.convert(term)));
    return result;
  };

  private convert(term: Term): Term {
    if (!isQuantification(term)) return this.rebuild(term, term.args.map(this.inline));
    const finite = term.bound.filter(({ sort }) => hasListedValues(sort));
    const numeric = term.bound.filter(({ sort }) => !hasListedValues(sort));
    const cases = [...cartesianProduct(finite.map(({ sort }) => this.getValues(sort)))].map((values) =>
      simplifyNode(
        quantify(term.op, numeric, this.inline(substitute(term.args[0], createSubstitution(finite, values)))),
      ),
    );
    return simplifyNode(operation(term.op === 'forall' ? 'and' : 'or', cases));
  }

  private rebuild(term: Term, args: readonly Term[]): Term {
    const head = getHeadSymbol(replaceArgs(term, args));
    // A function of one datatype is simpler at each constructor than at a choice among them.
    const isMatching = term.op === 'apply' && args.length === 1 && args[0].sort.kind === 'datatype';
    const isChoice = (arg: Term): boolean =>
      arg.op === 'ite' && (isAbstract(arg.sort) || (isMatching && this.definitions.has(term.symbol)));
    const isUndecidedCondition = (arg: Term): boolean => head !== undefined && arg.sort === BOOL && arg.op !== 'truth';
    // A condition inside a `lambda` may contain its bound variable.
    const splitIndex =
      term.op === 'ite' || term.op === 'lambda'
        ? -1
        : args.findIndex((arg) => isChoice(arg) || isUndecidedCondition(arg));
    if (splitIndex >= 0) {
      const [test, ...branches] = isChoice(args[splitIndex]) ? args[splitIndex].args : [args[splitIndex], TRUE, FALSE];
      const [then, otherwise] = branches.map((branch) => this.rebuild(term, args.with(splitIndex, branch)));
      return simplifyNode(ite(test, then, otherwise));
    }
    if (term.op === 'lt' && isAbstract(args[0].sort)) {
      const [atMost, same] = (['le', 'eq'] as const).map((op) => this.rebuild(operation(op, args), args));
      return simplifyNode(operation('and', [atMost, negate(same)]));
    }
    return (head && this.expandApplication(head, args)) ?? simplifyNode(replaceArgs(term, args));
  }

  private expandApplication(symbol: FunctionSymbol, args: readonly Term[]): Term | undefined {
    const definition = this.definitions.get(symbol);
    if (definition) return this.inline(substitute(definition.body, createSubstitution(definition.parameters, args)));
    // An element selected from an array or a datatype is in the universe, so the application is split into cases.
    const splitIndex =
      this.definitions.has(symbol) || symbol.name.startsWith('#')
        ? args.findIndex((arg) => arg.op === 'builtin' && isAbstract(arg.sort))
        : -1;
    if (splitIndex >= 0) {
      const cases = this.getValues(args[splitIndex].sort).map(
        (element) =>
          [eq(args[splitIndex], element), this.expandApplication(symbol, args.with(splitIndex, element))] as const,
      );
      return cases.slice(1).reduce((rest, [test, value]) => rest && value && ite(test, value, rest), cases[0][1]);
    }
    const value = args.every(isValue) ? this.structure.applySymbol(symbol, args.map(getValue) as Value[]) : undefined;
    return value === undefined ? undefined : valueToTerm(value);
  }
}
