// Elaborates one command into declarations, definitions and claims. The result is cached until a name in the command
// resolves differently.
import type { Statement } from '../specification';
import type { Diagnostic } from '../text/diagnostic';
import { readClaims, type Claim } from './claims';
import { declareDatatypes } from './datatypes';
import {
  declareFunction,
  defineFunction,
  defineRecursiveFunctions,
  defineSort,
  getIntroducedNames,
} from './declarations';
import { InvalidDeclarationError, throwScriptError, ScriptError, UnsupportedFeatureError } from './failures';
import { RecordingScope, type ScopeEntry, type Introduction, type Scope } from './scope';
import {
  collectExpressionAtoms,
  getHeadSymbol,
  getChildren,
  getAtomText,
  type Atom,
  type Command,
  type Expression,
} from './syntax/expression';
import { findTermError } from './syntax/shapes';
import { TermReader, type SystemAnnotation } from './terms';

/** Spans are relative to the start of the command. */
export interface ElaboratedCommand {
  readonly introductions: readonly Introduction[];
  /** The claims of each term that the command asserts or assumes. */
  readonly claims: readonly (readonly Claim[])[];
  readonly definition?: Statement;
  readonly annotations?: readonly SystemAnnotation[];
  readonly error?: Diagnostic;
  /** The unsupported feature that prevents the analysis of the command. */
  readonly unsupported?: string;
}

/** Returns the terms that `command` asserts, assumes or requests an interpolant for. */
export function getCommandTerms(command: Command, scope: Scope): readonly Expression[] {
  const operands = command.items.slice(1);
  const commandName = getHeadSymbol(command);
  if (commandName === 'check-sat-assuming') return getChildren(operands[0]);
  if (commandName === 'get-interpolant') return isConjectureRequest(command, scope) ? operands.slice(1, 2) : operands;
  return commandName === 'assert' || commandName === 'check-sat' ? operands : [];
}

/**
 * Returns true for cvc5's `(get-interpolant name conjecture)`. Its first operand is an undeclared name, whereas Z3's
 * form has a formula there.
 */
export function isConjectureRequest({ items }: Command, scope: Scope): boolean {
  const name = items.at(1);
  return name?.kind === 'symbol' && !scope.lookUp('term', name.text) && !['true', 'false'].includes(name.text);
}

function checkCharacters(atom: Atom): void {
  const { kind, quoted, text } = atom;
  if (!quoted && kind !== 'string') return;
  // The standard forbids a backslash here. Z3 would treat it as escaping the closing bar and parse the rest of the
  // script differently.
  if (quoted && text.includes('\\')) throwScriptError('syntax', atom, 'a quoted symbol may not contain a backslash');
  // An editor replaces each undecodable byte with U+FFFD, which makes different texts equal.
  if (text.includes('\ufffd'))
    throwScriptError(
      'syntax',
      atom,
      'found U+FFFD, which replaces undecodable bytes: reopen the file in its encoding, or write `\\u{fffd}` in a string',
    );
  if (!quoted && /[\u{30000}-\u{10ffff}]/u.test(text))
    throwScriptError('syntax', atom, 'found a character above U+2FFFF, the last code point of SMT-LIB strings');
}

function readCommand(command: Command, scope: Scope): ElaboratedCommand {
  const { items } = command;
  const commandName = getHeadSymbol(command) ?? '';
  const reader = new TermReader(scope);
  const createDeclarationResult = (namespace: Introduction['namespace'], entry: ScopeEntry): ElaboratedCommand => ({
    introductions: [{ namespace, name: items[1] as Atom, entry }, ...reader.namedTerms.values()],
    claims: [],
  });
  if (command.isMalformed) throw new InvalidDeclarationError();
  collectExpressionAtoms(command).forEach(checkCharacters);
  if (/^declare-codatatypes?$/.test(commandName)) throw new UnsupportedFeatureError('codatatypes');
  if (/^declare-datatypes?$/.test(commandName)) return { introductions: declareDatatypes(command, scope), claims: [] };
  const isSelfReferential = (): boolean =>
    collectExpressionAtoms(items[4]).some(({ text }) => text === getAtomText(items[1]));
  if (commandName === 'define-funs-rec' || (commandName === 'define-fun-rec' && isSelfReferential()))
    return defineRecursiveFunctions(command, reader);
  switch (commandName) {
    case 'declare-sort':
      return createDeclarationResult('sort', { kind: 'sort', arity: Number(getAtomText(items.at(2))) });
    case 'define-sort':
      return createDeclarationResult('sort', defineSort(command, scope));
    case 'declare-const':
      return createDeclarationResult('term', declareFunction(getAtomText(items[1]), [], items[2], scope));
    case 'declare-fun':
      return createDeclarationResult(
        'term',
        declareFunction(getAtomText(items[1]), getChildren(items[2]), items[3], scope),
      );
    case 'define-const':
    case 'define-fun':
    case 'define-fun-rec': {
      const { entry, statement } = defineFunction(command, reader);
      return { ...createDeclarationResult('term', entry), definition: statement, annotations: reader.annotations };
    }
    default: {
      const terms = getCommandTerms(command, scope);
      const syntaxError = commandName === 'get-interpolant' && terms.map(findTermError).find(Boolean);
      if (syntaxError) throw new ScriptError(syntaxError);
      const claims = terms.map((term) => readClaims(term, reader));
      return { introductions: [...reader.namedTerms.values()], claims };
    }
  }
}

function tryReadCommand(command: Command, scope: Scope): ElaboratedCommand {
  const createFailureResult = (entry: ScopeEntry): ElaboratedCommand => ({
    introductions: getIntroducedNames(command).map((introduced) => ({ ...introduced, entry })),
    claims: [],
  });
  try {
    return readCommand(command, scope);
  } catch (error) {
    if (error instanceof UnsupportedFeatureError)
      return { ...createFailureResult({ kind: 'foreign', feature: error.feature }), unsupported: error.feature };
    if (error instanceof ScriptError) return { ...createFailureResult({ kind: 'broken' }), error: error.diagnostic };
    if (error instanceof InvalidDeclarationError) return createFailureResult({ kind: 'broken' });
    throw error;
  }
}

const elaborationCache = new WeakMap<
  Command,
  { readonly recording: RecordingScope; readonly elaborated: ElaboratedCommand }
>();

export function elaborateCommand(command: Command, scope: Scope): ElaboratedCommand {
  const cached = elaborationCache.get(command);
  if (cached?.recording.matchesScope(scope)) return cached.elaborated;
  const recording = new RecordingScope(scope);
  const elaborated = tryReadCommand(command, recording);
  recording.stopRecording();
  // Errors are not cached, because a suggested name depends on all names in scope.
  if (!elaborated.error) elaborationCache.set(command, { recording, elaborated });
  return elaborated;
}
