// Z3 assumes that an uninterpreted or floating-point sort is infinite if it indexes an array built by a combinator,
// such as a constant array. It then refutes satisfiable formulas. This module replaces such arrays by fresh symbols
// with pointwise axioms.
import {
  Z3_ast_kind,
  Z3_decl_kind,
  Z3_sort_kind,
  type Z3_ast,
  type Z3_context,
  type Z3_sort,
} from 'z3-solver/build/low-level';
import { range } from '../../base/collections';
import { getZ3 } from './library';

const ARRAY_COMBINATORS = new Set([
  Z3_decl_kind.Z3_OP_CONST_ARRAY,
  Z3_decl_kind.Z3_OP_ARRAY_MAP,
  Z3_decl_kind.Z3_OP_AS_ARRAY,
  Z3_decl_kind.Z3_OP_SET_UNION,
  Z3_decl_kind.Z3_OP_SET_INTERSECT,
  Z3_decl_kind.Z3_OP_SET_DIFFERENCE,
  Z3_decl_kind.Z3_OP_SET_COMPLEMENT,
]);

const SORTS_ASSUMED_INFINITE = new Set([
  Z3_sort_kind.Z3_UNINTERPRETED_SORT,
  Z3_sort_kind.Z3_ROUNDING_MODE_SORT,
  Z3_sort_kind.Z3_FLOATING_POINT_SORT,
]);

