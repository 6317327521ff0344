// Reports undeclared names and names that are valid but probably unintended, each with its fixes.
import { formatCount } from '../../../base/text-format';
import { createNull } from '../../../logic/null';
import { isPointer, type Sort } from '../../../logic/sort';
import { getPrimes, stripPrimes, type FunctionSymbol } from '../../../logic/symbol';
import type { Name } from '../../parsing/outline';
import { shiftName } from '../../parsing/shift';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic, Fix } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import { isTypingError, createSpellingFix, suggestName, MAX_SUGGESTIONS } from '../../text/spelling';
import type { FixContext } from '../fixes/context';
import { isForeignNull, isValidReplacement, stripIndices } from '../fixes/respelling';
import type { LocatedClause } from '../formulas/clauses';
import { checkUnboundVariables } from '../lints/unbound';
import { SECTION_KEYWORDS, STEP_KEYWORDS } from '../syntax/tokens';
import { addDeclaration, formatDeclarationTuple } from './declaration-edits';
import { getPointerSortOfNull, type Declarations } from './declarations';
import { BUILT_IN_NAMES } from './resolve';
import { getEntryName, isTruthName, toFunctionSymbol, type SymbolEntry, type SymbolTable } from './symbol-table';

export class NameChecker {
  private suggestionCount = 0;
  private readonly listedNames: ReadonlySet<string>;
  private firstUses?: ReadonlyMap<string, Name>;
  private readonly declarations: Declarations;
  private readonly table: SymbolTable;
  private readonly clauses: readonly LocatedClause[];

  constructor(private readonly context: FixContext) {
    const { declarations, table, clauses } = context;
    [this.declarations, this.table, this.clauses] = [declarations, table, clauses];
    this.listedNames = new Set(declarations.listedNames.map(({ text }) => text));
  }

  checkNames(): Diagnostic[] {
    const { entries } = this.table;
    const contradictions = entries.flatMap(
      (entry) => this.checkContradictedDeclaration(entry) ?? this.checkNullDeclaration(entry) ?? [],
    );
    if (this.declarations.isIncomplete) return contradictions;
    const undeclaredEntries = entries.filter(({ declared }) => !declared);
    if (this.declarations.strict)
      return [...contradictions, ...undeclaredEntries.flatMap((entry) => this.reportUndeclaredName(entry))];
    const undeclaredWarnings = undeclaredEntries.flatMap(
      (entry) =>
        (entry.domain.length > 0 ? this.reportUndeclaredFunction(entry) : this.checkUndeclaredConstant(entry)) ?? [],
    );
    const constants = undeclaredEntries.filter(
      ({ name, domain }) => domain.length === 0 && !this.listedNames.has(name),
    );
    return [
      ...contradictions,
      ...undeclaredWarnings,
      ...checkUnboundVariables(this.clauses, constants, (entry) => this.createDeclarationFix(entry, false)),
    ];
  }

  private getSymbol(entry: SymbolEntry): FunctionSymbol {
    return toFunctionSymbol(entry.name, entry, this.declarations.defaultSort);
  }

  /**
   * Returns the first use of `entry`, which must have one. The index is built lazily, so a file without warnings builds
   * none.
   */
  private getFirstUse(entry: SymbolEntry): Name {
    this.firstUses ??= new Map(
      this.clauses
        .flatMap(({ clause, facts }) => facts.uses.map(({ name }) => shiftName(name, clause.start)))
        .reverse()
        .map((name) => [getEntryName(name.text, this.declarations.primableNames), name]),
    );
    return this.firstUses.get(entry.name) as Name;
  }

  private createDeclarationFix(entry: SymbolEntry, preferred: boolean): Fix {
    const section = entry.relation ? 'Relations' : entry.domain.length > 0 ? 'Extension_functions' : 'Constants';
    const tuple = formatDeclarationTuple(section, this.getSymbol(entry), this.declarations.defaultSort);
    return {
      title: `Declare \`${tuple}\``,
      edits: [addDeclaration(this.context.getFile(), section, tuple)],
      preferred,
    };
  }

  private suggestName(name: string, getCandidates: () => string[]): string | undefined {
    return this.suggestionCount++ < MAX_SUGGESTIONS ? suggestName(name, getCandidates()) : undefined;
  }

  private createRespellingFix(entry: SymbolEntry, suggestion: string): Fix {
    const edits = this.clauses.flatMap(({ clause, facts }) =>
      facts.uses
        .filter((use) => use.name.text === entry.name)
        .map(({ name }) => ({
          span: { start: clause.start + name.start, end: clause.start + name.end },
          text: suggestion,
        })),
    );
    return { title: `Write \`${suggestion}\``, edits, preferred: isTypingError(entry.name, suggestion) };
  }

