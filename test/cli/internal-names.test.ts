// Generated symbols must not appear in results, and certificates must identify them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTempDirectory, runLoclens } from '../support/command';

const SYSTEM = `(declare-const x Int) (define-fun .x () Int (! x :next x.next))
(declare-fun f (Int) Int) (define-fun .f ((i Int)) Int (! (f i) :next f.next)) (declare-const k Int)
(define-fun .init () Bool (! (and (= x k) (= k 0)) :init true))
(define-fun .trans () Bool (! (= x.next (+ x 1)) :trans true))
(define-fun .safe () Bool (! (>= x 0) :invar-property 0))
(define-fun .violated () Bool (! (< x 2) :invar-property 1))`;

const PATHS = `Sorts := {node}
State := {marked[node], next(node): node}
Fixed := {root: node}
Init := (FORALL n). ~marked[n];
Step mark(n: node) := marked'[n] := TRUE; next'(n) := root;
Safe reached := (FORALL n). marked[n] --> reach[next, root, n];`;

const DERIVATIVES = 'Fixed := {f(real): real, g(real): real}\nDerivatives := {g of f}\nProve p := f(0) = f(0);';

test.each([
  ['system.vmt', SYSTEM, 'violated after 2 steps', /\.next|@\d/],
  ['paths.loc', PATHS, 'violated after 1 step', /distance#|@\d/],
  ['derivatives.loc', DERIVATIVES, 'a limit relates', /[εδ]/],
])('the output for %s has no internal name', async (name, text, expected, internalName) => {
  const directory = createTempDirectory({ [name]: text });
  const { stdout } = await runLoclens(directory, ['check', name]);
  expect(stdout).toContain(expected);
  expect(stdout).not.toMatch(internalName);
  // The field `smtlib` replaces the declarations of a reduced script, so it defines the generated symbols too.
  const { stdout: json } = await runLoclens(directory, ['check', '--json', name]);
  expect(json.replaceAll(/"smtlib": .*/g, '')).not.toMatch(internalName);
});

test('the certificate of a run is confirmed with its namespaces, and without them as earlier releases wrote it', async () => {
  const directory = createTempDirectory({ 'system.vmt': SYSTEM });
  await runLoclens(directory, ['check', '--certificates', '.', 'system.vmt']);
  const path = join(directory, 'system.vmt.cert.json');
  const countConfirmed = async (): Promise<unknown> => {
    const { stdout } = await runLoclens(directory, ['verify', 'system.vmt', path]);
    return stdout.match(/is confirmed/g)?.length;
  };
  expect(await countConfirmed()).toBe(2);

  const file = JSON.parse(readFileSync(path, 'utf8')) as { tasks: { tables: unknown[][][] }[] };
  const namespaces = file.tasks.flatMap(({ tables }) => tables[1].flatMap((row) => row.splice(4)));
  expect(new Set(namespaces)).toEqual(new Set(['@', 'init']));
  writeFileSync(path, JSON.stringify(file));
  expect(await countConfirmed()).toBe(2);
});
