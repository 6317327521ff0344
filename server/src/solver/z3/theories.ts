// Translates the sorts and operators of the background theories to and from Z3.
import type { Z3_ast, Z3_context, Z3_sort, Z3_symbol } from 'z3-solver';
import { range } from '../../base/collections';
import { collectComponentSorts } from '../../logic/carriers';
import { Sort, type SortKind } from '../../logic/sort';
import { createFunctionSymbol, FunctionSymbol } from '../../logic/symbol';
import { builtin, type Term } from '../../logic/term';
import { createConstantArray } from '../../logic/theories/arrays/index';
import { parseUnsignedLiteral, getWidth } from '../../logic/theories/bit-vectors/index';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { findTheoryOperator } from '../../logic/theories/index';
import { getZ3 } from './library';

/** The part of the translator that the theories use. */
interface Translator {
  readonly handle: Z3_context;
  readonly context: { throwOnError<T>(result: T): T };
  translateSort(sort: Sort): Z3_sort;
  readonly sortByZ3Sort: ReadonlyMap<Z3_sort, Sort>;
  createFreshName(): Z3_symbol;
  createFreshConstant(sort: Sort): Z3_ast;
}

/**
 * Parses `script` and returns the right side of its only equation. The script refers to `constants` as `x0`, `x1` and
 * so on.
 */
function parseEquationRightSide(translator: Translator, script: string, constants: readonly Z3_ast[]): Z3_ast {
  const [{ api }, { handle }] = [getZ3(), translator];
  const names = constants.map((_, index) => api.mk_string_symbol(handle, `x${index}`));
  const declarations = constants.map((constant) => api.get_app_decl(handle, api.to_app(handle, constant)));
  const assertions = translator.context.throwOnError(
    api.parse_smtlib2_string(handle, script, [], [], names, declarations),
  );
  api.ast_vector_inc_ref(handle, assertions);
  return api.get_app_arg(handle, api.to_app(handle, api.ast_vector_get(handle, assertions, 0)), 1);
}

/** The null pointer, which Z3 expects for a field whose sort is in the group being declared. */
const NO_SORT = 0 as unknown as Z3_sort;

/** Creates the Z3 sorts of the datatype `sort` and of all datatypes that are mutually recursive with it. */
function createDatatypeSorts(translator: Translator, sort: Sort): [Sort, Z3_sort][] {
  const [{ api }, { handle }] = [getZ3(), translator];
  const group = collectComponentSorts([sort]).filter((componentSort) =>
    collectComponentSorts([componentSort]).includes(sort),
  );
  const constructorLists = group.map((member) => {
    const constructors = getConstructors(member).map(({ constructorSymbol: { domain } }) =>
      api.mk_constructor(
        handle,
        translator.createFreshName(),
        translator.createFreshName(),
        domain.map(() => translator.createFreshName()),
        domain.map((field) => (group.includes(field) ? NO_SORT : translator.translateSort(field))),
        domain.map((field) => Math.max(0, group.indexOf(field))),
      ),
    );
    return api.mk_constructor_list(handle, constructors);
  });
  const z3Sorts = api.mk_datatypes(
    handle,
    group.map(() => translator.createFreshName()),
    constructorLists,
  );
  return group.map((member, index) => [member, z3Sorts[index]]);
}

export function createZ3Sorts(translator: Translator, sort: Sort): [Sort, Z3_sort][] {
  if (sort.kind === 'datatype') return createDatatypeSorts(translator, sort);
  const [{ api }, { handle }] = [getZ3(), translator];
  const factories: Partial<Record<SortKind, () => Z3_sort>> = {
    bool: () => api.mk_bool_sort(handle),
    int: () => api.mk_int_sort(handle),
    real: () => api.mk_real_sort(handle),
    enumeration: () =>
      api.mk_enumeration_sort(
        handle,
        translator.createFreshName(),
        sort.values.map(() => translator.createFreshName()),
      ).rv,
    'bit-vector': () => api.mk_bv_sort(handle, getWidth(sort)),
    array: () =>
      api.mk_array_sort(handle, translator.translateSort(sort.parts[0]), translator.translateSort(sort.parts[1])),
    builtin: () =>
      api.get_sort(handle, parseEquationRightSide(translator, `(declare-const c ${sort}) (assert (= c c))`, [])),
  };
  return [[sort, factories[sort.kind]?.() ?? api.mk_uninterpreted_sort(handle, translator.createFreshName())]];
}

