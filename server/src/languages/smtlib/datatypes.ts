// Reads datatype declarations, and applies their constructors, testers and selectors.

import { areArraysEqual, cartesianProduct, unique } from '../../base/collections';
import { collectComponentSorts } from '../../logic/carriers';
import { isAssignableTo, INT, Sort } from '../../logic/sort';
import { builtin, element, eq, type Term } from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { UnsupportedFeatureError } from './failures';
import type { DatatypeDeclaration, DatatypeMember, ScopeEntry, Introduction, Scope } from './scope';
import { instantiateDatatype } from './sorts';
import {
  getHeadSymbol,
  isSymbol,
  getChildren,
  getAtomText,
  type Atom,
  type Command,
  type Expression,
} from './syntax/expression';
import { toScriptSort, type Value, getSourceSort } from './values';

interface DatatypeSyntax {
  readonly name: Expression | undefined;
  readonly parameters: readonly Expression[];
  readonly constructors: readonly Expression[];
}

function parseDatatypeBody(name: Expression | undefined, body: Expression | undefined): DatatypeSyntax {
  const isParametric = body !== undefined && getHeadSymbol(body) === 'par';
  const [, parameters, constructors] = getChildren(body);
  return isParametric
    ? { name, parameters: getChildren(parameters), constructors: getChildren(constructors) }
    : { name, parameters: [], constructors: getChildren(body) };
}

function parseDatatypes(command: Command): DatatypeSyntax[] {
  const [, first, second] = command.items;
  if (getHeadSymbol(command)?.endsWith('datatype')) return [parseDatatypeBody(first, second)];
  // Before SMT-LIB 2.6, the first list contained the sort parameters, and each datatype started with its name.
  if (getChildren(first).at(0)?.kind === 'list')
    return getChildren(first).map((sort, index) =>
      parseDatatypeBody(getChildren(sort)[0], getChildren(second).at(index)),
    );
  return getChildren(second).map((declaration) => ({
    name: getChildren(declaration).at(0),
    parameters: getChildren(first),
    constructors: getChildren(declaration).slice(1),
  }));
}

function getMemberNames(constructors: readonly Expression[]): Atom[] {
  return constructors.flatMap((constructor) => {
    const [name, ...fields] = constructor.kind === 'list' ? constructor.items : [constructor];
    return [
      name,
      isSymbol(name) ? { ...name, text: `is-${name.text}` } : undefined,
      ...fields.map((field) => getChildren(field).at(0)),
    ].filter(isSymbol);
  });
}

/** Returns the names that `command` introduces, using only its syntax. */
export const getDatatypeNames = (command: Command): Omit<Introduction, 'entry'>[] =>
  parseDatatypes(command).flatMap(({ name, constructors }) => [
    ...(isSymbol(name) ? [{ namespace: 'sort' as const, name }] : []),
    ...getMemberNames(constructors).map((member) => ({ namespace: 'term' as const, name: member })),
  ]);

const isWellFormedConstructor = (constructor: Expression): boolean =>
  isSymbol(constructor) ||
  getChildren(constructor).every((item, index) =>
    index === 0 ? isSymbol(item) : getChildren(item).length === 2 && isSymbol(getChildren(item)[0]),
  );

export function declareDatatypes(command: Command, outerScope: Scope): Introduction[] {
  const newDatatypes = new Map<string, DatatypeDeclaration>();
  const scope: Scope = {
    lookUp: (namespace, name) =>
      (namespace === 'sort' ? newDatatypes.get(name) : undefined) ?? outerScope.lookUp(namespace, name),
    getNames: (namespace) => outerScope.getNames(namespace),
  };
  const declarations = parseDatatypes(command);
  for (const { name, parameters, constructors } of declarations) {
    const isLegacyParametric = parameters.length > 0 && parameters === getChildren(command.items[1]);
    if (
      !isSymbol(name) ||
      constructors.length === 0 ||
      !constructors.every(isWellFormedConstructor) ||
      isLegacyParametric
    )
      throw new UnsupportedFeatureError('datatypes in this form');
    newDatatypes.set(name.text, {
      kind: 'datatype',
      name: name.text,
      parameters: parameters.map(getAtomText),
      constructors,
      scope,
    });
  }
  const members = new Map<string, Introduction & { entry: DatatypeMember }>();
  for (const datatype of newDatatypes.values()) {
    // Instantiating the parameters with Int reports errors at the declaration and records every name lookup.
    const sort = instantiateDatatype(
      datatype,
      datatype.parameters.map(() => toScriptSort(INT)),
    );
    if (!isInhabited(sort)) throw new UnsupportedFeatureError('uninhabited datatypes');
    for (const name of getMemberNames(datatype.constructors)) {
      const existing = members.get(name.text)?.entry ?? outerScope.lookUp('term', name.text);
      const datatypes = unique([...(existing?.kind === 'member' ? existing.datatypes : []), datatype]);
      members.set(name.text, { namespace: 'term', name, entry: { kind: 'member', datatypes } });
    }
  }
  const sorts = declarations.map(({ name }): Introduction => ({
    namespace: 'sort',
    name: name as Atom,
    entry: newDatatypes.get(getAtomText(name)) as ScopeEntry,
  }));
  return [...sorts, ...members.values()];
}

