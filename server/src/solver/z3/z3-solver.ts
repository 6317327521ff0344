import type { Z3_ast, Z3_func_decl, Z3_model, Z3_solver } from 'z3-solver/build/low-level';
import { range } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { Sort } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import { isValue, type Term } from '../../logic/term';
import { type Satisfiability, type Solver } from '../solver';
import { Context, getSharedContext, SolverError } from './context';
import { withCString, getZ3 } from './library';
import {
  mayHaveFiniteIndexArrays,
  mayHaveArraysInRecursiveFunctions,
  rewriteFiniteIndexArrays,
} from './finite-index-arrays';
import { convertAstToTerm } from './read-back';

/**
 * `incremental` is Z3's SMT core. `general` lets Z3 select a tactic, and is used for quantified formulas with
 * functions. `polynomial` decides quantifier-free real arithmetic without functions, and `alternating` decides it with
 * quantifiers. `horn` is Spacer, and `quantified-horn` is Spacer with generalisation of lemmas over array indices.
 */
export type Z3SolverKind = 'incremental' | 'general' | 'polynomial' | 'alternating' | 'horn' | 'quantified-horn';

const TACTICS = { polynomial: 'qfnra-nlsat', alternating: 'qsat' } as const;

/**
 * Inlining and slicing are disabled, because Spacer defines the affected relations with quantifiers that are hard to
 * check.
 */
const HORN = { 'fp.xform.inline_linear': false, 'fp.xform.inline_eager': false, 'fp.xform.slice': false };
const QUANTIFIED_HORN = {
  ...HORN,
  'fp.spacer.q3.use_qgen': true,
  'fp.spacer.ground_pobs': false,
  'fp.spacer.mbqi': false,
};

let queryLog: ((script: () => string) => void) | undefined;

/** Sets the function that receives each subsequent query. `undefined` disables logging. */
export function setQueryLogger(log: typeof queryLog): void {
  queryLog = log;
}

function withGlobalParameters<T>(settings: Readonly<Record<string, boolean>> | undefined, callback: () => T): T {
  if (!settings) return callback();
  for (const [key, value] of Object.entries(settings)) getZ3().api.global_param_set(key, String(value));
  try {
    return callback();
  } finally {
    getZ3().api.global_param_reset_all();
  }
}

export class Z3Solver implements Solver {
  protected readonly solver: Z3_solver;
  /** The global Z3 parameters that are set for the duration of a check. */
  private readonly settings: Readonly<Record<string, boolean>> | undefined;
  private model: Z3_model | undefined;
  private assumptions = new Map<Z3_ast, Term>();
  /** The original assertions of each `push` level. Z3 only returns its rewritten assertions. */
  private readonly assertionStack: Z3_ast[][] = [[]];
  private hasArraysInRecursiveFunctions = false;
  /** True for the solver kinds that have the parameter `max_conflicts`. */
  private readonly hasConflictLimit: boolean;
  private confirmedCore: Term[] | undefined;

  constructor(
    kind: Z3SolverKind,
    protected readonly context: Context = getSharedContext(),
  ) {
    const { api } = getZ3();
    const { handle } = this.context;
    this.hasConflictLimit = kind === 'incremental' || kind === 'general';
    if (kind === 'incremental') this.solver = api.mk_simple_solver(handle);
    else if (kind === 'general') this.solver = api.mk_solver(handle);
    else if (kind === 'horn' || kind === 'quantified-horn') {
      this.solver = api.mk_solver_for_logic(handle, api.mk_string_symbol(handle, 'HORN'));
      this.settings = kind === 'horn' ? HORN : QUANTIFIED_HORN;
    } else {
      const tactic = api.mk_tactic(handle, TACTICS[kind]);
      api.tactic_inc_ref(handle, tactic);
      this.solver = api.mk_solver_from_tactic(handle, tactic);
      api.tactic_dec_ref(handle, tactic);
    }
    api.solver_inc_ref(handle, this.solver);
  }

