// Converts a file from H-PILoT's style to the declared style: named sorts, signatures, explicit inputs and infix
// connectives.

import { basename } from 'node:path';
import { generatePairs, unique } from '../../../base/collections';
import { detectLineEnding } from '../../../base/lines';
import { haveSameCanonicalForm } from '../../../logic/canonical';
import { isNullSymbol, getNullName } from '../../../logic/null';
import { computeLevels, type Levels } from '../../../logic/problem/levels';
import { getFormulas } from '../../../logic/problem/rules';
import { createAbstractSort, INT, isPointer, Sort, type AbstractKind } from '../../../logic/sort';
import { FunctionSymbol, createFunctionSymbol, NameGenerator, stripPrimes } from '../../../logic/symbol';
import { apply, isQuantification, quantify, variable, type Term } from '../../../logic/term';
import { createRewriter } from '../../../logic/traverse';
import { IncrementalReader } from '../../parsing/incremental';
import { formatSource, readIncluderWithText, SourceFile } from '../../source';
import {
  getErrorDiagnostics,
  hasErrors,
  type Specification,
  type Statement,
  type SymbolInfo,
} from '../../specification';
import { applyEdits } from '../../text/edits';
import { createEmptySpan, areSpansEqual, getSpan, getTextInSpan, type TextEdit } from '../../text/span';
import { formatSignature, formatDeclarationTuple } from '../names/declaration-edits';
import { BUILT_IN_SORT_NAMES } from '../names/sorts';
import type { Binder, Clause } from '../syntax/ast';
import { locDialect } from '../syntax/dialect';
import { assembleFile, type LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { DECLARATION_KEYWORDS, SIGNATURE_KEYWORDS, tokenizeLoc } from '../syntax/tokens';
import { ClauseRewriter } from './connectives';

/** `Default_sort` is not among these sections, because files that include this one inherit it. */
const REPLACED_KEYWORDS = [...DECLARATION_KEYWORDS, ...SIGNATURE_KEYWORDS, 'Stable'];

const LINE_WIDTH = 110;

/**
 * Formats `members` as `keyword` sections of one line each, starting a new section when a line would reach
 * `LINE_WIDTH`.
 */
function formatListSections(keyword: string, members: readonly string[]): string[] {
  const lines: string[][] = [];
  for (const member of members) {
    const lastLine = lines.at(-1);
    if (lastLine && [keyword, ...lastLine, member].join(', ').length < LINE_WIDTH) lastLine.push(member);
    else lines.push([member]);
  }
  return lines.map((line) => `${keyword} := {${line.join(', ')}}`);
}

class StyleConverter {
  /** Maps each numbered built-in sort to the declared sort that replaces it, such as `free#2` to `free2`. */
  readonly renamedSorts = new Map<Sort, Sort>();
  private readonly renamedNulls = new Map<string, string>();

  constructor(
    private readonly text: string,
    private readonly specification: Specification,
  ) {
    const usedSorts = [...specification.symbols.values()].flatMap(({ symbol }) => [...symbol.domain, symbol.range]);
    const names = new NameGenerator([...BUILT_IN_SORT_NAMES, ...specification.sorts.keys()]);
    for (const sort of unique(usedSorts).filter(({ name }) => name.includes('#'))) {
      const namedSort = createAbstractSort(names.generateName(sort.name.replace('#', '')), sort.kind as AbstractKind);
      this.renamedSorts.set(sort, namedSort);
      if (isPointer(sort)) this.renamedNulls.set(getNullName(sort), getNullName(namedSort));
    }
  }

  convertSort(sort: Sort): Sort {
    return this.renamedSorts.get(sort) ?? sort;
  }

  convertSymbol({ name, domain, range }: FunctionSymbol): FunctionSymbol {
    return createFunctionSymbol(
      this.renamedNulls.get(name) ?? name,
      domain.map((sort) => this.convertSort(sort)),
      this.convertSort(range),
    );
  }

  formatDeclarations(): string[] {
    const { symbols, system, parameters, levels, axiomSets } = this.specification;
    const state = system?.state ?? [];
    const inputs = system?.steps.flatMap((step) => step.inputs) ?? [];
    const needsDeclaration = ({ symbol, declaration }: SymbolInfo): boolean =>
      !declaration?.file &&
      !isNullSymbol(symbol) &&
      !inputs.includes(symbol) &&
      (state.includes(symbol) || !state.some(({ name }) => name === stripPrimes(symbol.name)));
    const symbolsToDeclare = [...symbols.values()].filter(needsDeclaration).map(({ symbol }) => symbol);
    // A signature has no level, so the tuples are retained if their levels order the functions differently from
    // inference.
    const axioms = getFormulas(axiomSets[0]);
    const [declaredLevels, inferredLevels] = [levels, []].map((declared) =>
      computeLevels({ axioms, levels: declared }),
    );
    const appliedSymbols = [...inferredLevels.keys()];
    const compareLevels = (levelMap: Levels, [left, right]: readonly FunctionSymbol[]): number =>
      Math.sign((levelMap.get(left) ?? 0) - (levelMap.get(right) ?? 0));
    const explicitLevels = [...generatePairs(appliedSymbols)].some(
      (pair) => compareLevels(declaredLevels, pair) !== compareLevels(inferredLevels, pair),
    )
      ? levels.filter(({ symbol }) => symbolsToDeclare.includes(symbol))
      : [];
    const formatSignatures = (symbolList: readonly FunctionSymbol[]): string[] =>
      symbolList
        .filter((symbol) => symbolsToDeclare.includes(symbol))
        .map((symbol) =>
          explicitLevels.some((entry) => entry.symbol === symbol)
            ? symbol.name
            : formatSignature(this.convertSymbol(symbol)),
        );
    const fixed = symbolsToDeclare.filter(
      (symbol) => ![...state, ...parameters, ...explicitLevels.map((entry) => entry.symbol)].includes(symbol),
    );
    const sorts = [...this.renamedSorts.values()].map((sort) => (isPointer(sort) ? `${sort}: pointer` : sort.name));
    const lines = [
      ...formatListSections('Sorts', sorts),
      ...formatListSections('Fixed', formatSignatures(fixed)),
      ...formatListSections(
        'Extension_functions',
        explicitLevels.map(({ symbol, level }) =>
          formatDeclarationTuple('Extension_functions', this.convertSymbol(symbol), INT, level),
        ),
      ),
      ...formatListSections('Parameters', formatSignatures(parameters)),
      ...formatListSections('State', formatSignatures(state)),
    ];
    return sorts.length + fixed.length > 0 ? lines : ['Fixed := {}', ...lines];
  }

  createClauseEdit(clause: Clause, statement: Statement | undefined): TextEdit {
    const occurrences = statement?.occurrences ?? [];
    const getSortAnnotation = (binder: Binder): string | undefined => {
      const boundVariable = occurrences.find(({ span }) => areSpansEqual(span, binder))?.term;
      const isSortInferable = occurrences.some(
        ({ term }) =>
          term.op === 'apply' &&
          term.args.some((arg, index) => arg === boundVariable && term.symbol.domain[index] === arg.sort),
      );
      return boundVariable && !isSortInferable ? this.convertSort(boundVariable.sort).name : undefined;
    };
    const isConnective = (name: string): boolean =>
      /^(and|or|not)$/i.test(name) && !this.specification.symbols.has(name);
    const rewriter = new ClauseRewriter(
      getTextInSpan(this.text, clause),
      (name) => this.renamedNulls.get(name),
      getSortAnnotation,
      isConnective,
    );
    return { span: getSpan(clause), text: rewriter.rewrite(clause.body) };
  }

  createInputEdits({ name, parameters }: LocSection): TextEdit[] {
    const inputs = this.specification.system?.steps.find((step) => step.name === name?.text)?.inputs ?? [];
    const implicitInputs = inputs.filter((input) => this.specification.symbols.get(input.name)?.symbol === input);
    if (!name || implicitInputs.length === 0) return [];
    const inputList = implicitInputs.map((input) => formatSignature(this.convertSymbol(input))).join(', ');
    const lastParameterSort = parameters?.at(-1)?.sort;
    return [
      lastParameterSort
        ? { span: createEmptySpan(lastParameterSort.end), text: `, ${inputList}` }
        : { span: createEmptySpan(name.end), text: `(${inputList})` },
    ];
  }

  /** Returns `formula` with its sorts and null constants renamed. */
  convertFormula(formula: Term): Term {
    return createRewriter((term) => {
      if (term.op === 'apply') return apply(this.convertSymbol(term.symbol), term.args);
      if (term.op === 'variable') return variable(term.name, this.convertSort(term.sort));
      return isQuantification(term)
        ? quantify(
            term.op,
            term.bound.map(({ name, sort }) => variable(name, this.convertSort(sort))),
            term.args[0],
          )
        : term;
    })(formula);
  }
}

/**
 * Returns the edit that replaces `section` by its comments and `lines`. If both are empty, it also removes the line
 * break.
 */
function createSectionReplacement(text: string, section: LocSection, lines: readonly string[]): TextEdit {
  const comments = tokenizeLoc(getTextInSpan(text, section)).filter(({ kind }) => kind === 'comment');
  const newText = [...comments.map((comment) => comment.text), ...lines].join(detectLineEnding(text));
  const trailingLineBreak = /^[ \t]*(\r\n|\r|\n)/.exec(text.slice(section.end))?.[0];
  if (!newText && trailingLineBreak)
    return { span: { start: section.start, end: section.end + trailingLineBreak.length }, text: '' };
  return {
    span: getSpan(section),
    text: newText + (lines.length === 0 && comments.length > 0 && !trailingLineBreak ? detectLineEnding(text) : ''),
  };
}

/**
 * Returns everything that the verdicts of a file depend on: its formulas, and a key that encodes its tasks, steps and
 * parameters.
 */
function summarizeSemantics({ tasks, system, parameters }: Specification): { formulas: Term[]; structureKey: string } {
  const steps = system?.steps ?? [];
  const getSortedNames = (symbols: readonly FunctionSymbol[]): string[] => symbols.map(({ name }) => name).sort();
  return {
    formulas: [
      ...tasks.flatMap(({ axioms, goal }) => getFormulas([...axioms, ...goal])),
      ...tasks.flatMap(({ question }) => (question.kind === 'entail' ? question.right : [])),
      ...(system?.init ?? []),
      ...steps.flatMap(({ formulas }) => formulas),
    ],
    structureKey: JSON.stringify([
      tasks.map(({ name, kind, expected, axioms, goal }) => [name, kind, expected, axioms.length, goal.length]),
      steps.map(({ name, inputs, changes }) => [
        name,
        getSortedNames(inputs),
        getSortedNames(changes.map(({ before }) => before)),
      ]),
      getSortedNames(parameters),
    ]),
  };
}

function haveSameSemantics(original: Specification, converted: Specification, converter: StyleConverter): boolean {
  if (hasErrors(converted)) return false;
  const [originalSemantics, convertedSemantics] = [original, converted].map(summarizeSemantics);
  return (
    originalSemantics.structureKey === convertedSemantics.structureKey &&
    originalSemantics.formulas.length === convertedSemantics.formulas.length &&
    originalSemantics.formulas.every((formula, index) =>
      haveSameCanonicalForm(converter.convertFormula(formula), convertedSemantics.formulas[index]),
    )
  );
}

/** Describes something that only a default decides in `source`, and that an including file could decide differently. */
function findDefaultChoice(source: SourceFile): string | undefined {
  const { symbols, system, statements, defaultSort } = source.getSpecification();
  const inputs = system?.steps.flatMap((step) => step.inputs) ?? [];
  const implicitInput = inputs.find((input) => symbols.get(input.name)?.symbol === input);
  if (implicitInput) return `that \`${implicitInput.name}\` is a step input`;
  const removals = source
    .getOutline()
    .sections.flatMap(({ keyword, span }) => (keyword.text === 'Default_sort' ? { span, text: '' } : []));
  const alternative = source.readAlternativeText(
    `Default_sort := ${defaultSort === INT ? 'real' : 'int'};\n${applyEdits(source.text, removals)}`,
  );
  for (const [name, { symbol }] of symbols)
    if (alternative.symbols.get(name)?.symbol !== symbol) return `the sort of \`${name}\``;
  const hasChangedFormula = statements.some(
    ({ formula }, index) => alternative.statements.at(index)?.formula !== formula,
  );
  return removals.length === 0 && hasChangedFormula ? 'the sort of a bound variable' : undefined;
}

export interface IncluderSearchResult {
  /** The files that include the converted file, directly or transitively. */
  readonly includers: readonly SourceFile[];
  readonly isTruncated: boolean;
}

/** Returns the reason why replacing the text of `source` by `newText` may change the semantics of an including file. */
function checkIncluders(
  source: SourceFile,
  newText: string,
  converter: StyleConverter,
  { includers, isTruncated }: IncluderSearchResult,
): string | undefined {
  for (const includer of includers) {
    const [original, converted] = [includer.getSpecification(), readIncluderWithText(includer, source, newText)];
    if (hasErrors(original) ? hasErrors(converted) : haveSameSemantics(original, converted, converter)) continue;
    const includerName = basename(includer.resolver?.path ?? '');
    const error = getErrorDiagnostics(converted).at(0);
    return error
      ? `conversion to the declared style would cause an error in ${includerName}, which includes it: ${error.message}`
      : `conversion to the declared style would change the semantics of ${includerName}, which includes it`;
  }
  const areIncludersKnown =
    !isTruncated && includers.length > 0 && !includers.some((includer) => hasErrors(includer.getSpecification()));
  // A file without a task section has only the implicit query for the consistency of its axioms.
  const hasTask = source
    .getSpecification()
    .tasks.some(({ kind, goal }) => kind !== 'query' || goal.some(({ derived }) => !derived));
  const choice = areIncludersKnown || hasTask ? undefined : findDefaultChoice(source);
  return (
    choice &&
    `it has no task, and only a default decides ${choice}, which an including file that was not checked may override`
  );
}

/**
 * Returns the text of `source` in the declared style, after parsing the result and checking that its semantics, and
 * that of each file that `searchIncluders` finds, is unchanged.
 */
export function convertToDeclaredStyle(
  source: SourceFile,
  searchIncluders = (): IncluderSearchResult => ({ includers: [], isTruncated: false }),
): { readonly text: string } | { readonly problem: string } {
  const [specification, { text }] = [source.getSpecification(), source];
  const error = getErrorDiagnostics(specification).at(0);
  if (error) return { problem: `it has an error: ${error.message}` };
  if (specification.strict || source.language !== 'loc') return formatSource(source.language, text);
  const { sections } = assembleFile(IncrementalReader.readOnce(locDialect, text));
  const converter = new StyleConverter(text, specification);
  const replacedSections = sections.filter(({ keyword }) => REPLACED_KEYWORDS.includes(keyword.text));
  const statements = new Map(specification.statements.map((statement) => [statement.span.start, statement]));
  const declarations = converter.formatDeclarations();
  const edits = [
    ...(replacedSections.length > 0
      ? []
      : [
          {
            span: createEmptySpan(sections.at(0)?.start ?? text.length),
            text: declarations.join(detectLineEnding(text)) + detectLineEnding(text),
          },
        ]),
    ...replacedSections.map((section, index) =>
      createSectionReplacement(text, section, index === 0 ? declarations : []),
    ),
    ...filterSections(sections, 'Step').flatMap((section) => converter.createInputEdits(section)),
    ...sections.flatMap(({ clauses }) =>
      clauses.map((clause) => converter.createClauseEdit(clause, statements.get(clause.start))),
    ),
  ];
  const result = formatSource('loc', applyEdits(text, edits));
  if (!('text' in result) || !haveSameSemantics(specification, source.readAlternativeText(result.text), converter))
    return { problem: 'conversion to the declared style would change its semantics' };
  const problem = checkIncluders(source, result.text, converter, searchIncluders());
  return problem ? { problem } : result;
}