function isInhabited(sort: Sort, path: readonly Sort[] = []): boolean {
  if (sort.kind !== 'datatype') return true;
  return (
    !path.includes(sort) &&
    getConstructors(sort).some(({ constructorSymbol }) =>
      constructorSymbol.domain.every((field) => isInhabited(field, [...path, sort])),
    )
  );
}

export function applyTester(constructor: string, value: Term): Term | undefined {
  if (value.sort.values.includes(constructor)) return eq(value, element(constructor, value.sort));
  const match = getConstructors(value.sort).find(({ constructorSymbol }) => constructorSymbol.name === constructor);
  return match && builtin(match.tester, [value]);
}

function applyConstructor(name: string, sort: Sort, args: readonly Term[]): Term | undefined {
  if (sort.values.includes(name) && args.length === 0) return element(name, sort);
  const constructorSymbol = getConstructors(sort).find(
    (candidate) => candidate.constructorSymbol.name === name,
  )?.constructorSymbol;
  return constructorSymbol?.domain.length === args.length &&
    args.every((arg, index) => isAssignableTo(arg.sort, constructorSymbol.domain[index]))
    ? builtin(constructorSymbol, args)
    : undefined;
}

/**
 * Returns the instances of `datatype` that a constructor with argument sorts `domain` may return. Each sort parameter
 * ranges over the component sorts of `domain`.
 */
function getCandidateSorts(datatype: DatatypeDeclaration, domain: readonly Sort[]): Sort[] {
  const componentSorts = collectComponentSorts(domain);
  const existingInstances = componentSorts.filter(({ name }) => name.startsWith(`(${datatype.name} `));
  const choices =
    componentSorts.length ** datatype.parameters.length > 100
      ? []
      : [...cartesianProduct(datatype.parameters.map(() => componentSorts.map(toScriptSort)))];
  return [...existingInstances, ...choices.map((choice) => instantiateDatatype(datatype, choice))];
}

/**
 * Applies the constructor, tester or selector `name`, or returns `undefined` if no unique overload matches.
 * `expectedSort` is the sort given with `as`.
 */
export function applyMember(
  { datatypes }: DatatypeMember,
  name: string,
  values: readonly Value[],
  expectedSort?: Sort,
): Term | undefined {
  const [args, domain] = [values.map(({ term }) => term), values.map(getSourceSort)];
  const selector =
    args.length === 1 &&
    getConstructors(args[0].sort)
      .flatMap(({ selectors }) => selectors)
      .find((candidate) => candidate.name === name);
  if (selector) return builtin(selector, args);
  const testerTerm =
    args.length === 1 && name.startsWith('is-') ? applyTester(name.slice('is-'.length), args[0]) : undefined;
  const sorts = expectedSort ? [expectedSort] : datatypes.flatMap((datatype) => getCandidateSorts(datatype, domain));
  const candidates = unique(sorts.flatMap((sort) => applyConstructor(name, sort, args) ?? []));
  const exactMatches = candidates.filter((term) => term.op !== 'builtin' || areArraysEqual(term.symbol.domain, domain));
  return (
    testerTerm ??
    (candidates.length === 1
      ? candidates[0]
      : exactMatches.length === 1 && args.length > 0
        ? exactMatches[0]
        : undefined)
  );
}
