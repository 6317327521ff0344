// The real Boogie, with `loclens-smt` in place of Z3.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DIST } from '../support/build';
import { createTempDirectory, runProcess } from '../support/command';

const PROGRAM = `procedure Max(a: [int]int, n: int) returns (m: int)
  requires n > 0;
  ensures (forall i: int :: 0 <= i && i < n ==> a[i] <= m);
{
  var k: int;
  m := a[0];
  k := 1;
  while (k < n)
    invariant (forall i: int :: 0 <= i && i < k ==> a[i] <= m);
  {
    if (a[k] > m) { m := a[k]; }
    k := k + 1;
  }
}

procedure Increment(x: int) returns (y: int)
  ensures y > x;
{
  if (x > 0) { y := x + 1; } else { y := x; }
}
`;

test('Boogie verifies a correct procedure, and traces the error in an incorrect one', async () => {
  const directory = createTempDirectory({ 'program.bpl': PROGRAM });
  const { stdout } = await runProcess('boogie', [`/z3exe:${join(DIST, 'smt.js')}`, 'program.bpl'], directory);
  expect(stdout).toMatch(/program\.bpl\(17,3\): Related location[^]*_Else[^]*1 verified, 1 error/);
  expect(stdout).not.toContain('Prover error');
});