  add(formula: Term, patterns: readonly (readonly Term[])[] = []): void {
    this.context.translator.triggers = patterns;
    this.assertAst(this.context.translator.translateTerm(formula));
    this.context.translator.triggers = [];
    this.context.throwOnError(undefined);
  }

  private assertAst(ast: Z3_ast): void {
    this.assertionStack[this.assertionStack.length - 1].push(ast);
    getZ3().api.solver_assert(this.context.handle, this.solver, ast);
  }

  /** Adds the declarations and assertions of the SMT-LIB `script`. */
  addScript(script: string): void {
    withCString(script, (address) =>
      getZ3().blocking._Z3_solver_from_string(this.context.handle, this.solver, address),
    );
    this.context.throwOnError(undefined);
    if (!mayHaveFiniteIndexArrays(script)) return;
    this.context.translator.hasFiniteIndexArrays = true;
    this.assertionStack[0] = this.getAssertions();
    this.hasArraysInRecursiveFunctions = mayHaveArraysInRecursiveFunctions(script);
  }

  /**
   * Disables MBQI and limits E-matching to `generations`, so that a check terminates quickly with `unknown` and a
   * candidate model.
   */
  restrictToEMatching(generations: number): void {
    const thresholds = { 'qi.eager_threshold': generations, 'qi.lazy_threshold': generations };
    this.setParameters({ auto_config: false, mbqi: false, ematching: generations > 0, ...thresholds });
  }

  private setParameters(values: Readonly<Record<string, boolean | number>>): void {
    const [{ api }, { handle }] = [getZ3(), this.context];
    const parameters = api.mk_params(handle);
    api.params_inc_ref(handle, parameters);
    for (const [key, value] of Object.entries(values))
      if (typeof value === 'boolean') api.params_set_bool(handle, parameters, api.mk_string_symbol(handle, key), value);
      else if (key === 'max_conflicts')
        api.params_set_uint(handle, parameters, api.mk_string_symbol(handle, key), value);
      else api.params_set_double(handle, parameters, api.mk_string_symbol(handle, key), value);
    api.solver_set_params(handle, this.solver, parameters);
    api.params_dec_ref(handle, parameters);
    this.context.throwOnError(undefined);
  }

  /** Returns true if Z3 has a model, which is also possible after `unknown`. */
  hasModel(): boolean {
    try {
      this.getModel();
      return true;
    } catch (error) {
      if (error instanceof SolverError) return false;
      throw error;
    }
  }

  push(): void {
    this.assertionStack.push([]);
    getZ3().api.solver_push(this.context.handle, this.solver);
  }

  pop(): void {
    this.assertionStack.pop();
    getZ3().api.solver_pop(this.context.handle, this.solver, 1);
  }

  check(deadline: Deadline, assumptions: readonly Term[] = []): Satisfiability {
    deadline.throwIfExpired();
    this.releaseModel();
    this.assumptions = new Map(
      assumptions.map((assumption) => [this.context.translator.translateTerm(assumption), assumption]),
    );
    this.confirmedCore = undefined;
    const answer = this.runCheck(deadline);
    return answer === 'unsat' && this.context.translator.hasFiniteIndexArrays ? this.confirmUnsat(deadline) : answer;
  }

  /**
   * Returns `unsat` if the refutation does not assume that an index sort is infinite, and otherwise `unknown`. See
   * `finite-index-arrays.ts`.
   */
  private confirmUnsat(deadline: Deadline): Satisfiability {
    if (this.hasArraysInRecursiveFunctions) return 'unknown';
    const rewritten = this.context.throwOnError(
      rewriteFiniteIndexArrays(this.context.handle, [...this.assumptions.keys(), ...this.assertionStack.flat()]),
    );
    if (!rewritten) return 'unsat';
    using confirmationSolver = new Z3Solver('incremental', this.context);
    if (rewritten.bindsArrays) confirmationSolver.setParameters({ auto_config: false, mbqi: false });
    for (const ast of [...rewritten.formulas.slice(this.assumptions.size), ...rewritten.axioms])
      confirmationSolver.assertAst(ast);
    confirmationSolver.assumptions = new Map(
      [...this.assumptions.values()].map((term, index) => [rewritten.formulas[index], term]),
    );
    const answer = confirmationSolver.runCheck(deadline);
    if (answer === 'unsat') this.confirmedCore = confirmationSolver.getUnsatCore();
    else if (confirmationSolver.hasModel())
      [this.model, confirmationSolver.model] = [confirmationSolver.model, undefined];
    return answer === 'unsat' ? answer : 'unknown';
  }

