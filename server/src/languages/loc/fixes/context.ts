// The data from which quick fixes for names are computed. Each index is built on first use, so a file without errors builds none.
import { unique } from '../../../base/collections';
import { stripPrimes } from '../../../logic/symbol';
import type { LocatedClause } from '../formulas/clauses';
import type { DeclaringFile } from '../names/declaration-edits';
import type { Declarations } from '../names/declarations';
import { getEntryName, type SymbolEntry, type SymbolTable } from '../names/symbol-table';
import type { LocSection } from '../syntax/file';
import { collectUses, type NameUse } from './uses';

export class FixContext {
  private clausesByBaseName?: ReadonlyMap<string, { readonly clause: LocatedClause }[]>;
  private clausesByBinder?: ReadonlyMap<string, { readonly clause: LocatedClause }[]>;
  private entriesByName?: ReadonlyMap<string, SymbolEntry>;
  private readonly cache = new Map<string, object>();

  constructor(
    readonly getFile: () => DeclaringFile,
    readonly sections: readonly LocSection[],
    readonly declarations: Declarations,
    readonly table: SymbolTable,
    readonly clauses: readonly LocatedClause[],
  ) {}

  /** Returns the cached result of `compute` for `key`. Each caller uses a distinct key prefix. */
  memoize<Value extends object>(key: string, compute: () => Value): Value {
    if (!this.cache.has(key)) this.cache.set(key, compute());
    return this.cache.get(key) as Value;
  }

  /** Returns the free uses of `name`, with any number of primes, in the order of the clauses. */
  getUses(name: string): readonly NameUse[] {
    const baseName = stripPrimes(name);
    this.clausesByBaseName ??= this.indexClauses(({ facts }) => facts.names.map(stripPrimes));
    const entries = this.clausesByBaseName.get(baseName) ?? [];
    return this.memoize(`uses ${baseName}`, () => entries.flatMap(({ clause }) => collectUses(clause, baseName)));
  }

  /** Returns the clauses in which `name` is a quantified variable or a parameter of the section. */
  getBindingClauses(name: string): LocatedClause[] {
    this.clausesByBinder ??= this.indexClauses(({ facts }) => facts.variables.map(({ text }) => text));
    return (this.clausesByBinder.get(name) ?? []).map(({ clause }) => clause);
  }

  getEntry(name: string): SymbolEntry | undefined {
    this.entriesByName ??= new Map(this.table.entries.map((entry) => [entry.name, entry]));
    return this.entriesByName.get(getEntryName(name, this.declarations.primableNames));
  }

  getSectionClauses(section: LocSection): LocatedClause[] {
    return this.clauses.filter((clause) => clause.section === section);
  }

  private indexClauses(
    getKeys: (clause: LocatedClause) => string[],
  ): Map<string, { readonly clause: LocatedClause }[]> {
    const entries = this.clauses.flatMap((clause) => unique(getKeys(clause)).map((key) => ({ key, clause })));
    return Map.groupBy(entries, ({ key }) => key);
  }
}
