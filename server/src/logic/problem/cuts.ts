import { type Partition, type Problem, getAllFormulas } from './problem';
import type { Term } from '../term';
import { type Vocabulary, computeVocabulary } from './vocabulary';

export interface Part {
  readonly formulas: readonly Term[];
  readonly children: readonly number[];
  /** The vocabulary of the cut between this part's subtree and all other parts. */
  readonly vocabulary: Vocabulary;
}

/** Resolves the formula indices of `partition` to its parts. `background` has the formulas that are in no part. */
export function computeCuts(problem: Problem, partition: Partition): { background: Term[]; parts: Part[] } {
  const allFormulas = getAllFormulas(problem);
  const assignedIndices = new Set(partition.parts.flatMap(({ formulas }) => formulas));
  const background = allFormulas.filter((_, index) => !assignedIndices.has(index));
  const contents = partition.parts.map(({ formulas }) => formulas.map((index) => allFormulas[index]));
  const subtrees: Set<number>[] = [];
  const parts = partition.parts.map(({ children }, partIndex) => {
    const subtree = new Set([partIndex, ...children.flatMap((child) => [...subtrees[child]])]);
    subtrees.push(subtree);
    const getSideFormulas = (isInSubtree: boolean): Term[] =>
      contents.filter((_, otherIndex) => subtree.has(otherIndex) === isInSubtree).flat();
    return {
      formulas: contents[partIndex],
      children,
      vocabulary: computeVocabulary(background, getSideFormulas(true), getSideFormulas(false)),
    };
  });
  return { background, parts };
}
