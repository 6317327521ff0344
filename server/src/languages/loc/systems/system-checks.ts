// Checks that a transition system is well formed.
import { areArraysEqual } from '../../../base/collections';
import { getLinkName } from '../../../logic/paths';
import { getPrimes, stripPrimes } from '../../../logic/symbol';
import { collectSymbols } from '../../../logic/traverse';
import type { Name } from '../../parsing/outline';
import { shiftName, shiftSpan } from '../../parsing/shift';
import type { Abbreviation, Specification } from '../../specification';
import { createDuplicateDiagnostic, createReplacementFix, createDiagnostic } from '../../text/codes';
import type { Diagnostic, Fix } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import type { LocatedClause } from '../formulas/clauses';
import type { Declarations } from '../names/declarations';
import type { UpdateExpression } from '../syntax/ast';
import type { LocSection } from '../syntax/file';
import { filterSections } from '../syntax/sections';
import { AXIOM_KEYWORDS, STEP_KEYWORDS, TEMPLATE_KEYWORDS } from '../syntax/tokens';
import { FLOW_STEP_NAME } from './automaton';

function checkStateUse(
  name: Name,
  keyword: string,
  declarations: Declarations,
  stateDependentDefinitions: ReadonlySet<string>,
  sections: readonly LocSection[],
): Diagnostic | undefined {
  const { state, primableNames } = declarations;
  const baseName = stripPrimes(name.text);
  const primeCount = getPrimes(name.text).length;
  if (AXIOM_KEYWORDS.includes(keyword) && (state.has(baseName) || stateDependentDefinitions.has(baseName))) {
    const related = filterSections(sections, 'Init', 'Invariant').map(({ header, keyword }) => ({
      span: header,
      message: `\`${keyword.text}\` may mention state`,
    }));
    return createDiagnostic(
      'state-in-axiom',
      name,
      `\`${baseName}\` ${state.has(baseName) ? 'is' : 'reads'} state, which an axiom may not mention: use ${primeCount > 0 ? 'a `Step`' : '`Init` or `Invariant`'}`,
      { related },
    );
  }
  if (primeCount === 0) return undefined;
  if (STEP_KEYWORDS.includes(keyword) && !primableNames.has(baseName)) {
    return createDiagnostic('bad-prime', name, `this step primes \`${baseName}\`, which is not in \`State\``);
  }
  if (STEP_KEYWORDS.includes(keyword) && primeCount > 1) {
    return createDiagnostic(
      'bad-prime',
      name,
      `a step relates \`${baseName}\` only to \`${baseName}'\`, its value one step later`,
    );
  }
  if (
    ['Init', 'Invariant', 'Safe', 'Define', 'Mode', ...TEMPLATE_KEYWORDS].includes(keyword) &&
    primableNames.has(baseName)
  ) {
    return createDiagnostic(
      'bad-prime',
      name,
      `\`${keyword}\` refers to a single state, so \`${baseName}\` must not be primed here`,
    );
  }
  return undefined;
}

function checkDeclarations(sections: readonly LocSection[], { state, symbols }: Declarations): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const getSectionNames = (keyword: string): Name[] =>
    filterSections(sections, keyword).flatMap(({ operands, signatures = [] }) => [
      ...operands,
      ...signatures.map(({ name }) => name),
    ]);
  for (const name of getSectionNames('Fixed').filter(({ text }) => state.has(text)))
    diagnostics.push(createDiagnostic('bad-system', name, `\`${name.text}\` is state, so it cannot be fixed`));
  for (const name of getSectionNames('State')) {
    const baseName = stripPrimes(name.text);
    const fixes = [createReplacementFix(`Write \`${baseName}\``, name, baseName)];
    if (baseName !== name.text)
      diagnostics.push(createDiagnostic('bad-prime', name, '`State` lists names without primes', { fixes }));
  }
  for (const name of getSectionNames('Parameters')) {
    if (state.has(stripPrimes(name.text)))
      diagnostics.push(createDiagnostic('bad-system', name, `\`${name.text}\` is state, so it cannot be a parameter`));
  }
  for (const name of state) {
    const [before, after] = [symbols.get(name), symbols.get(`${name}'`)];
    if (!before || !after) continue;
    const sortsDiffer =
      !after.usesDefaultSort && (before.range !== after.range || !areArraysEqual(before.domain, after.domain));
    if (before.arity === after.arity && !sortsDiffer) continue;
    diagnostics.push(
      createDiagnostic(
        'bad-system',
        after.tuple?.span ?? after.name,
        `\`${name}'\` is \`${name}\` after a step, so it must have the same arity and sorts`,
      ),
    );
  }
  return diagnostics;
}