  private runCheck(deadline: Deadline): Satisfiability {
    const asts = [...this.assumptions.keys()];
    queryLog?.(() => this.printScript(asts));
    const result = withGlobalParameters(this.settings, () =>
      this.context.check(
        this.solver,
        asts,
        deadline,
        this.hasConflictLimit ? (limit) => this.setParameters({ max_conflicts: limit }) : undefined,
      ),
    );
    const error = this.context.getError();
    if (error?.includes('memory')) throw new SolverError(error);
    return error !== undefined || result === 0 ? 'unknown' : result > 0 ? 'sat' : 'unsat';
  }

  private getAssertions(): Z3_ast[] {
    const [{ api }, { handle }] = [getZ3(), this.context];
    const vector = api.solver_get_assertions(handle, this.solver);
    api.ast_vector_inc_ref(handle, vector);
    const assertions = range(api.ast_vector_size(handle, vector)).map((index) =>
      api.ast_vector_get(handle, vector, index),
    );
    api.ast_vector_dec_ref(handle, vector);
    return assertions;
  }

  private printScript(assumptions: readonly Z3_ast[]): string {
    const [{ api }, { handle }] = [getZ3(), this.context];
    const formulas = [...this.getAssertions(), ...assumptions];
    return api.benchmark_to_smtlib_string(handle, '', 'ALL', 'unknown', '', formulas, api.mk_true(handle));
  }

  private evaluateAssertions(deadline: Deadline): Z3_ast | null {
    const [{ api }, { handle }] = [getZ3(), this.context];
    const [model, conjunction] = [this.getModel(), api.mk_and(handle, this.getAssertions())];
    return this.context.runWithDeadline(deadline, () => api.model_eval(handle, model, conjunction, true));
  }

  /** Returns true if Z3 evaluates an assertion to false in its model. Valid after `sat`. */
  violatesAssertion(deadline: Deadline): boolean {
    return this.evaluateAssertions(deadline) === getZ3().api.mk_false(this.context.handle);
  }

  /**
   * Returns true if Z3 proves that each assertion is valid after substituting the model for its symbols. Valid after
   * `sat`.
   */
  validateModel(deadline: Deadline): boolean {
    const [{ api }, { handle }] = [getZ3(), this.context];
    const [model, value] = [this.getModel(), this.evaluateAssertions(deadline)];
    if (!value) return false;
    using validator = new Z3Solver('general', this.context);
    validator.assertAst(api.mk_not(handle, value));
    for (const index of range(api.model_get_num_sorts(handle, model))) {
      const sort = api.model_get_sort(handle, model, index);
      const universe = api.model_get_sort_universe(handle, model, sort);
      api.ast_vector_inc_ref(handle, universe);
      const elements = range(api.ast_vector_size(handle, universe)).map((elementIndex) =>
        api.ast_vector_get(handle, universe, elementIndex),
      );
      const boundConstant = api.mk_fresh_const(handle, 'any', sort);
      const isListed = api.mk_or(
        handle,
        elements.map((element) => api.mk_eq(handle, boundConstant, element)),
      );
      validator.assertAst(api.mk_forall_const(handle, 0, [api.to_app(handle, boundConstant)], [], isListed));
    }
    return validator.check(deadline) === 'unsat';
  }

