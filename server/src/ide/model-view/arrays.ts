// Displays functions of one integer argument as rows of cells.
import { collectArgumentTuples, findInterpretation } from '../../api/results/values';
import type { Print } from '../../api/snapshot';
import { approximateValue } from '../../logic/evaluate';
import { numeral } from '../../logic/term';
import { type Member, createValueCell, evaluateMember } from './families';
import type { NamedValues } from './named-values';
import type { Arrays } from './scene';

const MAX_INDICES = 60;
/** A gap of at most this many cells between two mentioned indices is displayed too. */
const MAX_FILLED_GAP = 4n;
/** If fewer cells than this are mentioned, one more is displayed on each side. */
const MIN_UNPADDED_CELLS = 6;

/**
 * Returns the indices to display: the mentioned ones and, for a total model, nearby ones that show the array's shape.
 */
function selectIndices(members: readonly Member[]): bigint[] {
  let mentioned = collectArgumentTuples(members).flatMap(([index]) =>
    index.op === 'numeral' ? index.value.s * index.value.n : [],
  );
  if (!members.every(({ model }) => model.total)) return mentioned.slice(0, MAX_INDICES);
  if (mentioned.length === 0) mentioned.push(0n);
  if (mentioned.length < MIN_UNPADDED_CELLS)
    mentioned = [mentioned[0] - 1n, ...mentioned, mentioned[mentioned.length - 1] + 1n];
  const displayedIndices = [mentioned[0]];
  for (const index of mentioned.slice(1)) {
    const previous = displayedIndices[displayedIndices.length - 1];
    if (index - previous <= MAX_FILLED_GAP + 1n)
      for (let between = previous + 1n; between < index; between++) displayedIndices.push(between);
    displayedIndices.push(index);
  }
  return displayedIndices.slice(0, MAX_INDICES);
}

export function buildArrays(members: readonly Member[], getNames: NamedValues, print: Print): Arrays | undefined {
  const displayedIndices = selectIndices(members);
  if (displayedIndices.length === 0) return undefined;
  const indices = displayedIndices.map((index, column) => ({
    text: String(index),
    names: getNames(numeral(index)),
    afterGap: column > 0 && index - displayedIndices[column - 1] > 1n,
  }));
  const rows = members.map((member) => {
    const mentioned = new Set(findInterpretation(member.model, member.symbol)?.points.map(({ args }) => args[0]));
    const cells = displayedIndices.map(numeral).map((index) => {
      const value = evaluateMember(member, [index]);
      const height = value && approximateValue(value);
      return {
        ...createValueCell(member, [index], print),
        height: Number.isFinite(height) ? height : undefined,
        mentioned: mentioned.has(index),
      };
    });
    return { name: member.name, cells };
  });
  return { kind: 'arrays', indices, rows };
}
