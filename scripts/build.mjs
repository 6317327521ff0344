// Bundles the command line, the library, the server, the solver process, the extension and the model view.
import { copyFileSync, mkdirSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';

const root = resolve(import.meta.dirname, '..');
const outdir = resolve(root, process.env.LOCLENS_DIST ?? 'dist');

const ASSETS = [
  'node_modules/web-tree-sitter/web-tree-sitter.wasm',
  'node_modules/z3-solver/build/z3-built.js',
  'node_modules/z3-solver/build/z3-built.wasm',
  'docs/diagnostics.md',
  'grammar/tree-sitter-loc.wasm',
  'grammar/smtlib/tree-sitter-smtlib.wasm',
];

/**
 * Returns an esbuild plugin that resolves the imports that match `filter` at run time, to `path` relative to the
 * bundle.
 */
const createExternalPlugin = (filter, path) => ({
  name: path,
  setup: (bundler) => bundler.onResolve({ filter }, () => ({ path, external: true })),
});

const commonOptions = { absWorkingDir: root, outdir, bundle: true, write: false, metafile: true, logLevel: 'warning' };

const nodeOptions = {
  ...commonOptions,
  entryPoints: {
    cli: 'server/src/cli/main.ts',
    program: 'server/src/cli/program.ts',
    server: 'server/src/lsp/main.ts',
    index: 'server/src/library/index.ts',
    extension: 'client/src/extension.ts',
    solver: 'server/src/runtime/process-main.ts',
    'interpreter-thread': 'server/src/runtime/interpreter-thread.ts',
    smt: 'server/src/cli/smt-main.ts',
    'solver-thread': 'server/src/runtime/thread-main.ts',
  },
  platform: 'node',
  format: 'cjs',
  target: 'node22',
  // With `require`, Node does not first scan the whole of a bundle for its exports.
  supported: { 'dynamic-import': false },
  external: ['vscode'],
  // The ES module build of web-tree-sitter needs import.meta.url.
  alias: { 'web-tree-sitter': './node_modules/web-tree-sitter/web-tree-sitter.cjs' },
  plugins: [
    // Z3 loads this file by path to start its threads.
    createExternalPlugin(/\/z3-built(\.js)?$/, './z3-built.js'),
    // A separate bundle lets the solver process start before the rest of the CLI is loaded.
    createExternalPlugin(/^\.\/program$/, './program.js'),
    // The other commands start faster without the language server in their bundle.
    createExternalPlugin(/^\.\.\/lsp\/main$/, './server.js'),
  ],
};

const viewOptions = {
  ...commonOptions,
  entryPoints: [
    { in: 'client/view/main.ts', out: 'view' },
    { in: 'client/view/view.css', out: 'view' },
  ],
  format: 'iife',
  target: 'chrome122',
  minify: true,
};

/**
 * Writes `path` through a temporary file and a rename, because a running server may load it at any time to start a
 * solver.
 */
function writeAtomically(path, write) {
  const temporary = `${path}.${process.pid}.tmp`;
  write(temporary);
  renameSync(temporary, path);
}

function copyAsset(asset) {
  const [from, to] = [join(root, asset), join(outdir, basename(asset))];
  const [source, copy] = [statSync(from), statSync(to, { throwIfNoEntry: false })];
  if (copy?.size !== source.size || copy.mtimeMs < source.mtimeMs)
    writeAtomically(to, (path) => copyFileSync(from, path));
}

/** Returns the licence text of each bundled package. */
function formatNotices(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packageDirectories = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const formatNotice = (directory) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, directory, 'package.json'), 'utf8'));
    const file = readdirSync(join(root, directory)).find((fileName) => /^licen[sc]e/i.test(fileName));
    return `== ${name} ${version} (${license})\n\n${file ? readFileSync(join(root, directory, file), 'utf8') : ''}`;
  };
  return [...packageDirectories].sort().map(formatNotice).join('\n');
}

mkdirSync(outdir, { recursive: true });
const results = await Promise.all([nodeOptions, viewOptions].map((options) => build(options))).catch(() =>
  process.exit(1),
);
for (const { path, contents } of results.flatMap(({ outputFiles }) => outputFiles)) {
  writeAtomically(path, (temporary) =>
    writeFileSync(temporary, contents, { mode: ['cli.js', 'smt.js'].includes(basename(path)) ? 0o755 : 0o644 }),
  );
}
writeAtomically(join(outdir, 'THIRD-PARTY-NOTICES.txt'), (temporary) =>
  writeFileSync(temporary, formatNotices(results)),
);
const publicTypes = readFileSync(join(root, 'server/src/api/public-types.ts'), 'utf8');
const LIBRARY = {
  'index.mjs': "import library from './index.js';\n\nexport const { check } = library;\n",
  'index.d.ts': `${publicTypes}\nexport declare const check: CheckText;\n`,
};
for (const [name, text] of Object.entries(LIBRARY))
  writeAtomically(join(outdir, name), (path) => writeFileSync(path, text));
ASSETS.forEach(copyAsset);
