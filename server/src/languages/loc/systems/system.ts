// Builds the transition system of a file and the proof obligations of its invariants.
import { unique } from '../../../base/collections';
import { isNullSymbol } from '../../../logic/null';
import {
  renameToNextState,
  type SafetyQuestion,
  type StatePair,
  type TransitionSystem,
} from '../../../logic/problem/problem';
import { getFormulas } from '../../../logic/problem/rules';
import { isConstantSymbol, stripPrimes, type FunctionSymbol } from '../../../logic/symbol';
import { renameSymbols, collectSymbols } from '../../../logic/traverse';
import type { Specification, Statement, Task } from '../../specification';
import type { Diagnostic } from '../../text/diagnostic';
import { getSpan } from '../../text/span';
import { negateStatements } from '../formulas/statements';
import { checkUnchangedDefinitions } from '../lints/unchanged-definitions';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { STEP_KEYWORDS } from '../syntax/tokens';
import type { TaskSource } from '../tasks/task-source';
import { createStatePair, readAutomaton, type SourceStep } from './automaton';
import { encodeUpdates } from './updates';

export interface System {
  readonly init: readonly Statement[];
  readonly steps: readonly SourceStep[];
  readonly invariants: readonly Statement[];
  /** Candidate lemmas for `Safe`: `invariants`, and those of included files, which no obligation may assume. */
  readonly hints: readonly Statement[];
  readonly summary: NonNullable<Specification['system']>;
}

export const SYSTEM_KEYWORDS = ['State', 'Init', ...STEP_KEYWORDS, 'Mode', 'Invariant', 'Safe'];

function readStep(
  source: TaskSource,
  section: LocSection,
  state: readonly FunctionSymbol[],
  rigidSymbols: ReadonlySet<FunctionSymbol>,
  switchStatements: readonly Statement[],
  diagnostics: Diagnostic[],
): SourceStep {
  const mentionedNames = new Set([
    ...source.getMentionedNames(section),
    ...(switchStatements.length > 0 ? ["mode'"] : []),
  ]);
  for (const { link, symbols } of source.reachabilityAxioms)
    if (mentionedNames.has(`${link.name}'`)) for (const { name } of symbols) mentionedNames.add(`${name}'`);
  const pairs = state.map(createStatePair);
  const changes = pairs.filter(({ after }) => mentionedNames.has(after.name));
  // A primed definition may read state that the step does not prime. That state is unchanged, so its prime is removed.
  const unprimedSymbols = new Map(
    pairs.filter((pair) => !changes.includes(pair)).map(({ before, after }) => [after, before]),
  );
  diagnostics.push(...checkUnchangedDefinitions(source.getStatements(section.clauses), changes, unprimedSymbols));
  const updates = Map.groupBy(
    section.clauses.flatMap((clause) => source.updates.get(clause) ?? []),
    ({ target }) => target.symbol,
  );
  const effects = new Map(changes.map((pair) => [pair, encodeUpdates(pair, updates.get(pair.after) ?? [])]));
  const statements = section.clauses.flatMap((clause): Statement[] => {
    const [statement, update] = [source.getStatements([clause]).at(0), source.updates.get(clause)];
    if (!statement) return [];
    if (!update) return [{ ...statement, formula: renameSymbols(statement.formula, unprimedSymbols) }];
    const pair = changes.find(({ after }) => after === update.target.symbol);
    const formula = pair && effects.get(pair);
    // Each update of a symbol gets the combined formula of all its updates, so that an unsat core includes all of them.
    return formula ? [{ ...statement, formula, derived: true }] : [];
  });
  statements.unshift(...switchStatements);
  const symbols = collectSymbols(getFormulas(statements));
  const isInput = (symbol: FunctionSymbol): boolean =>
    isConstantSymbol(symbol) &&
    !rigidSymbols.has(symbol) &&
    !isNullSymbol(symbol) &&
    stripPrimes(symbol.name) === symbol.name;
  const inputs = unique([...source.getInputs(section), ...symbols.filter(isInput)]);
  const boundGuards = source.intervalGuards.createStateGuards([...changes.map(({ after }) => after), ...inputs]);
  const step = {
    name: section.name?.text ?? '',
    formulas: unique(getFormulas([...statements, ...boundGuards])),
    changes,
    inputs,
    ...(section.parameters && { inputNames: section.parameters.map(({ text }) => text) }),
  };
  return { step, header: section.header, statements, endOffset: statements.at(-1)?.span.end };
}

/** Returns `sourceStep` with `stateAxioms`, which hold in every state, asserted both before and after the step. */
function addStateAxioms(sourceStep: SourceStep, stateAxioms: readonly Statement[]): SourceStep {
  const { step } = sourceStep;
  const nextStateAxioms = stateAxioms.flatMap((axiom) =>
    renameToNextState(axiom.formula, step.changes) === axiom.formula ? [] : toNextStateStatement(axiom, step.changes),
  );
  const allAxioms = [...stateAxioms, ...nextStateAxioms];
  return {
    ...sourceStep,
    step: { ...step, formulas: [...step.formulas, ...getFormulas(allAxioms)] },
    statements: [...sourceStep.statements, ...allAxioms],
  };
}

/**
 * Returns the axioms for the runs of the system, with the `Interval` bounds of the rigid symbols. The system itself
 * contains the bounds of the state and the inputs.
 */
