//! The solver's certificates, before the checker.

use std::collections::BTreeMap;
use std::fs;

use vsmt::Options;
use vsmt::smtlib::{OnError, Session};
use vsmt_check::Verdict;

use crate::support::{files, replies, run, scratch};

const ENGINES: [&str; 5] =
    [":engine auto", ":engine vs", ":engine dpllt", ":engine mcsat", ":threads 2"];

fn check(script: &str, certificates: &str) -> Verdict {
    vsmt_check::check(script, certificates, &Default::default())
}

/// The replies, and the certificates.
pub fn certify(script: &str) -> (String, String) {
    let (mut output, mut certificates) = (Vec::new(), Vec::new());
    let mut session = Session::new(Options::default(), &mut output);
    session.write_certificates(&mut certificates);
    session.run("in", script.as_bytes(), OnError::Stop).unwrap();
    drop(session);
    (String::from_utf8(output).unwrap(), String::from_utf8(certificates).unwrap())
}

/// The certificates of a script whose only replies are answers. They must be valid for each `unsat`.
#[track_caller]
pub fn certified(script: &str) -> String {
    let (answers, certificates) = certify(script);
    assert!(!answers.contains("error"), "{answers}\n{script}");
    let refuted: Vec<usize> =
        (1..).zip(answers.lines()).filter(|it| it.1 == "unsat").map(|it| it.0).collect();
    if !refuted.is_empty() {
        let expected = Verdict::Valid { refuted, bounds: vec![], checks: answers.lines().count() };
        assert_eq!(check(script, &certificates), expected, "{script}\n{certificates}");
    }
    certificates
}

/// Random scripts. Their numbers are tiny, so that coefficients vanish and roots coincide.
struct Generator(u64);

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].to_owned()
    }

    fn many(
        &mut self,
        least: usize,
        most: usize,
        mut one: impl FnMut(&mut Self) -> String,
    ) -> String {
        Vec::from_iter((0..least + self.below(most - least + 1)).map(|_| one(self))).join(" ")
    }

    fn number(&mut self) -> String {
        self.pick(&["0", "1", "1", "2", "(- 1)", "(- 2)", "0.5", "(/ 1 3)"])
    }

    fn polynomial(&mut self, degree: usize) -> String {
        let variable = |it: &mut Self| it.pick(&["x", "y", "z"]);
        let term = |it: &mut Self| {
            format!("(* {} {})", it.pick(&["1", "(- 1)", "2"]), it.many(1, degree, variable))
        };
        format!("(+ {} {})", self.many(1, 3, term), self.number())
    }

    fn real(&mut self, depth: usize) -> String {
        let inner = |it: &mut Self| it.real(depth - 1);
        match self.below(if depth == 0 { 3 } else { 13 }) {
            0 => self.number(),
            1 | 2 => self.pick(&["x", "y", "z"]),
            3..=6 => format!(
                "({} {})",
                self.pick(&["+", "-", "*", "*", "*", "min", "max"]),
                self.many(2, 3, inner)
            ),
            7 => format!("(/ {})", self.many(2, 2, inner)),
            8 => format!("(ite {} {})", self.formula(0), self.many(2, 2, inner)),
            9 => format!("({} {})", self.pick(&["abs", "-", "twice"]), inner(self)),
            10 => format!("(let ((x {})) {})", inner(self), inner(self)),
            11 => format!("(^ {} {})", inner(self), self.pick(&["0", "2", "2", "-1"])),
            _ => self.polynomial(2),
        }
    }

    fn relation(&mut self) -> String {
        self.pick(&["<", "<=", "=", "=", ">=", ">", "distinct"])
    }

    fn formula(&mut self, depth: usize) -> String {
        let inner = |it: &mut Self| it.formula(depth - 1);
        match self.below(if depth == 0 { 3 } else { 12 }) {
            0 => self.pick(&["p", "q", "p", "q", "true"]),
            1 | 2 => format!("({} {})", self.relation(), self.many(2, 2, |it| it.real(0))),
            3..=7 => format!("({} {} {})", self.relation(), self.real(2), self.real(1)),
            8 => format!("(not {})", inner(self)),
            9 => format!("(ite {})", self.many(3, 3, inner)),
            _ => format!(
                "({} {})",
                self.pick(&["and", "or", "or", "=>", "xor", "="]),
                self.many(2, 3, inner)
            ),
        }
    }

    /// The commands after the declarations.
    fn commands(&mut self, kind: u64) -> String {
        let assertion = |it: &mut Self| format!("(assert {})", it.formula(2));
        let constraint =
            |it: &mut Self| format!("(assert ({} {} 0))", it.relation(), it.polynomial(4));
        match kind {
            0 => self.many(5, 9, assertion) + "(check-sat)",
            1 => {
                self.many(3, 5, constraint)
                    + "(assert (< (+ (* x x) (* y y) (* z z)) 2)) (check-sat)"
            }
            _ => {
                let scope = |it: &mut Self| {
                    let local =
                        format!("(declare-const w Real) (assert (= (* w w) {}))", it.real(1));
                    let check =
                        format!("(check-sat-assuming ({}))", it.many(0, 2, |it| it.formula(1)));
                    format!("(push 1) {local} {} {check} (pop 1)", it.many(2, 4, assertion))
                };
                self.many(2, 3, assertion) + &self.many(3, 5, scope)
            }
        }
    }
}

