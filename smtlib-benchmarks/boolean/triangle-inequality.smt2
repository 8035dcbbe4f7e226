; The triangle inequality, with the absolute value as an ite.
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(define-fun size ((t Real)) Real (ite (< t 0) (- t) t))
(assert (> (size (+ x y)) (+ (size x) (size y))))
(set-info :status unsat)
(check-sat)
