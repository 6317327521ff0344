// Builds the specification of a `.loc` file from its sections.

import { unique } from '../../base/collections';
import type { DeclaredLevel } from '../../logic/problem/problem';
import { createFunctionSymbol, FunctionSymbol } from '../../logic/symbol';
import type { Name } from '../parsing/outline';
import type { Abbreviation, Binding, Specification, Statement } from '../specification';
import { compareByPosition } from '../text/codes';
import { isError, type Diagnostic } from '../text/diagnostic';
import { areSpansTouching } from '../text/span';
import { attachFixes } from './fixes';
import { FixContext } from './fixes/context';
import { locateClauses, findOverriddenBuiltIns, type LocatedClause } from './formulas/clauses';
import { ElaborationCache } from './formulas/elaboration-cache';
import { checkDefinitionClauseCounts } from './formulas/definitions';
import { IntervalGuardBuilder, readInterval } from './formulas/interval';
import {
  createAlgebraAxioms,
  createDerivativeAxioms,
  createReachabilityAxioms,
  removeUnusedImplicitAxioms,
} from './formulas/implicit-axioms';
import { createStatements, type Elaboration } from './formulas/statements';
import type { Expansion } from './includes';
import { checkFixedInputs } from './lints/fixed-inputs';
import { checkDefaultIntegerFractions } from './lints/fractions';
import { checkMissingFrames } from './lints/frames';
import { checkCrossTaskSorts } from './lints/shared-sorts';
import { collectBindings, collectSortMentions } from './names/bindings';
import type { DeclaringFile } from './names/declaration-edits';
import { readDeclarations, type Declarations } from './names/declarations';
import { createInputNamer } from './names/input-names';
import { NameChecker } from './names/name-checks';
import { checkPrimedNames } from './names/primed-names';
import { isPredefined, collectLinks, type ResolutionContext } from './names/resolve';
import { lookupSort } from './names/sorts';
import { createRootView } from './root-view';
import type { Clause } from './syntax/ast';
import { createOutline, type LocFile, type LocSection } from './syntax/file';
import { filterSections } from './syntax/sections';
import { AXIOM_KEYWORDS, SECTION_KEYWORDS, STEP_KEYWORDS, TEMPLATE_KEYWORDS } from './syntax/tokens';
import { readSystem, SYSTEM_KEYWORDS } from './systems/system';
import { checkSystem, checkMisplacedUpdates } from './systems/system-checks';
import type { TaskSource } from './tasks/task-source';
import { buildTasks } from './tasks/tasks';
import { checkMisplacedUnknowns } from './tasks/templates';

/** The sections whose clauses contain inputs or unknowns, which implicit axioms must not mention. */
const NON_RIGID_KEYWORDS = [...STEP_KEYWORDS, 'Mode', ...TEMPLATE_KEYWORDS];

function collectDeclaredLevels(declarations: Declarations, symbols: Specification['symbols']): DeclaredLevel[] {
  return [...declarations.symbols].flatMap(([name, { level }]) => {
    const symbol = symbols.get(name)?.symbol;
    return symbol && symbol.domain.length > 0 && level !== undefined ? { symbol, level } : [];
  });
}

function findFirstSortMention(sections: readonly LocSection[], sort: string): Name | undefined {
  return collectSortMentions(sections, locateClauses(sections, [])).find(({ text }) => text === sort);
}

function createResolutionContext(
  sections: readonly LocSection[],
  { symbols }: Declarations,
  text: string,
): ResolutionContext {
  const getArity = (name: string): number | undefined =>
    symbols.get(name)?.isAbbreviation ? undefined : symbols.get(name)?.arity;
  const clauses = text.includes('reach') && !symbols.has('reach') ? sections.flatMap((section) => section.clauses) : [];
  return {
    hasRate: !symbols.get('rate')?.arity,
    linkArities: new Map(clauses.flatMap(({ body }) => collectLinks(body, getArity))),
  };
}

