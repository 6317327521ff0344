// Invalid models. Most satisfy an unsatisfiable task if their rule is disabled.
import type { RuleCode } from '../../../server/src/checker/errors';
import type { Definition, Model, Universe } from '../../../server/src/logic/model';
import { getOrderSymbol } from '../../../server/src/logic/order';
import {
  BOOL,
  createAbstractSort,
  createEnumerationSort,
  INT,
  REAL,
  type AbstractKind,
} from '../../../server/src/logic/sort';
import { createFunctionSymbol } from '../../../server/src/logic/symbol';
import {
  add,
  apply,
  element,
  eq,
  exists,
  FALSE,
  forall,
  ite,
  lambda,
  le,
  lt,
  meet,
  not,
  sub,
  TRUE,
  variable,
  type Term,
} from '../../../server/src/logic/term';
import { select } from '../../../server/src/logic/theories/arrays/index';
import {
  assignConstant,
  constant,
  createModel,
  createProblem,
  createUniverse,
  defineFunction,
  HALF,
  ONE,
  r,
  x,
  y,
  ZERO,
  type RuleCase,
} from './support';

const createModelCase = (model: Partial<Model>, ...goal: Term[]): RuleCase => ({
  problem: createProblem(...goal),
  certificate: createModel(model),
});

const [U, V, ORDER, LATTICE] = [
  createAbstractSort('U'),
  createAbstractSort('V'),
  createAbstractSort('order', 'poset'),
  createAbstractSort('lattice', 'dlattice'),
];
const COLOR = createEnumerationSort('color', ['red', 'green']);
const [u, color] = [variable('u', U), variable('color', COLOR)];
const [a, e] = [constant('a'), element('e', U)];
const f = createFunctionSymbol('f', [INT], INT);
const defineF = (definition: Partial<Definition>, ...goal: Term[]): RuleCase =>
  createModelCase({ interpretations: [defineFunction(f, { parameters: [x], body: ZERO, ...definition })] }, ...goal);

/** Each of `rows` has a 1 in the columns of the elements that are at least the element of that row. */
function createOrder(kind: AbstractKind, ...rows: string[]): RuleCase {
  const below: Universe['below'] = rows.map((row) => [...row].map((digit) => digit === '1'));
  const names = rows.map((_, index) => `e${index}`);
  return createModelCase({ universes: [createUniverse(createAbstractSort('S', kind), names, below)] });
}

const [low, high] = ['low', 'high'].map((name) => element(name, ORDER));
const [p, q] = [constant('p', ORDER), constant('q', ORDER)];
const CHAIN = createUniverse(
  ORDER,
  ['low', 'high'],
  [
    [true, true],
    [false, true],
  ],
);
const someOther = exists([u], not(eq(u, constant('a', U))));
const g = createFunctionSymbol('g', [LATTICE], LATTICE);
const l = variable('x', LATTICE);

