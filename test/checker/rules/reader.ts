// Certificate files that are not well formed.
import type { RuleCode } from '../../../server/src/checker/errors';
import { createBitVectorSort } from '../../../server/src/logic/theories/bit-vectors/index';
import {
  createArraySort,
  BOOL,
  createAbstractSort,
  createEnumerationSort,
  INT,
  REAL,
  createSort,
  type Constructor,
  type SortDescription,
} from '../../../server/src/logic/sort';
import { createFunctionSymbol } from '../../../server/src/logic/symbol';
import {
  apply,
  builtin,
  element,
  eq,
  FALSE,
  le,
  meet,
  numeral,
  operation,
  root,
  TRUE,
  type Term,
} from '../../../server/src/logic/term';
import { encodeMessage } from '../../../server/src/logic/encoding';
import { createLemma, createProblem, createProof, formatCertificate, HALF, ONE, ZERO, type RuleCase } from './support';

const VALID_FILE = formatCertificate(createProof());
const createReaderCase = (text: string): RuleCase => ({ problem: createProblem(FALSE), certificate: text });
const createEditedCase = (from: string, to: string): RuleCase => createReaderCase(VALID_FILE.replace(from, to));
const withTables = (tables: unknown): RuleCase => createEditedCase('[[],[],[]]', JSON.stringify(tables));
const withSort = (description: object): RuleCase => withTables([[description], [], []]);
const withTerm = (term: Term): RuleCase => createEditedCase('[[],[],[]]', encodeMessage(term).split('\n')[0]);

const D: SortDescription = { kind: 'datatype', name: 'D' };
const createConstructor = (name: string, ...sorts: SortDescription[]): Constructor<SortDescription> => ({
  name,
  fields: sorts.map((sort) => ({ name: 'field', sort })),
});
const withDatatype = (...constructors: Constructor<SortDescription>[]): RuleCase =>
  withSort({ ...D, datatypes: { D: constructors } });
const BYTE = createBitVectorSort(8);
const e = element('e', createAbstractSort('U'));
const applyBuiltin = (name: string, range = INT, ...args: Term[]): Term =>
  builtin(
    createFunctionSymbol(
      name,
      args.map(({ sort }) => sort),
      range,
      'operator',
    ),
    args,
  );
const byte = apply(createFunctionSymbol('b', [], BYTE));

export const READER_CASES = {
  'invalid-json': [{ ...createReaderCase(VALID_FILE.slice(0, -5)), isGuard: true }],
  'unsupported-format': [createEditedCase('"format":1', '"format":2')],
  'malformed-data': [
    // An object that imitates a term would bypass the sort checks of the tables.
    { ...createEditedCase('"laws":[]', '"laws":[{"op":"truth","value":false,"args":[],"free":[]}]'), isGuard: true },
    withTables([[], [], [['truth', [], 'false']]]),
    { ...withTables([[], [], [['numeral', [], '1/0']]]), isGuard: true },
    { ...withTables([[], [], [['constructor', []]]]), isGuard: true },
    withTables([[], [], [['and', []]]]),
    withSort({ kind: 'group', name: 'G' }),
  ],
  'invalid-reference': [
    { ...withTables([[], [], [['not', [0]]]]), isGuard: true },
    { ...createEditedCase('"laws":[]', '"laws":[{"$term":0}]'), isGuard: true },
  ],
  'invalid-sort': [
    // This sort would have both the elements of a universe and the values of a datatype.
    withSort({ kind: 'set', name: 'D', datatypes: { D: [createConstructor('k')] } }),
    withSort({ kind: 'set', name: 'U', values: ['e'] }),
    withSort({ kind: 'int', name: 'natural' }),
    withSort({ ...BYTE.description, width: 4 }),
    withSort({ kind: 'bit-vector', name: '(_ BitVec 1.5)', width: 1 }),
    withSort({ kind: 'builtin', name: 'Int) (assert false' }),
    withSort({ kind: 'array', name: 'Array', parts: [INT] }),
    withSort(createArraySort(INT, createSort({ kind: 'real', name: 'complex' }))),
    withDatatype(createConstructor('k', { kind: 'bool', name: 'maybe' })),
    { ...withDatatype(createConstructor('k', { kind: 'datatype', name: 'toString' })), isGuard: true },
  ],
  'duplicate-member': [
    withSort(createEnumerationSort('E', ['e', 'e'])),
    withDatatype(createConstructor('k'), createConstructor('k', INT.description)),
    withDatatype(createConstructor('k', INT.description, INT.description)),
  ],
  'empty-sort': [withSort(createEnumerationSort('E', [])), withDatatype(), withDatatype(createConstructor('k', D))],
  'recursion-through-array': [
    withDatatype(createConstructor('k', { kind: 'array', name: 'Array', parts: [D, BOOL.description] })),
  ],
  'ill-sorted-term': [
    withTerm(eq(ONE, TRUE)),
    withTerm(le(e, e)),
    withTerm(meet(ONE, ONE)),
    withTerm(operation('mod', [HALF, ONE])),
    withTerm(operation('ite', [TRUE, ONE, TRUE])),
    withTerm(apply(createFunctionSymbol('f', [INT], REAL), [HALF])),
  ],
  'unknown-operator': [
    withTerm(applyBuiltin('+', INT, ONE, ONE)),
    withTerm(applyBuiltin('bvnot', INT, byte)),
    withTerm(applyBuiltin('(_ extract 3 -1)', createBitVectorSort(5), byte)),
    withTerm(builtin(createFunctionSymbol('#x1', [], BYTE, 'constructor'))),
  ],
  'invalid-element': [withTerm(element('blue', createEnumerationSort('color', ['red']))), withTerm(element('e', INT))],
  // The conditions on a root of `x * x + 1` are contradictory.
  'invalid-root': [
    {
      problem: createProblem(),
      certificate: createProof({
        lemmas: [createLemma(eq(root([ZERO, numeral(2), ONE, ZERO, ONE], 1), ZERO))],
      }),
    },
  ],
  'element-in-proof': [
    { problem: createProblem(FALSE), certificate: createProof({ lemmas: [createLemma(eq(e, e))] }) },
  ],
  'verdict-mismatch': [createEditedCase('"verdict":"unsat"', '"verdict":"sat"')],
} satisfies Partial<Record<RuleCode, readonly RuleCase[]>>;
