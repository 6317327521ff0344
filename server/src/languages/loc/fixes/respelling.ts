// Fixes that replace a name by another that is in scope and has compatible sorts.
import { unique } from '../../../base/collections';
import { getNullName } from '../../../logic/null';
import { isLink } from '../../../logic/paths';
import { BOOL, INT, isPointer, type Sort } from '../../../logic/sort';
import { getPrimes, stripPrimes } from '../../../logic/symbol';
import { shiftSpan } from '../../parsing/shift';
import { createReplacementFix } from '../../text/codes';
import type { Fix } from '../../text/diagnostic';
import { applyEdits } from '../../text/edits';
import { containsSpan, areSpansEqual, getSpan, getTextInSpan, type Span, type TextEdit } from '../../text/span';
import { isTypingError, suggestName, findNearestName, sortLetters } from '../../text/spelling';
import type { SymbolEntry } from '../names/symbol-table';
import { collectSubexpressions } from '../syntax/ast';
import { AXIOM_KEYWORDS } from '../syntax/tokens';
import type { FixContext } from './context';
import { LocalSorts } from './local-sorts';
import { getChildren, getCommonScopes, getKeyword, hasVariable, requiresState, type NameUse } from './uses';

interface Candidate {
  readonly name: string;
  readonly domain: readonly (Sort | undefined)[];
  readonly range: Sort | undefined;
  readonly kind: 'symbol' | 'variable' | 'built-in';
  readonly isUnused: () => boolean;
}

export interface Respelling {
  readonly name: string;
  readonly fix: Fix;
  /**
   * `certain` means a typo with one possible correction, `likely` means that there are alternatives, `ambiguous`
   * means that a new name is as plausible as a typo, and `possible` means that the names are only similar.
   */
  readonly confidence: 'certain' | 'likely' | 'ambiguous' | 'possible';
}

