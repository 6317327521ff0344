// Classifies the symbols of a VMT-LIB file as state, next-state, global, defined or input symbols.

import { areArraysEqual } from '../../base/collections';
import { describeExpression, getAtomText } from '../smtlib/syntax/expression';
import { haveSameCanonicalForm } from '../../logic/canonical';
import type { StatePair } from '../../logic/problem/problem';
import { isAssignableTo } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import { apply, type Application, type Term } from '../../logic/term';
import {
  createSubstitution,
  renameSymbols,
  createRewriter,
  substitute,
  collectSubterms,
  collectSymbols,
} from '../../logic/traverse';
import type { LocatedAnnotation } from '../smtlib/script-collector';
import { createSizeLimitError } from '../smtlib/values';
import type { SymbolInfo } from '../specification';
import { createDiagnostic } from '../text/codes';
import type { Diagnostic } from '../text/diagnostic';
import { MAX_DEFINITION_NODES, MAX_NESTING } from '../text/limits';
import { type Span } from '../text/span';

export const createBadSystemError = (span: Span, message: string): Diagnostic =>
  createDiagnostic('bad-system', span, message);

/**
 * Returns the symbol of `term` if it is applied to distinct variables, so that the application represents the whole
 * function.
 */
function getGenericApplicationSymbol(term: Term): FunctionSymbol | undefined {
  return term.op === 'apply' && term.args.every(({ op }) => op === 'variable') && term.free.length === term.args.length
    ? term.symbol
    : undefined;
}

function matchExplicitDefinition(name: string, formula: Term): { head: Application; body: Term } | undefined {
  if (formula.op === 'forall') return matchExplicitDefinition(name, formula.args[0]);
  if (formula.op !== 'eq') return undefined;
  const [head, body] =
    getGenericApplicationSymbol(formula.args[0])?.name === name ? formula.args : formula.args.toReversed();
  const isExplicit =
    head.op === 'apply' &&
    getGenericApplicationSymbol(head)?.name === name &&
    // An `Int` variable covers only a part of a `Real` domain.
    head.args.every(({ sort }, index) => sort === head.symbol.domain[index]) &&
    isAssignableTo(body.sort, head.sort) &&
    body.free.every((freeVariable) => head.free.includes(freeVariable));
  return isExplicit ? { head, body } : undefined;
}

type Renaming = ReadonlyMap<FunctionSymbol, FunctionSymbol>;

interface Definition {
  readonly head: Application;
  readonly body: Term;
}

/** Ivy declares the intermediate values of an action as functions without an annotation, with `__` in their names. */
const isIvyTemporary = ({ name }: FunctionSymbol): boolean => name.includes('__');

/** Returns false for a symbol whose meaning is fixed by a theory, such as a constructor. */
const canVary = ({ kind }: FunctionSymbol): boolean => ['function', 'array', 'generated'].includes(kind);

export class SystemSymbols {
  readonly state: StatePair[] = [];
  /** The rigid symbols: those with `:global`, and the functions with arguments and no annotation. */
  readonly globals = new Set<FunctionSymbol>();
  /** Definitions that cannot be inlined, such as cyclic ones. They are treated as axioms. */
  readonly implicitDefinitions: (LocatedAnnotation & { readonly symbol?: FunctionSymbol })[] = [];
  private readonly stateSymbols = new Set<FunctionSymbol>();
  private readonly definitions = new Map<FunctionSymbol, Definition>();
  private readonly definitionAnnotations = new Map<FunctionSymbol, LocatedAnnotation>();
  /** The symbols in the body of each definition, before expansion. This graph is acyclic. */
  private readonly dependencies = new Map<FunctionSymbol, readonly FunctionSymbol[]>();
  /** The `:definition` formulas of each symbol that is neither a state nor a next state. */
  private readonly auxiliaryDefinitions = new Map<FunctionSymbol, Term[]>();
  private readonly usedInDefinitions = new Set<FunctionSymbol>();

