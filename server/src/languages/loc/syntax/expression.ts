// Converts the syntax tree of a clause to an `Expression`.
import type { Name } from '../../parsing/outline';
import { findChildOfType, getChildrenOfType, NestingLimitError, type SyntaxNode } from '../../parsing/tree';
import { MAX_NESTING } from '../../text/limits';
import { joinSpans, getSpan, type Span } from '../../text/span';
import type { ArithmeticOperator, Binder, Clause, Comparator, Expression, LogicalOperator } from './ast';
import { normalizeSpelling } from './tokens';

export function readName(text: string, { start, end }: Span, baseOffset = 0): Name {
  return { text: normalizeSpelling(text.slice(start, end)), start: start - baseOffset, end: end - baseOffset };
}

export function readBinder(text: string, { children: [name, , sort] }: SyntaxNode, baseOffset = 0): Binder {
  return { ...readName(text, name, baseOffset), sort: sort && readName(text, sort, baseOffset) };
}

const createInfixExpression = (operator: LogicalOperator, args: readonly Expression[], span: Span): Expression => ({
  kind: 'logical',
  operator,
  args,
  isInfix: true,
  ...getSpan(span),
});

const createLogicalExpression = (
  operator: LogicalOperator,
  args: readonly Expression[],
  { start, end }: Span,
): Expression => ({
  kind: 'logical',
  operator,
  args,
  start,
  end,
});

const createArithmeticExpression = (
  operator: string,
  args: readonly Expression[],
  { start, end }: Span,
): Expression => ({
  kind: 'arithmetic',
  operator: operator as ArithmeticOperator,
  args,
  start,
  end,
});

