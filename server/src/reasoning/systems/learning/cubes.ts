// Cubes (conjunctions of literals) that describe states, and the lemmas that block them.

import { range, unique } from '../../../base/collections';
import { chargeResourceUnits } from '../../../base/deadline';
import { Random } from '../../../base/random';
import { isNumeric, isPartiallyOrdered, Sort } from '../../../logic/sort';
import { NameGenerator } from '../../../logic/symbol';
import {
  and,
  forall,
  implies,
  isQuantification,
  le,
  lt,
  not,
  or,
  quantify,
  variable,
  replaceArgs,
  type Term,
} from '../../../logic/term';
import { createSubstitution, substitute, collectSymbols } from '../../../logic/traverse';
import type { Wire } from '../../../solver/propositional/circuit';
import { Grounding } from '../../ground/grounding';
import { StateBatch } from '../finite/batch';
import { FiniteInstance, SystemSignature } from '../finite/instance';
import type { Predicate } from './vocabulary';

/** A predicate or its negation, applied to the variables with the indices `args`. */
export interface CubeLiteral {
  readonly predicate: Predicate;
  readonly args: readonly number[];
  readonly isPositive: boolean;
}

export interface StateCube {
  /** The sort of each variable. */
  readonly sorts: readonly Sort[];
  readonly literals: readonly CubeLiteral[];
}

/** A state of a batch, and the element index that is assigned to each variable. */
export interface CubeMatch {
  readonly batch: StateBatch;
  readonly stateIndex: number;
  readonly values: number[];
}

/** The wires of one predicate in one instance, created on demand. */
export class PredicateTable {
  private static readonly cache = new WeakMap<FiniteInstance, Map<Predicate, PredicateTable>>();
  private readonly domainSizes: readonly number[];
  private readonly wires: Int32Array;

  private constructor(
    private readonly grounding: Grounding,
    private readonly predicate: Predicate,
  ) {
    this.domainSizes = predicate.parameters.map(({ sort }) => grounding.getDomain(sort).length);
    this.wires = new Int32Array(this.domainSizes.reduce((count, length) => count * length, 1)).fill(-1);
  }

  static getOrCreate(instance: FiniteInstance, predicate: Predicate): PredicateTable {
    let tables = PredicateTable.cache.get(instance);
    if (!tables) PredicateTable.cache.set(instance, (tables = new Map<Predicate, PredicateTable>()));
    let table = tables.get(predicate);
    if (!table) tables.set(predicate, (table = new PredicateTable(instance.grounding, predicate)));
    return table;
  }

  getWire(args: readonly number[], values: readonly number[]): Wire {
    let flatIndex = 0;
    for (let index = 0; index < args.length; index++)
      flatIndex = flatIndex * this.domainSizes[index] + values[args[index]];
    if (this.wires[flatIndex] < 0)
      this.wires[flatIndex] = this.grounding.encodeFormulaAt(
        this.predicate.body,
        this.predicate.parameters,
        args.map((arg) => values[arg]),
      );
    return this.wires[flatIndex];
  }
}

const getCubeVariables = ({ literals }: StateCube): number[] => unique(literals.flatMap(({ args }) => args));

/**
 * Returns a state of `batch` and an assignment that satisfy `cube`, or `undefined` if there is none. Variables that do
 * not occur in `cube` have the value -1.
 */
export function findMatchInBatch(batch: StateBatch, cube: StateCube, random: Random): CubeMatch | undefined {
  const { instance, wordCount } = batch;
  const variableOrder = getCubeVariables(cube);
  const literalsByDepth = range(variableOrder.length + 1).map((): (CubeLiteral & { table: PredicateTable })[] => []);
  for (const literal of cube.literals)
    literalsByDepth[Math.max(0, ...literal.args.map((arg) => variableOrder.indexOf(arg) + 1))].push({
      ...literal,
      table: PredicateTable.getOrCreate(instance, literal.predicate),
    });
  const domainSizes = variableOrder.map(
    (cubeVariable) => instance.grounding.getDomain(cube.sorts[cubeVariable]).length,
  );
  const startOffsets = domainSizes.map((length) => random.nextInteger(length));
  const values = cube.sorts.map(() => -1);
  const masks = new Int32Array(wordCount * (variableOrder.length + 2)).fill(-1);
  let visitCount = 0;
  const searchFromDepth = (depth: number): boolean => {
    const maskOffset = (depth + 1) * wordCount;
    visitCount++;
    masks.copyWithin(maskOffset, maskOffset - wordCount, maskOffset);
    for (const { table, args, isPositive } of literalsByDepth[depth]) {
      const wire = table.getWire(args, values);
      const offset = batch.getOffset(wire);
      const { bits } = batch;
      const negationMask = (wire & 1) === Number(isPositive) ? -1 : 0;
      let remainingBits = 0;
      for (let word = 0; word < wordCount; word++)
        remainingBits |= masks[maskOffset + word] &= bits[offset + word] ^ negationMask;
      if (remainingBits === 0) return false;
    }
    if (depth === variableOrder.length) return true;
    for (let index = 0; index < domainSizes[depth]; index++) {
      values[variableOrder[depth]] = (index + startOffsets[depth]) % domainSizes[depth];
      if (searchFromDepth(depth + 1)) return true;
    }
    return false;
  };
  const isFound = searchFromDepth(0);
  chargeResourceUnits(0.01 + visitCount * 0.00025);
  if (!isFound) return undefined;
  const finalMask = masks.subarray((variableOrder.length + 1) * wordCount);
  const word = random.pickItem(range(wordCount).filter((index) => finalMask[index] !== 0));
  return { batch, stateIndex: 32 * word + 31 - Math.clz32(finalMask[word]), values };
}

