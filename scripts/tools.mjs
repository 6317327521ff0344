// Installs the development tools that Debian lacks or has only in an old version. They come from conda-forge and are
// large, so they are installed on demand into the user's cache directory.
// `node scripts/tools.mjs NAME` installs one set of tools and prints its directory.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const CACHE_DIRECTORY = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'loclens');

/** The versions are pinned, because generated files are compared byte for byte and tests read the editors' screens. */
const PACKAGES = {
  grammar: ['tree-sitter-cli=0.26.7', 'clang-21=21.1.8', 'lld=21.1.8'],
  vscode: ['code-server=4.114.0'],
  neovim: ['nvim=0.12.2'],
  helix: ['helix=25.07.1'],
};

/**
 * Installs the tool set `name` if necessary and returns its directory. The executables are in its `bin` subdirectory.
 */
export function installTools(name) {
  const directory = join(CACHE_DIRECTORY, name);
  const markerPath = join(directory, 'installed');
  const packageList = PACKAGES[name].join(' ');
  if (existsSync(markerPath) && readFileSync(markerPath, 'utf8') === packageList) return directory;
  if (spawnSync('micromamba', ['--version']).error) {
    throw new Error(`Put micromamba on the PATH. It is needed to install ${packageList} from conda-forge.`);
  }
  rmSync(directory, { recursive: true, force: true });
  const options = ['--yes', '--prefix', directory, '--override-channels', '--channel', 'conda-forge'];
  execFileSync('micromamba', ['create', ...options, ...PACKAGES[name]], { encoding: 'utf8' });
  writeFileSync(markerPath, packageList);
  return directory;
}

if (process.argv[1] === import.meta.filename) console.log(installTools(process.argv[2]));