fn random_script(seed: u64, options: &str) -> String {
    format!(
        "(set-option {options}) (set-option :reproducible-resource-limit 20000000)
         (declare-const x Real) (declare-const y Real) (declare-fun z () Real)
         (declare-const p Bool) (declare-const q Bool) (define-fun twice ((y Real)) Real (+ y y))
         {}",
        Generator(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)).commands(seed % 3)
    )
}

#[test]
fn random_refutations_are_valid_and_use_every_rule() {
    let mut uses = BTreeMap::new();
    for seed in 0..1_500 {
        let certificates = certified(&random_script(seed, ENGINES[seed as usize % ENGINES.len()]));
        for rule in ["assume", "gate", "chain", "sum", "box", "univariate", "substitute", "cell"] {
            *uses.entry(rule).or_insert(0) += certificates.matches(&format!(") {rule}")).count();
        }
    }
    assert!(uses.values().all(|&count| count >= 100), "{uses:?}");
}

#[test]
fn refutations_with_integers_and_functions_are_valid() {
    let mut refuted = 0;
    for seed in 0..600 {
        let calls =
            ["(f y (> x 0))", "(mod x 3)", "(div y x)", "(to_int z)", "(ite (r z) 1 (f x p))"];
        let script = random_script(seed, ENGINES[seed as usize % ENGINES.len()])
            .replace("20000000", "3000000")
            .replace("x Real) (declare-const y Real)", "x Int) (declare-const y Int) (declare-fun f (Int Bool) Int) (declare-fun r (Real) Bool)")
            .replace("(let ((x ", "(let ((z ")
            .replace("(/ 1 3)", calls[seed as usize / 5 % 5])
            .replace("0.5", calls[seed as usize / 25 % 5]);
        refuted += certified(&script).matches("(vsmt-certificate").count();
    }
    assert!(refuted > 300, "{refuted}");
}

