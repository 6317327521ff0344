; An array that is sorted by comparing neighbours. That its ends are in order takes induction, which Z3 alone lacks.
; LocLens warns that the axiom is not local, and decides the check with an equivalent one that is.
(set-logic AUFLIA)
(declare-const a (Array Int Int))
(declare-const n Int)

(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (<= (select a i) (select a (+ i 1))))))

(assert (< 0 n))
(assert (> (select a 0) (select a n)))
(set-info :status unsat)
(check-sat)
