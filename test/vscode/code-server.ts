// Runs a real VS Code with the packaged extension installed, served on the loopback address.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageExtension } from '../support/package.ts';
import { installEditor } from '../support/tools.ts';

/** Disables pop-ups, animations, automatic actions and network access. */
const TEST_SETTINGS = {
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'editor.quickSuggestions': { other: 'off' },
  'editor.stickyScroll.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'git.enabled': false,
  'telemetry.telemetryLevel': 'off',
  'testing.automaticallyOpenTestResults': 'neverOpen',
  'window.autoDetectColorScheme': true,
  'workbench.enableExperiments': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
};

const SERVER_OPTIONS = [
  '--bind-addr=127.0.0.1:0',
  '--disable-telemetry',
  '--disable-update-check',
  '--disable-workspace-trust',
  '--disable-getting-started-override',
  '--disable-proxy',
];

function waitForAddress(server: ChildProcess): Promise<string> {
  let output = '';
  return new Promise((resolve, reject) => {
    const handleOutput = (chunk: Buffer): void => {
      output += chunk.toString();
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(output)?.[1];
      if (address) resolve(address);
    };
    server.stdout?.on('data', handleOutput);
    server.stderr?.on('data', handleOutput);
    server.on('exit', () => reject(new Error(`code-server exited before it listened:\n${output}`)));
  });
}

export interface CodeServer {
  /** The URL that opens a window on the directory with the test files. */
  readonly url: string;
  stop(): Promise<void>;
}

export async function startCodeServer(files: Record<string, string>, settings: object): Promise<CodeServer> {
  const installDirectory = installEditor('vscode');
  const homeDirectory = mkdtempSync(join(tmpdir(), 'loclens-vscode-'));
  const workspace = join(homeDirectory, 'specifications');
  for (const directory of [workspace, join(homeDirectory, 'data/User')]) mkdirSync(directory, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(workspace, name), text);
  writeFileSync(join(homeDirectory, 'data/User/settings.json'), JSON.stringify({ ...TEST_SETTINGS, ...settings }));
  writeFileSync(join(homeDirectory, 'config.yaml'), 'auth: none\n');

  const node = join(installDirectory, 'bin/node');
  const env = { PATH: process.env.PATH, HOME: homeDirectory, EXTENSIONS_GALLERY: '{}' };
  const commonArgs = [
    join(installDirectory, 'share/code-server/out/node/entry.js'),
    `--config=${join(homeDirectory, 'config.yaml')}`,
    `--user-data-dir=${join(homeDirectory, 'data')}`,
    `--extensions-dir=${join(homeDirectory, 'extensions')}`,
  ];
  execFileSync(node, [...commonArgs, '--install-extension', packageExtension(homeDirectory)], { env });
  // Start a new process group, so that the extension host and the language server are killed with it.
  const server = spawn(node, [...commonArgs, ...SERVER_OPTIONS], { env, detached: true });
  const address = await waitForAddress(server);
  return {
    url: `${address}/?folder=${encodeURIComponent(workspace)}`,
    async stop() {
      process.kill(-server.pid!, 'SIGKILL');
      await once(server, 'exit');
      rmSync(homeDirectory, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
