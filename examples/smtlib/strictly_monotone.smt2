; A clock that never stands still. Any model is infinite and has no constant stretch, which Z3 alone does not find.
(set-logic UFLRA)
(declare-fun clock (Real) Real)
(declare-const sent Real)
(declare-const received Real)

(assert (forall ((s Real) (t Real)) (=> (< s t) (< (clock s) (clock t)))))

; The clock may run slow: it shows less than the time that has passed.
(assert (< sent received))
(assert (< (- (clock received) (clock sent)) (- received sent)))
(set-info :status sat)
(check-sat)
