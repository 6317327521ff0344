import { collectNonGroundApplications, type Rule } from '../../logic/problem/rules';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Application, Term } from '../../logic/term';
import type { GroundTerms } from './ground-terms';

/**
 * How a group is instantiated beyond the ground terms of the goal.
 * - `arrays`, `pairs` and `roles` add terms, at which the rules are then matched as usual.
 * - `pointers`, `finite` and `elements` let each variable range over all ground terms of its sort.
 * - `stratified` does the same, and includes the terms of its own instances.
 * - `hulls` adds no terms, and matches equivalent rules instead of the source rules.
 */
export type ClosureKind = 'arrays' | 'pairs' | 'roles' | 'hulls' | 'pointers' | 'finite' | 'stratified' | 'elements';

export interface Closure {
  readonly kind: ClosureKind;
  /** For `roles`: true if the group has inclusions other than unary ones. */
  readonly composes?: boolean;
  /** Yields the applications that must be defined, given those in `groundTerms`. */
  generateTerms?(groundTerms: GroundTerms): Iterable<Term>;
  /** Returns the instantiation domain of a `variable` of `clause` that no application binds. */
  getDomain?(clause: Term, variable: Term, groundTerms: GroundTerms): readonly Term[];
  /** Equivalent rules that are instantiated instead of the source rules. */
  readonly rules?: readonly Rule[];
}

/** The rules that constrain the same functions at one level. */
export interface Group {
  readonly level: number;
  readonly symbols: readonly FunctionSymbol[];
  readonly rules: readonly Rule[];
  /** The groups of the other functions that `rules` apply to variables. */
  readonly uses: readonly Group[];
  readonly closure?: Closure;
}

export const rangesOverSorts = ({ closure }: Group): boolean =>
  closure !== undefined && ['pointers', 'finite', 'stratified', 'elements'].includes(closure.kind);

export const getRulesToInstantiate = (group: Group): readonly Rule[] => group.closure?.rules ?? group.rules;

/**
 * Returns the non-ground applications of `symbols` in `clause`, innermost first. They are the patterns for matching.
 */
export const getPatterns = (clause: Term, symbols: readonly FunctionSymbol[]): Application[] =>
  collectNonGroundApplications(clause).filter((application) => symbols.includes(application.symbol));

/** Returns the direct and transitive dependencies of `group`, highest level first. */
export function collectLowerGroups(group: Group): Group[] {
  const lowerGroups = new Set(group.uses);
  for (const lower of lowerGroups) for (const dependency of lower.uses) lowerGroups.add(dependency);
  return [...lowerGroups].sort((first, second) => second.level - first.level);
}
