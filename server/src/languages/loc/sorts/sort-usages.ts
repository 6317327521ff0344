// Extracts the sort constraints of a clause, independently of the declarations in the file.
import { type ResolvedExpression, type SymbolUse, hasFormulaOperands } from '../names/resolve';

/** The name of a symbol, or the index of a variable. */
export type Leaf = string | number;

/** The sort information in the syntax of a term: it is a formula, a number, or a non-integer number. */
export type Shape = 'formula' | 'number' | 'fraction';

interface Operands {
  /** The symbols and variables that are reachable through arithmetic operators and the branches of `ite`. */
  readonly leaves: Leaf[];
  shape?: Shape;
}

/** Operands that must have the sort of `target`. Without a `target`, the operands are compared with each other. */
export interface SortUsage extends Readonly<Operands> {
  readonly target?: 'bool' | 'int' | { readonly visitSymbolUse: SymbolUse; readonly argumentIndex: number };
}

function recordShape(operands: Operands, shape: Shape | undefined): void {
  if (operands.shape !== 'fraction') operands.shape = shape ?? operands.shape;
}

class SortUsageCollector {
  readonly usages: SortUsage[] = [];

  addUsage(target: SortUsage['target'], terms: readonly ResolvedExpression[], initialOperands?: Operands): Operands {
    const operands: Operands = {
      leaves: initialOperands ? [...initialOperands.leaves] : [],
      shape: initialOperands?.shape,
    };
    for (const term of terms) this.visitExpression(term, operands);
    const isTrivial = target === 'bool' && operands.leaves.length === 0;
    if (!isTrivial) this.usages.push({ leaves: operands.leaves, shape: operands.shape, target });
    return operands;
  }

  private visitSymbolUse(use: SymbolUse, operands: Operands): Operands[] {
    operands.leaves.push(use.name.text);
    return use.args.map((arg, argumentIndex) => this.addUsage({ visitSymbolUse: use, argumentIndex }, [arg]));
  }

  private visitExpression(node: ResolvedExpression, operands: Operands): void {
    switch (node.kind) {
      case 'numeral':
        return recordShape(operands, /\.\d*[1-9]/.test(node.digits) ? 'fraction' : 'number');
      case 'variable':
        operands.leaves.push(node.index);
        return;
      case 'symbol':
        this.visitSymbolUse(node, operands);
        return;
      case 'updated': {
        const [argument] = this.visitSymbolUse(node.read, operands);
        for (const [index, value] of node.updates) {
          this.addUsage(undefined, [index], argument);
          this.visitExpression(value, operands);
        }
        return;
      }
      case 'comparison':
        // A middle operand of a chain belongs to two comparisons, but is visited only once.
        node.args.reduce<Operands | undefined>((left, arg) => {
          const right: Operands = { leaves: [] };
          this.visitExpression(arg, right);
          if (left)
            this.usages.push({
              leaves: [...left.leaves, ...right.leaves],
              shape: right.shape === 'fraction' ? right.shape : (left.shape ?? right.shape),
            });
          return right;
        }, undefined);
        return recordShape(operands, 'formula');
      case 'reach':
        this.visitSymbolUse(node.link, { leaves: [] });
        this.addUsage({ visitSymbolUse: node.link, argumentIndex: 0 }, [node.to]);
        return recordShape(operands, 'formula');
      case 'root':
        return recordShape(operands, 'fraction');
      case 'update':
        for (const guard of node.guards) this.addUsage('bool', [guard]);
        this.addUsage(undefined, [node.target, node.value]);
        return recordShape(operands, 'formula');
      case 'quantified':
        this.addUsage('bool', [node.body]);
        return recordShape(operands, 'formula');
      case 'operation':
        return this.visitOperation(node, operands);
    }
  }

  private visitOperation({ operator, args }: ResolvedExpression & { kind: 'operation' }, operands: Operands): void {
    if (hasFormulaOperands(operator)) {
      for (const arg of args) this.addUsage('bool', [arg]);
      return recordShape(operands, 'formula');
    }
    if (operator === 'mod' || operator === 'div') {
      for (const leaf of this.addUsage('int', args).leaves) operands.leaves.push(leaf);
      return recordShape(operands, 'number');
    }
    if (operator === 'distinct' || operator === 'floor') {
      this.addUsage(undefined, args);
      return recordShape(operands, operator === 'floor' ? 'number' : 'formula');
    }
    if (operator === 'ite') this.addUsage('bool', [args[0]]);
    else if (!['meet', 'join', 'min', 'max'].includes(operator))
      recordShape(operands, operator === 'divide' ? 'fraction' : 'number');
    for (const arg of operator === 'ite' ? args.slice(1) : args) this.visitExpression(arg, operands);
  }
}

/**
 * Returns the sort usages in `root`, which is a formula if `isFormula`. `definitionName` is set if it is the body of a
 * definition.
 */
export function collectSortUsages(root: ResolvedExpression, isFormula: boolean, definitionName?: string): SortUsage[] {
  const collector = new SortUsageCollector();
  collector.addUsage(isFormula ? 'bool' : undefined, [root], { leaves: definitionName ? [definitionName] : [] });
  return collector.usages;
}
