// Prints a total model as SMT-LIB definitions that can replace the declarations of the file.

import type { Specification, Task } from '../../languages/specification';
import { SortMap } from '../../logic/carriers';
import type { Model } from '../../logic/model';
import { collectFunctions } from '../../logic/traverse';
import { addDefaults } from '../../reasoning/models/defaults';
import { printModelDefinitions } from '../../reasoning/models/definitions';

/**
 * Adds default interpretations for declared symbols that `model` lacks, such as those that occur only in patterns and
 * unused definitions. Scripts with several checks are skipped, because their scopes may differ.
 */
function addUnusedSymbols(model: Model, { language, symbols, tasks }: Specification): Model {
  if (language !== 'smtlib' || tasks.length > 1 || tasks[0].kind !== 'check') return model;
  const [interpretedNames, sortMap] = [
    new Set(model.interpretations.map(({ symbol }) => symbol.name)),
    SortMap.fromModel(model),
  ];
  const missing = [...symbols].flatMap(([name, { symbol }]) =>
    interpretedNames.has(name) ? [] : sortMap.mapSymbol(symbol),
  );
  return addDefaults(model, missing, []);
}

export const printModelScript = (model: Model, { hints = [] }: Task, specification: Specification): string =>
  printModelDefinitions(addUnusedSymbols(model, specification), {
    triggers: collectFunctions(hints.flatMap(({ patterns }) => patterns.flat())),
  });
