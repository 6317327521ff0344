import { join } from 'node:path';
import { test } from 'vitest';
import { expectSession } from '../support/editor-session';

test('with the set-up from the docs, Emacs hovers, applies a repair and proves on save', async () => {
  const session = join(import.meta.dirname, 'session.el');
  await expectSession('init.el', 'elisp', [
    'emacs',
    '--batch',
    '-f',
    'package-initialize',
    '-l',
    'init.el',
    '-l',
    session,
  ]);
});
