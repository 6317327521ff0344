// Translates hybrid automata, and families of them, to the steps of a transition system.

import { areArraysEqual, unique } from '../../../base/collections';
import { getImplicitGuards } from '../../../logic/guards';
import type { StatePair, Step } from '../../../logic/problem/problem';
import { getFormulas } from '../../../logic/problem/rules';
import { isEnumeration, REAL } from '../../../logic/sort';
import { FunctionSymbol, createFunctionSymbol } from '../../../logic/symbol';
import {
  and,
  apply,
  element,
  eq,
  floor,
  forall,
  implies,
  lt,
  not,
  numeral,
  TRUE,
  variable,
  type Term,
  type Variable,
} from '../../../logic/term';
import { createSubstitution, createFreshNameGenerator, substitute } from '../../../logic/traverse';
import type { Statement } from '../../specification';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import type { Span } from '../../text/span';
import { createSpellingFix, suggestName } from '../../text/spelling';
import { createDerivedStatement } from '../formulas/statements';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import type { TaskSource } from '../tasks/task-source';
import { collectRates, splitModeClause } from './flows';
import { encodeUpdates } from './updates';

/** The name of the step in which time elapses for an automaton family. */
export const FLOW_STEP_NAME = 'flow';

export const createStatePair = (before: FunctionSymbol): StatePair => ({
  before,
  after: createFunctionSymbol(`${before.name}'`, before.domain, before.range),
});

export interface SourceStep {
  readonly step: Step;
  readonly header: Span;
  readonly statements: readonly Statement[];
  /** The end of the last clause of the step's own section. A flow has none. */
  readonly endOffset?: number;
  /** For a flow of a single automaton, the condition that the automaton is in the mode of that flow. */
  readonly modeCondition?: Term;
}

export interface Automaton {
  readonly flows: readonly SourceStep[];
  /** The statements that the invariant of the current mode holds. */
  readonly modeInvariants: readonly Statement[];
  /**
   * Returns the implicit statements of a `Switch`: the condition on its source mode and the update to its target mode.
   */
  createSwitchStatements(section: LocSection): Statement[];
}

class AutomatonReader implements Automaton {
  readonly flows: SourceStep[] = [];
  readonly modeInvariants: Statement[] = [];
  /** For a family, the one variable that ranges over its members. Empty for a single automaton. */
  private readonly memberVariables: Variable[];
  private readonly duration: FunctionSymbol;

  constructor(
    private readonly source: TaskSource,
    private readonly modes: readonly LocSection[],
    private readonly mode: FunctionSymbol,
    private readonly diagnostics: Diagnostic[],
  ) {
    const names = createFreshNameGenerator(getFormulas(modes.flatMap(({ clauses }) => source.getStatements(clauses))));
    this.memberVariables = mode.domain.map((sort) => variable(names.generateName('member'), sort));
    this.duration = createFunctionSymbol(source.getInputName('duration'), [], REAL);
  }

  readModes(state: readonly FunctionSymbol[]): void {
    const modes = this.modes.filter((section) => this.checkModeBinder(section));
    const continuousStateByMode = new Map(
      modes.map((section) => [section, this.collectContinuousState(section, state)]),
    );
    const changes = unique([...continuousStateByMode.values()].flat()).map(createStatePair);
    const flows = modes.map((section) => this.createFlowStatements(section, changes));
    const getModeChanges = (section: LocSection): StatePair[] =>
      changes.filter(({ before }) => continuousStateByMode.get(section)?.includes(before));
    if (this.memberVariables.length === 0) {
      modes.forEach((section, index) =>
        this.addFlow(section.name?.text ?? '', section.header, getModeChanges(section), [
          createDerivedStatement(this.createModeCondition(section), section.header),
          ...flows[index],
        ]),
      );
      return;
    }
    const createFrameEquation = ({ before, after }: StatePair): Term =>
      eq(apply(after, this.memberVariables), apply(before, this.memberVariables));
    const frames = modes.flatMap((section) =>
      changes
        .filter((pair) => !getModeChanges(section).includes(pair))
        .map((pair) => createDerivedStatement(this.guardWithMode(section, createFrameEquation(pair)), section.header)),
    );
    const { header } = this.modes[0];
    const nonMemberFrames = changes.flatMap((pair) => this.createNonMemberFrames(pair, header));
    this.addFlow(FLOW_STEP_NAME, header, changes, [...flows.flat(), ...frames, ...nonMemberFrames]);
  }

  /**
   * A flow preserves `before` at each argument that is not a member: one outside the `Interval`, or a non-integer if the
   * members are integers and `before` takes a real.
   */
  private createNonMemberFrames({ before, after }: StatePair, header: Span): Statement[] {
    const [member] = this.memberVariables;
    const argument = variable(member.name, before.domain[0]);
    const isPreserved = eq(apply(after, [argument]), apply(before, [argument]));
    return [
      ...(argument.sort === member.sort ? [] : [lt(floor(argument), argument)]),
      ...this.createIntervalGuards([argument]).map((guard) => not(guard)),
    ].map((isNonMember) => createDerivedStatement(forall([argument], implies(isNonMember, isPreserved)), header));
  }

  private createIntervalGuards(variables: readonly Variable[]): Term[] {
    return getImplicitGuards(variables, TRUE, this.source.intervalGuards.interval);
  }

