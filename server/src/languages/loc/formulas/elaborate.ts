// Converts a resolved clause to a term after sort inference, and checks that it is well sorted.
import { formatCount } from '../../../base/text-format';
import { createGuardedQuantifier, getImplicitGuards, type Interval } from '../../../logic/guards';
import { isLink, getLinkName, getReachSymbol } from '../../../logic/paths';
import { isolateRoot } from '../../../logic/root';
import { simplify } from '../../../logic/simplify';
import {
  BOOL,
  isAssignableTo,
  INT,
  isNumeric,
  isOrdered,
  isTotallyOrdered,
  REAL,
  type Sort,
} from '../../../logic/sort';
import { createFunctionSymbol, getPrimes, stripPrimes, type FunctionSymbol } from '../../../logic/symbol';
import {
  and,
  apply,
  eq,
  createExtremum,
  forall,
  createGeneratedConstant,
  implies,
  ite,
  le,
  lt,
  not,
  numeral,
  operation,
  TRUE,
  truth,
  type Application,
  type Operator,
  type Term,
  type Variable,
} from '../../../logic/term';
import { createAllDistinct } from '../../../logic/theories/distinct/index';
import {
  createSubstitution,
  renameSymbols,
  substitute,
  collectSubterms,
  collectSymbols,
} from '../../../logic/traverse';
import type { Abbreviation, Occurrence, SymbolInfo } from '../../specification';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import { isError, type Diagnostic } from '../../text/diagnostic';
import { MAX_DEFINITION_NODES } from '../../text/limits';
import { joinSpans, getSpan, type Span } from '../../text/span';
import {
  checkDisjunctiveBounds,
  checkChainedDisequations,
  checkIntegerFractionEquation,
  type SourcePrinter,
  checkNullGuardWeakening,
} from '../lints/misleading-formulas';
import { hasFormulaOperands, type ResolvedExpression, type ResolvedClause, type SymbolUse } from '../names/resolve';
import { lookupSort, createUnknownSortError, type SortTable } from '../names/sorts';
import { printLoc } from '../print';
import type { Comparator } from '../syntax/ast';
import { createKeywordCaseWarning } from '../syntax/errors/recover';
import type { ClauseFacts } from './clauses';

export interface ElaborationContext {
  readonly symbols: ReadonlyMap<string, SymbolInfo>;
  readonly interval: Interval | undefined;
  readonly sorts: SortTable;
  /** The definitions by name. The value is `undefined` if the definition has an error. */
  readonly abbreviations: ReadonlyMap<string, Abbreviation | undefined>;
  readonly state: ReadonlySet<string>;
  /** The terms for additional names that are not symbols of the file. */
  readonly extraTerms?: ReadonlyMap<string, Term>;
}

/** A state update: for all values of `bound` that satisfy `guard`, `target` equals `value`. */
export interface Update {
  readonly bound: readonly Variable[];
  readonly guard: Term;
  readonly target: Application;
  readonly value: Term;
}

/**
 * The result of elaborating one clause. Spans are relative to the start of the clause. `term` is absent after an error.
 */
