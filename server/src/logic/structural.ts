// Equivalence-preserving rewrites that decompose datatype and array values whose structure is syntactically explicit.

import { collectComponentSorts } from './carriers';
import { negate, simplify, simplifyNode } from './simplify';
import { INT, type Sort } from './sort';
import type { NameGenerator } from './symbol';
import {
  and,
  builtin,
  eq,
  FALSE,
  forall,
  isQuantification,
  isValue,
  ite,
  operation,
  quantify,
  variable,
  replaceArgs,
  type Builtin,
  type Quantification,
  type Term,
} from './term';
import { isSelect, select } from './theories/arrays/index';
import { isConverted, isToNumber, toUnsignedInteger, toBits, toNumber } from './theories/bit-vectors/numbers';
import { getConstructors } from './theories/datatypes/index';
import { evaluateBuiltin } from './theories/index';
import {
  getConjuncts,
  getDisjuncts,
  memoize,
  createFreshNameGenerator,
  replaceSubterm,
  createRewriter,
  collectSubterms,
} from './traverse';
import { valueToTerm, getValue, type Value } from './value';

/**
 * The maximum number of cases into which a quantifier is split. Up to two variables have a higher limit, for sorts with
 * one constructor per bit.
 */
const MAX_CASES = 27;
const MAX_CASES_FOR_TWO_VARIABLES = 64 * 64;

export const isRecursive = (sort: Sort): boolean =>
  collectComponentSorts(getConstructors(sort).flatMap(({ constructorSymbol }) => constructorSymbol.domain)).includes(
    sort,
  );

/** Returns true for a non-recursive datatype with one constructor, whose values are tuples of their fields. */
export const isRecord = (sort: Sort): boolean => getConstructors(sort).length === 1 && !isRecursive(sort);

const isConstructed = (term: Term): term is Builtin => term.op === 'builtin' && term.symbol.kind === 'constructor';

const hasExplicitStructure = memoize((term): boolean =>
  term.op === 'ite'
    ? term.args.slice(1).some(hasExplicitStructure)
    : term.op === 'lambda' || isConstructed(term) || isConverted(term),
);

/** Distributes `term` over the branches of its `ite` argument at `argIndex`. */
function distributeOverIte(term: Term, argIndex: number): Term {
  const [condition, ...branches] = term.args[argIndex].args;
  const [then, otherwise] = branches.map((branch) =>
    simplifyStructureNode(replaceArgs(term, term.args.with(argIndex, branch))),
  );
  return simplifyNode(ite(condition, then, otherwise));
}

function simplifyEquation(term: Term): Term {
  const [left, right] = term.args;
  if (left.op === 'lambda' || right.op === 'lambda') {
    const index = variable(createFreshNameGenerator([term]).generateName('i'), left.sort.parts[0]);
    return simplifyStructures(forall([index], eq(select(left, index), select(right, index))));
  }
  if (left.sort.kind === 'bit-vector' && term.args.some((side) => collectSubterms([side]).some(isConverted)))
    return simplifyStructureNode(eq(simplifyStructureNode(toNumber(left)), simplifyStructureNode(toNumber(right))));
  if (left.sort.kind !== 'datatype') return term;
  const iteIndex = term.args.findIndex((side) => side.op === 'ite' && hasExplicitStructure(side));
  if (iteIndex >= 0) return distributeOverIte(term, iteIndex);
  if (isConstructed(left) && isConstructed(right))
    return left.symbol === right.symbol
      ? simplifyStructureNode(and(left.args.map((arg, index) => simplifyStructureNode(eq(arg, right.args[index])))))
      : FALSE;
  if (!isRecord(left.sort) || !term.args.some(isConstructed)) return term;
  const [{ selectors }] = getConstructors(left.sort);
  return simplifyStructureNode(
    and(
      selectors.map((field) =>
        simplifyStructureNode(
          eq(simplifyStructureNode(builtin(field, [left])), simplifyStructureNode(builtin(field, [right]))),
        ),
      ),
    ),
  );
}

