// Introduces one error at a time into a correct file, and compares the file after its quick fixes with the original.
import { selectFixes } from '../../server/src/ide/code-actions/select-fixes';
import { tokenizeWithoutComments } from '../../server/src/languages/loc/syntax/tokens';
import type { Token } from '../../server/src/languages/parsing/outline';
import { SourceFile } from '../../server/src/languages/source';
import { getErrorDiagnostics, type Specification } from '../../server/src/languages/specification';
import type { Fix } from '../../server/src/languages/text/diagnostic';
import { applyEdits } from '../../server/src/languages/text/edits';
import { joinSpans, type Span } from '../../server/src/languages/text/span';
import type { Term } from '../../server/src/logic/term';

export type MutationKind =
  'binder' | 'input' | 'declaration' | 'input sort' | 'name typo' | 'sort typo' | 'keyword typo';

export interface Mutant {
  readonly kind: MutationKind;
  readonly text: string;
  /** The text around the mutation, for failure messages. */
  readonly label: string;
}

/** Returns the members of the comma-separated list that starts at `startIndex`, and the index of its closing bracket. */
function splitList(tokens: readonly Token[], startIndex: number): { members: Token[][]; endIndex: number } {
  const members: Token[][] = [[]];
  let depth = 0;
  for (let index = startIndex; ; index++) {
    const token = tokens[index];
    depth += '([{'.includes(token.text) ? 1 : ')]}'.includes(token.text) ? -1 : 0;
    if (depth < 0) return { members: members.filter((member) => member.length > 0), endIndex: index };
    if (depth === 0 && token.text === ',') members.push([]);
    else members[members.length - 1].push(token);
  }
}

/** Returns the span of member `index` with one adjacent comma. */
function getMemberSpan(members: readonly Token[][], index: number): Span {
  const { start, end } = joinSpans(members[index][0], members[index].at(-1)!);
  if (index > 0) return { start: members[index - 1].at(-1)!.end, end };
  return { start, end: members.at(1)?.[0].start ?? end };
}

const swapLetters = (name: string): string => name[0] + name[2] + name[1] + name.slice(3);

export function createMutants(text: string, { sorts, symbols }: Specification): Mutant[] {
  const tokens = tokenizeWithoutComments(text);
  const mutants: Mutant[] = [];
  const addMutant = (kind: MutationKind, span: Span, replacement = ''): void => {
    const [before, after] = [text.slice(0, span.start), text.slice(span.end)];
    const label = `${before.split('\n').at(-1)}«${text.slice(span.start, span.end)}|${replacement}»${after.split('\n')[0]}`;
    if (replacement !== text.slice(span.start, span.end))
      mutants.push({ kind, text: before + replacement + after, label });
  };
  let declarationEnd = 0;
  tokens.forEach((token, index) => {
    if (token.text === 'FORALL' || token.text === 'EXISTS') {
      const { members, endIndex } = splitList(tokens, index + 1);
      if (members.length > 1)
        members.forEach((_, memberIndex) => addMutant('binder', getMemberSpan(members, memberIndex)));
      else if (token.text === 'FORALL') addMutant('binder', joinSpans(tokens[index - 1], tokens[endIndex + 1]));
    } else if (['Step', 'Switch', 'Define'].includes(token.text) && '(['.includes(tokens[index + 2].text)) {
      const { members, endIndex } = splitList(tokens, index + 3);
      addMutant('keyword typo', token, swapLetters(token.text));
      members.forEach((member, memberIndex) => {
        const span =
          members.length > 1 ? getMemberSpan(members, memberIndex) : joinSpans(tokens[index + 2], tokens[endIndex]);
        addMutant('input', span);
        addMutant('input sort', { start: member[0].end, end: member[2].end });
      });
    } else if (['Fixed', 'State', 'Parameters', 'Sorts'].includes(token.text) && tokens[index + 2].text === '{') {
      const { members, endIndex } = splitList(tokens, index + 3);
      declarationEnd = endIndex;
      addMutant('keyword typo', token, swapLetters(token.text));
      members.forEach((_, memberIndex) => addMutant('declaration', getMemberSpan(members, memberIndex)));
    } else if (token.text.replace(/'/g, '').length >= 3) {
      if (sorts.has(token.text) && index > declarationEnd) addMutant('sort typo', token, swapLetters(token.text));
      else if (symbols.has(token.text) && index > declarationEnd)
        addMutant('name typo', token, swapLetters(token.text));
    }
  });
  return mutants;
}

/** Prints `term` in a form that is independent of the order and nesting of its leading universal quantifiers. */
function formatCanonicalTerm(term: Term, isPositive = true): string {
  if (term.op === 'forall' && isPositive) return formatCanonicalTerm(term.args[0]);
  if (term.op === 'variable') return `?${term.name}:${term.sort}`;
  if (term.op === 'numeral') return term.value.toString();
  if (term.op === 'element') return term.name;
  if (term.op === 'truth') return String(term.value);
  const args = term.args.map((arg, index) =>
    formatCanonicalTerm(
      arg,
      isPositive && (term.op === 'and' || term.op === 'or' || (term.op === 'implies' && index === 1)),
    ),
  );
  const bound = term.op === 'forall' || term.op === 'exists' ? term.bound.map(({ name }) => name).toSorted() : [];
  return `${term.op === 'apply' ? `${term.symbol.name}:${term.sort}` : term.op}${bound.join()}(${args.join()})`;
}

/** Returns a fingerprint of a specification. Equal fingerprints imply equivalent files; the converse does not hold. */
export function getFingerprint({ statements, system, parameters }: Specification): string {
  const getNames = (list: readonly { name: string }[]): string[] => list.map(({ name }) => name).toSorted();
  return JSON.stringify([
    statements.map(({ formula }) => formatCanonicalTerm(formula)),
    system?.steps.map(({ formulas, inputs, changes }) => [
      formulas.map((formula) => formatCanonicalTerm(formula)).toSorted(),
      getNames(inputs),
      getNames(changes.map(({ before }) => before)),
    ]),
    getNames(parameters),
  ]);
}

export interface Repair {
  readonly fixes: readonly Fix[];
  /** The fingerprint of the fixed file, or `undefined` if an error remains. */
  readonly fingerprint?: string;
}

const MAX_FIX_COUNT = 6;

/**
 * Repeatedly applies the first fix of the first fixable error in `mutantText`, until no error remains, no fix applies,
 * or more than `MAX_FIX_COUNT` fixes have been applied.
 */
export function applyFirstFixes(mutantText: string): Repair {
  const fixes: Fix[] = [];
  for (let text = mutantText; fixes.length <= MAX_FIX_COUNT;) {
    const source = new SourceFile('loc', text);
    try {
      const errors = getErrorDiagnostics(source.getSpecification());
      if (errors.length === 0) return { fixes, fingerprint: getFingerprint(source.getSpecification()) };
      const error = errors.find((candidate) => candidate.fixes?.length);
      if (!error) break;
      const [fix] = selectFixes({ source, text }, error);
      fixes.push(fix);
      text = applyEdits(text, fix.edits);
    } finally {
      source.dispose();
    }
  }
  return { fixes };
}
