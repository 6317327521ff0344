// Builds the tasks that quantify over the interpretations of symbols: `Eliminate`, `Entails` and `Express`.

import { unique } from '../../../base/collections';
import { createGuardedQuantifier } from '../../../logic/guards';
import { isNullSymbol } from '../../../logic/null';
import { getFormulas } from '../../../logic/problem/rules';
import { BOOL } from '../../../logic/sort';
import { FunctionSymbol, createFunctionSymbol } from '../../../logic/symbol';
import { apply, eq, forall, not, createParameters } from '../../../logic/term';
import { renameSymbols, collectSymbols } from '../../../logic/traverse';
import type { Task } from '../../specification';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { getSpan } from '../../text/span';
import { createDerivedStatement } from '../formulas/statements';
import type { LocSection } from '../syntax/file';
import type { TaskSource } from './task-source';

const getTaskLocation = (section: LocSection): Pick<Task, 'name' | 'header' | 'span'> => ({
  name: section.name?.text ?? '',
  header: section.header,
  span: getSpan(section),
});

function resolveHiddenRelations(source: TaskSource, section: LocSection, diagnostics: Diagnostic[]): FunctionSymbol[] {
  return section.operands.flatMap((name) =>
    source.lookupSymbols([name.text]).filter((symbol) => {
      const axiom = source.intervalGuards.axioms.find(({ formula }) => collectSymbols([formula]).includes(symbol));
      const related = axiom && [{ span: axiom.span, message: 'this axiom depends on it' }];
      if (symbol.range !== BOOL)
        diagnostics.push(
          createDiagnostic('bad-hiding', name, `only a relation can be hidden, but \`${name.text}\` is not a relation`),
        );
      else if (axiom)
        diagnostics.push(
          createDiagnostic('bad-hiding', name, `\`${name.text}\` cannot be hidden, because an axiom mentions it`, {
            related,
          }),
        );
      return symbol.range === BOOL && !axiom;
    }),
  );
}

export function createEliminationTask(source: TaskSource, section: LocSection, diagnostics: Diagnostic[]): Task {
  const goal = source.getStatements(section.clauses);
  const question = { kind: 'eliminate', hidden: resolveHiddenRelations(source, section, diagnostics) } as const;
  return {
    ...getTaskLocation(section),
    kind: 'eliminate',
    axioms: source.intervalGuards.getTaskAxioms(goal),
    goal,
    question,
  };
}

export function createEntailmentTask(source: TaskSource, section: LocSection, diagnostics: Diagnostic[]): Task {
  const [goal, right] = section.parts.map(({ clauses }) => source.getStatements(clauses));
  const hidden = resolveHiddenRelations(source, section, diagnostics);
  return {
    ...getTaskLocation(section),
    kind: 'entails',
    expected: 'unsat',
    axioms: source.intervalGuards.getTaskAxioms([...goal, ...right]),
    goal,
    question: { kind: 'entail', right: getFormulas(right), hidden, parameters: source.parameters },
  };
}

/**
 * Returns the task for `Express`, using Padoa's method: the goal asserts a second model of the axioms, over primed
 * symbols, that differs on the target symbol.
 */
export function createDefinabilityTask(source: TaskSource, section: LocSection): Task[] {
  const [[symbol], from] = [section.operands.slice(0, 1), section.operands.slice(1)].map((names) =>
    source.lookupSymbols(names.map(({ text }) => text)),
  );
  if (!symbol) return [];
  const args = createParameters(symbol, 'at');
  const axioms = source.intervalGuards.getTaskAxioms([
    createDerivedStatement(forall(args, eq(apply(symbol, args), apply(symbol, args))), section.header),
  ]);
  const allSymbols = unique([symbol, ...collectSymbols(getFormulas(axioms))]);
  let primes = "'";
  while (allSymbols.some(({ name }) => source.lookupSymbols([name + primes]).length > 0)) primes += "'";
  const primedCopies = new Map(
    allSymbols
      .filter((original) => !from.includes(original) && !isNullSymbol(original))
      .map((original) => [original, createFunctionSymbol(original.name + primes, original.domain, original.range)]),
  );
  const primedAxioms = axioms.map(({ formula, span }) =>
    createDerivedStatement(renameSymbols(formula, primedCopies), span),
  );
  const disagreement = createGuardedQuantifier(
    'exists',
    args,
    not(eq(apply(symbol, args), apply(primedCopies.get(symbol) ?? symbol, args))),
    source.intervalGuards.interval,
  );
  const goal = [
    ...primedAxioms.filter(({ formula }, index) => formula !== axioms[index].formula),
    createDerivedStatement(disagreement, section.header),
  ];
  return [
    {
      ...getTaskLocation(section),
      kind: 'express',
      expected: 'unsat',
      axioms,
      goal,
      question: { kind: 'define', symbol, from },
    },
  ];
}