/** Names that differ only in digits, underscores and primes, such as `c1` and `c2`, are intended to differ. */
export const stripIndices = (name: string): string => name.replace(/[\d_']/g, '');

const differsByIndex = (left: string, right: string): boolean =>
  stripIndices(left) === stripIndices(right) && !isPermutation(left, right);

const isPermutation = (left: string, right: string): boolean =>
  sortLetters(left.toLowerCase()) === sortLetters(right.toLowerCase());

const isUpdateTarget = ({ clause: { facts }, node }: NameUse): boolean =>
  facts.root.kind === 'update' && facts.root.target === node;

export const isForeignNull = (name: string): boolean => /^(nil|null|nullptr|none)$/i.test(name);

const NUMERIC_BUILT_INS = { abs: 1, floor: 1, min: 2, max: 2, mod: 2, div: 2 };

function listBuiltIns({ table }: FixContext): Candidate[] {
  const pointerSorts = unique(
    table.entries.flatMap(({ domain, range }) =>
      [...domain, range].flatMap(({ sort }) => (sort && isPointer(sort) ? sort : [])),
    ),
  );
  const createCandidate = (name: string, range: Sort, arity = 0): Candidate => ({
    name,
    domain: Array.from({ length: arity }, () => undefined),
    range,
    kind: 'built-in',
    isUnused: () => false,
  });
  return [
    ...['TRUE', 'FALSE'].map((name) => createCandidate(name, BOOL)),
    ...Object.entries(NUMERIC_BUILT_INS).map(([name, arity]) => createCandidate(name, INT, arity)),
    ...pointerSorts.map((sort) => createCandidate(getNullName(sort), sort)),
  ];
}

function listSymbols(context: FixContext, uses: readonly NameUse[]): Candidate[] {
  const { state, primableNames, symbols } = context.declarations;
  const [{ clause }] = uses;
  const isAxiom = AXIOM_KEYWORDS.includes(getKeyword(uses[0]));
  const needsState = uses.some(requiresState);
  const isUpdated = uses.some(isUpdateTarget);
  const isPermitted = (name: string): boolean =>
    name !== clause.facts.definitionName &&
    !(isAxiom && state.has(name)) &&
    (!needsState || (isUpdated ? state : primableNames).has(name));
  return context.table.entries
    .filter(({ name }) => (symbols.has(name) || state.has(name)) && isPermitted(name))
    .map(({ name, domain, range }) => ({
      name,
      domain: domain.map(({ sort }) => sort),
      range: range.sort,
      kind: 'symbol',
      isUnused: () => !symbols.get(name)?.isAbbreviation && context.getUses(name).length === 0,
    }));
}

function listVariables(context: FixContext, uses: readonly NameUse[], sorts: LocalSorts): Candidate[] {
  const { facts, section } = uses[0].clause;
  const parameterIndices = Array.from({ length: facts.parameterCount }, (_, index) => index);
  return [...parameterIndices, ...getCommonScopes(uses).flatMap(({ variables }) => variables)].map((index) => {
    const isParameter = index < facts.parameterCount;
    // The first input of a `Switch` and the binder of a `Mode` have an implicit use.
    const isMember = isParameter && index === 0 && ['Switch', 'Mode'].includes(section.keyword.text);
    const getClauses = (): { facts: typeof facts }[] =>
      isParameter ? context.getSectionClauses(section) : [{ facts }];
    return {
      name: facts.variables[index].text,
      domain: [],
      range: sorts.getSortVariable(uses[0].clause, index).sort,
      kind: 'variable',
      isUnused: () => !isMember && !getClauses().some((clause) => hasVariable(clause.facts.root, index)),
    };
  });
}

/** Returns true if `edits` make two operands of a comparison, an implication or a difference around one of `uses` identical. */
export function makesOperandsEqual(context: FixContext, uses: readonly NameUse[], edits: readonly TextEdit[]): boolean {
  const { text } = context.getFile();
  const getEditedText = (span: Span): string =>
    applyEdits(
      getTextInSpan(text, span),
      edits.flatMap((edit) =>
        containsSpan(span, edit.span) ? { ...edit, span: shiftSpan(edit.span, -span.start) } : [],
      ),
    ).replace(/\s/g, '');
  const clauseStarts = new Map(
    uses.flatMap(({ ancestors, clause }) => ancestors.map((node) => [node, clause.clause.start] as const)),
  );
  return [...clauseStarts].some(([node, clauseStart]) => {
    const comparesOperands =
      node.kind === 'comparison' ||
      (node.kind === 'operation' && ['iff', 'implies', 'distinct', 'sub'].includes(node.operator));
    if (!comparesOperands) return false;
    const operands = getChildren(node).map((child) => getEditedText(shiftSpan(child, clauseStart)));
    return unique(operands).length < operands.length;
  });
}

/** Returns true if `candidate` can replace every use of `name` without a sort error or a trivial comparison. */
export function isValidReplacement(context: FixContext, name: string, candidate: SymbolEntry): boolean {
  const uses = context.getUses(name).filter((use) => use.name.text === name);
  const sorts = new LocalSorts(context, unique(uses.map(({ clause }) => clause)));
  const edits = uses.map((use) => ({ span: getSpan(use.name), text: candidate.name }));
  const domain = candidate.domain.map(({ sort }) => sort);
  return sorts.acceptsReplacement(name, domain, candidate.range.sort) && !makesOperandsEqual(context, uses, edits);
}

/**
 * Returns the correction of a typo in the first argument of `reach`. `span` is that argument, or the name `reach` if it
 * was reported as undeclared.
 */
export function findLinkRespelling({ clauses, table }: FixContext, span: Span): Respelling | undefined {
  const clause = clauses.find((candidate) => containsSpan(candidate.clause, span))?.clause;
  if (!clause) return undefined;
  const linkNames = [...table.symbols].flatMap(([name, { symbol, declaration }]) =>
    declaration && isLink(symbol) ? name : [],
  );
  for (const expression of collectSubexpressions(clause.body)) {
    if (expression.kind !== 'call' || expression.name.text !== 'reach' || expression.args.length !== 3) continue;
    const [link] = expression.args;
    const isReported = [expression.name, link].some((node) => areSpansEqual(shiftSpan(node, clause.start), span));
    if (!isReported || link.kind !== 'call' || link.openBracketOffset !== undefined) continue;
    const name = suggestName(stripPrimes(link.name.text), linkNames);
    if (name === undefined) continue;
    const text = name + getPrimes(link.name.text);
    return {
      name,
      fix: createReplacementFix(
        `Write \`${text}\``,
        shiftSpan(link, clause.start),
        text,
        isTypingError(link.name.text, text),
      ),
      confidence: 'certain',
    };
  }
  return undefined;
}

/** Returns the best replacement for the name of `uses`, which are all of its uses in one clause. */
export function findRespelling(context: FixContext, uses: readonly NameUse[]): Respelling | undefined {
  const [{ clause, name }] = uses;
  const baseName = stripPrimes(name.text);
  const allUses = context.getUses(baseName);
  const sorts = new LocalSorts(context, [clause]);
  const boundNames = new Set([
    ...clause.facts.variables.slice(0, clause.facts.parameterCount).map(({ text }) => text),
    ...uses.flatMap(({ scopes }) =>
      scopes.flatMap(({ variables }) => variables.map((index) => clause.facts.variables[index].text)),
    ),
  ]);
  const isShadowed = (candidate: Candidate): boolean => candidate.domain.length === 0 && boundNames.has(candidate.name);
  const createEdits = (candidate: Candidate, editedUses = uses): TextEdit[] =>
    editedUses.map((use) => ({ span: getSpan(use.name), text: candidate.name + getPrimes(use.name.text) }));
  const candidates = [
    ...listSymbols(context, uses).filter((candidate) => !isShadowed(candidate)),
    ...(uses.some((use) => use.name.text !== baseName) || uses.some(requiresState)
      ? []
      : [...listVariables(context, uses, sorts), ...listBuiltIns(context)]),
  ].filter(
    (candidate) => candidate.name !== baseName && sorts.acceptsReplacement(baseName, candidate.domain, candidate.range),
  );
  const isMeaningful = (candidate: Candidate): boolean => !makesOperandsEqual(context, uses, createEdits(candidate));
  const createRespelling = (
    candidate: Candidate,
    confidence: Respelling['confidence'],
    editedUses = uses,
  ): Respelling => {
    const title = `Write \`${candidate.name}${getPrimes(name.text)}\``;
    const fix = { title, edits: createEdits(candidate, editedUses), preferred: confidence === 'certain' };
    return { name: candidate.name, fix, confidence };
  };

  const isTypoMatch = (candidate: Candidate): boolean =>
    (candidate.kind === 'built-in' && candidate.name.startsWith('null') && isForeignNull(baseName)) ||
    (suggestName(baseName, [candidate.name]) !== undefined && !differsByIndex(baseName, candidate.name));
  const typos = candidates.filter((candidate) => isTypoMatch(candidate) && isMeaningful(candidate));
  const isBoundElsewhere = context.getBindingClauses(baseName).length > 0;
  if (typos.length > 0) {
    const bestCandidate = typos.find((candidate) => candidate.isUnused()) ?? typos[0];
    if (bestCandidate.kind === 'symbol' && !bestCandidate.isUnused()) {
      if (!isTypingError(baseName, bestCandidate.name))
        return createRespelling(bestCandidate, isBoundElsewhere || allUses.length > 2 ? 'possible' : 'ambiguous');
      // Two updates of one symbol can contradict each other, which disables the step.
      const isSecondUpdate =
        uses.some(isUpdateTarget) &&
        context.getUses(bestCandidate.name).some((use) => use.clause.section === clause.section && isUpdateTarget(use));
      if (isSecondUpdate) return createRespelling(bestCandidate, allUses.length === 1 ? 'likely' : 'ambiguous');
    }
    // If the typo is in the declaration, all uses agree with each other and the declared name is unused.
    if (bestCandidate.kind === 'symbol' && bestCandidate.isUnused())
      return createRespelling(bestCandidate, 'certain', allUses);
    if (bestCandidate.isUnused()) return createRespelling(bestCandidate, 'certain');
    if (isBoundElsewhere || (allUses.length > 2 && bestCandidate.kind !== 'built-in'))
      return createRespelling(bestCandidate, 'possible');
    // Distinct identifiers under 4 characters often have edit distance 1, such as `min` and `mid`.
    if (baseName.length < 4 && bestCandidate.kind !== 'built-in' && !isPermutation(baseName, bestCandidate.name))
      return createRespelling(bestCandidate, allUses.length === 1 ? 'likely' : 'possible');
    return createRespelling(
      bestCandidate,
      typos.length === 1 && (allUses.length === 1 || bestCandidate.kind === 'built-in') ? 'certain' : 'likely',
    );
  }
  const unusedVariables = candidates.filter((candidate) => candidate.kind === 'variable' && candidate.isUnused());
  if (unusedVariables.length > 0) return createRespelling(unusedVariables[0], 'likely');
  const userCandidates = candidates.filter(({ kind }) => kind !== 'built-in');
  const similarName = findNearestName(
    baseName,
    userCandidates.map((candidate) => candidate.name),
  );
  const similarCandidate = userCandidates.find((candidate) => candidate.name === similarName);
  return similarCandidate && isMeaningful(similarCandidate)
    ? createRespelling(similarCandidate, 'possible')
    : undefined;
}
