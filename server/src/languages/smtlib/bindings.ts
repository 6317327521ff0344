// Finds the declarations and references of script names that are not symbols of a problem, respecting the scopes of
// `push`, `let` and quantifiers.
import { truncateText } from '../../base/text-format';
import type { Chunk } from '../parsing/incremental';
import { shiftSpan } from '../parsing/shift';
import type { Binding } from '../specification';
import { areSpansEqual, type Span } from '../text/span';
import { getIntroducedNames } from './declarations';
import type { Namespace } from './scope';
import {
  type Atom,
  getAttributeValues,
  type Command,
  type Expression,
  getHeadSymbol,
  isShallow,
  isSymbol,
  getChildren,
  getAtomText,
  formatExpression,
} from './syntax/expression';
import { isMatchExpression } from './syntax/match';

type MutableBinding = Binding & { readonly spans: Span[] };

/**
 * A variable maps to `undefined`: it shadows a name but gets no binding, because statements record their own variables.
 */
interface LocalScope {
  readonly names: ReadonlyMap<string, MutableBinding | undefined>;
  readonly outer?: LocalScope;
}

const MAX_LABEL_LENGTH = 200;

class BindingResolver {
  readonly bindings: MutableBinding[] = [];
  private readonly globals = { sort: new Map<string, MutableBinding>(), term: new Map<string, MutableBinding>() };
  private declaredNames: { readonly namespace: Namespace; readonly name: string; readonly level: number }[] = [];
  private level = 0;
  private hasGlobalDeclarations = false;
  private offset = 0;

  visitCommand(command: Command, offset: number): void {
    const [commandName, [, first, ...rest]] = [getHeadSymbol(command) ?? '', command.items];
    this.offset = offset;
    if (commandName === 'push' || commandName === 'pop')
      this.setLevel(this.level + (commandName === 'push' ? 1 : -1) * Number(getAtomText(first) || 1));
    else if (commandName === 'reset' || commandName === 'reset-assertions')
      this.setLevel(0, commandName === 'reset' ? -2 : -1);
    else if (commandName === 'set-option' && /^:global-decl/.test(getAtomText(first)))
      this.hasGlobalDeclarations = getAtomText(rest[0]) === 'true';
    if (command.isMalformed || !isShallow(command) || /^(set-|push|pop|echo)/.test(commandName)) return;

    const isRecursive = /datatype|-rec$/.test(commandName);
    if (isRecursive) this.declareAll(command, commandName);
    if (commandName === 'define-funs-rec')
      getChildren(first).forEach((head, index) =>
        this.visitDefinition([...getChildren(head).slice(1), ...getChildren(rest[0]).slice(index, index + 1)]),
      );
    else if (commandName.startsWith('define-fun')) this.visitDefinition(rest);
    else if (commandName === 'define-const') this.visitDefinition([{ ...command, items: [] }, ...rest]);
    else if (commandName === 'define-sort') this.visitSort(rest[1], getChildren(rest[0]).map(getAtomText));
    else if (commandName.startsWith('declare-'))
      for (const child of commandName.includes('datatype') ? [first, ...rest] : rest) this.visitSort(child);
    else for (const child of command.items.slice(1)) this.visitTerm(child);
    if (!isRecursive) this.declareAll(command, commandName);
  }

  private setLevel(level: number, maxRetainedLevel = level): void {
    this.level = Math.max(0, level);
    for (const declaredName of this.declaredNames)
      if (declaredName.level > maxRetainedLevel) this.globals[declaredName.namespace].delete(declaredName.name);
    this.declaredNames = this.declaredNames.filter((declaredName) => declaredName.level <= maxRetainedLevel);
  }

  private createBinding(name: Atom, kind: Binding['kind'], label: string, scope?: Span): MutableBinding {
    const declaration = shiftSpan(name, this.offset);
    const binding = {
      kind,
      name: name.text,
      label: truncateText(label, MAX_LABEL_LENGTH),
      declaration,
      spans: [declaration],
      scope: scope && shiftSpan(scope, this.offset),
    };
    this.bindings.push(binding);
    return binding;
  }

  private declareAll(command: Command, commandName: string): void {
    const isDeclaration = /^declare-(fun|const)$|-rec$/.test(commandName);
    for (const { namespace, name } of getIntroducedNames(command)) {
      const isDeclaredByCommand = name === command.items[1] || commandName === 'define-funs-rec';
      const kind =
        namespace === 'sort'
          ? 'sort'
          : commandName.includes('datatype')
            ? 'value'
            : isDeclaration && isDeclaredByCommand
              ? 'declaration'
              : 'definition';
      this.globals[namespace].set(name.text, this.createBinding(name, kind, formatExpression(command)));
      this.declaredNames.push({ namespace, name: name.text, level: this.hasGlobalDeclarations ? -1 : this.level });
    }
  }