/**
 * Builds operator applications through Z3's parser, which knows every operator by name. Each operator is parsed once
 * into a template, into which the operands are substituted.
 */
export class OperatorTranslator {
  private readonly templates = new Map<FunctionSymbol, { readonly placeholders: Z3_ast[]; readonly term: Z3_ast }>();

  constructor(private readonly translator: Translator) {}

  apply(symbol: FunctionSymbol, operands: Z3_ast[]): Z3_ast {
    const [{ api }, { translator }, { name, domain, range }] = [getZ3(), this, symbol];
    const { handle } = translator;
    if (name.startsWith('#'))
      return api.mk_numeral(handle, parseUnsignedLiteral(name).toString(), translator.translateSort(range));
    if (name === 'const') return api.mk_const_array(handle, translator.translateSort(range.parts[0]), operands[0]);
    if (name === 'distinct') return api.mk_distinct(handle, operands);
    // Z3's `mk_bvsub` takes exactly two operands.
    if (name === 'bvsub') return operands.reduce((accumulator, next) => api.mk_bvsub(handle, accumulator, next));
    let template = this.templates.get(symbol);
    if (!template) {
      const placeholders = domain.map((sort) => translator.createFreshConstant(sort));
      const applicationText =
        placeholders.length === 0 ? name : `(${name} ${placeholders.map((_, index) => `x${index}`).join(' ')})`;
      const term = parseEquationRightSide(translator, `(assert (= x${placeholders.length} ${applicationText}))`, [
        ...placeholders,
        translator.createFreshConstant(range),
      ]);
      this.templates.set(symbol, (template = { placeholders, term }));
    }
    return operands.length === 0
      ? template.term
      : api.substitute(handle, template.term, template.placeholders, operands);
  }
}

/** The names from before SMT-LIB 2.7, so that older solvers can parse a model. */
const LEGACY_NAMES = new Map([
  ['ubv_to_int', 'bv2nat'],
  ['int_to_bv', 'int2bv'],
]);

/**
 * Converts `ast`, an application of a theory operator to `args`, to a term. Returns `undefined` if the operator is
 * unknown.
 */
export function readBuiltin(translator: Translator, ast: Z3_ast, args: readonly Term[]): Term | undefined {
  const [{ api }, { handle }] = [getZ3(), translator];
  const declaration = api.get_app_decl(handle, api.to_app(handle, ast));
  const sort = translator.sortByZ3Sort.get(api.get_sort(handle, ast));
  if (args.length === 0 && sort?.kind === 'builtin')
    return builtin(
      createFunctionSymbol(api.ast_to_string(handle, ast).replace(/\n\s*/g, ' '), [], sort, 'constructor'),
    );
  // Z3 appends `_i` to the name of a division whose divisor it knows to be non-zero.
  const z3Name = api.get_symbol_string(handle, api.get_decl_name(handle, declaration)).replace(/^(bv.*)_i$/, '$1');
  const name = LEGACY_NAMES.get(z3Name) ?? z3Name;
  if (name === 'const') return sort && createConstantArray(sort, args[0]);
  const parameterIndices = range(api.get_decl_num_parameters(handle, declaration));
  const isNumber = (index: number): boolean => Number(api.get_decl_parameter_kind(handle, declaration, index)) === 0;
  const indices = parameterIndices
    .filter(isNumber)
    .map((index) => api.get_decl_int_parameter(handle, declaration, index));
  const symbol = findTheoryOperator(
    name,
    indices,
    args.map((arg) => arg.sort),
  );
  return symbol && builtin(symbol, args);
}
