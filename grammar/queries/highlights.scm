; Where several patterns match a node, the last one counts.
(identifier) @variable
(numeral) @number
(unknown) @constant
(comment) @comment

(_ keyword: _ @keyword)
["expect" "onto" "within" "from" "to" "for" "hiding" "of"] @keyword
["FORALL" "EXISTS" "∀" "∃" "AND" "OR" "NOT"] @keyword.operator
["sat" "unsat"] @constant.builtin

[":=" "-->" "<-->" "→" "↔" "¬" "~" "!" "&" "&&" "∧" "|" "||" "∨" "=" "!=" "<" "<=" ">" ">=" "≠" "≤" "≥" "+" "-" "*" "/"] @operator
["(" ")" "[" "]" "{" "?{" "}"] @punctuation.bracket
["," ";" "." ":"] @punctuation.delimiter

(sort (identifier) @type)
(header name: (identifier) @label)
(entailment name: (identifier) @label)
(definability name: (identifier) @label)
(interpolation name: (identifier) @label)
(string) @string
(sort_declaration name: (identifier) @type)
(sort_declaration kind: (identifier) @keyword)
(enumeration (identifier) @constant)
(signature name: (identifier) @function)
(binder name: (identifier) @variable.parameter)
(declaration name: (identifier) @function)
(relation name: (identifier) @function)
(application function: (identifier) @function)

((application function: (identifier) @function.builtin)
  (#match? @function.builtin "^(abs|mod|div|ite|meet|join|plus|minus|write|update|min|max|distinct|floor|root)$"))

((identifier) @constant.builtin
  (#match? @constant.builtin "^(TRUE|FALSE|null|null_[0-9A-Za-z_]+)$"))
