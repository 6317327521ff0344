// Reports declarations and binders that have the name of a next-state symbol, such as `x'` for the state `x`.
import { getPrimes, stripPrimes } from '../../../logic/symbol';
import type { Name } from '../../parsing/outline';
import { shiftName } from '../../parsing/shift';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import type { LocatedClause } from '../formulas/clauses';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { STEP_KEYWORDS } from '../syntax/tokens';
import type { Declarations } from './declarations';

export function checkPrimedNames(
  sections: readonly LocSection[],
  clauses: readonly LocatedClause[],
  { primableNames, state }: Declarations,
): Diagnostic[] {
  if (primableNames.size === 0) return [];
  const isNextStateName = ({ text }: Name): boolean => getPrimes(text) !== '' && primableNames.has(stripPrimes(text));
  const declaredNames = sections.flatMap(({ keyword, name, signatures = [], sorts = [], declarations }) => [
    ...(keyword.text === 'Fixed' ? signatures.map((signature) => signature.name) : []),
    ...(keyword.text === 'Mode' && name ? [name] : []),
    ...sorts.flatMap(({ values = [] }) => values),
    // An H-PILoT tuple may declare the primed form of a state symbol, but not that of a definition.
    ...[...declarations, ...(keyword.text === 'Parameters' ? signatures : [])]
      .map((declaration) => declaration.name)
      .filter(({ text }) => !state.has(stripPrimes(text))),
  ]);
  const binders = [
    ...filterSections(sections, ...STEP_KEYWORDS).flatMap(({ parameters = [] }) => parameters),
    ...clauses.flatMap(({ section, clause, facts }) =>
      STEP_KEYWORDS.includes(section.keyword.text)
        ? facts.variables.slice(facts.parameterCount).map((binder) => shiftName(binder, clause.start))
        : [],
    ),
  ];
  const describeNextState = ({ text }: Name): string => `the value of \`${stripPrimes(text)}\` after a step`;
  return [
    ...declaredNames
      .filter(isNextStateName)
      .map((name) =>
        createDiagnostic(
          'bad-prime',
          name,
          `\`${name.text}\` is ${describeNextState(name)}, so it cannot be declared here`,
        ),
      ),
    ...binders.filter(isNextStateName).map((name) =>
      createDiagnostic(
        'shadowed-state',
        name,
        `\`${name.text}\` is bound here, so in its scope it is not ${describeNextState(name)}`,
        {
          notes: ['rename the input or the variable'],
        },
      ),
    ),
  ];
}