  private checkContradictedDeclaration(entry: SymbolEntry): Diagnostic | undefined {
    const { declared, name, domain, range } = entry;
    if (!declared?.tuple) return undefined;
    const { overriddenSorts } = this.table;
    const mismatches = [...domain, range].flatMap((sortVariable) => {
      const subject =
        sortVariable !== range
          ? `argument ${(sortVariable.argumentIndex ?? 0) + 1}`
          : domain.length > 0
            ? 'its result'
            : 'it';
      return overriddenSorts.has(sortVariable)
        ? `${subject} is ${sortVariable.declaredSort ?? ''}, not ${overriddenSorts.get(sortVariable) ?? ''}`
        : [];
    });
    if (declared.arity !== domain.length)
      mismatches.unshift(`it has ${formatCount(domain.length, 'argument')}, not ${declared.arity}`);
    if (mismatches.length === 0) return undefined;
    const { tuple, level } = declared;
    const text = formatDeclarationTuple(
      tuple.section,
      toFunctionSymbol(tuple.name.text, entry, this.declarations.defaultSort),
      this.declarations.defaultSort,
      level,
    );
    const message = `every use of \`${name}\` contradicts its declaration: in its uses, ${mismatches.join('; ')}`;
    return createDiagnostic('contradicted-declaration', tuple.span, message, {
      fixes: [createReplacementFix(`Declare \`${text}\``, tuple.span, text)],
    });
  }

  /** Reports a declaration that has the name of a null constant, such as `null`, but a different sort or arity. */
  private checkNullDeclaration({ name, declared, range }: SymbolEntry): Diagnostic | undefined {
    const pointerSort = getPointerSortOfNull(this.declarations, name);
    if (!declared || declared.name.file || !pointerSort) return undefined;
    const isNullSort = (sort: Sort | undefined): boolean => sort === pointerSort;
    const { sort } = range;
    if (isNullSort(sort) && declared.arity === 0) return undefined;
    const usedPointerSort = this.table.entries
      .flatMap(({ domain }) => domain.map((sortVariable) => sortVariable.sort))
      .find(isNullSort);
    if (usedPointerSort)
      return createDiagnostic(
        'duplicate',
        declared.name,
        `\`${name}\` is the null of ${usedPointerSort}, which this file uses`,
      );
    if (!sort || !isPointer(sort)) return undefined;
    const message = `the null of ${sort} is \`${createNull(sort).symbol.name}\`, so \`${name}\` is an ordinary constant here`;
    return createDiagnostic('misspelt-name', declared.name, message);
  }

  /** Reports each use of an undeclared name in a strict file as a separate error. */
  private reportUndeclaredName(entry: SymbolEntry): Diagnostic[] {
    const { name, domain } = entry;
    const isNull = domain.length === 0 && getPointerSortOfNull(this.declarations, name);
    if (isNull || !this.table.symbols.has(name)) return [];
    const uses = this.clauses.flatMap(({ clause, section, facts }) =>
      facts.uses
        .filter((use) => getEntryName(use.name.text, this.declarations.primableNames) === name)
        // A primed non-state name in a step is reported separately as `bad-prime`.
        .filter(() => !STEP_KEYWORDS.includes(section.keyword.text) || !getPrimes(name))
        .map((use) => shiftName(use.name, clause.start)),
    );
    const listedMentions = this.declarations.listedNames.filter(({ text }) => text === name);
    return (listedMentions.length > 0 ? listedMentions : uses).map((span) =>
      createDiagnostic('undeclared-name', span, `\`${name}\` is neither declared nor bound`),
    );
  }

  /**
   * Returns the most similar name among `builtIns` and those candidates that have compatible sorts and make no
   * comparison trivial.
   */
  private findReplacement(
    entry: SymbolEntry,
    getCandidates: () => SymbolEntry[],
    builtIns: string[] = [],
  ): string | undefined {
    return this.suggestName(entry.name, () => {
      const similarEntries = getCandidates().filter(({ name }) => suggestName(entry.name, [name]));
      return [
        ...similarEntries
          .filter((candidate) => isValidReplacement(this.context, entry.name, candidate))
          .map(({ name }) => name),
        ...builtIns,
      ];
    });
  }

