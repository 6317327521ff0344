import { expect, test } from 'vitest';
import { range } from '../../server/src/base/collections';
import { Deadline } from '../../server/src/base/deadline';
import { Random } from '../../server/src/base/random';
import { SatSolver } from '../../server/src/solver/propositional/sat-solver';

const VARIABLE_COUNT = 10;

test('answers, models and cores agree with exhaustive enumeration', () => {
  const random = new Random(3);
  const answers = range(150).flatMap(() => {
    const solver = new SatSolver();
    const literals = range(VARIABLE_COUNT).map(() => solver.createLiteral());
    const generateLiterals = (literalCount: number): number[] =>
      range(literalCount).map(() => random.pickItem(literals) ^ random.nextInteger(2));
    const clauses = range(25 + random.nextInteger(20)).map(() => generateLiterals(3));
    for (const clause of clauses) solver.add(clause);
    const isSatisfiable = (assumptions: readonly number[]): boolean =>
      range(2 ** VARIABLE_COUNT).some((bits) =>
        [...clauses, ...assumptions.map((assumption) => [assumption])].every((clause) =>
          clause.some((literal) => ((bits >> (literal >> 1)) & 1) !== (literal & 1)),
        ),
      );
    return range(3).map((round) => {
      const assumptions = generateLiterals(2 * round);
      const answer = solver.solve(assumptions, Deadline.fromBudget(Infinity), generateLiterals(3));
      if (answer)
        expect(
          [...clauses, ...assumptions.map((assumption) => [assumption])].filter(
            (clause) => !clause.some((literal) => solver.isTrue(literal)),
          ),
        ).toEqual([]);
      else
        expect([
          isSatisfiable(solver.core),
          solver.core.every((assumption) => assumptions.includes(assumption)),
        ]).toEqual([false, true]);
      return answer;
    });
  });
  expect(Math.min(answers.filter(Boolean).length, answers.filter((answer) => !answer).length)).toBeGreaterThan(80);
});
