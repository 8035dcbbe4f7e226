//! Objectives, soft assertions, priorities, and what is known when a limit ends the search.

use crate::support::{expect, replies};

fn case(script: &str, expected: &str) {
    let constants = "(declare-const x Real) (declare-const y Real) (declare-const n Int)
        (declare-const m Int) (declare-const p Bool) (declare-fun f (Int) Int)";
    expect(&format!("{constants} {script}"), expected);
}

fn optima(script: &str, expected: &str) {
    case(
        &format!("{script} (check-sat) (get-objectives)"),
        &format!("sat (objectives {expected} )"),
    );
}

#[test]
fn linear_optima_are_attained_approached_or_unbounded() {
    let region = "(assert (and (<= (+ x (* 2 y)) 4) (<= (+ (* 3 x) y) 6) (>= y 0)))";
    optima(&format!("{region} (maximize (+ x y) :id sum)"), "(sum (/ 14.0 5.0))");
    optima(&format!("{region} (minimize x)"), "(x (* (- 1) oo))");
    optima(&format!("{region} (assert (distinct y 0)) (minimize y)"), "(y (+ 0.0 epsilon))");
    optima("(assert (or (< 1 x 2) (= x 1) (> x 7))) (minimize x)", "(x 1.0)");
    optima(
        "(assert (<= 0 x 3)) (maximize (ite (> x 1) (- 5 x) x) :id t)",
        "(t (+ 4.0 (* (- 1.0) epsilon)))",
    );
}

#[test]
fn integers_and_functions_are_optimised_too() {
    optima("(assert (<= (+ (* 2 n) (* 4 m)) 13)) (assert (>= m 1)) (maximize n)", "(n 4)");
    optima("(assert (= (* 2 n) (+ (* 3 m) 1))) (maximize n)", "(n oo)");
    optima("(assert (< (* n n) 50)) (minimize n)", "(n (- 7))");
    optima(
        "(assert (< n x 2.5)) (minimize (- n) :id a) (minimize x)",
        "(a (- 2)) (x (+ 2.0 epsilon))",
    );
    optima("(assert (< (f n) (f m) 9)) (maximize (f n) :id a)", "(a 7)");
}

#[test]
fn critical_points_prove_an_optimum_that_is_not_convex() {
    let mut script = String::from("(declare-const gap Real)");
    for i in 0..3 {
        script += &format!("(declare-const x{i} Real) (declare-const y{i} Real)");
        script += &format!("(assert (and (<= 0 x{i} 2) (<= 0 y{i} 2)))");
        for j in 0..i {
            script += &format!("(assert (>= (+ (^ (- x{i} x{j}) 2) (^ (- y{i} y{j}) 2)) gap))");
        }
    }
    // It is 32 - 16 sqrt 3.
    optima(
        &format!(
            "{script} (maximize gap) (set-option :algebraic-format decimal)
             (set-option :reproducible-resource-limit 400000000)"
        ),
        "(gap 4.2871870788?)",
    );
}

#[test]
fn a_transcendental_objective_is_not_guessed() {
    case("(assert (<= 0 x 3)) (maximize (sin x)) (check-sat)", "unknown");
}

#[test]
fn boxed_objectives_ignore_each_other() {
    let goals = "(assert (<= (+ (* x x) (* y y)) 4)) (maximize x) (maximize y) (minimize x)";
    optima(goals, "(x 2.0) (y 0.0) (x 2.0)");
    optima(&format!("(set-option :opt.priority box) {goals}"), "(x 2.0) (y 2.0) (x (- 2.0))");
    case(
        &format!(
            "(set-option :opt.priority box) {goals} (check-sat) (get-value (x y) :model_index 1)
             (get-value (x) :model_index 2) (get-value (x))"
        ),
        "sat ((x 0.0) (y 2.0)) ((x (- 2.0))) ((x 2.0))",
    );
}

#[test]
fn pareto_checks_list_the_front_and_start_again() {
    let script = "(set-option :opt.priority pareto) (declare-const n Int) (declare-const m Int)
        (assert (and (>= n 0) (>= m 0) (<= (+ (* 2 n) m) 5))) (maximize n) (maximize m)";
    let output = replies(
        script.to_owned() + &"(check-sat) (get-value (n m))".repeat(3) + "(check-sat) (check-sat)",
    );
    for point in ["((n 0) (m 5))", "((n 1) (m 3))", "((n 2) (m 1))"] {
        assert!(output.contains(point), "{output}");
    }
    assert!(output.split_whitespace().rev().take(2).eq(["sat", "unsat"]), "{output}");
}

#[test]
fn soft_assertions_pay_by_group_and_belong_to_scopes() {
    case(
        "(assert-soft (> x 2) :weight 3 :id g) (assert-soft p) (assert-soft (< x 1) :id g :weight 2.5)
         (push) (assert-soft (not p) :weight 4) (assert-soft (< x 0) :id g) (check-sat) (get-objectives)
         (pop) (check-sat) (get-objectives) (get-value (p (> x 2)))",
        "sat (objectives (g 3) ( 1) ) sat (objectives (g (/ 5.0 2.0)) ( 0) ) ((p true) ((> x 2) true))",
    );
}