  createSwitchStatements(section: LocSection): Statement[] {
    const { mode } = this;
    const memberArguments = this.source
      .getInputs(section)
      .slice(0, mode.domain.length)
      .map((input) => apply(input));
    const unknownModes = section.operands.filter(({ text }) => !mode.range.values.includes(text));
    for (const name of unknownModes) {
      const suggestion = suggestName(name.text, mode.range.values);
      const fixes = suggestion ? [createSpellingFix(name, suggestion)] : [];
      this.diagnostics.push(createDiagnostic('bad-automaton', name, `there is no mode \`${name.text}\``, { fixes }));
    }
    const hasMemberInput = areArraysEqual(
      memberArguments.map(({ sort }) => sort),
      mode.domain,
    );
    if (!hasMemberInput)
      this.reportError(
        section.header,
        `the first input of a switch must be the member that changes mode, of sort ${mode.domain[0]}`,
      );
    if (this.source.getMentionedNames(section).has("mode'"))
      this.reportError(section.header, "the header of a switch determines `mode'`, so its clauses must not mention it");
    if (unknownModes.length > 0 || !hasMemberInput) return [];
    const [from, to] = section.operands.map(({ text }) => element(text, mode.range));
    const pair = createStatePair(mode);
    const update = { bound: [], guard: TRUE, target: apply(pair.after, memberArguments), value: to };
    return [eq(apply(mode, memberArguments), from), encodeUpdates(pair, [update])].map((formula) =>
      createDerivedStatement(formula, section.header),
    );
  }

  private reportError(span: Span, message: string): [] {
    this.diagnostics.push(createDiagnostic('bad-automaton', span, message));
    return [];
  }

  private checkModeBinder(section: LocSection): boolean {
    const hasMemberSort = areArraysEqual(
      this.source.getInputs(section).map(({ range }) => range),
      this.mode.domain,
    );
    if (!hasMemberSort)
      this.reportError(
        section.header,
        'either no mode has a binder, or all modes must have one binder of the same sort',
      );
    return hasMemberSort;
  }

  /** Returns the statements of the `Mode` in `section`, with its binder replaced by `memberVariables`. */
  private getModeStatements(section: LocSection): Statement[] {
    const substitution = createSubstitution(
      this.source.getInputs(section).map((input) => apply(input)),
      this.memberVariables,
    );
    return this.source
      .getStatements(section.clauses)
      .map((statement) => ({ ...statement, formula: substitute(statement.formula, substitution) }));
  }

  private collectContinuousState(section: LocSection, state: readonly FunctionSymbol[]): FunctionSymbol[] {
    const expected =
      this.memberVariables.length > 0
        ? 'real state of the member that the mode binds'
        : 'a real constant of the `State`';
    return this.getModeStatements(section).flatMap(({ formula, span }) =>
      collectRates([formula]).flatMap(({ args: [arg] }) =>
        arg.op === 'apply' && state.includes(arg.symbol) && areArraysEqual(arg.args, this.memberVariables)
          ? [arg.symbol]
          : this.reportError(span, `only ${expected} has a rate`),
      ),
    );
  }

  private createModeCondition({ name }: LocSection): Term {
    return eq(apply(this.mode, this.memberVariables), element(name?.text ?? '', this.mode.range));
  }

  private guardWithMode(section: LocSection, formula: Term): Term {
    const guards = [...this.createIntervalGuards(this.memberVariables), this.createModeCondition(section)];
    return forall(this.memberVariables, implies(and(guards), formula));
  }

  private createFlowStatements(section: LocSection, changes: readonly StatePair[]): Statement[] {
    const continuous = new Map(changes.map(({ before, after }) => [before, after]));
    return this.getModeStatements(section).flatMap(({ formula, span }) => {
      const parts = splitModeClause(formula, continuous, apply(this.duration));
      if (typeof parts === 'string') return this.reportError(span, parts);
      if (parts.invariant !== TRUE)
        this.modeInvariants.push(createDerivedStatement(this.guardWithMode(section, parts.invariant), span));
      if (parts.flow === TRUE) return [];
      return createDerivedStatement(
        this.memberVariables.length > 0 ? this.guardWithMode(section, parts.flow) : parts.flow,
        span,
      );
    });
  }

  private addFlow(name: string, header: Span, changes: StatePair[], flowStatements: readonly Statement[]): void {
    const { duration } = this;
    const statements = [
      createDerivedStatement(lt(numeral(0), apply(duration)), header),
      ...flowStatements,
      ...this.source.intervalGuards.createStateGuards(changes.map(({ after }) => after)),
    ];
    const step = {
      name,
      formulas: getFormulas(statements),
      changes,
      inputs: [duration],
      inputNames: ['duration'],
      duration,
    };
    this.flows.push({
      step,
      header,
      statements,
      modeCondition: this.memberVariables.length === 0 ? flowStatements[0].formula : undefined,
    });
  }
}

export function readAutomaton(
  source: TaskSource,
  state: readonly FunctionSymbol[],
  diagnostics: Diagnostic[],
): Automaton {
  const modes = filterSections(source.sections, 'Mode');
  const mode = state.find(({ name, range }) => name === 'mode' && isEnumeration(range));
  if (modes.length === 0)
    for (const { header } of filterSections(source.sections, 'Switch'))
      diagnostics.push(
        createDiagnostic('bad-automaton', header, 'a `Switch` requires `Mode` sections, but this file has none'),
      );
  if (!mode || modes.length === 0 || modes.some(({ isMalformed }) => isMalformed))
    return { flows: [], modeInvariants: [], createSwitchStatements: () => [] };
  const reader = new AutomatonReader(source, modes, mode, diagnostics);
  reader.readModes(state);
  return reader;
}
