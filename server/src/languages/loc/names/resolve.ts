// Resolves each name in a clause to a bound variable, a built-in operator, or a symbol of the file.
import { formatCount } from '../../../base/text-format';
import { getPrimes, stripPrimes } from '../../../logic/symbol';
import type { Comparison, Operator, Quantifier } from '../../../logic/term';
import type { Name } from '../../parsing/outline';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { createEmptySpan, getSpan, type Span } from '../../text/span';
import { createFunctionEquationError } from '../lints/pointwise';
import type { LocStyle } from '../print';
import {
  collectSubexpressions,
  type Binder,
  type ApplicationExpression,
  type Comparator,
  type ComparisonExpression,
  type Expression,
  type NumeralExpression,
  type Reapplication,
  type UpdateExpression,
} from '../syntax/ast';
import { createKeywordCaseWarning } from '../syntax/errors/recover';

export interface SymbolUse extends Omit<ApplicationExpression, 'kind' | 'args'> {
  readonly kind: 'symbol';
  readonly args: readonly ResolvedExpression[];
}

/** `iff` is equality between formulas. */
export type ResolvedOperator = Exclude<Operator, Comparison> | 'iff' | 'min' | 'max' | 'distinct' | 'subset' | 'rate';

export type ResolvedExpression =
  | NumeralExpression
  | SymbolUse
  | (Span & { readonly kind: 'variable'; readonly index: number })
  | (Span & {
      readonly kind: 'operation';
      readonly operator: ResolvedOperator;
      readonly args: readonly ResolvedExpression[];
    })
  | (Span & {
      readonly kind: 'comparison';
      readonly comparators: readonly Comparator[];
      readonly args: readonly ResolvedExpression[];
    })
  | (Span & {
      readonly kind: 'quantified';
      readonly quantifier: Quantifier;
      readonly variables: readonly number[];
      readonly body: ResolvedExpression;
    })
  | (Span & { readonly kind: 'root'; readonly variable: number; readonly args: readonly ResolvedExpression[] })
  | (Span & {
      readonly kind: 'update';
      readonly variables: readonly number[];
      readonly guards: readonly ResolvedExpression[];
      readonly target: SymbolUse;
      readonly value: ResolvedExpression;
    })
  /** `link` is the function or relation, applied to the arguments of the first edge of the path. */
  | (Span & { readonly kind: 'reach'; readonly link: SymbolUse; readonly to: ResolvedExpression })
  /**
   * The value of `read`, unless its argument equals an index in `updates`. The last matching update takes precedence.
   */
  | (Span & {
      readonly kind: 'updated';
      readonly read: SymbolUse;
      readonly updates: readonly (readonly [index: ResolvedExpression, value: ResolvedExpression])[];
    });

export interface ResolvedClause {
  readonly root: ResolvedExpression;
  /**
   * The parameters of the section, followed by the quantified variables. A `variable` node holds an index into this
   * array.
   */
  readonly variables: readonly Binder[];
  readonly parameterCount: number;
  /** The uses of built-in names that a file can override without declaring them. */
  readonly overridableUses: readonly Name[];
  /** The spans of the template unknowns in the clause. */
  readonly unknowns: readonly Span[];
  /** Which notations of the declared style the clause uses. */
  readonly style: LocStyle;
  readonly uses: readonly SymbolUse[];
  readonly diagnostics: readonly Diagnostic[];
}

const BUILT_IN_OPERATORS = new Map<string, ResolvedOperator>([
  ...(['abs', 'mod', 'div', 'ite', 'meet', 'join'] as const).map((name) => [name, name] as const),
  ...(['min', 'max', 'distinct', 'floor'] as const).map((name) => [name, name] as const),
  ['plus', 'add'],
  ['minus', 'sub'],
]);
const UPDATE_FUNCTION_NAMES = ['write', 'update'];

const OPERATORS = {
  ...({ '+': 'add', '-': 'sub', '*': 'mul', '/': 'divide', negate: 'neg' } as const),
  ...({ AND: 'and', OR: 'or', NOT: 'not', '-->': 'implies', '<-->': 'iff', '?{': 'subset' } as const),
};

const ARITIES: Partial<Record<ResolvedOperator, number>> = {
  not: 1,
  abs: 1,
  floor: 1,
  rate: 1,
  sub: 2,
  mod: 2,
  div: 2,
  meet: 2,
  join: 2,
  ite: 3,
};

export const BUILT_IN_NAMES = [...BUILT_IN_OPERATORS.keys(), ...UPDATE_FUNCTION_NAMES, 'root'];

