// A CDCL SAT solver for the many small queries about finite instances of a system. Z3's overhead per call exceeds the
// solving time of a typical query, and Z3 does not accept preferred decisions. No verdict depends on this solver's
// answers alone.

import { chargeResourceUnits, type Deadline } from '../../base/deadline';
import { ActivityHeap } from './activity';

/** Twice the index of a variable, plus 1 if the literal is negated. */
export type Literal = number;

const UNITS_PER_PROPAGATION = 0.00022;
const CONFLICTS_WITH_PREFERENCES = 60;
const NO_CLAUSE = -1;

/**
 * A clause in the arena consists of its length, its glue (LBD) and its literals, of which the first two are watched.
 */
const HEADER_SIZE = 2;

export class SatSolver {
  /** An unsatisfiable subset of the assumptions, after `solve` returned false. */
  core: Literal[] = [];
  private arena = new Int32Array(1024);
  private arenaSize = 0;
  private learntClauses: number[] = [];
  private maxLearntClauses = 3000;
  /** For each literal, a flat list of pairs: a clause that watches it, and a blocking literal of that clause. */
  private readonly watches: number[][] = [];
  /** For each literal: 1 if it is true, -1 if it is false, and 0 if it is unassigned. */
  private values = new Int8Array(256);
  private readonly levels: number[] = [];
  private readonly reasons: number[] = [];
  private readonly phases: number[] = [];
  private readonly seen: boolean[] = [];
  private readonly trail: Literal[] = [];
  private readonly decisions: number[] = [];
  private propagatedCount = 0;
  private readonly activity = new ActivityHeap();
  private isContradictory = false;

  createLiteral(): Literal {
    const variable = this.levels.length;
    if (2 * variable === this.values.length) {
      const resized = new Int8Array(4 * variable);
      resized.set(this.values);
      this.values = resized;
    }
    this.watches.push([], []);
    this.levels.push(0);
    this.reasons.push(NO_CLAUSE);
    this.phases.push(1);
    this.seen.push(false);
    this.activity.insertVariable(variable);
    return 2 * variable;
  }

  add(clause: readonly Literal[]): void {
    this.backtrack(0);
    const unassigned: Literal[] = [];
    for (const literal of clause) {
      if (this.values[literal] > 0 || unassigned.includes(literal ^ 1)) return;
      if (this.values[literal] === 0 && !unassigned.includes(literal)) unassigned.push(literal);
    }
    if (unassigned.length === 0) this.isContradictory = true;
    else if (unassigned.length === 1) this.assign(unassigned[0], NO_CLAUSE);
    else this.storeClause(unassigned, 0);
  }

  /** Returns the value of `literal` in the model. Valid after `solve` returned true, until the next clause is added. */
  isTrue(literal: Literal): boolean {
    return this.values[literal] > 0;
  }

  /**
   * Returns true if the clauses are satisfiable under `assumptions`. The `preferred` literals are decided first during
   * the first `CONFLICTS_WITH_PREFERENCES` conflicts.
   */
  solve(assumptions: readonly Literal[], deadline: Deadline, preferred: readonly Literal[] = []): boolean {
    this.backtrack(0);
    this.core = [];
    deadline.throwIfExpired();
    let [conflictCount, restartThreshold, preferenceIndex] = [0, 100, 0];
    while (!this.isContradictory) {
      const conflict = this.propagate();
      if (conflict !== NO_CLAUSE) {
        if (this.decisions.length === 0) this.isContradictory = true;
        else this.learnClause(conflict);
        preferenceIndex = ++conflictCount < CONFLICTS_WITH_PREFERENCES ? 0 : preferred.length;
        if (conflictCount < restartThreshold) continue;
        restartThreshold += 100 + conflictCount / 20;
        this.backtrack(0);
        if (this.learntClauses.length > this.maxLearntClauses) this.reduceLearntClauses();
        deadline.throwIfExpired();
        continue;
      }
      let next = -1;
      while (next < 0 && this.decisions.length < assumptions.length) {
        const assumption = assumptions[this.decisions.length];
        if (this.values[assumption] < 0) return this.analyzeFinalConflict(assumption);
        if (this.values[assumption] > 0) this.decisions.push(this.trail.length);
        else next = assumption;
      }
      for (; next < 0 && preferenceIndex < preferred.length; preferenceIndex++)
        if (this.values[preferred[preferenceIndex]] === 0) next = preferred[preferenceIndex];
      while (next < 0) {
        if (this.trail.length === this.levels.length) return true;
        const variable = this.activity.popMostActive();
        if (this.values[2 * variable] === 0) next = 2 * variable + this.phases[variable];
      }
      this.decisions.push(this.trail.length);
      this.assign(next, NO_CLAUSE);
    }
    return false;
  }

