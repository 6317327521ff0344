// Recursive definitions in a model. A terminating definition denotes a function that satisfies its equation.

import { getMeasures, type Definition, type Model } from '../logic/model';
import { negateAndFreeExistentials } from '../logic/negation';
import { isAssignableTo, INT } from '../logic/sort';
import { FunctionSymbol } from '../logic/symbol';
import {
  and,
  builtin,
  eq,
  FALSE,
  implies,
  le,
  lt,
  not,
  numeral,
  or,
  TRUE,
  type Application,
  type Term,
} from '../logic/term';
import { getConstructors } from '../logic/theories/datatypes/index';
import { findTheoryOperator } from '../logic/theories/index';
import {
  createSubstitution,
  collectApplications,
  substitute,
  collectSubterms,
  collectSymbols,
} from '../logic/traverse';

const UNFOLDING_DEPTH = 2;

export interface GuardedCall {
  readonly call: Application;
  /** The conditions under which the value of `call` affects the enclosing term. */
  readonly path: readonly Term[];
}

function getGuards({ op, args }: Term, argumentIndex: number): Term[] {
  if (op === 'ite') return argumentIndex === 0 ? [] : [argumentIndex === 1 ? args[0] : not(args[0])];
  const earlier = args.slice(0, argumentIndex);
  return op === 'and' || op === 'implies' ? earlier : op === 'or' ? earlier.map(not) : [];
}

/** Returns each application in `root` once for each distinct path condition, inner ones first. */
export function collectGuardedCalls(root: Term): GuardedCall[] {
  const cache = new Map<Term, GuardedCall[]>();
  const visitTerm = (term: Term): GuardedCall[] => {
    const cached = cache.get(term);
    if (cached) return cached;
    const calls: GuardedCall[] = term.args.flatMap((arg, index) =>
      visitTerm(arg).map(({ call, path }) => ({ call, path: [...getGuards(term, index), ...path] })),
    );
    if (term.op === 'apply') calls.push({ call: term, path: [] });
    const byKey = new Map(calls.map((entry) => [[entry.call, ...entry.path].map(({ id }) => id).join(), entry]));
    const distinctCalls = [...byKey.values()];
    cache.set(term, distinctCalls);
    return distinctCalls;
  };
  return visitTerm(root);
}

/** Returns the condition that `part` is a proper subterm of the datatype value `root`. */
function createSubtermCondition(part: Term, root: Term): Term {
  if (part.op !== 'builtin' || part.symbol.kind !== 'selector') return FALSE;
  const [owner] = part.args;
  const { tester } = getConstructors(owner.sort).find(({ selectors }) => selectors.includes(part.symbol)) ?? {};
  return tester ? and([builtin(tester, [owner]), owner === root ? TRUE : createSubtermCondition(owner, root)]) : FALSE;
}

/** Returns the condition that the first list of measures precedes the second in a well-founded lexicographic order. */
function createDecreaseCondition(
  [next, ...laterNext]: readonly Term[],
  [current, ...laterCurrent]: readonly Term[],
): Term {
  if (!next || !current) return FALSE;
  const areNumbers = current.sort === INT && next.sort === INT;
  const lessThan = current.sort === next.sort ? findTheoryOperator('bvult', [], [next.sort, current.sort]) : undefined;
  const decreases = areNumbers
    ? and([le(numeral(0), current), lt(next, current)])
    : lessThan
      ? builtin(lessThan, [next, current])
      : createSubtermCondition(next, current);
  const doesNotIncrease = areNumbers ? le(next, current) : next === current ? TRUE : FALSE;
  return or([decreases, and([doesNotIncrease, createDecreaseCondition(laterNext, laterCurrent)])]);
}

export class Recursion {
  readonly symbols: ReadonlySet<FunctionSymbol>;
  private readonly definitions = new Map<FunctionSymbol, Definition>();

  constructor({ interpretations }: Pick<Model, 'interpretations'>) {
    for (const { symbol, definition } of interpretations)
      if (definition?.measure) this.definitions.set(symbol, definition);
    this.symbols = new Set(this.definitions.keys());
  }

  /** Returns the conditions that the measure decreases at each call from which its caller is reachable. */
  getTerminationConditions(): Term[] {
    return [...this.definitions].flatMap(([symbol, definition]) =>
      collectGuardedCalls(definition.body)
        .filter(({ call }) => this.isReachable(call.symbol, symbol))
        .map(({ call, path }) => {
          const callee = this.definitions.get(call.symbol) as Definition;
          const next = getMeasures(callee).map((measure) =>
            substitute(measure, createSubstitution(callee.parameters, call.args)),
          );
          return implies(and(path), createDecreaseCondition(next, getMeasures(definition)));
        }),
    );
  }

  /** Returns `formula` under the defining equations of its recursive applications and the induction hypotheses. */
  unfoldDefinitions(formula: Term, inline: (term: Term) => Term): Term {
    if (!collectSymbols([formula]).some((symbol) => this.symbols.has(symbol))) return formula;
    const negation = negateAndFreeExistentials(formula);
    const equations = new Map<Term, Term>();
    for (let round = 0; round < UNFOLDING_DEPTH; round++) {
      for (const call of collectSubterms([negation, ...equations.values()])) {
        const definition =
          call.op === 'apply' &&
          call.free.every((variable) => negation.free.includes(variable)) &&
          this.definitions.get(call.symbol);
        if (definition)
          equations.set(
            call,
            eq(call, inline(substitute(definition.body, createSubstitution(definition.parameters, call.args)))),
          );
      }
    }
    return not(and([negation, ...equations.values(), ...this.createInductionHypotheses(negation).map(inline)]));
  }

  /**
   * Induction along the recursion: if a formula holds at some arguments of an application, it does so at arguments whose
   * measure is least, and then not at those of the calls that the definition makes there.
   */
  private createInductionHypotheses(formula: Term): Term[] {
    for (const outer of collectApplications([formula]).toReversed()) {
      const definition = this.definitions.get(outer.symbol);
      if (!definition || !outer.free.every((variable) => formula.free.includes(variable))) continue;
      const body = substitute(definition.body, createSubstitution(definition.parameters, outer.args));
      const hypotheses = collectGuardedCalls(body).flatMap(({ call, path }) => {
        if (call.symbol !== outer.symbol) return [];
        const replacements = outer.args.flatMap((arg, index) =>
          arg.op === 'variable' ? [[arg, call.args[index]] as const] : [],
        );
        const isSame =
          replacements.every(([arg, next]) => isAssignableTo(next.sort, arg.sort)) &&
          substitute(outer, new Map(replacements)) === call;
        return isSame ? implies(and(path), not(substitute(formula, new Map(replacements)))) : [];
      });
      if (hypotheses.length > 0) return hypotheses;
    }
    return [];
  }

  private isReachable(from: FunctionSymbol, to: FunctionSymbol): boolean {
    const reached = new Set([from]);
    for (const symbol of reached)
      for (const next of collectSymbols([this.definitions.get(symbol)?.body ?? TRUE])) reached.add(next);
    return reached.has(to);
  }
}
