; The arithmetic mean is at least the geometric mean.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const g Real)
(assert (and (>= x 0) (>= y 0) (= (* g g) (* x y))))
(assert (< (/ (+ x y) 2) g))
(set-info :status unsat)
(check-sat)