#[test]
fn refutations_with_elementary_functions_are_valid() {
    #[rustfmt::skip]
    const CALLS: [&str; 30] = [
        "(sqrt x)", "(^ y (/ 2 3))", "(pow z (- 1.5))", "(^ x 0.01)", "(^ 2 y)", "(exp x)", "(exp y)",
        "(log z)", "(ln (+ x 1))", "(sin x)", "(cos x)", "(sin (* y z))", "(tan z)", "(cot x)", "(sec y)",
        "(csc z)", "pi", "(arcsin x)", "(acos y)", "(atan z)", "(asec x)", "(arccsc y)", "(arctan2 x y)",
        "(sinh x)", "(cosh y)", "(tanh z)", "(asinh x)", "(acosh y)", "(atanh z)", "(log y)",
    ];
    let mut uses = BTreeMap::new();
    for seed in 0..450 {
        let mut script = random_script(seed, ":engine auto").replace("20000000", "3000000");
        let mut generator = Generator(seed);
        for number in ["(/ 1 3)", "0.5", "(- 2)"] {
            script = script.replace(number, &generator.pick(&CALLS));
        }
        let certificates = certified(&script);
        for rule in ["prune", "line"] {
            *uses.entry(rule).or_insert(0) += certificates.matches(&format!(") {rule}")).count();
        }
    }
    assert!(uses.values().all(|&count| count >= 5), "{uses:?}");
    for (formula, rule) in [
        ("(and (< x y) (>= (exp x) (exp y)))", "monotone"),
        ("(and (< 0 x y) (>= (log x) (log y)))", "monotone"),
        ("(and (= (* x x x) (* y y y)) (distinct (sqrt x) (sqrt y)))", "congruence"),
        ("(< (exp x) (* 2.7 x))", "line"),
        ("(and (> x 0) (> (log x) (* 0.37 x)))", "line"),
    ] {
        let script =
            format!("(declare-const x Real) (declare-const y Real) (assert {formula}) (check-sat)");
        assert!(certified(&script).contains(rule), "{formula}");
    }
}

#[test]
fn bounds_lifted_from_cases_and_resolved_chains_are_certified() {
    let declare = |count, sort| {
        String::from_iter((0..count).map(|index| format!("(declare-const v{index} {sort})")))
    };
    let choices = String::from_iter((0..30).map(|index| format!("(ite v{index} {index} 1) ")));
    assert!(
        !certified(&format!("{} (assert (> (+ {choices}) 436)) (check-sat)", declare(30, "Bool")))
            .is_empty()
    );
    let links = String::from_iter(
        (0..30).map(|index| format!("(assert (< (+ v{index} 1) v{}))", (index + 1) % 30)),
    );
    assert!(!certified(&format!("{} {links} (check-sat)", declare(30, "Real"))).is_empty());
}

#[test]
fn a_choice_that_the_bounds_decide_is_certified() {
    let script = "(declare-const y Real) (assert (<= (+ (/ 1 (+ y 1)) 1) 0))
        (assert (= (= (* (+ y 1) y) 0) (distinct (+ y 1) 0))) (check-sat)";
    assert!(!certified(script).is_empty());
}

#[test]
fn variables_of_one_disjunction_are_eliminated_and_certified() {
    let (mut generator, mut refuted) = (Generator(1), 0);
    for _ in 0..150 {
        let mut script = "(declare-const x Real) (declare-const y Real)".to_owned();
        for index in 0..4 {
            let own = format!("m{index}");
            let mut atom = || {
                let relation = generator.pick(&["<", "<=", ">", ">=", "=", "distinct"]);
                let [a, b, c] = [(); 3].map(|()| generator.pick(&["1", "2", "(- 1)", "0"]));
                format!("({relation} (+ (* {a} {own}) (* {b} x) y) {c})")
            };
            let mut case =
                || format!("(and {} {} {} (or {} {}))", atom(), atom(), atom(), atom(), atom());
            let cases = format!("(or {} {})", case(), case());
            script += &format!("(declare-const {own} Real) (assert (>= {own} 0)) (assert {cases})");
        }
        refuted += usize::from(!certified(&(script + "(check-sat)")).is_empty());
    }
    assert!((20..130).contains(&refuted), "{refuted}");
}

/// Points of the unit interval, no two of which are closer than `1 / parts`.
fn spread(count: usize, parts: usize) -> String {
    let mut script = "(declare-const on Bool)".to_owned();
    for index in 0..count {
        script += &format!("(declare-const x{index} Real) (assert (<= 0 x{index} (ite on 1 0.5)))");
        for other in 0..index {
            script += &format!("(assert (>= (* {parts} {parts} (^ (- x{index} x{other}) 2)) 1))");
        }
    }
    script + "(check-sat)"
}

