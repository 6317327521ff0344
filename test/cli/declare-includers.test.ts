// `fmt --declare` on a file that other files include.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTempDirectory, runLoclens } from '../support/command';

const POSITIVE = 'Clauses := c > 0;\n';
const SYSTEM = "State := {x}\nInit := x = 0;\nStep s := x' = x + d;\n";

async function convertLibrary(
  library: string,
  includer?: string,
): Promise<{ code: number; stderr: string; text: string }> {
  const directory = createTempDirectory({
    'lib.loc': library,
    ...(includer && { 'main.loc': `Include "lib.loc";\n${includer}\n` }),
  });
  const { code, stderr } = await runLoclens(directory, ['fmt', '--declare', 'lib.loc']);
  return { code, stderr, text: readFileSync(join(directory, 'lib.loc'), 'utf8') };
}

test.each([
  [POSITIVE, 'Default_sort := real; Prove p := c >= 1;', 'semantics of main.loc'],
  [SYSTEM, 'Constants := {(d, int)} Clauses := d > 0; Safe p := x >= 0;', 'semantics of main.loc'],
  [POSITIVE, 'Prove p := c >= other;', 'error in main.loc'],
  [POSITIVE, undefined, 'the sort of `c`'],
  [SYSTEM, undefined, '`d` is a step input'],
])('refuses %j with the includer %j', async (library, includer, reason) => {
  const { stderr, ...result } = await convertLibrary(library, includer);
  expect(result).toEqual({ code: 2, text: library });
  expect(stderr).toContain(reason);
});

test('converts a file whose includer keeps its meaning', async () => {
  expect(await convertLibrary(POSITIVE, 'Prove p := c >= 1;')).toMatchObject({
    code: 0,
    text: `Fixed := {c: int}\n${POSITIVE}`,
  });
});

test('a conversion that would change the right side of `Entails` is refused', async () => {
  const library = `Constants := {(a, free#2)} Relations := {(H, 1, free#2)}
Entails e hiding H := { (FORALL x). x = a; H[a]; } { (FORALL x: free#2, y: free#2). x = y; }\n`;
  const { stderr, text } = await convertLibrary(library);
  expect([stderr, text]).toEqual([expect.stringContaining('would change its semantics'), library]);
});
