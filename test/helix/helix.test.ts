// Helix cannot be scripted, so it runs in a private tmux server, which sends keys and captures the screen.
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/build';
import { runProcess } from '../support/command';
import { createHomeDirectory, readDocsListing } from '../support/editor-session';
import { installEditor } from '../support/tools';

test('with the set-up from the docs, Helix colours, hovers, applies a repair and proves on save', async () => {
  const { directory, environment } = createHomeDirectory('.config/helix/languages.toml', 'toml');
  expect(await runProcess('env', [...environment, 'sh', '-ec', readDocsListing('sh')], ROOT)).toMatchObject({
    code: 0,
  });

  const runTmux = async (...args: string[]) =>
    (await runProcess('env', [...environment, 'tmux', '-S', join(directory, 'tmux'), ...args], directory)).stdout;
  const pressKeys = (...keys: string[]) => runTmux('send-keys', ...keys);
  const expectScreen = () => expect.poll(() => runTmux('capture-pane', '-p'));
  await runTmux('new-session', '-d', '-x', '160', '-y', '30', join(installEditor('helix'), 'bin/hx'), 'a.loc');
  onTestFinished(async () => void (await runTmux('kill-server')));

  // The status line counts two diagnostics: the counter-model and the non-local axiom.
  await expectScreen().toContain('● 2');
  const coloured = (await runTmux('capture-pane', '-p', '-e')).replaceAll('\x1b', '');
  expect(coloured).toMatch(/\[38;[\d;]+m(\[[\d;]+m)*FORALL/);

  await pressKeys('3gg', '14l', 'Space', 'k');
  await expectScreen().toContain('Counter-model of late');

  await pressKeys('2gg', '25l', 'Space', 'a');
  await expectScreen().toContain('Relate any two points');
  await pressKeys('Enter');
  await expectScreen().toContain('(FORALL i, j)');

  await pressKeys('3gg', 'x', 's', '50', 'Enter', 'r0', ':write', 'Enter', 'gh');
  await expectScreen().toContain('late is proved');
});