  private storeClause(literals: readonly Literal[], glue: number): number {
    const clause = this.arenaSize;
    this.arenaSize += HEADER_SIZE + literals.length;
    if (this.arenaSize > this.arena.length) {
      const resized = new Int32Array(2 * this.arenaSize);
      resized.set(this.arena);
      this.arena = resized;
    }
    this.arena[clause] = literals.length;
    this.arena[clause + 1] = glue;
    for (let offset = 0; offset < literals.length; offset++)
      this.arena[clause + HEADER_SIZE + offset] = literals[offset];
    this.watches[literals[0]].push(clause, literals[1]);
    this.watches[literals[1]].push(clause, literals[0]);
    return clause;
  }

  private assign(literal: Literal, reason: number): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.decisions.length;
    this.reasons[literal >> 1] = reason;
    this.trail.push(literal);
  }

  private backtrack(level: number): void {
    if (this.decisions.length <= level) return;
    const { trail, values } = this;
    const trailSize = this.decisions[level];
    while (trail.length > trailSize) {
      const literal = trail.pop() as Literal;
      values[literal] = values[literal ^ 1] = 0;
      this.phases[literal >> 1] = literal & 1;
      this.activity.insertVariable(literal >> 1);
    }
    this.decisions.length = level;
    this.propagatedCount = trailSize;
  }

  /** Runs unit propagation, and returns the conflicting clause or `NO_CLAUSE`. */
  private propagate(): number {
    const { arena, values, trail, watches } = this;
    const start = this.propagatedCount;
    let conflict = NO_CLAUSE;
    while (conflict === NO_CLAUSE && this.propagatedCount < trail.length) {
      const falsified = trail[this.propagatedCount++] ^ 1;
      const watchList = watches[falsified];
      let writeOffset = 0;
      for (let offset = 0; offset < watchList.length; offset += 2) {
        const clause = watchList[offset];
        let blocker = watchList[offset + 1];
        if (values[blocker] <= 0 && conflict === NO_CLAUSE) {
          const first = clause + HEADER_SIZE;
          const end = first + arena[clause];
          blocker = arena[first] ^ arena[first + 1] ^ falsified;
          if (values[blocker] <= 0) {
            arena[first] = blocker;
            let replacementOffset = first + 2;
            while (replacementOffset < end && values[arena[replacementOffset]] < 0) replacementOffset++;
            if (replacementOffset < end) {
              watches[(arena[first + 1] = arena[replacementOffset])].push(clause, blocker);
              arena[replacementOffset] = falsified;
              continue;
            }
            arena[first + 1] = falsified;
            if (values[blocker] < 0) conflict = clause;
            else this.assign(blocker, clause);
          }
        }
        watchList[writeOffset++] = clause;
        watchList[writeOffset++] = blocker;
      }
      if (writeOffset < watchList.length) watchList.length = writeOffset;
    }
    chargeResourceUnits((this.propagatedCount - start) * UNITS_PER_PROPAGATION);
    return conflict;
  }

  /** Learns the first-UIP clause of `conflict`, and backjumps to the level at which it propagates. */
  private learnClause(conflict: number): void {
    const { arena, seen, levels, trail, reasons } = this;
    const lowerLevelLiterals: Literal[] = [];
    let [currentLevelCount, trailIndex, pivot] = [0, trail.length, -1];
    for (let clause = conflict; ; clause = reasons[pivot >> 1]) {
      for (let offset = clause + HEADER_SIZE, end = offset + arena[clause]; offset < end; offset++) {
        const variable = arena[offset] >> 1;
        if (arena[offset] === pivot || seen[variable] || levels[variable] === 0) continue;
        seen[variable] = true;
        this.activity.bumpActivity(variable);
        if (levels[variable] === this.decisions.length) currentLevelCount++;
        else lowerLevelLiterals.push(arena[offset]);
      }
      do pivot = trail[--trailIndex];
      while (!seen[pivot >> 1]);
      seen[pivot >> 1] = false;
      if (--currentLevelCount === 0) break;
    }
    const marked = lowerLevelLiterals.map((literal) => literal >> 1);
    const minimized = lowerLevelLiterals.filter((literal) => !this.isImplied(literal >> 1, marked, 0));
    for (const variable of marked) seen[variable] = false;
    minimized.sort((left, right) => levels[right >> 1] - levels[left >> 1]);
    let glue = 1;
    for (let index = 0; index < minimized.length; index++)
      if (index === 0 || levels[minimized[index] >> 1] !== levels[minimized[index - 1] >> 1]) glue++;
    this.backtrack(minimized.length > 0 ? levels[minimized[0] >> 1] : 0);
    const clause = minimized.length > 0 ? this.storeClause([pivot ^ 1, ...minimized], glue) : NO_CLAUSE;
    if (glue > 2) this.learntClauses.push(clause);
    this.assign(pivot ^ 1, clause);
    this.activity.decayActivities();
    chargeResourceUnits(0.004 + 0.0002 * marked.length);
  }

  /**
   * Returns true if the assignment of `variable` is implied by the `marked` variables, so that clause minimization can
   * drop it.
   */
  private isImplied(variable: number, marked: number[], depth: number): boolean {
    const { arena, seen } = this;
    const clause = this.reasons[variable];
    if (clause === NO_CLAUSE || depth > 4) return false;
    for (let offset = clause + HEADER_SIZE, end = offset + arena[clause]; offset < end; offset++) {
      const cause = arena[offset] >> 1;
      if (cause === variable || seen[cause] || this.levels[cause] === 0) continue;
      if (!this.isImplied(cause, marked, depth + 1)) return false;
      seen[cause] = true;
      marked.push(cause);
    }
    return true;
  }

  private analyzeFinalConflict(assumption: Literal): false {
    const { arena, seen, levels, trail } = this;
    this.core = [assumption];
    seen[assumption >> 1] = levels[assumption >> 1] > 0;
    for (let trailIndex = trail.length - 1; trailIndex >= (this.decisions[0] ?? Infinity); trailIndex--) {
      const variable = trail[trailIndex] >> 1;
      if (!seen[variable]) continue;
      const clause = this.reasons[variable];
      if (clause === NO_CLAUSE) this.core.push(trail[trailIndex]);
      else
        for (let offset = clause + HEADER_SIZE, end = offset + arena[clause]; offset < end; offset++)
          seen[arena[offset] >> 1] = levels[arena[offset] >> 1] > 0;
      seen[variable] = false;
    }
    return false;
  }

  /** Deletes the half of the learnt clauses with the highest glue. */
  private reduceLearntClauses(): void {
    const { arena } = this;
    this.learntClauses.sort((left, right) => arena[left + 1] - arena[right + 1] || right - left);
    for (const clause of this.learntClauses.splice(this.learntClauses.length >> 1)) arena[clause + 1] = -1;
    for (const watchList of this.watches) {
      let writeOffset = 0;
      for (let offset = 0; offset < watchList.length; offset += 2) {
        if (arena[watchList[offset] + 1] < 0) continue;
        watchList[writeOffset++] = watchList[offset];
        watchList[writeOffset++] = watchList[offset + 1];
      }
      watchList.length = writeOffset;
    }
    this.maxLearntClauses += 300;
  }
}
