//! The program as a process: flags, pipes and standard error.

use std::io::Write;

use crate::support::{Dialogue, command, finish, run};

const SCRIPT: &str = "(declare-const x Real) (assert (and (> x 0) (= (* x x) 2))) (check-sat)
    (get-value (x)) (echo \"done\")";

#[test]
fn a_reply_comes_at_the_closing_parenthesis() {
    let mut solver = Dialogue::start(&[]);
    assert_eq!(solver.ask("(set-option :print-success true)"), "success");
    solver.say("(check-");
    assert_eq!(solver.ask("sat)"), "sat");
    assert!(solver.ask("(assert (< y 0))").starts_with("(error \"<stdin>:1:"));
    assert_eq!(solver.ask("(exit)"), "success");
    assert!(solver.child.wait().unwrap().success());
}

#[test]
fn the_flags_of_other_solvers_are_understood() {
    let as_z3 = "sat\n((x (root-obj (+ (^ x 2) (- 2)) 2)))\ndone\n";
    let plain = "sat\n((x (root-of-with-interval (coeffs (- 2) 0 1) 1.0 2.0)))\n\"done\"\n";
    for (flags, expected) in [
        ("-smt2 -in -v:0", as_z3),
        ("-nw -in -smt2 -T:600 -t:600000 -memory:4000 smt.random_seed=4", as_z3),
        ("--algebraic-format decimal -in", "sat\n((x 1.4142135623?))\ndone\n"),
        ("--quiet --lang=smt2 --incremental", plain),
        ("--lang smt2.6 -i --produce-models --tlimit-per 600000 --tlimit=600000 -", plain),
        ("--engine vs --threads 2 --seed 1 --timeout 600.5 -o verbosity=1", plain),
    ] {
        let result = run(&Vec::from_iter(flags.split(' ')), SCRIPT);
        assert_eq!((result.status, &*result.stdout, &*result.stderr), (0, expected, ""), "{flags}");
    }
}

#[test]
fn flags_outlast_a_reset() {
    let result = run(&["--timeout", "2", "--model"], "(reset) (get-option :timeout) (check-sat)");
    assert_eq!(result.stdout, "2000\nsat\n(\n)\n");
}

#[test]
fn a_bad_flag_is_refused() {
    for flag in ["--engine=fast", "--timeout=-1", "-T:soon", "--lang=sygus2", "--option=a=1"] {
        let result = run(&[flag], "(check-sat)");
        assert!(
            result.status == 2 && result.stdout.is_empty() && !result.stderr.is_empty(),
            "{flag}"
        );
    }
}

#[test]
fn statistics_and_the_log_go_to_standard_error() {
    let counted = run(&["--stats"], "(check-sat)");
    assert!(counted.stdout == "sat\n" && counted.stderr.starts_with("checks"), "{counted:?}");
    let mut logging = command(&[]);
    logging.env("RUST_LOG", "info");
    let logged = finish(logging, "(check-sat)");
    assert!(logged.stdout == "sat\n" && logged.stderr.contains("INFO"), "{logged:?}");
}

#[test]
fn the_dumped_lemmas_are_a_script_of_unsat_checks() {
    let script = "(declare-const x Real) (check-sat (> x 2) (< (* x x) 4)) (check-sat)
        (check-sat (< x 0) (> (* x x x) 1))";
    assert_eq!(run(&["--dump-lemmas", "lemmas.smt2"], script).stdout, "unsat\nsat\nunsat\n");
    assert_eq!(run(&["--dump-lemmas", "lemmas.smt2", "./lemmas.smt2"], "").status, 2);
    let audit = run(&["lemmas.smt2"], "").stdout;
    assert!(audit.lines().count() >= 2 && audit.lines().all(|line| line == "unsat"), "{audit}");
}

#[test]
fn a_closed_pipe_ends_the_process_quietly() {
    let mut child = command(&[]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"(check-sat)").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn help_completions_and_the_manual_come_from_the_flags() {
    for flags in
        [&["--help"][..], &["--man"], &["--completions", "bash"], &["--completions", "zsh"]]
    {
        let result = run(flags, "");
        assert!(result.status == 0 && result.stdout.contains("algebraic"), "{flags:?}");
    }
    assert_eq!(run(&["--version"], "").stdout, format!("vsmt {}\n", env!("CARGO_PKG_VERSION")));
}
