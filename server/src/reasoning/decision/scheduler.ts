// Runs the engines in round-robin time slices, so that a non-terminating engine cannot starve the others.

import { unique } from '../../base/collections';
import { Deadline, catchTimeout, getResourceUnitsUsed } from '../../base/deadline';
import type { Term } from '../../logic/term';
import type { SchedulingOptions } from '../strategy/selection';
import type { EngineName, Schedule } from '../strategy/table';
import type { Engine } from './engine';
import type { EngineCost } from './results';

/** Resource units of a time slice of weight 1 in the first round. Each round multiplies it by `SLICE_GROWTH_FACTOR`. */
const INITIAL_SLICE_BUDGET = 100;
const SLICE_GROWTH_FACTOR = 2.5;

/** An engine that returns after using less than this fraction of its time slice is considered idle. */
const IDLE_FRACTION = 0.2;

export interface SharedContext {
  /** Incremented when an engine produces a result that other engines may use, which reactivates the idle engines. */
  readonly version: number;
  /** Receives the lemmas of other processes. */
  importLemmas?(lemmas: readonly Term[]): void;
}

export class Scheduler<Context extends SharedContext, Result> {
  readonly costs = new Map<EngineName, EngineCost>();
  private readonly engines: ReadonlyMap<string, Engine<Context, Result>>;
  /** The engines that other processes run. They get time slices here only while no other engine is active. */
  private delegated: readonly EngineName[] = [];

  /** `getSchedule` is called before each time slice, so the weights may depend on the progress of the search. */
  constructor(
    engines: readonly Engine<Context, Result>[],
    private readonly getSchedule: () => Schedule,
    private readonly context: Context,
    private readonly options: SchedulingOptions = {},
  ) {
    const { only, excluded = [] } = options.selection ?? {};
    const selected = only?.flatMap((name) => [
      name,
      ...(engines.find((engine) => engine.name === name)?.prerequisites ?? []),
    ]);
    const isSelected = ({ name }: Engine<Context, Result>): boolean =>
      !excluded.includes(name) && (selected?.includes(name) ?? true);
    this.engines = new Map(engines.filter(isSelected).map((engine) => [engine.name, engine]));
  }

  run(deadline: Deadline): Result | undefined {
    const names = unique([...Object.keys(this.getSchedule()), ...this.engines.keys()]);
    const engines = names.flatMap((name) => this.engines.get(name) ?? []);
    const idleAtVersion = new Map<EngineName, number>();
    const isActive = (engine: Engine<Context, Result>): boolean =>
      idleAtVersion.get(engine.name) !== this.context.version &&
      this.getWeight(engine.name) > 0 &&
      engine.isApplicable(this.context);
    const hasActiveRival = (engine: Engine<Context, Result>): boolean =>
      engines.some((rival) => rival !== engine && !this.delegated.includes(rival.name) && isActive(rival));

    for (let budget = INITIAL_SLICE_BUDGET, hasActiveEngine = true; hasActiveEngine; budget *= SLICE_GROWTH_FACTOR) {
      hasActiveEngine = false;
      for (const engine of engines) {
        this.receiveMessages();
        const { name } = engine;
        if (deadline.expired || !isActive(engine)) continue;
        hasActiveEngine = true;
        if (this.delegated.includes(name) && hasActiveRival(engine)) continue;
        // A single active engine is not interrupted, unless lemmas may arrive or another process runs it too.
        const isInterruptible =
          this.delegated.includes(name) ||
          (this.options.receiveMessages !== undefined && this.context.importLemmas !== undefined);
        const isAlone =
          !isInterruptible && (engines.length === 1 || (budget > INITIAL_SLICE_BUDGET && !hasActiveRival(engine)));
        const timeSlice = deadline.createSubDeadline(1, isAlone ? Infinity : this.getWeight(name) * budget);
        const [initialBudget, { version }] = [timeSlice.remaining, this.context];
        const result = this.runTimeSlice(engine, timeSlice);
        if (result) return result;
        const isIdle = timeSlice.remaining > (1 - IDLE_FRACTION) * initialBudget;
        if (isIdle) idleAtVersion.set(name, version);
        this.costs.get(name)!.ended = isIdle ? 'exhausted' : 'interrupted';
      }
    }
    return undefined;
  }

  private getWeight(name: EngineName): number {
    return this.getSchedule()[name] || Number(this.options.selection?.isForced ?? false);
  }

  private receiveMessages(): void {
    for (const message of this.options.receiveMessages?.() ?? []) {
      if (message.kind === 'delegated') this.delegated = message.engines;
      else this.context.importLemmas?.(message.lemmas);
    }
  }

  private runTimeSlice(engine: Engine<Context, Result>, timeSlice: Deadline): Result | undefined {
    const { name } = engine;
    const cost = this.costs.get(name) ?? { name, turns: 0, work: 0, milliseconds: 0, ended: 'decided' };
    const [startUnits, startTime] = [getResourceUnitsUsed(), performance.now()];
    const result = catchTimeout(() => engine.run(this.context, timeSlice));
    this.costs.set(name, {
      ...cost,
      turns: cost.turns + 1,
      work: cost.work + getResourceUnitsUsed() - startUnits,
      milliseconds: cost.milliseconds + performance.now() - startTime,
      ended: 'decided',
    });
    return result;
  }
}
