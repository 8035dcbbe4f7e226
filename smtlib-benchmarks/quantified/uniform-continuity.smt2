; Squaring is not uniformly continuous: no d serves every point.
(set-logic NRA)
(declare-const d Real)
(assert (> d 0))
(assert (forall ((a Real) (x Real)) (=> (< (- d) (- x a) d) (< (- (* x x) (* a a)) 1))))
(set-info :status unsat)
(check-sat)