export function findMatchInBatches(
  batches: readonly StateBatch[],
  cube: StateCube,
  random: Random,
): CubeMatch | undefined {
  for (const batch of batches) {
    const match = findMatchInBatch(batch, cube, random);
    if (match) return match;
  }
  return undefined;
}

/**
 * Replaces repeated variables by fresh ones as long as `isExcluded` holds for the result, which makes the lemma
 * stronger.
 */
export function generaliseCube(cube: StateCube, isExcluded: (cube: StateCube) => boolean): StateCube {
  let current = cube;
  cube.literals.forEach(({ args }, literalIndex) =>
    args.forEach((_, index) => {
      const { sorts, literals } = current;
      const literal = literals[literalIndex];
      const sharedVariable = literal.args[index];
      if (
        literals.flatMap((otherLiteral) => otherLiteral.args).filter((arg) => arg === sharedVariable).length < 2 ||
        getCubeVariables(current).length >= 6
      )
        return;
      const generalised = {
        sorts: [...sorts, sorts[sharedVariable]],
        literals: literals.with(literalIndex, { ...literal, args: literal.args.with(index, sorts.length) }),
      };
      if (isExcluded(generalised)) current = generalised;
    }),
  );
  return current;
}

/** Renames each bound variable after the initial letter of its sort. */
function renameBoundVariables(formula: Term, names: NameGenerator): Term {
  if (!formula.quantified) return formula;
  if (!isQuantification(formula))
    return replaceArgs(
      formula,
      formula.args.map((arg) => renameBoundVariables(arg, names)),
    );
  const bound = formula.bound.map(({ sort }) => {
    const letter = isNumeric(sort) ? 'k' : (/[a-z]/.exec(sort.name.toLowerCase())?.[0] ?? 'x');
    const name = [letter, ...range(20).map((index) => `${letter}${index + 2}`)].find(
      (candidate) => !names.has(candidate),
    );
    return variable(names.generateName(name ?? letter), sort);
  });
  return quantify(
    formula.op,
    bound,
    renameBoundVariables(substitute(formula.args[0], createSubstitution(formula.bound, bound)), names),
  );
}

/** Returns the universally quantified negation of a cube, in the form of an implication. */
export function createBlockingLemma({ sorts, literals }: StateCube, { stateAndRigidSymbols }: SystemSignature): Term {
  const toAtom = ({ predicate, args }: CubeLiteral): Term =>
    substitute(
      predicate.body,
      createSubstitution(
        predicate.parameters,
        args.map((arg) => variable(`#c${arg}`, sorts[arg])),
      ),
    );
  const isComparison = ({ predicate: { body } }: CubeLiteral): boolean =>
    (body.op === 'lt' || body.op === 'le') && !isPartiallyOrdered(body.args[0].sort);
  const negateComparison = (atom: Term): Term => (atom.op === 'lt' ? le : lt)(atom.args[1], atom.args[0]);
  const getWeight = (literal: CubeLiteral): number =>
    (literal.predicate.body.quantified ? 100 : 0) +
    collectSymbols([literal.predicate.body]).length +
    literal.args.length / 10;
  // A comparison can be a premise or a conclusion. If there is no other conclusion, the one with the greatest weight is
  // used.
  const negativeLiterals = literals.filter((literal) => !literal.isPositive && !isComparison(literal));
  const mainComparisons = literals
    .filter(isComparison)
    .sort((left, right) => getWeight(right) - getWeight(left))
    .slice(0, negativeLiterals.length > 0 ? 0 : 1);
  const premises = literals
    .filter((literal) => !negativeLiterals.includes(literal) && !mainComparisons.includes(literal))
    .map((literal) => (literal.isPositive ? toAtom(literal) : negateComparison(toAtom(literal))));
  const conclusions = [
    ...negativeLiterals.map(toAtom),
    ...mainComparisons.map((literal) => (literal.isPositive ? negateComparison(toAtom(literal)) : toAtom(literal))),
  ];
  if (conclusions.length === 0) conclusions.push(not(premises.pop() as Term));
  const body = premises.length > 0 ? implies(and(premises), or(conclusions)) : or(conclusions);
  return renameBoundVariables(forall(body.free, body), new NameGenerator(stateAndRigidSymbols.map(({ name }) => name)));
}
