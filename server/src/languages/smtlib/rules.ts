// Translates Z3's commands for Horn clauses into equivalent standard commands.

import type { Sort } from '../../logic/sort';
import { variable, type Variable } from '../../logic/term';
import { createEmptySpan, type Span } from '../text/span';
import { throwScriptError, ScriptError } from './failures';
import type { Scope } from './scope';
import {
  collectExpressionAtoms,
  getHeadSymbol,
  isSymbol,
  getChildren,
  getAtomText,
  type Atom,
  type Command,
  type Expression,
  type List,
} from './syntax/expression';
import { findTermError } from './syntax/shapes';

export const RULE_COMMANDS = ['declare-rel', 'declare-var', 'rule', 'query'];

/**
 * The heads of two internal forms that cannot occur in source text: `(SCOPE (binder …) body)` and `(CAPTURE (name …)
 * body)`.
 */
export const RULE_VARIABLE_SCOPE = '|scope';
export const RULE_VARIABLE_CAPTURE = '|capture';

/**
 * Creates the free variable that represents the `declare-var` variable `name` in a definition until a rule binds it.
 */
export const createRulePlaceholder = (name: string, sort: Sort): Variable => variable(`|rule ${name}`, sort);

/** Returns true if `command` has an internal form, and so cannot be passed to Z3. */
export const hasInternalForm = (command: Expression): boolean =>
  collectExpressionAtoms(command).some(({ text }) => text === RULE_VARIABLE_SCOPE || text === RULE_VARIABLE_CAPTURE);

const createSymbolAtom = (text: string, { start, end }: Span): Atom => ({ kind: 'symbol', text, start, end });
const createList = (items: readonly Expression[], { start, end }: Span): List => ({ kind: 'list', items, start, end });

/** A map from names to values that records the assertion stack level of each entry. */
class ScopedMap<T> {
  private readonly entries = new Map<string, { readonly level: number; readonly value: T }[]>();

  get(name: string): T | undefined {
    return this.entries.get(name)?.at(-1)?.value;
  }

  set(name: string, value: T, level: number): void {
    this.entries.set(name, [...(this.entries.get(name) ?? []), { level, value }]);
  }

  popToDepth(depth: number): void {
    for (const [name, values] of this.entries)
      this.entries.set(
        name,
        values.filter(({ level }) => level <= depth),
      );
  }
}

export class RuleTranslator {
  /** The sorts of the `declare-var` variables, which each rule binds implicitly. */
  private readonly variables = new ScopedMap<Expression>();
  private readonly domains = new ScopedMap<readonly Expression[]>();
  /** For each definition, the variables that it mentions directly or through other definitions. */
  private readonly definitionVariables = new ScopedMap<readonly string[]>();
  private hasVariables = false;

  popToDepth(depth: number): void {
    this.definitionVariables.popToDepth(depth);
    this.variables.popToDepth(depth);
    this.domains.popToDepth(depth);
  }

  isDeclaredRelation(name: string): boolean {
    return this.domains.get(name) !== undefined;
  }

  /** Returns the `define-fun` or `define-const` with the `declare-var` variables in scope in its body. */
  translateDefinition(command: Command, level: number, scope: Scope): Command {
    if (!this.hasVariables || command.isMalformed || scope.lookUp('term', getAtomText(command.items[1])))
      return command;
    const body = command.items[command.items.length - 1];
    const parameters =
      command.items.length > 4 ? getChildren(command.items[2]).map((pair) => getAtomText(getChildren(pair)[0])) : [];
    const direct = this.collectVariables(body).filter(
      ({ text }) => !parameters.includes(text) && !scope.lookUp('term', text),
    );
    const names = [...direct.map(({ text }) => text), ...this.collectDefinitionVariables(body)];
    this.definitionVariables.set(getAtomText(command.items[1]), [...new Set(names)], level);
    if (direct.length === 0) return command;
    const start = createEmptySpan(body.start);
    const scoped = createList(
      [createSymbolAtom(RULE_VARIABLE_SCOPE, start), this.createBinders(direct, start), body],
      body,
    );
    return { ...command, items: command.items.with(-1, scoped) };
  }