function checkStepNames(sections: readonly LocSection[]): Diagnostic[] {
  const familyMode = filterSections(sections, 'Mode').find(({ parameters }) => parameters?.length);
  const namesByText = new Map<string, Name>(familyMode ? [[FLOW_STEP_NAME, familyMode.keyword]] : []);
  return filterSections(sections, ...STEP_KEYWORDS, ...(familyMode ? [] : ['Mode'])).flatMap(({ name }) => {
    if (!name) return [];
    if (name.text === 'init')
      return createDiagnostic(
        'duplicate',
        name,
        '`init` names the initial obligation of each invariant, so a step needs another name',
      );
    const existing = namesByText.get(name.text);
    namesByText.set(name.text, existing ?? name);
    return existing ? createDuplicateDiagnostic(`the step name \`${name.text}\``, name, existing) : [];
  });
}

export function checkSystem(
  sections: readonly LocSection[],
  declarations: Declarations,
  clauses: readonly LocatedClause[],
  abbreviations: Specification['abbreviations'],
): Diagnostic[] {
  const readsState = ({ body }: Abbreviation): boolean =>
    collectSymbols([body]).some((symbol) => declarations.state.has(getLinkName(symbol) ?? symbol.name));
  const stateDependentDefinitions = new Set([...abbreviations.values()].filter(readsState).map(({ name }) => name));
  // An `Include` section remains only if its file could not be loaded.
  const isStateComplete =
    filterSections(sections, 'State').every((section) => !section.isMalformed) &&
    filterSections(sections, 'Include').length === 0;
  const useErrors = (isStateComplete ? clauses : []).flatMap(({ clause, section, facts }) => {
    const diagnostics = facts.uses.flatMap(
      (use) =>
        checkStateUse(
          shiftName(use.name, clause.start),
          section.keyword.text,
          declarations,
          stateDependentDefinitions,
          sections,
        ) ?? [],
    );
    // An axiom that mentions state is entirely in the wrong section, so only its first error is reported.
    return AXIOM_KEYWORDS.includes(section.keyword.text) ? diagnostics.slice(0, 1) : diagnostics;
  });
  return [...checkDeclarations(sections, declarations), ...checkStepNames(sections), ...useErrors];
}

/** `:=` binds more weakly than an equation, so the fix parenthesizes a compound value, and an equivalence after guards. */
function createEquationFixes({ guards, target, value }: UpdateExpression, offset: number): Fix[] {
  // The span of a parenthesized value excludes the parentheses, so the fix applies only if nothing but ` := ` precedes it.
  if (value.start - target.end > ' := '.length) return [];
  const operator = target.kind === 'call' && target.hasSquareBrackets ? '<-->' : '=';
  const isCompound = ['logical', 'comparison', 'quantified'].includes(value.kind);
  const isNested = guards.length > 0 && operator === '<-->';
  const edits = [
    { span: createEmptySpan(target.start), text: isNested ? '(' : '' },
    { span: { start: target.end, end: value.start }, text: ` ${operator} ${isCompound ? '(' : ''}` },
    { span: createEmptySpan(value.end), text: ')'.repeat(Number(isCompound) + Number(isNested)) },
  ].flatMap(({ span, text }) => (text ? { span: shiftSpan(span, offset), text } : []));
  return [{ title: `Write \`${operator}\``, edits, preferred: true }];
}

export const checkMisplacedUpdates = (clauses: readonly LocatedClause[]): Diagnostic[] =>
  clauses
    .filter(({ clause, section }) => clause.body.kind === 'update' && !STEP_KEYWORDS.includes(section.keyword.text))
    .map(({ clause }) => {
      const fixes = createEquationFixes(clause.body as UpdateExpression, clause.start);
      return createDiagnostic(
        'bad-update',
        clause,
        'updates are allowed only in a `Step`: elsewhere an equation is written with `=`',
        {
          fixes,
        },
      );
    });
