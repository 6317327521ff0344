// The keywords of both languages, with their descriptions and snippets.

export interface KeywordEntry {
  readonly name: string;
  readonly description: string;
  /** The text to insert, in LSP snippet syntax. */
  readonly snippet?: string;
  readonly signature?: string;
}

const createEntries = (
  rows: readonly (readonly [name: string, description: string, snippet?: string])[],
): KeywordEntry[] => rows.map(([name, description, snippet]) => ({ name, description, snippet }));

/** The section keywords, the most common first. */
export const SECTIONS = createEntries([
  ['Prove', 'Asks whether these clauses follow from the axioms.', 'Prove ${1:name} := $0;'],
  ['Query', 'Asks whether these clauses have a model together with the axioms.', 'Query ${1:name} := $0;'],
  ['Sorts', 'Declares sorts: node, ballot: ordered, phase = {idle, busy}.', 'Sorts := {${1:node}}'],
  [
    'Fixed',
    'Declares symbols that no step changes: limit: int, weight(node): real, member[node, quorum].',
    'Fixed := {${1:limit}: ${2:int}}',
  ],
  ['Axiom', 'Axioms with a name, which every task shares.', 'Axiom ${1:name} := $0;'],
  ['Define', 'An abbreviation for a term or a formula.', 'Define ${1:name}(${2:i}: ${3:int}) := $0;'],
  ['Include', 'Inserts every section of another file except its tasks.', 'Include "${1:orders.loc}";'],
  ['Clauses', 'Axioms, which every task shares.', 'Clauses :=\n\t$0'],
  [
    'Extension_functions',
    'Declares the functions that the axioms constrain: (name, arity), or with sorts (name, arity, domain, range).',
    'Extension_functions := {(${1:f}, ${2:1})}',
  ],
  ['Default_sort', 'The sort of symbols that are declared without one.', 'Default_sort := ${1|real,int|};'],
  ['Constants', 'Declares the sorts of constants.', 'Constants := {(${1:c}, ${2:real})}'],
  ['Relations', 'Declares relations, which are applied with square brackets.', 'Relations := {(${1:R}, ${2:2})}'],
  ['State', 'The constants and functions that steps change.', 'State := {${1:x}: ${2:int}}'],
  ['Init', 'The constraints on the initial state.', 'Init := $0;'],
  [
    'Step',
    'A transition. Primed symbols denote the next state, and other state symbols are unchanged.',
    'Step ${1:name} := $0;',
  ],
  ['Invariant', 'Must hold initially and be preserved by every step.', 'Invariant ${1:name} := $0;'],
  ['Safe', 'Must hold throughout every run, or with `within` every run up to that length.', 'Safe ${1:name} := $0;'],
  [
    'Interpolate',
    'Explains why parts contradict each other, in the symbols that they share.',
    'Interpolate ${1:name} := { $2; } { $3; }',
  ],
  ['Parameters', 'The constants and functions that a constraint may mention.', 'Parameters := {${1:p}}'],
  [
    'Constrain',
    'Finds the weakest condition on the parameters that makes these clauses unsatisfiable.',
    'Constrain ${1:name} := $0;',
  ],
  [
    'Project',
    'Finds the strongest consequence of these clauses over the given symbols.',
    'Project ${1:name} onto ${2:a} := $0;',
  ],
  [
    'Mode',
    'A mode of a hybrid automaton: its invariant, and the `rate` of each continuous quantity.',
    'Mode ${1:name} := rate(${2:x}) = $0;',
  ],
  ['Switch', 'A step from one mode to another. It takes no time.', 'Switch ${1:name} from $2 to $3 := $0;'],
  [
    'Template',
    'The shape of an invariant for a `Safe`, with unknown numbers `?a` and subsets `?{p, q}`.',
    'Template ${1:name} for $2 := $0;',
  ],
  [
    'Precondition',
    'The shape of a condition on the parameters under which a `Safe` holds.',
    'Precondition ${1:name} for $2 := $0;',
  ],
  ['Derivatives', 'Declares that one real function is the derivative of another.', 'Derivatives := {${1:g} of ${2:f}}'],
  [
    'Eliminate',
    'Eliminates existentially quantified relations from these clauses.',
    'Eliminate ${1:name} hiding ${2:R} := $0;',
  ],
  [
    'Entails',
    'Asks whether the right side is satisfiable, for some values of the hidden relations, whenever the left side is.',
    'Entails ${1:name} hiding ${2:R} := { $3; } { $4; }',
  ],
  [
    'Express',
    'Finds a definition of one symbol from others, if the axioms imply one.',
    'Express ${1:name} := ${2:f} from ${3:g};',
  ],
  ['Interval', 'Restricts every numeric variable and constant to an interval.', 'Interval := ${1:0} <= x <= ${2:1};'],
  ['Base_functions', 'Declares functions of the base theory.', 'Base_functions := {(${1:g}, ${2:1})}'],
  ['Base', 'Axioms of the base theory.', 'Base :=\n\t$0'],
  ['Formulas', 'Axioms, which every task shares.', 'Formulas :=\n\t$0'],
  ['Ground_Formulas', 'Adds to the goal of the task main.', 'Ground_Formulas :=\n\t$0'],
  ['Stable', 'Levels that are instantiated at all ground terms. It never changes the meaning.', 'Stable := ${1:1};'],
]);

