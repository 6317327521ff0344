// Builds the transition system from the annotations of a VMT-LIB script, in the standard form or in Ivy's form.

import { describeExpression, getAtomText } from '../smtlib/syntax/expression';
import { unique } from '../../base/collections';
import { renameToNextState, type StatePair, type Step } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { applyRenaming } from '../../logic/problem/unrolling';
import { BOOL } from '../../logic/sort';
import { FunctionSymbol, createFunctionSymbol, NameGenerator } from '../../logic/symbol';
import { and, apply, TRUE, type Term } from '../../logic/term';
import { createSubstitution, getConjuncts, renameSymbols, substitute, collectSymbols } from '../../logic/traverse';
import { UnsupportedFeatureError } from '../smtlib/failures';
import { ScriptCollector, type LocatedAnnotation } from '../smtlib/script-collector';
import type { Assertion } from '../smtlib/stack';
import { checkTermSize } from '../smtlib/values';
import type { Specification, Statement } from '../specification';
import { createDuplicateDiagnostic } from '../text/codes';
import { isError, type Diagnostic } from '../text/diagnostic';
import { MAX_NESTING } from '../text/limits';
import { type Span } from '../text/span';
import { flattenDeepJunctions, splitDeepTerms } from './depth';
import { createBadSystemError, SystemSymbols } from './symbols';

type SystemFields = Pick<Specification, 'system' | 'tasks' | 'axiomSets'>;

const FORMULA_ANNOTATION_KEYWORDS = [':init', ':trans', ':action', ':axiom', ':definition', ':invar-property'];

const mentionsAnySymbol = (formulas: readonly Term[], symbols: readonly FunctionSymbol[]): boolean =>
  collectSymbols(formulas).some((symbol) => symbols.includes(symbol));

/** Returns the conjuncts of `formula`, with the variables of existential conjuncts replaced by fresh constants. */
function skolemizeConjuncts(formula: Term, names: NameGenerator): Term[] {
  return getConjuncts(formula).flatMap((conjunct) => {
    if (conjunct.op !== 'exists') return conjunct === TRUE ? [] : [conjunct];
    const constants = conjunct.bound.map(({ name, sort }) =>
      apply(createFunctionSymbol(names.generateName(name), [], sort)),
    );
    return skolemizeConjuncts(substitute(conjunct.args[0], createSubstitution(conjunct.bound, constants)), names);
  });
}

function checkFormulaAnnotations(annotations: readonly LocatedAnnotation[], symbols: SystemSymbols): Diagnostic[] {
  const nextSymbols = new Set(symbols.state.map(({ after }) => after));
  const seen = new Map<string, Span>();
  return annotations.flatMap(({ keyword, value, term, at }) => {
    if (!FORMULA_ANNOTATION_KEYWORDS.includes(keyword)) return [];
    if (term.sort !== BOOL || term.free.length > 0)
      return createBadSystemError(at, `expected a formula without parameters before \`${keyword}\``);
    const nextSymbol = collectSymbols([term, symbols.inlineDefinitions(term)]).find((symbol) =>
      nextSymbols.has(symbol),
    );
    if (nextSymbol && (keyword === ':init' || keyword === ':invar-property'))
      return createBadSystemError(at, `\`${nextSymbol.name}\` is a next value, which \`${keyword}\` may not mention`);
    if (keyword !== ':invar-property') return [];
    if (value.kind !== 'numeral')
      return createBadSystemError(at, `expected the number of the property, found ${describeExpression(value)}`);
    const [key, previousSpan] = [`${keyword} ${getAtomText(value)}`, seen.get(`${keyword} ${getAtomText(value)}`)];
    seen.set(key, at);
    return previousSpan ? createDuplicateDiagnostic(`\`${key}\``, at, previousSpan) : [];
  });
}

/**
 * Flattens a property or an axiom, which cannot have auxiliary constants. Throws `UnsupportedFeatureError` if the
 * result is still too deep.
 */
function toShallowFormula(formula: Term): Term {
  const flat = flattenDeepJunctions(formula);
  checkTermSize(flat);
  return flat;
}

/** Splits the deep terms of `:init` or a step. Throws `UnsupportedFeatureError` if the result is still too deep. */
function toShallowConjunction(formula: Term, namespace: string): Term {
  const split = splitDeepTerms(formula, namespace);
  checkTermSize(split);
  return split;
}

