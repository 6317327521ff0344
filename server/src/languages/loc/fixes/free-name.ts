// Ranks the fixes for a name that is neither declared nor bound, based on its uses.
// An incorrect fix can make a violated property provable: a fixed constant instead of an input removes runs, and a
// `FORALL` in an axiom adds assumptions. So a fix is preferred only if the uses admit no other plausible
// interpretation.
import { stripPrimes } from '../../../logic/symbol';
import type { Fix } from '../../text/diagnostic';
import { suggestName } from '../../text/spelling';
import { filterSections } from '../syntax/sections';
import { AXIOM_KEYWORDS } from '../syntax/tokens';
import { createParameterFix, createQuantifierFixes } from './binders';
import type { FixContext } from './context';
import {
  createDeclarationFixes,
  createStateListingFix,
  createValueFix,
  inferSignature,
  type InferredSignature,
} from './declarations';
import { LocalSorts } from './local-sorts';
import { findRespelling } from './respelling';
import {
  getCommonScopes,
  getKeyword,
  getParentApplication,
  isInStep,
  isPrimed,
  requiresState,
  type NameUse,
} from './uses';

/** The sections whose clauses are universally quantified by convention. The other tasks have free constants. */
const UNIVERSAL_KEYWORDS = [...AXIOM_KEYWORDS, 'Init', 'Invariant', 'Safe', 'Template', 'Define'];

/** By convention, `a` to `e` are constants. */
const isVariableName = (name: string): boolean => /^[f-z]_?\d*$/i.test(name);

function isPrimedArgument(use: NameUse): boolean {
  const parent = getParentApplication(use);
  return parent !== undefined && isPrimed(parent);
}

/** Returns `fixes` with the first one preferred if `isPreferred`. */
export const preferFirst = (fixes: readonly (Fix | undefined)[], isPreferred: boolean): Fix[] =>
  fixes.filter((fix) => fix !== undefined).map((fix, index) => ({ ...fix, preferred: isPreferred && index === 0 }));

/** The facts about one free constant in one clause. */
class ConstantUsage {
  private readonly name: string;
  private readonly allUses: readonly NameUse[];
  private readonly quantifierFixes: Fix[];
  private readonly parameterFix: Fix | undefined;
  /** True if the name also occurs free in another section. */
  private readonly isShared: boolean;
  private readonly isInSeveralClauses: boolean;
  private readonly isBoundElsewhere: boolean;
  private readonly isArgument: boolean;
  private readonly isStateArgument: boolean;
  private readonly isUnderQuantifier: boolean;
  /** True if an enclosing quantifier binds a variable of the same sort. */
  private readonly hasSiblingVariable: boolean;

  constructor(
    private readonly context: FixContext,
    private readonly uses: readonly NameUse[],
    private readonly signature: InferredSignature,
  ) {
    const [{ clause, name }] = uses;
    const sorts = new LocalSorts(context, [clause]);
    const { sort } = sorts.getSignature(name.text).range;
    const scopes = getCommonScopes(uses);
    this.name = name.text;
    this.allUses = context.getUses(name.text);
    const sectionUses = this.allUses.filter((use) => use.clause.section === clause.section);
    this.quantifierFixes = createQuantifierFixes(context, uses);
    this.parameterFix = createParameterFix(context, clause.section, name.text);
    this.isShared = sectionUses.length < this.allUses.length;
    this.isInSeveralClauses = uses.length < sectionUses.length;
    this.isBoundElsewhere = context.getBindingClauses(name.text).length > 0;
    this.isArgument = sectionUses.some(getParentApplication);
    this.isStateArgument = sectionUses.some((use) => this.isStateIndex(use));
    this.isUnderQuantifier = scopes.length > 0;
    this.hasSiblingVariable = scopes.some(({ variables }) =>
      variables.some((index) => sorts.getSortVariable(clause, index).sort === sort),
    );
  }

  rankFixes(): Fix[] {
    const keyword = getKeyword(this.uses[0]);
    const valueFix = createValueFix(this.context, this.name, this.signature.range);
    const localFixes = [this.parameterFix, ...this.quantifierFixes];
    if (valueFix && !this.isBoundElsewhere && this.name.length > 1)
      return preferFirst([valueFix, ...localFixes, ...this.createConstantFixes()], false);
    if (this.isSharedConstant()) {
      const constantFixes = this.createConstantFixes();
      const isCertain =
        !this.isBoundElsewhere && !this.canBeInput() && this.signature.isCertain && constantFixes.length === 1;
      return preferFirst([...constantFixes, ...localFixes], isCertain);
    }
    if (isInStep(this.uses[0])) return this.rankStepFixes();
    if (this.parameterFix && (keyword === 'Mode' ? this.isStateArgument : this.isDefinitionUsed()))
      return preferFirst(localFixes, false);
    return UNIVERSAL_KEYWORDS.includes(keyword) ? this.rankUniversalSectionFixes() : this.rankTaskFixes();
  }

