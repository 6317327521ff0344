import { areArraysEqual } from '../../base/collections';
import { collectDereferencedPointers } from '../../logic/guards';
import { toNegationNormalForm } from '../../logic/negation';
import { createNull } from '../../logic/null';
import { getLinkName } from '../../logic/paths';
import { formatRational, getSign } from '../../logic/rational';
import { getRootPolynomial } from '../../logic/root';
import { nameSharedSubterms } from '../../logic/sharing';
import { BOOL, INT, REAL } from '../../logic/sort';
import {
  and,
  eq,
  exists,
  implies,
  isQuantification,
  not,
  numeral,
  operation,
  variable,
  type Quantification,
  type Term,
  type Variable,
} from '../../logic/term';
import { isDistinct } from '../../logic/theories/distinct/index';
import { getConjuncts, getDisjuncts, memoize, collectSubterms, renameShadowingVariables } from '../../logic/traverse';

// Operator precedences, lowest first. An operand is parenthesized if its precedence is lower than its context requires.
const QUANTIFIER = 0;
const EQUIVALENCE = 1;
const IMPLICATION = 2;
const DISJUNCTION = 3;
const CONJUNCTION = 4;
const NEGATION = 5;
const COMPARISON = 6;
const SUM = 7;
const PRODUCT = 8;
const PRIMARY = 9;

type PrintedTerm = readonly [text: string, precedence: number];

export interface LocStyle {
  /** If true, uses `&`, `|` and `~` instead of `AND`, `OR` and `NOT`. */
  readonly infix: boolean;
  /** If true, bound variables have sort annotations. */
  readonly sorted: boolean;
  /**
   * If true, a universal formula that also constrains null is printed as a negated `EXISTS`, because `FORALL` excludes
   * null.
   */
  readonly reachingNull?: boolean;
}

const RELATIONS = { eq: ['=', '='], le: ['<=', '>='], lt: ['<', '>'] } as const;

const isInequality = (term: Term | undefined): term is Term & { op: 'le' | 'lt' } =>
  term?.op === 'le' || term?.op === 'lt';

const canChain = (left?: Term, right?: Term): boolean =>
  isInequality(left) && isInequality(right) && left.args[1] === right.args[0] && right.args[0].op !== 'numeral';

/**
 * Returns true if sort inference would make the integer `boundVariable` real, because only reals constrain it in
 * `body`. The printer then adds a `mod` constraint to preserve its sort.
 */
function isInferredAsReal(boundVariable: Variable, body: Term): boolean {
  if (boundVariable.sort !== INT) return false;
  const containsVariable = memoize(
    (term): boolean =>
      term === boundVariable || (term.op !== 'apply' && term.sort !== BOOL && term.args.some(containsVariable)),
  );
  const uses = collectSubterms([body]).filter(({ args }) => args.some(containsVariable));
  const requiredSorts = uses.flatMap((use) =>
    use.op === 'apply'
      ? use.symbol.domain.filter((_, index) => containsVariable(use.args[index]))
      : use.op === 'mod' || use.op === 'div'
        ? INT
        : [],
  );
  if (requiredSorts.length > 0) return !requiredSorts.includes(INT);
  const containsRealName = memoize((term): boolean =>
    term.op === 'apply' || term.op === 'variable'
      ? term.sort === REAL
      : term.sort !== BOOL && term.args.some(containsRealName),
  );
  return uses.some(({ sort, args }) => sort === BOOL && args.some(containsRealName));
}

const createNullEquations = (bound: readonly Variable[], body: Term): Term[] =>
  collectDereferencedPointers(bound, body).map((pointer) => eq(pointer, createNull(pointer.sort)));

/** Returns `body` without the null guards that elaboration inserts implicitly. */
function removeNullGuards(bound: readonly Variable[], body: Term): Term {
  const lastDisjunct = body.op === 'or' ? body.args[body.args.length - 1] : undefined;
  return lastDisjunct && areArraysEqual(body.args.slice(0, -1), createNullEquations(bound, lastDisjunct))
    ? lastDisjunct
    : body;
}

function constrainsNull({ op, bound, args: [body] }: Quantification): boolean {
  const bodyDisjuncts = op === 'forall' ? getDisjuncts(toNegationNormalForm(body, false)) : undefined;
  const isExcluded = (equation: Term): boolean =>
    bodyDisjuncts?.some(
      (disjunct) => disjunct.op === 'eq' && equation.args.every((side) => disjunct.args.includes(side)),
    ) ?? true;
  return !createNullEquations(bound, body).every(isExcluded);
}