class SystemReader {
  readonly rigidAxioms: Statement[];
  /** The state symbols without the defined ones, and with the inputs that need a value in each state. */
  readonly state: StatePair[];
  /** The constraints that hold in every state or for every step. */
  readonly constraints: Term[];
  /** The state symbols that each step assigns nondeterministically. */
  private readonly havocState: StatePair[];
  private readonly hasActions: boolean;

  constructor(
    private readonly annotations: readonly LocatedAnnotation[],
    private readonly symbols: SystemSymbols,
    private readonly usedNames: readonly string[],
  ) {
    this.hasActions = this.getAnnotations(':action').length > 0;
    const axioms = [...this.getAnnotations(':axiom'), ...symbols.implicitDefinitions].flatMap((annotation) =>
      getConjuncts(symbols.inlineDefinitions(annotation.term)).map((formula) => ({
        ...annotation.statement,
        formula: toShallowFormula(formula),
      })),
    );
    const stepSymbols = collectSymbols(this.getAnnotatedFormulas(':trans', ':action'));
    // Ivy uses the same names for the temporaries of its initialiser and of its actions.
    const sharedSymbols = this.hasActions
      ? []
      : collectSymbols(this.getAnnotatedFormulas(':init')).filter((symbol) => stepSymbols.includes(symbol));
    const names = new NameGenerator(usedNames);
    const observedInputs = unique([
      ...collectSymbols([...this.getAnnotatedFormulas(':invar-property'), ...getFormulas(axioms)]),
      ...sharedSymbols,
    ])
      .filter((symbol) => this.isInput(symbol))
      .map((before) => ({
        before,
        after: createFunctionSymbol(
          names.generateName(`${before.name}.next`),
          before.domain,
          before.range,
          before.kind,
        ),
      }));
    const declaredState = symbols.state.filter(
      ({ before }) => !symbols.isDefined(before) && !symbols.globals.has(before),
    );
    this.state = [...declaredState, ...observedInputs];
    this.havocState = [
      ...declaredState.filter(({ before, after }) =>
        symbols.implicitDefinitions.some(({ symbol }) => symbol === before || symbol === after),
      ),
      ...observedInputs,
    ];
    const isRigid = ({ formula }: Statement): boolean =>
      collectSymbols([formula]).every((symbol) => symbols.globals.has(symbol));
    this.rigidAxioms = axioms.filter(isRigid);
    this.constraints = getFormulas(axioms.filter((axiom) => !isRigid(axiom)));
  }

  getAnnotations(...keywords: string[]): LocatedAnnotation[] {
    return this.annotations.filter(({ keyword }) => keywords.includes(keyword));
  }

  getAnnotatedFormulas(...keywords: string[]): Term[] {
    return this.getAnnotations(...keywords).map(({ term }) => this.symbols.inlineDefinitions(term));
  }

  get stateConstraints(): Term[] {
    return this.constraints.filter(
      (formula) =>
        !mentionsAnySymbol(
          [formula],
          this.symbols.state.map(({ after }) => after),
        ),
    );
  }

  createInitFormulas(): Term[] {
    const initConjuncts = this.getAnnotatedFormulas(':init').flatMap((formula, index) =>
      getConjuncts(toShallowConjunction(formula, `init ${index}`)),
    );
    const names = new NameGenerator(this.usedNames);
    const temporaries = collectSymbols(initConjuncts)
      .filter((symbol) => this.isInput(symbol) && !this.state.some(({ before }) => before === symbol))
      .map(
        (symbol) =>
          [
            symbol,
            createFunctionSymbol(
              names.generateName(`#${symbol.name}`),
              symbol.domain,
              symbol.range,
              'generated',
              'init',
            ),
          ] as const,
      );
    return [...applyRenaming(initConjuncts, new Map(temporaries)), ...this.stateConstraints];
  }

