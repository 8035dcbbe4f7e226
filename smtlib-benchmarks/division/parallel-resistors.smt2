; Two resistors give 10 ohms in series and 2 in parallel.
(set-logic QF_NRA)
(declare-const r Real)
(declare-const s Real)
(assert (and (> r 0) (> s r)))
(assert (= (+ r s) 10))
(assert (= (/ 1 (+ (/ 1 r) (/ 1 s))) 2))
(set-info :status sat)
(check-sat)
