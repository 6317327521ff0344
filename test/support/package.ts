import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './build.ts';

/** Builds the VSIX in `directory` and returns its path. */
export function packageExtension(directory: string): string {
  const path = join(directory, 'loclens.vsix');
  // The package includes dist/, so this build must write there.
  execFileSync('npm', ['run', 'package', '--', '--out', path], {
    cwd: ROOT,
    env: { ...process.env, LOCLENS_DIST: 'dist' },
  });
  return path;
}
