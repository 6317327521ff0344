// Finds the cheapest lemma that a given state violates and all samples satisfy. A cube of the state's literals matches
// a sample unless one of the literals differs there, so this is a hitting set problem. Its rows are added lazily: each
// row is a sample and an assignment that matched an earlier candidate cube.

import { range } from '../../../base/collections';
import { Deadline, chargeResourceUnits } from '../../../base/deadline';
import { Random } from '../../../base/random';
import { StateBatch } from '../finite/batch';
import type { State } from '../finite/instance';
import { AtomTable, isBitSet, countBits } from './atoms';
import { generaliseCube, findMatchInBatches, type StateCube, type CubeMatch } from './cubes';

const MAX_ROWS = 3000;
/** Extra cost of a quantified literal in a cube that already has one. Such pairs are numerous and rarely useful. */
const QUANTIFIER_PENALTY = 3;

export class Separator {
  private rows: Int32Array[] = [];
  private readonly random = new Random(1);
  /** The state of the last search and the cost that it reached, so that an interrupted search can resume. */
  private progress = { state: '', cost: 0 };

  constructor(readonly atoms: AtomTable) {}

  /** Clears the rows and the saved progress. Call it after samples have been removed. */
  clearRows(): void {
    this.rows = [];
    this.progress.state = '';
  }

  /**
   * Returns a cube that holds in `state` and in none of `samples`, satisfies `isAllowed`, and costs at most `maxCost`,
   * where each variable costs 1. Returns `undefined` if there is none.
   */
  findSeparatingCube(
    state: State,
    samples: readonly StateBatch[],
    maxCost: number,
    isAllowed: (cube: StateCube) => boolean,
    deadline: Deadline,
  ): StateCube | undefined {
    const { atoms, random } = this;
    const stateRow = atoms.evaluateState(state);
    this.rows = this.rows.slice(-MAX_ROWS);
    const search = new HittingSetSearch(atoms, stateRow, this.rows, deadline, (atomIndices) => {
      const cube = atoms.createCube(atomIndices, stateRow);
      const match = findMatchInBatches(samples, cube, random);
      if (!match) return isAllowed(cube);
      const row = atoms.evaluateMatch(this.completeAssignment(match));
      this.rows.push(row);
      return row;
    });
    if (this.progress.state !== state.join('')) this.progress = { state: state.join(''), cost: 2 };
    for (const { progress } = this; progress.cost <= maxCost && !search.isInfeasible; progress.cost++) {
      const atomIndices = search.findHittingSet(progress.cost);
      if (atomIndices)
        return generaliseCube(
          atoms.createCube(atomIndices, stateRow),
          (cube) => !findMatchInBatches(samples, cube, random) && isAllowed(cube),
        );
    }
    return undefined;
  }

  /** Assigns values to the unbound variables of `match`, distinct ones where possible. */
  private completeAssignment(match: CubeMatch): CubeMatch {
    const { sorts } = this.atoms;
    const values = [...match.values];
    sorts.forEach((sort, index) => {
      if (values[index] >= 0) return;
      const allValues = range(match.batch.instance.grounding.getDomain(sort).length);
      const unusedValues = allValues.filter(
        (value) => !values.some((assigned, otherIndex) => assigned === value && sorts[otherIndex] === sort),
      );
      values[index] = this.random.pickItem(unusedValues.length > 0 ? unusedValues : allValues);
    });
    return { ...match, values };
  }
}

class HittingSetSearch {
  /** True if some sample agrees with the state on every atom, so no hitting set exists. */
  isInfeasible = false;
  private readonly costs: readonly number[];
  private readonly wordCount: number;
  private readonly masksByCostLimit = new Map<number, Int32Array>();
  /** Bit mask of the atoms that an earlier branch has already explored. */
  private readonly excluded: Int32Array;
  private readonly chosenAtoms: number[] = [];
  /** For each depth, the rows (as differences from the state) that the atoms chosen before that depth do not hit. */
  private readonly unhitRows: Int32Array[][];
  private readonly mask: Int32Array;
  private readonly liveWords: Int32Array;

  /**
   * `testCandidate` returns true to accept a set of atoms, false to reject it, or a new row that the set does not hit.
   */
  constructor(
    private readonly atoms: AtomTable,
    private readonly stateRow: Int32Array,
    rows: readonly Int32Array[],
    private readonly deadline: Deadline,
    private readonly testCandidate: (atomIndices: readonly number[]) => boolean | Int32Array,
  ) {
    this.wordCount = stateRow.length;
    this.costs = atoms.all.map(({ predicate }, atomIndex) => predicate.costs[isBitSet(stateRow, atomIndex) ? 0 : 1]);
    [this.excluded, this.mask, this.liveWords] = range(3).map(() => new Int32Array(this.wordCount));
    this.unhitRows = [rows.map((row) => this.computeDifference(row))];
    chargeResourceUnits(rows.length * (0.001 + this.wordCount * 0.00001));
  }

  findHittingSet(maxCost: number): number[] | undefined {
    // The rows that differ least from the state have the smallest branching factor, so they come first.
    const usableAtoms = this.getAtomsWithinCost(maxCost, 0);
    const sizedRows = this.unhitRows[0].map((row) => ({
      row,
      size: usableAtoms.reduce((total, word, index) => total + countBits(word & row[index]), 0),
    }));
    this.unhitRows[0] = sizedRows.sort((left, right) => left.size - right.size).map(({ row }) => row);
    chargeResourceUnits(sizedRows.length * (0.0005 + usableAtoms.length * 0.00002));
    return this.extendSelection(maxCost, 0) ? this.chosenAtoms : undefined;
  }