  private reportUndeclaredFunction(entry: SymbolEntry): Diagnostic | undefined {
    const { name, relation } = entry;
    const firstUse = this.getFirstUse(entry);
    const getDeclaredEntries = (): SymbolEntry[] => this.table.entries.filter((candidate) => candidate.declared);
    const suggestion = this.findReplacement(entry, getDeclaredEntries, relation ? [] : BUILT_IN_NAMES);
    const isLikelyTypo = suggestion !== undefined && stripIndices(suggestion) !== stripIndices(name);
    const fixes = [
      ...(suggestion
        ? [{ ...this.createRespellingFix(entry, suggestion), ...(!isLikelyTypo && { preferred: false }) }]
        : []),
      this.createDeclarationFix(entry, !isLikelyTypo),
    ];
    const message = `the ${relation ? 'relation' : 'function'} \`${name}\` is not declared${isLikelyTypo ? `: is it \`${suggestion}\`?` : ''}`;
    const symbol = this.getSymbol(entry);
    const notes = [`the signature inferred from its uses is ${symbol.domain.join(', ')} -> ${symbol.range}`];
    return createDiagnostic('undeclared-function', firstUse, message, { notes, fixes });
  }

  private checkUndeclaredConstant(entry: SymbolEntry): Diagnostic | undefined {
    const { name, useCount } = entry;
    const { entries, symbols } = this.table;
    if (useCount === 0) {
      const mention = this.declarations.listedNames.find(({ text }) => stripPrimes(text) === stripPrimes(name));
      const suggestion = this.suggestName(name, () => entries.map((candidate) => candidate.name));
      const fixes = mention && suggestion ? [createSpellingFix(mention, suggestion)] : [];
      return mention && createDiagnostic('misspelt-name', mention, `\`${name}\` occurs in no clause`, { fixes });
    }
    if (!symbols.has(name) || this.listedNames.has(name)) return undefined;
    if (isTruthName(name)) {
      const message = `\`${name}\` is an ordinary constant of sort ${this.getSymbol(entry).range} here, not a truth value`;
      return createDiagnostic('misspelt-name', this.getFirstUse(entry), message, {
        fixes: [this.createDeclarationFix(entry, false)],
      });
    }
    const { sort } = entry.range;
    if (sort && isPointer(sort) && isForeignNull(name) && !entry.range.declaredSort) {
      const suggestion = createNull(sort).symbol.name;
      const fixes = [this.createRespellingFix(entry, suggestion), this.createDeclarationFix(entry, false)];
      return createDiagnostic(
        'misspelt-name',
        this.getFirstUse(entry),
        `\`${name}\` is an ordinary pointer here: the null is \`${suggestion}\``,
        {
          fixes,
        },
      );
    }
    if (useCount > 1 || stripIndices(name).length < 4) return undefined;
    if (SECTION_KEYWORDS.includes(name)) return this.checkMistypedHeader(this.getFirstUse(entry));
    // In a step an undeclared name becomes an input, so a typo there is more harmful than elsewhere.
    const mayBeInput = this.clauses.some(
      ({ section, facts }) => STEP_KEYWORDS.includes(section.keyword.text) && facts.names.includes(name),
    );
    const isEstablished = (candidate: SymbolEntry): boolean =>
      candidate.declared !== undefined ||
      this.listedNames.has(candidate.name) ||
      candidate.range.declaredSort !== undefined ||
      (candidate.useCount > 1 && mayBeInput);
    const suggestion = this.findReplacement(entry, () =>
      entries.filter(
        (candidate) =>
          candidate.domain.length === 0 &&
          isEstablished(candidate) &&
          stripIndices(candidate.name) !== stripIndices(name),
      ),
    );
    if (!suggestion || entry.range.declaredSort) return undefined;
    const fixes = [this.createRespellingFix(entry, suggestion), this.createDeclarationFix(entry, false)];
    return createDiagnostic(
      'misspelt-name',
      this.getFirstUse(entry),
      `\`${name}\` occurs only here, as a new constant: is it \`${suggestion}\`?`,
      {
        fixes,
      },
    );
  }

  /**
   * Reports a header with `=` instead of `:=`, such as `Query = a < b;`, which parses as a clause of the previous
   * section.
   */
  private checkMistypedHeader(name: Name): Diagnostic | undefined {
    const equalsSignText = /^\s*=/.exec(this.context.getFile().text.slice(name.end))?.[0];
    if (!equalsSignText || !this.clauses.some(({ clause }) => clause.start === name.start)) return undefined;
    const fixes = [createReplacementFix('Write `:=`', createEmptySpan(name.end + equalsSignText.length - 1), ':')];
    return createDiagnostic(
      'misspelt-name',
      name,
      `\`${name.text}\` is parsed as a constant, because a section header ends with \`:=\``,
      {
        fixes,
      },
    );
  }
}
