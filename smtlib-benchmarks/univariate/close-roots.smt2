; The cube root of 2 lies just below 1.25992105.
(set-logic QF_NRA)
(declare-const x Real)
(assert (= (* x x x) 2))
(assert (> x 1.25992105))
(set-info :status unsat)
(check-sat)
