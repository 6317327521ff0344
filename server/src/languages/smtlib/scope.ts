// Scopes, which map the names of a script to their declarations at one point of the script.
import type { FunctionSymbol } from '../../logic/symbol';
import { createReplacementFix } from '../text/codes';
import { isTypingError, suggestName } from '../text/spelling';
import { InvalidDeclarationError, throwScriptError, UnsupportedFeatureError } from './failures';
import type { Atom, Expression } from './syntax/expression';
import type { Value } from './values';

export interface DeclaredFunction {
  readonly kind: 'function';
  readonly symbol: FunctionSymbol;
}

/** A function from `define-fun` or `:named`. Each parameter is a variable, or an array with a generated symbol. */
export interface DefinedFunction {
  readonly kind: 'macro';
  readonly parameters: readonly Value[];
  readonly body: Value;
  /** True if the source of the body contains a quantifier. */
  readonly hasQuantifier: boolean;
}

export interface DeclaredSort {
  readonly kind: 'sort';
  readonly arity: number;
}

export interface DefinedSort {
  readonly kind: 'alias';
  readonly parameters: readonly string[];
  readonly body: Expression;
  /** The scope of the definition, in which the names in `body` are resolved. */
  readonly scope: Scope;
}

/** A datatype declaration. `constructors` are elaborated again for each instantiation of `parameters`. */
export interface DatatypeDeclaration {
  readonly kind: 'datatype';
  readonly name: string;
  readonly parameters: readonly string[];
  readonly constructors: readonly Expression[];
  readonly scope: Scope;
}

/**
 * A constructor, tester or selector. Several datatypes may share its name, and the argument sorts or `as` resolve the
 * overload.
 */
export interface DatatypeMember {
  readonly kind: 'member';
  readonly datatypes: readonly DatatypeDeclaration[];
}

/** A name whose declaration is unsupported or has an error. */
export type UnusableEntry = { readonly kind: 'foreign'; readonly feature: string } | { readonly kind: 'broken' };

export type ScopeEntry =
  | DeclaredFunction
  | DefinedFunction
  | DeclaredSort
  | DefinedSort
  | DatatypeDeclaration
  | DatatypeMember
  | UnusableEntry;

/** Sorts and terms have separate namespaces. */
export type Namespace = 'sort' | 'term';

export interface Scope {
  lookUp(namespace: Namespace, name: string): ScopeEntry | undefined;
  getNames(namespace: Namespace): Iterable<string>;
}

export interface Introduction {
  readonly namespace: Namespace;
  readonly name: Atom;
  readonly entry: ScopeEntry;
}

export class SymbolTable implements Scope {
  readonly entries = { sort: new Map<string, ScopeEntry>(), term: new Map<string, ScopeEntry>() };

  lookUp(namespace: Namespace, name: string): ScopeEntry | undefined {
    return this.entries[namespace].get(name);
  }

  getNames(namespace: Namespace): Iterable<string> {
    return this.entries[namespace].keys();
  }
}

/** A scope that records its lookups, so that a result can be reused while those names resolve to the same entries. */
export class RecordingScope implements Scope {
  private readonly lookups = {
    sort: new Map<string, ScopeEntry | undefined>(),
    term: new Map<string, ScopeEntry | undefined>(),
  };

  constructor(private source: Scope | undefined) {}

  lookUp(namespace: Namespace, name: string): ScopeEntry | undefined {
    if (this.source) this.lookups[namespace].set(name, this.source.lookUp(namespace, name));
    return this.lookups[namespace].get(name);
  }

  getNames(namespace: Namespace): Iterable<string> {
    return this.source?.getNames(namespace) ?? [];
  }

  /** Detaches the source scope. Later lookups return the recorded entries. */
  stopRecording(): void {
    this.source = undefined;
  }

  matchesScope(scope: Scope): boolean {
    for (const [name, entry] of this.lookups.term) if (scope.lookUp('term', name) !== entry) return false;
    for (const [name, entry] of this.lookups.sort) if (scope.lookUp('sort', name) !== entry) return false;
    return true;
  }
}

/** A name that cannot occur in source text. It is in scope if arrays are encoded as values instead of functions. */
export const ARRAY_VALUES_MARKER = '|arrays';

export const hasArrayValues = (scope: Scope): boolean => scope.lookUp('sort', ARRAY_VALUES_MARKER) !== undefined;

/** A name that cannot occur in source text. It is in scope in a VMT-LIB file. */
export const TRANSITION_SYSTEM_MARKER = '|system';

export const isTransitionSystem = (scope: Scope): boolean =>
  scope.lookUp('sort', TRANSITION_SYSTEM_MARKER) !== undefined;

export function lookUpUsableEntry(
  scope: Scope,
  namespace: Namespace,
  name: string,
): Exclude<ScopeEntry, UnusableEntry> | undefined {
  const entry = scope.lookUp(namespace, name);
  if (entry?.kind === 'foreign') throw new UnsupportedFeatureError(entry.feature);
  if (entry?.kind === 'broken') throw new InvalidDeclarationError();
  return entry;
}

const OPERATOR_SUGGESTIONS = new Map(
  Object.entries({
    '!=': 'distinct',
    '/=': 'distinct',
    '<>': 'distinct',
    '==': '=',
    '&&': 'and',
    '->': '=>',
    '-->': '=>',
    '%': 'mod',
  }),
);

export function throwUnknownName(namespace: Namespace, name: Atom, candidates: Iterable<string>): never {
  const suggestion = OPERATOR_SUGGESTIONS.get(name.text) ?? suggestName(name.text, candidates);
  const message = `the ${namespace === 'sort' ? 'sort' : 'name'} \`${name.text}\` is not declared${suggestion ? `: is it \`${suggestion}\`?` : ''}`;
  const fixes = suggestion
    ? [
        createReplacementFix(
          `Write \`${suggestion}\``,
          name,
          /[^\w.$=<>+*/-]/.test(suggestion) ? `|${suggestion}|` : suggestion,
          OPERATOR_SUGGESTIONS.has(name.text) || isTypingError(name.text, suggestion),
        ),
      ]
    : [];
  throwScriptError(namespace === 'sort' ? 'unknown-sort' : 'unknown-symbol', name, message, { fixes });
}
