; x / x differs from 1 only at zero.
(set-logic QF_NRA)
(declare-const x Real)
(assert (distinct (/ x x) 1))
(set-info :status sat)
(check-sat)
