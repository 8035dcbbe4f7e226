; An angle in a semicircle is right.
(set-logic QF_NRA)
(declare-const r Real)
(declare-const x Real)
(declare-const y Real)
(assert (= (+ (* x x) (* y y)) (* r r)))
(assert (distinct (+ (* (- x r) (+ x r)) (* y y)) 0))
(set-info :status unsat)
(check-sat)
