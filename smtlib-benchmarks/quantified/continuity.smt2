; Squaring is continuous at every point.
(set-logic NRA)
(assert (not
  (forall ((a Real) (e Real)) (=> (> e 0)
    (exists ((d Real)) (and (> d 0)
      (forall ((x Real)) (=> (< (- d) (- x a) d) (< (- e) (- (* x x) (* a a)) e)))))))))
(set-info :status unsat)
(check-sat)
