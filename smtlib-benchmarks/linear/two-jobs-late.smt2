; Jobs of lengths 3 and 4 cannot share a machine and end by 6.5.
(set-logic QF_NRA)
(declare-const s Real)
(declare-const t Real)
(assert (and (>= s 0) (>= t 0)))
(assert (or (<= (+ s 3) t) (<= (+ t 4) s)))
(assert (and (<= (+ s 3) 6.5) (<= (+ t 4) 6.5)))
(set-info :status unsat)
(check-sat)
