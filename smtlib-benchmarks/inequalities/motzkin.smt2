; Motzkin's polynomial is never negative, though it is no sum of squares.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (< (+ (* x x x x y y) (* x x y y y y) 1) (* 3 x x y y)))
(set-info :status unsat)
(check-sat)
