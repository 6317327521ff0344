// Warns about a probable variable without a quantifier. An unbound name is a constant, so the clause constrains only
// one value.
import { formatList } from '../../../base/text-format';
import { shiftName } from '../../parsing/shift';
import { createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic, Fix } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import type { LocatedClause } from '../formulas/clauses';
import type { ResolvedExpression, SymbolUse } from '../names/resolve';
import type { SymbolEntry } from '../names/symbol-table';
import { AXIOM_KEYWORDS } from '../syntax/tokens';

const VARIABLE_NAME_PATTERN = /^[i-kx-z]\d*$/;
const UNIVERSAL_KEYWORDS = [...AXIOM_KEYWORDS, 'Init', 'Invariant'];

const isAxiom = ({ section }: LocatedClause): boolean => AXIOM_KEYWORDS.includes(section.keyword.text);

export function createForallFix(names: readonly string[], { clause }: LocatedClause): Fix {
  const { body, start } = clause;
  const lastBinder = body.kind === 'quantified' && body.quantifier === 'forall' ? body.variables.at(-1) : undefined;
  const title = `Quantify ${formatList(names.map((name) => `\`${name}\``))}`;
  return lastBinder
    ? createReplacementFix(title, createEmptySpan(start + lastBinder.end), `, ${names.join(', ')}`)
    : createReplacementFix(title, createEmptySpan(start), `(FORALL ${names.join(', ')}). `);
}

/** Returns true if the entry is named like a variable, is an argument in this clause, and occurs in no other clause. */
function isIsolatedArgument({ name, useCount }: SymbolEntry, { facts }: LocatedClause): boolean {
  const isUseOfName = (node: ResolvedExpression): boolean => node.kind === 'symbol' && node.name.text === name;
  return (
    VARIABLE_NAME_PATTERN.test(name) &&
    facts.uses.filter(isUseOfName).length === useCount &&
    facts.uses.some(({ args }) => args.some(isUseOfName))
  );
}

/** Returns the warnings for `constants`, which are the constants that the file neither declares nor lists. */
export function checkUnboundVariables(
  clauses: readonly LocatedClause[],
  constants: readonly SymbolEntry[],
  createDeclarationFix: (entry: SymbolEntry) => Fix,
): Diagnostic[] {
  if (constants.length === 0) return [];
  const boundNames = new Set<string>();
  for (const { facts } of clauses.filter(isAxiom)) for (const { text } of facts.variables) boundNames.add(text);
  const candidates = new Map(
    constants
      .filter(({ name }) => boundNames.has(name) || VARIABLE_NAME_PATTERN.test(name))
      .map((entry) => [entry.name, entry]),
  );
  if (candidates.size === 0) return [];
  const universalClauses = clauses.filter(
    ({ section, facts }) =>
      facts.names.some((name) => candidates.has(name)) && UNIVERSAL_KEYWORDS.includes(section.keyword.text),
  );
  // A name that a task mentions is intended as a constant, even if other axioms bind a variable with the same name.
  const taskNames = new Set(
    universalClauses.length === 0
      ? []
      : clauses.filter((locatedClause) => !isAxiom(locatedClause)).flatMap(({ facts }) => facts.names),
  );
  return universalClauses.flatMap((locatedClause) => {
    const isBoundElsewhere = ({ name }: SymbolEntry): boolean =>
      boundNames.has(name) && isAxiom(locatedClause) && !taskNames.has(name);
    const unboundEntries = locatedClause.facts.names
      .flatMap((name) => candidates.get(name) ?? [])
      .filter((entry) => isBoundElsewhere(entry) || isIsolatedArgument(entry, locatedClause));
    return unboundEntries.map((entry) => {
      const use = locatedClause.facts.uses.find(({ name }) => name.text === entry.name) as SymbolUse;
      const reason = isBoundElsewhere(entry)
        ? 'is quantified in other axioms but not here'
        : 'occurs only here and is not quantified';
      return createDiagnostic(
        'unbound-variable',
        shiftName(use.name, locatedClause.clause.start),
        `\`${entry.name}\` ${reason}, so it is a constant`,
        {
          fixes: [
            createForallFix(
              unboundEntries.map(({ name }) => name),
              locatedClause,
            ),
            createDeclarationFix(entry),
          ],
        },
      );
    });
  });
}