  constructor(
    annotations: readonly LocatedAnnotation[],
    symbols: ReadonlyMap<string, SymbolInfo>,
    diagnostics: Diagnostic[],
  ) {
    const getNamedSymbol = ({ value }: LocatedAnnotation): FunctionSymbol | undefined =>
      symbols.get(getAtomText(value))?.symbol;
    for (const annotation of annotations) {
      const isDeclaration = annotation.keyword === ':next' || annotation.keyword === ':global';
      const errorMessage = isDeclaration
        ? this.declareStateOrGlobal(annotation, getNamedSymbol(annotation))
        : undefined;
      if (errorMessage) diagnostics.push(createBadSystemError(annotation.at, errorMessage));
    }
    const definitionAnnotations = annotations.filter(({ keyword }) => keyword === ':definition');
    for (const annotation of definitionAnnotations) this.defineSymbol(annotation, getNamedSymbol(annotation));

    const definedSymbols = new Set(definitionAnnotations.map(getNamedSymbol));
    const hasActions = annotations.some(({ keyword }) => keyword === ':action');
    for (const { symbol } of symbols.values()) {
      const hasArguments = symbol.kind === 'function' && symbol.domain.length > 0;
      const isAnnotated = this.isState(symbol) || definedSymbols.has(symbol);
      if (hasArguments && !isAnnotated && !(hasActions && isIvyTemporary(symbol))) this.globals.add(symbol);
    }

    for (const { before, after } of this.state) if (this.globals.has(after)) this.globals.add(before);
    this.expandDefinitions();
    this.addRigidDefinedFunctions((symbol) => !(hasActions && isIvyTemporary(symbol)));
    for (const annotation of definitionAnnotations) {
      const symbol = getNamedSymbol(annotation);
      if (symbol && !this.isState(symbol))
        this.auxiliaryDefinitions.set(symbol, [...(this.auxiliaryDefinitions.get(symbol) ?? []), annotation.term]);
    }

    const forward = new Map(this.state.map(({ before, after }) => [before, after]));
    const backward = new Map(this.state.map(({ before, after }) => [after, before]));
    this.convertDefinitionsToAxioms(forward, backward);

    // A definition of a state symbol also defines its next-state symbol, and vice versa.
    for (const renaming of [forward, backward]) {
      this.expandDefinitions();
      const mirrored = [...renaming].flatMap(([source, target]) => {
        const definition = this.isDefined(target) ? undefined : this.definitions.get(source);
        if (!definition) return [];
        const body = renameSymbols(this.inlineDefinitions(definition.body), renaming);
        return { source, head: apply(target, definition.head.args), body };
      });
      for (const { source, head, body } of mirrored) {
        if (this.addDefinition(head.symbol, { head, body })) continue;
        const { at } =
          definitionAnnotations.find((annotation) => getNamedSymbol(annotation) === source) ?? definitionAnnotations[0];
        diagnostics.push(
          createBadSystemError(
            at,
            `the definition of \`${source.name}\` mentions its value in another state: use \`:trans\``,
          ),
        );
      }
    }
    this.expandDefinitions();
  }

  isDefined(symbol: FunctionSymbol): boolean {
    return this.definitions.has(symbol);
  }

  isState(symbol: FunctionSymbol): boolean {
    return this.stateSymbols.has(symbol);
  }

  /** Returns `formula` with each defined symbol replaced by its definition. */
  inlineDefinitions(formula: Term): Term {
    return this.expandTerm(formula);
  }

  /** Returns the symbols that `formula` mentions, directly or through the definitions of auxiliary symbols. */
  collectMentionedSymbols(formula: Term): Set<FunctionSymbol> {
    const mentioned = new Set(collectSymbols([formula]));
    for (const symbol of mentioned)
      for (const used of collectSymbols(this.auxiliaryDefinitions.get(symbol) ?? [])) mentioned.add(used);
    return mentioned;
  }

  /** Makes each implicitly defined function rigid if its definitions mention only rigid symbols, as with `:axiom`. */
  private addRigidDefinedFunctions(isEligible: (symbol: FunctionSymbol) => boolean): void {
    const definitions = this.implicitDefinitions.flatMap(({ symbol, term }) =>
      symbol && symbol.domain.length > 0 && !this.isState(symbol) && !this.globals.has(symbol) && isEligible(symbol)
        ? { symbol, usedSymbols: collectSymbols([this.inlineDefinitions(term)]).filter(canVary) }
        : [],
    );
    const candidates = new Set(definitions.map(({ symbol }) => symbol).filter((symbol) => !this.isDefined(symbol)));
    const isRigid = (symbol: FunctionSymbol): boolean => this.globals.has(symbol) || candidates.has(symbol);
    while (definitions.some(({ symbol, usedSymbols }) => !usedSymbols.every(isRigid) && candidates.delete(symbol)));
    for (const symbol of candidates) this.globals.add(symbol);
  }

  /** Caches its results, so it is replaced whenever a definition is added. */
  private expandTerm = (term: Term): Term => term;

  private resetExpansion(): void {
    this.expandTerm = createRewriter((term) => {
      const definition = term.op === 'apply' && this.definitions.get(term.symbol);
      if (!definition) return term;
      const body = this.expandTerm(definition.body);
      if (term.args.length === 0) return body;
      if (body.depth > MAX_NESTING) throw createSizeLimitError();
      if (body.treeSize > MAX_DEFINITION_NODES && collectSubterms([body]).length > MAX_DEFINITION_NODES)
        throw createSizeLimitError();
      return substitute(body, createSubstitution(definition.head.args, term.args));
    });
  }

