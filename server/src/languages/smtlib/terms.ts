// Elaborates the terms of one command into values, and checks their sorts.
import type { Sort } from '../../logic/sort';
import {
  builtin,
  eq,
  lambda,
  numeral,
  operation,
  quantify,
  TRUE,
  truth,
  type Quantifier,
  type Term,
  type Variable,
} from '../../logic/term';
import { createConstantArray } from '../../logic/theories/arrays/index';
import { createBitVectorLiteral, parseUnsignedLiteral } from '../../logic/theories/bit-vectors/index';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { findTheoryOperator } from '../../logic/theories/index';
import { createStringLiteral } from '../../logic/theories/strings/index';
import { replaceSubterm, substitute } from '../../logic/traverse';
import { shiftSpan } from '../parsing/shift';
import type { Occurrence } from '../specification';
import { MAX_NESTING } from '../text/limits';
import { getSpan, type Span } from '../text/span';
import { applyMember, applyTester } from './datatypes';
import { checkArity, throwScriptError, ScriptError, UnsupportedFeatureError } from './failures';
import { applyEntry } from './functions';
import { Locals } from './locals';
import { BOOL_SORT, BUILT_INS, checkSort, ITE_OPERATOR, INT_SORT, type Argument } from './operators';
import { createRulePlaceholder, RULE_VARIABLE_CAPTURE, RULE_VARIABLE_SCOPE } from './rules';
import {
  throwUnknownName,
  hasArrayValues,
  isTransitionSystem,
  lookUpUsableEntry,
  type Introduction,
  type Scope,
} from './scope';
import { parseIndices, readScalarSort, readSort } from './sorts';
import {
  getAttributeValues,
  describeExpression,
  getHeadSymbol,
  isSymbol,
  getChildren,
  getAtomText,
  formatExpression,
  type Atom,
  type Expression,
  type List,
} from './syntax/expression';
import { isMatchExpression } from './syntax/match';
import { findTermError } from './syntax/shapes';
import { findTheoryOfFunction } from './theories';
import {
  checkTermSize,
  getArrayEntry,
  getEntrySort,
  createFreshIndices,
  getIndexVariables,
  isArray,
  toScriptSort,
  toScalarValue,
  createSizeLimitError,
  type Value,
  getSourceSort,
} from './values';

/** The information that is collected while one statement is elaborated. */
export interface StatementInfo {
  readonly occurrences: Occurrence[];
  readonly patterns: Term[][];
  /** True if the statement, or a definition that it uses, contains a quantifier in the source. */
  hasQuantifier: boolean;
}

/**
 * A VMT-LIB attribute that assigns a term its role in a transition system. Spans are relative to the start of the
 * command.
 */
export interface SystemAnnotation {
  readonly keyword: string;
  readonly value: Expression;
  readonly term: Term;
}

export const SYSTEM_ANNOTATION_KEYWORDS = [
  ':next',
  ':init',
  ':trans',
  ':invar-property',
  ':live-property',
  ':ltl-property',
  ':action',
  ':axiom',
  ':definition',
  ':global',
];

const RESERVED_WORDS = new Set<string | undefined>(['let', 'forall', 'exists', '!', 'as']);

export class TermReader {
  readonly locals = new Locals();
  /** The definitions that `:named` has introduced. */
  readonly namedTerms = new Map<string, Introduction>();
  readonly annotations: SystemAnnotation[] = [];
  private statementInfo: StatementInfo = { occurrences: [], patterns: [], hasQuantifier: false };
  private origin = 0;
  private depth = 0;

  constructor(readonly scope: Scope) {}

  /** Starts a new statement. The spans of its occurrences are relative to `origin`. */
  beginStatement(origin: number): StatementInfo {
    this.origin = origin;
    return (this.statementInfo = { occurrences: [], patterns: [], hasQuantifier: false });
  }

