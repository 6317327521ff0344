import { Z3_ast_kind, Z3_decl_kind, Z3_sort_kind, type Z3_ast, type Z3_model } from 'z3-solver/build/low-level';
import { range } from '../../base/collections';
import { createArrayTerm } from '../../logic/lambdas';
import { toRational } from '../../logic/rational';
import { createFunctionSymbol } from '../../logic/symbol';
import {
  apply,
  builtin,
  element,
  eq,
  FALSE,
  le,
  lt,
  mul,
  numeral,
  operation,
  quantify,
  root,
  TRUE,
  variable,
  type Operator,
  type Term,
} from '../../logic/term';
import { createBitVectorLiteral } from '../../logic/theories/bit-vectors/index';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { createAllDistinct } from '../../logic/theories/distinct/index';
import { getZ3 } from './library';
import { readBuiltin } from './theories';
import { Translator } from './translator';

const OPERATORS = new Map<Z3_decl_kind, Operator>([
  [Z3_decl_kind.Z3_OP_AND, 'and'],
  [Z3_decl_kind.Z3_OP_OR, 'or'],
  [Z3_decl_kind.Z3_OP_NOT, 'not'],
  [Z3_decl_kind.Z3_OP_IMPLIES, 'implies'],
  [Z3_decl_kind.Z3_OP_EQ, 'eq'],
  [Z3_decl_kind.Z3_OP_IFF, 'eq'],
  [Z3_decl_kind.Z3_OP_ITE, 'ite'],
  [Z3_decl_kind.Z3_OP_LE, 'le'],
  [Z3_decl_kind.Z3_OP_LT, 'lt'],
  [Z3_decl_kind.Z3_OP_ADD, 'add'],
  [Z3_decl_kind.Z3_OP_MUL, 'mul'],
  [Z3_decl_kind.Z3_OP_UMINUS, 'neg'],
  [Z3_decl_kind.Z3_OP_DIV, 'divide'],
  [Z3_decl_kind.Z3_OP_IDIV, 'div'],
  [Z3_decl_kind.Z3_OP_MOD, 'mod'],
  [Z3_decl_kind.Z3_OP_ABS, 'abs'],
  [Z3_decl_kind.Z3_OP_TO_INT, 'floor'],
]);

const ROOT_DIGITS = 6;

function readAlgebraicNumber({ handle }: Translator, ast: Z3_ast): Term {
  const { api } = getZ3();
  const readNumeral = (value: Z3_ast): Term => numeral(api.get_numeral_string(handle, value));
  const polynomial = api.algebraic_get_poly(handle, ast);
  api.ast_vector_inc_ref(handle, polynomial);
  const coefficients = range(api.ast_vector_size(handle, polynomial)).map((degree) =>
    readNumeral(api.ast_vector_get(handle, polynomial, degree)),
  );
  api.ast_vector_dec_ref(handle, polynomial);
  // The bounds are rounded outwards to short decimals, so that the same number always yields the same term.
  const readBound = (bound: Z3_ast): ReturnType<typeof toRational> => toRational(api.get_numeral_string(handle, bound));
  const lower = readBound(api.get_algebraic_number_lower(handle, ast, 4 * ROOT_DIGITS)).floor(ROOT_DIGITS);
  const upper = readBound(api.get_algebraic_number_upper(handle, ast, 4 * ROOT_DIGITS)).ceil(ROOT_DIGITS);
  return root([numeral(lower), numeral(upper), ...coefficients], api.algebraic_get_i(handle, ast));
}

function applyCoreOperator(kind: Z3_decl_kind, args: readonly Term[]): Term | undefined {
  const [first, second] = args;
  const op = OPERATORS.get(kind);
  if (op) return operation(op, args);
  switch (kind) {
    case Z3_decl_kind.Z3_OP_TRUE:
      return TRUE;
    case Z3_decl_kind.Z3_OP_FALSE:
      return FALSE;
    case Z3_decl_kind.Z3_OP_GE:
      return le(second, first);
    case Z3_decl_kind.Z3_OP_GT:
      return lt(second, first);
    case Z3_decl_kind.Z3_OP_SUB:
      return args.reduce((total, arg) => operation('sub', [total, arg]));
    case Z3_decl_kind.Z3_OP_TO_REAL:
      return first;
    case Z3_decl_kind.Z3_OP_IS_INT:
      return eq(operation('floor', args), first);
    case Z3_decl_kind.Z3_OP_XOR:
    case Z3_decl_kind.Z3_OP_DISTINCT:
      return args.length === 2 || kind === Z3_decl_kind.Z3_OP_DISTINCT ? createAllDistinct(args) : undefined;
    case Z3_decl_kind.Z3_OP_POWER: {
      const degree = second.op === 'numeral' ? second.value.valueOf() : 0;
      return Number.isInteger(degree) && degree > 0 && degree < 64 ? mul(...range(degree).map(() => first)) : undefined;
    }
    default:
      return undefined;
  }
}

interface ReadOptions {
  /** If true, a symbol that Z3 introduced is converted to a `generated` symbol. */
  readonly shouldNameInternalSymbols?: boolean;
  /** The model that contains the expression. It is required for converting binders. */
  readonly model?: Z3_model;
}

/** Limits the recursion, because Z3 may evaluate a `select` on an array to a term that contains the same array. */
const MAX_INDEX_VARIABLES = 200;

