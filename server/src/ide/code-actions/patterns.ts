// Transfers the patterns and other annotations of an SMT-LIB axiom to the formula that replaces it.
import type { Print, Snapshot } from '../../api/snapshot';
import { SmtlibPrinter } from '../../languages/smtlib/print';
import type { Statement } from '../../languages/specification';
import { containsSpan, type Span, getTextInSpan } from '../../languages/text/span';
import type { Sort } from '../../logic/sort';
import type { Quantification, Term } from '../../logic/term';
import { collectApplications, collectSubterms } from '../../logic/traverse';

type Pattern = readonly Term[];

/**
 * Adapts `pattern` to mention exactly the variables in `bound`: drops terms with other variables and adds an
 * application for each missing one. Returns `undefined` if there is no such application.
 */
function adaptPattern(pattern: Pattern, { bound, args }: Quantification): Pattern | undefined {
  const terms = pattern.filter(
    ({ free }) => free.length > 0 && free.every((freeVariable) => bound.includes(freeVariable)),
  );
  const applications = collectApplications(args).filter(({ free }) =>
    free.every((freeVariable) => bound.includes(freeVariable)),
  );
  for (const variable of bound) {
    if (terms.some(({ free }) => free.includes(variable))) continue;
    const application =
      applications.find((candidate) => candidate.args.includes(variable)) ??
      applications.find(({ free }) => free.includes(variable));
    if (!application) return undefined;
    terms.push(application);
  }
  return terms;
}

class AnnotatingPrinter extends SmtlibPrinter {
  constructor(
    private readonly patterns: readonly Pattern[],
    private readonly labels: readonly string[],
  ) {
    super();
  }

  override printTerm(term: Term, expectedSort?: Sort): string {
    if (term.op !== 'forall') return super.printTerm(term, expectedSort);
    const attributes = this.patterns
      .map((pattern) => adaptPattern(pattern, term))
      .flatMap((pattern) =>
        pattern ? `:pattern (${pattern.map((patternTerm) => this.printTerm(patternTerm)).join(' ')})` : [],
      )
      .concat(this.labels);
    const printed = super.printTerm(term, expectedSort);
    const prefix = `(forall ${this.printBinders(term.bound)} `;
    if (attributes.length === 0 || !printed.startsWith(prefix)) return printed;
    return `${prefix}(! ${printed.slice(prefix.length, -1)} ${[...new Set(attributes)].join(' ')}))`;
  }
}

/**
 * Returns the `:qid`, `:skolemid` and `:weight` attributes in `span`. One that occurs twice is ambiguous and is
 * omitted.
 */
function collectLabels({ source, text }: Snapshot, span: Span): string[] {
  const tokens = source.getTokens().filter((token) => token.kind !== 'comment' && containsSpan(span, token));
  return [':qid', ':skolemid', ':weight'].flatMap((key) => {
    const values = tokens.filter((_, index) => tokens[index - 1]?.text === key);
    return values.length === 1 && values[0].kind !== 'punctuation' ? `${key} ${getTextInSpan(text, values[0])}` : [];
  });
}

export function createPatternPreservingPrinter(snapshot: Snapshot, { formula, span }: Statement): Print {
  const { specification, printInsertableFormula } = snapshot;
  const axiomSubterms = new Set(collectSubterms([formula]));
  const hints = new Set(specification.tasks.flatMap((task) => task.hints ?? []));
  const patterns = [...hints].filter((hint) => axiomSubterms.has(hint.formula)).flatMap((hint) => hint.patterns);
  const labels = collectLabels(snapshot, span);
  return patterns.length + labels.length === 0
    ? printInsertableFormula
    : (term) => new AnnotatingPrinter(patterns, labels).printTerm(term);
}
