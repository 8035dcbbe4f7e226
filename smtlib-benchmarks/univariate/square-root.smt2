; The only model is the square root of 2.
(set-logic QF_NRA)
(declare-const x Real)
(assert (> x 0))
(assert (= (* x x) 2))
(set-info :status sat)
(check-sat)