  readValue(expression: Expression): Argument {
    if (++this.depth > MAX_NESTING) throw createSizeLimitError();
    const { term, indices, element, isReal } =
      expression.kind === 'list' ? this.readCompound(expression) : this.readAtom(expression);
    this.depth--;
    // The VMT-LIB reader splits a deep closed term into shallow ones.
    checkTermSize(
      term,
      term.depth > MAX_NESTING && term.free.length === 0 && isTransitionSystem(this.scope) ? Infinity : MAX_NESTING,
    );
    const value = { term, indices, element, isReal, span: getSpan(expression) };
    if (term.depth <= MAX_NESTING) this.recordOccurrence(expression, value);
    return value;
  }

  readFormula(expression: Expression): Term {
    return checkSort(this.readValue(expression), BOOL_SORT, 'a formula').term;
  }

  bindVariable(name: Atom, sort: Sort): Variable {
    const bound = this.locals.createVariable(name.text, sort);
    this.locals.bindLocal({ name, value: toScalarValue(bound), isVariable: true });
    this.readValue(name);
    return bound;
  }

  /** Defines the names in `(! term :named name)`. They are skipped if `body` has free variables. */
  defineNames(annotated: List, body: Value, hasQuantifier: boolean): void {
    for (const name of getAttributeValues(annotated, ':named').filter(isSymbol)) {
      if (this.namedTerms.has(name.text))
        throwScriptError('duplicate', name, `the name \`${name.text}\` is defined twice`);
      if (body.term.free.some((freeVariable) => !getIndexVariables(body).includes(freeVariable))) continue;
      this.namedTerms.set(name.text, {
        namespace: 'term',
        name,
        entry: { kind: 'macro', parameters: [], body, hasQuantifier },
      });
    }
  }

  /** Records a pattern. Patterns are only hints, so one that cannot be elaborated is ignored. */
  private readPattern(members: readonly Expression[]): void {
    if (members.length === 0 || members.some(findTermError)) return;
    const [{ height }, depth] = [this.locals, this.depth];
    try {
      const values = members.map((member) => this.readValue(member));
      if (!values.some(isArray)) this.statementInfo.patterns.push(values.map(({ term }) => term));
    } catch (error) {
      if (!(error instanceof ScriptError || error instanceof UnsupportedFeatureError)) throw error;
      this.locals.unbindTo(height);
      this.depth = depth;
    }
  }

  private recordOccurrence(expression: Expression, value: Value): void {
    const toRelativeSpan = (span: Span): Span => shiftSpan(span, -this.origin);
    const name = expression.kind === 'list' ? expression.items[0] : expression;
    const local = isSymbol(expression) ? this.locals.get(expression.text) : undefined;
    const entry =
      isSymbol(name) && !local && !RESERVED_WORDS.has(getHeadSymbol(expression))
        ? this.scope.lookUp('term', name.text)
        : undefined;
    const term =
      isArray(value) && entry?.kind === 'function' ? getArrayEntry(value, createFreshIndices(value)) : value.term;
    const span = toRelativeSpan(expression);
    if (local?.isVariable)
      this.statementInfo.occurrences.push({ term, span, nameSpan: span, binder: toRelativeSpan(local.name) });
    else if (entry?.kind === 'function')
      this.statementInfo.occurrences.push({ term, span, nameSpan: toRelativeSpan(name) });
    else if (!isArray(value)) this.statementInfo.occurrences.push({ term, span });
  }

  private readAtom(atom: Atom): Value {
    if (atom.kind === 'numeral' || atom.kind === 'decimal')
      return { ...toScalarValue(numeral(atom.text)), isReal: atom.kind === 'decimal' };
    if (atom.kind === 'bits')
      return toScalarValue(
        createBitVectorLiteral(
          parseUnsignedLiteral(atom.text),
          (atom.text.length - 2) * (atom.text[1] === 'x' ? 4 : 1),
        ),
      );
    if (atom.kind !== 'symbol') return toScalarValue(createStringLiteral(atom.text));
    return this.locals.get(atom.text)?.value ?? this.readApplication(atom, [], atom);
  }

