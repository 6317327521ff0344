import { distance } from 'fastest-levenshtein';
import { createReplacementFix } from './codes';
import type { Fix } from './diagnostic';
import type { Span } from './span';

/**
 * Computing a suggestion takes time proportional to the number of names, so only this many diagnostics of a file get
 * one.
 */
export const MAX_SUGGESTIONS = 50;

export const sortLetters = (word: string): string => word.split('').sort().join('');

/**
 * Returns the case-insensitive edit distance between `left` and `right`. A transposition of two letters counts as one
 * edit.
 */
function computeEditDistance(left: string, right: string): number {
  const [first, second] = [left.toLowerCase(), right.toLowerCase()];
  const editCount = distance(first, second);
  return editCount === 2 && sortLetters(first) === sortLetters(second) ? 1 : editCount;
}

/**
 * Returns the candidate that `word` most likely misspells, or `undefined` if none is within 0 to 2 edits, depending on
 * the length of `word`.
 */
export function suggestName(word: string, candidates: Iterable<string>): string | undefined {
  let maxDistance = word.length < 3 ? 0 : word.length < 8 ? 1 : 2;
  let best: string | undefined;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > maxDistance) continue;
    const editDistance = computeEditDistance(word, candidate);
    if (editDistance > maxDistance) continue;
    best = candidate;
    maxDistance = editDistance - 1;
  }
  return best;
}

/**
 * Returns the candidate with the smallest edit distance to `word`. Candidates whose distance exceeds both 1 and 60% of
 * the longer name are excluded.
 */
export function findNearestName(word: string, candidates: readonly string[]): string | undefined {
  const scored = candidates.map((name) => ({ name, editDistance: computeEditDistance(word, name) }));
  const similarNames = scored.filter(
    ({ name, editDistance }) => editDistance <= Math.max(1, 0.6 * Math.max(word.length, name.length)),
  );
  return similarNames.sort((left, right) => left.editDistance - right.editDistance).at(0)?.name;
}

/**
 * Returns true if `name` is `intendedName` in another letter case, with two adjacent letters transposed, or with one
 * letter added or omitted after the first. Other edits often give a new word, as in `max_level` and `min_level`.
 */
export function isTypingError(name: string, intendedName: string): boolean {
  const [actual, expected] = [name.toLowerCase(), intendedName.toLowerCase()];
  let index = 0;
  while (index < actual.length && actual[index] === expected[index]) index++;
  const [actualRest, expectedRest] = [actual.slice(index), expected.slice(index)];
  return (
    actualRest === expectedRest.replace(/^(.)(.)/, '$2$1') ||
    (index > 0 && (actualRest.slice(1) === expectedRest || actualRest === expectedRest.slice(1)))
  );
}

/** Returns the fix that replaces `name` by `suggestion`. It is preferred only if `name` is unlikely to be a new word. */
export const createSpellingFix = (name: Span & { readonly text: string }, suggestion: string): Fix =>
  createReplacementFix(`Write \`${suggestion}\``, name, suggestion, isTypingError(name.text, suggestion));
