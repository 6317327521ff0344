// Writes a quantifier-free query for an external solver. Every declared name is generated, so no name from a
// specification or a certificate can capture an operator. A shared subterm is written once.

import { collectSorts, collectComponentSorts } from '../../logic/carriers';
import { getHeadSymbol } from '../../logic/order';
import { getSign, type Rational } from '../../logic/rational';
import { BOOL, INT, isEnumeration, isUninterpretedSort, REAL, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { element, type Builtin, type Term } from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { collectSubterms } from '../../logic/traverse';

const STANDARD_SORTS = new Map([
  [BOOL, 'Bool'],
  [INT, 'Int'],
  [REAL, 'Real'],
]);

const OPERATOR_NAMES: Partial<Record<Term['op'], string>> = {
  implies: '=>',
  eq: '=',
  le: '<=',
  lt: '<',
  add: '+',
  sub: '-',
  neg: '-',
  mul: '*',
  divide: '/',
  floor: 'to_int',
};

function formatNumeral(value: Rational, sort: Sort): string {
  if (getSign(value) < 0) return `(- ${formatNumeral(value.neg(), sort)})`;
  if (sort === INT) return `${value.n}`;
  return value.d === 1n ? `${value.n}.0` : `(/ ${value.n}.0 ${value.d}.0)`;
}

const formatApplication = (head: string, operands: readonly string[]): string =>
  operands.length === 0 ? head : `(${head} ${operands.join(' ')})`;

class QueryWriter {
  readonly commands = ['(set-logic ALL)'];
  /** The generated name of each sort, symbol, enumeration value and compound term. */
  private readonly names = new Map<Sort | FunctionSymbol | Term, string>();

  declareSorts(sorts: readonly Sort[]): void {
    for (const sort of sorts.filter(isUninterpretedSort))
      this.commands.push(`(declare-sort ${this.formatSort(sort)} 0)`);
    const pending = new Set(sorts.filter((sort) => isEnumeration(sort) || sort.kind === 'datatype'));
    // Solvers reject a datatype inside an array in the command that declares it, so each recursive group has its own.
    const getDependencies = (root: Sort): Sort[] => collectComponentSorts([root]).filter((sort) => pending.has(sort));
    for (const root of [...pending].sort((a, b) => getDependencies(a).length - getDependencies(b).length)) {
      const group = getDependencies(root);
      if (group.length > 0) this.declareDatatypes(group);
      for (const sort of group) pending.delete(sort);
    }
  }

  /** Declares the head of `term` if it is new, and defines a name for `term` if `isShared`. Its arguments come first. */
  addTerm(term: Term, isShared: boolean): void {
    const head = getHeadSymbol(term);
    if (head && !this.names.has(head)) {
      const domain = head.domain.map((sort) => this.formatSort(sort)).join(' ');
      this.commands.push(`(declare-fun ${this.getName(head, 'f')} (${domain}) ${this.formatSort(head.range)})`);
    }
    if (!isShared || term.args.length === 0) return;
    const body = this.formatTerm(term);
    this.commands.push(`(define-fun ${this.getName(term, 't')} () ${this.formatSort(term.sort)} ${body})`);
  }

  /** Converts an integer `term` to a real if `expectedSort` is real. */
  formatTerm(term: Term, expectedSort: Sort = term.sort): string {
    if (term.op === 'numeral') return formatNumeral(term.value, expectedSort);
    if (term.sort === INT && expectedSort === REAL) return `(to_real ${this.formatTerm(term)})`;
    const name = this.names.get(term);
    if (name !== undefined) return name;
    const { args } = term;
    const head = term.op === 'builtin' ? term.symbol : getHeadSymbol(term);
    if (head) {
      const operands = args.map((arg, index) => this.formatTerm(arg, head.domain[index]));
      return formatApplication(term.op === 'builtin' ? this.formatOperator(term) : this.getName(head, 'f'), operands);
    }
    if (term.op === 'truth') return String(term.value);
    if (args.length === 0 || ['forall', 'exists', 'lambda', 'root'].includes(term.op))
      throw new Error(`expected a ground query, found a term with the operator ${term.op}`);
    const isReal = term.op === 'divide' || term.op === 'floor' || args.some(({ sort }) => sort === REAL);
    const operands = args.map((arg) => this.formatTerm(arg, isReal && arg.sort === INT ? REAL : arg.sort));
    // SMT-LIB defines `abs` only for integers.
    if (term.op === 'abs' && isReal) return `(let ((x ${operands[0]})) (ite (<= 0.0 x) x (- x)))`;
    return formatApplication(OPERATOR_NAMES[term.op] ?? term.op, operands);
  }

  private formatOperator({ symbol }: Builtin): string {
    const memberName = this.names.get(symbol);
    if (memberName !== undefined) return memberName;
    return symbol.name === 'const' ? `(as const ${this.formatSort(symbol.range)})` : symbol.name;
  }

  private declareDatatypes(sorts: readonly Sort[]): void {
    const declarations = sorts.map((sort) => {
      const values = sort.values.map((value) => `(${this.getName(element(value, sort), 'c')})`);
      const constructors = getConstructors(sort).map(({ constructorSymbol, tester, selectors }) => {
        const name = this.getName(constructorSymbol, 'c');
        this.names.set(tester, `(_ is ${name})`);
        const fields = selectors.map(
          (selector) => `(${this.getName(selector, 'g')} ${this.formatSort(selector.range)})`,
        );
        return `(${[name, ...fields].join(' ')})`;
      });
      return `(${[...values, ...constructors].join(' ')})`;
    });
    const arities = sorts.map((sort) => `(${this.formatSort(sort)} 0)`);
    this.commands.push(`(declare-datatypes (${arities.join(' ')}) (${declarations.join(' ')}))`);
  }

  private formatSort(sort: Sort): string {
    if (sort.kind === 'array') return `(Array ${sort.parts.map((part) => this.formatSort(part)).join(' ')})`;
    if (sort.kind === 'bit-vector' || sort.kind === 'builtin') return sort.name;
    return STANDARD_SORTS.get(sort) ?? this.getName(sort, 'S');
  }

  private getName(key: Sort | FunctionSymbol | Term, prefix: string): string {
    if (!this.names.has(key)) this.names.set(key, `${prefix}${this.names.size}`);
    return this.names.get(key) as string;
  }
}

/** `formulas` must have no variable, binder or root. The operations of ordered sorts are uninterpreted functions. */
export function writeGroundQuery(formulas: readonly Term[]): string {
  const terms = collectSubterms(formulas);
  const useCounts = new Map<Term, number>();
  for (const term of [...formulas, ...terms.flatMap(({ args }) => args)])
    useCounts.set(term, (useCounts.get(term) ?? 0) + 1);
  const writer = new QueryWriter();
  writer.declareSorts(collectSorts(formulas));
  for (const term of terms) writer.addTerm(term, useCounts.get(term) !== 1);
  const assertions = formulas.map((formula) => `(assert ${writer.formatTerm(formula)})`);
  return [...writer.commands, ...assertions, '(check-sat)', ''].join('\n');
}
