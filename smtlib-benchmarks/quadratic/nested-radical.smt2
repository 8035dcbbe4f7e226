; z is the square root of 1 plus the square root of 2.
(set-logic QF_NRA)
(declare-const y Real)
(declare-const z Real)
(assert (and (> y 0) (= (* y y) 2)))
(assert (= (* z z) (+ 1 y)))
(set-info :status sat)
(check-sat)
