// Round-trip validation of printed formulas. Each formula that the user may insert is parsed again in the context of
// the file and compared with the original.

import { unique } from '../base/collections';
import { createPrinter } from '../languages/printer';
import { readTerm, type SourceFile } from '../languages/source';
import { getErrorDiagnostics, type Specification } from '../languages/specification';
import { applyEdits } from '../languages/text/edits';
import type { TextEdit } from '../languages/text/span';
import { haveSameCanonicalForm } from '../logic/canonical';
import type { Term } from '../logic/term';
import { collectSubterms } from '../logic/traverse';
import type { GroupStatus, Repair } from '../reasoning/locality/status';
import { areUnaffectedByInterval } from './results/interval-guards';

/**
 * Returns the symbols and elements in `formulas` that the file does not declare, keyed by name. The analyses introduce
 * them.
 */
export function collectNewNames(
  { symbols, abbreviations }: Specification,
  formulas: readonly Term[],
): Map<string, Term> {
  const namedTerms = collectSubterms(formulas).flatMap((term): (readonly [string, Term])[] =>
    term.op === 'apply'
      ? [[term.symbol.name, term] as const]
      : term.op === 'element'
        ? [[term.name, term] as const]
        : [],
  );
  return new Map(namedTerms.filter(([name]) => !symbols.has(name) && !abbreviations.has(name)));
}

const textCache = new WeakMap<Specification, WeakMap<Term, { readonly text?: string }>>();

function findRoundTripText(specification: Specification, formula: Term): string | undefined {
  const { language, style } = specification;
  // The implicit guards of an `Interval` are redundant if this test passes, so they are omitted from the comparison.
  if (!areUnaffectedByInterval(specification, [formula])) return undefined;
  const context = specification.interval ? { ...specification, interval: undefined } : specification;
  const styles = [style, { ...style, reachingNull: true }, { ...style, reachingNull: true, sorted: true }];
  const newNames = collectNewNames(specification, [formula]);
  return unique(styles.map((candidateStyle) => createPrinter({ language, style: candidateStyle })(formula))).find(
    (text) => {
      const parseResult = readTerm(context, text, newNames);
      return 'term' in parseResult && haveSameCanonicalForm(parseResult.term, formula);
    },
  );
}

/**
 * Returns text that parses to `formula` in this file, preferably in the file's style, or `undefined` if there is none.
 */
export function getInsertableText(specification: Specification, formula: Term): string | undefined {
  const texts = textCache.get(specification) ?? new WeakMap<Term, { text?: string }>();
  textCache.set(specification, texts);
  if (!texts.has(formula)) texts.set(formula, { text: findRoundTripText(specification, formula) });
  return texts.get(formula)?.text;
}

/** Returns a note if the displayed text of `formula` would have a different meaning when inserted into the file. */
export function getInsertionNote(specification: Specification, formula: Term): string | undefined {
  if (getInsertableText(specification, formula) !== undefined) return undefined;
  return areUnaffectedByInterval(specification, [formula])
    ? 'the formula cannot be expressed in the syntax of this file, so it cannot be pasted unchanged'
    : 'its variables range over all numbers, including those outside the Interval';
}

export const getRepairFormulas = ({ replace, add }: Repair): Term[] => [
  ...replace.flatMap(({ replacements }) => replacements),
  ...add,
];

/**
 * Returns the repairs whose formulas are all insertable. Repairs that set levels are excluded for scripts, which have
 * no levels.
 */
export const getInsertableRepairs = (specification: Specification, { repairs }: GroupStatus): Repair[] =>
  repairs.filter(
    (repair) =>
      (repair.levels.length === 0 || specification.language === 'loc') &&
      getRepairFormulas(repair).every((formula) => getInsertableText(specification, formula) !== undefined),
  );

/** Returns true if each step has the same inputs in both. A constant is an input only while no other section mentions it. */
export function haveSameStepInputs(left: Specification, right: Specification): boolean {
  const [leftInputs, rightInputs] = [left, right].map(
    ({ system }) => new Set(system?.steps.flatMap(({ inputs }) => inputs)),
  );
  return leftInputs.symmetricDifference(rightInputs).size === 0;
}

/**
 * Returns true if `edits`, which insert `insertedFormulas`, are safe to suggest. Sorts are inferred from the whole
 * file, so the edited text is parsed again. It must have no additional errors, each existing name must retain its sort,
 * each new name must have its sort from the formulas, and the step inputs must not change.
 */
export function isRoundTripSafe(
  {
    source,
    text,
    specification,
  }: { readonly source: SourceFile; readonly text: string; readonly specification: Specification },
  edits: readonly TextEdit[],
  insertedFormulas: readonly Term[],
): boolean {
  if (!insertedFormulas.every((formula) => getInsertableText(specification, formula) !== undefined)) return false;
  const editedSpecification = source.readAlternativeText(applyEdits(text, edits));
  const isSortPreserved = ([name, { sort }]: [string, Term]): boolean =>
    (editedSpecification.symbols.get(name)?.symbol.range ?? sort) === sort;
  return (
    getErrorDiagnostics(editedSpecification).length <= getErrorDiagnostics(specification).length &&
    haveSameStepInputs(specification, editedSpecification) &&
    [...specification.symbols].every(
      ([name, { symbol }]) => (editedSpecification.symbols.get(name)?.symbol ?? symbol) === symbol,
    ) &&
    (specification.language !== 'loc' || [...collectNewNames(specification, insertedFormulas)].every(isSortPreserved))
  );
}
