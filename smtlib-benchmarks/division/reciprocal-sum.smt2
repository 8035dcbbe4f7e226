; A positive number plus its reciprocal is at least 2.
(set-logic QF_NRA)
(declare-const x Real)
(assert (> x 0))
(assert (< (+ x (/ 1 x)) 2))
(set-info :status unsat)
(check-sat)
