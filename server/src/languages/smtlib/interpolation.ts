// Parses interpolation requests in the syntax of SMTInterpol, MathSAT, Z3 and cvc5.
import { getOrCreateList } from '../../base/collections';
import { shiftSpan } from '../parsing/shift';
import { MAX_NESTING } from '../text/limits';
import type { Span } from '../text/span';
import type { Check } from './checks';
import { throwScriptError } from './failures';
import type { Assertion } from './stack';
import {
  describeExpression,
  type Expression,
  getHeadSymbol,
  isShallow,
  isSymbol,
  getChildren,
  type List,
} from './syntax/expression';

/** One node of a sequence or tree partition. The nodes are listed in post-order. */
export interface PartitionNode {
  readonly assertions: readonly Assertion[];
  readonly children: readonly number[];
  /** The span at which its interpolant is displayed. */
  readonly span: Span;
}

export function addPartition({ task, assertions }: Check, parts: readonly PartitionNode[]): Check {
  const indices = new Map(assertions.map((assertion, index) => [assertion, index]));
  const partition = {
    parts: parts.map(({ assertions: partAssertions, children }) => ({
      formulas: partAssertions.flatMap((assertion) => indices.get(assertion) ?? []),
      children,
    })),
  };
  const existingPartitions = task.question.kind === 'interpolate' ? task.question.partitions : [];
  const question = { kind: 'interpolate', partitions: [...existingPartitions, partition] } as const;
  const cuts = [...(task.cuts ?? []), parts.slice(0, -1).map(({ span }) => span)];
  return { task: { ...task, kind: 'interpolate', expected: task.expected ?? 'unsat', question, cuts }, assertions };
}

export const toSequencePartition = (parts: readonly Omit<PartitionNode, 'children'>[]): PartitionNode[] =>
  parts.map((part, index) => ({ ...part, children: index > 0 ? [index - 1] : [] }));

/** Looks up the assertions of a check by label, and ensures that each is assigned to only one part. */
class LabelledAssertions {
  private readonly byLabel = new Map<string, Assertion[]>();
  private readonly assigned = new Set<Assertion>();

  constructor(private readonly assertions: readonly Assertion[]) {
    for (const assertion of assertions) {
      for (const label of assertion.claim.labels) getOrCreateList(this.byLabel, label).push(assertion);
    }
  }

  takeAssertions(name: Expression): Assertion[] {
    const matches = isSymbol(name) && this.byLabel.get(name.text);
    if (!matches)
      throwScriptError(
        'bad-command',
        name,
        `expected the name of an assertion of the last check, found ${describeExpression(name)}`,
      );
    if (matches.some((assertion) => this.assigned.has(assertion)))
      throwScriptError('bad-command', name, `${describeExpression(name)} is in two parts`);
    for (const assertion of matches) this.assigned.add(assertion);
    return matches;
  }

  get unassigned(): Assertion[] {
    return this.assertions.filter((assertion) => !this.assigned.has(assertion));
  }
}

/**
 * Parses `(get-interpolants A (B) C)`. A part follows its first child, and its other children appear in parentheses
 * between the two.
 */
export function parseTreePartition(command: List, offset: number, check: Check): PartitionNode[] {
  const labels = new LabelledAssertions(check.assertions);
  const parts: PartitionNode[] = [];
  const readTree = (members: readonly Expression[], tree: Expression): number => {
    let children: number[] = [];
    let endsWithPart = false;
    for (const member of members) {
      endsWithPart = member.kind !== 'list' || getHeadSymbol(member) === 'and';
      if (endsWithPart) {
        const names = member.kind === 'list' ? member.items.slice(1) : [member];
        const assertions = names.flatMap((name) => labels.takeAssertions(name));
        children = [parts.push({ assertions, children, span: shiftSpan(member, offset) }) - 1];
      } else children.push(readTree(getChildren(member), member));
    }
    if (!endsWithPart)
      throwScriptError('bad-command', tree, 'expected a tree of parts, which ends with the name of its root');
    return children[0];
  };
  if (!isShallow(command))
    throwScriptError('limit', command, `a tree of parts may be nested at most ${MAX_NESTING} levels deep`);
  readTree(command.items.slice(1), command);
  if (parts.length < 2) throwScriptError('bad-command', command, 'expected at least two parts, found one');
  return parts;
}

/**
 * Parses `(get-interpolant (g1 g2))`. The first part consists of these groups, and the second of all other assertions.
 */
export function parseGroupPartition(groups: Expression, offset: number, check: Check): PartitionNode[] {
  const labels = new LabelledAssertions(check.assertions);
  const span = shiftSpan(groups, offset);
  const assertions = getChildren(groups).flatMap((name) => labels.takeAssertions(name));
  return toSequencePartition([
    { assertions, span },
    { assertions: labels.unassigned, span },
  ]);
}
