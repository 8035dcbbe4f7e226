; The third corner of an equilateral triangle.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (= (+ (* x x) (* y y)) 1 (+ (* (- x 1) (- x 1)) (* y y))))
(set-info :status sat)
(check-sat)
