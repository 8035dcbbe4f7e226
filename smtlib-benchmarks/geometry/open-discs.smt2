; Two open discs that touch have no common point.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (< (+ (* x x) (* y y)) 4))
(assert (< (+ (* (- x 3) (- x 3)) (* (- y 4) (- y 4))) 9))
(set-info :status unsat)
(check-sat)
