// The hover of an axiom: its class, its flattened form, and its instances in each task.
import { getOffendingSpan, getWitnessNote } from '../../api/diagnostics/locality';
import { getTaskStatements } from '../../api/results/outcome';
import type { Snapshot } from '../../api/snapshot';
import { capitalizeText, formatCount } from '../../base/text-format';
import type { Statement } from '../../languages/specification';
import { containsOffset, areSpansEqual } from '../../languages/text/span';
import { toReadableInstance } from '../../logic/clausify';
import { formatCode, formatCodeBlock, escapeMarkdown, joinParagraphs, formatMessage } from './markdown';

const MAX_TASKS = 3;
const HEADINGS = { local: 'Local', 'non-local': 'Not local', unknown: 'Locality unknown' };

function describeClass({ groups, print, specification }: Snapshot, statement: Statement, offset: number): string[] {
  for (const group of groups) {
    const { status, statements } = group;
    const note = status.axioms.find(({ axiom }) => areSpansEqual(statements[axiom].span, statement.span));
    if (!note) continue;
    // On the span of the locality diagnostic, the editor already shows the reason and the witness.
    const isOnDiagnostic = status.status !== 'local' && containsOffset(getOffendingSpan(group), offset);
    const flattened = note.flattened.includes(statement.formula) ? [] : note.flattened.map(print);
    return [
      joinParagraphs([
        `**${HEADINGS[status.status]}**, level ${status.level}. ${escapeMarkdown(capitalizeText(note.description))}`,
        !isOnDiagnostic && status.reason !== note.description && formatMessage(capitalizeText(status.reason)),
        !isOnDiagnostic && escapeMarkdown(getWitnessNote(group, print) ?? ''),
        flattened.length > 0 && `Flattened:\n${formatCodeBlock(flattened, specification.language)}`,
      ]),
    ];
  }
  return [];
}

function describeInstances({ tasks, print, specification }: Snapshot, statement: Statement): string[] {
  const sections = tasks.flatMap(({ task, result }) => {
    const statements = getTaskStatements(task);
    const coreInstances = result?.core?.instances ?? [];
    const [proofInstances, generatedInstances] = [coreInstances, result?.instances ?? []].map((instanceGroups) =>
      instanceGroups
        .filter(({ formula }) => formula < statements.length && areSpansEqual(statements[formula].span, statement.span))
        .flatMap(({ instances }) => instances),
    );
    const displayedInstances = proofInstances.length > 0 ? proofInstances : generatedInstances;
    if (displayedInstances.length === 0) return [];
    const count = formatCount(displayedInstances.length, 'instance');
    const heading =
      proofInstances.length > 0
        ? `The proof of ${formatCode(task.name)} uses ${count}`
        : `${count} in ${formatCode(task.name)}`;
    return [
      joinParagraphs([
        `**${heading}**`,
        formatCodeBlock(displayedInstances.map(toReadableInstance).map(print), specification.language),
      ]),
    ];
  });
  return sections.slice(0, MAX_TASKS);
}

export const describeAxiom = (snapshot: Snapshot, statement: Statement, offset: number): string[] =>
  statement.formula.quantified
    ? [...describeClass(snapshot, statement, offset), ...describeInstances(snapshot, statement)]
    : [];
