/** A max-heap of variables, ordered by their activity in recent conflicts (VSIDS). */
export class ActivityHeap {
  private readonly scores: number[] = [];
  private readonly heap: number[] = [];
  private readonly heapIndices: number[] = [];
  private increment = 1;

  /** Inserts `variable`, unless it is already in the heap. */
  insertVariable(variable: number): void {
    if (variable === this.scores.length) this.scores.push(0);
    else if (this.heapIndices[variable] >= 0) return;
    this.heap.push(variable);
    this.siftUp(variable, this.heap.length - 1);
  }

  bumpActivity(variable: number): void {
    this.scores[variable] += this.increment;
    if (this.heapIndices[variable] >= 0) this.siftUp(variable, this.heapIndices[variable]);
  }

  decayActivities(): void {
    this.increment /= 0.93;
    if (this.increment < 1e100) return;
    this.increment *= 1e-100;
    for (let variable = 0; variable < this.scores.length; variable++) this.scores[variable] *= 1e-100;
  }

  /** Removes and returns the variable with the highest activity, or returns -1 if the heap is empty. */
  popMostActive(): number {
    const { heap, scores, heapIndices } = this;
    if (heap.length === 0) return -1;
    const top = heap[0];
    const last = heap.pop() as number;
    heapIndices[top] = -1;
    if (last === top) return top;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && scores[heap[child + 1]] > scores[heap[child]]) child++;
      if (scores[heap[child]] <= scores[last]) break;
      heapIndices[(heap[index] = heap[child])] = index;
      index = child;
    }
    heapIndices[(heap[index] = last)] = index;
    return top;
  }

  private siftUp(variable: number, startIndex: number): void {
    const { heap, scores, heapIndices } = this;
    let index = startIndex;
    while (index > 0 && scores[heap[(index - 1) >> 1]] < scores[variable]) {
      heapIndices[(heap[index] = heap[(index - 1) >> 1])] = index;
      index = (index - 1) >> 1;
    }
    heapIndices[(heap[index] = variable)] = index;
  }
}