/** The names that are built in unless the file uses them for its own symbols, which need not be declared. */
export const OVERRIDABLE_NAMES = ['min', 'max', 'distinct', 'floor', 'root'];

const VARIADIC_OPERATORS: readonly ResolvedOperator[] = ['add', 'min', 'max', 'distinct'];

const parseConnective = (name: string): 'AND' | 'OR' | 'NOT' | undefined =>
  name.length > 3 ? undefined : (['AND', 'OR', 'NOT'] as const).find((connective) => connective === name.toUpperCase());

/** Returns true if `name` has a built-in meaning that applies unless a file declares it. */
export const isPredefined = (name: string): boolean =>
  BUILT_IN_NAMES.includes(name) || parseConnective(name) !== undefined;

export const hasFormulaOperands = (operator: ResolvedOperator): boolean =>
  ['not', 'and', 'or', 'implies', 'iff', 'subset'].includes(operator);

/** The resolution options that depend on the section of a clause and on the declarations of the file. */
export interface ResolutionContext {
  /** True if `rate` is built in, which is the case in a `Mode` unless the file declares a function `rate`. */
  readonly hasRate?: boolean;
  /** The arity of each symbol that may be the link of `reach`. If there is none, `reach` is an ordinary name. */
  readonly linkArities?: ReadonlyMap<string, number>;
}

class Resolver {
  readonly unknowns: Span[] = [];
  readonly variables: Binder[] = [];
  readonly overridableUses: Name[] = [];
  readonly style = { infix: false, sorted: false };
  readonly uses: SymbolUse[] = [];
  readonly diagnostics: Diagnostic[] = [];
  private readonly scope: number[] = [];

  constructor(
    private readonly root: Expression,
    private readonly redeclaredNames: readonly string[],
    parameters: readonly Binder[],
    private readonly context: ResolutionContext,
  ) {
    this.scope.push(...parameters.map((parameter) => this.variables.push(parameter) - 1));
  }

  resolveExpression(expression: Expression, isFormula: boolean): ResolvedExpression {
    switch (expression.kind) {
      case 'numeral':
        if (expression.digits.startsWith('?')) this.unknowns.push(getSpan(expression));
        return expression;
      case 'call':
        return this.resolveApplication(expression, isFormula);
      case 'reapplication':
        return this.resolveUpdatedFunction(expression);
      case 'arithmetic':
      case 'logical':
        if (expression.kind === 'logical' && expression.isInfix) this.style.infix = true;
        if (expression.operator === '?{') this.unknowns.push(getSpan(expression));
        return this.resolveOperation(OPERATORS[expression.operator], expression, expression.operator, isFormula);
      case 'comparison':
        return this.isFunctionEquation(expression)
          ? this.reportError(createFunctionEquationError(expression, expression === this.root))
          : { ...expression, args: this.resolveTerms(expression.args) };
      case 'quantified':
        return this.resolveInScope(expression.variables, (variables) => ({
          ...expression,
          variables,
          body: this.resolveExpression(expression.body, true),
        }));
      case 'update':
        return this.resolveInScope(expression.variables, (variables) => this.resolveUpdate(expression, variables));
    }
  }

  private resolveInScope(
    binders: readonly Binder[],
    resolveBody: (variables: number[]) => ResolvedExpression,
  ): ResolvedExpression {
    const variables = binders.map((name) => this.variables.push(name) - 1);
    this.style.sorted ||= binders.some(({ sort }) => sort);
    this.scope.push(...variables);
    const resolved = resolveBody(variables);
    this.scope.length -= variables.length;
    return resolved;
  }

  private resolveUpdate(update: UpdateExpression, variables: readonly number[]): ResolvedExpression {
    const { target: left } = update;
    const guards = update.guards.map((guard) => this.resolveExpression(guard, true));
    if (left.kind !== 'call')
      return this.reportError(
        createDiagnostic('bad-update', left, "expected primed state before `:=`, such as `x'` or `f'(i)`"),
      );
    const { name } = left;
    const target = this.recordSymbolUse(left, left.args);
    const value = this.resolveExpression(update.value, left.hasSquareBrackets ?? false);
    if (!getPrimes(name.text)) {
      const fixes = [createReplacementFix(`Write \`${name.text}'\``, createEmptySpan(name.end), "'")];
      return this.reportError(
        createDiagnostic(
          'bad-update',
          name,
          `the target of an update must be primed: \`${name.text}'\` is the value of \`${name.text}\` after the step`,
          { fixes },
        ),
      );
    }
    const primedUse = this.uses.find((use) => use !== target && getPrimes(use.name.text));
    if (primedUse)
      return this.reportError(
        createDiagnostic(
          'bad-update',
          primedUse.name,
          `an update reads the state before the step, so \`${primedUse.name.text}\` is not allowed in it`,
        ),
      );
    const invalidVariableIndex = variables.find(
      (index) => target.args.filter((arg) => arg.kind === 'variable' && arg.index === index).length !== 1,
    );
    if (invalidVariableIndex !== undefined)
      return this.reportError(
        createDiagnostic(
          'bad-update',
          this.variables[invalidVariableIndex],
          `\`${this.variables[invalidVariableIndex].text}\` must occur exactly once as a direct argument of \`${name.text}\``,
        ),
      );
    return { ...update, variables, guards, target, value };
  }

