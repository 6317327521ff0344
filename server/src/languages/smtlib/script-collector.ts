// Collects the symbols, statements and diagnostics of a whole script, including those in scopes that are later popped.
import { shiftDiagnostic, shiftSpan } from '../parsing/shift';
import type { Statement, SymbolInfo } from '../specification';
import { createDuplicateDiagnostic, createDiagnostic } from '../text/codes';
import type { Diagnostic } from '../text/diagnostic';
import type { Span } from '../text/span';
import { MAX_SUGGESTIONS } from '../text/spelling';
import { type ElaboratedCommand, elaborateCommand } from './elaborate-command';
import { type Introduction, isTransitionSystem, type Scope, SymbolTable } from './scope';
import type { Assertion } from './stack';
import { getAtomText, collectExpressionAtoms, type Command } from './syntax/expression';
import type { SystemAnnotation } from './terms';

export interface CollectedCommand extends Pick<ElaboratedCommand, 'introductions' | 'unsupported'> {
  /** The assertions of each term of the command. */
  readonly assertions: readonly (readonly Assertion[])[];
}

/**
 * `at` is the span of the attribute value, `header` the span of the definition's name, and `span` the span of the whole
 * definition.
 */
export type LocatedAnnotation = SystemAnnotation & { readonly statement: Statement } & Readonly<
    Record<'at' | 'header' | 'span', Span>
  >;

const disableSuggestions = (scope: Scope): Scope => ({
  lookUp: (namespace, name) => scope.lookUp(namespace, name),
  getNames: () => [],
});

export class ScriptCollector {
  readonly diagnostics: Diagnostic[] = [];
  readonly statements: Statement[] = [];
  readonly symbols = new Map<string, SymbolInfo & { readonly mentions: Span[] }>();
  /** The most recent entry of each name that was ever declared. */
  readonly allDeclarations = new SymbolTable();
  private readonly declarationSpans = { sort: new Map<string, Span>(), term: new Map<string, Span>() };
  readonly annotations: LocatedAnnotation[] = [];
  readonly reportedFeatures = new Set<string>();
  /** One entry for each command that is not analysed. */
  readonly unsupportedFeatures: string[] = [];

  /** Elaborates the command that starts at `offset`, and records its statements, names and diagnostics. */
  collectCommand(command: Command, offset: number, scope: Scope): CollectedCommand {
    const lookupScope = this.diagnostics.length < MAX_SUGGESTIONS ? scope : disableSuggestions(scope);
    const {
      introductions,
      claims,
      definition,
      annotations = [],
      error,
      unsupported,
    } = elaborateCommand(command, lookupScope);
    const addStatement = ({ formula, span, occurrences, derived, name }: Statement): Statement => {
      const statement = { formula, span: shiftSpan(span, offset), occurrences, derived, name };
      this.statements.push(statement);
      return statement;
    };
    if (error) this.diagnostics.push(shiftDiagnostic(error, offset));
    const statement = definition && addStatement(definition);
    if (statement)
      for (const annotation of annotations)
        this.annotations.push({
          ...annotation,
          statement,
          at: shiftSpan(annotation.value, offset),
          header: shiftSpan(command.items[1], offset),
          span: shiftSpan(command, offset),
        });
    for (const { keyword, value } of annotations)
      if (keyword === ':next' || keyword === ':definition')
        this.symbols.get(getAtomText(value))?.mentions.push(shiftSpan(value, offset));
    if (unsupported) this.recordUnsupportedFeature(unsupported, command, offset, scope);
    return {
      introductions: introductions.filter((introduction) => this.registerName(introduction, offset, scope)),
      assertions: claims.map((termClaims) => termClaims.map((claim) => ({ claim, statement: addStatement(claim) }))),
      unsupported,
    };
  }

  /**
   * Records the symbol occurrences in a command that is not elaborated as terms, so that the rename feature finds them.
   */
  recordMentions(command: Command, offset: number, scope: Scope): void {
    for (const atom of collectExpressionAtoms(command).slice(1)) {
      if (atom.kind !== 'symbol' || scope.lookUp('term', atom.text)?.kind !== 'function') continue;
      this.symbols.get(atom.text)?.mentions.push(shiftSpan(atom, offset));
    }
  }

  private recordUnsupportedFeature(feature: string, command: Command, offset: number, scope: Scope): void {
    this.recordMentions(command, offset, scope);
    this.unsupportedFeatures.push(feature);
    if (this.reportedFeatures.has(feature)) return;
    this.reportedFeatures.add(feature);
    if (isTransitionSystem(scope)) return;
    const message = `LocLens does not analyse ${feature}, so checks that depend on them are passed to Z3 unreduced`;
    this.diagnostics.push(createDiagnostic('unsupported-theory', shiftSpan(command.items[0], offset), message));
  }

  /** Records a declaration. Returns false if the name is already in `scope`. */
  registerName({ namespace, name, entry }: Introduction, offset: number, scope: Scope): boolean {
    const span = shiftSpan(name, offset);
    const existing = scope.lookUp(namespace, name.text);
    if (existing && !(existing.kind === 'member' && entry.kind === 'member')) {
      // Datatypes may share the names of their constructors and selectors.
      const isDeferredToZ3 = [existing, entry].every(({ kind }) => kind === 'foreign' || kind === 'member');
      if (!isDeferredToZ3)
        this.diagnostics.push(
          createDuplicateDiagnostic(
            `the name \`${name.text}\``,
            span,
            this.declarationSpans[namespace].get(name.text) ?? span,
          ),
        );
      return false;
    }
    this.declarationSpans[namespace].set(name.text, span);
    this.allDeclarations.entries[namespace].set(name.text, entry);
    if (entry.kind !== 'function') return true;
    const symbolInfo = this.symbols.get(name.text);
    if (symbolInfo) symbolInfo.mentions.push(span);
    else
      this.symbols.set(name.text, {
        symbol: entry.symbol,
        declaration: span,
        sortOrigin: 'its declaration',
        mentions: [span],
      });
    return true;
  }
}
