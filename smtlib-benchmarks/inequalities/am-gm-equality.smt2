; The two means are equal only where x = y.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (> x 1))
(assert (<= (* (+ x y) (+ x y)) (* 4 x y)))
(set-info :status sat)
(check-sat)
