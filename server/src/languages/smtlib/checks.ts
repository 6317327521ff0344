// Creates the task of a check from its active assertions.
import { isConstantSymbol } from '../../logic/symbol';
import type { Statement, Task } from '../specification';
import type { Assertion, Frame } from './stack';
import type { Command, Expression } from './syntax/expression';
import { hasCvc5Sets, printForZ3, printWithZ3Sets } from './z3-syntax';

export type TaskHeader = Pick<Task, 'name' | 'expected' | 'header' | 'span'>;

/** A task, with the source assertion of each of its formulas in `FormulaIndex` order. */
export interface Check {
  readonly task: Task;
  readonly assertions: readonly Assertion[];
}

/**
 * Returns the quantified axioms, and the ground assertions that mention only constants of those axioms, such as `c >
 * 0`.
 */
export function selectAxioms(assertions: readonly Assertion[]): Assertion[] {
  const parameters = new Set(
    assertions.flatMap(({ claim }) => (claim.isAxiom ? claim.symbols.filter(isConstantSymbol) : [])),
  );
  return assertions.filter(
    ({ claim: { isAxiom, symbols, formula } }) =>
      isAxiom || (!formula.quantified && symbols.length > 0 && symbols.every((symbol) => parameters.has(symbol))),
  );
}

/** Interns lists of axioms, so that checks with the same axioms share one list. */
export class AxiomSetInterner {
  private readonly sets = new Map<string, readonly Statement[]>();

  get all(): (readonly Statement[])[] {
    return [...this.sets.values()];
  }

  internAxioms(axioms: readonly Assertion[]): readonly Statement[] {
    if (axioms.length === 0) return [];
    const key = axioms.map(({ statement }) => statement.span.start).join();
    const shared = this.sets.get(key) ?? axioms.map(({ statement }) => statement);
    this.sets.set(key, shared);
    return shared;
  }
}

export function createAnalysedCheck(
  taskHeader: TaskHeader,
  assertions: readonly Assertion[],
  axiomSets: AxiomSetInterner,
  getScript?: () => string,
): Check {
  const axioms = new Set(selectAxioms(assertions));
  const goal = assertions.filter((assertion) => !axioms.has(assertion));
  const hints = assertions.flatMap(({ claim: { formula, patterns } }) =>
    patterns.length > 0 ? { formula, patterns } : [],
  );
  const task: Task = {
    ...taskHeader,
    kind: 'check',
    axioms: axiomSets.internAxioms([...axioms]),
    goal: goal.map(({ statement }) => statement),
    question: { kind: 'satisfy' },
    ...(hints.length > 0 && { hints }),
    ...(getScript && assertions.some(({ claim }) => claim.formula.quantified) && { script: getScript }),
  };
  return { task, assertions: [...axioms, ...goal] };
}

const printedCommandCache = new WeakMap<Expression, string>();

function printCommandCached(command: Expression): string {
  const text = printedCommandCache.get(command) ?? printForZ3(command);
  printedCommandCache.set(command, text);
  return text;
}

/**
 * Options that affect only search heuristics. Others could change the semantics of a theory, or make Z3 write files or
 * start threads.
 */
const SEARCH_OPTIONS = [
  /^:(smt\.)?auto[_-]config$/i,
  /^:(smt|sat|nlsat)\.((random_)?seed|randomize|shuffle_vars|phase(_selection)?|restart(_strategy|_factor)?)$/i,
  /^:smt\.(mbqi(\.max_\w+)?|ematching|case_split|relevancy|delay_units(_threshold)?|pull_nested_quantifiers)$/i,
  /^:smt\.qi\.((eager|lazy)_threshold|max_(instances|multi_patterns))$/i,
  /^:smt\.arith\.(solver|random_initial_value|nl(\.(rounds|gb|grobner|nra|branching))?)$/i,
  /^:(pi\.\w+|rewriter\.(enable_der|sort_disjunctions))$/i,
];

/** Only the arithmetic solvers 2 and 6 are accepted, because Z3's other ones support only fragments of arithmetic. */
const isSearchOption = (key: string, value: string): boolean =>
  SEARCH_OPTIONS.some((option) => option.test(key)) && (/\.solver$/i.test(key) ? /^[26]$/ : /^[\w.]+$/).test(value);

export function toZ3Setting(commandName: string, key: string, value: string): string | undefined {
  if (commandName === 'set-logic' && /^\w+$/.test(key)) return `(set-logic ${key})`;
  return commandName === 'set-option' && isSearchOption(key, value) ? `(set-option ${key} ${value})` : undefined;
}

/**
 * Prints a script from the syntax tree, so that Z3 receives only `settings` and commands that were parsed as
 * declarations or assertions.
 */
export function printZ3Script(
  settings: readonly string[],
  frames: readonly Frame[],
  assumedFormulas: readonly Expression[],
): string {
  const commands = frames.map(({ command }) => command);
  const printScript = (print: (expression: Expression) => string): string =>
    [...settings, ...commands.map(print), ...assumedFormulas.map((formula) => `(assert ${print(formula)})`)].join('\n');
  const script = printScript(printCommandCached);
  const assumptions: Command = { kind: 'list', items: assumedFormulas, start: 0, end: 0 };
  return script.includes('set.') && hasCvc5Sets([...commands, assumptions]) ? printScript(printWithZ3Sets) : script;
}

/** Features with which Z3 is known to answer `sat` for unsatisfiable problems. */
const UNVERIFIABLE_FEATURES: readonly (readonly [RegExp, string])[] = [
  [/\(define-funs?-rec /, 'recursive definitions, which it assumes to terminate'],
  [/\(_ (transitive-closure|(partial|linear|tree|piecewise-linear)-order) /, 'built-in orders'],
];

export function createOpaqueCheck(taskHeader: TaskHeader, script: string): Check {
  const unverifiableFeature = UNVERIFIABLE_FEATURES.find(([pattern]) => pattern.test(script))?.[1];
  return {
    task: {
      ...taskHeader,
      kind: 'check',
      axioms: [],
      goal: [],
      question: { kind: 'opaque', script, ...(unverifiableFeature && { unverifiableFeature }) },
    },
    assertions: [],
  };
}
