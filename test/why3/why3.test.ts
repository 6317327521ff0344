// Runs the real Why3 with the configuration from the docs.
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, ROOT } from '../support/build';
import { createTempDirectory, runProcess } from '../support/command';

const PROGRAM = `module Largest
  use int.Int
  use array.Array

  let largest (a: array int) : int
    requires { 0 < length a }
    ensures { forall i. 0 <= i < length a -> a[i] <= result }
  = let ref best = a[0] in
    for k = 1 to length a - 1 do
      invariant { forall i. 0 <= i < k -> a[i] <= best }
      if a[k] > best then best <- a[k]
    done;
    best
end

module Prices
  use int.Int

  function price int : int
  axiom rising: forall x y. x <= y -> price x <= price y

  goal wrong: price 1 <= price 0
end
`;

const OVERFLOW = `use mach.int.Int32
let next (ticket: int32) : int32 = ticket + 1
`;

/** Runs Why3 on `program`, with the prover from the docs and `driver`, and returns its output. */
async function runWhy3(program: string, driver = 'z3_471'): Promise<string> {
  const [, prover] = /^```ini\n([^]*?)^```/m.exec(readFileSync(join(ROOT, 'docs/how-to-verifier.md'), 'utf8'))!;
  const directory = createTempDirectory({
    'why3.conf': `[main]\nmagic = 14\nmemlimit = 0\n${prover.replace('z3_471', driver)}`,
    'program.mlw': program,
    loclens: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`,
  });
  chmodSync(join(directory, 'loclens'), 0o755);
  const command = 'why3 prove -C why3.conf -P LocLens -t 120 -a split_vc program.mlw'.split(' ');
  return (await runProcess('env', [`PATH=${directory}${delimiter}${process.env.PATH}`, ...command], directory)).stdout;
}

test('Why3 reads the counterexample to an overflow check', async () => {
  expect(await runWhy3(OVERFLOW)).toContain('Unknown (sat)');
  expect(await runWhy3(OVERFLOW, 'z3_471_counterexample')).toMatch(/ticket = .*\b2147483647\b/);
});

test('Why3 proves a program with `loclens solve`, and does not prove a false goal', async () => {
  const stdout = await runWhy3(PROGRAM);
  const answers = stdout.match(/(?<=^Prover result is: )\w+( \(sat\))?/gm) ?? [];
  expect(answers.length, stdout).toBeGreaterThan(4);
  expect(answers, stdout).toEqual([...answers.slice(1).map(() => 'Valid'), 'Unknown (sat)']);
});