  createSteps(): Step[] {
    if (!this.hasActions) return [this.createStep('trans', TRUE, this.state)];
    // Actions with the same name are separate alternatives. They get unique names, because a run refers to its steps by
    // name.
    const actionNames = this.getAnnotations(':action').map(({ value }) => getAtomText(value));
    const names = new NameGenerator(actionNames);
    return this.getAnnotations(':action').map(({ value, term }, index) => {
      const mentionedSymbols = this.symbols.collectMentionedSymbols(term);
      return this.createStep(
        actionNames.indexOf(getAtomText(value)) === index ? getAtomText(value) : names.generateName(getAtomText(value)),
        term,
        this.state.filter((pair) => this.havocState.includes(pair) || mentionedSymbols.has(pair.after)),
      );
    });
  }

  private createStep(name: string, actionFormula: Term, changes: readonly StatePair[]): Step {
    const unchangedRenaming = new Map(
      this.symbols.state.filter((pair) => !changes.includes(pair)).map(({ before, after }) => [after, before]),
    );
    const { stateConstraints } = this;
    const nextStateConstraints = stateConstraints
      .map((formula) => renameToNextState(formula, changes))
      .filter((formula) => !stateConstraints.includes(formula));
    const transitionFormula = and([
      this.symbols.inlineDefinitions(actionFormula),
      ...this.getAnnotatedFormulas(':trans'),
      ...this.constraints.filter((constraint) => !stateConstraints.includes(constraint)),
      ...nextStateConstraints,
    ]);
    const formulas = skolemizeConjuncts(
      toShallowConjunction(renameSymbols(transitionFormula, unchangedRenaming), 'step'),
      new NameGenerator([...this.usedNames, ...this.state.map(({ after }) => after.name)]),
    );
    const isStepInput = (symbol: FunctionSymbol): boolean =>
      this.isInput(symbol) && !this.state.some(({ before, after }) => symbol === before || symbol === after);
    return { name, formulas, changes, inputs: collectSymbols(formulas).filter(isStepInput) };
  }

  private isInput(symbol: FunctionSymbol): boolean {
    return !this.symbols.isState(symbol) && !this.symbols.globals.has(symbol);
  }
}

function readSystem(
  { annotations, symbols: declaredSymbols, diagnostics }: ScriptCollector,
  assertions: readonly Assertion[],
): SystemFields {
  const symbols = new SystemSymbols(annotations, declaredSymbols, diagnostics);
  diagnostics.push(...checkFormulaAnnotations(annotations, symbols));
  for (const { statement } of assertions)
    if (statement.formula !== TRUE)
      diagnostics.push(
        createBadSystemError(
          statement.span,
          'a transition system has no assertions or recursive definitions: use `:init`, `:trans` or `:axiom`',
        ),
      );
  if (diagnostics.some(isError)) return { tasks: [], axiomSets: [] };

  const reader = new SystemReader(annotations, symbols, [...declaredSymbols.keys()]);
  const [state, init, steps] = [
    reader.state.map(({ before }) => before),
    reader.createInitFormulas(),
    reader.createSteps(),
  ];
  const system = {
    state,
    init,
    steps,
    invariants: [...reader.stateConstraints, ...reader.getAnnotatedFormulas(':invar-property').map(toShallowFormula)],
  };
  const axioms = reader.rigidAxioms;
  return {
    axiomSets: axioms.length > 0 ? [axioms] : [],
    system: {
      ...system,
      axioms: getFormulas(axioms),
      stepHeaders: reader.getAnnotations(':action').map(({ header }) => header),
      nextSymbols: symbols.state.map(({ after }) => after),
    },
    tasks: reader.getAnnotations(':invar-property').map(({ value, term, statement, header, span }) => ({
      name: `property${getAtomText(value)}`,
      kind: 'safe',
      expected: 'unsat',
      header,
      span,
      axioms,
      goal: [{ ...statement, formula: toShallowFormula(symbols.inlineDefinitions(term)) }],
      question: { kind: 'safe', system },
    })),
  };
}

/**
 * Reads the transition system. Each `:invar-property` becomes a task, and a candidate invariant for the other tasks.
 */
export function readVmt(collector: ScriptCollector, assertions: readonly Assertion[]): SystemFields {
  try {
    return readSystem(collector, assertions);
  } catch (error) {
    if (!(error instanceof UnsupportedFeatureError)) throw error;
    const { header } = collector.annotations.find(({ term }) => term.depth > MAX_NESTING) ?? collector.annotations[0];
    collector.diagnostics.push(createBadSystemError(header, `a transition system cannot have ${error.feature}`));
    return { tasks: [], axiomSets: [] };
  }
}
