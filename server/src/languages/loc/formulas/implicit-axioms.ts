// Generates the implicit axioms of a file: those for `Derivatives`, `reach` and Boolean algebras.

import { range } from '../../../base/collections';
import { createBooleanAlgebraAxioms } from '../../../logic/boolean-algebra';
import { createDerivativeAxiom, isRealFunction } from '../../../logic/derivatives';
import {
  getDistanceSymbol,
  createInductionAxioms,
  getLinkName,
  createPathAxioms,
  getReachSymbol,
} from '../../../logic/paths';
import { getFormulas } from '../../../logic/problem/rules';
import { createFunctionSymbol, FunctionSymbol, stripPrimes } from '../../../logic/symbol';
import { collectSymbols } from '../../../logic/traverse';
import type { Name } from '../../parsing/outline';
import type { Specification, Statement } from '../../specification';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { joinSpans, type Span } from '../../text/span';
import type { Declarations } from '../names/declarations';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { createDerivedStatement } from './statements';

export function createDerivativeAxioms(
  sections: readonly LocSection[],
  symbols: Specification['symbols'],
  state: ReadonlySet<string>,
  diagnostics: Diagnostic[],
): Statement[] {
  const resolveRealFunction = (name: Name): FunctionSymbol | undefined => {
    const symbol = symbols.get(name.text)?.symbol;
    if (symbol && isRealFunction(symbol) && !state.has(stripPrimes(name.text))) return symbol;
    diagnostics.push(createDiagnostic('sort-mismatch', name, 'expected a fixed function from one real to a real'));
    return undefined;
  };
  return filterSections(sections, 'Derivatives').flatMap(({ operands }) =>
    range(operands.length / 2).flatMap((pairIndex) => {
      const names = operands.slice(2 * pairIndex, 2 * pairIndex + 2);
      const [derivative, antiderivative] = names.map(resolveRealFunction);
      return derivative && antiderivative
        ? createDerivedStatement(createDerivativeAxiom({ antiderivative, derivative }), joinSpans(names[0], names[1]))
        : [];
    }),
  );
}

/** Generated axioms and the symbols that they define. */
export interface ImplicitAxioms {
  readonly symbols: readonly FunctionSymbol[];
  readonly statements: readonly Statement[];
}

export const createAlgebraAxioms = ({ sorts }: Declarations): ImplicitAxioms[] =>
  [...sorts.values()].flatMap(({ algebra, declaration }) => {
    return algebra
      ? {
          symbols: [algebra.complement, algebra.top, algebra.bottom],
          statements: createBooleanAlgebraAxioms(algebra).map((axiom) => createDerivedStatement(axiom, declaration)),
        }
      : [];
  });

export interface ReachabilityAxioms extends ImplicitAxioms {
  readonly link: FunctionSymbol;
}

/**
 * Returns the axioms of each link that is used in `reach`. Induction is instantiated with the predicates and numeric
 * terms of one variable in `nonStepStatements`. A primed link gets separate axioms only if it occurs outside the steps,
 * because a step already includes the axioms of its next state.
 */
export function createReachabilityAxioms(
  nonStepStatements: readonly Statement[],
  stepStatements: readonly Statement[],
  { symbols, state }: { readonly symbols: Specification['symbols']; readonly state: ReadonlySet<string> },
): ReachabilityAxioms[] {
  const spansByLinkName = new Map<string, Span>();
  for (const statement of [...nonStepStatements, ...stepStatements]) {
    for (const name of collectSymbols([statement.formula]).flatMap((symbol) => getLinkName(symbol) ?? [])) {
      const linkName = state.has(stripPrimes(name)) && stepStatements.includes(statement) ? stripPrimes(name) : name;
      if (!spansByLinkName.has(linkName)) spansByLinkName.set(linkName, statement.span);
    }
  }
  return [...spansByLinkName].flatMap(([name, span]) => {
    // A primed link that occurs only through a primed `Define` is not in `symbols`.
    const { symbol } = symbols.get(name) ?? symbols.get(stripPrimes(name))!;
    const link = symbol.name === name ? symbol : createFunctionSymbol(name, symbol.domain, symbol.range);
    const formulas = [...createPathAxioms(link), ...createInductionAxioms(link, getFormulas(nonStepStatements))];
    return {
      link,
      symbols: [getReachSymbol(link), getDistanceSymbol(link)],
      statements: formulas.map((axiom) => createDerivedStatement(axiom, span)),
    };
  });
}

/**
 * Returns the axioms to check for locality. Implicit axioms are included only if `sourceAxioms` mention their symbols.
 */
export function removeUnusedImplicitAxioms(
  axioms: readonly Statement[],
  sourceAxioms: readonly Statement[],
  implicitAxioms: readonly ImplicitAxioms[],
): readonly Statement[] {
  if (implicitAxioms.length === 0) return axioms;
  const usedSymbols = collectSymbols(getFormulas(sourceAxioms));
  const unusedAxioms = implicitAxioms
    .filter(({ symbols }) => !symbols.some((symbol) => usedSymbols.includes(symbol)))
    .flatMap(({ statements }) => statements);
  return axioms.filter((axiom) => !unusedAxioms.includes(axiom));
}
