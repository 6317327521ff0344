import { toFileSpan, findReferenceAt, findOccurrenceAt, findStatementAt } from '../../api/locate';
import { getCuts } from '../../api/results/cuts';
import type { Snapshot } from '../../api/snapshot';
import { containsOffset, getTextInSpan, type Span } from '../../languages/text/span';
import { BOOL } from '../../logic/sort';
import { apply } from '../../logic/term';
import { SECTIONS } from '../completion/vocabulary';
import { formatSort } from '../signature';
import { describeAxiom } from './axiom';
import { escapeMarkdown } from './markdown';
import { describeCut, describeTask } from './task';
import { describeNamedTerm, describeValues } from './term';

export interface Hover {
  readonly span: Span;
  readonly markdown: string;
}

const createHover = (span: Span, sections: readonly string[]): Hover | undefined =>
  sections.length > 0 ? { span, markdown: sections.join('\n\n---\n\n') } : undefined;

function getTermHover(snapshot: Snapshot, offset: number): Hover | undefined {
  const { specification } = snapshot;
  const statement = findStatementAt(specification, offset);
  const occurrence = statement && findOccurrenceAt(statement, offset);
  const nearestName = findReferenceAt(specification, offset);
  const named = nearestName && containsOffset(nearestName.span, offset) ? nearestName : undefined;
  const span = occurrence ? toFileSpan(statement, occurrence.span) : (named?.span ?? statement?.span);
  if (!span) return undefined;
  const symbol = named?.kind === 'symbol' ? named.symbol : undefined;
  const definitionName =
    named?.kind === 'binding' && named.binding.kind === 'definition' ? named.binding.name : undefined;
  const term =
    occurrence?.term ??
    (symbol?.domain.length === 0 ? apply(symbol) : specification.abbreviations.get(definitionName ?? '')?.body);
  const values = describeValues(snapshot, offset, term, symbol, definitionName && getTextInSpan(snapshot.text, span));
  const isCompoundTerm = !named && term && term.sort !== BOOL && term.args.length > 0 && values.length === 0;
  return createHover(span, [
    ...(named ? [describeNamedTerm(snapshot, named)] : []),
    ...(isCompoundTerm ? [escapeMarkdown(`Sort: ${formatSort(term.sort, specification.language)}`)] : []),
    ...values,
    ...(statement ? describeAxiom(snapshot, statement, offset) : []),
  ]);
}

function getCutHover(snapshot: Snapshot, offset: number): Hover | undefined {
  const cuts = snapshot.tasks
    .flatMap(({ task, result }) => getCuts(task, result))
    .filter(({ span }) => containsOffset(span, offset));
  const sections = cuts.map((cut) => describeCut(snapshot, cut));
  return cuts.length > 0 ? createHover(cuts[0].span, sections) : undefined;
}

function getHeaderHover(snapshot: Snapshot, offset: number): Hover | undefined {
  const states = snapshot.tasks.filter(({ task }) => containsOffset(task.header, offset));
  // If some obligations are not proved, show only those.
  const failing = states.filter(({ result }) => result && result.verdict !== 'unsat');
  const sections = (failing.length > 0 ? failing : states).map((state) => describeTask(snapshot, state));
  return states.length > 0 ? createHover(states[0].task.header, sections) : undefined;
}

function getKeywordHover({ source }: Snapshot, offset: number): Hover | undefined {
  const keyword = source.getOutline().sections.find((section) => containsOffset(section.keyword, offset))?.keyword;
  const entry = SECTIONS.find(({ name }) => name === keyword?.text);
  return keyword && entry && createHover(keyword, [escapeMarkdown(entry.description)]);
}

export function getHover(snapshot: Snapshot, offset: number): Hover | undefined {
  const header = getHeaderHover(snapshot, offset);
  if (header) return header;
  const [cut, term] = [getCutHover(snapshot, offset), getTermHover(snapshot, offset)];
  if (cut && term) return createHover(term.span, [term.markdown, cut.markdown]);
  return cut ?? term ?? getKeywordHover(snapshot, offset);
}
