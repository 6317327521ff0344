/** A seeded pseudo-random number generator (Marsaglia's xorshift), which makes searches reproducible. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  }

  /** Returns an integer from 0 (inclusive) to `limit` (exclusive). */
  nextInteger(limit: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * limit);
  }

  pickItem<T>(items: readonly T[]): T {
    return items[this.nextInteger(items.length)];
  }

  shuffleItems<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let index = result.length - 1; index > 0; index--) {
      const swapIndex = this.nextInteger(index + 1);
      [result[index], result[swapIndex]] = [result[swapIndex], result[index]];
    }
    return result;
  }
}
