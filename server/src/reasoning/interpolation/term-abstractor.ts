// Replaces the terms that are to be eliminated by variables.
import { generatePairs } from '../../base/collections';
import { equateArguments } from '../../logic/purify';
import { simplify } from '../../logic/simplify';
import { FunctionSymbol } from '../../logic/symbol';
import { type Application, eq, implies, type Term, TRUE, variable } from '../../logic/term';
import { collectApplications, isApplication, createRewriter } from '../../logic/traverse';

/** An application and the variable that replaces it. The arguments of `application` may contain other placeholders. */
export interface AbstractedApplication {
  readonly application: Application;
  readonly placeholder: Term;
}

/** Replaces by a variable each application whose symbol is not retained or whose arguments contain a variable. */
export class TermAbstractor {
  readonly applications: AbstractedApplication[] = [];
  private placeholderCount = 0;

  /** `tag` prefixes the variable names, so abstractors with different tags share no variable. */
  constructor(
    private readonly isRetained: (symbol: FunctionSymbol) => boolean,
    private readonly tag: string,
  ) {}

  readonly abstractTerm = createRewriter((rebuilt) => {
    if (rebuilt.op !== 'apply' || (this.isRetained(rebuilt.symbol) && rebuilt.free.length === 0)) return rebuilt;
    const placeholder = variable(`#${this.tag}${this.placeholderCount++}`, rebuilt.sort);
    if (isApplication(rebuilt)) this.applications.push({ application: rebuilt, placeholder });
    return placeholder;
  });

  /**
   * Returns the congruence axioms between each abstracted application and the other applications of its symbol,
   * abstracted or in `retainedTerms`.
   */
  createCongruences(retainedTerms: readonly Term[]): Term[] {
    const retainedApplications = collectApplications(retainedTerms).map((application) => ({
      application,
      placeholder: application,
    }));
    return [
      ...Map.groupBy([...this.applications, ...retainedApplications], ({ application }) => application.symbol).values(),
    ]
      .flatMap((sameSymbolEntries) => [...generatePairs(sameSymbolEntries)])
      .filter(([first]) => first.placeholder !== first.application)
      .map(([first, second]) =>
        simplify(
          implies(equateArguments(first.application, second.application), eq(first.placeholder, second.placeholder)),
        ),
      )
      .filter((formula) => formula !== TRUE);
  }
}
