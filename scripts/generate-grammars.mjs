// Regenerates each grammar's parser.c and wasm. Run it after editing a grammar.js, and commit the result.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { generateParser, GRAMMARS } from './grammar-tools.mjs';

for (const grammar of GRAMMARS) {
  for (const [path, bytes] of generateParser(grammar)) {
    const target = join(grammar.directory, path);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, bytes);
  }
  console.log(`Generated the ${grammar.name} parser.`);
}
