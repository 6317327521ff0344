// The sort and function names of known theories. A name that logic/theories does not implement causes the check to be
// passed to Z3 instead of being reported as undeclared.
type TheoryNameTable = readonly (readonly [feature: string, names: RegExp])[];

const THEORY_SORTS: TheoryNameTable = [
  ['bit-vectors', /^BitVec$/],
  ['strings', /^(String|RegLan|RegEx|Seq|Unicode)$/],
  ['floating-point numbers', /^(FloatingPoint|Float(16|32|64|128)|RoundingMode)$/],
  ['sets', /^(Set|FiniteSet|Bag|Relation)$/],
  ['datatypes', /^(List|Tuple|UnitTuple)$/],
  ['finite fields', /^FiniteField$/],
  ['higher-order functions', /^->$/],
];

const THEORY_FUNCTIONS: TheoryNameTable = [
  [
    'bit-vectors',
    /^(bv.*|concat|extract|repeat|(zero|sign)_extend|(ext_)?rotate_(left|right)|(int|nat)(2|_to_)bv|[us]bv_to_int)$/,
  ],
  ['strings', /^((str|re|seq|char)\..+|int\.to\.str|char)$/],
  [
    'floating-point numbers',
    /^(fp|fp\..+|to_fp(_unsigned)?|round(Nearest|Toward)\w+|RN[EA]|RT[PNZ]|[+-](oo|zero)|NaN)$/,
  ],
  ['sets', /^((set|bag|rel)\..+|union|intersection|setminus|complement|subset)$/],
  ['datatypes', /^(is|nil|insert|head|tail|tuple(\..+)?)$/],
  ['powers and transcendental functions', /^(\^|\*\*|exp|sqrt|(arc|a)?(sin|cos|tan)h?|(real\.)?pi|euler|root-obj)$/],
  ['higher-order functions', /^@$/],
  ['operations on whole arrays', /^(map|default|as-array|eqrange|array-ext)$/],
  ['cardinality constraints', /^(at-most|at-least|pble|pbge|pbeq)$/],
  ['built-in orders', /^((partial|linear|tree|piecewise-linear)-order|transitive-closure)$/],
];

const findTheory = (theories: TheoryNameTable, name: string): string | undefined =>
  theories.find(([, names]) => names.test(name))?.[0];

export const findTheoryOfSort = (name: string): string | undefined => findTheory(THEORY_SORTS, name);
export const findTheoryOfFunction = (name: string): string | undefined => findTheory(THEORY_FUNCTIONS, name);
