; Two curves that are cubic in both variables cross in the first quadrant.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (= (+ (* x x x) (* y y y)) 3))
(assert (= (+ (* x x x y) 1) (* y y y)))
(assert (and (> x 0) (> y 0)))
(set-info :status sat)
(check-sat)
