// In a chain of updates, a property of the first function often holds of each successor. Proving it level by level
// avoids case splits over all levels at once.

import { areArraysEqual, unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import type { FormulaIndex } from '../../../logic/problem/problem';
import { getFormulas } from '../../../logic/problem/rules';
import { FunctionSymbol } from '../../../logic/symbol';
import { not, type Term } from '../../../logic/term';
import { collectApplications, collectFunctions, renameSymbols, collectSymbols } from '../../../logic/traverse';
import type { Group } from '../../reduction/group';
import { createPlan } from '../../reduction/plan';
import { withReduction } from '../../reduction/reduction';
import { computeCoreFromFacts } from '../core';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext } from '../search-context';

/** Shorter chains are fast enough with plain instantiation. */
const MIN_LEVELS = 6;

interface LevelLemma {
  readonly formula: Term;
  readonly premises: readonly Term[];
  readonly sources: readonly FormulaIndex[];
}

/**
 * If the group has one function, returns the unique lower function with the same signature, of which it is taken to be
 * an update. Otherwise returns `undefined`.
 */
function findUpdatedSymbol({ symbols, uses }: Group): FunctionSymbol | undefined {
  const [[groupSymbol], lowerSymbols] = [symbols, uses.flatMap((group) => group.symbols)];
  const sameSignature = lowerSymbols.filter(
    ({ domain, range }) =>
      symbols.length === 1 && range === groupSymbol.range && areArraysEqual(domain, groupSymbol.domain),
  );
  return sameSignature.length === 1 ? sameSignature[0] : undefined;
}

function proveLevelLemmas(
  { formulas, reductionState: { plan } }: SearchContext,
  deadline: Deadline,
): Map<FunctionSymbol, LevelLemma[]> {
  const lemmasBySymbol = new Map<FunctionSymbol, LevelLemma[]>();
  const assumptions = plan.ground.filter(({ formula }) => collectApplications([formula]).length === 0);
  for (const group of plan.groups.filter(({ symbols }) => symbols.length === 1)) {
    const [[symbol], previousSymbol] = [group.symbols, findUpdatedSymbol(group)];
    const groupOrigins = unique(group.rules.map(({ origin }) => origin));
    const previousLemmas = previousSymbol ? (lemmasBySymbol.get(previousSymbol) ?? []) : [];
    const statedLemmas = groupOrigins
      .filter((origin) => collectFunctions([formulas[origin]]).length === 1)
      .map((origin) => ({ formula: formulas[origin], premises: [], sources: [origin] }));
    const constants = collectSymbols(getFormulas(group.rules));
    const sources = unique([
      ...groupOrigins,
      ...assumptions
        .filter(({ formula }) => collectSymbols([formula]).every((usedSymbol) => constants.includes(usedSymbol)))
        .map(({ origin }) => origin),
    ]);
    const premises = [...sources.map((origin) => formulas[origin]), ...getFormulas(previousLemmas)];
    const propagatedLemmas = previousLemmas.flatMap((lemma) => {
      const formula = renameSymbols(lemma.formula, new Map([[previousSymbol as FunctionSymbol, symbol]]));
      const isProved = withReduction(
        createPlan([...premises, not(formula)], plan.declaredLevels),
        (reduction) => reduction.check(deadline) === 'unsat',
      );
      return isProved
        ? {
            formula,
            premises,
            sources: unique([...sources, ...previousLemmas.flatMap((previousLemma) => previousLemma.sources)]),
          }
        : [];
    });
    lemmasBySymbol.set(symbol, [...statedLemmas, ...propagatedLemmas]);
  }
  return lemmasBySymbol;
}

export const levelLemmasEngine: Engine = {
  name: 'level-lemmas',
  isApplicable: (context) =>
    !context.reductionAnswer &&
    context.repairCount === 0 &&
    context.reductionState.plan.groups.filter(findUpdatedSymbol).length >= MIN_LEVELS,
  run: (context, timeSlice) =>
    context.catchInstanceLimit(() => {
      const { formulas, reductionState } = context;
      const lemmasBySymbol = context.getOrCreateState(levelLemmasEngine, () => proveLevelLemmas(context, timeSlice));
      const ground = unique(reductionState.plan.ground.map(({ origin }) => origin));
      const usedLemmas = collectFunctions(getFormulas(reductionState.plan.ground)).flatMap(
        (symbol) => lemmasBySymbol.get(symbol) ?? [],
      );
      const statements = [...ground.map((origin) => ({ formula: formulas[origin], sources: [origin] })), ...usedLemmas];
      return withReduction(
        createPlan(getFormulas(statements), reductionState.plan.declaredLevels),
        (reduction): Outcome | undefined => {
          if (reduction.check(timeSlice) !== 'unsat') return undefined;
          const facts = reduction.facts.map((fact) => {
            const [origin, ...extraOrigins] = statements[fact.origin].sources;
            return { ...fact, origin, extraOrigins };
          });
          const lemmas = [...lemmasBySymbol.values()].flat().filter(({ premises }) => premises.length > 0);
          return {
            verdict: 'unsat',
            reason: { code: 'level-lemmas' },
            computeCore: (deadline) => ({ ...computeCoreFromFacts(facts, deadline), minimal: false }),
            derivation: { plan: reduction.plan, instances: reduction.instances.all, lemmas },
            facts,
          };
        },
      );
    }),
};