  private readCompound(list: List): Value {
    const [head, ...operands] = list.items;
    const headSymbol = getHeadSymbol(list);
    switch (headSymbol) {
      case 'let':
        return this.readLet(list);
      case 'forall':
      case 'exists':
        return this.readQuantifier(headSymbol, getChildren(operands[0]), operands[1]);
      case 'lambda':
        return this.readLambda(getChildren(operands[0]), operands[1]);
      case '!': {
        const body = this.readValue(operands[0]);
        this.defineNames(list, body, this.statementInfo.hasQuantifier);
        for (const pattern of getAttributeValues(list, ':pattern')) this.readPattern(getChildren(pattern));
        list.items.forEach((item, index) => {
          if (item.kind === 'keyword' && SYSTEM_ANNOTATION_KEYWORDS.includes(item.text))
            this.annotations.push({ keyword: item.text, value: list.items.at(index + 1) ?? item, term: body.term });
        });
        return body;
      }
      case 'match':
        return isMatchExpression(list)
          ? this.readMatch(operands[0], getChildren(operands[1]))
          : this.readApplication(head as Atom, operands, list);
      case RULE_VARIABLE_SCOPE:
        return this.readWithRuleVariables(getChildren(operands[0]), operands[1]);
      case RULE_VARIABLE_CAPTURE:
        return this.captureRuleVariables(getChildren(operands[0]), operands[1]);
      case 'as':
        return this.readQualifiedApplication(list, [], list);
      case '_':
        return this.readIndexedApplication(list, []);
      default:
        return isSymbol(head)
          ? this.readApplication(head, operands, list)
          : this.readQualifiedApplication(head, operands, list);
    }
  }

  /** Reads nested `let` expressions iteratively, because their chain may be much longer than `MAX_NESTING`. */
  private readLet(outermost: List): Value {
    const { height } = this.locals;
    let rest: Expression = outermost;
    for (; getHeadSymbol(rest) === 'let'; rest = getChildren(rest)[2]) {
      // `let` binds in parallel, so all values are read before any name is bound.
      const bindings = getChildren(getChildren(rest)[1]).map(getChildren);
      const locals = bindings.map(([name, term]) => ({
        name: name as Atom,
        value: this.readValue(term),
        isVariable: false,
      }));
      for (const local of locals) this.locals.bindLocal(local);
    }
    const body = this.readValue(rest);
    this.locals.unbindTo(height);
    return body;
  }

  private readQuantifier(quantifier: Quantifier, variables: readonly Expression[], body: Expression): Value {
    const { height } = this.locals;
    const bound = variables
      .map(getChildren)
      .map(([name, sort]) => this.bindVariable(name as Atom, readScalarSort(sort, this.scope)));
    const formula = quantify(quantifier, bound, this.readFormula(body));
    this.locals.unbindTo(height);
    this.statementInfo.hasQuantifier = true;
    return toScalarValue(formula);
  }

  /** Reads the body of a definition, in which each of `binders` is a free variable that no quantifier can capture. */
  private readWithRuleVariables(binders: readonly Expression[], body: Expression): Value {
    const { height } = this.locals;
    for (const [name, sort] of binders.map(getChildren)) {
      const placeholder = createRulePlaceholder(getAtomText(name), readScalarSort(sort, this.scope));
      this.locals.bindLocal({ name: name as Atom, value: toScalarValue(placeholder), isVariable: false });
    }
    const value = this.readValue(body);
    this.locals.unbindTo(height);
    return value;
  }

  /** Reads the body of a rule, and replaces the free variables of its definitions by the rule's variables `names`. */
  private captureRuleVariables(names: readonly Expression[], body: Expression): Value {
    const replacements = names.map((name) => {
      const { term } = this.readValue(name);
      return [createRulePlaceholder(getAtomText(name), term.sort), term] as const;
    });
    return toScalarValue(substitute(this.readFormula(body), new Map<Term, Term>(replacements)));
  }

