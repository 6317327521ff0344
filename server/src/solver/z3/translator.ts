import type { Z3_ast, Z3_context, Z3_func_decl, Z3_pattern, Z3_sort, Z3_symbol } from 'z3-solver/build/low-level';
import { collectComponentSorts } from '../../logic/carriers';
import { getHeadSymbol } from '../../logic/order';
import { INT, isUninterpretedSort, isOrdered, REAL, type Sort } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import { and, element, eq, le, not, type Operator, type Term, type Variable } from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { isFloatSort } from '../../logic/theories/floats/index';
import { isApplication, collectSubterms } from '../../logic/traverse';
import { getZ3 } from './library';
import { createZ3Sorts, OperatorTranslator } from './theories';

/** Translates terms into one Z3 context. User-defined names are replaced by numbered names. */
export class Translator {
  readonly handle: Z3_context;
  readonly symbolByDeclaration = new Map<Z3_func_decl, FunctionSymbol>();
  readonly sortByZ3Sort = new Map<Z3_sort, Sort>();
  /** Maps a Z3 constant to the variable, element or root that it represents. */
  readonly leafByAst = new Map<Z3_ast, Term>();
  private readonly sorts = new Map<Sort, Z3_sort>();
  private readonly declarations = new Map<FunctionSymbol, Z3_func_decl>();
  private readonly astCache = new Map<Term, Z3_ast>();
  private readonly arrayConstants = new Set<FunctionSymbol>();
  private readonly operators = new OperatorTranslator(this);
  private nameCount = 0;
  /**
   * The patterns for the quantifiers that are translated next. They guide instantiation and do not affect the
   * semantics.
   */
  triggers: readonly (readonly Term[])[] = [];

  /** True if the index sort of some array contains an uninterpreted or floating-point sort. */
  hasFiniteIndexArrays = false;

  constructor(readonly context: { readonly handle: Z3_context; throwOnError<T>(result: T): T }) {
    this.handle = context.handle;
  }

  createFreshConstant(sort: Sort): Z3_ast {
    return getZ3().api.mk_const(this.handle, this.createFreshName(), this.translateSort(sort));
  }

  translateTerm(term: Term, expectedSort: Sort = term.sort): Z3_ast {
    const { api } = getZ3();
    if (expectedSort === REAL && term.sort === INT) {
      if (term.op === 'numeral') return api.mk_numeral(this.handle, term.value.toFraction(), this.translateSort(REAL));
      return api.mk_int2real(this.handle, this.translateTerm(term));
    }
    if (term.op === 'element') this.translateSort(term.sort);
    let ast = this.astCache.get(term);
    if (!ast) this.astCache.set(term, (ast = this.context.throwOnError(this.translateNode(term))));
    return ast;
  }

  createFreshName(): Z3_symbol {
    return getZ3().api.mk_string_symbol(this.handle, `s${this.nameCount++}`);
  }

  /** Registers the existing `z3Sort` as the translation of `sort`. */
  registerSort(sort: Sort, z3Sort: Z3_sort): void {
    const { api } = getZ3();
    if (this.sorts.has(sort)) return;
    this.sorts.set(sort, z3Sort);
    this.sortByZ3Sort.set(z3Sort, sort);
    this.hasFiniteIndexArrays ||=
      sort.kind === 'array' &&
      collectComponentSorts([sort.parts[0]]).some(
        (componentSort) => isUninterpretedSort(componentSort) || isFloatSort(componentSort),
      );
    if (sort.kind === 'array') this.registerSort(sort.parts[0], api.get_array_sort_domain(this.handle, z3Sort));
    if (sort.kind === 'array') this.registerSort(sort.parts[1], api.get_array_sort_range(this.handle, z3Sort));
    sort.values.forEach((name, index) => {
      const constant = api.mk_app(this.handle, api.get_datatype_sort_constructor(this.handle, z3Sort, index), []);
      this.astCache.set(element(name, sort), constant);
      this.leafByAst.set(constant, element(name, sort));
    });
    getConstructors(sort).forEach(({ constructorSymbol, tester, selectors }, index) => {
      this.registerSymbol(constructorSymbol, api.get_datatype_sort_constructor(this.handle, z3Sort, index));
      this.registerSymbol(tester, api.get_datatype_sort_recognizer(this.handle, z3Sort, index));
      selectors.forEach((selector, argIndex) =>
        this.registerSymbol(selector, api.get_datatype_sort_constructor_accessor(this.handle, z3Sort, index, argIndex)),
      );
    });
  }

  /**
   * Registers the existing `declaration` as the translation of `symbol`. If Z3 declares it as an array constant, its
   * applications become `select` terms.
   */
  registerSymbol(symbol: FunctionSymbol, declaration: Z3_func_decl): void {
    const { api } = getZ3();
    this.declarations.set(symbol, declaration);
    this.symbolByDeclaration.set(declaration, symbol);
    let range = api.get_range(this.handle, declaration);
    if (api.get_domain_size(this.handle, declaration) < symbol.domain.length) this.arrayConstants.add(symbol);
    symbol.domain.forEach((sort, argIndex) => {
      this.registerSort(
        sort,
        this.arrayConstants.has(symbol)
          ? api.get_array_sort_domain(this.handle, range)
          : api.get_domain(this.handle, declaration, argIndex),
      );
      if (this.arrayConstants.has(symbol)) range = api.get_array_sort_range(this.handle, range);
    });
    this.registerSort(symbol.range, range);
  }

