import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Maps each directory of server/src to the others that it may import from. */
const LAYERS = {
  base: [],
  logic: ['base'],
  languages: ['base', 'logic'],
  solver: ['base', 'logic'],
  checker: ['base', 'logic', 'solver/solver'],
  reasoning: [
    'base',
    'logic',
    'solver',
    'checker',
    'languages/loc/print',
    'languages/smtlib/print',
    'languages/smtlib/write-script',
  ],
  runtime: ['base', 'logic', 'solver', 'checker', 'languages', 'reasoning'],
  api: ['base', 'logic', 'checker', 'languages', 'reasoning', 'runtime'],
  ide: ['base', 'logic', 'languages', 'api'],
  lsp: ['base', 'languages', 'api', 'ide'],
  library: ['languages', 'api'],
  cli: ['base', 'logic', 'languages', 'api', 'lsp/main'],
};

/** Maps a library to the only layer that may import it. */
const LIBRARY_OWNERS = { 'z3-solver': 'solver', 'web-tree-sitter': 'languages', 'vscode-languageserver': 'lsp' };

/**
 * Returns the import rules for files `depth` directories below `layer`. They reach other layers through `depth + 1`
 * parent steps.
 */
function createLayerRules(layer, depth) {
  const allowed = [layer, ...LAYERS[layer]];
  const otherLayers = {
    regex: `^(\\.\\./){${depth + 1}}(?!\\.\\./|(${allowed.join('|')})(/|$))`,
    message: `${layer}/ imports only from: ${allowed.join(', ')}.`,
  };
  const libraries = Object.entries(LIBRARY_OWNERS)
    .filter(([, owner]) => owner !== layer)
    .map(([library, owner]) => ({ regex: `^${library}(/|$)`, message: `Only ${owner}/ may import this library.` }));
  return {
    files: [`server/src/${layer}/${'*/'.repeat(depth)}*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: [otherLayers, ...libraries] }] },
  };
}

export default defineConfig(
  globalIgnores(['dist/', 'coverage/']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.{ts,mts}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // A `Sort` converts to its name in a template literal.
      '@typescript-eslint/restrict-template-expressions': ['error', { allow: [{ from: 'file', name: 'Sort' }] }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['{server,client}/**/*.ts'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  ...Object.keys(LAYERS).flatMap((layer) => [0, 1, 2, 3, 4].map((depth) => createLayerRules(layer, depth))),
  {
    // The client may import only the server's message and command definitions.
    files: ['client/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '/server/src/(?!(lsp/messages|ide/commands|ide/model-view/scene)$)' }] },
      ],
    },
  },
  {
    files: ['grammar/**/grammar.js'],
    languageOptions: {
      sourceType: 'commonjs',
      globals: Object.fromEntries(
        'alias blank choice field grammar optional prec repeat repeat1 seq token'
          .split(' ')
          .map((name) => [name, 'readonly']),
      ),
    },
  },
);
