; Equal dividends have equal quotients by zero.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (and (= x y) (= z 0)))
(assert (distinct (/ x z) (/ y 0)))
(set-info :status unsat)
(check-sat)