#[test]
fn one_order_of_symmetric_variables_is_refuted_for_all() {
    for engine in ENGINES {
        let script = format!("(set-option {engine}) {}", spread(9, 7));
        assert!(certified(&script).contains(") symmetry "), "{engine}");
    }
    assert_eq!(replies(spread(9, 8)), "sat\n");
    let twin = check(&spread(9, 8), &certify(&spread(9, 7)).1);
    assert!(matches!(twin, Verdict::Invalid(_)), "{twin}");
}

#[test]
fn the_search_is_the_same_with_certificates() {
    for seed in 0..150 {
        let script = random_script(seed, ENGINES[seed as usize % 4]) + "(get-info :all-statistics)";
        let counts = |text: String| {
            Vec::from_iter(
                text.lines()
                    .filter(|it| !it.contains("time") && !it.contains("memory"))
                    .map(str::to_owned),
            )
        };
        assert_eq!(counts(certify(&script).0), counts(replies(&script)), "{script}");
    }
}

#[test]
fn the_benchmarks_are_certified_by_every_engine() {
    let mut certificates = 0;
    for path in files("smtlib-benchmarks", "smt2") {
        let script = fs::read_to_string(path).unwrap();
        if script.contains(":status unsat")
            && !script.contains("(forall")
            && !script.contains("(exists")
        {
            for options in ENGINES {
                let text = certified(&format!("(set-option {options}) {script}"));
                certificates += text.matches("(vsmt-certificate").count();
            }
        }
    }
    assert!(certificates > 50, "{certificates}");
}

#[test]
fn a_certificate_does_not_serve_a_satisfiable_twin() {
    let mut forgeries = 0;
    for seed in (0..600).map(|seed| 3 * seed + 1) {
        let narrow =
            random_script(seed, ":engine mcsat").replace("(* z z)) 2)", "(* z z)) 0.0009)");
        let wide = narrow.replace("0.0009", "9");
        let (answer, certificate) = certify(&narrow);
        if answer == "unsat\n" && replies(&wide) == "sat\n" {
            // The bound is then that of the twin, so only the lemmas are wrong.
            let forged = certificate.replace("10000*", "1*");
            for forged in [certificate, forged] {
                assert!(matches!(check(&wide, &forged), Verdict::Invalid(_)), "{wide}\n{forged}");
                forgeries += 1;
            }
        }
        if forgeries > 150 {
            return;
        }
    }
    panic!("only {forgeries} forgeries were tried");
}

#[test]
fn get_proof_prints_the_certificate() {
    let script = "(set-option :produce-proofs true) (declare-const |a b| Real) (check-sat)
                  (assert (< (* |a b| |a b|) 0)) (check-sat) (get-unsat-core) (get-proof)";
    let output = replies(script);
    let certificate = output.strip_prefix("sat\nunsat\n()\n").unwrap();
    assert_eq!(
        check(script, certificate),
        Verdict::Valid { refuted: vec![2], bounds: vec![], checks: 2 }
    );
    for script in [
        "(assert false) (check-sat) (get-proof)",
        "(set-option :produce-proofs true) (check-sat) (get-proof)",
        "(set-option :produce-proofs true) (assert false) (check-sat) (assert true) (get-proof)",
    ] {
        assert!(replies(script).contains("there is no certificate"), "{script}");
    }
}

#[test]
fn a_refutation_that_needs_an_elimination_is_incomplete() {
    let script = "(declare-const a Real) (assert (> a 0))
                  (assert (forall ((x Real)) (distinct (* x x) a))) (check-sat)";
    let (answer, certificate) = certify(script);
    assert_eq!(answer, "unsat\n");
    assert!(matches!(check(script, &certificate), Verdict::Incomplete(_)));
}

