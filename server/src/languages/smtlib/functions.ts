// Applies the declared and defined functions of a script to arguments.
import { apply, type Term, variable } from '../../logic/term';
import { createRewriter, substitute, collectSubterms } from '../../logic/traverse';
import { MAX_DEFINITION_NODES, MAX_NESTING } from '../text/limits';
import type { Span } from '../text/span';
import { checkArity } from './failures';
import { type Argument, checkSort } from './operators';
import type { DeclaredFunction, DefinedFunction } from './scope';
import type { Atom } from './syntax/expression';
import {
  createArrayValue,
  getArrayEntry,
  getIndexVariables,
  isArray,
  toScriptSort,
  toScalarValue,
  toScalarWithSort,
  createSizeLimitError,
  type Value,
  getSourceSort,
} from './values';

function expandDefinition({ parameters, body }: DefinedFunction, args: readonly Value[]): Value {
  if (parameters.length === 0) return body;
  if (body.term.treeSize > MAX_DEFINITION_NODES && collectSubterms([body.term]).length > MAX_DEFINITION_NODES)
    throw createSizeLimitError();
  if (body.term.depth > MAX_NESTING) throw createSizeLimitError();
  const replacements = new Map<Term, Term>();
  const arrays = new Map<unknown, Value>();
  parameters.forEach(({ term: parameter }, index) => {
    const arg = args[index];
    if (parameter.op !== 'apply') return void replacements.set(parameter, arg.term);
    // The free variables of an array argument are replaced by placeholders until the final substitution, so that the
    // body's quantifiers cannot capture them.
    const indices = getIndexVariables(arg);
    const outerVariables = arg.term.free.filter((freeVariable) => !indices.includes(freeVariable));
    const placeholders = new Map(
      outerVariables.map((freeVariable) => [freeVariable, variable(`|${freeVariable.name}|`, freeVariable.sort)]),
    );
    for (const [original, placeholder] of placeholders) replacements.set(placeholder, original);
    arrays.set(parameter.symbol, { ...arg, term: substitute(arg.term, placeholders) });
  });
  const substituteArrays = createRewriter((term) => {
    const array = term.op === 'apply' && arrays.get(term.symbol);
    return array ? getArrayEntry(array, term.args) : term;
  });
  const term = substitute(arrays.size > 0 ? substituteArrays(body.term) : body.term, replacements);
  return isArray(body) ? { ...body, term } : toScalarWithSort(term, getSourceSort(body));
}

export function applyEntry(
  entry: DeclaredFunction | DefinedFunction,
  name: Atom,
  args: readonly Argument[],
  span: Span,
): Value {
  if (entry.kind === 'macro') {
    checkArity(span, name.text, args.length, entry.parameters.length);
    return expandDefinition(
      entry,
      args.map((arg, index) => checkSort(arg, entry.parameters[index])),
    );
  }
  const { symbol } = entry;
  checkArity(span, name.text, args.length, symbol.kind === 'array' ? 0 : symbol.domain.length);
  if (symbol.kind === 'array') return createArrayValue(symbol);
  return toScalarValue(
    apply(
      symbol,
      args.map((arg, index) => checkSort(arg, toScriptSort(symbol.domain[index])).term),
    ),
  );
}