  /** Returns the elements of `sort` in the model. Valid after `sat`. */
  getUniverse(sort: Sort): Term[] {
    const [{ api }, { handle, translator }] = [getZ3(), this.context];
    const [model, z3Sort] = [this.getModel(), translator.translateSort(sort)];
    if (
      !range(api.model_get_num_sorts(handle, model)).some(
        (index) => api.model_get_sort(handle, model, index) === z3Sort,
      )
    )
      return [];
    const universe = api.model_get_sort_universe(handle, model, z3Sort);
    api.ast_vector_inc_ref(handle, universe);
    return range(api.ast_vector_size(handle, universe)).flatMap(
      (index) => convertAstToTerm(translator, api.ast_vector_get(handle, universe, index)) ?? [],
    );
  }

  /** Maps each of `symbols` to the model's declaration with the same name. Valid after `sat` on a script. */
  registerSymbols(symbols: readonly FunctionSymbol[]): void {
    const [{ api }, { handle, translator }] = [getZ3(), this.context];
    const model = this.getModel();
    const declarations = [
      ...range(api.model_get_num_consts(handle, model)).map((index) => api.model_get_const_decl(handle, model, index)),
      ...range(api.model_get_num_funcs(handle, model)).map((index) => api.model_get_func_decl(handle, model, index)),
    ];
    const byName = new Map(
      declarations.map((declaration) => [
        api.get_symbol_string(handle, api.get_decl_name(handle, declaration)),
        declaration,
      ]),
    );
    for (const symbol of symbols)
      if (byName.has(symbol.name)) translator.registerSymbol(symbol, byName.get(symbol.name) as Z3_func_decl);
  }

  /** Calls `callback` under `deadline`. Z3 may unfold a recursive definition indefinitely while a model is read. */
  runWithDeadline<T>(deadline: Deadline, callback: () => T): T {
    return this.context.runWithDeadline(deadline, callback);
  }

  getUnsatCore(): Term[] {
    if (this.confirmedCore) return this.confirmedCore;
    const { api } = getZ3();
    const { handle } = this.context;
    const vector = api.solver_get_unsat_core(handle, this.solver);
    api.ast_vector_inc_ref(handle, vector);
    const coreAsts = new Set(
      range(api.ast_vector_size(handle, vector)).map((index) => api.ast_vector_get(handle, vector, index)),
    );
    api.ast_vector_dec_ref(handle, vector);
    const areAllAssumptions = [...coreAsts].every((ast) => this.assumptions.has(ast));
    return [...this.assumptions]
      .filter(([ast]) => !areAllAssumptions || coreAsts.has(ast))
      .map(([, assumption]) => assumption);
  }

  getValue(term: Term): Term {
    const value = this.evaluate(term, true);
    if (!value || !isValue(value)) throw new SolverError(`Z3's model has no value for a term of sort ${term.sort}`);
    return value;
  }

  /**
   * Evaluates `term` in the model. Unless `shouldCompleteModel` is true, variables and symbols without an
   * interpretation remain.
   */
  evaluate(term: Term, shouldCompleteModel: boolean): Term | undefined {
    const value = getZ3().api.model_eval(
      this.context.handle,
      this.getModel(),
      this.context.translator.translateTerm(term),
      shouldCompleteModel,
    );
    return value ? convertAstToTerm(this.context.translator, value, { model: this.getModel() }) : undefined;
  }

  [Symbol.dispose](): void {
    this.releaseModel();
    getZ3().api.solver_dec_ref(this.context.handle, this.solver);
  }

  private getModel(): Z3_model {
    if (!this.model) {
      const { api } = getZ3();
      this.model = this.context.throwOnError(api.solver_get_model(this.context.handle, this.solver));
      api.model_inc_ref(this.context.handle, this.model);
    }
    return this.model;
  }

  private releaseModel(): void {
    if (this.model) getZ3().api.model_dec_ref(this.context.handle, this.model);
    this.model = undefined;
  }
}

/**
 * Calls `callback` with a solver that has loaded `script` in a separate context, so that its names are isolated. Its
 * options are reset afterwards.
 */
export function withScript<T>(script: string, callback: (solver: Z3Solver) => T): T {
  try {
    using context = new Context();
    using solver = new Z3Solver('general', context);
    solver.addScript(script);
    return callback(solver);
  } finally {
    getZ3().api.global_param_reset_all();
  }
}