/** Converts Z3's `expression` to a term, or returns `undefined` if it uses a construct that terms cannot represent. */
export function convertAstToTerm(
  translator: Translator,
  expression: Z3_ast,
  { shouldNameInternalSymbols = false, model }: ReadOptions = {},
): Term | undefined {
  const { api } = getZ3();
  const { handle } = translator;
  const cache = new Map<Z3_ast, Term | undefined>();
  const visitAst = (ast: Z3_ast): Term | undefined => {
    if (!cache.has(ast)) cache.set(ast, translator.leafByAst.get(ast) ?? convertAst(ast));
    return cache.get(ast);
  };
  let indexVariableCount = 0;
  const readArray = (ast: Z3_ast): Term | undefined => {
    const sort = translator.sortByZ3Sort.get(api.get_sort(handle, ast));
    if (!sort || !model) return undefined;
    const index = variable(`#index${indexVariableCount++}`, sort.parts[0]);
    const entry = api.model_eval(handle, model, api.mk_select(handle, ast, translator.translateTerm(index)), false);
    const body = entry && indexVariableCount < MAX_INDEX_VARIABLES && visitAst(entry);
    return body ? createArrayTerm(index, body, sort.parts[1]) : undefined;
  };
  const readQuantifier = (ast: Z3_ast): Term | undefined => {
    const sorts = range(api.get_quantifier_num_bound(handle, ast)).map((index) =>
      translator.sortByZ3Sort.get(api.get_quantifier_bound_sort(handle, ast, index)),
    );
    if (!model || !sorts.every((sort) => sort !== undefined)) return undefined;
    const bound = sorts.map((sort) => variable(`#index${indexVariableCount++}`, sort));
    // Z3 uses de Bruijn indices, which count from the innermost variable.
    const constants = bound.map((boundVariable) => translator.translateTerm(boundVariable)).reverse();
    const body = visitAst(api.substitute_vars(handle, api.get_quantifier_body(handle, ast), constants));
    return body && quantify(api.is_quantifier_forall(handle, ast) ? 'forall' : 'exists', bound, body);
  };
  const convertAst = (ast: Z3_ast): Term | undefined => {
    const kind = api.get_ast_kind(handle, ast);
    if (kind === Z3_ast_kind.Z3_QUANTIFIER_AST)
      return api.is_lambda(handle, ast) ? readArray(ast) : readQuantifier(ast);
    if (kind !== Z3_ast_kind.Z3_APP_AST && kind !== Z3_ast_kind.Z3_NUMERAL_AST) return undefined;
    if (kind === Z3_ast_kind.Z3_NUMERAL_AST) {
      const sort = api.get_sort(handle, ast);
      const sortKind = api.get_sort_kind(handle, sort);
      if (sortKind === Z3_sort_kind.Z3_BV_SORT)
        return createBitVectorLiteral(BigInt(api.get_numeral_string(handle, ast)), api.get_bv_sort_size(handle, sort));
      if (sortKind === Z3_sort_kind.Z3_INT_SORT || sortKind === Z3_sort_kind.Z3_REAL_SORT)
        return numeral(api.get_numeral_string(handle, ast));
    }
    if (api.is_algebraic_number(handle, ast)) return readAlgebraicNumber(translator, ast);
    if (api.is_as_array(handle, ast)) return readArray(ast);
    const application = api.to_app(handle, ast);
    const declaration = api.get_app_decl(handle, application);
    const args = range(api.get_app_num_args(handle, application)).map((index) =>
      visitAst(api.get_app_arg(handle, application, index)),
    );
    if (!args.every((arg) => arg !== undefined)) return undefined;
    const symbol = translator.symbolByDeclaration.get(declaration);
    if (symbol)
      return args.length < symbol.domain.length
        ? undefined
        : (['function', 'array', 'generated'].includes(symbol.kind) ? apply : builtin)(symbol, args);
    const declarationKind = api.get_decl_kind(handle, declaration);
    const coreTerm = applyCoreOperator(declarationKind, args);
    if (coreTerm) return coreTerm;
    if (declarationKind === Z3_decl_kind.Z3_OP_DT_IS) {
      const constructor = api.get_decl_func_decl_parameter(handle, declaration, 0);
      const value = translator.leafByAst.get(
        api.get_arity(handle, constructor) === 0 ? api.mk_app(handle, constructor, []) : ast,
      );
      const tester = getConstructors(args[0].sort).find(
        ({ constructorSymbol }) => constructorSymbol === translator.symbolByDeclaration.get(constructor),
      )?.tester;
      return tester ? builtin(tester, args) : value && eq(args[0], value);
    }
    const sort = translator.sortByZ3Sort.get(api.get_sort(handle, ast));
    const name = api.get_symbol_string(handle, api.get_decl_name(handle, declaration));
    const value = args.length === 0 ? /!val!(\d+)$/.exec(name) : null;
    if (value && sort) return element(`#${value[1]}`, sort);
    if (declarationKind !== Z3_decl_kind.Z3_OP_UNINTERPRETED) return readBuiltin(translator, ast, args);
    return shouldNameInternalSymbols && sort
      ? apply(
          createFunctionSymbol(
            `#z3 ${name}`,
            args.map((arg) => arg.sort),
            sort,
            'generated',
          ),
          args,
        )
      : undefined;
  };
  return visitAst(expression);
}
