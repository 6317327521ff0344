import { areArraysEqual, groupByConnectivity, getOrCreateList, unique } from '../../base/collections';
import { isAbstract, type Sort } from '../sort';
import type { FunctionSymbol } from '../symbol';
import type { Term } from '../term';
import { isApplication, collectSubterms, collectSymbols } from '../traverse';
import type { DeclaredLevel, FormulaIndex, Theory } from './problem';

export interface Component {
  readonly theory: Theory;
  /** The index of each of the component's axioms in the full theory. */
  readonly indices: FormulaIndex[];
}

interface Footprint {
  readonly symbols: readonly FunctionSymbol[];
  readonly links: readonly (FunctionSymbol | Sort)[];
}

const footprints = new WeakMap<Term, Footprint>();

function getFootprint(axiom: Term): Footprint {
  let footprint = footprints.get(axiom);
  if (!footprint) {
    // An axiom can bound the cardinality of an abstract sort, which affects every function over that sort.
    const nonGroundTerms = collectSubterms([axiom]).filter((term) => term.free.length > 0);
    const links = unique(
      nonGroundTerms.flatMap((term) => [
        ...(isApplication(term) ? [term.symbol] : []),
        ...(isAbstract(term.sort) ? [term.sort] : []),
      ]),
    );
    footprints.set(axiom, (footprint = { symbols: collectSymbols([axiom]), links }));
  }
  return footprint;
}

/**
 * Returns a function that gives the indices of the `formulas` that are transitively connected to `start` by shared
 * symbols.
 */
export function createRelevanceFilter(formulas: readonly Term[]): (start: readonly Term[]) => number[] {
  const indicesBySymbol = new Map<FunctionSymbol, number[]>();
  formulas.forEach((formula, index) => {
    for (const symbol of getFootprint(formula).symbols) getOrCreateList(indicesBySymbol, symbol).push(index);
  });
  return (start) => {
    const symbols = new Set(start.flatMap((formula) => getFootprint(formula).symbols));
    const relevantIndices = new Set<number>();
    for (const symbol of symbols) {
      for (const index of indicesBySymbol.get(symbol) ?? []) {
        if (relevantIndices.has(index)) continue;
        relevantIndices.add(index);
        for (const relatedSymbol of getFootprint(formulas[index]).symbols) symbols.add(relatedSymbol);
      }
    }
    return [...relevantIndices].sort((first, second) => first - second);
  };
}

/** A component without the indices of its axioms in the full theory. */
interface AssembledComponent {
  readonly quantifiedAxioms: readonly Term[];
  /** Indices into the list of ground axioms. */
  readonly relevantIndices: readonly number[];
  readonly theory: Theory;
}

/** The ground axioms and levels that all components share, with a cache of the assembled components. */
class Environment {
  private readonly findRelevant: ReturnType<typeof createRelevanceFilter>;
  private readonly levelsBySymbol: ReadonlyMap<FunctionSymbol, DeclaredLevel>;
  private readonly componentCache = new WeakMap<Term, AssembledComponent>();
  /** The cache of the previous environment, if the two differ only in their ground axioms. */
  private readonly previousCache?: WeakMap<Term, AssembledComponent>;

  constructor(
    private readonly ground: readonly Term[],
    private readonly levels: readonly DeclaredLevel[],
    previous?: Environment,
  ) {
    if (previous?.hasLevels(levels)) this.previousCache = previous.componentCache;
    this.findRelevant = createRelevanceFilter(ground);
    this.levelsBySymbol = new Map(levels.map((entry) => [entry.symbol, entry]));
  }

  matchesInputs(ground: readonly Term[], levels: readonly DeclaredLevel[]): boolean {
    return areArraysEqual(ground, this.ground) && this.hasLevels(levels);
  }

  assembleComponent(quantifiedAxioms: readonly Term[]): AssembledComponent {
    const cached = this.componentCache.get(quantifiedAxioms[0]);
    if (cached && areArraysEqual(cached.quantifiedAxioms, quantifiedAxioms)) return cached;
    const relevantIndices = this.findRelevant(quantifiedAxioms);
    const axioms = quantifiedAxioms.concat(relevantIndices.map((index) => this.ground[index]));
    const previousTheory = this.previousCache?.get(quantifiedAxioms[0])?.theory;
    const theory =
      previousTheory && areArraysEqual(previousTheory.axioms, axioms)
        ? previousTheory
        : { axioms, levels: this.getDeclaredLevels(quantifiedAxioms) };
    const assembled = { quantifiedAxioms, relevantIndices, theory };
    this.componentCache.set(quantifiedAxioms[0], assembled);
    return assembled;
  }

  private hasLevels(levels: readonly DeclaredLevel[]): boolean {
    const isUnchanged = ({ symbol, level }: DeclaredLevel): boolean => this.levelsBySymbol.get(symbol)?.level === level;
    return levels.length === this.levels.length && levels.every(isUnchanged);
  }

  private getDeclaredLevels(axioms: readonly Term[]): DeclaredLevel[] {
    const symbols = unique(axioms.flatMap((axiom) => getFootprint(axiom).symbols));
    return symbols.flatMap((symbol) => this.levelsBySymbol.get(symbol) ?? []);
  }
}

/** Splits successive versions of one theory. A component that an edit did not change retains its `theory` object. */
export class ComponentSplitter {
  private environment?: Environment;

  /**
   * Partitions the quantified axioms into components whose locality can be checked independently. Each includes its
   * relevant ground axioms.
   */
  splitTheory({ axioms, levels }: Theory): Component[] {
    const quantifiedIndices: number[] = [];
    const groundIndices: number[] = [];
    axioms.forEach((axiom, index) => (axiom.quantified ? quantifiedIndices : groundIndices).push(index));
    const getAxiom = (index: number): Term => axioms[index];
    const groundAxioms = groundIndices.map(getAxiom);
    if (!this.environment?.matchesInputs(groundAxioms, levels))
      this.environment = new Environment(groundAxioms, levels, this.environment);
    const { environment } = this;
    return groupByConnectivity(quantifiedIndices, (index) => getFootprint(axioms[index]).links).map((members) => {
      const { theory, relevantIndices } = environment.assembleComponent(members.map(getAxiom));
      return { theory, indices: members.concat(relevantIndices.map((index) => groundIndices[index])) };
    });
  }
}
