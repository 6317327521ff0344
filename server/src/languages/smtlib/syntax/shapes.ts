// Finds where an S-expression deviates from the syntax of a command or a term, and reports what was expected.
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { MAX_NESTING } from '../../text/limits';
import { describeExpression, type Expression, getHeadSymbol, isShallow, isSymbol, getChildren } from './expression';

interface Shape {
  readonly name: string;
  findError(expression: Expression): Diagnostic | undefined;
}

const createMismatchError = (name: string, actual: Expression): Diagnostic =>
  createDiagnostic('syntax', actual, `expected ${name}, found ${describeExpression(actual)}`);

const createAtomShape = (name: string, ...kinds: Expression['kind'][]): Shape => ({
  name,
  findError: (expression) => (kinds.includes(expression.kind) ? undefined : createMismatchError(name, expression)),
});

/** Creates the shape of a list that starts with `requiredShapes`, followed by any number of `repeatedShape`. */
const createListShape = (name: string, requiredShapes: readonly Shape[], repeatedShape?: Shape): Shape => ({
  name,
  findError(expression) {
    if (expression.kind !== 'list') return createMismatchError(name, expression);
    const { items, end } = expression;
    for (const [index, item] of items.entries()) {
      const shape = requiredShapes.at(index) ?? repeatedShape;
      const error = shape ? shape.findError(item) : createMismatchError('`)`', item);
      if (error) return error;
    }
    const missing = requiredShapes.at(items.length);
    return missing && createDiagnostic('syntax', { start: end - 1, end }, `expected ${missing.name}, found \`)\``);
  },
});

const createNonEmptyListShape = (name: string, member: Shape): Shape => createListShape(name, [member], member);
const createFormShape = (requiredShapes: readonly Shape[], repeatedShape?: Shape): Shape =>
  createListShape('a list', [ANY, ...requiredShapes], repeatedShape);

const ANY: Shape = { name: 'an expression', findError: () => undefined };
const SYMBOL = createAtomShape('a name', 'symbol');
const NUMERAL = createAtomShape('a numeral', 'numeral');
const INDEX = createAtomShape('an index', 'numeral', 'decimal', 'bits', 'string', 'symbol');
const INDEXED = createFormShape([SYMBOL, INDEX], INDEX);

const createIdentifierShape = (name: string): Shape => ({
  name,
  findError: (expression) =>
    (getHeadSymbol(expression) === '_' ? INDEXED : createAtomShape(name, 'symbol')).findError(expression),
});

const SORT: Shape = {
  name: 'a sort',
  findError(expression) {
    const isApplied = expression.kind === 'list' && getHeadSymbol(expression) !== '_';
    return (
      isApplied
        ? createListShape('a sort', [createIdentifierShape('a sort'), SORT], SORT)
        : createIdentifierShape('a sort')
    ).findError(expression);
  },
};

const QUALIFIED = createFormShape([createIdentifierShape('a name'), SORT]);
const FUNCTION: Shape = {
  name: 'the name of a function',
  findError: (expression) =>
    (getHeadSymbol(expression) === 'as' ? QUALIFIED : createIdentifierShape(FUNCTION.name)).findError(expression),
};

const TERM: Shape = {
  name: 'a term',
  findError(expression) {
    if (expression.kind !== 'list')
      return expression.kind === 'keyword' ? createMismatchError('a term', expression) : undefined;
    if (expression.items.length === 0) return createMismatchError('a term', expression);
    return (TERMS.get(getHeadSymbol(expression) ?? '') ?? APPLICATION).findError(expression);
  },
};

const APPLICATION = createListShape(
  'a term',
  [FUNCTION, { ...TERM, name: 'an argument (a constant takes no brackets)' }],
  TERM,
);
const VARIABLES = createListShape(
  'a list of variables, such as `((x Int))`',
  [],
  createListShape('a variable and its sort in brackets, such as `(x Int)`', [SYMBOL, SORT]),
);
const BINDINGS = createNonEmptyListShape(
  'a list of bindings, such as `((x 1))`',
  createListShape('a name and a term in brackets, such as `(x 1)`', [SYMBOL, TERM]),
);
const CASES = createNonEmptyListShape(
  'a list of cases',
  createListShape('a pattern and a term in brackets', [ANY, TERM]),
);

const TERMS = new Map<string, Shape>([
  ['_', INDEXED],
  ['as', QUALIFIED],
  ['let', createFormShape([BINDINGS, TERM])],
  ['match', createFormShape([TERM, CASES])],
  ['!', createFormShape([TERM, createAtomShape('an attribute, such as `:named`', 'keyword')], ANY)],
  ...['forall', 'exists', 'lambda'].map((binder) => [binder, createFormShape([VARIABLES, TERM])] as const),
]);

const COMMANDS = new Map<string, Shape>([
  ['assert', createFormShape([TERM])],
  ['check-sat', createFormShape([], TERM)],
  ['check-sat-assuming', createFormShape([createListShape('a list of assumptions', [], TERM)])],
  ['declare-const', createFormShape([SYMBOL, SORT])],
  ['declare-fun', createFormShape([SYMBOL, createListShape('the sorts of the arguments in brackets', [], SORT), SORT])],
  ['declare-sort', createFormShape([SYMBOL, NUMERAL])],
  ['define-const', createFormShape([SYMBOL, SORT, TERM])],
  ['define-fun', createFormShape([SYMBOL, VARIABLES, SORT, TERM])],
  ['define-fun-rec', createFormShape([SYMBOL, VARIABLES, SORT, TERM])],
  ['define-sort', createFormShape([SYMBOL, createListShape('the parameters in brackets', [], SYMBOL), SORT])],
  ['push', createFormShape([NUMERAL])],
  ['pop', createFormShape([NUMERAL])],
]);

/** Returns the syntax error of a term in a context where the grammar accepts any S-expression, such as `:pattern`. */
export const findTermError = (expression: Expression): Diagnostic | undefined =>
  isShallow(expression)
    ? TERM.findError(expression)
    : createDiagnostic('limit', expression, `a term in this context may be nested at most ${MAX_NESTING} levels deep`);

/** Returns the diagnostic for a command that the grammar rejects. */
export function getCommandError(command: Expression): Diagnostic {
  const first = getChildren(command).at(0);
  if (!isSymbol(first) || first.quoted) return createMismatchError('the name of a command', first ?? command);
  return (
    (isShallow(command) ? COMMANDS.get(first.text)?.findError(command) : undefined) ??
    createMismatchError(`a well-formed \`${first.text}\``, command)
  );
}
