// Collects the declarations of a file, without checking them against the uses: sorts, symbols, definitions, state and
// parameters.

import { areArraysEqual, unique } from '../../../base/collections';
import { getSortForNullName } from '../../../logic/null';
import { BOOL, createEnumerationSort, INT, isPointer, Sort } from '../../../logic/sort';
import { FunctionSymbol, createFunctionSymbol, NameGenerator, getPrimes, stripPrimes } from '../../../logic/symbol';
import { element } from '../../../logic/term';
import type { Name } from '../../parsing/outline';
import type { Abbreviation } from '../../specification';
import { createDuplicateDiagnostic, createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { getSpan, type Span } from '../../text/span';
import type { SignatureDeclaration, SortDeclaration } from '../syntax/ast';
import type { LocSection } from '../syntax/file';
import { getUniqueSection, filterSections } from '../syntax/sections';
import type { DeclaredSymbol } from './declared-symbol';
import { BOOLEAN_ALGEBRA, declareSorts, resolveSort, lookupSort, type DeclaredSort } from './sorts';
import { declaresArithmetic, parseTuple } from './tuples';

export interface Declarations {
  readonly defaultSort: Sort;
  readonly sorts: ReadonlyMap<string, DeclaredSort>;
  readonly symbols: ReadonlyMap<string, DeclaredSymbol>;
  /** The values of the enumerations, by name. */
  readonly abbreviations: ReadonlyMap<string, Abbreviation>;
  readonly state: ReadonlySet<string>;
  /** The names of the state symbols and definitions. Their primed forms denote their values in the next state. */
  readonly primableNames: ReadonlySet<string>;
  readonly parameters: ReadonlySet<string>;
  /**
   * The names without signatures in `State` and `Parameters`, and the names that the `LISTING_KEYWORDS` sections list.
   */
  readonly listedNames: readonly Name[];
  readonly strict: boolean;
  /** True if some declarations have errors or failed to load, so a name that appears undeclared may be declared. */
  readonly isIncomplete: boolean;
}

/** The sections other than `State` and `Parameters` that list symbols outside their clauses. */
export const LISTING_KEYWORDS = ['Project', 'Eliminate', 'Entails', 'Express', 'Derivatives'];

const haveSameSorts = (left: DeclaredSymbol, right: DeclaredSymbol): boolean =>
  left.range === right.range && areArraysEqual(left.domain, right.domain);

class DeclarationCollector {
  readonly sorts = new Map<string, DeclaredSort>();
  readonly symbols = new Map<string, DeclaredSymbol>();
  readonly abbreviations = new Map<string, Abbreviation>();

  constructor(private readonly diagnostics: Diagnostic[]) {}

  declareSymbol(symbol: DeclaredSymbol): boolean {
    const existing = this.symbols.get(symbol.name.text);
    const isSame =
      existing &&
      (existing.isImplicit || symbol.isImplicit) &&
      haveSameSorts(existing, symbol) &&
      !existing.isAbbreviation &&
      !symbol.isAbbreviation;
    if (existing && !isSame)
      this.diagnostics.push(
        createDuplicateDiagnostic(`the declaration of \`${symbol.name.text}\``, symbol.name, existing.name),
      );
    else if (!existing || existing.isImplicit) this.symbols.set(symbol.name.text, symbol);
    return !existing;
  }

  declareSorts(declarations: readonly SortDeclaration[]): void {
    declareSorts(declarations, this.sorts, this.diagnostics);
    for (const { name, values = [] } of declarations) {
      const sort = this.sorts.get(name.text)?.sort;
      for (const value of sort ? values : [])
        this.declareAbbreviation({
          name: value.text,
          parameters: [],
          body: element(value.text, sort as Sort),
          declaration: getSpan(value),
        });
    }
  }

  /** Declares a symbol that a sort or a section introduces, and that has no declaration in the source. */
  private declareImplicitSymbol({ name, domain, range }: FunctionSymbol, span: Span): void {
    const symbol = { name: { ...span, text: name }, isRelation: false, arity: domain.length, domain, range };
    this.declareSymbol({ ...symbol, usesDefaultSort: false, isImplicit: true });
  }

  /**
   * Declares the operations of the Boolean algebra `name`. If the file or an earlier algebra already uses the name of
   * an operation, the sort name is appended to it.
   */
  declareAlgebra(name: string): void {
    const declared = this.sorts.get(name);
    if (declared?.sort.kind !== 'dlattice') return;
    const { sort, declaration } = declared;
    const names = new NameGenerator(this.symbols.keys());
    const [complement, top, bottom] = ['complement', 'top', 'bottom'].map((baseName, index) =>
      createFunctionSymbol(
        names.generateName(names.has(baseName) ? `${baseName}_${name}` : baseName),
        index === 0 ? [sort] : [],
        sort,
      ),
    );
    for (const symbol of [complement, top, bottom]) this.declareImplicitSymbol(symbol, declaration);
    this.sorts.set(name, { ...declared, algebra: { complement, top, bottom } });
  }

  declareModes(sections: readonly LocSection[]): void {
    const names = sections.flatMap(({ name }) => name ?? []);
    if (names.length === 0) return;
    const [{ keyword, parameters = [] }] = sections;
    const sort = createEnumerationSort('Mode', unique(names.map(({ text }) => text)));
    const existing = this.sorts.get(sort.name);
    if (existing) this.diagnostics.push(createDuplicateDiagnostic('the sort `Mode`', keyword, existing.declaration));
    for (const name of names)
      this.declareAbbreviation({
        name: name.text,
        parameters: [],
        body: element(name.text, sort),
        declaration: getSpan(name),
      });
    const memberSorts = parameters
      .slice(0, 1)
      .flatMap((parameter) => (parameter.sort && lookupSort(this.sorts, parameter.sort.text)) ?? []);
    this.declareImplicitSymbol(createFunctionSymbol('mode', memberSorts, sort), getSpan(keyword));
  }

  declareSignature({ name, domain, range }: SignatureDeclaration): void {
    this.declareSymbol({
      name,
      isRelation: !range,
      arity: domain.length,
      domain: domain.map((sort) => this.resolveSort(sort)),
      range: range ? this.resolveSort(range) : BOOL,
      usesDefaultSort: false,
    });
  }

  /** Returns the sorts of the inputs of a step or of the parameters of a definition, and reports invalid parameters. */
  resolveParameterSorts({ parameters = [] }: LocSection): (Sort | undefined)[] {
    return parameters.map((parameter, index) => {
      const existing = parameters.slice(0, index).find(({ text }) => text === parameter.text);
      if (existing)
        this.diagnostics.push(createDuplicateDiagnostic(`the parameter \`${parameter.text}\``, parameter, existing));
      if (!parameter.sort)
        this.diagnostics.push(
          createDiagnostic(
            'unsorted-variable',
            parameter,
            `a parameter requires a sort annotation, as in \`${parameter.text}: int\``,
          ),
        );
      return parameter.sort && this.resolveSort(parameter.sort);
    });
  }

  declareDefinition(section: LocSection): void {
    const { name, hasSquareBrackets = false } = section;
    const domain = this.resolveParameterSorts(section);
    if (!name) return;
    if (getPrimes(name.text))
      this.diagnostics.push(createDiagnostic('bad-prime', name, 'the name of a definition must not be primed'));
    const range = hasSquareBrackets ? BOOL : undefined;
    this.declareSymbol({
      name,
      isRelation: hasSquareBrackets,
      arity: domain.length,
      domain,
      range,
      usesDefaultSort: false,
      isAbbreviation: true,
    });
  }

  resolveSort(name: Name): Sort | undefined {
    return resolveSort(name, this.sorts, this.diagnostics);
  }

  private declareAbbreviation(abbreviation: Abbreviation): void {
    const { name, parameters, body, declaration } = abbreviation;
    const symbol = {
      name: { ...declaration, text: name },
      isRelation: parameters.length > 0 && body.sort === BOOL,
      arity: parameters.length,
      domain: parameters.map(({ sort }) => sort),
      range: body.sort,
      usesDefaultSort: false,
      isAbbreviation: true,
    };
    if (this.declareSymbol(symbol)) this.abbreviations.set(name, abbreviation);
  }
}

export function readDeclarations(
  sections: readonly LocSection[],
  diagnostics: Diagnostic[],
  findSortMention: (name: string) => Name | undefined,
): Declarations {
  const initialDiagnosticCount = diagnostics.length;
  const collector = new DeclarationCollector(diagnostics);
  const sourceSorts = sections.flatMap(({ sorts = [] }) => sorts);
  const isAlgebraNameDeclared = sourceSorts.some(({ name }) => name.text === BOOLEAN_ALGEBRA);
  const algebraMention = isAlgebraNameDeclared ? undefined : findSortMention(BOOLEAN_ALGEBRA);
  const sortDeclarations = algebraMention
    ? [{ name: algebraMention, kind: algebraMention }, ...sourceSorts]
    : sourceSorts;
  collector.declareSorts(sortDeclarations);
  const { sorts, symbols, abbreviations } = collector;
  const defaultSortName = getUniqueSection(sections, 'Default_sort', diagnostics)?.operands.at(0);
  const defaultSort = (defaultSortName && collector.resolveSort(defaultSortName)) ?? INT;
  for (const section of sections) {
    for (const tuple of section.declarations) {
      if (declaresArithmetic(tuple)) continue;
      const { symbol, errors } = parseTuple(tuple, defaultSort, sorts);
      if (!symbol || collector.declareSymbol(symbol)) diagnostics.push(...errors);
    }
    for (const signature of section.signatures ?? []) collector.declareSignature(signature);
    if (section.keyword.text === 'Define') collector.declareDefinition(section);
    else collector.resolveParameterSorts(section);
  }
  for (const { name, kind } of sortDeclarations)
    if (kind?.text === BOOLEAN_ALGEBRA) collector.declareAlgebra(name.text);
  const modes = filterSections(sections, 'Mode').filter(({ isMalformed }) => !isMalformed);
  collector.declareModes(modes);
  for (const name of filterSections(sections, 'Fixed').flatMap(({ operands }) => operands))
    diagnostics.push(
      createDiagnostic(
        'bad-declaration',
        name,
        `\`${name.text}\` requires a sort annotation, as in \`${name.text}: int\``,
      ),
    );

  const getSectionNames = (keyword: string): string[] =>
    filterSections(sections, keyword)
      .flatMap(({ operands, signatures = [] }) =>
        [...operands, ...signatures.map(({ name }) => name)].sort((left, right) => left.start - right.start),
      )
      .map(({ text }) => text);
  const state = new Set([...getSectionNames('State').map(stripPrimes), ...(modes.length > 0 ? ['mode'] : [])]);
  const definitions = [...symbols].flatMap(([name, { isAbbreviation }]) =>
    isAbbreviation && abbreviations.get(name)?.body.op !== 'element' ? name : [],
  );
  const listedNames = filterSections(sections, 'State', 'Parameters', ...LISTING_KEYWORDS).flatMap(
    ({ operands }) => operands,
  );
  for (const name of listedNames.filter(({ text }) => symbols.get(text)?.isAbbreviation))
    diagnostics.push(
      createDiagnostic(
        'bad-declaration',
        name,
        `\`${name.text}\` is an abbreviation for a term, so it cannot be listed here`,
      ),
    );
  return {
    defaultSort,
    sorts,
    symbols,
    abbreviations,
    state,
    primableNames: definitions.length > 0 ? new Set([...state, ...definitions]) : state,
    parameters: new Set(getSectionNames('Parameters')),
    listedNames,
    strict: filterSections(sections, 'Sorts', 'Fixed').length > 0,
    isIncomplete:
      diagnostics.length > initialDiagnosticCount ||
      diagnostics.some(({ code }) => code === 'bad-include') ||
      sections.some((section) => section.isMalformed),
  };
}

/** Returns the pointer sort whose null constant is called `name`, or `undefined` if there is none. */
export const getPointerSortOfNull = ({ sorts }: Pick<Declarations, 'sorts'>, name: string): Sort | undefined => {
  const declared = name.startsWith('null_') ? sorts.get(name.slice('null_'.length))?.sort : undefined;
  return declared && isPointer(declared) ? declared : getSortForNullName(name);
};
