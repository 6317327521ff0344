import { generatePairs } from '../base/collections';
import { simplify } from './simplify';
import { and, type Application, eq, implies, type Term, variable } from './term';
import { isApplication, createRewriter } from './traverse';

/** Returns the formula that the applications `first` and `second` have equal arguments. */
export const equateArguments = (first: Term, second: Term): Term =>
  and(first.args.map((arg, index) => eq(arg, second.args[index])));

/** Replaces each function application by a fresh variable, so that the result is in the base theory. */
export class Purifier {
  private variableCount = 0;

  /** `createName` must return a distinct name on each call, which no existing variable has. */
  constructor(
    private readonly createName: (application: Application, count: number) => string = (_, count) => `#call${count}`,
  ) {}

  readonly purifyTerm = createRewriter((rebuilt, original) => {
    if (!isApplication(original)) return rebuilt;
    return variable(this.createName(original, this.variableCount++), original.sort);
  });

  /**
   * Returns the Ackermann axiom for `first` and `second`. It purifies before simplifying, which would turn `f(x + 0)`
   * into a different application.
   */
  createCongruenceAxiom(first: Application, second: Application): Term {
    return simplify(this.purifyTerm(implies(equateArguments(first, second), eq(first, second))));
  }

  createCongruenceAxioms(applications: readonly Application[]): Term[] {
    return [...Map.groupBy(applications, (application) => application.symbol).values()]
      .flatMap((group) => [...generatePairs(group)].map(([first, second]) => this.createCongruenceAxiom(first, second)))
      .filter((formula) => formula.op !== 'truth');
  }
}
