; A cycle of bounds with one strict link.
(set-logic QF_NRA)
(declare-const a Real)
(declare-const b Real)
(declare-const c Real)
(assert (<= a b c))
(assert (< c a))
(set-info :status unsat)
(check-sat)
