// Runs each grammar's corpus tests, and checks that its generated files are current.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { generateParser, GRAMMARS, runTool } from './grammar-tools.mjs';
import { CACHE_DIRECTORY } from './tools.mjs';

for (const grammar of GRAMMARS) {
  for (const [path, bytes] of generateParser(grammar)) {
    const committedPath = join(grammar.directory, path);
    if (existsSync(committedPath) && readFileSync(committedPath).equals(bytes)) continue;
    console.error(`${relative('.', committedPath)} is out of date: run \`npm run grammar\`.`);
    process.exitCode = 1;
  }
  const env = { ...process.env, TREE_SITTER_LIBDIR: join(CACHE_DIRECTORY, 'parsers') };
  runTool('tree-sitter', ['test'], grammar.directory, env);
}
