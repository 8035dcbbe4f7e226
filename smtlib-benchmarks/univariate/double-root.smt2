; (x^2 - 3)^2 only touches zero.
(set-logic QF_NRA)
(declare-const x Real)
(assert (let ((d (- (* x x) 3))) (<= (* d d) 0)))
(set-info :status sat)
(check-sat)