interface ElaboratedFile {
  readonly clauses: readonly LocatedClause[];
  readonly elaboration: Elaboration;
  readonly abbreviations: Specification['abbreviations'];
  readonly getInputName: (sourceName: string) => string;
}

/**
 * Returns the specification of `expansion`. `rootFile` is the file before its includes are expanded. Fixes add
 * declarations to it.
 */
export function buildLocSpecification(rootFile: LocFile, expansion: Expansion, cache: ElaborationCache): Specification {
  const { sections, sourceMap, loads } = expansion;
  const { text } = sourceMap;
  const diagnostics = [...expansion.diagnostics];
  const declarations = readDeclarations(sections, diagnostics, (sort) =>
    text.includes(sort) ? findFirstSortMention(sections, sort) : undefined,
  );
  const resolutionContext = createResolutionContext(sections, declarations, text);
  const { defaultSort, strict } = declarations;
  const interval = readInterval(sections, diagnostics);

  const elaborateFile = (redeclaredNames: readonly string[]): ElaboratedFile => {
    const clauses = locateClauses(sections, redeclaredNames, resolutionContext);
    const getInputName = createInputNamer(clauses, declarations);
    const inference = cache.elaborate(
      sections,
      clauses.map(({ facts }) => facts),
      { declarations, interval, getInputName },
    );
    const elaboration = createStatements(clauses, inference);
    const overriddenNames = strict
      ? []
      : findOverriddenBuiltIns(clauses, declarations.listedNames, elaboration.diagnostics);
    if (overriddenNames.length > 0) return elaborateFile([...redeclaredNames, ...overriddenNames]);
    const abbreviations = new Map(
      [...inference.abbreviations].filter((entry): entry is [string, Abbreviation] => entry[1] !== undefined),
    );
    return { clauses, elaboration, abbreviations, getInputName };
  };
  const { clauses, elaboration, abbreviations, getInputName } = elaborateFile(
    [...declarations.symbols.keys()].filter(isPredefined),
  );
  const { table, statements, updates } = elaboration;
  const { symbols } = table;

  let cachedDeclaringFile: DeclaringFile | undefined;
  const getDeclaringFile = (): DeclaringFile =>
    (cachedDeclaringFile ??= { text, outline: createOutline(rootFile), defaultSort });
  const hasDefaultSort = filterSections(sections, 'Default_sort').length > 0;
  const fractionWarning = hasDefaultSort
    ? undefined
    : checkDefaultIntegerFractions(getDeclaringFile, clauses, elaboration);
  if (fractionWarning) diagnostics.push(fractionWarning);
  const updateErrors = checkMisplacedUpdates(clauses);
  const isAlreadyReported = (diagnostic: Diagnostic): boolean =>
    [...updateErrors, ...(fractionWarning ? [fractionWarning] : [])].some(
      ({ code, span }) => diagnostic.code === code && areSpansTouching(diagnostic.span, span),
    );
  for (const diagnostic of elaboration.diagnostics) if (!isAlreadyReported(diagnostic)) diagnostics.push(diagnostic);
  diagnostics.push(
    ...updateErrors,
    ...checkMisplacedUnknowns(clauses),
    ...(expansion.diagnostics.some(isError) ? [] : checkDefinitionClauseCounts(sections)),
  );

  const getStatements = (selectedClauses: readonly Clause[]): Statement[] =>
    selectedClauses.map((clause) => statements.get(clause)).filter((statement) => statement !== undefined);
  const getSectionStatements = (...keywords: string[]): Statement[] =>
    filterSections(sections, ...keywords).flatMap((section) => getStatements(section.clauses));
  const lookupSymbols = (names: Iterable<string>): FunctionSymbol[] =>
    [...new Set(names)].flatMap((name) => symbols.get(name)?.symbol ?? []);
  const isSystem = declarations.state.size > 0 || filterSections(sections, ...SYSTEM_KEYWORDS).length > 0;
  const sourceAxioms = [
    ...getSectionStatements(...AXIOM_KEYWORDS),
    ...createDerivativeAxioms(sections, symbols, declarations.state, diagnostics),
  ];
  const reachabilityAxioms = resolutionContext.linkArities?.size
    ? createReachabilityAxioms(
        [
          ...sourceAxioms,
          ...getSectionStatements(
            ...SECTION_KEYWORDS.filter((keyword) => ![...AXIOM_KEYWORDS, ...NON_RIGID_KEYWORDS].includes(keyword)),
          ),
        ],
        getSectionStatements(...NON_RIGID_KEYWORDS),
        { symbols, state: declarations.state },
      )
    : [];
  const implicitAxioms = [...createAlgebraAxioms(declarations), ...reachabilityAxioms];
  const intervalGuards = new IntervalGuardBuilder(interval, [
    ...sourceAxioms,
    ...implicitAxioms.flatMap((axiomGroup) => axiomGroup.statements),
  ]);
  const source: TaskSource = {
    sections,
    intervalGuards,
    reachabilityAxioms,
    getInputName,
    groundFormulas: getSectionStatements('Ground_Formulas'),
    parameters: lookupSymbols(declarations.parameters),
    rigidSymbols: isSystem
      ? lookupSymbols([...declarations.symbols].flatMap(([name, { tuple }]) => (tuple && !strict ? [] : name)))
      : [],
    updates,
    getInputs: ({ parameters = [] }) =>
      parameters.map(({ text, sort }) =>
        createFunctionSymbol(
          getInputName(text),
          [],
          (sort && lookupSort(declarations.sorts, sort.text)) ?? defaultSort,
        ),
      ),
    getMentionedNames: (section) =>
      new Set(clauses.flatMap((locatedClause) => (locatedClause.section === section ? locatedClause.facts.names : []))),
    getStatements,
    lookupSymbols,
  };
  const system = readSystem(source, declarations.state, diagnostics);
  const tasks = buildTasks(source, system, diagnostics);
  const fixContext = new FixContext(getDeclaringFile, sections, declarations, table, clauses);
  const nameDiagnostics = new NameChecker(fixContext).checkNames();
  const runLints = (): Diagnostic[] => [
    ...checkMissingFrames(system),
    ...checkCrossTaskSorts(clauses, table, defaultSort),
  ];
  let bindings: Binding[] | undefined;
  const specification: Specification = {
    language: 'loc',
    defaultSort,
    symbols,
    sorts: new Map([...declarations.sorts].map(([name, { sort }]) => [name, sort])),
    abbreviations,
    getBindings: () => (bindings ??= collectBindings(sections, clauses, declarations, abbreviations)),
    style: {
      infix: strict || clauses.some(({ facts }) => facts.style.infix),
      sorted: strict || clauses.some(({ facts }) => facts.style.sorted),
    },
    strict,
    includes: unique(loads.map(({ path }) => path)),
    levels: collectDeclaredLevels(declarations, symbols),
    parameters: source.parameters,
    interval: interval && { variable: interval.variable, bounds: interval.bounds },
    axiomSets: [removeUnusedImplicitAxioms(intervalGuards.axioms, sourceAxioms, implicitAxioms)],
    statements: [...statements.values()],
    tasks,
    system: isSystem ? system.summary : undefined,
    diagnostics: attachFixes(
      fixContext,
      [
        ...diagnostics,
        ...nameDiagnostics,
        ...checkPrimedNames(sections, clauses, declarations),
        ...(isSystem
          ? [...checkSystem(sections, declarations, clauses, abbreviations), ...checkFixedInputs(declarations, clauses)]
          : []),
        ...(diagnostics.some(isError) ? [] : runLints()),
      ].sort(compareByPosition),
    ),
  };
  return sourceMap.includedPaths.length > 0 ? createRootView(specification, sourceMap) : specification;
}
