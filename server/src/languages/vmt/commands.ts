// Executes the commands of a VMT-LIB file, and rejects those that the transition system cannot represent.

import { createFunctionSymbol } from '../../logic/symbol';
import { shiftSpan } from '../parsing/shift';
import { CHECK_COMMANDS } from '../smtlib/commands';
import { getIntroducedNames } from '../smtlib/declarations';
import type { ScriptInterpreter } from '../smtlib/script';
import {
  describeExpression,
  getHeadSymbol,
  isSymbol,
  getAtomText,
  walkExpression,
  type Atom,
  type Command,
  type Expression,
} from '../smtlib/syntax/expression';
import { SYSTEM_ANNOTATION_KEYWORDS } from '../smtlib/terms';
import { createDiagnostic } from '../text/codes';
import type { Diagnostic } from '../text/diagnostic';
import { suggestName } from '../text/spelling';
import { createBadSystemError } from './symbols';

interface Annotation {
  readonly keyword: Atom;
  readonly value?: Expression;
}

const LIVENESS_KEYWORDS = [':live-property', ':ltl-property'];
const FLAG_KEYWORDS = [':init', ':trans', ':axiom', ':global'];
/** Names, solver hints and Ivy's suggested size of a sort. None of them constrains the system. */
const HINT_KEYWORDS = [':named', ':pattern', ':no-pattern', ':qid', ':skolemid', ':weight', ':sort'];
const DEFINING_COMMANDS = ['define-fun', 'define-const', 'define-fun-rec'];
/** These commands retract definitions, or state formulas that are not part of the system. */
const FORBIDDEN_COMMANDS = ['pop', 'reset', 'reset-assertions', 'rule', 'query'];

const annotationCache = new WeakMap<Command, Annotation[]>();

function collectAnnotations(command: Command): Annotation[] {
  const cached = annotationCache.get(command);
  if (cached) return cached;
  const annotations: Annotation[] = [];
  walkExpression(command, (node) => {
    if (node.kind !== 'list' || getHeadSymbol(node) !== '!') return;
    node.items.forEach((keyword, index) => {
      const value = node.items.at(index + 1);
      if (keyword.kind === 'keyword')
        annotations.push({ keyword, value: value?.kind === 'keyword' ? undefined : value });
    });
  });
  annotationCache.set(command, annotations);
  return annotations;
}

/** Returns true if a script that is not named `.vmt` is a transition system: it has a property and no check. */
export const isSystemScript = (commands: readonly Command[]): boolean =>
  !commands.some((command) => [...CHECK_COMMANDS, 'query', 'get-interpolant'].includes(getHeadSymbol(command) ?? '')) &&
  commands.some((command) => collectAnnotations(command).some(({ keyword }) => keyword.text === ':invar-property'));

function checkAnnotation({ keyword, value }: Annotation, command: Command, offset: number): Diagnostic[] {
  const [{ text }, span] = [keyword, shiftSpan(keyword, offset)];
  if (HINT_KEYWORDS.includes(text)) return [];
  if (!SYSTEM_ANNOTATION_KEYWORDS.includes(text)) {
    const suggestion = suggestName(text, SYSTEM_ANNOTATION_KEYWORDS);
    const hint = suggestion ? `: is it \`${suggestion}\`?` : ', and ignoring it could change the system';
    return [createBadSystemError(span, `the annotation \`${text}\` is unknown${hint}`)];
  }
  if (LIVENESS_KEYWORDS.includes(text))
    return [createDiagnostic('ignored-command', span, 'LocLens checks safety, so this property is ignored')];
  if (!DEFINING_COMMANDS.includes(getHeadSymbol(command) ?? ''))
    return [
      createBadSystemError(span, `expected \`${text}\` in a \`define-fun\`, found it in \`${getHeadSymbol(command)}\``),
    ];
  if (FLAG_KEYWORDS.includes(text))
    return value && getAtomText(value) !== 'true'
      ? [
          createBadSystemError(
            shiftSpan(value, offset),
            `expected \`true\` after \`${text}\`, found ${describeExpression(value)}`,
          ),
        ]
      : [];
  return value ? [] : [createBadSystemError(span, `expected a value after \`${text}\``)];
}

export class SystemCommandReader {
  private readonly declaredNames: ReadonlySet<string>;

  constructor(
    private readonly script: ScriptInterpreter,
    commands: readonly Command[],
  ) {
    this.declaredNames = new Set(
      commands.flatMap(getIntroducedNames).flatMap(({ namespace, name }) => (namespace === 'term' ? name.text : [])),
    );
  }

  executeCommand(command: Command, offset: number): void {
    const { diagnostics, annotations: systemAnnotations } = this.script.collector;
    const [commandName, annotations, annotationCount] = [
      getHeadSymbol(command) ?? '',
      collectAnnotations(command),
      systemAnnotations.length,
    ];
    const header = shiftSpan(command.items[0], offset);
    if (FORBIDDEN_COMMANDS.includes(commandName))
      return void diagnostics.push(createBadSystemError(header, `a transition system cannot have \`${commandName}\``));
    diagnostics.push(...annotations.flatMap((annotation) => checkAnnotation(annotation, command, offset)));

    const unsupportedCount = this.script.collector.unsupportedFeatures.length;
    this.script.executeCommand(command, offset);
    const feature = this.script.collector.unsupportedFeatures.at(unsupportedCount);
    const constrainsSystem =
      commandName === 'assert' ||
      commandName.endsWith('-rec') ||
      annotations.some(
        ({ keyword: { text } }) => SYSTEM_ANNOTATION_KEYWORDS.includes(text) && !LIVENESS_KEYWORDS.includes(text),
      );
    if (feature && constrainsSystem)
      diagnostics.push(createBadSystemError(header, `a transition system cannot have ${feature}`));

    for (const { keyword, value, term } of systemAnnotations.slice(annotationCount)) {
      if (keyword !== ':next' || term.op !== 'apply' || !isSymbol(value) || this.declaredNames.has(value.text))
        continue;
      const { domain, range, kind } = term.symbol;
      this.script.declareSymbol(value, createFunctionSymbol(value.text, domain, range, kind), offset);
    }
  }
}
