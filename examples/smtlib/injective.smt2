; Every account has a key of its own. Z3 alone looks for a model with finitely many values, and there is none.
(set-logic AUFLIRA)
(declare-fun key (Int) Real)
(declare-const old Int)
(declare-const new Int)

(assert (forall ((i Int) (j Int)) (=> (= (key i) (key j)) (= i j))))

; A newer account may have a smaller key.
(assert (< old new))
(assert (< (key new) (key old)))
(set-info :status sat)
(check-sat)