export const MODEL_CASES = {
  'fixed-sort-carrier': [
    createModelCase(
      { carriers: [{ sort: INT, carrier: REAL }], interpretations: [assignConstant('a', HALF)] },
      eq(add(a, a), ONE),
    ),
  ],
  'duplicate-carrier': [createModelCase({ carriers: [INT, REAL].map((carrier) => ({ sort: U, carrier })) })],
  'nested-carrier': [
    createModelCase({
      carriers: [
        { sort: U, carrier: V },
        { sort: V, carrier: INT },
      ],
    }),
  ],
  'unordered-carrier': [createModelCase({ carriers: [{ sort: ORDER, carrier: BOOL }] })],
  // The evaluator has no `meet` on numbers, while the simplifier reduces `meet(x, x)` to `x`.
  'ill-sorted-on-carrier': [
    createModelCase(
      {
        carriers: [{ sort: LATTICE, carrier: INT }],
        interpretations: [defineFunction(g, { parameters: [x], body: meet(l, l) }), assignConstant('c', ONE, LATTICE)],
      },
      forall([l], eq(apply(g, [l]), l)),
      not(eq(apply(g, [constant('c', LATTICE)]), constant('c', LATTICE))),
    ),
  ],
  'duplicate-universe': [createModelCase({ universes: [createUniverse(U, ['e']), createUniverse(U, ['e', 'f'])] })],
  'missing-universe': [createModelCase({}, forall([u], not(eq(u, u))))],
  'invalid-universe': [
    createModelCase({ universes: [createUniverse(U, [])] }),
    createModelCase({ universes: [createUniverse(U, ['e', 'e'])] }),
    createModelCase({ universes: [{ sort: U, elements: [element('e', V)] }] }),
    createModelCase({ universes: [createUniverse(COLOR, ['red'])] }, exists([color], eq(color, color))),
    createModelCase({ universes: [{ sort: INT, elements: [] }] }, forall([x], lt(x, x))),
  ],
  'invalid-order': [
    createModelCase({ universes: [createUniverse(ORDER, ['e'])] }),
    createOrder('poset', '11'),
    createOrder('poset', '0'),
    createOrder('poset', '11', '11'),
    createOrder('poset', '110', '011', '001'),
    createOrder('ordered', '10', '01'),
    createOrder('semilattice', '10', '01'),
    createOrder('dlattice', '111', '010', '001'),
    createOrder('dlattice', '11111', '01001', '00101', '00011', '00001'),
  ],
  'unlisted-element': [
    createModelCase(
      { universes: [createUniverse(U, ['e'])], interpretations: [assignConstant('a', element('other', U))] },
      forall([u], not(eq(u, constant('a', U)))),
    ),
    {
      problem: createProblem(someOther, forall([u], eq(u, constant('a', U)))),
      certificate: createModel(
        { universes: [createUniverse(U, ['e'])], interpretations: [assignConstant('a', e)] },
        { examples: [{ formula: someOther, terms: [element('other', U)] }] },
      ),
    },
  ],
  'duplicate-interpretation': [
    createModelCase({ interpretations: [assignConstant('a', ZERO), assignConstant('a', ONE)] }),
  ],
  'missing-interpretation': [createModelCase({}, eq(a, a))],
  // The interpretation would override the valid order of the universe.
  'order-interpretation': [
    createModelCase(
      {
        universes: [CHAIN],
        interpretations: [
          assignConstant('p', low),
          assignConstant('q', high),
          defineFunction(getOrderSymbol('le', ORDER), {
            parameters: [variable('x', ORDER), variable('y', ORDER)],
            body: TRUE,
          }),
        ],
      },
      le(p, q),
      le(q, p),
      not(eq(p, q)),
    ),
  ],
  'invalid-point': [
    createModelCase({ interpretations: [assignConstant('a', HALF, INT)] }, eq(add(a, a), ONE)),
    createModelCase({ interpretations: [assignConstant('a', add(ONE, ONE))] }),
    { ...createModelCase({ interpretations: [{ symbol: f, points: [{ args: [a], value: ONE }] }] }), isGuard: true },
  ],
  'incomplete-table': [
    createModelCase({ interpretations: [{ symbol: f, points: [] }] }),
    createModelCase({
      interpretations: [{ ...assignConstant('a', ONE), points: [ZERO, ONE].map((value) => ({ args: [], value })) }],
    }),
    createModelCase({
      interpretations: [
        {
          symbol: createFunctionSymbol('h', [BOOL], INT),
          points: [ZERO, ONE].map((value) => ({ args: [TRUE], value })),
        },
      ],
    }),
  ],
  'definition-parameters': [
    defineF({ parameters: [r] }),
    createModelCase({
      interpretations: [defineFunction(createFunctionSymbol('h', [INT, INT], INT), { parameters: [x, x], body: x })],
    }),
  ],
  'definition-sort': [defineF({ body: HALF }, eq(add(apply(f, [ONE]), apply(f, [ONE])), ONE))],
  'open-definition': [defineF({ body: y }), defineF({ measure: y })],
  'definition-symbol': [defineF({ body: add(apply(f, [x]), ONE) })],
  // The guard `0 < x` is about the parameter, while the call is at the variable of the `lambda`.
  'symbol-under-binder': [
    defineF({ body: ite(le(x, ZERO), ZERO, select(lambda(x, apply(f, [sub(x, ONE)])), add(x, ONE))), measure: x }),
  ],
  'point-mismatch': [
    createModelCase({
      interpretations: [{ ...defineFunction(f, { parameters: [x], body: x }), points: [{ args: [ZERO], value: ONE }] }],
    }),
  ],
  'formula-false': [createModelCase({}, FALSE)],
  'model-not-confirmed': [
    defineF({ body: x }, forall([x], le(ZERO, apply(f, [x])))),
    defineF({ body: add(apply(f, [x]), ONE), measure: x }),
  ],
} satisfies Partial<Record<RuleCode, readonly RuleCase[]>>;
