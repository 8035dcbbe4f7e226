; Inside the unit ball, no product of the coordinates exceeds 1.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (< (+ (* x x) (* y y) (* z z)) 1))
(assert (> (* x y z) 1))
(set-info :status unsat)
(check-sat)
