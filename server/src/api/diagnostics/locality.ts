import { formatList } from '../../base/text-format';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { getDistinctSpans, type Span } from '../../languages/text/span';
import type { GroupStatus } from '../../reasoning/locality/status';
import type { SortEdge } from '../../reasoning/reduction/fragments/stratified';
import type { Group } from '../analysis/file-analysis';
import { findTermSpan } from '../locate';
import { getRepairFormulas, getInsertableRepairs } from '../insertable-text';
import { getTaskStatements } from '../results/outcome';
import type { Print, Snapshot } from '../snapshot';

const MAX_RELATED_LOCATIONS = 10;

/** Returns the span of the subterm that prevents locality, or of its axiom if the subterm has no span. */
export function getOffendingSpan({ status, statements }: Group): Span {
  const statement = statements[status.cause?.axiom ?? status.axioms[0]?.axiom ?? 0];
  return findTermSpan(statement, status.cause?.term) ?? statement.span;
}

export function getWitnessNote(
  { status: { witness, undefinableApplication } }: Group,
  print: Print,
): string | undefined {
  if (!witness?.length)
    return undefinableApplication && `no consistent value exists for ${print(undefinableApplication)}`;
  const consequence = undefinableApplication
    ? `no consistent value exists for ${print(undefinableApplication)}`
    : 'the axioms exclude that';
  return `${formatList(witness.map(print))} ${witness.length === 1 ? 'violates' : 'violate'} no instance, yet ${consequence}`;
}

export function getRepairNote(
  { status }: Group,
  { specification, printInsertableFormula }: Snapshot,
): string | undefined {
  const repair = getInsertableRepairs(specification, status).find(({ makesLocal }) => makesLocal);
  if (!repair) return undefined;
  const formulas = getRepairFormulas(repair).map(printInsertableFormula).join('; ');
  const isEquivalentRewrite = repair.equivalent && repair.replace.length > 0;
  return `fix: ${formulas === '' ? repair.title : isEquivalentRewrite ? formulas : `${repair.title}: ${formulas}`}`;
}

/**
 * Names the quantifier or function that causes an edge. A Skolem function has the name of its variable, with an
 * optional numeric suffix.
 */
function describeEdgeCause({ application: { symbol } }: SortEdge): string {
  return symbol.kind === 'generated'
    ? `the quantifier of \`${symbol.name.replace(/_\d+$/, '')}\``
    : `the function \`${symbol.name}\``;
}

export const getCycleNote = ({ cycle }: GroupStatus): string | undefined =>
  cycle &&
  `the sorts are not stratified, as they form a cycle: ${cycle.map((edge) => `${edge.from} → ${edge.to} by ${describeEdgeCause(edge)}`).join(', ')}`;

function getCycleLocations({ status: { cycle = [] }, statements }: Group): NonNullable<Diagnostic['related']> {
  return cycle.flatMap((edge) => {
    const statement = statements.at(edge.origin);
    const boundOccurrence = statement?.occurrences.find(
      ({ term }) =>
        term.op === 'variable' && term.sort === edge.to && describeEdgeCause(edge).includes(`\`${term.name}\``),
    );
    const span =
      statement &&
      (findTermSpan(
        statement,
        edge.application.symbol.kind === 'generated' ? boundOccurrence?.term : edge.application,
      ) ??
        statement.included ??
        statement.span);
    return span ? { span, message: `${describeEdgeCause(edge)} leads from ${edge.from} to ${edge.to}` } : [];
  });
}

export function createLocalityDiagnostic(group: Group, snapshot: Snapshot): Diagnostic {
  const { status, statements } = group;
  const relatedSpans = getDistinctSpans((status.cause?.otherAxioms ?? []).map((index) => statements[index].span));
  return {
    code: status.status === 'non-local' ? 'non-local' : 'locality-unknown',
    severity: status.status === 'non-local' ? 'warning' : 'information',
    message: status.reason,
    span: getOffendingSpan(group),
    notes: [getCycleNote(status), getWitnessNote(group, snapshot.print), getRepairNote(group, snapshot)].filter(
      (note) => note !== undefined,
    ),
    related: status.cycle
      ? getCycleLocations(group)
      : relatedSpans
          .slice(0, MAX_RELATED_LOCATIONS)
          .map((span) => ({ span, message: 'this axiom also contributes to the locality violation' })),
  };
}

/**
 * Returns the groups whose locality error is in a quantified goal clause. They are reported only for undecided tasks,
 * where they may be the cause.
 */
function collectNonLocalGoalGroups({ tasks }: Snapshot): Group[] {
  const groups = tasks.flatMap(({ task, result }) =>
    result?.verdict === 'unknown'
      ? (result.locality ?? [])
          .filter(({ cause }) => cause && cause.axiom >= task.axioms.length)
          .map((status) => ({ status, statements: getTaskStatements(task) }))
          .filter(({ status, statements }) => status.cause!.axiom < statements.length)
      : [],
  );
  return [...new Map(groups.map((group) => [getOffendingSpan(group).start, group])).values()];
}

export const getLocalityDiagnostics = (snapshot: Snapshot): Diagnostic[] =>
  [...snapshot.groups, ...collectNonLocalGoalGroups(snapshot)]
    .filter(({ status }) => status.status !== 'local')
    .map((group) => createLocalityDiagnostic(group, snapshot));