function simplifyBuiltin(term: Builtin): Term {
  const [operand, index] = term.args;
  const value = term.args.every(isValue) ? evaluateBuiltin(term.symbol, term.args.map(getValue) as Value[]) : undefined;
  if (value !== undefined) return valueToTerm(value);
  if (!isSelect(term) && !isToNumber(term) && !['selector', 'tester'].includes(term.symbol.kind)) return term;
  if (operand.op === 'ite' && hasExplicitStructure(operand)) return distributeOverIte(term, 0);
  if (isToNumber(term)) return simplify(toUnsignedInteger(operand));
  if (!isSelect(term) || !isConstructed(operand)) return term;
  const [baseArray, storeIndex, entry] = operand.args;
  return operand.symbol.name === 'const'
    ? baseArray
    : simplifyStructureNode(
        ite(simplifyStructureNode(eq(index, storeIndex)), entry, simplifyStructureNode(select(baseArray, index))),
      );
}

/**
 * Returns one application to fresh variables per constructor of `sort`, or an empty list unless `sort` is a
 * non-recursive datatype.
 */
function createConstructorPatterns(sort: Sort, name: string, names: NameGenerator): Term[] {
  if (sort.kind !== 'datatype' || isRecursive(sort)) return [];
  return getConstructors(sort).map(({ constructorSymbol, selectors }) =>
    builtin(
      constructorSymbol,
      selectors.map((field) => variable(names.generateName(`${name}_${field.name}`), field.range)),
    ),
  );
}

/**
 * Returns a bound variable and the term that the body forces it to equal, or `undefined` if there is no such equation.
 */
function findDefiningEquation({ op, bound, args: [body] }: Quantification): readonly Term[] | undefined {
  const assumptions =
    op === 'exists'
      ? getConjuncts(body)
      : body.op === 'implies'
        ? getConjuncts(body.args[0])
        : getDisjuncts(body).map(negate);
  return assumptions
    .flatMap((assumption) => (assumption.op === 'eq' ? [assumption.args, assumption.args.toReversed()] : []))
    .find(([left, right]) =>
      bound.some(
        (boundVariable) =>
          boundVariable === left && boundVariable.sort === right.sort && !right.free.includes(boundVariable),
      ),
    );
}

function simplifyQuantifier(term: Quantification): Term {
  const { op, bound, args } = term;
  const substituteVariable = (boundVariable: Term, value: Term, added: Quantification['bound']): Term =>
    simplifyStructures(
      quantify(
        op,
        [...bound.filter((candidate) => candidate !== boundVariable), ...added],
        replaceSubterm(args[0], boundVariable, value),
      ),
    );
  const definition = findDefiningEquation(term);
  if (definition) return substituteVariable(definition[0], definition[1], []);
  const names = createFreshNameGenerator([term]);
  const isConvertedToInteger = (boundVariable: Term): boolean =>
    collectSubterms(args).some(
      (part) => isToNumber(part) && [part.args[0], ...part.args[0].args].includes(boundVariable),
    );
  const convertedVariable = bound.find(
    (boundVariable) => boundVariable.sort.kind === 'bit-vector' && isConvertedToInteger(boundVariable),
  );
  if (convertedVariable) {
    const number = variable(names.generateName('n'), INT);
    return substituteVariable(convertedVariable, toBits(number, convertedVariable.sort), [number]);
  }
  const patternsByVariable = bound.map(({ sort, name }) => createConstructorPatterns(sort, name, names));
  const splitIndex = patternsByVariable.findIndex(({ length }) => length > 0);
  const caseCounts = patternsByVariable.flatMap(({ length }) => length || []);
  const maxCases = caseCounts.length > 2 ? MAX_CASES : MAX_CASES_FOR_TWO_VARIABLES;
  if (splitIndex < 0 || caseCounts.reduce((total, count) => total * count) > maxCases) return term;
  const cases = patternsByVariable[splitIndex].map((pattern) =>
    substituteVariable(bound[splitIndex], pattern, pattern.free),
  );
  return simplifyNode(operation(op === 'forall' ? 'and' : 'or', cases));
}

function simplifyStructureNode(inputTerm: Term): Term {
  if (isSelect(inputTerm) && inputTerm.args[0].op === 'lambda') return simplifyStructures(simplifyNode(inputTerm));
  const term = simplifyNode(inputTerm);
  if (isQuantification(term)) return simplifyQuantifier(term);
  return term.op === 'eq' ? simplifyEquation(term) : term.op === 'builtin' ? simplifyBuiltin(term) : term;
}

export const simplifyStructures = (term: Term): Term => createRewriter(simplifyStructureNode)(term);