#[test]
fn a_stopped_search_keeps_its_best_model_and_its_bounds() {
    let mut script = String::from("(declare-const gap Real) (assert (>= gap 0))");
    for i in 0..6 {
        script += &format!("(declare-const x{i} Real) (declare-const y{i} Real)");
        script += &format!("(assert (and (<= 0 x{i} 1) (<= 0 y{i} 1)))");
        for j in 0..i {
            script += &format!("(assert (>= (+ (^ (- x{i} x{j}) 2) (^ (- y{i} y{j}) 2)) gap))");
        }
    }
    // The optimum is 13/36.
    let output = replies(format!(
        "{script} (maximize gap) (set-option :reproducible-resource-limit 10000000) (check-sat)
         (get-objectives) (get-value ((< 0.01 gap 0.3612)))"
    ));
    assert!(output.starts_with("unknown") && output.contains("(gap (interval "), "{output}");
    assert!(output.contains("0.3612) true)"), "{output}");
    case(
        "(minimize x) (set-option :reproducible-resource-limit 1) (check-sat) (get-objectives)",
        "unknown (objectives (x (interval (* (- 1) oo) oo)) )",
    );
}

/// What the checker makes of the certificates of one script, when it is given another.
fn verdict(solved: &str, checked: &str) -> String {
    let (_, certificates) = crate::certificates::certify(solved);
    vsmt_check::check(checked, &certificates, &Default::default()).to_string()
}

#[test]
fn the_checker_accepts_that_an_optimum_is_best_but_not_for_a_looser_problem() {
    let cases = [
        ("(assert (<= x 3)) (maximize x)", "objective 1 > 3"),
        ("(assert (< x 3)) (minimize (- x)) (maximize y)", "objective 1 <= -3"),
        ("(assert (<= (* 2 n) 3)) (maximize n)", "objective 1 > 1"),
        (
            "(assert (<= (+ (* x x) (* y y)) 3)) (maximize (+ x y))",
            "objective 1 > a root of 1 x^2 + 0 x^1 + -6 x^0 in (2, 3)",
        ),
        (
            "(assert (and (<= (+ x y) 3) (<= x 1))) (maximize x) (maximize y)",
            "objective 1 = 1 and objective 2 > 2",
        ),
        (
            "(set-option :opt.priority box) (assert (and (<= 0 x) (<= 0 y) (<= (+ x y) 3)))
             (maximize x) (maximize y)",
            "with objective 2 > 3",
        ),
        (
            "(set-option :opt.priority pareto) (assert (and (<= x 3) (<= y 1)))
             (maximize x) (maximize y)",
            "objective 1 >= 3 and objective 2 > 1",
        ),
        (
            "(push) (minimize y) (pop) (assert (< x 3)) (assert-soft (> x 4) :weight 2 :id g)
             (assert-soft (< y 0)) (assert-soft (> x y) :id g)",
            "objective 1 = 2 and objective 2 < 0",
        ),
    ];
    for (commands, claim) in cases {
        let script = format!(
            "(declare-const x Real) (declare-const y Real) (declare-const n Int) {commands} (check-sat)"
        );
        let accepted = verdict(&script, &script);
        assert!(accepted.starts_with("valid: check 1 has no model"), "{accepted}\n{script}");
        assert!(accepted.ends_with(claim), "{accepted}\n{script}");
        let refused = verdict(&script, &script.replace(" 3)", " 5)"));
        assert!(refused.starts_with("invalid"), "{refused}\n{script}");
    }
}

#[test]
fn a_bound_that_is_no_number_proves_nothing() {
    let script = "(declare-const x Real) (maximize x) (check-sat)";
    let verdict = |bound: &str| {
        let certificate = format!(
            "(vsmt-certificate 1 (check 1 {bound}) (real x0 constant r) (poly p0 1*x0^2 1)
             (1 (p0=) assume) (2 (p0>) box p0) (3 () chain 1 2))"
        );
        vsmt_check::check(script, &certificate, &Default::default()).to_string()
    };
    assert!(verdict("(1 > (r 0 1 1 0 1))").contains("does not change its sign"));
    assert!(verdict("(1 > (x 0 2 -1 0 1))").contains("already declared"));
    assert!(verdict("(2 > 0)").contains("no objective 2"));
}

#[test]
fn an_optimum_under_an_axiom_is_certified() {
    let script = "(declare-fun f (Real) Real) (declare-const x Real)
        (assert (forall ((y Real)) (>= (f y) 2))) (assert (>= x (f 1))) (minimize x) (check-sat)";
    assert!(verdict(script, script).starts_with("valid"), "{}", verdict(script, script));
}

#[test]
fn the_statistics_count_the_searches_of_a_descent() {
    let conflicts = |objective: &str| {
        let text = replies(format!(
            "(declare-const x Real) (declare-const y Real) (assert (<= 0 x 9)) (assert (<= 0 y 9))
             (assert (or (> (- x y) 2) (> (- y x) 3))) (assert (or (> x 4) (< (+ x y) 1) (> y 5)))
             {objective} (check-sat) (get-info :all-statistics)"
        ));
        let mut words = text.split_whitespace().skip_while(|word| *word != ":conflicts");
        words.nth(1).map_or(0, |count| count.parse::<u64>().unwrap())
    };
    assert!(conflicts("(minimize (+ x y))") > conflicts(""));
}
