// Reads the commands that declare or define names.
import { INT, REAL } from '../../logic/sort';
import { createFunctionSymbol } from '../../logic/symbol';
import { apply, eq, forall, TRUE } from '../../logic/term';
import { collectSymbols } from '../../logic/traverse';
import type { Statement } from '../specification';
import { joinSpans } from '../text/span';
import { getDatatypeNames } from './datatypes';
import { ARRAY_VALUES_FEATURE, UnsupportedFeatureError } from './failures';
import type { Claim } from './claims';
import { checkSort } from './operators';
import type { ScopeEntry, Introduction, Scope } from './scope';
import { readScalarSort, readSort } from './sorts';
import {
  getAttributeValues,
  getHeadSymbol,
  isSymbol,
  getChildren,
  getAtomText,
  walkExpression,
  type Atom,
  type Command,
  type Expression,
} from './syntax/expression';
import { findTermError } from './syntax/shapes';
import type { TermReader } from './terms';
import { createArrayValue, isArray, toScriptSort, toScalarValue, type Value } from './values';

export function declareFunction(
  name: string,
  parameters: readonly Expression[],
  result: Expression,
  scope: Scope,
): ScopeEntry {
  const domain = parameters.map((sort) => readScalarSort(sort, scope));
  const { indices, element } = readSort(result, scope);
  if (indices.length === 0) return { kind: 'function', symbol: createFunctionSymbol(name, domain, element) };
  if (domain.length > 0) throw new UnsupportedFeatureError(ARRAY_VALUES_FEATURE);
  return { kind: 'function', symbol: createFunctionSymbol(name, indices, element, 'array') };
}

function bindParameter([name, sortExpression]: readonly Expression[], index: number, reader: TermReader): Value {
  const sort = readSort(sortExpression, reader.scope);
  if (!isArray(sort)) return toScalarValue(reader.bindVariable(name as Atom, sort.element));
  const value = createArrayValue(
    createFunctionSymbol(`${getAtomText(name)}|${index}`, sort.indices, sort.element, 'generated'),
  );
  reader.locals.bindLocal({ name: name as Atom, value, isVariable: false });
  return value;
}

/**
 * Reads a function definition. The returned statement asserts `TRUE` and only records the occurrences in the body for
 * editor features.
 */
export function defineFunction({ items }: Command, reader: TermReader): { entry: ScopeEntry; statement: Statement } {
  const [result, bodyExpression] = items.slice(-2);
  const span = joinSpans(items[2], bodyExpression);
  const statementInfo = reader.beginStatement(span.start);
  const variables = items.length > 4 ? getChildren(items[2]) : [];
  const parameters = variables.map((parameter, index) => bindParameter(getChildren(parameter), index, reader));
  const sort = readSort(result, reader.scope);
  const body = { ...checkSort(reader.readValue(bodyExpression), sort), isReal: sort.element === REAL };
  return {
    entry: { kind: 'macro', parameters, body, hasQuantifier: statementInfo.hasQuantifier },
    statement: { formula: TRUE, span, occurrences: statementInfo.occurrences, derived: true },
  };
}

/** Reads recursive definitions. Each declares its function and asserts its defining equation for all arguments. */
export function defineRecursiveFunctions(
  command: Command,
  reader: TermReader,
): { introductions: readonly Introduction[]; claims: readonly (readonly Claim[])[] } {
  const { items } = command;
  const isMutuallyRecursive = getHeadSymbol(command) === 'define-funs-rec';
  const [heads, bodies] = isMutuallyRecursive
    ? [getChildren(items[1]).map(getChildren), getChildren(items[2])]
    : [[items.slice(1, 4)], [items[4]]];
  if (
    heads.length !== bodies.length ||
    heads.some((head) => head.length !== 3 || !isSymbol(head[0])) ||
    bodies.some(findTermError)
  )
    throw new UnsupportedFeatureError('recursive definitions in this form');
  const symbols = heads.map(([name, parameters, result]) => {
    const domain = getChildren(parameters).map((parameter) => readScalarSort(getChildren(parameter)[1], reader.scope));
    const symbol = createFunctionSymbol(getAtomText(name), domain, readScalarSort(result, reader.scope));
    reader.namedTerms.set(symbol.name, { namespace: 'term', name: name as Atom, entry: { kind: 'function', symbol } });
    return symbol;
  });
  const claims = heads.map(([, parameters], index): Claim => {
    const span = joinSpans(isMutuallyRecursive ? bodies[index] : parameters, bodies[index]);
    const [statementInfo, { height }] = [reader.beginStatement(span.start), reader.locals];
    const symbol = symbols[index];
    const bound = getChildren(parameters).map((parameter, argIndex) =>
      reader.bindVariable(getChildren(parameter)[0] as Atom, symbol.domain[argIndex]),
    );
    const formula = forall(
      bound,
      eq(apply(symbol, bound), checkSort(reader.readValue(bodies[index]), toScriptSort(symbol.range)).term),
    );
    reader.locals.unbindTo(height);
    return {
      ...statementInfo,
      formula,
      span,
      derived: true,
      isAxiom: true,
      symbols: collectSymbols([formula]),
      labels: [],
    };
  });
  return { introductions: [...reader.namedTerms.values()], claims: [claims] };
}

export function defineSort({ items }: Command, scope: Scope): ScopeEntry {
  const parameters = getChildren(items[2]).map(getAtomText);
  // Instantiating the parameters with Int reports errors at the definition and records every name lookup in its body.
  readSort(items[3], scope, new Map(parameters.map((name) => [name, toScriptSort(INT)])));
  return { kind: 'alias', parameters, body: items[3], scope };
}

type IntroducedName = Omit<Introduction, 'entry'>;

const toIntroducedNames = (
  namespace: IntroducedName['namespace'],
  names: readonly (Expression | undefined)[],
): IntroducedName[] => names.filter(isSymbol).map((name) => ({ namespace, name }));

const getFirstItem = (expression: Expression): Expression | undefined =>
  expression.kind === 'list' ? expression.items.at(0) : expression;

function collectLabels(command: Command): Expression[] {
  const labels: Expression[] = [];
  walkExpression(
    command,
    (node) => node.kind === 'list' && getHeadSymbol(node) === '!' && labels.push(...getAttributeValues(node, ':named')),
  );
  return labels;
}

/** Returns the names that `command` introduces, using only its syntax. */
export function getIntroducedNames(command: Command): IntroducedName[] {
  const commandName = getHeadSymbol(command) ?? '';
  const first = command.items.at(1);
  if (/^declare-(co)?datatypes?$/.test(commandName)) return getDatatypeNames(command);
  if (commandName === 'define-funs-rec') return toIntroducedNames('term', getChildren(first).map(getFirstItem));
  const declaredNames = /^(declare|define)-/.test(commandName)
    ? toIntroducedNames(commandName.endsWith('-sort') ? 'sort' : 'term', [first])
    : [];
  return [...declaredNames, ...toIntroducedNames('term', collectLabels(command))];
}