  private resolveRoot(application: ApplicationExpression): ResolvedExpression {
    if (application.args.length !== 3)
      return this.reportError(
        createDiagnostic('arity', application, `expected 3 arguments for \`root\`, found ${application.args.length}`),
      );
    const [emptySpan, realSortName] = [
      createEmptySpan(application.start),
      { ...createEmptySpan(application.start), text: 'real' },
    ];
    const { sorted } = this.style;
    const resolved = this.resolveInScope([{ ...emptySpan, text: 'x', sort: realSortName }], ([variable]) => ({
      kind: 'root',
      variable,
      args: this.resolveTerms(application.args),
      ...getSpan(application),
    }));
    this.style.sorted = sorted;
    return resolved;
  }

  private resolveReach(
    application: ApplicationExpression,
    linkArities: ReadonlyMap<string, number>,
  ): ResolvedExpression {
    const [link, from, to] = application.args;
    if (application.args.length !== 3)
      return this.reportError(
        createDiagnostic('arity', application, `expected 3 arguments for \`reach\`, found ${application.args.length}`),
      );
    const arity =
      link.kind === 'call' && link.openBracketOffset === undefined
        ? linkArities.get(stripPrimes(link.name.text))
        : undefined;
    if (link.kind !== 'call' || !arity)
      return this.reportError(
        createDiagnostic('sort-mismatch', link, 'expected the name of a declared function or binary relation'),
      );
    const step = this.recordSymbolUse({ ...link, hasSquareBrackets: arity === 2 }, arity === 2 ? [from, to] : [from]);
    return {
      kind: 'reach',
      link: step,
      to: step.args[1] ?? this.resolveExpression(to, false),
      ...getSpan(application),
    };
  }

  private resolveTerms(expressions: readonly Expression[]): ResolvedExpression[] {
    return expressions.map((expression) => this.resolveExpression(expression, false));
  }

  private isFunctionEquation({ args, comparators }: ComparisonExpression): boolean {
    const isUpdate = (side: Expression): boolean =>
      side.kind === 'call' &&
      side.args.length === 3 &&
      UPDATE_FUNCTION_NAMES.includes(side.name.text) &&
      !this.redeclaredNames.includes(side.name.text);
    const isName = (side: Expression): boolean => side.kind === 'call' && side.openBracketOffset === undefined;
    return comparators.join() === '=' && args.some(isUpdate) && args.every((side) => isUpdate(side) || isName(side));
  }

  private reportError(diagnostic: Diagnostic): ResolvedExpression {
    this.diagnostics.push(diagnostic);
    return { kind: 'numeral', digits: '0', ...diagnostic.span };
  }

  private resolveOperation(
    operator: ResolvedOperator,
    application: Span & Pick<ApplicationExpression, 'args'>,
    operatorText: string,
    isFormula: boolean,
  ): ResolvedExpression {
    const { start, end, args } = application;
    const expectedArity =
      ARITIES[operator] ?? (VARIADIC_OPERATORS.includes(operator) ? Math.max(args.length, 2) : args.length);
    if (expectedArity !== args.length) {
      return this.reportError(
        createDiagnostic(
          'arity',
          application,
          `expected ${formatCount(expectedArity, 'argument')} for \`${operatorText}\`, found ${args.length}`,
        ),
      );
    }
    const isFormulaAt = (index: number): boolean =>
      operator === 'ite' ? index === 0 || isFormula : hasFormulaOperands(operator);
    return {
      kind: 'operation',
      operator,
      args: args.map((arg, index) => this.resolveExpression(arg, isFormulaAt(index))),
      start,
      end,
    };
  }

