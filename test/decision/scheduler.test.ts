import { expect, test } from 'vitest';
import { chargeResourceUnits, Deadline } from '../../server/src/base/deadline';
import { TRUE } from '../../server/src/logic/term';
import type { Engine } from '../../server/src/reasoning/decision/engine';
import { Scheduler } from '../../server/src/reasoning/decision/scheduler';
import type { PeerMessage, SchedulingOptions } from '../../server/src/reasoning/strategy/selection';
import type { EngineName, Schedule } from '../../server/src/reasoning/strategy/table';

interface Context {
  version: number;
  /** Each time slice, as the engine's name and its resource units. */
  readonly slices: string[];
  importLemmas?: (lemmas: readonly unknown[]) => void;
}
type TestEngine = Engine<Context, string>;

/** Returns an engine that uses all of each time slice, and returns its name after `requiredUnits` in total. */
function createBusyEngine(name: EngineName, requiredUnits = Infinity, prerequisites?: EngineName[]): TestEngine {
  return {
    name,
    prerequisites,
    isApplicable: () => true,
    run(context, timeSlice) {
      const units = Math.min(timeSlice.remaining, requiredUnits);
      context.slices.push(`${name} ${Math.round(units)}`);
      chargeResourceUnits(units);
      return (requiredUnits -= units) <= 0 ? name : undefined;
    },
  };
}

const createIdleEngine = (name: EngineName): TestEngine => ({
  name,
  isApplicable: () => true,
  run: (context) => void context.slices.push(name),
});

function runEngines(
  engines: TestEngine[],
  schedule: Schedule,
  budget: number,
  createOptions?: SchedulingOptions,
  extra = {},
) {
  const context: Context = { version: 0, slices: [], ...extra };
  const result = new Scheduler(engines, () => schedule, context, createOptions).run(Deadline.fromBudget(budget));
  return { result, slices: context.slices };
}

const deliverOnce = (...messages: PeerMessage[]): SchedulingOptions => ({ receiveMessages: () => messages.splice(0) });

test('time slices follow the order and the weights of the schedule, and grow with each round', () =>
  expect(
    runEngines([createBusyEngine('instances', 500), createBusyEngine('z3')], { z3: 1, instances: 2 }, 10_000),
  ).toEqual({
    result: 'instances',
    slices: ['z3 100', 'instances 200', 'z3 250', 'instances 300'],
  }));

test('an idle engine waits for a new version of the context, and the last active engine is not interrupted', () => {
  const schedule = { levels: 1, z3: 1 };
  expect(runEngines([createIdleEngine('levels'), createBusyEngine('z3')], schedule, 5000).slices).toEqual([
    'levels',
    'z3 100',
    'z3 4900',
  ]);
  const producer: TestEngine = {
    name: 'z3',
    isApplicable: ({ version }) => version === 0,
    run: (context) => void context.version++,
  };
  expect(runEngines([createIdleEngine('levels'), producer], schedule, 5000).slices).toEqual(['levels', 'levels']);
});

test('a selection adds prerequisites, and only a forced one overrides the schedule', () => {
  const engines = [
    createIdleEngine('z3'),
    createIdleEngine('instances'),
    createBusyEngine('locality', 1, ['instances']),
  ];
  const runSelection = (selection: SchedulingOptions['selection']) =>
    runEngines(engines, { z3: 1, instances: 1 }, 5000, { selection }).slices;
  expect(runSelection({ only: ['locality'] })).toEqual(['instances']);
  expect(runSelection({ only: ['locality'], isForced: true })).toEqual(['instances', 'locality 1']);
  expect(runSelection({ excluded: ['z3'] })).toEqual(['instances']);
});

test('a delegated engine runs only when no other engine is active', () => {
  const createOptions = () => deliverOnce({ kind: 'delegated', engines: ['z3'] });
  const schedule = { z3: 1, instances: 1 };
  expect(
    runEngines([createBusyEngine('z3', 1), createBusyEngine('instances')], schedule, 900, createOptions()).slices,
  ).toEqual(['instances 100', 'instances 800']);
  expect(
    runEngines([createBusyEngine('z3', 1), createIdleEngine('instances')], schedule, 900, createOptions()).slices,
  ).toEqual(['instances', 'z3 1']);
});

test('lemmas from other processes reach the context, and a lone engine is interrupted to receive them', () => {
  const imported: unknown[] = [];
  const importLemmas = (lemmas: readonly unknown[]) => imported.push(...lemmas);
  const { slices } = runEngines(
    [createBusyEngine('clauses')],
    { clauses: 1 },
    350,
    deliverOnce({ kind: 'lemmas', lemmas: [TRUE] }),
    { importLemmas },
  );
  expect([imported, slices]).toEqual([[TRUE], ['clauses 100', 'clauses 250']]);
});