  private isDefinitionUsed(): boolean {
    return this.context.getUses(this.uses[0].clause.facts.definitionName ?? '').length > 0;
  }

  private isInAxiom(): boolean {
    return this.allUses.some((use) => AXIOM_KEYWORDS.includes(getKeyword(use)));
  }

  private isStateIndex(use: NameUse): boolean {
    return this.context.declarations.primableNames.has(stripPrimes(getParentApplication(use)?.name.text ?? ''));
  }

  /** Returns true if a step uses the name like an input, and no axiom constrains it. */
  private canBeInput(): boolean {
    const isLikeInput = (use: NameUse): boolean => isInStep(use) && (this.name.length === 1 || this.isStateIndex(use));
    return !this.isInAxiom() && this.allUses.some(isLikeInput);
  }

  /** Returns true if several sections use the name as one constant, as opposed to each missing a binder for it. */
  private isSharedConstant(): boolean {
    const { allUses } = this;
    if (!this.isShared || allUses.every(isInStep)) return false;
    const usesBySection = Map.groupBy(allUses, ({ clause }) => clause.section);
    const isAlwaysArgument = [...usesBySection.values()].every((uses) => uses.some(getParentApplication));
    if (!isAlwaysArgument) return true;
    if (this.isBoundElsewhere) return false;
    const isVariable = (use: NameUse): boolean =>
      this.isStateIndex(use) && (this.name.length === 1 || isPrimedArgument(use));
    return this.isInAxiom() || !allUses.some(isVariable);
  }

  /** Returns the fixes that declare the name in `Fixed` or `Parameters`, or none if it is used as a variable. */
  private createConstantFixes(): Fix[] {
    const { context, signature } = this;
    if (!this.isShared && this.isStateArgument && (this.isBoundElsewhere || isVariableName(this.name))) return [];
    return createSymbolFixes(context, this.allUses, signature);
  }

  private rankStepFixes(): Fix[] {
    const { parameterFix, quantifierFixes } = this;
    const constantFixes = this.createConstantFixes();
    if (quantifierFixes.length > 0 && !this.isInSeveralClauses && this.isQuantifiedInStep())
      return preferFirst([...quantifierFixes, parameterFix, ...constantFixes], false);
    // `parameterFix` preserves every run that `constantFixes` allow, but not every run that `quantifierFixes` allow.
    const isCertain =
      !this.isShared &&
      (this.isInSeveralClauses || quantifierFixes.length === 0 || (!this.isArgument && !this.isUnderQuantifier));
    return preferFirst([parameterFix, ...quantifierFixes, ...constantFixes], isCertain);
  }

  /** For a name in only one clause of a step, returns true if a quantifier is more likely than an input. */
  private isQuantifiedInStep(): boolean {
    const { facts } = this.uses[0].clause;
    const { root } = facts;
    const isGuard = !facts.uses.some(isPrimed);
    // `~holds[m]` or `owns[m] --> idle[m]` with an input `m` would hold almost always.
    if (isGuard && !this.isUnderQuantifier) return this.isArgument && this.uses.some(({ polarity }) => polarity < 0);
    if (isGuard) return this.isArgument && this.hasSiblingVariable;
    if (!this.uses.some(isPrimedArgument)) return false;
    // A pointwise definition such as `holds'[m] <--> m = n | holds[m]` compares its variable, or has a premise.
    const isConditional = this.uses.some(({ ancestors }) =>
      ancestors.some((node) => node.kind === 'operation' && ['implies', 'iff', 'ite'].includes(node.operator)),
    );
    const isGuardedUpdate = root.kind === 'update' && root.guards.length > 0;
    return isConditional || isGuardedUpdate || (facts.parameterCount > 0 && root.kind !== 'update');
  }

  private rankUniversalSectionFixes(): Fix[] {
    const { quantifierFixes, isArgument, isBoundElsewhere } = this;
    const constantFixes = this.createConstantFixes();
    const isConventional = isVariableName(this.name) && (isArgument || this.hasSiblingVariable);
    const isVariable =
      isBoundElsewhere ||
      (isConventional && (isArgument || !this.isInSeveralClauses)) ||
      (isArgument &&
        !this.isInSeveralClauses &&
        (this.isStateArgument || this.hasSiblingVariable || this.uses.length > 1));
    if (!isVariable) return preferFirst([...constantFixes, ...quantifierFixes, this.parameterFix], false);
    // In an axiom, `f(n) = 0` may refer to a single constant. In a definition, the missing quantifier may be `EXISTS`.
    const hasEvidence = isBoundElsewhere || (this.isInAxiom() ? /^[i-kx-z]\d*$/.test(this.name) : isConventional);
    const isCertain =
      quantifierFixes.length === 1 &&
      !this.isShared &&
      getKeyword(this.uses[0]) !== 'Define' &&
      isArgument &&
      hasEvidence;
    return preferFirst([...quantifierFixes, this.parameterFix, ...constantFixes], isCertain);
  }

