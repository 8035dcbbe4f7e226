; A square has at most two roots.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (= (* x x) (* y y) (* z z)))
(assert (distinct x y z))
(set-info :status unsat)
(check-sat)