export const mayHaveFiniteIndexArrays = (script: string): boolean =>
  /\(declare-sort |Float|RoundingMode/.test(script) && /\((Array|Set|lambda|->|_ as-array) /.test(script);

/** The bodies of recursive functions are not among a solver's assertions, so their arrays cannot be rewritten. */
export const mayHaveArraysInRecursiveFunctions = (script: string): boolean =>
  /\(define-funs?-rec /.test(script) &&
  /\((as const|lambda|_ map|_ as-array|union|intersection|setminus|complement|subset) /.test(script);

export interface RewrittenFormulas {
  /** One rewritten formula per input formula. */
  readonly formulas: readonly Z3_ast[];
  /** The pointwise definitions of the fresh arrays. */
  readonly axioms: readonly Z3_ast[];
  /** True if a quantifier binds such an array. Model-based instantiation would substitute constant arrays for it. */
  readonly bindsArrays: boolean;
}

class FiniteIndexArrayRewriter {
  readonly axioms: Z3_ast[] = [];
  bindsArrays = false;
  private readonly api = getZ3().api;
  private readonly rewrittenAsts = new Map<Z3_ast, Z3_ast>();
  /** For each expression, the sorts of its free variables by de Bruijn index. */
  private readonly freeVariableSorts = new Map<Z3_ast, ReadonlyMap<number, Z3_sort>>();
  private readonly componentSortCache = new Map<Z3_sort, Z3_sort[]>();

  constructor(private readonly handle: Z3_context) {}

  /** Rewrites `root` bottom-up with an explicit stack, because an expression may be deeper than the call stack. */
  rewriteAst(root: Z3_ast): Z3_ast {
    const pending = [root];
    while (pending.length > 0) {
      const ast = pending.pop() as Z3_ast;
      if (this.rewrittenAsts.has(ast)) continue;
      const parts = this.getChildren(ast);
      const unvisited = parts.filter((part) => !this.rewrittenAsts.has(part));
      if (unvisited.length === 0) this.rewrittenAsts.set(ast, this.rewriteNode(ast, parts));
      else for (const pendingAst of [ast, ...unvisited]) pending.push(pendingAst);
    }
    return this.rewrittenAsts.get(root) as Z3_ast;
  }

  private getChildren(ast: Z3_ast): Z3_ast[] {
    const { api, handle } = this;
    const kind = api.get_ast_kind(handle, ast);
    if (kind === Z3_ast_kind.Z3_QUANTIFIER_AST) return [api.get_quantifier_body(handle, ast)];
    if (kind !== Z3_ast_kind.Z3_APP_AST) return [];
    const application = api.to_app(handle, ast);
    return range(api.get_app_num_args(handle, application)).map((index) => api.get_app_arg(handle, application, index));
  }

  private rewriteNode(ast: Z3_ast, parts: readonly Z3_ast[]): Z3_ast {
    const { api, handle } = this;
    const kind = api.get_ast_kind(handle, ast);
    if (kind === Z3_ast_kind.Z3_VAR_AST)
      this.freeVariableSorts.set(ast, new Map([[api.get_index_value(handle, ast), api.get_sort(handle, ast)]]));
    if (kind !== Z3_ast_kind.Z3_QUANTIFIER_AST && kind !== Z3_ast_kind.Z3_APP_AST) return ast;
    const isBinder = kind === Z3_ast_kind.Z3_QUANTIFIER_AST;
    const bound = range(isBinder ? api.get_quantifier_num_bound(handle, ast) : 0).map((index) =>
      api.get_quantifier_bound_sort(handle, ast, index),
    );
    this.bindsArrays ||= bound.some((sort) =>
      this.collectComponentSorts(sort).some((inner) => this.isFiniteIndexArray(inner)),
    );
    const free = parts
      .flatMap((part) => [...(this.freeVariableSorts.get(part) ?? [])])
      .flatMap(([index, sort]) => (index < bound.length ? [] : [[index - bound.length, sort] as const]));
    if (free.length > 0) this.freeVariableSorts.set(ast, new Map(free));
    const args = parts.map((part) => this.rewrittenAsts.get(part) as Z3_ast);
    const rebuilt = args.every((arg, index) => arg === parts[index]) ? ast : api.update_term(handle, ast, args);
    const operator = isBinder
      ? undefined
      : api.get_decl_kind(handle, api.get_app_decl(handle, api.to_app(handle, ast)));
    if (operator === Z3_decl_kind.Z3_OP_SET_SUBSET && this.isFiniteIndexArray(api.get_sort(handle, args[0])))
      return api.mk_eq(handle, args[0], this.createNamedArray(api.mk_set_intersect(handle, args), new Map(free)));
    const isCombinator = operator === undefined || ARRAY_COMBINATORS.has(operator);
    return isCombinator && this.isFiniteIndexArray(api.get_sort(handle, ast))
      ? this.createNamedArray(rebuilt, new Map(free))
      : rebuilt;
  }

  /**
   * Replaces `array` by a fresh function of its `free` variables, with axioms that equate their elements. Z3 simplifies
   * a `select` on the combinator away.
   */
  private createNamedArray(array: Z3_ast, free: ReadonlyMap<number, Z3_sort>): Z3_ast {
    const { api, handle } = this;
    const createFreshConstant = (sort: Z3_sort): Z3_ast => api.mk_fresh_const(handle, 'any', sort);
    const sort = api.get_sort(handle, array);
    const name = api.mk_fresh_func_decl(handle, 'array', [...free.values()], sort);
    const byIndex = range(Math.max(-1, ...free.keys()) + 1).map((index) =>
      createFreshConstant(free.get(index) ?? sort),
    );
    const parameters = [...free.keys()].map((index) => byIndex[index]);
    const [application, closed] = [api.mk_app(handle, name, parameters), api.substitute_vars(handle, array, byIndex)];
    const indices = this.getIndexSorts(sort).map(createFreshConstant);
    const entry = api.mk_select_n(handle, application, indices);
    const equation = api.mk_eq(handle, entry, api.mk_select_n(handle, closed, indices));
    const createForall = (bound: Z3_ast[], pattern: Z3_ast): Z3_ast =>
      api.mk_forall_const(
        handle,
        0,
        bound.map((constant) => api.to_app(handle, constant)),
        [api.mk_pattern(handle, [pattern])],
        equation,
      );
    // The second axiom is about one arbitrary index, for formulas that contain no `select` on the array.
    this.axioms.push(
      createForall([...parameters, ...indices], entry),
      free.size > 0 ? createForall(parameters, application) : equation,
    );
    return api.mk_app(
      handle,
      name,
      [...free].map(([index, variableSort]) => api.mk_bound(handle, index, variableSort)),
    );
  }

  private getIndexSorts(array: Z3_sort): Z3_sort[] {
    const { api, handle } = this;
    return range(api.get_array_arity(handle, array)).map((index) => api.get_array_sort_domain_n(handle, array, index));
  }

  private isFiniteIndexArray(sort: Z3_sort): boolean {
    const getSortKind = (componentSort: Z3_sort): Z3_sort_kind => this.api.get_sort_kind(this.handle, componentSort);
    return (
      getSortKind(sort) === Z3_sort_kind.Z3_ARRAY_SORT &&
      this.getIndexSorts(sort).some((index) =>
        this.collectComponentSorts(index).some((componentSort) =>
          SORTS_ASSUMED_INFINITE.has(getSortKind(componentSort)),
        ),
      )
    );
  }

  /** Returns `root` and, transitively, its index, element and field sorts. */
  private collectComponentSorts(root: Z3_sort): Z3_sort[] {
    if (this.componentSortCache.has(root)) return this.componentSortCache.get(root) as Z3_sort[];
    const sorts = new Set([root]);
    for (const sort of sorts) for (const part of this.getChildSorts(sort)) sorts.add(part);
    this.componentSortCache.set(root, [...sorts]);
    return [...sorts];
  }

  private getChildSorts(sort: Z3_sort): Z3_sort[] {
    const { api, handle } = this;
    switch (api.get_sort_kind(handle, sort)) {
      case Z3_sort_kind.Z3_ARRAY_SORT:
        return [...this.getIndexSorts(sort), api.get_array_sort_range(handle, sort)];
      case Z3_sort_kind.Z3_SEQ_SORT:
        return [api.get_seq_sort_basis(handle, sort)];
      case Z3_sort_kind.Z3_DATATYPE_SORT:
        return range(api.get_datatype_sort_num_constructors(handle, sort))
          .map((index) => api.get_datatype_sort_constructor(handle, sort, index))
          .flatMap((constructorDeclaration) =>
            range(api.get_domain_size(handle, constructorDeclaration)).map((index) =>
              api.get_domain(handle, constructorDeclaration, index),
            ),
          );
      default:
        return [];
    }
  }
}

/** Returns the rewritten `inputFormulas`, or `undefined` if Z3's `unsat` is reliable without rewriting. */
export function rewriteFiniteIndexArrays(
  handle: Z3_context,
  inputFormulas: readonly Z3_ast[],
): RewrittenFormulas | undefined {
  const rewriter = new FiniteIndexArrayRewriter(handle);
  const formulas = inputFormulas.map((formula) => rewriter.rewriteAst(formula));
  const { axioms, bindsArrays } = rewriter;
  return axioms.length > 0 || bindsArrays ? { formulas, axioms, bindsArrays } : undefined;
}
