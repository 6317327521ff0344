// The grammar of `.loc` files. See docs/language.md for what they mean.

const SECTION_KEYWORDS = [
  ...['Base_functions', 'Extension_functions', 'Relations', 'Constants', 'State', 'Parameters'],
  ...['Default_sort', 'Stable', 'Interval', 'Base', 'Clauses', 'Formulas', 'Ground_Formulas', 'Init', 'Step'],
  ...['Query', 'Prove', 'Interpolate', 'Constrain', 'Project', 'Invariant', 'Safe'],
  ...['Sorts', 'Fixed', 'Axiom', 'Define', 'Include'],
  ...['Mode', 'Switch', 'Template', 'Precondition', 'Derivatives', 'Eliminate', 'Entails', 'Express'],
];

const commaSeparated = (rule) => seq(rule, repeat(seq(',', rule)));

// Text copied from a typeset page has other dashes and primes, which read as the ASCII ones.
const MINUS = alias(/[-−–]/, '-');
const IMPLIES = choice(alias(/[-−–][-−–]>/, '-->'), '→');
const IFF = choice(alias(/<[-−–][-−–]>/, '<-->'), '↔');
const COMPARISON = choice('=', '!=', '<', '<=', '>', '>=', '≠', '≤', '≥');

const NEGATION = choice('~', '!', '¬');

const braced = (member) => seq('{', optional(seq(commaSeparated(member), optional(','))), '}');

/** A section that is read as a whole. Its keyword may also be a name, which an update could assign to. */
const block = (keyword, ...body) => prec(1, seq(field('keyword', keyword), ':=', ...body, optional(';')));