class LocPrinter {
  constructor(private readonly style: LocStyle) {}

  /** Prints a term, or a formula as a clause without its `;`. */
  printTerm(term: Term): string {
    return this.printWithSharing(term, (body) => this.printClause(body));
  }

  /** The language has no `let`, so a term that is too large as a tree is printed with `where`, which cannot be parsed. */
  private printWithSharing(term: Term, printBody: (body: Term) => string): string {
    const shared = nameSharedSubterms(term);
    if (!shared) return printBody(term);
    const definitions = shared.groups
      .flat()
      .map(([{ name }, value]) => `${name} := ${this.printOperand(value, EQUIVALENCE)}`);
    return `(${printBody(shared.body)} where ${definitions.join(', ')})`;
  }

  private printClause(term: Term): string {
    if (isQuantification(term) && !this.needsExistential(term)) {
      const [prefix, body] = this.splitQuantifier(term);
      return `${prefix} ${this.printTerm(body)}`;
    }
    if (term.op !== 'implies' || this.style.infix) return this.printOperand(term, QUANTIFIER);
    return `${this.printChains(getConjuncts(term.args[0]), COMPARISON).join(', ')} --> ${this.printOperand(term.args[1], IMPLICATION)}`;
  }

  private printOperand(term: Term, minPrecedence: number): string {
    const [text, precedence] = this.printWithPrecedence(term);
    return precedence < minPrecedence ? `(${text})` : text;
  }

  private printList(terms: readonly Term[]): string {
    return terms.map((term) => this.printOperand(term, EQUIVALENCE)).join(', ');
  }

  private printInfix(args: readonly Term[], operator: string, precedence: number): PrintedTerm {
    return [
      args.map((arg, index) => this.printOperand(arg, index === 0 ? precedence : precedence + 1)).join(` ${operator} `),
      precedence,
    ];
  }

  /** Prints `formulas`, merging adjacent inequalities such as `a <= b` and `b < c` into `a <= b < c`. */
  private printChains(formulas: readonly Term[], minPrecedence: number): string[] {
    const texts: string[] = [];
    formulas.forEach((formula, index) => {
      const [previous, next] = [formulas[index - 1], formulas[index + 1]];
      if (!isInequality(formula) || !(canChain(previous, formula) || canChain(formula, next)))
        texts.push(this.printOperand(formula, minPrecedence));
      else {
        const start = canChain(previous, formula) ? texts.pop() : this.printOperand(formula.args[0], SUM);
        texts.push(`${start} ${RELATIONS[formula.op][0]} ${this.printOperand(formula.args[1], SUM)}`);
      }
    });
    return texts;
  }

  private printComparison(relation: readonly [string, string], [left, right]: readonly Term[]): PrintedTerm {
    const isFlipped = left.op === 'numeral' && right.op !== 'numeral';
    const [first, second] = (isFlipped ? [right, left] : [left, right]).map((side) => this.printOperand(side, SUM));
    return [`${first} ${relation[Number(isFlipped)]} ${second}`, COMPARISON];
  }

  private needsExistential(term: Quantification): boolean {
    return Boolean(this.style.reachingNull) && constrainsNull(term);
  }

  private splitQuantifier(term: Quantification): [prefix: string, body: Term] {
    const { bound, body: guardedBody } = renameShadowingVariables(term);
    const body = term.op === 'forall' ? removeNullGuards(bound, guardedBody) : guardedBody;
    const binders = bound.map(({ name, sort }) => (this.style.sorted ? `${name}: ${sort}` : name));
    const prefix = `(${term.op.toUpperCase()} ${binders.join(', ')}).`;
    const integralityConstraints = (this.style.sorted ? [] : bound)
      .filter((boundVariable) => isInferredAsReal(boundVariable, body))
      .map((boundVariable) => eq(operation('mod', [boundVariable, numeral(1)]), numeral(0)));
    if (integralityConstraints.length === 0) return [prefix, body];
    if (term.op === 'exists') return [prefix, and([...integralityConstraints, body])];
    const [premises, conclusion] = body.op === 'implies' ? [getConjuncts(body.args[0]), body.args[1]] : [[], body];
    return [prefix, implies(and([...integralityConstraints, ...premises]), conclusion)];
  }

