; A strict gap of width 10^-30 still holds a point.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (< 1 x y 1.000000000000000000000000000001))
(set-info :status sat)
(check-sat)
