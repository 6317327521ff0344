import { join } from 'node:path';
import { describe, test } from 'vitest';
import { expectSession } from '../support/editor-session';
import { installEditor } from '../support/tools';

const SESSION = `luafile ${join(import.meta.dirname, 'session.lua').replaceAll(' ', '\\ ')}`;

const expectNeovimSession = (nvim: string): Promise<void> =>
  expectSession('init.lua', 'lua', [nvim, '--headless', '-u', 'init.lua', 'a.loc', '-c', SESSION]);

describe('with the set-up from the docs, Neovim hovers, applies a repair and proves on save', () => {
  test('the version on the PATH', () => expectNeovimSession('nvim'));
  test('the pinned current version', () => expectNeovimSession(join(installEditor('neovim'), 'bin/nvim')));
});
