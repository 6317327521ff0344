// Defines the functions with numeric arguments one at a time, each by the first shape that satisfies its axioms.
import { groupByConnectivity, unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { Inliner } from '../../checker/inline';
import type { Definition, Point } from '../../logic/model';
import type { FormulaIndex } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { simplifyNode } from '../../logic/simplify';
import { isNumeric } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { and, apply, eq, ite, or, createParameters, variable, type Term } from '../../logic/term';
import { collectFunctions, collectSubterms } from '../../logic/traverse';
import { isValid } from '../ground/validity';
import { simplifyCases } from './cases';
import { Clamp } from './clamp';
import { deriveConstraints, type Hole } from './constraints';
import { isFalseAtSomeSample } from './samples';
import { generateSimpleShapes, generateInterpolatingShapes, type UnknownFunction } from './shapes';

/** A formula that must hold for all values of its free variables, which are numbers. */
export interface Requirement {
  readonly formula: Term;
  readonly origin: FormulaIndex;
  /** The values that were substituted for the non-numeric variables of the formula at `origin`. */
  readonly fixed: ReadonlyMap<Term, Term>;
}

export type Tables = ReadonlyMap<FunctionSymbol, readonly Point[]>;

/**
 * The maximum number of times that a definition which satisfies its axioms is retracted because a later function cannot
 * be defined.
 */
const MAX_BACKTRACKS = 12;
const SHAPE_CHECK_BUDGET = 2000;

export class FunctionDefiner {
  readonly definitions = new Map<FunctionSymbol, Definition>();
  /** After a failure: the fully inlined requirements that the last shapes violated. */
  violated: Requirement[] = [];
  private backtrackCount = 0;

  /** `tables` lists the functions in dependency order. */
  constructor(
    private readonly tables: Tables,
    private readonly inliner: Inliner,
    private readonly deadline: Deadline,
  ) {}

  defineAll(requirements: readonly Requirement[]): boolean {
    const order = new Map([...this.tables.keys()].map((symbol, index) => [symbol, index]));
    const parts = groupByConnectivity(requirements, ({ formula }) => collectFunctions([formula]));
    const isDefined = parts.every((part) => {
      const symbols = collectFunctions(getFormulas(part)).filter((symbol) => order.has(symbol));
      this.backtrackCount = 0;
      this.violated = symbols.length === 0 ? part.filter(({ formula }) => !isValid(formula, this.deadline)) : [];
      symbols.sort((first, second) => (order.get(first) ?? 0) - (order.get(second) ?? 0));
      return symbols.length === 0 ? this.violated.length === 0 : this.defineSymbols(symbols, part);
    });
    return (
      isDefined && [...order.keys()].every((symbol) => this.definitions.has(symbol) || this.defineSymbols([symbol], []))
    );
  }

  private defineSymbols(
    [symbol, ...remainingSymbols]: readonly FunctionSymbol[],
    requirements: readonly Requirement[],
  ): boolean {
    const symbolRequirements = requirements.filter(({ formula }) => collectFunctions([formula]).includes(symbol));
    const parameters = createParameters(symbol, '#argument');
    const triedBodies = new Set<Term>();
    const violated: Requirement[] = [];
    for (const body of this.generateBodies(
      { symbol, parameters, value: variable('#value', symbol.range) },
      symbolRequirements,
    )) {
      if (triedBodies.has(body)) continue;
      triedBodies.add(body);
      const { inline } = this.inliner.withDefinition(symbol, { parameters, body });
      const inlined = symbolRequirements.map((requirement) => ({
        ...requirement,
        formula: inline(requirement.formula),
      }));
      const hasUndefinedFunction = ({ formula }: Requirement): boolean =>
        collectFunctions([formula]).some((usedSymbol) => this.tables.has(usedSymbol));
      const failure = inlined.find(
        (requirement) => !hasUndefinedFunction(requirement) && !this.isProved(requirement.formula),
      );
      if (failure) {
        violated.push(failure);
        continue;
      }
      this.definitions.set(symbol, { parameters, body });
      const rest = [
        ...requirements.filter((requirement) => !symbolRequirements.includes(requirement)),
        ...inlined.filter(hasUndefinedFunction),
      ];
      if (remainingSymbols.length === 0 || this.defineSymbols(remainingSymbols, rest)) return true;
      if (++this.backtrackCount > MAX_BACKTRACKS) break;
    }
    if (this.violated.length === 0) this.violated = violated;
    return false;
  }

  private isProved(formula: Term): boolean {
    this.deadline.throwIfExpired();
    return (
      !isFalseAtSomeSample(formula) &&
      catchTimeout(() => isValid(formula, this.deadline.createSubDeadline(0.5, SHAPE_CHECK_BUDGET))) === true
    );
  }

  /** Yields bodies for `hole.symbol` that agree with its table, the simplest first. */
  private *generateBodies(hole: Hole, requirements: readonly Requirement[]): Iterable<Term> {
    const { symbol, parameters } = hole;
    const { deadline, inliner } = this;
    const points = this.tables.get(symbol) ?? [];
    const formulas = getFormulas(requirements);
    const likelyValues = isNumeric(symbol.range)
      ? collectSubterms(formulas).filter(({ op }) => op === 'numeral')
      : inliner.getValues(symbol.range);
    const unknown: UnknownFunction = { parameters, range: symbol.range, points, likelyValues };
    const createClamp = (getPoints: (otherSymbol: FunctionSymbol) => readonly Point[]): Clamp =>
      new Clamp(
        hole,
        unique(formulas.flatMap((formula) => deriveConstraints(formula, hole, getPoints, deadline))),
        inliner,
        deadline,
      );
    const findMismatchedPoints = (body: Term): Point[] => {
      const { inline } = inliner.withDefinition(symbol, { parameters, body });
      return points.filter(({ args, value }) => !this.isProved(inline(eq(apply(symbol, args), value))));
    };
    const patchBody = (body: Term): Term => {
      const createPointTest = ({ args }: Point): Term => and(args.map((arg, index) => eq(parameters[index], arg)));
      const exceptions = [...Map.groupBy(findMismatchedPoints(body), ({ value }) => value)];
      const patchedBody = exceptions.reduceRight(
        (rest, [value, valuePoints]) => simplifyNode(ite(or(valuePoints.map(createPointTest)), value, rest)),
        body,
      );
      return parameters.length === 1 ? simplifyCases(patchedBody, parameters, deadline) : patchedBody;
    };
    const clamp = createClamp(() => []);
    const simpleBodies: Term[] = [];
    for (const guess of new Set([...clamp.buildSourceDefinition(), ...generateSimpleShapes(unknown)])) {
      simpleBodies.push(clamp.apply(guess));
      if (findMismatchedPoints(simpleBodies[simpleBodies.length - 1]).length === 0)
        yield simpleBodies[simpleBodies.length - 1];
    }
    // If no axiom relates two points, the most readable definition lists each table point as an exception.
    const relatesPoints = formulas.some(
      (formula) =>
        collectSubterms([formula]).filter((term) => term.op === 'apply' && term.symbol === symbol).length > 1,
    );
    if (!relatesPoints || parameters.length > 1) for (const body of simpleBodies) yield patchBody(body);
    for (const guess of new Set(generateInterpolatingShapes(unknown))) yield patchBody(clamp.apply(guess));
    for (const body of simpleBodies) yield patchBody(body);
    const tableClamp = createClamp((otherSymbol) => this.tables.get(otherSymbol) ?? []);
    for (const guess of unique([
      ...simpleBodies.slice(0, 2),
      ...[...generateInterpolatingShapes(unknown)].slice(0, 2),
      ...simpleBodies,
    ]))
      yield patchBody(tableClamp.apply(guess));
  }
}
