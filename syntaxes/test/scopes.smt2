; SYNTAX TEST "source.smtlib"
(declare-fun f-inv (Int) (Array Int U)) ; why
;^^^^^^^^^^^ keyword.control.command.smtlib
;            ^^^^^ entity.name.function.smtlib
;                   ^^^ support.type.smtlib
;                                       ^^^^^ comment.line.semicolon.smtlib
(declare-sort U 0)
;             ^ entity.name.type.smtlib
(assert (! (forall ((x1 Int)) (=> true (< x1 2.5 and-more))) :named |a; b|))
;^^^^^^ keyword.control.command.smtlib
;           ^^^^^^ keyword.control.binder.smtlib
;                    ^^ variable.other.smtlib - constant.numeric.smtlib
;                              ^^ keyword.operator.smtlib
;                                 ^^^^ constant.language.smtlib
;                                            ^^^ constant.numeric.smtlib
;                                                ^^^^^^^^ variable.other.smtlib
;                                                            ^^^^^^ entity.other.attribute-name.smtlib
;                                                                   ^^^^^^ variable.other.quoted.smtlib - comment.line.semicolon.smtlib
(echo "say ""no"" ; now")
;      ^^^ string.quoted.double.smtlib
;          ^^ constant.character.escape.smtlib
;                 ^^^^^ string.quoted.double.smtlib
