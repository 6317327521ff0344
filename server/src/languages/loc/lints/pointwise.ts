// Reports an equation between functions, such as `b = write(a, k, v)`, which must be written pointwise.
import { NameGenerator } from '../../../logic/symbol';
import { createDiagnostic } from '../../text/codes';
import type { Diagnostic } from '../../text/diagnostic';
import { createEmptySpan } from '../../text/span';
import { collectSubexpressions, type ComparisonExpression, type Expression } from '../syntax/ast';

const collectNames = (expression: Expression): string[] =>
  collectSubexpressions(expression).flatMap((subexpression) =>
    subexpression.kind === 'call' ? subexpression.name.text : [],
  );

export function createFunctionEquationError(equation: ComparisonExpression, isClauseRoot: boolean): Diagnostic {
  const variableName = new NameGenerator(collectNames(equation)).generateName('i');
  const [openingBracket, closingBracket] = isClauseRoot ? ['', ''] : ['(', ')'];
  const edits = [
    { span: createEmptySpan(equation.start), text: `${openingBracket}(FORALL ${variableName}). ` },
    { span: createEmptySpan(equation.args[0].end), text: `(${variableName})` },
    { span: createEmptySpan(equation.end), text: `(${variableName})${closingBracket}` },
  ];
  return createDiagnostic(
    'arity',
    equation,
    'functions must be compared pointwise: `(FORALL i). b(i) = write(a, k, v)(i)`',
    {
      fixes: [{ title: 'Compare the functions at every argument', edits, preferred: true }],
    },
  );
}