module.exports = grammar({
  name: 'loc',

  word: ($) => $.identifier,

  extras: ($) => [/[ \t\r\n\f\v\u00a0\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff]/, $.comment],

  rules: {
    // Clauses follow their header as siblings: an error then costs one clause, and not its section.
    source_file: ($) =>
      seq(
        repeat(choice($._section, $.clause, seq(alias($.last_clause, $.clause), $._section))),
        optional(alias($.last_clause, $.clause)),
      ),

    _section: ($) =>
      choice(
        $.declarations,
        $.sorts,
        $.symbol_set,
        $.default_sort,
        $.stable,
        $.interval,
        $.interpolation,
        $.entailment,
        $.definability,
        $.derivatives,
        $.include,
        $.header,
      ),

    declarations: ($) =>
      block(
        choice('Base_functions', 'Extension_functions', 'Relations', 'Constants'),
        '{',
        repeat(seq($.declaration, optional(','))),
        '}',
      ),

    declaration: ($) =>
      seq(
        '(',
        field('name', choice($.identifier, $.operator)),
        repeat1(seq(',', choice($.numeral, $.sort, $.sort_tuple))),
        ')',
      ),

    operator: () => choice('+', MINUS, '*', '/', COMPARISON),

    sort: ($) => seq($.identifier, optional(token.immediate(/#[0-9]+/))),

    sort_tuple: ($) => seq('(', commaSeparated($.sort), ')'),

    sorts: ($) => block('Sorts', braced($.sort_declaration)),

    sort_declaration: ($) =>
      seq(
        field('name', $.identifier),
        optional(choice(seq(':', field('kind', $.identifier)), seq('=', $.enumeration))),
      ),

    enumeration: ($) => braced($.identifier),

    symbol_set: ($) => block(choice('Fixed', 'State', 'Parameters'), braced(choice($.identifier, $.signature))),

    signature: ($) =>
      seq(
        field('name', $.identifier),
        choice(seq(optional($.sort_tuple), ':', $.sort), seq('[', commaSeparated($.sort), ']')),
      ),

    default_sort: ($) => block('Default_sort', $.sort),

    stable: ($) => block('Stable', commaSeparated($.numeral)),

    interval: ($) => block('Interval', $.comparison),

    include: ($) => seq(field('keyword', 'Include'), $.string, optional(';')),

    interpolation: ($) =>
      prec.right(seq(field('keyword', 'Interpolate'), field('name', $._label), ':=', repeat1($.part), optional(';'))),

    entailment: ($) =>
      prec.right(
        seq(
          field('keyword', 'Entails'),
          field('name', $._label),
          optional($.hiding),
          ':=',
          $.part,
          $.part,
          optional(';'),
        ),
      ),

    definability: ($) =>
      prec.right(seq(field('keyword', 'Express'), field('name', $._label), ':=', $.defined, optional(';'))),

    defined: ($) => prec.right(seq($._label, optional(seq('from', commaSeparated($._label))))),

    derivatives: ($) => block('Derivatives', braced(seq($.identifier, 'of', $.identifier))),

    part: ($) => seq('{', repeat($.clause), optional(alias($.last_clause, $.clause)), '}'),

    header: ($) =>
      prec(
        1,
        seq(
          choice(
            field('keyword', choice('Base', 'Clauses', 'Formulas', 'Ground_Formulas', 'Init')),
            seq(
              field('keyword', 'Query'),
              optional(field('name', choice($._label, alias('expect', $.identifier)))),
              optional($.expectation),
            ),
            seq(field('keyword', choice('Prove', 'Constrain', 'Invariant', 'Axiom')), field('name', $._label)),
            seq(field('keyword', choice('Step', 'Define', 'Mode')), field('name', $._label), optional($.parameters)),
            seq(field('keyword', 'Switch'), field('name', $._label), optional($.parameters), $.route),
            seq(field('keyword', choice('Template', 'Precondition')), field('name', $._label), $.target),
            seq(field('keyword', 'Eliminate'), field('name', $._label), $.hiding),
            seq(field('keyword', 'Project'), field('name', $._label), $.projection),
            seq(field('keyword', 'Safe'), field('name', $._label), optional($.depth)),
          ),
          ':=',
        ),
      ),

    _label: ($) => prec(1, choice($.identifier, alias(choice(...SECTION_KEYWORDS), $.identifier))),

    expectation: () => seq('expect', choice('sat', 'unsat')),

    projection: ($) => seq('onto', commaSeparated($.identifier)),

    hiding: ($) => seq('hiding', commaSeparated($.identifier)),

    route: ($) => seq('from', $.identifier, 'to', $.identifier),

    target: ($) => seq('for', $.identifier),

    depth: ($) => seq('within', $.numeral),

    parameters: ($) =>
      choice(seq('(', optional(commaSeparated($.binder)), ')'), seq('[', commaSeparated($.binder), ']')),

    binder: ($) => seq(field('name', $.identifier), optional(seq(':', $.sort))),

    clause: ($) => seq(choice($._matrix, $.update), ';'),

    last_clause: ($) => choice($._matrix, $.update),

    // The left side holds the quantifier and the guard too.
    update: ($) => seq($._matrix, ':=', $._formula),

    // At the top of a clause, commas join premises and conclusions.
    _matrix: ($) =>
      choice(
        alias($.quantified_clause, $.quantified),
        $.guarded,
        $.rule,
        alias($.clause_equivalence, $.equivalence),
        $._atom,
      ),

    quantified_clause: ($) => seq($.quantifier, $._matrix),

    guarded: ($) => seq('{', field('guard', $._formula), '}', choice('OR', IMPLIES), $._matrix),

    rule: ($) => prec.right(seq(optional($.premises), IMPLIES, optional($.conclusions))),

    premises: ($) => commaSeparated($._atom),

    conclusions: ($) => commaSeparated($._consequent),

    clause_equivalence: ($) => seq(choice($.rule, $._atom), IFF, $._consequent),

    _formula: ($) => prec.right(choice($._consequent, $.equivalence)),

    _consequent: ($) => prec.right(choice($._atom, $.implication, $.quantified)),

    equivalence: ($) => prec.right(seq($._consequent, IFF, $._consequent)),

    implication: ($) => prec.right(seq($._atom, IMPLIES, $._consequent)),

    quantified: ($) => seq($.quantifier, $._formula),

    quantifier: ($) => seq('(', choice('FORALL', 'EXISTS', '∀', '∃'), commaSeparated($.binder), ')', '.'),

    _atom: ($) => prec.right(choice($.disjunction, $._disjunct)),

    // Chains are flat, so that a long one is not a deep tree. A quantifier in one reaches as far as it can.
    disjunction: ($) =>
      prec.right(seq($._disjunct, repeat1(seq(choice('|', '||', '∨'), choice($._disjunct, $.quantified))))),

    _disjunct: ($) => prec.right(choice($.conjunction, $._conjunct)),

    conjunction: ($) =>
      prec.right(seq($._conjunct, repeat1(seq(choice('&', '&&', '∧'), choice($._conjunct, $.quantified))))),

    _conjunct: ($) => prec.right(choice($.negation, $.comparison, $._term)),

    negation: ($) => seq(NEGATION, choice($._conjunct, $.quantified)),

    comparison: ($) =>
      prec.right(seq($._term, repeat1(seq(COMPARISON, choice($._term, alias($.negated_side, $.negation)))))),

    negated_side: ($) => seq(NEGATION, choice($._factor, alias($.negated_side, $.negation))),

    _term: ($) => prec.right(choice($.sum, $._summand)),

    sum: ($) => prec.right(seq($._summand, repeat1(seq(choice('+', MINUS), $._summand)))),

    _summand: ($) => prec.right(choice($.product, $._factor)),

    product: ($) => prec.right(seq($._factor, repeat1(seq(choice('*', '/'), $._factor)))),

    _factor: ($) =>
      prec.right(
        choice(
          $._name,
          $.numeral,
          $.application,
          $.relation,
          $.connective,
          $.prefix,
          $.unary,
          $.parenthesized,
          $.unknown,
          $.subset,
        ),
      ),

    application: ($) => seq(field('function', choice($._name, $.application)), $.arguments),

    relation: ($) => seq(field('name', $._name), '[', commaSeparated($._formula), ']'),

    connective: ($) => seq(choice('AND', 'OR', 'NOT'), $.arguments),

    arguments: ($) => seq('(', optional(commaSeparated($._formula)), ')'),

    prefix: ($) => seq(choice('+', MINUS, '*', '/'), '(', $._formula, ',', $._formula, ')'),

    unary: ($) => seq(MINUS, $._factor),

    parenthesized: ($) => seq('(', $._formula, ')'),

    subset: ($) => seq('?{', commaSeparated($._formula), '}'),

    unknown: () => /\?_*\p{L}[\p{L}\p{M}0-9_]*/,

    _name: ($) => prec.right(choice($.identifier, alias(choice(...SECTION_KEYWORDS, 'EXISTS'), $.identifier))),

    identifier: () => /_*\p{L}[\p{L}\p{M}0-9_]*['’′″]*/,

    numeral: () => /_?[0-9]+(\.[0-9]+)?/,

    string: () => /"[^"\r\n]*"/,

    comment: () => /%[^\r\n]*/,
  },
});
