// The ground atoms of a finite instance. Each element of the instance corresponds to one cube variable.

import { unique } from '../../../base/collections';
import { chargeResourceUnits } from '../../../base/deadline';
import { Sort } from '../../../logic/sort';
import { collectSymbols } from '../../../logic/traverse';
import { ON, type Wire } from '../../../solver/propositional/circuit';
import { StateBatch } from '../finite/batch';
import { FiniteInstance, type State } from '../finite/instance';
import { PredicateTable, type StateCube, type CubeMatch } from './cubes';
import type { Predicate } from './vocabulary';

export interface Atom {
  readonly predicate: Predicate;
  readonly args: readonly number[];
  /** A bit mask of the variables in `args`. */
  readonly variableMask: number;
  readonly wire: Wire;
}

const MAX_ATOMS = 9000;

export class AtomTable {
  readonly all: Atom[] = [];
  /** The sort of each variable. `elementIndices` contains the index of the element that it represents. */
  readonly sorts: Sort[] = [];
  readonly elementIndices: number[] = [];

  /** Non-flat predicates whose atoms would exceed `MAX_ATOMS` are omitted, so earlier `predicates` take priority. */
  constructor(
    readonly instance: FiniteInstance,
    predicates: readonly Predicate[],
  ) {
    const { grounding } = instance;
    for (const sort of unique(predicates.flatMap(({ parameters }) => parameters.map((parameter) => parameter.sort))))
      for (const elementIndex of grounding.getDomain(sort).keys()) {
        this.sorts.push(sort);
        this.elementIndices.push(elementIndex);
      }
    const seenKeys = new Set<string>();
    for (const predicate of predicates) {
      const tuples = grounding.enumerateTuples(predicate.parameters);
      if (this.all.length + tuples.length > MAX_ATOMS && !predicate.isFlat) continue;
      const table = PredicateTable.getOrCreate(instance, predicate);
      for (const tuple of tuples) {
        const args = tuple.map(
          (elementIndex, index) => this.sorts.indexOf(predicate.parameters[index].sort) + elementIndex,
        );
        const [variableMask, wire] = [
          args.reduce((bits, arg) => bits | (1 << arg), 0),
          table.getWire(args, this.elementIndices),
        ];
        // An atom that only compares elements is constant in this instance, but not in the sample states that it is
        // checked against.
        const comparesOnlyElements =
          collectSymbols([predicate.body]).length === 0 && new Set(args).size === args.length;
        const key =
          wire > ON
            ? `${wire} ${variableMask}`
            : `${predicate.body.op} ${predicate.body.op === 'eq' ? variableMask : args.join()} ${predicate.body.id}`;
        if ((wire > ON || comparesOnlyElements) && !seenKeys.has(key))
          this.all.push({ predicate, args, variableMask, wire });
        seenKeys.add(key);
      }
    }
  }

  /** Returns one bit per atom: its truth value in a state of any instance, with the variables bound to `values`. */
  evaluateMatch({ batch, stateIndex, values }: CubeMatch): Int32Array {
    const row = new Int32Array(Math.ceil(this.all.length / 32));
    let [currentPredicate, table]: [Predicate?, PredicateTable?] = [];
    for (let index = 0; index < this.all.length; index++) {
      const { predicate, args } = this.all[index];
      if (predicate !== currentPredicate || !table)
        table = PredicateTable.getOrCreate(batch.instance, (currentPredicate = predicate));
      if (batch.isTrueInState(table.getWire(args, values), stateIndex)) row[index >> 5] |= 1 << (index & 31);
    }
    chargeResourceUnits(this.all.length * 0.00005);
    return row;
  }

  evaluateState(state: State): Int32Array {
    return this.evaluateMatch({
      batch: new StateBatch(this.instance, [state]),
      stateIndex: 0,
      values: this.elementIndices,
    });
  }

  /** Returns the cube of the atoms at `atomIndices`, with their polarities taken from `row`. */
  createCube(atomIndices: readonly number[], row: Int32Array): StateCube {
    return {
      sorts: this.sorts,
      literals: atomIndices.map((atomIndex) => ({ ...this.all[atomIndex], isPositive: isBitSet(row, atomIndex) })),
    };
  }
}

export const isBitSet = (row: Int32Array, index: number): boolean => ((row[index >> 5] >>> (index & 31)) & 1) === 1;

export function countBits(word: number): number {
  const pairCounts = word - ((word >>> 1) & 0x55555555);
  const nibbleCounts = (pairCounts & 0x33333333) + ((pairCounts >>> 2) & 0x33333333);
  return Math.imul((nibbleCounts + (nibbleCounts >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
