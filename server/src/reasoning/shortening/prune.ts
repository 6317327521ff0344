import { simplify } from '../../logic/simplify';
import { operation, type Term } from '../../logic/term';
import { sortBySimplicity } from './measure';
import type { SeparationProblem } from './region';

/** Removes each operand of `separator` that is not needed to separate the regions, trying the most complex first. */
export function pruneSeparator({ inside, outside }: SeparationProblem, separator: Term): Term {
  /** `embedInContext` returns the full formula with `part` replaced by its argument. */
  const visitSubformula = (part: Term, embedInContext: (replacement: Term) => Term): Term => {
    const { op } = part;
    if (op !== 'and' && op !== 'or') return part;
    let operands = [...part.args];
    for (const operand of sortBySimplicity(operands).toReversed()) {
      const remainingOperands = operands.filter((candidate) => candidate !== operand);
      const formula = embedInContext(operation(op, remainingOperands));
      if (op === 'and' ? outside.excludes([formula]) : inside.entails(formula)) operands = remainingOperands;
    }
    operands.forEach((operand, index) => {
      operands[index] = visitSubformula(operand, (replacement) =>
        embedInContext(operation(op, operands.with(index, replacement))),
      );
    });
    return operation(op, operands);
  };
  return simplify(visitSubformula(separator, (formula) => formula));
}
