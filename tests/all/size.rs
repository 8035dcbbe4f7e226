//! Deep and explosive input. Test threads have small stacks, so any recursion on it overflows.

use crate::support::{expect, replies};

const DEPTH: usize = 200_000;

fn nested(open: &str, innermost: &str) -> String {
    let close = ")".repeat(open.matches('(').count() - open.matches(')').count());
    [&open.repeat(DEPTH), innermost, &close.repeat(DEPTH)].concat()
}

#[test]
fn a_deep_sum_is_read_solved_printed_and_dropped() {
    let sum = nested("(+ 1 ", "x");
    let output = replies(format!(
        "(declare-const x Real) (assert (= {sum} 0)) (check-sat) (get-value ({sum}))"
    ));
    assert!(output == format!("sat\n(({sum} 0.0))\n"), "{:.200}", output);
}

#[test]
fn deep_lets_and_connectives() {
    let lets = nested("(let ((x (+ x 1))) ", "(= x 0)");
    expect(
        &format!("(declare-const x Real) (assert {lets}) (check-sat) (get-value (x))"),
        "sat ((x (- 200000.0)))",
    );
    let formula = nested("(and p (or q ", "(not p)");
    expect(
        &format!(
            "(declare-const p Bool) (declare-const q Bool) (define-fun f ((q Bool)) Bool {formula})
             (assert (f q)) (check-sat) (get-value (p q))"
        ),
        "sat ((p true) (q true))",
    );
}

#[test]
fn deep_nonsense_is_one_error() {
    for script in [nested("(", ""), format!("(assert {})", nested("(", "")), "(".repeat(DEPTH)] {
        let output = replies(script);
        assert!(output.starts_with("(error") && output.len() < 200, "{:.300}", output);
    }
    let quantifiers = replies(format!("(assert {})", nested("(exists ((x Real)) ", "true")));
    assert!(quantifiers.contains("limited to 1000"), "{quantifiers}");
    let numeral = replies(format!("(assert (< 0 {}))", "9".repeat(100_001)));
    assert!(numeral.contains("limited to 100000"), "{numeral}");
}

#[test]
fn sixty_squarings_end_within_the_limits() {
    let limits = "(set-option :reproducible-resource-limit 3000000) (declare-const x Real)";
    for start in ["3", "x", "(+ x 1)"] {
        let (open, close) = ("(let ((y (* y y))) ".repeat(60), ")".repeat(60));
        let output = replies(format!(
            "{limits} (assert (let ((y {start})) {open}(> y 2){close})) (check-sat)"
        ));
        assert!(["sat\n", "unknown\n"].contains(&&*output), "{start}: {output}");
    }
}

#[test]
fn a_constant_beyond_any_use_is_refused_with_no_limit_set() {
    let (open, close) = ("(let ((y (* y y))) ".repeat(60), ")".repeat(60));
    expect(
        &format!(
            "(declare-const x Real) (assert (let ((y 3)) {open}(> y x){close}))
             (check-sat) (get-info :reason-unknown)"
        ),
        "unknown (:reason-unknown memout)",
    );
}

/// A step that spent nothing on these would run for minutes.
#[test]
fn high_degrees_end_within_the_limit_on_work() {
    for engine in ["auto", "vs", "dpllt", "mcsat"] {
        let output = replies(format!(
            "(set-option :reproducible-resource-limit 20000000) (set-option :engine {engine})
             (declare-const x Real) (declare-const y Real)
             (assert (= (+ (^ x 4000) (^ x 17) (* x y y)) 2)) (assert (= (^ y 3001) (+ x 5)))
             (check-sat)"
        ));
        assert!(["sat\n", "unsat\n", "unknown\n"].contains(&&*output), "{engine}: {output}");
    }
}

#[test]
fn definitions_that_double_in_size_end_within_the_limits() {
    let mut script = "(set-option :reproducible-resource-limit 100000)
        (define-fun f0 ((x Real)) Real (* x x))"
        .to_owned();
    for level in 0..60 {
        script += &format!("(define-fun f{} ((x Real)) Real (f{level} (f{level} x)))", level + 1);
    }
    assert!(vsmt::smtlib::run(&script).ends_with("stopped: resourceout\")\n"));
}