  private readLambda(variables: readonly Expression[], body: Expression): Value {
    if (variables.length !== 1) throw new UnsupportedFeatureError('lambda terms with several variables');
    const [{ height }, [name, sort]] = [this.locals, getChildren(variables[0])];
    const index = this.bindVariable(name as Atom, readScalarSort(sort, this.scope));
    const entry = this.readValue(body);
    this.locals.unbindTo(height);
    if (hasArrayValues(this.scope)) return toScalarValue(lambda(index, entry.term, getSourceSort(entry)));
    const array = { indices: [index.sort, ...entry.indices], element: getSourceSort(entry) };
    return { ...array, term: replaceSubterm(entry.term, index, getIndexVariables(array)[0]) };
  }

  /**
   * Translates `match` to a chain of `ite`. In each case, the names in the pattern are bound to the selected fields.
   */
  private readMatch(subject: Expression, cases: readonly Expression[]): Value {
    const { term } = this.readValue(subject);
    const branches = cases.map((matchCase): [Term, Argument] => {
      const [[pattern, body], { height }] = [getChildren(matchCase), this.locals];
      const [head, ...names] = pattern?.kind === 'list' ? pattern.items : [pattern];
      const test = isSymbol(head) ? applyTester(head.text, term) : undefined;
      const fields = test
        ? (getConstructors(term.sort)
            .find(({ constructorSymbol }) => constructorSymbol.name === getAtomText(head))
            ?.selectors.map((selector) => builtin(selector, [term])) ?? [])
        : [term];
      const bound = test ? names : [pattern];
      if (!body || findTermError(body) || bound.length !== fields.length || !bound.every(isSymbol))
        throw new UnsupportedFeatureError('patterns of this form');
      bound.forEach((name, index) =>
        this.locals.bindLocal({ name, value: toScalarValue(fields[index]), isVariable: false }),
      );
      const value = this.readValue(body);
      this.locals.unbindTo(height);
      return [test ?? TRUE, value];
    });
    const tests = new Set(branches.map(([test]) => test));
    if (!tests.has(TRUE) && tests.size < Math.max(1, term.sort.values.length + getConstructors(term.sort).length))
      throw new UnsupportedFeatureError('non-exhaustive matches');
    const buildIteChain = ([[test, value], ...rest]: readonly [Term, Argument][]): Argument =>
      test === TRUE || rest.length === 0
        ? value
        : {
            ...ITE_OPERATOR.apply([{ ...toScalarValue(test), span: value.span }, value, buildIteChain(rest)]),
            span: value.span,
          };
    return buildIteChain(branches);
  }

  /** Applies the theory operator `name`, or returns `undefined` if no operator with that name accepts `args`. */
  private applyTheoryOperator(name: string, indices: readonly number[], args: readonly Argument[]): Value | undefined {
    const symbol = args.some(isArray)
      ? undefined
      : findTheoryOperator(
          name,
          indices,
          args.map(({ term }) => term.sort),
        );
    return (
      symbol &&
      toScalarValue(
        builtin(
          symbol,
          args.map(({ term }) => term),
        ),
      )
    );
  }

  private readApplication(name: Atom, operands: readonly Expression[], span: Span, expectedSort?: Sort): Value {
    const { text } = name;
    this.rejectInfixOperator(name, operands);
    if (this.locals.get(text)) checkArity(span, text, operands.length, 0);
    const entry = this.namedTerms.get(text)?.entry ?? lookUpUsableEntry(this.scope, 'term', text);
    const readArguments = (): Argument[] => operands.map((operand) => this.readValue(operand));
    if (entry?.kind === 'macro') this.statementInfo.hasQuantifier ||= entry.hasQuantifier;
    if (entry?.kind === 'macro' || entry?.kind === 'function') return applyEntry(entry, name, readArguments(), span);
    if (entry?.kind === 'member') {
      const term = applyMember(entry, text, readArguments(), expectedSort);
      if (!term)
        throw new UnsupportedFeatureError('datatype operations whose sort is not determined by their arguments');
      return toScalarValue(term);
    }
    const builtIn = BUILT_INS.get(text);
    if (builtIn) {
      // The arguments are read first, because an argument from another theory may select an overload with a different
      // arity.
      const values = readArguments();
      const theoryValue =
        values.at(0)?.term.sort.kind === 'array' ? this.applyTheoryOperator(text, [], values) : undefined;
      if (theoryValue) return theoryValue;
      checkArity(span, text, values.length, builtIn.minArity, builtIn.maxArity);
      return builtIn.apply(values);
    }
    const literal =
      text === 'true' || text === 'false' ? truth(text === 'true') : /^-\d+(\.\d+)?$/.test(text) && numeral(text);
    if (literal) {
      checkArity(span, text, operands.length, 0);
      return toScalarValue(literal);
    }
    if (/^ltl\.[A-Z]$/.test(text) && isTransitionSystem(this.scope))
      throw new UnsupportedFeatureError('temporal operators');
    const theory = findTheoryOfFunction(text);
    const theoryResult = theory ? this.applyTheoryOperator(text, [], readArguments()) : undefined;
    if (theoryResult) return theoryResult;
    if (theory) throw new UnsupportedFeatureError(theory);
    throwUnknownName('term', name, [
      ...this.locals.names,
      ...this.scope.getNames('term'),
      ...BUILT_INS.keys(),
      'true',
      'false',
    ]);
  }