  private rankTaskFixes(): Fix[] {
    const constantFixes = this.createConstantFixes();
    const isVariable =
      this.isUnderQuantifier && !this.isInSeveralClauses && (this.isBoundElsewhere || this.hasSiblingVariable);
    if (isVariable) {
      // A free constant of a query is already existential, so the innermost quantifier most likely lacks the binder.
      const isClaim = getKeyword(this.uses[0]) === 'Prove';
      return preferFirst(
        [...(isClaim ? this.quantifierFixes : this.quantifierFixes.toReversed()), ...constantFixes],
        false,
      );
    }
    const isCertain = this.isInSeveralClauses && this.signature.isCertain && constantFixes.length === 1;
    return preferFirst([...constantFixes, ...this.quantifierFixes], isCertain);
  }
}

/** Returns the fixes that declare a rigid symbol, which no step changes. */
function createSymbolFixes(context: FixContext, allUses: readonly NameUse[], signature: InferredSignature): Fix[] {
  const { sections, declarations } = context;
  const keywords = allUses.some((use) => getKeyword(use) === 'Precondition')
    ? (['Parameters'] as const)
    : filterSections(sections, 'Constrain').length > 0 && declarations.parameters.size === 0
      ? (['Parameters', 'Fixed'] as const)
      : filterSections(sections, 'Parameters').length > 0
        ? (['Fixed', 'Parameters'] as const)
        : (['Fixed'] as const);
  return keywords.flatMap((keyword) => createDeclarationFixes(context, keyword, signature));
}

function createBindingFixes(context: FixContext, uses: readonly NameUse[]): Fix[] {
  const [{ name, node }] = uses;
  const allUses = context.getUses(name.text);
  if (allUses.some(requiresState)) {
    const baseName = stripPrimes(name.text);
    if (!context.declarations.strict) return [createStateListingFix(context, baseName)];
    const signature = inferSignature(context, baseName);
    return preferFirst(createDeclarationFixes(context, 'State', signature), signature.isCertain);
  }
  const signature = inferSignature(context, name.text);
  if (node.openBracketOffset === undefined && allUses.every((use) => use.node.args.length === 0))
    return new ConstantUsage(context, uses, signature).rankFixes();
  const fixes = createSymbolFixes(context, allUses, signature);
  return preferFirst(fixes, signature.isCertain && fixes.length === 1 && allUses.length > 1);
}

export interface FreeNameFixes {
  readonly fixes: readonly Fix[];
  /** The name that was probably intended, if this one is a typo. */
  readonly suggestion?: string;
}

/** Returns the fixes for the name of `use`, the most likely first. */
export const createFreeNameFixes = (context: FixContext, use: NameUse): FreeNameFixes =>
  context.memoize(`fixes ${use.clause.clause.start} ${use.name.text}`, () => rankFixes(context, use));

function rankFixes(context: FixContext, use: NameUse): FreeNameFixes {
  const clauseUses = context.getUses(use.name.text).filter(({ clause }) => clause === use.clause);
  const uses = [use, ...clauseUses.filter((clauseUse) => clauseUse !== use)];
  const respelling = findRespelling(context, uses);
  const bindingFixes = createBindingFixes(context, uses);
  if (respelling?.confidence === 'ambiguous')
    return { fixes: [...preferFirst(bindingFixes, false), respelling.fix], suggestion: respelling.name };
  if (respelling && respelling.confidence !== 'possible')
    return { fixes: [respelling.fix, ...preferFirst(bindingFixes, false)], suggestion: respelling.name };
  // A name that occurs once and resembles a declared name may contain two typos, or a typo and a sort error.
  const baseName = stripPrimes(use.name.text);
  const mayBeTypo =
    baseName.length > 2 &&
    context.getUses(baseName).length === 1 &&
    (respelling !== undefined || suggestName(baseName, context.declarations.symbols.keys()) !== undefined);
  return {
    fixes: [...(mayBeTypo ? preferFirst(bindingFixes, false) : bindingFixes), ...(respelling ? [respelling.fix] : [])],
  };
}
