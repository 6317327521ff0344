// The grammar of SMT-LIB 2.6 scripts. Commands that LocLens does not interpret are read as S-expressions.

const list = (...members) => seq('(', ...members, ')');

module.exports = grammar({
  name: 'smtlib',

  word: ($) => $.symbol,

  extras: ($) => [/[ \t\r\n\f\v\u00a0\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff]/, $.comment],

  rules: {
    script: ($) => repeat($._command),

    _command: ($) =>
      choice(
        $.assert,
        $.check_sat,
        $.check_sat_assuming,
        $.declare_const,
        $.declare_fun,
        $.declare_sort,
        $.define_const,
        $.define_fun,
        $.define_sort,
        $.push,
        $.pop,
        $.command,
      ),

    assert: ($) => list('assert', $._term),

    check_sat: ($) => list('check-sat', repeat($._term)),

    check_sat_assuming: ($) => list('check-sat-assuming', $.terms),

    declare_const: ($) => list('declare-const', field('name', $._symbol), $._sort),

    declare_fun: ($) => list('declare-fun', field('name', $._symbol), $.sorts, $._sort),

    declare_sort: ($) => list('declare-sort', field('name', $._symbol), optional($.numeral)),

    define_const: ($) => list('define-const', field('name', $._symbol), $._sort, $._term),

    define_fun: ($) =>
      list(choice('define-fun', 'define-fun-rec'), field('name', $._symbol), $.sorted_variables, $._sort, $._term),

    define_sort: ($) => list('define-sort', field('name', $._symbol), $.symbols, $._sort),

    push: ($) => list('push', optional($.numeral)),

    pop: ($) => list('pop', optional($.numeral)),

    command: ($) => list(field('name', $.symbol), repeat($._expression)),

    _sort: ($) => choice($._identifier, $.parametric_sort),

    parametric_sort: ($) => list($._identifier, repeat1($._sort)),

    sorts: ($) => list(repeat($._sort)),

    symbols: ($) => list(repeat($._symbol)),

    sorted_variables: ($) => list(repeat($.sorted_variable)),

    sorted_variable: ($) => list(field('name', $._symbol), $._sort),

    terms: ($) => list(repeat($._term)),

    _term: ($) =>
      choice($._literal, $._identifier, $.qualified, $.application, $.let, $.quantified, $.match, $.annotated),

    application: ($) => list(field('function', choice($._identifier, $.qualified)), repeat1($._term)),

    qualified: ($) => list('as', $._identifier, $._sort),

    let: ($) => list('let', $.bindings, $._term),

    bindings: ($) => list(repeat1($.binding)),

    binding: ($) => list(field('name', $._symbol), $._term),

    quantified: ($) => list(choice('forall', 'exists', 'lambda'), $.sorted_variables, $._term),

    match: ($) => list('match', $._term, $.cases),

    cases: ($) => list(repeat1($.case)),

    case: ($) => list(choice($._symbol, $.symbols), $._term),

    annotated: ($) => list('!', $._term, repeat1($.attribute)),

    attribute: ($) => seq($.keyword, optional(choice($._literal, $._symbol, $.list))),

    _identifier: ($) => choice($._symbol, $.indexed),

    indexed: ($) => list('_', $._symbol, repeat1(choice($._literal, $._symbol))),

    _expression: ($) => choice($._literal, $._symbol, $.keyword, $.list),

    list: ($) => list(repeat($._expression)),

    _literal: ($) => choice($.numeral, $.decimal, $.bits, $.string),

    _symbol: ($) => choice($.symbol, $.quoted_symbol),

    symbol: () => /[\p{L}~!@$%^&*_+=<>.?/-][\p{L}0-9~!@$%^&*_+=<>.?/#'-]*/,

    quoted_symbol: () => /\|[^|]*\|/,

    keyword: () => /:[\p{L}0-9~!@$%^&*_+=<>.?/-]+/,

    numeral: () => /[0-9]+/,

    decimal: () => /[0-9]+\.[0-9]+/,

    bits: () => /#x[0-9a-fA-F]+|#b[01]+/,

    string: () => /"([^"]|"")*"/,

    comment: () => /;[^\r\n]*/,
  },
});
