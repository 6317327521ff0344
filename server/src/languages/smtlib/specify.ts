// Builds the specification of an SMT-LIB script from its commands.
import { INT } from '../../logic/sort';
import type { Term } from '../../logic/term';
import type { ItemCheck } from '../parsing/pending-edits';
import { IncrementalReader, type Chunk } from '../parsing/incremental';
import { shiftDiagnostic, shiftSpan } from '../parsing/shift';
import type { Binding, Specification, TermParseResult } from '../specification';
import { compareByPosition, createDiagnostic } from '../text/codes';
import { isSystemScript, SystemCommandReader } from '../vmt/commands';
import { readVmt } from '../vmt/system';
import { collectScriptBindings } from './bindings';
import { selectAxioms } from './checks';
import { getIntroducedNames } from './declarations';
import { ARRAY_VALUES_FEATURE, InvalidDeclarationError, ScriptError, UnsupportedFeatureError } from './failures';
import { elaborateCommand } from './elaborate-command';
import { ARRAY_VALUES_MARKER, SymbolTable, type Scope } from './scope';
import { ScriptInterpreter } from './script';
import { smtlibDialect } from './syntax/dialect';
import { getHeadSymbol, type Command, type Expression } from './syntax/expression';
import { TermReader } from './terms';
import { isArray, toScalarValue } from './values';

/** The definitions and sorts of each script, which `Specification` does not contain. */
const scopes = new WeakMap<Specification, Scope>();

/** The scripts in which each name resolves to the same entry everywhere. */
const singleScopeScripts = new WeakSet<Specification>();

export function elaborateScript(
  chunks: readonly Chunk<Command>[],
  isVmt = false,
  hasArrayValues = false,
): Specification {
  const commands = chunks.flatMap(({ items }) => items);
  const isSystem = isVmt || isSystemScript(commands);
  const script = new ScriptInterpreter(hasArrayValues, isSystem);
  const reader = isSystem ? new SystemCommandReader(script, commands) : script;
  const { diagnostics, symbols, statements, allDeclarations } = script.collector;
  let [hasExited, hasScopes] = [false, false];
  for (const { items, diagnostics: syntaxDiagnostics, start } of chunks) {
    const command = items.at(0);
    if (hasExited) {
      const span = shiftSpan(command?.items[0] ?? { start: 0, end: 1 }, start);
      diagnostics.push(createDiagnostic('ignored-command', span, 'commands after `exit` are ignored'));
      break;
    }
    for (const diagnostic of syntaxDiagnostics) diagnostics.push(shiftDiagnostic(diagnostic, start));
    hasScopes ||= command !== undefined && /^(pop|reset|declare-var)/.test(getHeadSymbol(command) ?? '');
    if (command && getHeadSymbol(command) === 'exit') hasExited = true;
    else if (command) reader.executeCommand(command, start);
    if (!hasArrayValues && script.collector.reportedFeatures.has(ARRAY_VALUES_FEATURE))
      return elaborateScript(chunks, isVmt, true);
  }
  // A script without a check still gets an axiom set, so that locality is checked while the script is being written.
  if (script.checks.length === 0) script.axiomSets.internAxioms(selectAxioms(script.assertions));
  const systemFields = isSystem && readVmt(script.collector, script.assertions);
  let bindings: Binding[] | undefined;
  const specification: Specification = {
    language: 'smtlib',
    defaultSort: INT,
    symbols,
    sorts: new Map(),
    abbreviations: new Map(),
    getBindings: () => (bindings ??= collectScriptBindings(chunks)),
    style: { infix: false, sorted: true },
    includes: [],
    levels: [],
    parameters: [],
    axiomSets: script.axiomSets.all,
    statements,
    tasks: script.checks.map(({ task }) => task),
    ...systemFields,
    diagnostics: diagnostics.sort(compareByPosition),
  };
  if (hasArrayValues) allDeclarations.entries.sort.set(ARRAY_VALUES_MARKER, { kind: 'broken' });
  scopes.set(specification, allDeclarations);
  if (!hasScopes) singleScopeScripts.add(specification);
  return specification;
}

/**
 * Returns a check of edited assertions against the scope of `specification`. It is disabled once an edit introduces a
 * name.
 */
export function createEditedCommandCheck(specification: Specification): ItemCheck<Command> {
  let scope = singleScopeScripts.has(specification) ? scopes.get(specification) : undefined;
  return (editedCommands) => {
    if (editedCommands.some((command) => getIntroducedNames(command).length > 0)) scope = undefined;
    // Name suggestions are disabled because they take time proportional to the number of names.
    const scopeWithoutSuggestions = scope && { lookUp: scope.lookUp.bind(scope), getNames: () => [] };
    return (command) =>
      scopeWithoutSuggestions && getHeadSymbol(command) === 'assert'
        ? elaborateCommand(command, scopeWithoutSuggestions).error
        : undefined;
  };
}

export function readScriptTerm(
  specification: Specification,
  text: string,
  extraTerms: ReadonlyMap<string, Term>,
): TermParseResult {
  const chunks = IncrementalReader.readOnce(smtlibDialect, `(assert ${text}\n)`);
  const syntaxError = chunks.flatMap(({ diagnostics }) => diagnostics).at(0);
  if (syntaxError || chunks.length > 1) return { error: syntaxError?.message ?? 'expected one term' };
  return readTermInScope(scopes.get(specification) ?? new SymbolTable(), chunks[0].items[0].items[1], extraTerms);
}

function readTermInScope(scope: Scope, expression: Expression, extraTerms: ReadonlyMap<string, Term>): TermParseResult {
  const reader = new TermReader(scope);
  for (const [text, term] of extraTerms) {
    if (!scope.lookUp('term', text))
      reader.locals.bindLocal({
        name: { kind: 'symbol', text, start: 0, end: 0 },
        value: toScalarValue(term),
        isVariable: false,
      });
  }
  try {
    const value = reader.readValue(expression);
    return isArray(value)
      ? { error: 'expected a non-array term, found an array: `select` one of its entries' }
      : { term: value.term };
  } catch (error) {
    if (error instanceof ScriptError) return { error: error.message };
    if (error instanceof UnsupportedFeatureError) return { error: `LocLens does not analyse ${error.feature}` };
    if (error instanceof InvalidDeclarationError)
      return { error: 'a name in this term has an error in its declaration' };
    throw error;
  }
}
