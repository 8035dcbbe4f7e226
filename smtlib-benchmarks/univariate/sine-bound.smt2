; On (0, 2), the Taylor polynomial of sine of degree 7 stays below x.
(set-logic QF_NRA)
(declare-const x Real)
(assert (< 0 x 2))
(assert (>= (+ x (/ (* x x x) (- 6)) (/ (* x x x x x) 120) (/ (* x x x x x x x) (- 5040))) x))
(set-info :status unsat)
(check-sat)
