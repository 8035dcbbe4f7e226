//! Every rule but `cell`.

use crate::{expect, expect_lemma};

#[test]
fn assume_and_chain() {
    expect(
        "(declare-const a Real) (declare-const b Real) (declare-const on Bool)
         (assert (and on (or (not on) (< (* 0.5 a) 1)))) (check-sat-assuming ((>= a 2)))",
        "(real x0 constant a) (poly p0 -1*x0 2) (bool b0 constant on)
         (1 (b0) assume) (2 (-b0 p0>) assume) (3 (p0<=) assume) (4 () chain 1 2 3)",
        &[
            ("constant a", "constant b", "does not assert"),
            ("constant a", "constant c", "no constant c"),
            ("constant a", "constant on", "where a real must"),
            ("x0 2", "x0 3", "does not assert"),
            ("(p0<=)", "(p0<)", "does not assert"),
            ("(b0)", "(-b0)", "does not assert"),
            ("chain 1 2 3", "chain 2 1 3", "two literals left"),
            ("chain 1 2 3", "chain 1 2", "without a false clause"),
            ("chain 1 2 3", "chain 1 2 4", "an earlier step"),
            ("chain 1 2 3", "chain 0", "an earlier step"),
        ],
    );
}

#[test]
fn assume_knows_what_ite_and_division_mean() {
    expect(
        "(declare-const a Real) (assert (< (abs a) 0)) (assert (> (/ 1 a) 0)) (check-sat)",
        "(real x0 constant a) (poly p0 1*x0) (real x1 ite p0< (-1 p0) (1 p0)) (real x2 / 1 (1 p0))
         (poly p1 1*x1) (poly p2 1*x1 1*x0) (poly p3 1*x1 -1*x0) (poly p4 1*x2*x0 -1)
         (bool b0 ite p0< p2= p3=)
         (1 (p0= p4=) assume) (2 (b0) assume) (3 (p1<) assume)
         (4 (-b0 p0>= p2=) gate b0) (5 (-b0 p0< p3=) gate b0)
         (6 (p1>= p0>= p2!=) sum (1 p1) (1 p0) (-1 p2)) (7 (p1>= p0< p3!=) sum (1 p1) (-1 p0) (-1 p3))
         (8 (p0>=) chain 2 3 4 6) (9 () chain 2 3 8 5 7)",
        &[
            ("(p0= p4=)", "(p4=)", "does not assert"),
            ("/ 1 (1 p0)", "/ 2 (1 p0)", "does not assert"),
            ("(-1 p0) (1 p0))", "(1 p0) (-1 p0))", "does not assert"),
            ("x1 ite p0<", "x1 ite p0>", "does not assert"),
            ("(-b0 p0>= p2=)", "(-b0 p0< p2=)", "gate's definition"),
            ("(-b0 p0< p3=)", "(b0 p0< p3=)", "gate's definition"),
        ],
    );
}

#[test]
fn congruence() {
    expect(
        "(declare-const a Real) (declare-const b Real) (assert false) (check-sat)",
        "(real x0 constant a) (real x1 constant b) (poly p0 1*x0) (poly p1 1*x1)
         (real x2 / (1 p0) (1 p1)) (real x3 / 1 0) (poly p2 1*x0 -1) (poly p3 1*x2 -1*x3)
         (1 (p1!= p2!= p3=) congruence x2 x3) (2 () assume)",
        &[
            ("p1!= ", "", "the clause is another"),
            ("p2!= ", "", "the clause is another"),
            ("congruence x2", "congruence x1", "neither"),
        ],
    );
}

#[test]
fn gate() {
    let gate = "(poly p0 1*x0) (poly p1 1*x1) (bool b0 and p0< p1=)";
    let cause = "gate's definition";
    expect_lemma(
        &format!("{gate} (1 (-b0 p1=) gate b0)"),
        &[
            ("(-b0 p1=)", "(b0 p1=)", cause),
            ("(-b0 p1=)", "(-b0 p1<)", cause),
            ("(-b0 p1=)", "(p1=)", cause),
        ],
    );
    expect_lemma(
        &format!("{gate} (1 (b0 p0>= p1!=) gate b0)"),
        &[("p0>= ", "", cause), ("p0>=", "p0>", cause)],
    );
}

