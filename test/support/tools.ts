import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './build.ts';

/** Installs the editor `name` if necessary, and returns its directory. */
export const installEditor = (name: 'vscode' | 'neovim' | 'helix'): string =>
  execFileSync(process.execPath, [join(ROOT, 'scripts/tools.mjs'), name], { encoding: 'utf8' }).trim();
