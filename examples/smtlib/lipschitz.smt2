; An altitude changes by at most 3 in each unit of time. Z3 alone proves the second check, and gives up on the first.
(set-logic UFLRA)
(declare-fun altitude (Real) Real)
(declare-const t Real)

(assert (forall ((x Real) (y Real))
  (=> (<= x y) (and (<= (- (altitude y) (altitude x)) (* 3 (- y x)))
    (<= (- (altitude x) (altitude y)) (* 3 (- y x)))))))

(assert (= (altitude 0) 0))
(assert (= (altitude 10) 0))
(assert (< 0 t 10))

; A flight of length 10 can reach 15, and no more.
(push 1)
(assert (>= (altitude t) 15))
(set-info :status sat)
(check-sat)
(pop 1)

(assert (> (altitude t) 15))
(set-info :status unsat)
(check-sat)