class ExpressionReader {
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly baseOffset: number,
  ) {}

  readExpression(node: SyntaxNode, depthIncrement = 1): Expression {
    if ((this.depth += depthIncrement) > MAX_NESTING) throw new NestingLimitError();
    const expression = this.convertNode(node, this.toRelativeSpan(node));
    this.depth -= depthIncrement;
    return expression;
  }

  private toRelativeSpan({ start, end }: Span): Span {
    return { start: start - this.baseOffset, end: end - this.baseOffset };
  }

  private readRelativeName(node: SyntaxNode): Name {
    return readName(this.text, node, this.baseOffset);
  }

  private readExpressions(nodes: readonly SyntaxNode[]): Expression[] {
    return nodes.map((node) => this.readExpression(node));
  }

  private convertNode(node: SyntaxNode, span: Span): Expression {
    const { children } = node;
    const [first, second] = children;
    switch (node.type) {
      case 'identifier':
        return { kind: 'call', name: this.readRelativeName(node), args: [], ...span };
      case 'numeral':
        return { kind: 'numeral', digits: this.readRelativeName(node).text.replace('_', ''), ...span };
      case 'unknown':
        return { kind: 'numeral', digits: this.readRelativeName(node).text, ...span };
      case 'subset':
        return createLogicalExpression(
          '?{',
          this.readExpressions(children.filter(({ type }) => type !== '?{' && type !== '}')),
          span,
        );
      case 'parenthesized':
        return this.readExpression(first, 0);
      case 'application': {
        const args = this.readExpressions(second.children);
        if (first.type !== 'identifier')
          return { kind: 'reapplication', callee: this.readExpression(first), args, ...span };
        return {
          kind: 'call',
          name: this.readRelativeName(first),
          args,
          openBracketOffset: second.start - this.baseOffset,
          ...span,
        };
      }
      case 'relation': {
        const args = this.readExpressions(children.slice(2, -1));
        return {
          kind: 'call',
          name: this.readRelativeName(first),
          args,
          openBracketOffset: second.start - this.baseOffset,
          hasSquareBrackets: true,
          ...span,
        };
      }
      case 'connective':
        return createLogicalExpression(first.type as LogicalOperator, this.readExpressions(second.children), span);
      case 'prefix':
        return createArithmeticExpression(first.type, this.readExpressions(children.slice(1)), span);
      case 'unary':
        return this.createUnaryMinus(this.readExpression(second), span);
      case 'negation':
        return this.readNegation(node, span);
      case 'conjunction':
      case 'disjunction': {
        const operands = this.readExpressions(children.filter((_, index) => index % 2 === 0));
        return createInfixExpression(node.type === 'conjunction' ? 'AND' : 'OR', operands, span);
      }
      case 'update':
        return this.createUpdate(this.readExpression(first), this.readExpression(children[2]), span);
      case 'sum':
      case 'product':
        return this.readArithmeticChain(children);
      case 'comparison': {
        const args = this.readExpressions(children.filter((_, index) => index % 2 === 0));
        const comparatorNodes = children.filter((_, index) => index % 2 === 1);
        return {
          kind: 'comparison',
          comparators: comparatorNodes.map((comparator) => normalizeSpelling(comparator.type) as Comparator),
          args,
          ...span,
        };
      }
      case 'implication':
        return createLogicalExpression('-->', this.readExpressions([first, children[2]]), span);
      case 'equivalence':
        return createLogicalExpression('<-->', this.readExpressions([first, children[2]]), span);
      case 'guarded':
        return createLogicalExpression(
          children[3].type === 'OR' ? 'OR' : '-->',
          this.readExpressions([second, children[4]]),
          span,
        );
      case 'rule':
        return this.readRule(node, span);
      case 'quantified': {
        const quantifier = normalizeSpelling(first.children[0].type) === 'FORALL' ? 'forall' : 'exists';
        const variables = getChildrenOfType(first, 'binder').map((binderNode) =>
          readBinder(this.text, binderNode, this.baseOffset),
        );
        return { kind: 'quantified', quantifier, variables, body: this.readExpression(second), ...span };
      }
      default:
        throw new Error(`unsupported expression node type: ${node.type}`);
    }
  }

  /** Converts a negation. In a chain such as `¬p = q = r`, the operator `¬` applies only to `p`. */
  private readNegation(node: SyntaxNode, span: Span): Expression {
    const operand = this.readExpression(node.children[1]);
    if (node.children[0].type !== '¬') return createInfixExpression('NOT', [operand], span);
    let innerNode = node;
    while (innerNode.type === 'negation' && innerNode.children[0].type === '¬') innerNode = innerNode.children[1];
    const isChain = innerNode.type === 'comparison' && operand.kind === 'comparison' && operand.comparators.length > 1;
    if (!isChain || operand.comparators.some((comparator) => comparator !== '=' && comparator !== '!='))
      return createLogicalExpression('NOT', [operand], span);
    const [first, ...rest] = operand.args;
    return { ...operand, ...span, args: [createLogicalExpression('NOT', [first], joinSpans(span, first)), ...rest] };
  }

  private createUpdate(left: Expression, value: Expression, span: Span): Expression {
    const [variables, guards]: [Binder[], Expression[]] = [[], []];
    let target = left;
    for (; target.kind === 'quantified' && target.quantifier === 'forall'; target = target.body)
      variables.push(...target.variables);
    for (; target.kind === 'logical' && target.operator === '-->'; target = target.args[1]) guards.push(target.args[0]);
    return { kind: 'update', variables, guards, target, value, ...span };
  }

  private createUnaryMinus(operand: Expression, span: Span): Expression {
    const isLiteral = operand.kind === 'numeral' && /^\d/.test(operand.digits);
    return isLiteral
      ? { kind: 'numeral', digits: `-${operand.digits}`, ...span }
      : createArithmeticExpression('negate', [operand], span);
  }

  /**
   * Converts a left-associative operator chain. Consecutive `+` operators, or consecutive `*` operators, form one n-ary
   * operation.
   */
  private readArithmeticChain(nodes: readonly SyntaxNode[]): Expression {
    const isLastOfRun = (index: number): boolean =>
      !['+', '*'].includes(nodes[index].type) || nodes[index + 2]?.type !== nodes[index].type;
    const depthIncrement = nodes.filter((_, index) => index % 2 === 1 && isLastOfRun(index)).length;
    let operands = [this.readExpression(nodes[0], depthIncrement)];
    for (let index = 1; index < nodes.length; index += 2) {
      operands.push(this.readExpression(nodes[index + 1], depthIncrement));
      if (!isLastOfRun(index)) continue;
      operands = [
        createArithmeticExpression(
          nodes[index].type,
          operands,
          this.toRelativeSpan(joinSpans(nodes[0], nodes[index + 1])),
        ),
      ];
    }
    return operands[0];
  }

  private readRule(node: SyntaxNode, span: Span): Expression {
    const readSide = (type: string, operator: LogicalOperator): Expression | undefined => {
      const list = findChildOfType(node, type);
      if (!list) return undefined;
      const members = this.readExpressions(list.children);
      return members.length === 1 ? members[0] : createLogicalExpression(operator, members, this.toRelativeSpan(list));
    };
    const premise = readSide('premises', 'AND');
    const conclusion =
      readSide('conclusions', 'OR') ?? createLogicalExpression('OR', [], { start: span.end, end: span.end });
    return premise ? createLogicalExpression('-->', [premise, conclusion], span) : conclusion;
  }
}

export function readClause(node: SyntaxNode, text: string): Clause {
  return { start: node.start, end: node.end, body: new ExpressionReader(text, node.start).readExpression(node) };
}