  /** Expands the bodies in topological order, so that a long chain of definitions does not recurse. */
  private expandDefinitions(): void {
    const visited = new Set<FunctionSymbol>();
    const pending = [...this.definitions.keys()].map((symbol) => ({ symbol, isReady: false }));
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { symbol, isReady } = next;
      const definition = this.definitions.get(symbol);
      if (definition && isReady) this.expandTerm(definition.body);
      if (!definition || visited.has(symbol)) continue;
      visited.add(symbol);
      pending.push({ symbol, isReady: true });
      for (const dependency of this.dependencies.get(symbol) ?? [])
        pending.push({ symbol: dependency, isReady: false });
    }
  }

  /** Returns false, and adds nothing, if the definition would make `symbol` depend on itself. */
  private addDefinition(symbol: FunctionSymbol, definition: Definition): boolean {
    const dependencies = collectSymbols([definition.body]);
    const reachable = new Set(dependencies);
    if (this.usedInDefinitions.has(symbol))
      for (const source of reachable) for (const target of this.dependencies.get(source) ?? []) reachable.add(target);
    if (reachable.has(symbol)) return false;
    this.definitions.set(symbol, definition);
    this.dependencies.set(symbol, dependencies);
    for (const dependency of dependencies) this.usedInDefinitions.add(dependency);
    this.resetExpansion();
    return true;
  }

  private declareStateOrGlobal(
    { keyword, term, value }: LocatedAnnotation,
    after: FunctionSymbol | undefined,
  ): string | undefined {
    const before = getGenericApplicationSymbol(term);
    if (!before) return `expected a declared symbol, applied to distinct variables, before \`${keyword}\``;
    if (keyword === ':global') return void this.globals.add(before);
    if (!after)
      return `expected a declared symbol for the next value of \`${before.name}\`, found ${describeExpression(value)}`;
    if (after.range !== before.range || !areArraysEqual(after.domain, before.domain))
      return `\`${after.name}\` has a different signature from \`${before.name}\``;
    if (this.state.some((pair) => pair.before === before && pair.after === after)) return undefined;
    const conflictingSymbol = [before, after].find((symbol) => this.isState(symbol) || before === after);
    if (conflictingSymbol) return `\`${conflictingSymbol.name}\` is already a state or a next state`;
    this.state.push({ before, after });
    this.stateSymbols.add(before).add(after);
    return undefined;
  }

  private defineSymbol(annotation: LocatedAnnotation, symbol: FunctionSymbol | undefined): void {
    const definition = matchExplicitDefinition(getAtomText(annotation.value), annotation.term);
    const isExplicit = symbol && definition && !this.isDefined(symbol) && this.addDefinition(symbol, definition);
    if (isExplicit) this.definitionAnnotations.set(symbol, annotation);
    else this.implicitDefinitions.push({ ...annotation, symbol });
  }

  /** Converts the definitions that `canInline` rejects. Each conversion changes other expansions, so it is repeated. */
  private convertDefinitionsToAxioms(forward: Renaming, backward: Renaming): void {
    for (;;) {
      this.expandDefinitions();
      const rejected = [...this.definitionAnnotations].filter(([symbol]) => !this.canInline(symbol, forward, backward));
      if (rejected.length === 0) return;
      for (const [symbol, annotation] of rejected) {
        this.definitions.delete(symbol);
        this.dependencies.delete(symbol);
        this.definitionAnnotations.delete(symbol);
        this.implicitDefinitions.push({ ...annotation, symbol });
      }
      this.resetExpansion();
    }
  }

  /**
   * Returns false if inlining `symbol` would lose a constraint: that a global never changes, or that the next value of
   * a state symbol is its value in the next state.
   */
  private canInline(symbol: FunctionSymbol, forward: Renaming, backward: Renaming): boolean {
    const definition = this.definitions.get(symbol);
    const renaming = forward.has(symbol) ? forward : backward;
    const counterpart = renaming.get(symbol);
    if (!definition || (!counterpart && !this.globals.has(symbol))) return true;
    const body = this.inlineDefinitions(definition.body);
    const variableSymbols = collectSymbols([body]).filter((used) => canVary(used) && !this.globals.has(used));
    const isGlobal = !counterpart || this.globals.has(symbol) || this.globals.has(counterpart);
    if (isGlobal && variableSymbols.length > 0) return false;
    if (!counterpart) return true;
    // Mirroring reports this definition as an error.
    if (variableSymbols.includes(counterpart)) return true;
    if (!variableSymbols.every((used) => renaming.has(used))) return false;
    return (
      !this.isDefined(counterpart) ||
      haveSameCanonicalForm(
        this.inlineDefinitions(renameSymbols(body, renaming)),
        this.inlineDefinitions(apply(counterpart, definition.head.args)),
      )
    );
  }
}
