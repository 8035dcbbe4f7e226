; x^4 - x + 1 is positive everywhere.
(set-logic QF_NRA)
(declare-const x Real)
(assert (<= (+ (* x x x x) (- x) 1) 0))
(set-info :status unsat)
(check-sat)
