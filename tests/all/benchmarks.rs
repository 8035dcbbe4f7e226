//! Every file of smtlib-benchmarks/ gets its stated answers from every engine.

use std::fs;

use crate::support::{files, replies};

fn solve_all(options: &str, may_be_incomplete: bool) {
    let paths = files("smtlib-benchmarks", "smt2");
    let mut undecided = Vec::new();
    for path in &paths {
        let script = fs::read_to_string(path).unwrap();
        let stated = script.lines().filter_map(|line| line.strip_prefix("(set-info :status "));
        let stated: Vec<&str> = stated.map(|status| status.trim_end_matches(')')).collect();
        let output = replies(format!(
            "(set-option :reproducible-resource-limit 300000000){options}{script}"
        ));
        let answers: Vec<&str> = output.lines().collect();
        assert!(!stated.is_empty() && answers.len() == stated.len(), "{path:?}: {output}");
        for (answer, stated) in answers.into_iter().zip(stated) {
            // A refutation that eliminates a quantifier cannot be checked.
            let is_unchecked = options.contains(":check-unsat") && script.contains("(forall");
            if answer == "unknown" && (may_be_incomplete || (is_unchecked && stated == "unsat")) {
                undecided.push(path);
            } else {
                assert_eq!(answer, stated, "{path:?}");
            }
        }
    }
    assert!(undecided.len() * 5 < paths.len(), "{undecided:#?}");
}

#[test]
fn auto() {
    solve_all("", false);
}

#[test]
fn auto_on_two_threads() {
    solve_all("(set-option :threads 2)", false);
}

#[test]
fn dpllt() {
    solve_all("(set-option :engine dpllt)", false);
}

#[test]
fn mcsat() {
    solve_all("(set-option :engine mcsat)", false);
}

#[test]
fn virtual_substitution_alone() {
    solve_all("(set-option :engine vs)", true);
}

#[test]
fn with_refutations_checked() {
    solve_all("(set-option :check-unsat true)", false);
}
