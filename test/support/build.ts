// The global setup of the tests that use the built product.
import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');
export const DIST = resolve(ROOT, process.env.LOCLENS_DIST ?? 'dist');
export const CLI = join(DIST, 'cli.js');

export function setup(): void {
  execFileSync(process.execPath, [join(ROOT, 'scripts/build.mjs')], { stdio: 'inherit' });
}