  translateSort(sort: Sort): Z3_sort {
    if (!this.sorts.has(sort))
      for (const [member, z3Sort] of createZ3Sorts(this, sort))
        this.registerSort(member, this.context.throwOnError(z3Sort));
    return this.sorts.get(sort) as Z3_sort;
  }

  private getDeclaration(symbol: FunctionSymbol): Z3_func_decl {
    let declaration = this.declarations.get(symbol);
    if (!declaration) {
      const domain = symbol.domain.map((sort) => this.translateSort(sort));
      declaration = getZ3().api.mk_func_decl(
        this.handle,
        this.createFreshName(),
        domain,
        this.translateSort(symbol.range),
      );
      this.declarations.set(symbol, declaration);
      this.symbolByDeclaration.set(declaration, symbol);
    }
    return declaration;
  }

  private translateNode(term: Term): Z3_ast {
    const { api } = getZ3();
    const { handle } = this;
    const { args } = term;
    const head = getHeadSymbol(term);
    if (head) {
      const operands = args.map((arg, index) => this.translateTerm(arg, head.domain[index]));
      if (!this.arrayConstants.has(head)) return api.mk_app(handle, this.getDeclaration(head), operands);
      return operands.reduce(
        (array, index) => api.mk_select(handle, array, index),
        api.mk_app(handle, this.getDeclaration(head), []),
      );
    }
    if (term.op === 'builtin') {
      const { symbol } = term;
      const operands = args.map((arg, index) => this.translateTerm(arg, symbol.domain[index]));
      // Translating a datatype registers its constructors, testers and selectors.
      this.translateSort(symbol.range);
      const member = this.declarations.get(symbol);
      return member ? api.mk_app(handle, member, operands) : this.operators.apply(symbol, operands);
    }
    switch (term.op) {
      case 'truth':
        return term.value ? api.mk_true(handle) : api.mk_false(handle);
      case 'numeral':
        return api.mk_numeral(handle, term.value.toFraction(), this.translateSort(term.sort));
      // Elements outside an enumeration are not asserted to be distinct, which can only make Z3 prove less.
      case 'element':
      case 'root':
      case 'variable': {
        const constant = this.createFreshConstant(term.sort);
        this.leafByAst.set(constant, term);
        return constant;
      }
      case 'forall':
      case 'exists': {
        const bound = term.bound.map((boundVariable) => api.to_app(handle, this.translateTerm(boundVariable)));
        return (term.op === 'forall' ? api.mk_forall_const : api.mk_exists_const)(
          handle,
          0,
          bound,
          this.createPatterns(term.bound),
          this.translateTerm(args[0]),
        );
      }
      case 'lambda':
        return api.mk_lambda_const(
          handle,
          [api.to_app(handle, this.translateTerm(term.bound[0]))],
          this.translateTerm(args[0], term.sort.parts[1]),
        );
      case 'ite':
        return api.mk_ite(
          handle,
          this.translateTerm(args[0]),
          this.translateTerm(args[1], term.sort),
          this.translateTerm(args[2], term.sort),
        );
      default:
        if (term.op === 'lt' && isOrdered(args[0].sort))
          return this.translateTerm(and([le(args[0], args[1]), not(eq(args[0], args[1]))]));
        return this.translateOperation(term.op as Operator, args);
    }
  }

  private createPatterns(bound: readonly Variable[]): Z3_pattern[] {
    const isMatchable = (term: Term): boolean =>
      collectSubterms([term]).every(({ op }) => ['apply', 'builtin', 'variable', 'numeral', 'add'].includes(op));
    const coversBoundVariables = (pattern: readonly Term[]): boolean =>
      bound.every((boundVariable) => pattern.some(({ free }) => free.includes(boundVariable)));
    return this.triggers
      .filter(
        (pattern) =>
          coversBoundVariables(pattern) &&
          pattern.every((term) => (isApplication(term) || term.op === 'builtin') && isMatchable(term)),
      )
      .map((pattern) =>
        getZ3().api.mk_pattern(
          this.handle,
          pattern.map((term) => this.translateTerm(term)),
        ),
      );
  }

  private translateOperation(op: Operator, args: readonly Term[]): Z3_ast {
    const { api } = getZ3();
    const { handle } = this;
    const isReal = op === 'divide' || op === 'floor' || args.some((arg) => arg.sort === REAL);
    const operands = args.map((arg) => this.translateTerm(arg, isReal ? REAL : arg.sort));
    const [first, second] = operands;
    switch (op) {
      case 'and':
      case 'or':
      case 'add':
      case 'sub':
      case 'mul':
        return api[`mk_${op}`](handle, operands);
      case 'implies':
      case 'eq':
      case 'le':
      case 'lt':
      case 'div':
      case 'mod':
        return api[`mk_${op}`](handle, first, second);
      case 'divide':
        return api.mk_div(handle, first, second);
      case 'not':
        return api.mk_not(handle, first);
      case 'floor':
        return api.mk_real2int(handle, first);
      case 'abs': {
        const zero = api.mk_numeral(handle, '0', this.translateSort(args[0].sort));
        return api.mk_ite(handle, api.mk_le(handle, zero, first), first, api.mk_unary_minus(handle, first));
      }
      default:
        return api.mk_unary_minus(handle, first);
    }
  }
}
