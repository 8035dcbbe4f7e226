; x^5 - x - 1 has one real root, and no formula in radicals gives it.
(set-logic QF_NRA)
(declare-const x Real)
(assert (= (* x x x x x) (+ x 1)))
(set-info :status sat)
(check-sat)