  private addReference(binding: MutableBinding | undefined, name: Atom): void {
    const span = shiftSpan(name, this.offset);
    if (binding && !areSpansEqual(span, binding.declaration)) binding.spans.push(span);
  }

  private visitSort(expression: Expression | undefined, shadowedNames: readonly string[] = []): void {
    if (isSymbol(expression) && !shadowedNames.includes(expression.text) && !this.isDeclaredAt(expression))
      this.addReference(this.globals.sort.get(expression.text), expression);
    for (const child of getChildren(expression)) this.visitSort(child, shadowedNames);
  }

  /** Returns true if `name` is the declaration of a term name. A selector may have the same name as a sort. */
  private isDeclaredAt(name: Atom): boolean {
    return this.globals.term.get(name.text)?.declaration.start === name.start + this.offset;
  }

  private visitDefinition([parameters, sort, body]: readonly Expression[]): void {
    this.visitSort(sort);
    if (body) this.visitTerm(body, this.createVariableScope(parameters));
  }

  private createVariableScope(binders: Expression, outer?: LocalScope): LocalScope {
    for (const binder of getChildren(binders)) this.visitSort(getChildren(binder).at(1));
    return {
      names: new Map(getChildren(binders).map((binder) => [getAtomText(getChildren(binder).at(0)), undefined])),
      outer,
    };
  }

  private visitTerm(expression: Expression | undefined, locals?: LocalScope): void {
    if (isSymbol(expression)) {
      let scope = locals;
      while (scope && !scope.names.has(expression.text)) scope = scope.outer;
      return this.addReference((scope?.names ?? this.globals.term).get(expression.text), expression);
    }
    if (expression?.kind !== 'list') return;
    const [headSymbol, [, first, second]] = [getHeadSymbol(expression), expression.items];
    if (headSymbol === 'let' && first) {
      const pairs = getChildren(first).filter((pair) => isSymbol(getChildren(pair).at(0)));
      for (const pair of pairs) this.visitTerm(getChildren(pair).at(1), locals);
      const letBindings = pairs.map((pair) =>
        this.createBinding(getChildren(pair)[0] as Atom, 'local', formatExpression(pair), expression),
      );
      this.visitTerm(second, { names: new Map(letBindings.map((binding) => [binding.name, binding])), outer: locals });
    } else if ((headSymbol === 'forall' || headSymbol === 'exists' || headSymbol === 'lambda') && first)
      this.visitTerm(second, this.createVariableScope(first, locals));
    else if (headSymbol === 'as') {
      this.visitTerm(first, locals);
      this.visitSort(second);
    } else if (headSymbol === '!')
      for (const child of [
        first,
        ...[':pattern', ':next', ':definition'].flatMap((key) => getAttributeValues(expression, key)),
      ])
        this.visitTerm(child, locals);
    else if (isMatchExpression(expression)) this.visitCases(first, getChildren(second), locals);
    else for (const child of expression.items) this.visitTerm(child, locals);
  }

  private visitCases(subject: Expression, cases: readonly Expression[], locals?: LocalScope): void {
    this.visitTerm(subject, locals);
    for (const [pattern, body] of cases.map(getChildren)) {
      const [head, ...fields] = pattern?.kind === 'list' ? pattern.items : [pattern];
      const isConstructor = this.globals.term.get(getAtomText(head))?.kind === 'value';
      if (isConstructor) this.visitTerm(head);
      this.visitTerm(body, {
        names: new Map((isConstructor ? fields : [head]).map((name) => [getAtomText(name), undefined])),
        outer: locals,
      });
    }
  }
}

/** Returns the bindings of a script. A declared symbol is included only if its name is declared more than once. */
export function collectScriptBindings(chunks: readonly Chunk<Command>[]): Binding[] {
  const resolver = new BindingResolver();
  for (const { items, start } of chunks) for (const command of items) resolver.visitCommand(command, start);
  const byName = Map.groupBy(
    resolver.bindings.filter(({ kind }) => kind === 'declaration'),
    ({ name }) => name,
  );
  return resolver.bindings.filter(({ kind, name }) => kind !== 'declaration' || (byName.get(name)?.length ?? 0) > 1);
}
