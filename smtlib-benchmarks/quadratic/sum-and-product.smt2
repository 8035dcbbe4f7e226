; Two numbers with sum 1 and product -1: the golden ratio and its conjugate.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (= (+ x y) 1))
(assert (= (* x y) (- 1)))
(set-info :status sat)
(check-sat)
