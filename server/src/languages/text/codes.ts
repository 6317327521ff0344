// The diagnostic codes of parsing and elaboration, which are reported before any solver runs.
import type { Diagnostic, Fix, Severity } from './diagnostic';
import { MAX_DIGITS, MAX_FILE_LENGTH, MAX_NESTING, MAX_SCRIPT_NESTING } from './limits';
import type { FileSpan, Span } from './span';

export interface CodeEntry {
  readonly severity: Severity;
  readonly explanation: string;
}

const createErrorEntry = (explanation: string): CodeEntry => ({ severity: 'error', explanation });
const createWarningEntry = (explanation: string): CodeEntry => ({ severity: 'warning', explanation });

export const SOURCE_CODES = {
  syntax: createErrorEntry(
    'The text does not match the grammar. The message states what was expected and what was found. Only the clause, section or command with the error is skipped, but no task gets a verdict until the error is fixed.',
  ),
  'missing-semicolon': createErrorEntry(
    'Two consecutive clauses are not separated by `;`. Only the last clause of a section may omit it. The quick fix inserts it.',
  ),
  'keyword-case': createWarningEntry(
    'A keyword has the wrong letter case, as in `forall` or `query`. It is parsed as the keyword, and the quick fix corrects the case. To use `not`, `and`, `or`, `true` or `false` as the name of a Boolean symbol, declare it.',
  ),
  'comment-in-clause': createWarningEntry(
    'A `%` inside a clause is followed by text that looks like the rest of that clause, as in `x % 2 = 0;`. `%` starts a comment. Write a remainder as `mod(x, 2)`.',
  ),
  limit: createErrorEntry(
    `The input exceeds a limit: a file has at most ${MAX_FILE_LENGTH.toLocaleString('en')} characters, a numeral at most ${MAX_DIGITS.toLocaleString('en')}, a clause has a nesting depth of at most ${MAX_NESTING}, and an SMT-LIB command of at most ${MAX_SCRIPT_NESTING.toLocaleString('en')}. Split the file, or name parts of the formula with constants.`,
  ),
  'misplaced-clause': createErrorEntry(
    'A clause appears before the first section, or after a section that cannot contain clauses. Insert `Clauses :=` before it for an axiom, or `Query :=` for a goal.',
  ),
  'bad-declaration': createErrorEntry(
    'A declaration is malformed. A function is declared as `(name, arity, level, domain, range)`, where the level, the range, or both sorts may be omitted. A relation is `(name, arity)` or `(name, arity, domain)`, and a constant is `(name, sort)`.',
  ),
  'unknown-sort': createErrorEntry(
    'The sort is not declared. A `.loc` file has the sorts `int`, `real`, `bool`, `scalar`, `free`, `free#N`, `pointer`, `pointer#N`, `poset`, `semilattice` and `dlattice`, and those that `Sorts` declares. An SMT-LIB script declares sorts with `declare-sort`.',
  ),
  duplicate: createErrorEntry(
    'A symbol, task, step or setting is defined twice. Rename or remove one of the definitions. An unnamed `Query` has the name `main`, so a file can have only one.',
  ),
  'undeclared-function': createWarningEntry(
    'A function or relation is used but not declared. Its sorts are inferred from its uses. The quick fixes declare it, or replace it by a declared name with a similar spelling.',
  ),
  'undeclared-name': createErrorEntry(
    'A specification with a `Sorts` or `Fixed` section in any of its files is strict: each name must be declared, or bound by a quantifier, a step or a definition. The quick fixes make the name an input, quantify it, declare it or correct its spelling. They are ranked by how the name is used.',
  ),
  'unsorted-variable': createErrorEntry(
    'The sort of a variable cannot be inferred, and a strict file has no default sort. Write the sort after the name, as in `(FORALL n: node).` Step inputs and definition parameters always need a sort.',
  ),
  'bad-definition': createErrorEntry(
    'A `Define` abbreviates one term or formula, so it cannot refer to itself, directly or through other definitions. For a recursive function, declare it in `Fixed` and add axioms for it.',
  ),
  'bad-update': createErrorEntry(
    "An update is a clause of a `Step` with a primed state symbol on the left: `f'(a) := t`. Its guard, arguments and right side are evaluated in the pre-state, so they must not contain primes. In `(FORALL k). guard --> f'(a, k) := t`, each variable must occur exactly once as a direct argument on the left.",
  ),
  'bad-include': createErrorEntry(
    'An included file cannot be loaded, or includes the file that includes it. The message gives the reason. A path is relative to the directory of the including file, and in an untrusted workspace it must stay inside the workspace.',
  ),
  'ignored-section': createWarningEntry(
    '`Ground_Formulas` belong to the task `main` of their own file, and `Include` omits tasks. Move them to the including file, or to an `Axiom` section if every task may assume them.',
  ),
  'bad-root': createErrorEntry(
    '`root(p, lo, hi)` requires a polynomial `p` in `x` with numerals as coefficients, and numerals `lo` and `hi` between which `p` has exactly one root.',
  ),
  'unknown-symbol': createErrorEntry(
    'An SMT-LIB script uses a name that is not in scope. A declaration must precede its uses, and is removed by the `pop` that matches an earlier `push`.',
  ),
  'misspelt-name': createWarningEntry(
    'A name that occurs only once is spelt almost like a declared constant, `nil` or `NULL` is used as a pointer, or a name in `State`, `Parameters` or `onto` occurs nowhere else. Every unknown name is a new constant, so a typo would silently change the meaning. Declare the name if it is intended.',
  ),
  'unbound-variable': createWarningEntry(
    'A name that other axioms quantify is free in this axiom and occurs in no task, or one of `i` to `k` and `x` to `z` is an argument in one axiom, `Init` or `Invariant` and occurs nowhere else. The name is therefore a constant, and the clause constrains only one value. The quick fixes quantify it, or declare it as a constant.',
  ),
  'contradicted-declaration': createWarningEntry(
    'All uses of a symbol contradict its declared arity or one of its declared sorts in the same way. That part of the declaration is ignored and inferred from the uses. The quick fix corrects the declaration.',
  ),
  arity: createErrorEntry('The number of arguments differs from the declaration or the other uses of the symbol.'),
  'sort-mismatch': createErrorEntry(
    'The sort of a term differs from the sort that its context requires. The only implicit conversion is from `int` to `real`. Hover over a name to see where its sort was inferred from.',
  ),
  'integer-fraction': createWarningEntry(
    'An integer term is equated with a fraction, which is always false, or with a `/` quotient, which does not round; or a name that is an integer only by default is used with a fraction. Numerals do not determine the sort of a constant, so declare it as `real`, or write `Default_sort := real;`.',
  ),
  'chained-disequation': createWarningEntry(
    '`a != b != c` means `a != b` and `b != c`, and does not exclude `a = c`. The quick fix makes all terms pairwise distinct.',
  ),
  'trivial-conclusion': createWarningEntry(
    'A comma means "and" before `-->`, and "or" after it. A lower and an upper bound in the conclusion, as in `p --> x >= 0, x <= 10`, therefore form a tautology. The quick fix replaces it by the conjunction of the bounds.',
  ),
  'null-guard': createWarningEntry(
    'A `FORALL` excludes every value at which its body would dereference a null pointer, and this guard applies to the whole body. `AND(next(p) != null, prev(next(p)) = p)` therefore does not imply that `next(p)` is never null. Write each claim as a separate clause.',
  ),
  'sort-from-elsewhere': createWarningEntry(
    'A constant has one sort in the whole file. This task alone would infer `real` for it, but another task makes it an integer, so a claim may be proved only for integers. Use a different name, or declare the constant.',
  ),
  brackets: createWarningEntry(
    'A relation takes its arguments in square brackets, `R[x, y]`, and a function in parentheses, `f(x)`. The declaration determines how the symbol is parsed, and the quick fix changes the brackets.',
  ),
  'bad-interval': createErrorEntry(
    '`Interval` requires one name bounded by numerals, as in `0 <= x <= 1` or `0 < x`, using the comparisons `<`, `<=`, `>` and `>=`.',
  ),
  'empty-task': createWarningEntry('A task or an invariant has no clauses, so its verdict is vacuous.'),
  'state-in-axiom': createErrorEntry(
    'An axiom mentions a symbol of `State`. Axioms are assumed in every state and are never checked against the steps. Move the formula to `Init` if it holds initially, or to an `Invariant` to have it proved for every state.',
  ),
  'bad-prime': createErrorEntry(
    "In a transition system, `x'` is the value of the state symbol `x` after a step. A `Step` may prime only symbols that `State` lists, with a single prime. `Init`, `Invariant` and `Safe` refer to one state and must not contain primes. No fixed symbol, mode or enumeration value may be named `x'`.",
  ),
  'shadowed-state': createWarningEntry(
    "An input or a bound variable of a step is named `x'`, and `x` is a state symbol. That input or variable shadows the next value of `x`, so `x' = t` does not constrain it. Rename the input or variable.",
  ),
  'unchanged-definition': createWarningEntry(
    "A step changes only the state that it primes itself. A primed `Define` reads the next values, but does not make them change. If the step primes none of the state that the definition reads, `total' = total` holds trivially and `sorted'` is a guard. Mention or update each state symbol that may change.",
  ),
  'fixed-input': createWarningEntry(
    'A constant that occurs only in steps is an input, with a new nondeterministic value in each step. This constant also occurs in a task, as an argument in `Init`, `Invariant` or `Safe`, or in a claim other than the `Safe` that it affects. It therefore has one fixed value, and `Safe` checks fewer runs. Quantify it there or use a different name. If a fixed value is intended, declare the constant or list it in `Parameters`.',
  ),
  'missing-frame': createWarningEntry(
    'A step constrains a primed function only at some arguments. The function may change arbitrarily at all other arguments. The quick fix adds a frame condition that preserves its other values.',
  ),
  'no-parameters': createWarningEntry(
    'A `Constrain` task computes a condition on the `Parameters`, but the file lists none. The result can then only be `TRUE` or `FALSE`.',
  ),
  'bad-automaton': createErrorEntry(
    'The comparisons of a `Mode` must be linear in the rates or in the continuous state, optionally under a premise that mentions neither. Only then is it sufficient to check the two endpoints of a flow. A `Switch` must name two modes, and in a family its first input is the member that switches.',
  ),
  'bad-template': createErrorEntry(
    'A `Template` or a `Precondition` must refer to an unbounded `Safe`, and only these two sections may contain unknowns such as `?a` and `?{p, q}`. An unknown may be multiplied only by terms without unknowns. A precondition may mention only `Parameters`.',
  ),
  'bad-hiding': createErrorEntry(
    'Only a relation that no axiom mentions can be hidden. Move an axiom that mentions it into the task, or into a `Define`.',
  ),
  'bad-system': createErrorEntry(
    'The transition system is ill-formed: a parameter is also a state symbol, a symbol and its next value have different sorts, or an annotation of a VMT file is misplaced.',
  ),
  'bad-command': createErrorEntry(
    'An SMT-LIB command cannot be executed: it is unknown, it pops more levels than were pushed, it names an interpolation part that does not exist, or it would read another file.',
  ),
  'ignored-command': createWarningEntry(
    'An SMT-LIB command requests a feature that LocLens does not support, such as optimisation. The command does not affect the assertions, so it is ignored and the checks still run.',
  ),
  'unsupported-theory': {
    severity: 'information',
    explanation:
      'The script uses a theory that LocLens does not analyse, such as sets, sequences or transcendental functions. Checks that depend on it are passed to Z3 unreduced, without locality analysis, models or interpolants.',
  },
} as const satisfies Record<string, CodeEntry>;

export type SourceCode = keyof typeof SOURCE_CODES;

type DiagnosticDetails = Pick<Diagnostic, 'notes' | 'related' | 'fixes'>;

export function createDiagnostic(
  code: SourceCode,
  { start, end }: Span,
  message: string,
  details: DiagnosticDetails = {},
): Diagnostic {
  return { code, severity: SOURCE_CODES[code].severity, message, span: { start, end }, ...details };
}

/** Creates a fix with one edit that replaces the span by `text`. */
export function createReplacementFix(title: string, { start, end }: Span, text: string, preferred = true): Fix {
  return { title, edits: [{ span: { start, end }, text }], preferred };
}

export const createDuplicateDiagnostic = (
  subject: string,
  duplicateSpan: Span,
  { start, end, file }: FileSpan,
): Diagnostic =>
  createDiagnostic('duplicate', duplicateSpan, `${subject} is defined twice`, {
    related: [{ span: { start, end, ...(file && { file }) }, message: 'first defined here' }],
  });

export const compareByPosition = (left: Diagnostic, right: Diagnostic): number => left.span.start - right.span.start;
