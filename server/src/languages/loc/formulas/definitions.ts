// Sorts definitions topologically, so that each can be expanded after its dependencies.

import { formatList } from '../../../base/text-format';
import { stripPrimes } from '../../../logic/symbol';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { MAX_NESTING } from '../../text/limits';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import type { ClauseFacts } from './clauses';

interface OrderedDefinition {
  readonly clauseIndex: number;
  /** Set if the definition is recursive or exceeds the nesting limit. */
  readonly cycleError?: Diagnostic;
}

/** Returns the clauses that are definition bodies, each ordered after the definitions that it uses. */
export function sortDefinitions(clauses: readonly ClauseFacts[]): OrderedDefinition[] {
  const clauseIndices = new Map<string, number>();
  clauses.forEach(
    ({ definitionName }, clauseIndex) =>
      definitionName && !clauseIndices.has(definitionName) && clauseIndices.set(definitionName, clauseIndex),
  );
  const orderedDefinitions: OrderedDefinition[] = [];
  const [path, visitedNames] = [[] as string[], new Set<string>()];
  const visitDefinition = (name: string): void => {
    const clauseIndex = clauseIndices.get(name);
    if (clauseIndex === undefined || visitedNames.has(name)) return;
    let cycleError: Diagnostic | undefined;
    path.push(name);
    for (const use of clauses[clauseIndex].uses) {
      const usedName = stripPrimes(use.name.text);
      const intermediateNames = path
        .slice(path.indexOf(usedName), -1)
        .map((intermediateName) => `\`${intermediateName}\``);
      if (path.length > MAX_NESTING)
        cycleError ??= createDiagnostic('limit', use.name, `the nesting depth of definitions exceeds ${MAX_NESTING}`);
      else if (!path.includes(usedName)) visitDefinition(usedName);
      else
        cycleError ??= createDiagnostic(
          'bad-definition',
          use.name,
          `\`${name}\` is defined in terms of itself${intermediateNames.length > 0 ? `, through ${formatList(intermediateNames)}` : ''}`,
        );
    }
    path.pop();
    visitedNames.add(name);
    orderedDefinitions.push({ clauseIndex, cycleError });
  };
  for (const name of clauseIndices.keys()) visitDefinition(name);
  return orderedDefinitions;
}

/** Reports each `Define` section that does not have exactly one clause. */
export const checkDefinitionClauseCounts = (sections: readonly LocSection[]): Diagnostic[] =>
  filterSections(sections, 'Define').flatMap(({ clauses, header, isMalformed }) => {
    if (isMalformed || clauses.length === 1) return [];
    const notes = clauses.length > 1 ? ['join several formulas by `&`'] : [];
    return createDiagnostic(
      'bad-definition',
      clauses.at(1) ?? header,
      `expected one term or formula in a definition, found ${clauses.length}`,
      { notes },
    );
  });