export const CONNECTIVES = createEntries([
  ['FORALL', 'For all values of the variables.'],
  ['EXISTS', 'For some values of the variables.'],
  ['AND', 'All of the formulas hold.', 'AND($1, $2)'],
  ['OR', 'One of the formulas holds.', 'OR($1, $2)'],
  ['NOT', 'The formula does not hold.', 'NOT($1)'],
  ['TRUE', 'The formula that always holds.'],
  ['FALSE', 'The formula that never holds.'],
]);

export const BUILT_INS: readonly KeywordEntry[] = [
  ['abs(number)', 'The absolute value.'],
  ['mod(dividend, divisor)', 'The remainder, which is never negative.'],
  ['div(dividend, divisor)', 'Integer division.'],
  ['ite(formula, then, otherwise)', 'The second argument if the formula holds, and else the third.'],
  ['min(first, second)', 'The least of two or more values.'],
  ['max(first, second)', 'The greatest of two or more values.'],
  ['distinct(first, second)', 'No two of the values are equal.'],
  ['floor(number)', 'The greatest integer that is at most the number.'],
  ['root(polynomial, low, high)', 'The one root of a polynomial in x between two numerals.'],
  ['meet(left, right)', 'The greatest lower bound.'],
  ['join(left, right)', 'The least upper bound.'],
  ['write(array, index, value)', 'The function that has the value at the index, and is the array elsewhere.'],
  ['update(field, pointer, value)', 'The function that has the value at the pointer, and is the field elsewhere.'],
].map(([signature, description]) => ({ name: signature.split('(')[0], signature, description }));

const XY = '(FORALL x, y).';
const F = '${1:f}';

