// Proposals that rewrite axioms into equivalent forms.
import { Deadline } from '../../../base/deadline';
import { clausifyFormula } from '../../../logic/clausify';
import { findInverseApplication } from '../../../logic/problem/levels';
import { getClauses } from '../../../logic/problem/rules';
import { normalizeComparisons } from '../../../logic/simplify';
import { BOOL, isNumeric } from '../../../logic/sort';
import { NameGenerator } from '../../../logic/symbol';
import { and, apply, eq, forall, implies, le, or, variable } from '../../../logic/term';
import {
  collectApplications,
  getDisjuncts,
  createFreshNameGenerator,
  createSymbolNameGenerator,
} from '../../../logic/traverse';
import { eliminateUniversal } from '../../projection/quantifiers';
import { flattenClause } from '../../reduction/flatten';
import { classifyRule } from '../catalogue/classes';
import type { LocalityContext } from '../result';
import { toAxiom, type Proposal, proposeRewrite, getRewritableRules, createReplacements } from './proposal';

/** Proposes to eliminate the variables that occur under no function symbol. */
export const proposeShielding = (context: LocalityContext, deadline: Deadline): Proposal[] =>
  proposeRewrite('Eliminate the variables that are not function arguments', context, ({ formula }) => {
    const applications = collectApplications([formula]);
    const unshieldedVariables = formula.free.filter(
      (freeVariable) => !applications.some(({ free }) => free.includes(freeVariable)),
    );
    if (unshieldedVariables.length === 0 || !unshieldedVariables.every(({ sort }) => isNumeric(sort) || sort === BOOL))
      return undefined;
    const parts = Map.groupBy(getDisjuncts(formula), ({ free }) =>
      unshieldedVariables.some((freeVariable) => free.includes(freeVariable)),
    );
    const eliminated = eliminateUniversal(
      unshieldedVariables,
      or(parts.get(true) ?? []),
      deadline.createSubDeadline(0.3),
    );
    if (!eliminated) return undefined;
    return clausifyFormula(
      or([...(parts.get(false) ?? []), normalizeComparisons(eliminated)]),
      new NameGenerator(),
    ).map((clause) => toAxiom(clause, context.group.symbols));
  });

export const proposeFlattening = (context: LocalityContext): Proposal[] =>
  proposeRewrite('Flatten and linearise', context, ({ formula }) => {
    const { formula: flatFormula, patterns } = flattenClause(formula, context.group.symbols);
    const isFlat = patterns.every((application) => collectApplications([formula]).includes(application));
    return isFlat ? undefined : [toAxiom(flatFormula, context.group.symbols)];
  });

/**
 * Proposes one joint monotonicity axiom. Instances of per-argument monotonicity miss pairs of points that differ in
 * several arguments.
 */
export function proposeJointMonotonicity(context: LocalityContext, deadline: Deadline): Proposal[] {
  const { symbols } = context.group;
  const monotoneRules = getRewritableRules(context).flatMap((rule) => {
    const ruleClass = classifyRule(rule.formula, symbols, deadline);
    return ruleClass.kind === 'monotone' && ruleClass.symbol && ruleClass.domain.op === 'truth'
      ? [{ rule, symbol: ruleClass.symbol, directions: ruleClass.directions }]
      : [];
  });
  return [...Map.groupBy(monotoneRules, ({ symbol }) => symbol)].flatMap(([symbol, symbolRules]) => {
    const jointDirections = symbol.domain.map((_, index) =>
      [...new Set(symbolRules.map(({ directions }) => directions[index]))].filter((direction) => direction !== 0),
    );
    if (symbolRules.length < 2 || symbol.domain.length < 2 || jointDirections.some(({ length }) => length > 1))
      return [];
    const names = createSymbolNameGenerator(getClauses(context.plan));
    const low = symbol.domain.map((sort, index) => variable(names.generateName(`x${index + 1}`), sort));
    const high = low.map((lowVariable, index) =>
      jointDirections[index].length === 0
        ? lowVariable
        : variable(names.generateName(`y${index + 1}`), lowVariable.sort),
    );
    const premises = jointDirections.flatMap((signs, index) =>
      signs.map((sign) => (sign > 0 ? le(low[index], high[index]) : le(high[index], low[index]))),
    );
    const law = forall(
      [...new Set([...low, ...high])],
      implies(and(premises), le(apply(symbol, low), apply(symbol, high))),
    );
    const replace = createReplacements(
      context,
      new Map(symbolRules.map(({ rule }, index) => [rule, index === 0 ? [law] : []])),
    );
    return [
      {
        title: `State that ${symbol.name} is monotone jointly in all its arguments`,
        equivalent: true,
        replace,
        basis: symbolRules.map(({ rule }) => rule.origin),
      },
    ];
  });
}

/** Proposes an injectivity axiom for each function that has a left inverse, which implies it. */
export const proposeInjectivity = ({ group }: LocalityContext): Proposal[] =>
  group.rules.flatMap(({ formula, origin }) => {
    const inner = getDisjuncts(formula).length === 1 ? findInverseApplication(formula)?.args[0] : undefined;
    if (inner?.op !== 'apply' || inner.symbol.kind === 'generated') return [];
    const [x] = inner.free;
    const y = variable(createFreshNameGenerator([formula]).generateSuccessorName(x.name), x.sort);
    const law = forall([x, y], implies(eq(inner, apply(inner.symbol, [y])), eq(x, y)));
    return [{ title: `Add that ${inner.symbol.name} is injective`, equivalent: true, add: [law], basis: [origin] }];
  });