#[test]
fn the_flag_writes_one_certificate_for_each_unsat() {
    let script = "(set-option :produce-proofs false) (assert false) (check-sat) (reset) (check-sat)
                  (declare-const x Real) (check-sat-assuming ((< x 0) (> x 1)))";
    fs::write(scratch("certified.smt2"), script).unwrap();
    assert_eq!(
        run(&["--certificate", "certified.txt", "certified.smt2"], "").stdout,
        "unsat\nsat\nunsat\n"
    );
    let certificates = fs::read_to_string(scratch("certified.txt")).unwrap();
    assert_eq!(
        check(script, &certificates),
        Verdict::Valid { refuted: vec![1, 3], bounds: vec![], checks: 3 }
    );
    assert_eq!(run(&["--certificate", "./certified.smt2", "certified.smt2"], "").status, 2);
}

#[test]
fn the_example_of_the_manual_is_valid() {
    let page = include_str!("../../docs/certificates.md");
    let fence = |opening| page.split_once(opening).unwrap().1.split_once("```").unwrap().0;
    let expected = Verdict::Valid { refuted: vec![1], bounds: vec![], checks: 1 };
    assert_eq!(check(fence("```smt2"), fence("```text")), expected);
}

#[test]
fn division_by_zero_is_a_function() {
    let script = "(declare-const x Real) (declare-const y Real) (assert (= (* y y) 0))
                  (assert (= (* x x x) 1)) (assert (< (/ x y) (/ 1 0))) (check-sat)";
    assert!(certified(script).contains("congruence"));
}

#[test]
fn equal_arguments_give_equal_results() {
    let prelude = "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const n Int)
                   (declare-const p Bool) (declare-fun f (U) U) (declare-fun r (Int Bool) Bool)";
    for claim in [
        "(=> (= (f a) b) (= (f b) a) (= (f (f (f a))) b))",
        "(=> (<= 0 n 1) p (r 0 true) (r 1 true) (r (* n n) (or p (= a b))))",
        "(=> (= (* n n) 0) (= (div 7 n) (div (+ n 7) 0)))",
    ] {
        let certificate = certified(&format!("{prelude} (assert (not {claim})) (check-sat)"));
        assert!(certificate.contains("congruence"), "{claim}");
    }
}

#[test]
fn a_sum_of_squares_refutes_what_is_unbounded_and_too_large_to_project() {
    let (mut script, mut rate) = (String::new(), String::new());
    for state in 0..5 {
        let [x, y, z, w] = [0, 1, 2, 3].map(|step| format!("x{}", (state + step) % 5));
        script += &format!("(declare-const {x} Real)");
        rate += &format!(
            "(* (+ {x} (* 0.1 {y})) (- (+ (* 0.7 {y} {z}) (* 0.4 {w})) (* 3 {x}) (^ {x} 3)))"
        );
    }
    script += &format!("(assert (or (> (+ {rate}) 0) (> (+ {rate}) (* x0 x0)))) (check-sat)");
    assert!(!certified(&script).is_empty());
    assert!(replies(script + "(get-info :all-statistics)").contains(":identities 2"));
}

#[test]
fn lemmas_about_graphs_are_left_out_of_an_audit() {
    let script = "(declare-const x Real) (assert (< (exp x) (* 2.7 x))) (check-sat)";
    assert_eq!(run(&["--dump-lemmas", "graph-lemmas.smt2"], script).stdout, "unsat\n");
    let answers = replies(fs::read_to_string(scratch("graph-lemmas.smt2")).unwrap());
    assert!(answers.lines().all(|line| line == "unsat") && !answers.is_empty(), "{answers}");
}

/// Each claim is refuted by itself, behind one preamble. The certificates must use all the rules.
#[track_caller]
fn expect_rules(preamble: &str, claims: &[&str], rules: &[&str]) {
    let checks = claims.iter().map(|it| format!("(push) (assert (not {it})) (check-sat) (pop)\n"));
    let certificates = certified(&format!("{preamble}\n{}", String::from_iter(checks)));
    assert_eq!(certificates.matches("(vsmt-certificate").count(), claims.len());
    for rule in rules {
        assert!(certificates.contains(&format!(") {rule} ")), "{rule}: {certificates}");
    }
}

