import { isInteger, getSign, type Rational } from '../../logic/rational';
import { nameSharedSubterms } from '../../logic/sharing';
import { BOOL, INT, isEnumeration, isOrdered, REAL, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Lambda, Operator, Quantification, Root, Term, Variable } from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { renameShadowingVariables } from '../../logic/traverse';

/** Determines how names are printed. */
export interface SmtlibStyle {
  readonly formatName: (name: string) => string;
  /** Returns the printed name of `leq`, `meet` or `join` for the ordered sort `sort`. */
  formatOrderOperator(name: string, sort: Sort): string;
}

const RESERVED_WORDS = new Set(
  `! _ as assert exists forall let match par push pop exit echo reset NUMERAL DECIMAL STRING BINARY HEXADECIMAL`.split(
    ' ',
  ),
);
const SIMPLE_SYMBOL = /^[A-Za-z~!$%^&*_+=<>?/-][\w~!@$%^&*+=<>.?/-]*$/;

export const PLAIN_STYLE: SmtlibStyle = {
  formatName: (name) => (SIMPLE_SYMBOL.test(name) && !RESERVED_WORDS.has(name) ? name : `|${name}|`),
  formatOrderOperator: (name) => name,
};

const OPERATORS: Partial<Record<Operator, string>> = {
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

export const SMTLIB_SORTS = new Map([
  [INT, 'Int'],
  [REAL, 'Real'],
  [BOOL, 'Bool'],
]);

function printNumber(value: Rational, sort: Sort): string {
  if (getSign(value) < 0) return `(- ${printNumber(value.neg(), sort)})`;
  return !isInteger(value) ? `(/ ${value.n}.0 ${value.d}.0)` : sort === REAL ? `${value.n}.0` : `${value.n}`;
}

function printAlgebraicNumber({ args, index }: Root): string {
  const monomials = args.slice(2).map((coefficient, degree) => {
    const factor = printSmtlib(coefficient);
    return degree === 0 ? factor : `(* ${factor} (^ x ${degree}))`;
  });
  return `(root-obj (+ ${monomials.join(' ')}) ${index})`;
}

export class SmtlibPrinter {
  /** True while the current term is below the root of a printed term or of a binder's body, where a `let` may start. */
  private isInsideScope = false;

  constructor(readonly style: SmtlibStyle = PLAIN_STYLE) {}

  printSort(sort: Sort): string {
    const { name, kind, parts } = sort;
    if (kind === 'array') return `(Array ${parts.map((part) => this.printSort(part)).join(' ')})`;
    if (kind === 'bit-vector' || kind === 'builtin') return name;
    // The name of an instance of a parametric sort is already its SMT-LIB text.
    return (
      SMTLIB_SORTS.get(sort) ??
      (this.style === PLAIN_STYLE && name.startsWith('(') ? name : this.style.formatName(name))
    );
  }

  printSortDeclaration(sort: Sort): string {
    if (!isEnumeration(sort)) return `(declare-sort ${this.printSort(sort)} 0)`;
    const constructors = sort.values.map((name) => `(${this.style.formatName(name)})`);
    return `(declare-datatypes ((${this.printSort(sort)} 0)) ((${constructors.join(' ')})))`;
  }

  /** Prints one declaration for `sorts`, which may be mutually recursive. */
  printDatatypeDeclaration(sorts: readonly Sort[]): string {
    const constructors = sorts.map((sort) =>
      getConstructors(sort).map(({ constructorSymbol, selectors }) => {
        const fields = selectors.map(({ name, range }) => ` (${this.style.formatName(name)} ${this.printSort(range)})`);
        return `(${this.style.formatName(constructorSymbol.name)}${fields.join('')})`;
      }),
    );
    return `(declare-datatypes (${sorts.map((sort) => `(${this.printSort(sort)} 0)`).join(' ')}) (${constructors.map((sortConstructors) => `(${sortConstructors.join(' ')})`).join(' ')}))`;
  }

  printBinders(variables: readonly Variable[]): string {
    return `(${variables.map(({ name, sort }) => `(${this.style.formatName(name)} ${this.printSort(sort)})`).join(' ')})`;
  }

  /** Prints a `declare-fun`. `name` is printed verbatim, so the caller must quote it. */
  printDeclaration({ domain, range }: Pick<FunctionSymbol, 'domain' | 'range'>, name: string): string {
    return `(declare-fun ${name} (${domain.map((sort) => this.printSort(sort)).join(' ')}) ${this.printSort(range)})`;
  }

  /** Prints `term`, with a conversion if it is an integer and `expected` is real. */
  printTerm(term: Term, expected: Sort = term.sort): string {
    if (!this.isInsideScope) return this.printScope(term, expected);
    if (term.op === 'numeral') return printNumber(term.value, expected);
    if (expected === REAL && term.sort === INT && term.op !== 'ite') return `(to_real ${this.printTerm(term)})`;
    const { args } = term;
    switch (term.op) {
      case 'truth':
        return String(term.value);
      case 'root':
        return printAlgebraicNumber(term);
      case 'element':
      case 'variable':
        return this.style.formatName(term.name);
      case 'apply':
        return this.printApplication(term.symbol, args);
      case 'builtin':
        return this.printBuiltin(term.symbol, args);
      case 'forall':
      case 'exists':
      case 'lambda':
        return this.printBinder(term);
      case 'ite':
        return `(ite ${this.printTerm(args[0])} ${this.printTerm(args[1], expected)} ${this.printTerm(args[2], expected)})`;
      default:
        return this.printOperation(term.op, args);
    }
  }

  /** Prints `term` with a `let` for its shared subterms, if it is too large as a tree. */
  private printScope(term: Term, expected: Sort): string {
    const wasInsideScope = this.isInsideScope;
    this.isInsideScope = true;
    try {
      const { groups, body } = nameSharedSubterms(term) ?? { groups: [], body: term };
      const openings = groups.map((group) => {
        const bindings = group.map(([name, value]) => `(${this.printTerm(name)} ${this.printTerm(value)})`);
        return `(let (${bindings.join(' ')}) `;
      });
      return openings.join('') + this.printTerm(body, expected) + ')'.repeat(groups.length);
    } finally {
      this.isInsideScope = wasInsideScope;
    }
  }

  protected printApplication({ name, domain, kind }: FunctionSymbol, args: readonly Term[]): string {
    const head = this.style.formatName(name);
    const operands = args.map((arg, index) => this.printTerm(arg, domain[index]));
    if (kind === 'array' && this.style === PLAIN_STYLE)
      return operands.reduce((array, index) => `(select ${array} ${index})`, head);
    return operands.length === 0 ? head : `(${head} ${operands.join(' ')})`;
  }

  private printBuiltin({ name, kind, domain, range }: FunctionSymbol, args: readonly Term[]): string {
    const isDatatypeMember =
      kind === 'selector' || kind === 'tester' || (kind === 'constructor' && range.kind === 'datatype');
    const printedName = isDatatypeMember ? this.style.formatName(name) : name;
    const needsSort =
      kind === 'constructor' &&
      (name === 'const' ? range.kind === 'array' : isDatatypeMember && range.name.startsWith('(') && args.length === 0);
    const head =
      kind === 'tester'
        ? `(_ is ${printedName})`
        : needsSort
          ? `(as ${printedName} ${this.printSort(range)})`
          : printedName;
    return args.length === 0
      ? head
      : `(${head} ${args.map((arg, index) => this.printTerm(arg, domain[index])).join(' ')})`;
  }

  private printBinder(term: Quantification | Lambda): string {
    const { bound, body } = renameShadowingVariables(term);
    return `(${term.op} ${this.printBinders(bound)} ${this.printScope(body, term.sort.parts.at(1) ?? body.sort)})`;
  }

  private printOperation(op: Operator, args: readonly Term[]): string {
    const isReal = op === 'divide' || op === 'floor' || args.some((arg) => arg.sort === REAL);
    const operands = args.map((arg) => this.printTerm(arg, isReal ? REAL : arg.sort));
    const { sort } = args[0];
    if (isOrdered(sort) && op !== 'eq') {
      const applied = `(${this.style.formatOrderOperator(op === 'le' || op === 'lt' ? 'leq' : op, sort)} ${operands.join(' ')})`;
      return op === 'lt' ? `(and ${applied} (distinct ${operands.join(' ')}))` : applied;
    }
    // The standard has `abs` for integers only.
    if (op === 'abs' && isReal) return `(ite (<= 0.0 ${operands[0]}) ${operands[0]} (- ${operands[0]}))`;
    return `(${OPERATORS[op] ?? op} ${operands.join(' ')})`;
  }
}

export const printSmtlib = (term: Term): string => new SmtlibPrinter().printTerm(term);