#[test]
fn sum() {
    expect_lemma(
        "(poly p0 1*x0) (poly p1 -2*x1 2) (poly p2 1*x0*x1 -1*x0 -1*x2^2) (poly p3 1*x2)
         (1 (p0<= p1<= p2<) sum (1 p0 p1) (2 p2) (2 p3^2))",
        &[
            ("(2 p2)", "(3 p2)", "not the zero polynomial"),
            ("p0<=", "p0<", "allow the sum to be zero"),
            ("p1<=", "p1>=", "allow the sum to be zero"),
            ("p3^2", "p3 p3", "allow the sum to be zero"),
            ("p3^2", "p3^0", "a power"),
        ],
    );
}

#[test]
fn on_a_box() {
    expect_lemma(
        "(poly p0 1*x0 -1) (poly p1 1*x0 1) (poly p2 2*x1 -1) (poly p3 1*x1)
         (poly p4 1*x0^2*x1 1*x2^2 1*x0 1) (1 (p0> p1<= p2> p3< p4>) box p4)",
        &[
            ("p1<=", "p1<", "allowed sign"),
            ("p3< ", "", "allowed sign"),
            ("x2^2", "x2^3", "allowed sign"),
        ],
    );
}

#[test]
fn univariate() {
    expect_lemma(
        "(poly p0 1*x0^3 -2*x0) (poly p1 1*x0^2 -2) (bool b0 root x0 > (p0 1))
         (1 (-b0 p0>= p1<) univariate x0)",
        &[
            ("p0>=", "p0>", "have a solution"),
            ("x0 > (p0 1)", "x0 < (p0 1)", "have a solution"),
            ("(-b0", "(b0", "have a solution"),
            ("x0^2 -2", "x0^2 -1", "have a solution"),
            ("x0^2 -2", "x1^2 -2", "has no level"),
            ("root x0", "root x1", "no condition on the variable"),
        ],
    );
}

#[test]
fn substitute_bounds() {
    // a x > 1 and x < b, where a > 0 and a b <= 1.
    expect_lemma(
        "(poly p0 1*x0*x2 -1) (poly p1 1*x2 -1*x1) (poly p2 1*x0) (poly p3 1*x0*x1 -1)
         (1 (p0<= p1>= p2<= p3>) substitute x2)",
        &[
            ("p2<=", "p2<", "are not known"),
            ("p2<=", "p2=", "minus infinity"),
            ("p0<= p1>=", "p0< p1>", "test point"),
            ("p3>", "p3<", "test point"),
        ],
    );
}

#[test]
fn substitute_quadratic_roots() {
    // x² < a and x > b, where b >= 0 and b² >= a.
    expect_lemma(
        "(poly p0 1*x2^2 -1*x0) (poly p1 1*x2 -1*x1) (poly p2 1*x1) (poly p3 1*x1^2 -1*x0)
         (1 (p0>= p1<= p2<= p3<=) substitute x2)",
        &[
            ("p2<=", "p2>=", "test point"),
            (" p3<=", "", "test point"),
            ("x2^2", "x2^3", "are not known"),
        ],
    );
    // x² = a and x³ > b, where b > 0 and b² > a³.
    expect_lemma(
        "(poly p0 1*x2^2 -1*x0) (poly p1 1*x2^3 -1*x1) (poly p2 1*x1) (poly p3 1*x1^2 -1*x0^3)
         (1 (p0!= p1<= p2<= p3<=) substitute x2)",
        &[("p2<=", "p2>=", "are not known"), ("p3<=", "p3>=", "are not known")],
    );
    // a x² + b < 0 has no solution where a > 0 and b = 0.
    expect_lemma(
        "(poly p0 1*x0*x2^2 1*x1) (poly p1 1*x0) (poly p2 1*x1) (1 (p0>= p1<= p2!=) substitute x2)",
        &[("p0>=", "p0>", "test point"), ("p1<=", "p1>=", "minus infinity")],
    );
}

#[test]
fn congruence_of_functions() {
    expect(
        "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-fun f (U Int) Bool)
         (declare-fun g (U Int) Bool) (assert false) (check-sat)",
        "(real x0 constant a) (real x1 constant b) (poly p0 1*x0 -1*x1)
         (bool b0 apply f x0 3) (bool b1 apply f x1 3) (bool b2 ite b1 b0 -b0)
         (1 (p0!= b2) congruence b0 b1) (2 () assume)",
        &[
            ("f x1", "g x1", "different functions"),
            ("x1 3", "x1 4", "the clause is another"),
            ("p0!= ", "", "the clause is another"),
            ("congruence b0", "congruence -b0", "neither"),
        ],
    );
}

