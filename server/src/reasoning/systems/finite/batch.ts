import { chargeResourceUnits } from '../../../base/deadline';
import type { Term } from '../../../logic/term';
import { OFF, type Wire } from '../../../solver/propositional/circuit';
import { FiniteInstance, type State } from './instance';

/**
 * A bit-parallel set of states of one instance, with one bit per state, so that a wire is evaluated in all states at
 * once.
 */
export class StateBatch {
  readonly wordCount: number;
  /** The values of the evaluated nodes. The array is reallocated when it grows, so references to it become stale. */
  bits: Int32Array;
  private readonly offsets: number[] = [];
  private usedWordCount = 0;

  constructor(
    readonly instance: FiniteInstance,
    readonly states: readonly State[],
  ) {
    this.wordCount = Math.ceil(states.length / 32);
    this.bits = new Int32Array(this.wordCount * (instance.cells.length + 64));
    this.allocateNode(0);
    instance.cells.forEach((cell, index) => {
      const offset = this.allocateNode(cell >> 1);
      // The last word is padded with copies of states, so no mask is needed.
      for (let bit = 0; bit < 32 * this.wordCount; bit++)
        this.bits[offset + (bit >> 5)] |= states[bit % states.length][index] << (bit & 31);
    });
  }

  /** Evaluates the node of `wire` if necessary, and returns the offset of its values in `bits`. */
  getOffset(wire: Wire): number {
    const cachedOffset = this.offsets[wire >> 1] ?? -1;
    if (cachedOffset >= 0) return cachedOffset;
    const inputs = this.instance.circuit.gates[wire >> 1] ?? [OFF];
    const inputOffsets = inputs.map((input) => this.getOffset(input));
    const offset = this.allocateNode(wire >> 1);
    const { bits, wordCount } = this;
    bits.fill(-1, offset, offset + wordCount);
    for (let index = 0; index < inputs.length; index++) {
      const negationMask = -(inputs[index] & 1);
      for (let word = 0; word < wordCount; word++)
        bits[offset + word] &= bits[inputOffsets[index] + word] ^ negationMask;
    }
    chargeResourceUnits(0.0004 + inputs.length * wordCount * 0.000004);
    return offset;
  }

  isTrueInState(wire: Wire, stateIndex: number): boolean {
    const offset = this.getOffset(wire);
    return ((this.bits[offset + (stateIndex >> 5)] >>> (stateIndex & 31)) & 1) !== (wire & 1);
  }

  satisfies(formula: Term): boolean {
    const wire = this.instance.grounding.encodeFormula(formula);
    const offset = this.getOffset(wire);
    return this.bits.subarray(offset, offset + this.wordCount).every((word) => word === (wire & 1) - 1);
  }

  private allocateNode(node: number): number {
    if (this.usedWordCount + this.wordCount > this.bits.length) {
      const grownBits = new Int32Array(2 * this.bits.length);
      grownBits.set(this.bits);
      this.bits = grownBits;
    }
    while (this.offsets.length <= node) this.offsets.push(-1);
    this.offsets[node] = this.usedWordCount;
    this.usedWordCount += this.wordCount;
    return this.offsets[node];
  }
}
