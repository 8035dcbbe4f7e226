; Bernoulli's inequality for the exponent 4.
(set-logic QF_NRA)
(declare-const x Real)
(assert (let ((y (+ 1 x))) (< (* y y y y) (+ 1 (* 4 x)))))
(set-info :status unsat)
(check-sat)