#[test]
fn arrays_are_certified() {
    expect_rules(
        "(declare-sort U 1) (define-sort Map (T) (Array T (U T))) (declare-const i Int) (declare-const j Int)
         (declare-const a (Map Int)) (declare-const u (U Int)) (declare-const s (Array Bool Bool))",
        &[
            "(=> (< i j) (= (select (store a i u) j) (select a j)))",
            "(= (store a i (select a i)) a)",
            "(= (select (ite (< i j) ((as const (Map Int)) u) (store a j u)) j) u)",
            "(= (store (store s true false) false false) ((as const (Array Bool Bool)) false))",
        ],
        &["read", "extensionality"],
    );
    expect_rules(
        "(declare-fun select (Int) Int) (declare-fun mod (Int Int) Int) (declare-const a (Array Int Int))",
        &[
            "(= (store (store a 0 1) 0 2) (store a 0 2))",
            "(forall ((n Int)) ((_ divisible 2) (* 2 n)))",
        ],
        &["read"],
    );
}

#[test]
fn datatypes_are_certified() {
    expect_rules(
        "(declare-datatype List (par (T) (nil (cons (hd T) (tl (List T))))))
         (declare-datatypes () ((Light red green))) (declare-const c Light) (declare-const x Real)
         (declare-const l (List Real)) (declare-const m (List Real))",
        &[
            "(=> (= (cons x l) (cons 1.0 m)) (= x 1))",
            "(distinct (cons x l) (as nil (List Real)))",
            "(not (and (= l (cons x m)) (= m (cons 0 l))))",
            "(or (is-red c) ((_ is green) c))",
            "(>= (match l ((nil 0) ((cons h t) (* h h)))) 0)",
            "(> (hd (cons 2.0 (as nil (List Real)))) (hd (cons 1 (as nil (List Int)))))",
        ],
        &["field", "clash", "cycle", "constructors"],
    );
}

#[test]
fn axioms_and_recursive_definitions_are_certified() {
    expect_rules(
        "(declare-sort U 0) (declare-fun f (U Int) Int) (declare-fun r (U U) Bool) (declare-const u U)
         (assert (forall ((v U)) (forall ((n Int) (unused Bool)) (! (> (f v n) n) :pattern ((f v n))))))
         (assert (forall ((v U)) (exists ((w U)) (and (r v w) (= (f w 0) (div (f v 0) 2))))))
         (define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))",
        &[
            "(forall ((k Int) (p Bool)) (>= (f u (f u k)) (+ k 2)))",
            "(=> (> (f u 0) 0) (exists ((w U)) (r u w)))",
            "(= (sum 3) 6)",
        ],
        &["instance", "witness"],
    );
    let claims = ["(forall ((x Real)) (> (* x x) (- 1)))", "(exists ((x Real)) (> x a))"];
    expect_rules("(declare-const a Real)", &claims, &["instance", "witness"]);
}

#[test]
fn abstracted_theories_and_tables_are_certified() {
    expect_rules(
        "(declare-const b (_ BitVec 8)) (declare-const c (_ BitVec 8)) (declare-const s String)
         (declare-const memory (Array (_ BitVec 4) Int)) (declare-const p Bool) (declare-const n Int)",
        &[
            "(=> (= b c) (= (select memory ((_ extract 3 0) b)) (select memory ((_ extract 3 0) c))))",
            "(=> (= b #x01) (= (bvadd b (_ bv2 8)) (bvadd #x01 (_ bv2 8))))",
            r#"(=> (= s "a""b") (= (str.len s) (str.len "a""b")))"#,
            "(=> (= (ite p 1 (ite (> n 0) 2 3)) 2) (> n 0))",
            "(=> ((_ divisible 4) n) (= (rem n 2) 0))",
            "((_ at-most 1) p (not p))",
            r#"(=> (= s "a") (= (str.++ s s) (str.++ "a" s)))"#,
            "(=> (= n 1) (= (seq.++ (as seq.empty (Seq Int)) (seq.unit n)) (seq.++ (as seq.empty (Seq Int)) (seq.unit 1))))",
        ],
        &["congruence"],
    );
}
