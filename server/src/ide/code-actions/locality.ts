// Code actions that repair non-local axioms, or insert the witness of non-locality as a query.
import type { Group } from '../../api/analysis/file-analysis';
import { createLocalityDiagnostic } from '../../api/diagnostics/locality';
import { getRepairFormulas, haveSameStepInputs, isRoundTripSafe } from '../../api/insertable-text';
import type { Repair } from '../../api/results';
import { getTaskStatements } from '../../api/results/outcome';
import type { Snapshot } from '../../api/snapshot';
import { capitalizeText } from '../../base/text-format';
import type { IncluderSearchResult } from '../../languages/loc/restyle/declare';
import { createDeclarationEdits, readIncluderWithText, type SourceFile } from '../../languages/source';
import type { Specification } from '../../languages/specification';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { applyEdits } from '../../languages/text/edits';
import { containsSpan, areSpansTouching, type Span, type TextEdit } from '../../languages/text/span';
import { getFormulas } from '../../logic/problem/rules';
import type { Term } from '../../logic/term';
import { formatQuery } from '../query-text';
import type { Action } from './action';
import { replaceClause, insertClausesAfter, insertLinesAfter, findEnclosingSection } from './clause-edits';
import { createPatternPreservingPrinter } from './patterns';
import { isValidForEveryCheck } from './script-scopes';

const getSourceSpans = ({ status, statements }: Group): Span[] =>
  status.axioms.flatMap(({ axiom }) => (statements[axiom].derived ? [] : statements[axiom].span));

function createRepairEdits(snapshot: Snapshot, group: Group, { replace, add, levels }: Repair): TextEdit[] | undefined {
  const replaced = replace.map(({ axiom, replacements }) => ({ statement: group.statements[axiom], by: replacements }));
  const lastSpan = getSourceSpans(group).at(-1);
  if (!lastSpan || replaced.some(({ statement }) => statement.derived)) return undefined;
  // If the last clause is itself replaced or deleted, append the added formulas to its replacement.
  const lastReplacement = replaced.find(({ statement }) => statement.span.start === lastSpan.start);
  if (lastReplacement) lastReplacement.by = [...lastReplacement.by, ...add];
  const declarations = levels.flatMap((level) => createDeclarationEdits(snapshot.source, level));
  if (levels.length > 0 && snapshot.specification.language !== 'loc') return undefined;
  return [
    ...declarations,
    ...replaced.map(({ statement, by }) =>
      replaceClause(snapshot, statement.span, by, createPatternPreservingPrinter(snapshot, statement)),
    ),
    ...(lastReplacement ? [] : insertClausesAfter(snapshot, lastSpan, add)),
  ];
}

/**
 * Returns true if `includer` reads the axioms of `group` and the axioms that `edits` insert as the repaired file does, and
 * retains its step inputs. It may have a different `Default_sort` or `Interval`.
 */
function isValidForIncluder(
  { source, text }: Snapshot,
  includer: SourceFile,
  { statements }: Group,
  edits: readonly TextEdit[],
): boolean {
  const editedText = applyEdits(text, edits);
  const [original, edited] = [includer.getSpecification(), readIncluderWithText(includer, source, editedText)];
  const getAxioms = ({ axiomSets }: Specification): Set<Term> => new Set(getFormulas(axiomSets.flat()));
  const newAxioms = getAxioms(source.readAlternativeText(editedText)).difference(getAxioms(source.getSpecification()));
  return (
    new Set(getFormulas(statements)).isSubsetOf(getAxioms(original)) &&
    newAxioms.isSubsetOf(getAxioms(edited)) &&
    haveSameStepInputs(original, edited)
  );
}

/**
 * Returns an action for each applicable repair. One that is not known to make the axioms local is a refactoring, not a
 * fix for `diagnostic`.
 */
