// Extracts the quantifier instances that a Z3 proof uses.
import { Z3_ast_kind, Z3_decl_kind, type Z3_ast } from 'z3-solver';
import { range } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { forall, variable, type Term } from '../../logic/term';
import { createSubstitution, substitute } from '../../logic/traverse';
import { Context } from './context';
import { getZ3 } from './library';
import { convertAstToTerm } from './read-back';
import { Z3Solver } from './z3-solver';

export interface PatternedClause {
  /** The free variables are implicitly universal. */
  readonly formula: Term;
  readonly patterns: readonly (readonly Term[])[];
}

export interface ProofInstance {
  readonly clause: number;
  readonly values: Map<Term, Term>;
}

class ProvingSolver extends Z3Solver {
  /**
   * Returns, for each quantifier instance in the proof, the pairs of a bound variable and its term. Valid after
   * `unsat`.
   */
  collectInstances(): (readonly [Term, Term])[][] {
    const [{ api }, { handle, translator }] = [getZ3(), this.context];
    const [pending, instances] = [
      new Set([api.solver_get_proof(handle, this.solver)]),
      [] as (readonly [Term, Term])[][],
    ];
    const getArguments = (ast: Z3_ast): Z3_ast[] => {
      const application = api.to_app(handle, ast);
      return range(api.get_app_num_args(handle, application)).map((index) =>
        api.get_app_arg(handle, application, index),
      );
    };
    for (const step of pending) {
      if (api.get_ast_kind(handle, step) !== Z3_ast_kind.Z3_APP_AST) continue;
      const [rule, args] = [api.get_app_decl(handle, api.to_app(handle, step)), getArguments(step)];
      // The last argument of a step is its conclusion, here `(or (not quantifier) instance)`.
      for (const premise of args.slice(0, -1)) pending.add(premise);
      if (api.get_decl_kind(handle, rule) !== Z3_decl_kind.Z3_OP_PR_QUANT_INST) continue;
      const [quantifier] = getArguments(getArguments(args[0])[0]);
      instances.push(
        range(api.get_quantifier_num_bound(handle, quantifier)).flatMap((index) => {
          const constant = api.mk_const(
            handle,
            api.get_quantifier_bound_name(handle, quantifier, index),
            api.get_quantifier_bound_sort(handle, quantifier, index),
          );
          const [bound, term] = [
            translator.leafByAst.get(constant),
            convertAstToTerm(translator, api.get_decl_ast_parameter(handle, rule, index), {
              shouldNameInternalSymbols: true,
            }),
          ];
          return bound && term ? [[bound, term] as const] : [];
        }),
      );
    }
    return instances;
  }
}

/** Returns the instances of `clauses` in Z3's refutation, or `undefined` if Z3 does not return `unsat`. */
export function extractProofInstances(
  clauses: readonly PatternedClause[],
  deadline: Deadline,
): ProofInstance[] | undefined {
  const originsByVariable = new Map<Term, readonly [clause: number, variable: Term]>();
  using context = new Context(true);
  using solver = new ProvingSolver('incremental', context);
  clauses.forEach(({ formula, patterns }, clauseIndex) => {
    const clauseVariables = formula.free.map(({ name, sort }) => variable(`${clauseIndex} ${name}`, sort));
    clauseVariables.forEach((clauseVariable, index) =>
      originsByVariable.set(clauseVariable, [clauseIndex, formula.free[index]]),
    );
    const renameVariables = (term: Term): Term => substitute(term, createSubstitution(formula.free, clauseVariables));
    const usablePatterns = patterns.filter((pattern) =>
      pattern.every(({ free }) => free.every((clauseVariable) => formula.free.includes(clauseVariable))),
    );
    solver.add(
      forall(clauseVariables, renameVariables(formula)),
      usablePatterns.map((pattern) => pattern.map(renameVariables)),
    );
  });
  if (solver.check(deadline) !== 'unsat') return undefined;
  return solver.collectInstances().flatMap((pairs) => {
    const bindings = pairs.flatMap(([bound, term]) =>
      originsByVariable.has(bound) ? [[originsByVariable.get(bound) as [number, Term], term] as const] : [],
    );
    return bindings.length > 0
      ? {
          clause: bindings[0][0][0],
          values: new Map(bindings.map(([[, clauseVariable], term]) => [clauseVariable, term])),
        }
      : [];
  });
}
