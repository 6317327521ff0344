// Monotone roles of any arity into a poset or a semilattice, with inclusions such as `r(x, s(y, z)) <= t(x, y, z)`. A
// partial model extends to the down-sets of its elements, where a role yields the down-closure of its values at smaller
// arguments.

import { cartesianProduct } from '../../../base/collections';
import { getOrigins, type Rule } from '../../../logic/problem/rules';
import { isNumeric, Sort } from '../../../logic/sort';
import { FunctionSymbol } from '../../../logic/symbol';
import { apply, le, not, or, variable, type Application, type Term } from '../../../logic/term';
import { createSubstitution, isApplication, createFreshNameGenerator, substitute } from '../../../logic/traverse';
import type { Closure } from '../group';
import { parseRoleRule } from './roles';

/** `applications` are those of the left side, outermost first, with each nested application replaced by a variable. */
interface Inclusion {
  readonly applications: readonly Application[];
  readonly bound: Term;
  readonly flatFormula: Term;
}

type Directions = ReadonlyMap<FunctionSymbol, readonly number[]>;

const isConcept = ({ kind }: Sort): boolean => kind === 'poset' || kind === 'semilattice';

/**
 * Parses `clause` as an inclusion. Each variable must occur once on the left and have the same monotonicity direction
 * on both sides.
 */
function parseInclusion(clause: Term, directions: Directions): Inclusion | undefined {
  const [low, bound] = clause.args;
  if (clause.op !== 'le' || !isApplication(low)) return undefined;
  const [applications, premises, directionByVariable] = [[] as Application[], [] as Term[], new Map<Term, number>()];
  const names = createFreshNameGenerator([clause]);
  const flattenApplication = (application: Term): Application | undefined => {
    const symbolDirections = isApplication(application) && directions.get(application.symbol);
    if (!symbolDirections || !isApplication(application)) return undefined;
    const args = application.args.map((arg, index) => {
      if (arg.sort !== application.symbol.domain[index] || directionByVariable.has(arg)) return undefined;
      if (arg.op === 'variable') return (directionByVariable.set(arg, symbolDirections[index]), arg);
      const [inner, innerVariable] = [
        isConcept(arg.sort) && flattenApplication(arg),
        variable(names.generateName('u'), arg.sort),
      ];
      if (inner) premises.push(not(le(innerVariable, inner)));
      return inner ? innerVariable : undefined;
    });
    if (!args.every((arg) => arg !== undefined)) return undefined;
    applications.unshift(apply(application.symbol, args));
    return applications[0];
  };
  const outer = flattenApplication(low);
  const isValidBound = isApplication(bound)
    ? directions.has(bound.symbol) &&
      bound.args.every(
        (arg, index) =>
          arg.sort === bound.symbol.domain[index] &&
          directionByVariable.get(arg) === directions.get(bound.symbol)?.[index],
      )
    : directionByVariable.has(bound);
  return outer && isValidBound ? { applications, bound, flatFormula: or([...premises, le(outer, bound)]) } : undefined;
}

export function createCompositionClosure(
  rules: readonly Rule[],
  symbols: readonly FunctionSymbol[],
): Closure | undefined {
  if (symbols.length === 0 || !symbols.every(({ range }) => isConcept(range))) return undefined;
  const monotonicityRules = rules.flatMap((rule) => {
    const role = parseRoleRule(rule.formula);
    return role?.kind === 'monotone' ? { ...role, rule } : [];
  });
  const directions = new Map(
    monotonicityRules.map(({ symbol, directions: symbolDirections }) => [symbol, symbolDirections]),
  );
  const isRole = (symbol: FunctionSymbol): boolean =>
    symbol.domain.every((sort, index) => (isConcept(sort) ? directions.get(symbol)?.[index] === 1 : isNumeric(sort)));
  if (
    monotonicityRules.length !== symbols.length ||
    !symbols.every((symbol) => directions.has(symbol) && isRole(symbol))
  )
    return undefined;
  const otherRules = rules.filter((rule) => !monotonicityRules.some((monotonicity) => monotonicity.rule === rule));
  const inclusions = otherRules.map(({ formula }) => parseInclusion(formula, directions));
  if (!inclusions.every((inclusion) => inclusion !== undefined)) return undefined;
  const monotonicitySources = monotonicityRules.flatMap(({ rule }) => getOrigins(rule));
  const flatRules = otherRules.map((rule, index) =>
    inclusions[index].applications.length === 1
      ? rule
      : {
          formula: inclusions[index].flatFormula,
          origin: rule.origin,
          extraOrigins: [...(rule.extraOrigins ?? []), ...monotonicitySources],
        },
  );
  return {
    kind: 'roles',
    composes: true,
    rules: [...monotonicityRules.map(({ rule }) => rule), ...flatRules],
    *generateTerms(groundTerms): Iterable<Term> {
      for (const { applications, bound } of inclusions) {
        const relevantApplications = applications.filter(({ free }) =>
          free.some((freeVariable) => bound.free.includes(freeVariable)),
        );
        for (const groundApplications of isApplication(bound)
          ? cartesianProduct(relevantApplications.map(({ symbol }) => [...groundTerms.getApplications(symbol)]))
          : [])
          yield substitute(
            bound,
            createSubstitution(
              relevantApplications.flatMap(({ args }) => args),
              groundApplications.flatMap(({ args }) => args),
            ),
          );
      }
    },
  };
}
