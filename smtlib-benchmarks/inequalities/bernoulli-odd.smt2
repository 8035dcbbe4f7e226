; For the exponent 3, Bernoulli's inequality fails below -3.
(set-logic QF_NRA)
(declare-const x Real)
(assert (let ((y (+ 1 x))) (< (* y y y) (+ 1 (* 3 x)))))
(set-info :status sat)
(check-sat)
