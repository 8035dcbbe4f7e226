; Some disc around the origin holds the point (1, 1), and the flow x' = y - x^3, y' = -x - y
; never leaves it.
(set-logic NRA)
(declare-const r Real)
(assert (> r 2))
(assert (forall ((x Real) (y Real))
  (=> (= (+ (* x x) (* y y)) r) (< (+ (* x (- y (* x x x))) (* y (- (- x) y))) 0))))
(set-info :status sat)
(check-sat)
