// Warns about an apparent step input that is rigid. A name is an implicit input only if it occurs exclusively in steps.
// A mention in any other section gives it a single value throughout a run.

import { getSortForNullName } from '../../../logic/null';
import { stripPrimes } from '../../../logic/symbol';
import { shiftName } from '../../parsing/shift';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import type { LocatedClause } from '../formulas/clauses';
import type { Declarations } from '../names/declarations';
import type { SymbolUse } from '../names/resolve';
import { isTruthName } from '../names/symbol-table';
import { AXIOM_KEYWORDS, STEP_KEYWORDS, TEMPLATE_KEYWORDS } from '../syntax/tokens';
import { createForallFix } from './unbound';

const CLAIM_KEYWORDS = ['Invariant', 'Safe', ...TEMPLATE_KEYWORDS];
const STATE_FORMULA_KEYWORDS = ['Init', 'Mode', ...CLAIM_KEYWORDS];

type Role = 'step' | 'state' | 'axiom' | 'definition' | 'task';

function getRole({ section: { keyword } }: LocatedClause): Role {
  if (STEP_KEYWORDS.includes(keyword.text)) return 'step';
  if (STATE_FORMULA_KEYWORDS.includes(keyword.text)) return 'state';
  if (keyword.text === 'Define') return 'definition';
  return AXIOM_KEYWORDS.includes(keyword.text) ? 'axiom' : 'task';
}

/** Returns a function that extends a list of clauses by those of the definitions that they use, transitively. */
function createDefinitionClosure(
  clauses: readonly LocatedClause[],
): (roots: readonly LocatedClause[]) => LocatedClause[] {
  const definitions = Map.groupBy(
    clauses.filter((clause) => getRole(clause) === 'definition'),
    ({ section }) => section.name?.text,
  );
  return (roots) => {
    const closure = new Set(roots);
    for (const { facts } of closure)
      for (const name of facts.names) definitions.get(stripPrimes(name))?.forEach((clause) => closure.add(clause));
    return [...closure];
  };
}

export function checkFixedInputs(declarations: Declarations, clauses: readonly LocatedClause[]): Diagnostic[] {
  const { state, parameters, symbols, strict } = declarations;
  if (strict) return [];
  const addDefinitions = createDefinitionClosure(clauses);
  const clausesByRole = new Map(
    [...Map.groupBy(clauses, getRole)].map(([role, roots]) => [role, addDefinitions(roots)]),
  );
  const collectNames = (role: Role): Set<string> =>
    new Set(clausesByRole.get(role)?.flatMap(({ facts }) => facts.names));
  const [stepNames, stateFormulaNames, axiomNames] = [
    collectNames('step'),
    collectNames('state'),
    collectNames('axiom'),
  ];
  const isInputCandidate = ({ name: { text }, args }: SymbolUse): boolean =>
    args.length === 0 &&
    stepNames.has(text) &&
    !axiomNames.has(text) &&
    !parameters.has(text) &&
    !state.has(stripPrimes(text)) &&
    !symbols.get(text)?.isAbbreviation &&
    !getSortForNullName(text) &&
    !isTruthName(text);
  const createWarning = (
    locatedClause: LocatedClause,
    { name }: SymbolUse,
    sectionDescription: string,
    details: Parameters<typeof createDiagnostic>[3],
  ): Diagnostic[] =>
    stepNames.delete(name.text)
      ? [
          createDiagnostic(
            'fixed-input',
            shiftName(name, locatedClause.clause.start),
            `\`${name.text}\` is not a step input, because ${sectionDescription} mentions it: it is constant throughout a run`,
            details,
          ),
        ]
      : [];
  const taskWarnings = (clausesByRole.get('task') ?? []).flatMap((locatedClause) =>
    locatedClause.facts.uses
      .filter((use) => isInputCandidate(use) && !stateFormulaNames.has(use.name.text))
      .flatMap((use) =>
        createWarning(locatedClause, use, 'this task', {
          notes: ['use another name here, or list it in `Parameters` if it should be fixed'],
        }),
      ),
  );
  // A name that is an argument of a state function is most likely a variable whose quantifier is missing.
  const stateFormulaWarnings = (clausesByRole.get('state') ?? []).flatMap((locatedClause) =>
    locatedClause.facts.uses
      .filter(({ name }) => state.has(name.text))
      .flatMap(({ args }) => args.filter((arg) => arg.kind === 'symbol'))
      .filter((use) => isInputCandidate(use) && !symbols.has(use.name.text))
      .flatMap((use) =>
        createWarning(locatedClause, use, `\`${locatedClause.section.keyword.text}\``, {
          notes: ['if it should be fixed, declare it or list it in `Parameters`'],
          fixes: [{ ...createForallFix([use.name.text], locatedClause), preferred: false }],
        }),
      ),
  );
  // A name that only other claims make rigid would let those claims change the verdict of a `Safe`.
  const claimClauses = clauses.filter(({ section }) => CLAIM_KEYWORDS.includes(section.keyword.text));
  const collectSectionNames = (sectionClauses: readonly LocatedClause[]): Set<string> =>
    new Set(addDefinitions(sectionClauses).flatMap(({ facts }) => facts.names));
  const systemNames = collectSectionNames(
    clauses.filter(({ section }) => ['Init', 'Mode'].includes(section.keyword.text)),
  );
  const safeNames = [...Map.groupBy(claimClauses, ({ section }) => section)].flatMap(([{ keyword }, sectionClauses]) =>
    keyword.text === 'Safe' ? [collectSectionNames(sectionClauses)] : [],
  );
  const isRigidOnlyByClaims = ({ name: { text } }: SymbolUse): boolean =>
    !symbols.has(text) && !systemNames.has(text) && safeNames.some((names) => !names.has(text));
  const claimWarnings = addDefinitions(claimClauses).flatMap((locatedClause) =>
    locatedClause.facts.uses
      .filter((use) => isInputCandidate(use) && isRigidOnlyByClaims(use))
      .flatMap((use) =>
        createWarning(locatedClause, use, `\`${locatedClause.section.keyword.text}\``, {
          notes: ['if it should be fixed, declare it or list it in `Parameters`'],
        }),
      ),
  );
  return [...taskWarnings, ...stateFormulaWarnings, ...claimWarnings];
}
