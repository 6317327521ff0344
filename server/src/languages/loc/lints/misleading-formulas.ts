// Warnings about formulas that are well sorted but probably do not have the intended meaning.
import { collectDereferencedPointers } from '../../../logic/guards';
import { isNull } from '../../../logic/null';
import { INT, isPointer, REAL } from '../../../logic/sort';
import { and, distinct, operation, type Term, type Variable } from '../../../logic/term';
import { getConjuncts, containsSubterm, isApplication } from '../../../logic/traverse';
import type { SymbolInfo } from '../../specification';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic, Fix } from '../../text/diagnostic';
import { joinSpans, type Span } from '../../text/span';
import { printLoc } from '../print';

/** Returns text that means `term` in the current clause, or `undefined` if there may be none. */
export type SourcePrinter = (term: Term) => string | undefined;

/** The fix changes the meaning of a valid formula, so it is not preferred. */
function createRewriteFixes(span: Span, text: string | undefined, title = `Write \`${text}\``): Fix[] {
  return text === undefined ? [] : [createReplacementFix(title, span, text, false)];
}

/** Warns if the `sides` of an equation are an integer symbol and a fraction, or a quotient that may be non-integer. */
export function checkIntegerFractionEquation(
  spans: readonly Span[],
  sides: readonly Term[],
  symbols: ReadonlyMap<string, SymbolInfo>,
  print: SourcePrinter,
): Diagnostic[] {
  const fractionIndex = sides.findIndex(({ op, sort }) => sort === REAL && (op === 'numeral' || op === 'divide'));
  const [fraction, otherSide] = [sides[fractionIndex], sides[1 - fractionIndex]];
  if (fractionIndex < 0 || otherSide.op !== 'apply' || otherSide.sort !== INT) return [];
  const { name } = otherSide.symbol;
  const notes = [`its sort comes from: ${symbols.get(name)?.sortOrigin ?? ''}`];
  const equationSpan = joinSpans(spans[0], spans[1]);
  if (fraction.op === 'numeral')
    return [
      createDiagnostic(
        'integer-fraction',
        equationSpan,
        `\`${name}\` has the sort int, so it never equals this fraction`,
        { notes },
      ),
    ];
  if (fraction.args.some(({ sort }) => sort !== INT)) return [];
  const message = `\`/\` is real division and \`${name}\` is an integer, so this is false unless the division is exact`;
  return [
    createDiagnostic('integer-fraction', equationSpan, message, {
      notes,
      fixes: createRewriteFixes(spans[fractionIndex], print(operation('div', fraction.args))),
    }),
  ];
}

/** Warns about a chain such as `a != b != c`, which does not imply `a != c`. */
export function checkChainedDisequations(span: Span, comparisons: readonly Term[], print: SourcePrinter): Diagnostic[] {
  if (comparisons.length < 2 || comparisons.some(({ op }) => op !== 'not')) return [];
  const terms = [comparisons[0].args[0].args[0], ...comparisons.map(({ args }) => args[0].args[1])];
  const fixes = createRewriteFixes(span, print(distinct(terms)), 'Make the terms pairwise distinct');
  return [
    createDiagnostic(
      'chained-disequation',
      span,
      'a chain of `!=` compares only adjacent terms, so the first and the last may be equal',
      {
        fixes,
      },
    ),
  ];
}

/** Returns the conclusions of `formula`, descending through conjunctions and the right sides of implications. */
const collectConclusions = (formula: Term): Term[] =>
  formula.op === 'implies'
    ? collectConclusions(formula.args[1])
    : formula.op === 'and'
      ? getConjuncts(formula).flatMap(collectConclusions)
      : [formula];

/**
 * Warns if a null guard weakens a conclusion. The implicit guard of a `FORALL` covers the entire `body`, including the
 * conclusions that do not dereference the guarded pointer.
 */
export function checkNullGuardWeakening(span: Span, bound: readonly Variable[], body: Term): Diagnostic[] {
  if (!bound.some(({ sort }) => isPointer(sort))) return [];
  const conclusions = collectConclusions(body);
  const pointer = collectDereferencedPointers(bound, body).find((candidate) => {
    const isNonNullAssertion = ({ op, args: [atom] }: Term): boolean =>
      op === 'not' && atom.op === 'eq' && atom.args.includes(candidate) && atom.args.some(isNull);
    const isDereferencedIn = (formula: Term): boolean =>
      collectDereferencedPointers(bound, formula).includes(candidate);
    const isInPremise = body.op === 'implies' && containsSubterm(body.args[0], candidate);
    return (
      isApplication(candidate) &&
      !isInPremise &&
      conclusions.some((conclusion) => isNonNullAssertion(conclusion) || !isDereferencedIn(conclusion))
    );
  });
  if (!pointer) return [];
  const message = `a subformula dereferences \`${printLoc(pointer)}\`, so the entire formula is vacuous where that pointer is null`;
  return [
    createDiagnostic('null-guard', span, message, {
      notes: ['move a conclusion that must also hold in the null case to a separate clause'],
    }),
  ];
}

/**
 * Warns about a conclusion such as `t >= 0, t <= 10`. After `-->` a comma is a disjunction, so it is trivially true.
 */
export function checkDisjunctiveBounds(span: Span, { op, args: bounds }: Term, print: SourcePrinter): Diagnostic[] {
  if (op !== 'or' || bounds.length !== 2 || !bounds.every((bound) => bound.op === 'le' || bound.op === 'lt')) return [];
  const [lower, upper] = bounds[0].args[0].op === 'numeral' ? bounds : bounds.toReversed();
  const [[lowerBound, lowerTerm], [upperTerm, upperBound]] = [lower.args, upper.args];
  if (
    lowerTerm !== upperTerm ||
    lowerBound.op !== 'numeral' ||
    upperBound.op !== 'numeral' ||
    lowerBound.value.gte(upperBound.value)
  )
    return [];
  return [
    createDiagnostic(
      'trivial-conclusion',
      span,
      'one of these bounds always holds, and after `-->` a comma means "or"',
      {
        fixes: createRewriteFixes(span, print(and([lower, upper]))),
      },
    ),
  ];
}
