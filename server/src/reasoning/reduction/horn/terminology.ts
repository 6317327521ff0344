// Converts a plan to a terminology, if it consists only of subsumptions between concepts and of role axioms.
import { toNegationNormalForm } from '../../../logic/negation';
import type { FormulaIndex } from '../../../logic/problem/problem';
import { BOOL } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import { FALSE, le, type Term } from '../../../logic/term';
import { getConjuncts, getDisjuncts, collectSubterms } from '../../../logic/traverse';
import { parseRoleRule } from '../fragments/roles';
import type { Plan } from '../plan';

/**
 * The premises and the conclusion are subsumptions. Without `conclusion`, the clause states that the premises do not
 * all hold.
 */
export interface HornClause {
  readonly premises: readonly Term[];
  readonly conclusion?: Term;
  readonly origin: FormulaIndex;
}

/** `chain[0](chain[1](…(x))) <= bound(x)`, or `<= x` without a bound. */
export interface Inclusion {
  readonly chain: readonly FunctionSymbol[];
  readonly bound?: FunctionSymbol;
  readonly origin: FormulaIndex;
}

export interface Terminology {
  readonly clauses: readonly HornClause[];
  readonly inclusions: readonly Inclusion[];
  /** Maps each role to the index of its monotonicity axiom. */
  readonly roles: ReadonlyMap<FunctionSymbol, FormulaIndex>;
}

function toSubsumptions(atom: Term): Term[] | undefined {
  const [low, high] = atom.args;
  if (atom.op !== 'le' && atom.op !== 'eq') return undefined;
  return low.sort === BOOL ? undefined : atom.op === 'le' ? [atom] : [le(low, high), le(high, low)];
}

function toHornClauses(formula: Term, origin: FormulaIndex): HornClause[] | undefined {
  const literals = getDisjuncts(formula).filter((literal) => literal !== FALSE);
  const premises = literals.filter(({ op }) => op === 'not').map(({ args }) => toSubsumptions(args[0]));
  const positiveLiterals = literals.filter(({ op }) => op !== 'not');
  const conclusions = positiveLiterals.flatMap(getConjuncts).map(toSubsumptions);
  if (
    positiveLiterals.length > 1 ||
    !premises.every((parsed) => parsed !== undefined) ||
    !conclusions.every((parsed) => parsed !== undefined)
  )
    return undefined;
  const clause = { premises: premises.flat(), origin };
  return positiveLiterals.length === 0 ? [clause] : conclusions.flat().map((conclusion) => ({ ...clause, conclusion }));
}

export function toTerminology({ ground, groups }: Plan): Terminology | undefined {
  if (!groups.every(({ closure }) => closure?.kind === 'roles')) return undefined;
  const roles = new Map<FunctionSymbol, FormulaIndex>();
  const inclusions: Inclusion[] = [];
  for (const { formula, origin } of groups.flatMap(({ rules }) => rules)) {
    const rule = parseRoleRule(formula);
    if (rule?.kind === 'inclusion') inclusions.push({ ...rule, origin });
    else if (rule?.directions.join() === '1') roles.set(rule.symbol, origin);
    else return undefined;
  }
  const parsedClauses = ground.flatMap(({ formula, origin }) =>
    getConjuncts(toNegationNormalForm(formula)).map((part) => toHornClauses(part, origin)),
  );
  if (!parsedClauses.every((parsed) => parsed !== undefined)) return undefined;
  const clauses = parsedClauses.flat();
  const sides = clauses
    .flatMap(({ premises, conclusion }) => [...premises, ...(conclusion ? [conclusion] : [])])
    .flatMap(({ args }) => args);
  const isConcept = (term: Term): boolean =>
    (term.sort.kind === 'semilattice' || term.sort.kind === 'poset') &&
    (term.op === 'meet' ||
      (term.op === 'apply' && (term.args.length === 0 || (roles.has(term.symbol) && term.args[0].sort === term.sort))));
  return collectSubterms(sides).every(isConcept) ? { clauses, inclusions, roles } : undefined;
}