#[test]
fn assume_knows_the_integers() {
    expect(
        "(declare-const n Int) (declare-const r Real) (assert (< 1 (* 2 n))) (assert (< n r 1)) (check-sat)",
        "(real x0 constant n) (real x1 constant r) (real x2 apply to_int x1) (real x3 apply mod x0 -3)
         (poly p0 1*x0 -1) (poly p1 1*x0 -1*x1) (poly p2 1*x1 -1) (poly p3 1*x0 -2)
         (poly p4 1*x2 -1*x1) (poly p5 1*x3 -2) (poly p6 1*x1 -2) (poly p7 1*x1 1) (poly p8 1*x1)
         (1 (p0>=) assume) (2 (p1<) assume) (3 (p2<) assume) (4 (p0<= p3>=) assume)
         (5 (p4<=) assume) (6 (p5<=) assume)
         (7 (p0< p1>= p2>=) sum (1 p0) (-1 p1) (-1 p2)) (8 () chain 1 2 3 7)",
        &[
            ("(1 (p0>=)", "(1 (p0>)", "does not assert"),
            ("(p0<= p3>=)", "(p0< p3>=)", "does not assert"),
            ("(p0<= p3>=)", "(p7<= p8>=)", "does not assert"),
            ("(p4<=)", "(p4<)", "does not assert"),
            ("x0 -3", "x0 -4", "does not assert"),
            ("x0 -3", "x0 0", "does not assert"),
            ("mod x0", "mod x1", "take integers"),
        ],
    );
}

#[test]
fn symmetry() {
    expect_lemma(
        "(poly p0 1*x0*x1 -1*x2) (poly p1 1*x0 -1*x1) (poly p2 1*x0 -1) (poly p3 1*x1 -1)
         (bool b0 and p2< p3<) (bool b1 and p0> p1!= -b0)
         (real x4 least b1 0 x0 x1) (real x5 least b1 1 x0 x1)
         (poly p4 1*x4*x5 -1*x2) (poly p5 1*x4 -1*x5) (poly p6 1*x4 -1) (poly p7 1*x5 -1)
         (bool b2 and p6< p7<) (bool b3 and p4> p5!= -b2 p5<=)
         (1 (-b1 b3) symmetry (x4 x5) (1 0))",
        &[
            ("p5<=", "p5>=", "neither the formula's"),
            ("p5<=", "p5<", "neither the formula's"),
            ("p4>", "p0>", "neither the formula's"),
            ("-b2 p5", "b2 p5", "neither the formula's"),
            ("p6< p7<", "p6< p7<=", "neither the formula's"),
            (" (1 0))", " (0 1))", "neither the formula's"),
            (" (1 0))", " (1 1))", "no permutation"),
            (" (1 0))", " (1 0 2))", "no permutation"),
            ("p1!=", "p1>", "changes the formula"),
            ("p2< p3<", "p2< p3>", "changes the formula"),
            ("1*x0*x1 -1*x2", "1*x0*x2 -1*x1", "changes the formula"),
            ("(x4 x5) (", "(x5 x4) (", "not one arrangement"),
            ("(x4 x5) (1 0)", "(x4) (0)", "not one arrangement"),
            ("(x4 x5) (", "(x4 x1) (", "not defined by"),
            ("b1 1 x0 x1", "b1 1 x1 x0", "not one arrangement"),
            ("least b1 1", "least b0 1", "not one arrangement"),
            ("b1 1 x0 x1", "b1 2 x0 x1", "no variable at that place"),
            ("b1 1 x0 x1", "b1 1 x0 x0", "listed twice"),
            ("(-b1 b3)", "(b1 b3)", "implies another"),
            ("(-b1 b3)", "(b3)", "implies another"),
        ],
    );
}

#[test]
fn the_problem_says_nothing_of_a_least_arrangement() {
    expect(
        "(declare-const a Real) (assert (< a 0)) (assert (> a 1)) (check-sat)",
        "(real x0 constant a) (poly p0 1*x0) (poly p1 1*x0 -1) (real x1 least p0< 0 x0) (poly p2 1*x1)
         (1 (p0<) assume) (2 (p1>) assume) (3 (p0>= p1<=) box p0) (4 () chain 1 2 3)",
        &[("(1 (p0<)", "(1 (p2<)", "does not assert")],
    );
}
