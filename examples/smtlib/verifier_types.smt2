; Types as a program verifier writes them: declared sorts, and axioms that say what they are.
; They are not local, and still get a model, which shows what each sort has become.
(set-logic ALL)

; A machine integer.
(declare-sort word 0)
(declare-fun number (word) Int)
(declare-fun word_of (Int) word)
(assert (forall ((w word)) (<= 0 (number w) 65535)))
(assert (forall ((w word)) (= (word_of (number w)) w)))
(assert (forall ((n Int)) (=> (<= 0 n 65535) (= (number (word_of n)) n))))

; A record with setters.
(declare-sort account 0)
(declare-fun balance (account) Int)
(declare-fun limit (account) Int)
(declare-fun with_balance (account Int) account)
(assert (forall ((a account) (n Int)) (= (balance (with_balance a n)) n)))
(assert (forall ((a account) (n Int)) (= (limit (with_balance a n)) (limit a))))

; The claim that a deposit keeps an account within its limit is false.
(declare-const before account)
(declare-const deposit word)
(define-const after account (with_balance before (+ (balance before) (number deposit))))
(assert (<= 0 (balance before) (limit before)))
(assert (not (<= (balance after) (limit after))))
(set-info :status sat)
(check-sat)