function getRepairActions(
  snapshot: Snapshot,
  group: Group,
  diagnostic: Diagnostic,
  searchIncluders?: () => IncluderSearchResult,
): Action[] {
  const includers = group.status.repairs.length > 0 ? (searchIncluders?.().includers ?? []) : [];
  const applicableRepairs = group.status.repairs.flatMap((repair) => {
    const edits = createRepairEdits(snapshot, group, repair);
    if (!edits?.length || !isRoundTripSafe(snapshot, edits, getRepairFormulas(repair))) return [];
    if (!includers.every((includer) => isValidForIncluder(snapshot, includer, group, edits))) return [];
    return isValidForEveryCheck(snapshot, edits, group, repair) ? [{ repair, edits }] : [];
  });
  const best = applicableRepairs.find(({ repair }) => repair.equivalent && repair.makesLocal);
  return applicableRepairs.map((candidate) => ({
    title: capitalizeText(candidate.repair.title),
    edits: candidate.edits,
    preferred: candidate === best,
    diagnostic: candidate.repair.makesLocal ? diagnostic : undefined,
  }));
}

const WITNESS_COMMENT = 'Unsatisfiable with the axioms, but satisfiable with their instances at its ground terms.';

function insertWitnessAsQuery(snapshot: Snapshot, witness: readonly Term[]): TextEdit[] | undefined {
  const section = snapshot.source.getOutline().sections.at(-1);
  const lines = [`% ${WITNESS_COMMENT}`, ...formatQuery(snapshot, 'witness', witness)];
  return section && insertLinesAfter(snapshot, section.span, lines, true);
}

/**
 * Inserts `witness` as a check directly after the last axiom, because the axioms hold only until their scope is popped.
 */
function insertWitnessAsCheck(
  snapshot: Snapshot,
  { statements }: Group,
  witness: readonly Term[],
): TextEdit[] | undefined {
  const lastAxiom = statements.reduce((latest, statement) =>
    statement.span.start > latest.span.start ? statement : latest,
  );
  const command = findEnclosingSection(snapshot, lastAxiom.span)?.span;
  // An assumption of a check is not asserted after that check.
  if (!command || snapshot.specification.tasks.some(({ span }) => containsSpan(span, command))) return undefined;
  const createInsertion = (lines: string[]): TextEdit[] =>
    insertLinesAfter(snapshot, command, [`; ${WITNESS_COMMENT}`, ...lines], true);
  const edits = createInsertion(formatQuery(snapshot, 'witness', witness));
  const { tasks } = snapshot.source.readAlternativeText(applyEdits(snapshot.text, edits));
  const check = tasks.find(({ span }) => span.start >= command.end);
  const assertedFormulas = new Set(check && getFormulas(getTaskStatements(check)));
  if (!statements.every(({ formula }) => assertedFormulas.has(formula))) return undefined;
  // A preceding `:status` belongs to the user's next check, so restore it after the inserted one.
  return check?.expected
    ? createInsertion([...formatQuery(snapshot, 'witness', witness, 'unsat'), `(set-info :status ${check.expected})`])
    : edits;
}

function getWitnessActions(snapshot: Snapshot, group: Group, diagnostic: Diagnostic): Action[] {
  const { witness } = group.status;
  if (!witness?.length) return [];
  const isScript = snapshot.specification.language === 'smtlib';
  const edits = isScript ? insertWitnessAsCheck(snapshot, group, witness) : insertWitnessAsQuery(snapshot, witness);
  return edits && isRoundTripSafe(snapshot, edits, witness)
    ? [{ title: 'Insert the witness as a query', edits, diagnostic }]
    : [];
}

export function getLocalityActions(
  snapshot: Snapshot,
  range: Span,
  searchIncluders?: () => IncluderSearchResult,
): Action[] {
  return snapshot.groups.flatMap((group) => {
    if (group.status.status === 'local') return [];
    const diagnostic = createLocalityDiagnostic(group, snapshot);
    if (![diagnostic.span, ...getSourceSpans(group)].some((span) => areSpansTouching(span, range))) return [];
    return [
      ...getRepairActions(snapshot, group, diagnostic, searchIncluders),
      ...getWitnessActions(snapshot, group, diagnostic),
    ];
  });
}