/** One axiom for each class that is known to be local. */
export const AXIOM_CLASSES = createEntries([
  ['monotone', 'Local: f preserves the order.', `${XY} x <= y --> ${F}(x) <= ${F}(y);`],
  ['antitone', 'Local: f reverses the order.', `${XY} x <= y --> ${F}(y) <= ${F}(x);`],
  ['strictly monotone', 'Local if the values are real.', `${XY} x < y --> ${F}(x) < ${F}(y);`],
  ['injective', 'Local if there are enough values.', `${XY} ${F}(x) = ${F}(y) --> x = y;`],
  ['bounded', 'Local if the bounds do not cross.', `(FORALL x). \${2:0} <= ${F}(x) <= \${3:1};`],
  ['Lipschitz', 'Local: the slope of f is bounded.', `${XY} abs(${F}(x) - ${F}(y)) <= \${2:1} * abs(x - y);`],
  [
    'convex',
    'Local over the reals.',
    `(FORALL x, y, z). x < y < z --> (z - x) * ${F}(y) <= (z - y) * ${F}(x) + (y - x) * ${F}(z);`,
  ],
  [
    'concave',
    'Local over the reals.',
    `(FORALL x, y, z). x < y < z --> (z - x) * ${F}(y) >= (z - y) * ${F}(x) + (y - x) * ${F}(z);`,
  ],
  [
    'inverse',
    'Local together with injectivity.',
    `${XY} ${F}(x) = ${F}(y) --> x = y;\n(FORALL x). \${2:g}(${F}(x)) = x;`,
  ],
  [
    'continuous',
    'Local over the reals.',
    `(FORALL x, e). e > 0 --> (EXISTS d). AND(d > 0, (FORALL y). abs(y - x) < d --> abs(${F}(y) - ${F}(x)) < e);`,
  ],
  [
    'metric',
    'Local, with instances at all pairs of points.',
    [
      `${XY} \${1:d}(x, y) = \${1:d}(y, x);`,
      `${XY} \${1:d}(x, y) = 0 <--> x = y;`,
      '(FORALL x, y, z). ${1:d}(x, z) <= ${1:d}(x, y) + ${1:d}(y, z);',
    ].join('\n'),
  ],
  ['role inclusion', 'Local for monotone functions on an ordered sort.', `(FORALL x). ${F}(\${2:g}(x)) <= \${3:h}(x);`],
  [
    'definition by cases',
    'Local if the cases agree where they overlap.',
    `(FORALL x). x < \${2:0} --> ${F}(x) = \${3:0};\n(FORALL x). x >= \${2:0} --> ${F}(x) = \${4:x};`,
  ],
  ['sorted array', 'An array property.', '(FORALL i, j). ${2:0} <= i <= j <= ${3:n} --> ${1:a}(i) <= ${1:a}(j);'],
  ['doubly linked', 'A pointer axiom.', '(FORALL p). ${1:prev}(${2:next}(p)) = p;'],
]);

export const STEP_CLAUSES = createEntries([
  [
    'update',
    'Updates a function at one argument, and leaves it unchanged at all others.',
    `${F}'(\${2:k}) := \${3:v};`,
  ],
  ['update many', 'Changes a function wherever the guard holds.', `(FORALL i). \${2:i < k} --> ${F}'(i) := \${3:v};`],
  [
    'frame',
    'Leaves a function unchanged at all arguments but one.',
    `(FORALL i). i != \${2:k} --> ${F}'(i) = ${F}(i);`,
  ],
]);

export const SMTLIB_BINDERS = createEntries([
  ['forall', 'For all values of the variables.', 'forall ((${1:x} ${2:Int})) $0'],
  ['exists', 'For some values of the variables.', 'exists ((${1:x} ${2:Int})) $0'],
  ['let', 'Names terms.', 'let ((${1:x} $2)) $0'],
]);

export const SMTLIB_COMMANDS = createEntries([
  ['declare-const', 'Declares a constant.', 'declare-const ${1:c} ${2:Int}'],
  ['declare-fun', 'Declares a function.', 'declare-fun ${1:f} (${2:Int}) ${3:Int}'],
  ['declare-sort', 'Declares a sort.', 'declare-sort ${1:S} 0'],
  ['define-fun', 'Defines an abbreviation.', 'define-fun ${1:f} ((${2:x} ${3:Int})) ${4:Int} $0'],
  ['assert', 'Adds a formula.'],
  ['check-sat', 'Asks whether the assertions have a model.'],
  [
    'check-sat-assuming',
    'Asks whether the assertions have a model in which the given literals hold.',
    'check-sat-assuming ($1)',
  ],
  ['get-interpolants', 'Asks for interpolants between named assertions.'],
  ['push', 'Opens a scope.', 'push 1'],
  ['pop', 'Closes a scope.', 'pop 1'],
  ['set-info', 'States the expected verdict.', 'set-info :status ${1|sat,unsat|}'],
]);

const SMTLIB_XY = 'forall ((x ${2:Real}) (y ${2:Real}))';

export const SMTLIB_AXIOM_CLASSES = createEntries([
  ['monotone', 'Local: f preserves the order.', `assert (${SMTLIB_XY} (=> (<= x y) (<= (${F} x) (${F} y))))`],
  ['injective', 'Local if there are enough values.', `assert (${SMTLIB_XY} (=> (= (${F} x) (${F} y)) (= x y)))`],
  ['bounded', 'Local if the bounds do not cross.', `assert (forall ((x \${2:Real})) (<= \${3:0} (${F} x) \${4:1}))`],
]);

export const SMTLIB_WORDS =
  'forall exists let and or not distinct ite select store true false Int Real Bool Array'.split(' ');
