; A quotient by zero may have any value.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (= y 0))
(assert (= (/ x y) 7))
(set-info :status sat)
(check-sat)