  private rejectInfixOperator(left: Atom, [operator, ...right]: readonly Expression[]): void {
    const operatorName = right.length === 1 && isSymbol(operator) ? operator.text : '';
    if (!BUILT_INS.has(operatorName) || this.locals.get(operatorName) || this.scope.lookUp('term', operatorName))
      return;
    const swapEdits = [
      { span: getSpan(left), text: operatorName },
      { span: getSpan(operator), text: formatExpression(left) },
    ];
    throwScriptError('syntax', operator, `an operator comes before its operands: \`(${operatorName} a b)\``, {
      fixes: [{ title: `Move \`${operatorName}\` before its operands`, edits: swapEdits, preferred: true }],
    });
  }

  private readQualifiedApplication(head: Expression, operands: readonly Expression[], span: Span): Value {
    if (getHeadSymbol(head) === '_') return this.readIndexedApplication(head, operands, span);
    const [, name, detail] = getChildren(head);
    const sort = readSort(detail, this.scope);
    if (!isSymbol(name)) return checkSort({ ...this.readIndexedApplication(name, operands, span), span: span }, sort);
    if (name.text !== 'const' || !(isArray(sort) || sort.element.kind === 'array')) {
      const local = operands.length === 0 ? this.locals.get(name.text)?.value : undefined;
      return checkSort({ ...(local ?? this.readApplication(name, operands, span, sort.element)), span: span }, sort);
    }
    checkArity(span, 'const', operands.length, 1);
    const entry = checkSort(
      this.readValue(operands[0]),
      isArray(sort) ? getEntrySort(sort) : toScriptSort(sort.element.parts[1]),
    ).term;
    return isArray(sort) ? { ...sort, term: entry } : toScalarValue(createConstantArray(sort.element, entry));
  }

  private readIndexedApplication(head: Expression, operands: readonly Expression[], span: Span = head): Value {
    const [name, detail] = [getAtomText(getChildren(head)[1]), getChildren(head).at(2)];
    if (name === 'divisible' && detail?.kind === 'numeral' && !/^0+$/.test(detail.text)) {
      checkArity(span, name, operands.length, 1);
      return toScalarValue(
        eq(operation('mod', [checkSort(this.readValue(operands[0]), INT_SORT).term, numeral(detail.text)]), numeral(0)),
      );
    }
    const theory = findTheoryOfFunction(name);
    if (!theory) throwScriptError('unknown-symbol', head, `expected a term, found ${describeExpression(head)}`);
    const [args, indices] = [operands.map((operand) => this.readValue(operand)), parseIndices(head)];
    const constructor = getAtomText(detail?.kind === 'list' ? detail.items[0] : detail);
    const test = name === 'is' && args.length === 1 ? applyTester(constructor, args[0].term) : undefined;
    const value = test ? toScalarValue(test) : indices && this.applyTheoryOperator(name, indices, args);
    if (!value) throw new UnsupportedFeatureError(theory);
    return value;
  }
}
