; A product is negative exactly if an odd number of its factors are.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (distinct (* x y z) 0))
(assert (distinct (< (* x y z) 0) (xor (< x 0) (< y 0) (< z 0))))
(set-info :status unsat)
(check-sat)