  /** Returns the equivalent standard command, or `undefined` for `declare-var`, which only affects later commands. */
  translateCommand(command: Command, level: number, scope: Scope): Command | undefined {
    const [keyword, first, second] = command.items;
    const head = getHeadSymbol(command);
    const createCommand = (name: string, ...operands: Expression[]): Command =>
      createList([createSymbolAtom(name, keyword), ...operands], command);
    if (head === 'declare-var' || head === 'declare-rel') {
      if (!isSymbol(first) || !second || (head === 'declare-rel' && second.kind !== 'list'))
        throwScriptError(
          'bad-command',
          command,
          `expected a name and ${head === 'declare-var' ? 'its sort' : 'the sorts of its arguments in brackets'}`,
        );
      this.hasVariables ||= head === 'declare-var';
      if (head === 'declare-var') return void this.variables.set(first.text, second, level);
      if (!scope.lookUp('term', first.text)) this.domains.set(first.text, getChildren(second), level);
      return createCommand('declare-fun', first, second, createSymbolAtom('Bool', createEmptySpan(second.end)));
    }
    if (!first)
      throwScriptError('bad-command', command, `expected ${head === 'rule' ? 'a Horn clause' : 'a relation'}`);
    const syntaxError = findTermError(first);
    if (syntaxError) throw new ScriptError(syntaxError);
    if (head === 'rule') return createCommand('assert', this.closeUniversally(first));
    const emptySpan = createEmptySpan(first.start);
    const sorts = (isSymbol(first) && this.domains.get(first.text)) || [];
    const args = sorts.map((_, index) => createSymbolAtom(`${getAtomText(first)}!${index}`, emptySpan));
    const negatedQuery = this.closeUniversally(
      createList(
        [createSymbolAtom('not', emptySpan), args.length > 0 ? createList([first, ...args], first) : first],
        first,
      ),
    );
    const binders = args.map((arg, index) => createList([arg, sorts[index]], emptySpan));
    return createCommand(
      'check-sat',
      args.length > 0
        ? createList([createSymbolAtom('forall', emptySpan), createList(binders, emptySpan), negatedQuery], first)
        : negatedQuery,
    );
  }

  /** Returns the first occurrence of each `declare-var` variable in `expression`. */
  private collectVariables(expression: Expression): Atom[] {
    const occurrences = collectExpressionAtoms(expression).filter(
      (atom) => isSymbol(atom) && this.variables.get(atom.text),
    );
    return [...Map.groupBy(occurrences, ({ text }) => text).values()].map(([first]) => first);
  }

  private collectDefinitionVariables(expression: Expression): string[] {
    const names = collectExpressionAtoms(expression).flatMap(({ text }) => this.definitionVariables.get(text) ?? []);
    return [...new Set(names)].filter((name) => this.variables.get(name));
  }

  private createBinders(variables: readonly Atom[], span: Span): List {
    return createList(
      variables.map((atom) => createList([atom, this.variables.get(atom.text) as Expression], atom)),
      span,
    );
  }

  private closeUniversally(formula: Expression): Expression {
    const start = createEmptySpan(formula.start);
    const direct = this.collectVariables(formula);
    const indirect = this.collectDefinitionVariables(formula).map((name) => createSymbolAtom(name, start));
    const variables = [...direct, ...indirect.filter(({ text }) => !direct.some((atom) => atom.text === text))];
    if (variables.length === 0) return formula;
    const body =
      indirect.length > 0
        ? createList([createSymbolAtom(RULE_VARIABLE_CAPTURE, start), createList(indirect, start), formula], formula)
        : formula;
    return createList([createSymbolAtom('forall', start), this.createBinders(variables, start), body], formula);
  }
}