  private resolveApplication(application: ApplicationExpression, isFormula: boolean): ResolvedExpression {
    const { text } = application.name;
    if (application.openBracketOffset === undefined) {
      const index = this.scope.findLast((variableIndex) => this.variables[variableIndex].text === text);
      if (index !== undefined) return { kind: 'variable', index, ...getSpan(application) };
    } else if (application.hasSquareBrackets && text === 'reach' && this.context.linkArities?.size) {
      return this.resolveReach(application, this.context.linkArities);
    } else if (!application.hasSquareBrackets && text === 'rate' && this.context.hasRate) {
      return this.resolveOperation('rate', application, text, false);
    } else if (!application.hasSquareBrackets && !this.redeclaredNames.includes(text)) {
      if (OVERRIDABLE_NAMES.includes(text)) this.overridableUses.push({ ...getSpan(application), text });
      if (text === 'root') return this.resolveRoot(application);
      const builtIn = BUILT_IN_OPERATORS.get(text);
      if (builtIn) return this.resolveOperation(builtIn, application, text, isFormula);
      if (UPDATE_FUNCTION_NAMES.includes(text)) {
        const message = `expected an argument after this, because \`${text}\` returns a function: \`${text}(a, i, v)(j)\``;
        return this.reportError(createDiagnostic('arity', application, message));
      }
      const connective = isFormula && parseConnective(text);
      if (connective) {
        this.diagnostics.push(createKeywordCaseWarning(application.name, connective));
        return this.resolveOperation(OPERATORS[connective], application, text, true);
      }
    }
    return this.recordSymbolUse(application, application.args);
  }

  private recordSymbolUse(
    { name, openBracketOffset, hasSquareBrackets, start, end }: ApplicationExpression,
    args: readonly Expression[],
  ): SymbolUse {
    const use: SymbolUse = {
      kind: 'symbol',
      name,
      openBracketOffset,
      hasSquareBrackets,
      args: this.resolveTerms(args),
      start,
      end,
    };
    this.uses.push(use);
    return use;
  }

  private resolveUpdatedFunction(expression: Reapplication): ResolvedExpression {
    const updates: [ResolvedExpression, ResolvedExpression][] = [];
    let target = expression.callee;
    while (target.kind === 'call' && target.args.length === 3 && UPDATE_FUNCTION_NAMES.includes(target.name.text)) {
      if (this.redeclaredNames.includes(target.name.text)) break;
      updates.unshift([this.resolveExpression(target.args[1], false), this.resolveExpression(target.args[2], false)]);
      target = target.args[0];
    }
    if (updates.length === 0) {
      const notes = ['if a new clause starts at the second bracket, a `;` is missing before it'];
      return this.reportError(
        createDiagnostic(
          'syntax',
          expression,
          'only `write(a, i, v)` and `update(a, i, v)` take a second list of arguments',
          {
            notes,
          },
        ),
      );
    }
    if (target.kind !== 'call' || target.openBracketOffset !== undefined) {
      return this.reportError(
        createDiagnostic('syntax', target, 'expected the name of a function, or another `write`, found a term'),
      );
    }
    if (expression.args.length !== 1) {
      return this.reportError(
        createDiagnostic(
          'arity',
          expression,
          `expected 1 argument for an updated function, found ${expression.args.length}`,
        ),
      );
    }
    return { kind: 'updated', read: this.recordSymbolUse(target, expression.args), updates, ...getSpan(expression) };
  }
}

/** Resolves the names in `body`. `redeclaredNames` are the predefined names that the file overrides. */
export function resolveClause(
  body: Expression,
  redeclaredNames: readonly string[],
  parameters: readonly Binder[],
  isFormula: boolean,
  context: ResolutionContext = {},
): ResolvedClause {
  const resolver = new Resolver(body, redeclaredNames, parameters, context);
  const root = resolver.resolveExpression(body, isFormula);
  const { variables, uses, overridableUses, unknowns, style, diagnostics } = resolver;
  return { root, variables, parameterCount: parameters.length, uses, overridableUses, unknowns, style, diagnostics };
}

/**
 * Returns the name and arity of the link of each `reach` in `body`. Skips links that are undeclared or have arity 0.
 */
export const collectLinks = (body: Expression, getArity: (name: string) => number | undefined): [string, number][] =>
  collectSubexpressions(body).flatMap((subexpression): [string, number][] => {
    const [link] =
      subexpression.kind === 'call' && subexpression.hasSquareBrackets && subexpression.name.text === 'reach'
        ? subexpression.args
        : [];
    const name =
      link?.kind === 'call' && link.openBracketOffset === undefined ? stripPrimes(link.name.text) : undefined;
    const arity = name === undefined ? undefined : getArity(name);
    return name !== undefined && arity ? [[name, arity]] : [];
  });
