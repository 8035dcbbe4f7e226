; Two players add up to 2 each to a total. From some start, the second can always end on 5.
(set-logic LRA)
(declare-const start Real)
(assert (forall ((first Real)) (=> (<= 0 first 2)
  (exists ((second Real)) (and (<= 0 second 2) (= (+ start first second) 5))))))
(set-info :status sat)
(check-sat)