function getRunAxioms(
  { intervalGuards, reachabilityAxioms }: TaskSource,
  { state, init, steps }: TransitionSystem,
  claims: readonly Statement[],
): readonly Statement[] {
  const mutableSymbols = new Set([
    ...state,
    ...steps.flatMap(({ changes, inputs }) => [...inputs, ...changes.map(({ after }) => after)]),
  ]);
  const usedSymbols = collectSymbols([...init, ...steps.flatMap(({ formulas }) => formulas), ...getFormulas(claims)]);
  const boundGuards = intervalGuards.createSymbolGuards(usedSymbols.filter((symbol) => !mutableSymbols.has(symbol)));
  // Another task may mention a primed link. Its axioms would add that link to each run as a rigid symbol.
  const primedLinkAxioms = reachabilityAxioms.flatMap(({ link, statements }) =>
    state.some(({ name }) => name !== link.name && name === stripPrimes(link.name)) ? statements : [],
  );
  if (boundGuards.length === 0 && primedLinkAxioms.length === 0) return intervalGuards.axioms;
  return [...intervalGuards.axioms.filter((axiom) => !primedLinkAxioms.includes(axiom)), ...boundGuards];
}

export function readSystem(source: TaskSource, stateNames: Iterable<string>, diagnostics: Diagnostic[]): System {
  const { sections } = source;
  const getSectionStatements = (selectedSections: readonly LocSection[]): Statement[] =>
    selectedSections.flatMap(({ clauses }) => source.getStatements(clauses));
  const declaredState = source.lookupSymbols(stateNames);
  const stateReachabilityAxioms = source.reachabilityAxioms.filter(({ link }) => declaredState.includes(link));
  const state = [...declaredState, ...stateReachabilityAxioms.flatMap(({ symbols }) => symbols)];
  const automaton = readAutomaton(source, state, diagnostics);
  const stepSections = filterSections(sections, ...STEP_KEYWORDS).filter((section) => !section.isMalformed);
  const nonStepStatements =
    stepSections.length > 0
      ? [
          ...getSectionStatements(sections.filter(({ keyword }) => !STEP_KEYWORDS.includes(keyword.text))),
          ...source.intervalGuards.axioms,
        ]
      : [];
  const rigidSymbols = new Set([
    ...state,
    ...source.parameters,
    ...source.rigidSymbols,
    ...collectSymbols(getFormulas(nonStepStatements)),
  ]);
  const discreteSteps = stepSections.map((section) =>
    readStep(
      source,
      section,
      state,
      rigidSymbols,
      section.keyword.text === 'Switch' ? automaton.createSwitchStatements(section) : [],
      diagnostics,
    ),
  );
  const stateAxioms = [...automaton.modeInvariants, ...stateReachabilityAxioms.flatMap(({ statements }) => statements)];
  const steps = [...automaton.flows, ...discreteSteps].map((step) => addStateAxioms(step, stateAxioms));
  const init = [...getSectionStatements(filterSections(sections, 'Init')), ...automaton.modeInvariants];
  const hints = getSectionStatements(filterSections(sections, 'Invariant'));
  const invariants = getSectionStatements(
    filterSections(sections, 'Invariant').filter(({ file }) => file === undefined),
  );
  const system = {
    state,
    init: getFormulas([...init, ...source.intervalGuards.createStateGuards(state)]),
    steps: steps.map(({ step }) => step),
    invariants: getFormulas(invariants),
  };
  const summary = {
    ...system,
    axioms: getFormulas(getRunAxioms(source, system, invariants)),
    hasIncludedInvariants: hints.length > invariants.length,
    initHeader: filterSections(sections, 'Init').at(0)?.header,
    stepHeaders: steps.map(({ header }) => header),
  };
  return { init, steps, invariants, hints, summary };
}

function toNextStateStatement(statement: Statement, changes: readonly StatePair[]): Statement {
  return {
    ...statement,
    formula: renameToNextState(statement.formula, changes),
    occurrences: statement.occurrences.map((occurrence) => ({
      ...occurrence,
      term: renameToNextState(occurrence.term, changes),
    })),
  };
}

export function createInvariantTasks(source: TaskSource, system: System, section: LocSection): Task[] {
  const negatedInvariant = negateStatements(source.getStatements(section.clauses), section.header);
  const createObligation = (goal: readonly Statement[], sourceStep?: SourceStep): Task => ({
    name: `${section.name?.text ?? ''}/${sourceStep?.step.name ?? 'init'}`,
    kind: 'invariant',
    expected: 'unsat',
    header: section.header,
    span: getSpan(section),
    axioms: source.intervalGuards.getTaskAxioms(goal, sourceStep?.step.duration),
    goal,
    question: {
      kind: 'obligation',
      ...(sourceStep && { step: sourceStep.step.name }),
      changes: sourceStep?.step.changes ?? [],
      parameters: source.parameters,
    },
    stepHeader: sourceStep?.header,
  });
  return [
    createObligation([...system.init, negatedInvariant]),
    ...system.steps.map((sourceStep) =>
      createObligation(
        [
          ...system.invariants,
          ...sourceStep.statements,
          toNextStateStatement(negatedInvariant, sourceStep.step.changes),
        ],
        sourceStep,
      ),
    ),
  ];
}

/** Returns the task for a `Safe` section. Its goal is the property itself, not its negation. */
export function createSafetyTask(
  source: TaskSource,
  { summary, hints }: System,
  section: LocSection,
): Task & { question: SafetyQuestion } {
  const { state, init, steps } = summary;
  const goal = source.getStatements(section.clauses);
  return {
    name: section.name?.text ?? '',
    kind: 'safe',
    expected: 'unsat',
    header: section.header,
    span: getSpan(section),
    axioms: getRunAxioms(source, summary, [...goal, ...hints]),
    goal,
    question: {
      kind: 'safe',
      system: { state, init, steps, invariants: getFormulas(hints) },
      depth: section.operands.length > 0 ? Number(section.operands[0].text.replace('_', '')) : undefined,
    },
  };
}