export interface ElaboratedClause {
  readonly term?: Term;
  readonly update?: Update;
  readonly occurrences: readonly Occurrence[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The placeholder symbol for `rate` in the clauses of a `Mode`. It is eliminated when they are converted to a step. */
export const RATE = createFunctionSymbol('rate', [REAL], REAL, 'generated');

class SortError extends Error {
  /** `diagnostic` is omitted if the error has been reported elsewhere. */
  constructor(readonly diagnostic?: Diagnostic) {
    super(diagnostic?.message);
  }
}

const describeSort = (sort: Sort): string => (sort === BOOL ? 'a formula' : `a term of sort ${sort}`);

/** Returns false for the empty span of an implicit binder, such as the `x` of `root`. */
const isInSource = ({ start, end }: Span): boolean => start < end;

const areComparable = (left: Sort, right: Sort): boolean => isAssignableTo(left, right) || isAssignableTo(right, left);

export function createComparison(comparator: Comparator, left: Term, right: Term): Term {
  if (comparator === '=') return eq(left, right);
  if (comparator === '!=') return not(eq(left, right));
  const createInequality = comparator.endsWith('=') ? le : lt;
  return comparator.startsWith('<') ? createInequality(left, right) : createInequality(right, left);
}

class Elaborator {
  readonly occurrences: Occurrence[] = [];
  readonly diagnostics: Diagnostic[] = [];
  update: Update | undefined;

  /** `variables` has one term for each variable of the clause. The term for a step input is a constant. */
  constructor(
    private readonly clause: ResolvedClause,
    private readonly variables: readonly Term[],
    private readonly context: ElaborationContext,
  ) {}

  elaborateTerm(node: ResolvedExpression): Term {
    const term = this.buildTerm(node);
    const span = getSpan(node);
    // Section parameters and definitions get no `binder` or `nameSpan`, because they are looked up by name.
    if (
      node.kind === 'variable' &&
      node.index >= this.clause.parameterCount &&
      isInSource(this.clause.variables[node.index])
    )
      this.occurrences.push({ term, span, nameSpan: span, binder: getSpan(this.clause.variables[node.index]) });
    else if (node.kind === 'symbol' && term.op === 'apply' && this.context.symbols.has(node.name.text))
      this.occurrences.push({ term, span, nameSpan: getSpan(node.name) });
    else this.occurrences.push({ term, span });
    return term;
  }

  elaborateFormula(node: ResolvedExpression): Term {
    return this.elaborateWithSortCheck(node, (sort) => sort === BOOL, 'a formula');
  }

  /** A symbol of an expanded definition may be shadowed by a variable or an input, so it is then not printed. */
  private readonly printInClause: SourcePrinter = (term) => {
    const sourceNames = new Map(this.variables.map((variable, index) => [variable, this.clause.variables[index].text]));
    const shadowedNames = new Set(sourceNames.values());
    const isShadowed = (part: Term): boolean =>
      part.op === 'apply' && !sourceNames.has(part) && shadowedNames.has(part.symbol.name);
    if (collectSubterms([term]).some(isShadowed)) return undefined;
    const inputNames = [...sourceNames].flatMap(([input, name]) =>
      input.op === 'apply' ? [[input.symbol, createFunctionSymbol(name, [], input.sort)] as const] : [],
    );
    return printLoc(renameSymbols(term, new Map(inputNames)));
  };

  private throwSortMismatch(span: Span, actualTerm: Term, expected: string, referenceTerm?: Term): never {
    const notes = [actualTerm, referenceTerm].flatMap((term) => {
      const info = term?.op === 'apply' && this.context.symbols.get(term.symbol.name);
      return info ? `\`${info.symbol.name}\` has the sort ${info.symbol.range}, determined by: ${info.sortOrigin}` : [];
    });
    throw new SortError(
      createDiagnostic('sort-mismatch', span, `expected ${expected}, found ${describeSort(actualTerm.sort)}`, {
        notes,
      }),
    );
  }

  private elaborateWithSortCheck(
    node: ResolvedExpression,
    isExpectedSort: (sort: Sort) => boolean,
    expected: string,
    referenceTerm?: Term,
  ): Term {
    const term = this.elaborateTerm(node);
    return isExpectedSort(term.sort) ? term : this.throwSortMismatch(node, term, expected, referenceTerm);
  }

  private elaborateComparable(referenceTerm: Term, node: ResolvedExpression, role: string): Term {
    const expected = isNumeric(referenceTerm.sort) ? 'a number' : describeSort(referenceTerm.sort);
    return this.elaborateWithSortCheck(
      node,
      (sort) => areComparable(sort, referenceTerm.sort),
      `${expected}, like ${role}`,
      referenceTerm,
    );
  }

  private buildTerm(node: ResolvedExpression): Term {
    switch (node.kind) {
      case 'numeral':
        return node.digits.startsWith('?') ? createGeneratedConstant(node.digits, INT) : numeral(node.digits);
      case 'reach':
        return this.elaborateReach(node);
      case 'variable':
        return this.variables[node.index];
      case 'symbol':
        return this.elaborateApplication(node);
      case 'updated': {
        const read = this.elaborateTerm(node.read);
        return node.updates.reduce((elseTerm, [index, value]) => {
          const isUpdatedIndex = eq(
            read.args[0],
            this.elaborateComparable(read.args[0], index, 'the argument of the function'),
          );
          return ite(isUpdatedIndex, this.elaborateComparable(read, value, 'the values of the function'), elseTerm);
        }, read);
      }
      case 'operation':
        return this.elaborateOperation(node);
      case 'comparison':
        return this.elaborateComparison(node.comparators, node.args);
      case 'root':
        return this.elaborateRoot(node);
      case 'update':
        return this.elaborateUpdate(node);
      case 'quantified': {
        const bound = this.bindVariables(node.variables);
        const body = this.elaborateFormula(node.body);
        if (node.quantifier === 'forall') this.diagnostics.push(...checkNullGuardWeakening(node.body, bound, body));
        return createGuardedQuantifier(node.quantifier, bound, body, this.context.interval);
      }
    }
  }

  private bindVariables(indices: readonly number[]): Variable[] {
    for (const index of indices) {
      const binder = this.clause.variables[index];
      if (binder.sort && !lookupSort(this.context.sorts, binder.sort.text))
        throw new SortError(createUnknownSortError(binder.sort, this.context.sorts));
      this.elaborateTerm({ kind: 'variable', index, ...getSpan(binder) });
    }
    return [...new Set(indices.map((index) => this.variables[index] as Variable))];
  }

  private elaborateRoot(node: ResolvedExpression & { kind: 'root' }): Term {
    const [polynomial, low, high] = node.args.map((arg) =>
      simplify(this.elaborateWithSortCheck(arg, isNumeric, 'a number')),
    );
    const rootOrError = isolateRoot(polynomial, this.variables[node.variable], low, high);
    if (typeof rootOrError === 'string') throw new SortError(createDiagnostic('bad-root', node, rootOrError));
    return rootOrError;
  }

  private elaborateReach({ link, to }: ResolvedExpression & { kind: 'reach' }): Term {
    const symbol = this.context.symbols.get(link.name.text)?.symbol;
    if (!symbol || !isLink(symbol))
      throw new SortError(
        createDiagnostic(
          'sort-mismatch',
          link,
          'expected a function from a sort to itself, or a binary relation on one sort',
        ),
      );
    const [sort] = symbol.domain;
    const endpoints = [link.args[0], to].map((endpoint) =>
      this.elaborateWithSortCheck(endpoint, (endpointSort) => isAssignableTo(endpointSort, sort), describeSort(sort)),
    );
    // The link name is not a term here, but the editor features locate a symbol by its applications, so one is
    // recorded.
    const step = apply(symbol, endpoints.slice(0, symbol.domain.length));
    this.occurrences.push({ term: step, span: getSpan(link), nameSpan: getSpan(link) });
    return apply(getReachSymbol(symbol), endpoints);
  }

  private elaborateUpdate(node: ResolvedExpression & { kind: 'update' }): Term {
    const bound = this.bindVariables(node.variables);
    const guards = node.guards.map((guard) => this.elaborateFormula(guard));
    const { name } = node.target;
    if (this.context.abbreviations.has(stripPrimes(name.text)))
      throw new SortError(
        createDiagnostic(
          'bad-update',
          name,
          `\`${stripPrimes(name.text)}\` is an abbreviation, not state: update the state that it depends on`,
        ),
      );
    const target = this.elaborateTerm(node.target) as Application;
    const value = this.elaborateWithSortCheck(
      node.value,
      (sort) => isAssignableTo(sort, target.sort),
      `${describeSort(target.sort)}, like \`${name.text}\``,
      target,
    );
    const guard = and([
      ...guards,
      ...getImplicitGuards(bound, and([...guards, eq(target, value)]), this.context.interval),
    ]);
    this.update = { bound, guard, target, value };
    return forall(bound, guard === TRUE ? eq(target, value) : implies(guard, eq(target, value)));
  }

  private elaborateArguments(use: SymbolUse, domain: readonly Sort[]): Term[] {
    if (domain.length !== use.args.length) this.throwArityError(use, domain.length);
    return use.args.map((arg, index) => {
      const term = this.elaborateTerm(arg);
      if (isAssignableTo(term.sort, domain[index])) return term;
      return this.throwSortMismatch(
        arg,
        term,
        `${describeSort(domain[index])} as argument ${index + 1} of \`${use.name.text}\``,
      );
    });
  }

  private expandAbbreviation(use: SymbolUse, abbreviation: Abbreviation | undefined): Term {
    if (!abbreviation) throw new SortError();
    const { parameters, body } = abbreviation;
    const args = this.elaborateArguments(
      use,
      parameters.map(({ sort }) => sort),
    );
    if (use.hasSquareBrackets) this.checkBrackets(use, body.sort, false);
    if (
      parameters.length > 0 &&
      body.treeSize > MAX_DEFINITION_NODES &&
      collectSubterms([body]).length > MAX_DEFINITION_NODES
    ) {
      const message = `\`${use.name.text}\` has more than ${MAX_DEFINITION_NODES} distinct subterms, and each use copies them`;
      throw new SortError(createDiagnostic('limit', use.name, message));
    }
    const primes = getPrimes(use.name.text);
    const stateSymbols = primes ? this.collectPrimableSymbols(use, body, primes) : [];
    const primedSymbols = new Map(
      stateSymbols.map((symbol) => [symbol, createFunctionSymbol(symbol.name + primes, symbol.domain, symbol.range)]),
    );
    return substitute(renameSymbols(body, primedSymbols), createSubstitution(parameters, args));
  }

  /**
   * Returns the state symbols of `body`, which the primed `use` of its abbreviation primes. Throws if another symbol of
   * `body` can have a primed form, because the prime would silently not apply to it.
   */
  private collectPrimableSymbols(use: SymbolUse, body: Term, primes: string): FunctionSymbol[] {
    const { state, symbols } = this.context;
    const getSourceName = (symbol: FunctionSymbol): string => getLinkName(symbol) ?? symbol.name;
    const usedSymbols = collectSymbols([body]);
    const unprimedName = usedSymbols
      .map(getSourceName)
      .find((name) => symbols.has(name) && !state.has(name) && (state.size === 0 || symbols.has(name + primes)));
    if (unprimedName !== undefined) {
      const message = `a prime on \`${stripPrimes(use.name.text)}\` applies only to symbols in \`State\`, but its definition mentions \`${unprimedName}\``;
      throw new SortError(createDiagnostic('bad-prime', use.name, message));
    }
    return usedSymbols.filter((symbol) => state.has(getSourceName(symbol)));
  }

  private elaborateApplication(use: SymbolUse): Term {
    const { text } = use.name;
    const { symbols, abbreviations, extraTerms } = this.context;
    const info = symbols.get(text);
    if (!info && abbreviations.has(stripPrimes(text)))
      return this.expandAbbreviation(use, abbreviations.get(stripPrimes(text)));
    if (!info && abbreviations.has(text))
      return this.expandAbbreviation(
        { ...use, name: { ...use.name, text: stripPrimes(text) } },
        abbreviations.get(text),
      );
    const args = this.elaborateArguments(use, info?.symbol.domain ?? []);
    if (!info) {
      if (!extraTerms?.has(text) && text !== text.toUpperCase())
        this.diagnostics.push(createKeywordCaseWarning(use.name, text.toUpperCase()));
      return extraTerms?.get(text) ?? truth(text.toUpperCase() === 'TRUE');
    }
    this.checkBrackets(use, info.symbol.range, info.relation ?? false);
    return apply(info.symbol, args);
  }

  private throwArityError(use: SymbolUse, arity: number): never {
    const { args, name } = use;
    const extraArgumentsSpan = arity > 0 &&
      args.length > arity && { start: args[arity - 1].end, end: args[args.length - 1].end };
    // The span of a parenthesized argument excludes its parentheses, so removing the text after it would unbalance
    // them.
    const canRemove =
      extraArgumentsSpan &&
      extraArgumentsSpan.end === use.end - 1 &&
      args[arity].start - extraArgumentsSpan.start <= ', '.length;
    const fixes = canRemove ? [createReplacementFix('Remove the extra arguments', extraArgumentsSpan, '', false)] : [];
    throw new SortError(
      createDiagnostic(
        'arity',
        use,
        `expected ${formatCount(arity, 'argument')} for \`${name.text}\`, found ${args.length}`,
        {
          fixes,
        },
      ),
    );
  }

  private checkBrackets(
    { name, openBracketOffset: openOffset, hasSquareBrackets, end, args }: SymbolUse,
    range: Sort,
    isRelation: boolean,
  ): void {
    if (openOffset === undefined || args.length === 0 || (hasSquareBrackets ? range === BOOL : !isRelation)) return;
    const [kind, shape, brackets] = hasSquareBrackets ? ['function', 'round', '()'] : ['relation', 'square', '[]'];
    const edits = [openOffset, end - 1].map((start, side) => ({
      span: { start, end: start + 1 },
      text: brackets[side],
    }));
    const message = `\`${name.text}\` is a ${kind}, which takes its arguments in ${shape} brackets`;
    const fixes = [{ title: `Use ${shape} brackets`, edits, preferred: true }];
    this.diagnostics.push(createDiagnostic('brackets', { start: name.start, end }, message, { fixes }));
  }

  private elaborateOperation({ operator, args }: ResolvedExpression & { kind: 'operation' }): Term {
    if (operator === 'iff') return eq(this.elaborateFormula(args[0]), this.elaborateFormula(args[1]));
    if (operator === 'subset')
      return and(
        args.map((arg) => implies(createGeneratedConstant(`?${arg.start}`, BOOL), this.elaborateFormula(arg))),
      );
    if (operator === 'rate')
      return apply(RATE, [this.elaborateWithSortCheck(args[0], (sort) => sort === REAL, 'real state')]);
    if (operator === 'implies') {
      const [premise, conclusion] = args.map((arg) => this.elaborateFormula(arg));
      this.diagnostics.push(...checkDisjunctiveBounds(getSpan(args[1]), conclusion, this.printInClause));
      return operation(operator, [premise, conclusion]);
    }
    if (hasFormulaOperands(operator))
      return operation(
        operator as Operator,
        args.map((arg) => this.elaborateFormula(arg)),
      );
    if (operator === 'ite') {
      const [condition, thenTerm] = [this.elaborateFormula(args[0]), this.elaborateTerm(args[1])];
      return ite(condition, thenTerm, this.elaborateComparable(thenTerm, args[2], 'the other branch'));
    }
    if (operator === 'distinct' || operator === 'min' || operator === 'max') {
      const isValidSort = (sort: Sort): boolean => operator === 'distinct' || isNumeric(sort) || isTotallyOrdered(sort);
      const first = this.elaborateWithSortCheck(
        args[0],
        isValidSort,
        `a number or a term of an \`ordered\` sort in \`${operator}\``,
      );
      const terms = [first, ...args.slice(1).map((arg) => this.elaborateComparable(first, arg, 'the first argument'))];
      return operator === 'distinct' ? createAllDistinct(terms) : createExtremum(operator, terms);
    }
    if (operator === 'meet' || operator === 'join') {
      const sorts = operator === 'meet' ? ['semilattice', 'dlattice'] : ['dlattice'];
      const left = this.elaborateWithSortCheck(
        args[0],
        (sort) => sorts.includes(sort.kind),
        `a term of sort ${sorts.join(' or ')} in \`${operator}\``,
      );
      return operation(operator, [left, this.elaborateComparable(left, args[1], 'the other operand')]);
    }
    const elaborateOperand = (arg: ResolvedExpression): Term =>
      operator === 'mod' || operator === 'div'
        ? this.elaborateWithSortCheck(arg, (sort) => sort === INT, `an integer in \`${operator}\``)
        : this.elaborateWithSortCheck(arg, isNumeric, 'a number');
    return operation(operator, args.map(elaborateOperand));
  }

  private elaborateComparison(comparators: readonly Comparator[], args: readonly ResolvedExpression[]): Term {
    let left = this.elaborateTerm(args[0]);
    const comparisons = comparators.map((comparator, index) => {
      const isEquation = comparator === '=' || comparator === '!=';
      if (!isEquation && !isNumeric(left.sort) && !isOrdered(left.sort)) {
        this.throwSortMismatch(
          args[index],
          left,
          `a number or a term of an ordered sort as an operand of \`${comparator}\``,
        );
      }
      const right = this.elaborateComparable(left, args[index + 1], `the other side of \`${comparator}\``);
      const span = joinSpans(args[index], args[index + 1]);
      if (isEquation)
        this.diagnostics.push(
          ...checkIntegerFractionEquation(
            args.slice(index, index + 2),
            [left, right],
            this.context.symbols,
            this.printInClause,
          ),
        );
      const comparison = createComparison(comparator, left, right);
      if (comparators.length > 1) this.occurrences.push({ term: comparison, span });
      left = right;
      return comparison;
    });
    this.diagnostics.push(
      ...checkChainedDisequations(joinSpans(args[0], args[args.length - 1]), comparisons, this.printInClause),
    );
    return and(comparisons);
  }
}

export function elaborateClause(
  clause: ClauseFacts,
  variables: readonly Term[],
  context: ElaborationContext,
): ElaboratedClause {
  const { root, diagnostics, isFormula } = clause;
  if (diagnostics.some(isError)) return { occurrences: [], diagnostics };
  const elaborator = new Elaborator(clause, variables, context);
  try {
    const term = isFormula ? elaborator.elaborateFormula(root) : elaborator.elaborateTerm(root);
    const { occurrences, update } = elaborator;
    return { term, update, occurrences, diagnostics: [...diagnostics, ...elaborator.diagnostics] };
  } catch (error) {
    if (!(error instanceof SortError)) throw error;
    return { occurrences: [], diagnostics: error.diagnostic ? [...diagnostics, error.diagnostic] : diagnostics };
  }
}
