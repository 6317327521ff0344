; Where several patterns match a node, the last one counts.
[(symbol) (quoted_symbol)] @variable
[(numeral) (decimal) (bits)] @number
(string) @string
(keyword) @attribute
(comment) @comment
["(" ")"] @punctuation.bracket

[
  "assert" "check-sat" "check-sat-assuming" "push" "pop"
  "declare-const" "declare-fun" "declare-sort" "define-const" "define-fun" "define-fun-rec" "define-sort"
] @keyword
(command name: (symbol) @keyword)
["forall" "exists" "lambda" "let" "match" "as" "!" "_"] @keyword.operator

(declare_sort name: (_) @type)
(define_sort name: (_) @type)
(sorts (symbol) @type)
(parametric_sort (symbol) @type)
(declare_fun name: (_) @function)
(define_fun name: (_) @function)
(sorted_variable name: (_) @variable.parameter)
(application function: (symbol) @function)

((application function: (symbol) @function.builtin)
  (#match? @function.builtin "^(not|and|or|xor|=>|=|distinct|ite|[-+*/]|[<>]=?|div|mod|abs|to_real|to_int|is_int|select|store)$"))

((symbol) @type
  (#match? @type "^(Bool|Int|Real)$"))

((symbol) @constant.builtin
  (#match? @constant.builtin "^(true|false)$"))
