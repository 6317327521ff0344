// Detects matching loops: axioms whose instances match their own triggers with ever larger terms, so that E-matching
// diverges.

import type { Application, Term } from './term';
import { containsSubterm, isApplication, substitute, collectSubterms } from './traverse';

export interface AxiomWithPatterns {
  readonly formula: Term;
  readonly patterns: readonly (readonly Term[])[];
}

export interface MatchingLoop {
  /** The indices of the axioms in the loop. */
  readonly axioms: readonly number[];
  /** The first axiom's trigger in three successive iterations of the loop. */
  readonly terms: readonly Term[];
}

interface Rule {
  readonly axiom: number;
  readonly trigger: Application;
  /** The applications that an instance adds. */
  readonly generatedTerms: readonly Application[];
}

const MAX_LOOP_LENGTH = 3;
const MAX_STEPS = 200;

function matchPattern(pattern: Term, term: Term, values: Map<Term, Term>): boolean {
  if (pattern.op === 'variable') return (values.get(pattern) ?? (values.set(pattern, term), term)) === term;
  if (pattern.free.length === 0 || pattern.op !== term.op || pattern.args.length !== term.args.length)
    return pattern === term;
  return (
    (!('symbol' in pattern && 'symbol' in term) || pattern.symbol === term.symbol) &&
    pattern.args.every((arg, index) => matchPattern(arg, term.args[index], values))
  );
}

function createTriggerRules({ formula, patterns }: AxiomWithPatterns, axiom: number): Rule[] {
  if (formula.op !== 'forall') return [];
  const parts = collectSubterms(formula.args);
  const applications = parts
    .filter(isApplication)
    .filter(({ free }) => free.length > 0 && free.every((boundVariable) => formula.bound.includes(boundVariable)));
  const coversAllVariables = (term: Term): term is Application =>
    isApplication(term) && formula.bound.every((boundVariable) => term.free.includes(boundVariable));
  const isMatchable = (term: Term): boolean =>
    collectSubterms([term]).every(({ op, free }) => op === 'apply' || op === 'variable' || free.length === 0);
  const candidateTriggers = applications.filter(coversAllVariables).filter(isMatchable);
  // Without a pattern the solver selects the trigger, so a loop is certain only if there is exactly one candidate.
  const triggers =
    patterns.length > 0
      ? patterns.flatMap((members) => (members.length === 1 ? members.filter(coversAllVariables) : []))
      : candidateTriggers.length === 1
        ? candidateTriggers
        : [];
  // A term that is equated with a variable creates no new equivalence class.
  const termsEqualToVariables = parts.flatMap(({ op, args }) =>
    op === 'eq' && args.some((arg) => arg.op === 'variable') ? args : [],
  );
  return triggers.map((trigger) => ({
    axiom,
    trigger,
    generatedTerms: applications.filter(
      (application) => application !== trigger && !termsEqualToVariables.includes(application),
    ),
  }));
}

export function findMatchingLoops(axioms: readonly AxiomWithPatterns[]): MatchingLoop[] {
  const rules = axioms.flatMap(createTriggerRules);
  const byHead = Map.groupBy(rules, ({ trigger }) => trigger.symbol);
  const loops = new Map<number, MatchingLoop>();
  for (const first of rules) {
    let stepCount = 0;
    const searchLoop = (
      rule: Rule,
      values: ReadonlyMap<Term, Term>,
      path: readonly number[],
    ): MatchingLoop | undefined => {
      for (const generatedTerm of rule.generatedTerms)
        for (const next of byHead.get(generatedTerm.symbol) ?? []) {
          if (++stepCount > MAX_STEPS) return undefined;
          const [term, substitution] = [substitute(generatedTerm, values), new Map<Term, Term>()];
          if (!matchPattern(next.trigger, term, substitution)) continue;
          const isGrowing =
            next === first &&
            [...substitution].some(
              ([boundVariable, value]) => value !== boundVariable && containsSubterm(value, boundVariable),
            );
          const loop = isGrowing
            ? { axioms: path, terms: [first.trigger, term, substitute(term, substitution)] }
            : path.length < MAX_LOOP_LENGTH &&
              !path.includes(next.axiom) &&
              searchLoop(next, substitution, [...path, next.axiom]);
          if (loop) return loop;
        }
      return undefined;
    };
    const loop = loops.has(first.axiom) ? undefined : searchLoop(first, new Map(), [first.axiom]);
    if (loop) loops.set(first.axiom, loop);
  }
  return [...loops.values()];
}
