import { createFileResolver } from '../../server/src/api/disk';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getLanguageFromPath } from '../../server/src/languages/source';

const EXAMPLES_DIRECTORY = join(__dirname, '../../examples');

export const EXAMPLES = readdirSync(EXAMPLES_DIRECTORY, { recursive: true, encoding: 'utf8' })
  .sort()
  .flatMap((name) => {
    const language = getLanguageFromPath(name);
    return language
      ? {
          name,
          language,
          text: readFileSync(join(EXAMPLES_DIRECTORY, name), 'utf8'),
          resolver: createFileResolver(join(EXAMPLES_DIRECTORY, name)),
        }
      : [];
  });
