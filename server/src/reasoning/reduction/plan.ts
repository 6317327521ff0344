import { groupByConnectivity, unique } from '../../base/collections';
import { inferLevels, type Levels } from '../../logic/problem/levels';
import type { DeclaredLevel } from '../../logic/problem/problem';
import {
  getFormulas,
  normalizeFormulas,
  collectNonGroundApplications,
  type NormalForm,
  type Rule,
} from '../../logic/problem/rules';
import { isAbstract, isPartiallyOrdered, isTheorySort, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';
import { createArrayClosure } from './fragments/arrays';
import { toChordForm } from './fragments/chords';
import { createCompositionClosure } from './fragments/compositions';
import { createFiniteClosure, collectDefaultElements, type DefaultElements } from './fragments/finite';
import { createHullClosure } from './fragments/hulls';
import { createPairClosure } from './fragments/pairs';
import { createRoleClosure } from './fragments/roles';
import { isStratified, groupBySharedSorts } from './fragments/stratified';
import type { Closure, Group } from './group';

/** A problem in normal form with its rules grouped for instantiation. Creating it needs no solver. */
export interface Plan extends NormalForm {
  /** The groups in ascending order of level. */
  readonly groups: readonly Group[];
  readonly declaredLevels: readonly DeclaredLevel[];
  readonly defaultElements: DefaultElements;
}

/** Returns the function symbols that have a non-ground application in `rules`. */
export const collectAppliedSymbols = (rules: readonly Rule[]): FunctionSymbol[] =>
  unique(
    rules.flatMap(({ formula }) => collectNonGroundApplications(formula).map((application) => application.symbol)),
  );

/**
 * The locality theorems cover numbers, Booleans and declared sorts. Returns true if other theories occur in `rules`
 * only in ground terms.
 */
export const isInSupportedTheories = (rules: readonly Rule[]): boolean =>
  !collectSubterms(getFormulas(rules)).some(
    ({ op, sort, free }) => free.length > 0 && (op === 'builtin' || isTheorySort(sort)),
  );

function selectClosure(
  rules: readonly Rule[],
  symbols: readonly FunctionSymbol[],
  uses: readonly Group[],
  defaultElements: DefaultElements,
): Closure | undefined {
  if (!isInSupportedTheories(rules)) return undefined;
  // Restricting a model changes the functions into the restricted sorts, so their rules must be preserved too.
  const canRestrict = uses.every(
    (lower) =>
      lower.closure?.kind === 'pointers' ||
      lower.closure?.kind === 'finite' ||
      lower.symbols.every(({ range }) => !defaultElements.has(range)),
  );
  const isOrderAxiom = ({ formula }: Rule): boolean => formula.free.every(({ sort }) => isPartiallyOrdered(sort));
  if (symbols.length === 0 && rules.every(isOrderAxiom)) return { kind: 'elements' };
  return (
    (canRestrict ? createFiniteClosure(rules, defaultElements) : undefined) ??
    (uses.length === 0 ? createHullClosure(rules, symbols) : undefined) ??
    createRoleClosure(rules, symbols) ??
    createCompositionClosure(rules, symbols) ??
    createArrayClosure(rules, symbols) ??
    createPairClosure(rules, symbols)
  );
}

/** Groups `rules` by level and by shared symbols. If `defaultElements` is omitted, no group gets a closure. */
function groupRulesByLevel(rules: readonly Rule[], levels: Levels, defaultElements?: DefaultElements): Group[] {
  const getLevel = (rule: Rule): number =>
    Math.max(0, ...collectAppliedSymbols([rule]).map((symbol) => levels.get(symbol) ?? 1));
  const groupBySymbol = new Map<FunctionSymbol, Group>();
  return [...Map.groupBy(rules, getLevel)]
    .sort(([first], [second]) => first - second)
    .flatMap(([level, levelRules]) => {
      const getLevelSymbols = (subset: readonly Rule[]): FunctionSymbol[] =>
        collectAppliedSymbols(subset).filter((symbol) => (levels.get(symbol) ?? 1) === level);
      return groupByConnectivity(levelRules, (rule) => getLevelSymbols([rule])).map((members) => {
        const symbols = getLevelSymbols(members);
        const uses = unique(collectAppliedSymbols(members).flatMap((symbol) => groupBySymbol.get(symbol) ?? []));
        const group = {
          level,
          symbols,
          rules: members,
          uses,
          closure: defaultElements && selectClosure(members, symbols, uses, defaultElements),
        };
        for (const symbol of symbols) groupBySymbol.set(symbol, group);
        return group;
      });
    });
}

/**
 * Returns a single group if `rules` are all array properties or all role axioms, which are decided together regardless
 * of their levels.
 */
function tryCreateFragmentGroup(rules: readonly Rule[], levels: Levels): Group | undefined {
  if (!isInSupportedTheories(rules)) return undefined;
  const symbols = collectAppliedSymbols(rules);
  const closure =
    createRoleClosure(rules, symbols) ?? createCompositionClosure(rules, symbols) ?? createArrayClosure(rules, symbols);
  const level = symbols.reduce((maxLevel, symbol) => Math.max(maxLevel, levels.get(symbol) ?? 1), 0);
  return closure && { level, symbols, rules, uses: [], closure };
}

export function createPlanFromNormalForm(
  { ground, rules: sourceRules, skolemised }: NormalForm,
  declaredLevels: readonly DeclaredLevel[],
): Plan {
  const form = {
    ground,
    skolemised,
    rules: sourceRules.map((rule) => ({ ...rule, formula: toChordForm(rule.formula) ?? rule.formula })),
  };
  const levels = inferLevels(form.rules, declaredLevels);
  const defaultElements = collectDefaultElements(form.rules);
  const stratified = groupBySharedSorts(form.rules).filter(isStratified);
  const stratifiedRules = new Set(stratified.flat());
  const groups = groupByConnectivity(
    form.rules.filter((rule) => !stratifiedRules.has(rule)),
    (rule) => collectAppliedSymbols([rule]),
  ).flatMap((rules) => {
    const fragmentGroup = tryCreateFragmentGroup(rules, levels);
    return fragmentGroup ? [fragmentGroup] : groupRulesByLevel(rules, levels, defaultElements);
  });
  for (const rules of stratified)
    groups.push({ level: 1, symbols: collectAppliedSymbols(rules), rules, uses: [], closure: { kind: 'stratified' } });
  return {
    ...form,
    groups: groups.sort((first, second) => first.level - second.level),
    declaredLevels,
    defaultElements,
  };
}

export const createPlan = (formulas: readonly Term[], declaredLevels: readonly DeclaredLevel[]): Plan =>
  createPlanFromNormalForm(normalizeFormulas(formulas), declaredLevels);

/** Regroups the rules strictly by level, so that they are instantiated only at the ground terms of the goal. */
export const removeClosures = (plan: Plan): Plan => ({
  ...plan,
  groups: groupRulesByLevel(plan.rules, inferLevels(plan.rules, plan.declaredLevels)),
});

const MAX_READABLE_CLAUSES = 300;

/** Returns true if `ground` has too many clauses for a user to read a model value by value. */
export const isLargePlan = ({ ground }: Plan): boolean => ground.length > MAX_READABLE_CLAUSES;

/** Returns the abstract sorts that `rules` quantify over. */
export const getQuantifiedSorts = (rules: readonly Rule[]): Sort[] =>
  unique(rules.flatMap(({ formula }) => formula.free.map(({ sort }) => sort))).filter(isAbstract);
