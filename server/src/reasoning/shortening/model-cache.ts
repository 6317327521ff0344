import { Evaluator } from '../../logic/evaluator';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Application, Term } from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';
import { getTupleKey, type Value, getValue } from '../../logic/value';
import type { Point } from '../projection/point';

/** Evaluates a formula in a cached model. Returns `undefined` if the value cannot be determined without the solver. */
export type CachedModel = (formula: Term) => boolean | undefined;

/** Older models are evicted, so that scanning the cache remains cheaper than a solver query. */
const MAX_CACHED_MODELS = 200;

/** A cache of the models that a solver has returned. It answers the majority of queries about a short formula. */
export class ModelCache {
  private readonly models: CachedModel[] = [];
  private readonly applications: Application[] = [];
  private readonly seen = new Set<Term>();

  /** Registers the ground constants and applications of `terms`, whose values `recordPoint` then stores. */
  trackTerms(terms: readonly Term[]): void {
    for (const term of collectSubterms(terms, this.seen))
      if (term.op === 'apply' && term.free.length === 0) this.applications.push(term);
  }

  recordPoint(point: Point): void {
    const tables = new Map<FunctionSymbol, Map<string, Value | undefined>>();
    const evaluator = new Evaluator({ applySymbol: (symbol, args) => tables.get(symbol)?.get(getTupleKey(args)) });
    for (const application of this.applications) {
      const args = evaluator.evaluateTerms(application.args);
      if (!args) continue;
      const table = tables.get(application.symbol) ?? new Map<string, Value | undefined>();
      tables.set(application.symbol, table.set(getTupleKey(args), getValue(point.getValue(application))));
    }
    this.models.unshift((formula) => evaluator.evaluateTerm(formula) as boolean | undefined);
    this.models.length = Math.min(this.models.length, MAX_CACHED_MODELS);
  }

  *findSatisfyingModels(formulas: readonly Term[]): Generator<CachedModel, undefined> {
    for (const model of this.models) if (formulas.every((formula) => model(formula) === true)) yield model;
    return undefined;
  }
}