  private printConnective({ op, args }: Term): PrintedTerm {
    const { infix } = this.style;
    if (op === 'or')
      return infix
        ? [args.map((arg) => this.printOperand(arg, CONJUNCTION)).join(' | '), DISJUNCTION]
        : [`OR(${this.printList(args)})`, PRIMARY];
    if (op === 'and') {
      const texts = this.printChains(args, infix ? CONJUNCTION : EQUIVALENCE);
      if (texts.length === 1) return [texts[0], COMPARISON];
      return infix ? [texts.join(' & '), CONJUNCTION] : [`AND(${texts.join(', ')})`, PRIMARY];
    }
    if (args[0].op === 'eq' && args[0].args[0].sort !== BOOL) return this.printComparison(['!=', '!='], args[0].args);
    return infix
      ? [`~${this.printOperand(args[0], PRIMARY)}`, NEGATION]
      : [`NOT(${this.printOperand(args[0], QUANTIFIER)})`, PRIMARY];
  }

  private printWithPrecedence(term: Term): PrintedTerm {
    const { args } = term;
    switch (term.op) {
      case 'truth':
        return [term.value ? 'TRUE' : 'FALSE', PRIMARY];
      case 'numeral': {
        const text = formatRational(term.value);
        return [text, text.includes('/') || getSign(term.value) < 0 ? PRODUCT : PRIMARY];
      }
      case 'root':
        return [
          `root(${this.printTerm(getRootPolynomial(term, variable('x', REAL)))}, ${this.printList(args.slice(0, 2))})`,
          PRIMARY,
        ];
      case 'element':
      case 'variable':
        return [term.name, PRIMARY];
      case 'builtin':
      case 'apply':
        if (args.length === 0) return [term.symbol.name, PRIMARY];
        if (isDistinct(term)) return [`distinct(${this.printList(args)})`, PRIMARY];
        if (getLinkName(term.symbol)) return [`reach[${getLinkName(term.symbol)}, ${this.printList(args)}]`, PRIMARY];
        return [
          term.symbol.name + (term.sort === BOOL ? `[${this.printList(args)}]` : `(${this.printList(args)})`),
          PRIMARY,
        ];
      case 'forall':
      case 'exists': {
        if (this.needsExistential(term))
          return this.printWithPrecedence(not(exists(term.bound, toNegationNormalForm(not(args[0]), false))));
        const [prefix, body] = this.splitQuantifier(term);
        return [
          `${prefix} ${this.printWithSharing(body, (subterm) => this.printOperand(subterm, QUANTIFIER))}`,
          QUANTIFIER,
        ];
      }
      case 'not':
      case 'and':
      case 'or':
        return this.printConnective(term);
      case 'implies': {
        const hasQuantifiedConclusion = this.style.infix && isQuantification(args[1]);
        const conclusion = this.printOperand(args[1], hasQuantifiedConclusion ? QUANTIFIER : IMPLICATION);
        return [
          `${this.printOperand(args[0], DISJUNCTION)} --> ${conclusion}`,
          hasQuantifiedConclusion ? QUANTIFIER : IMPLICATION,
        ];
      }
      case 'eq':
      case 'le':
      case 'lt':
        if (args[0].sort !== BOOL) return this.printComparison(RELATIONS[term.op], args);
        return [
          `${this.printOperand(args[0], DISJUNCTION)} <--> ${this.printOperand(args[1], DISJUNCTION)}`,
          EQUIVALENCE,
        ];
      case 'add':
        return this.printInfix(args, '+', SUM);
      case 'sub':
        return this.printInfix(args, '-', SUM);
      case 'mul':
        return this.printInfix(args, '*', PRODUCT);
      case 'divide':
        return this.printInfix(args, '/', PRODUCT);
      case 'neg':
        return [`-${this.printOperand(args[0], PRIMARY)}`, PRODUCT];
      default:
        return [`${term.op}(${this.printList(args)})`, PRIMARY];
    }
  }
}

/** Returns a function that prints a term, or a formula as a clause without its `;`, in ASCII. */
export function createLocPrinter(style: LocStyle): (term: Term) => string {
  const printer = new LocPrinter(style);
  return (term) => printer.printTerm(term);
}

/** Prints a term in H-PILoT's style. */
export const printLoc = createLocPrinter({ infix: false, sorted: false });