  private computeDifference(row: Int32Array): Int32Array {
    const difference = row.map((word, index) => word ^ this.stateRow[index]);
    this.isInfeasible ||= difference.every((word) => word === 0);
    return difference;
  }

  private get penalty(): number {
    return this.chosenAtoms.some((atomIndex) => this.atoms.all[atomIndex].predicate.body.quantified)
      ? QUANTIFIER_PENALTY
      : 0;
  }

  /**
   * Returns the bit mask of the atoms that add at most `maxCost` to a cube over `variableMask`, without trailing zero
   * words.
   */
  private getAtomsWithinCost(maxCost: number, variableMask: number): Int32Array {
    const { penalty } = this;
    const key = (variableMask >>> 0) * 64 + 2 * Math.min(maxCost, 31) + Math.sign(penalty);
    let mask = this.masksByCostLimit.get(key);
    if (!mask) {
      const bits = new Int32Array(this.wordCount);
      for (let atomIndex = 0; atomIndex < this.costs.length; atomIndex++)
        if (this.getAtomCost(atomIndex, variableMask, penalty) <= maxCost)
          bits[atomIndex >> 5] |= 1 << (atomIndex & 31);
      this.masksByCostLimit.set(key, (mask = bits.subarray(0, bits.findLastIndex((word) => word !== 0) + 1)));
      chargeResourceUnits(this.costs.length * 0.00001);
    }
    return mask;
  }

  private getAtomCost(atomIndex: number, variableMask: number, penalty: number): number {
    const atom = this.atoms.all[atomIndex];
    return (
      this.costs[atomIndex] +
      countBits(atom.variableMask & ~variableMask) +
      (atom.predicate.body.quantified ? penalty : 0)
    );
  }

  /**
   * Returns true if `chosenAtoms`, whose variables are `variableMask`, can be extended to a hitting set at an extra
   * cost of at most `maxCost`.
   */
  private extendSelection(maxCost: number, variableMask: number): boolean {
    const { chosenAtoms, unhitRows, excluded } = this;
    const depth = chosenAtoms.length;
    this.deadline.throwIfExpired();
    if (this.completeWithOneAtom(maxCost, variableMask)) return true;
    if (maxCost < 2 || this.isInfeasible) return false;
    if (depth > 0) {
      const [word, bit] = [chosenAtoms[depth - 1] >> 5, 1 << (chosenAtoms[depth - 1] & 31)];
      unhitRows[depth] = unhitRows[depth - 1].filter((row) => (row[word] & bit) === 0);
      chargeResourceUnits(unhitRows[depth - 1].length * 0.00001);
    }
    const pivot = unhitRows[depth].at(0);
    const [usableAtoms, { penalty }] = [this.getAtomsWithinCost(maxCost - 1, variableMask), this];
    const triedAtoms: number[] = [];
    for (let word = 0; pivot && word < usableAtoms.length; word++)
      for (let bits = pivot[word] & usableAtoms[word] & ~excluded[word]; bits !== 0; bits &= bits - 1) {
        const atomIndex = 32 * word + 31 - Math.clz32(bits & -bits);
        const remainingCost = maxCost - this.getAtomCost(atomIndex, variableMask, penalty);
        excluded[word] |= bits & -bits;
        triedAtoms.push(atomIndex);
        chosenAtoms.push(atomIndex);
        if (this.extendSelection(remainingCost, variableMask | this.atoms.all[atomIndex].variableMask)) return true;
        chosenAtoms.pop();
      }
    for (const atomIndex of triedAtoms) excluded[atomIndex >> 5] &= ~(1 << (atomIndex & 31));
    return false;
  }

  /** Returns true if one more atom hits all remaining rows, and then appends it to `chosenAtoms`. */
  private completeWithOneAtom(maxCost: number, variableMask: number): boolean {
    const { chosenAtoms, mask, liveWords } = this;
    const usableAtoms = this.getAtomsWithinCost(maxCost, variableMask);
    let liveCount = 0;
    for (let word = 0; word < usableAtoms.length; word++)
      if ((mask[word] = usableAtoms[word] & ~this.excluded[word]) !== 0) liveWords[liveCount++] = word;
    const intersectMask = (row: Int32Array): void => {
      let retainedCount = 0;
      for (let index = 0; index < liveCount; index++)
        if ((mask[liveWords[index]] &= row[liveWords[index]]) !== 0) liveWords[retainedCount++] = liveWords[index];
      liveCount = retainedCount;
    };
    const rows = this.unhitRows[Math.max(0, chosenAtoms.length - 1)];
    const [word, bit] =
      chosenAtoms.length > 0
        ? [chosenAtoms[chosenAtoms.length - 1] >> 5, 1 << (chosenAtoms[chosenAtoms.length - 1] & 31)]
        : [0, 0];
    let scannedCount = 0;
    for (; scannedCount < rows.length && liveCount > 0; scannedCount++)
      if ((rows[scannedCount][word] & bit) === 0) intersectMask(rows[scannedCount]);
    chargeResourceUnits(scannedCount * 0.00001 + usableAtoms.length * 0.00001 - 0.0015);
    while (liveCount > 0) {
      const bits = mask[liveWords[0]];
      if (bits === 0) {
        intersectMask(mask);
        continue;
      }
      const atomIndex = 32 * liveWords[0] + 31 - Math.clz32(bits & -bits);
      mask[liveWords[0]] &= bits - 1;
      const outcome = this.testCandidate([...chosenAtoms, atomIndex]);
      if (outcome === true) return chosenAtoms.push(atomIndex) > 0;
      if (outcome === false) continue;
      const difference = this.computeDifference(outcome);
      for (let depth = 0; depth < Math.max(1, chosenAtoms.length); depth++) this.unhitRows[depth].push(difference);
      intersectMask(difference);
    }
    return false;
  }
}
