//! The reader and the printer against smt2parser, on random scripts in random layout.

use smt2parser::CommandStream;
use smt2parser::concrete::{Command, Constant, QualIdentifier, SyntaxBuilder, Term};
use vsmt::{BigInt, BigRational};

use crate::support::{Random, replies};

fn parse(script: &str) -> Vec<Command> {
    let commands = CommandStream::new(script.as_bytes(), SyntaxBuilder, None);
    commands.map(|command| command.unwrap_or_else(|cause| panic!("{cause} in {script}"))).collect()
}

fn parse_term(text: &str) -> Term {
    let [Command::Assert { term }] = &parse(&format!("(assert {text})"))[..] else {
        panic!("{text}")
    };
    term.clone()
}

/// Real variables. `x` and `|x|` are one.
const NAMES: [&str; 5] = ["x", "|x|", "y.1", "|a ;(b|", "?v_0"];

fn list(random: &mut Random, items: &[String]) -> String {
    let gaps = [" ", " ", "\n", "\t ", " ; \"(|\n", "\r\n"];
    format!("({})", String::from_iter(items.iter().map(|item| item.clone() + random.pick(&gaps))))
}

fn generate(random: &mut Random, is_real: bool, depth: usize) -> String {
    if depth == 0 {
        let numbers = ["0", "3", "0.50", "12.125", "98765432109876543210.01"];
        let leaves: &[&str] = if is_real { &[NAMES, numbers].concat() } else { &["true", "false"] };
        return random.pick(leaves).to_owned();
    }
    let term = |random: &mut Random, is_real| {
        let depth = random.below(depth);
        generate(random, is_real, depth)
    };
    let (operator, on_reals) = match random.below(6) {
        0 => {
            let names = &NAMES[1..2 + random.below(3)];
            let bindings = names.iter().map(|name| format!("({name} {})", term(random, true)));
            let bindings: Vec<String> = bindings.collect();
            let items = ["let".to_owned(), list(random, &bindings), term(random, is_real)];
            return list(random, &items);
        }
        1 => {
            let arguments = [false, is_real, is_real].map(|is_real| term(random, is_real));
            return list(random, &[&["ite".to_owned()][..], &arguments].concat());
        }
        _ if is_real => (random.pick(&["+", "-", "*", "/"]), true),
        2 | 3 => (random.pick(&["<", "<=", ">", ">=", "=", "distinct"]), true),
        _ => (random.pick(&["and", "or", "xor", "=>", "=", "distinct", "not"]), false),
    };
    let count = match operator {
        "not" => 1,
        "-" => 1 + random.below(3),
        _ => 2 + random.below(2),
    };
    let mut items = vec![operator.to_owned()];
    items.extend((0..count).map(|_| term(random, on_reals)));
    list(random, &items)
}

fn name(identifier: &QualIdentifier) -> String {
    let QualIdentifier::Simple { identifier } = identifier else { panic!("{identifier}") };
    let smt2parser::concrete::Identifier::Simple { symbol } = identifier else {
        panic!("{identifier}")
    };
    symbol.0.clone()
}

/// Truth values are 0 and 1. Unknown variables and quotients by zero are 0, as in an empty model.
fn evaluate(term: &Term, scope: &[(String, BigRational)]) -> BigRational {
    let truth = |holds: bool| BigRational::from(BigInt::from(u8::from(holds)));
    let (operator, arguments) = match term {
        Term::Constant(Constant::Numeral(value)) => return value.to_string().parse().unwrap(),
        Term::Constant(Constant::Decimal(value)) => return value.to_string().parse().unwrap(),
        Term::QualIdentifier(identifier) => {
            let bound = scope.iter().rfind(|binding| binding.0 == name(identifier));
            return bound.map_or(truth(name(identifier) == "true"), |binding| binding.1.clone());
        }
        Term::Let { var_bindings, term } => {
            let inner =
                var_bindings.iter().map(|(name, term)| (name.0.clone(), evaluate(term, scope)));
            return evaluate(term, &Vec::from_iter(scope.iter().cloned().chain(inner)));
        }
        Term::Application { qual_identifier, arguments } => (name(qual_identifier), arguments),
        _ => panic!("{term} is not generated"),
    };
    let values: Vec<BigRational> = arguments.iter().map(|term| evaluate(term, scope)).collect();
    let (first, rest, zero) = (values[0].clone(), values[1..].iter(), truth(false));
    let chain = |holds: fn(&BigRational, &BigRational) -> bool| truth(values.is_sorted_by(holds));
    let mut truths = values.iter().map(|value| *value != zero);
    match &*operator {
        "+" => values.iter().sum(),
        "*" | "and" => values.iter().product(),
        "-" if values.len() == 1 => -first,
        "-" => rest.fold(first, |left, right| left - right),
        "/" => rest
            .fold(first, |top, bottom| if *bottom == zero { truth(false) } else { top / bottom }),
        "ite" => values[if first == zero { 2 } else { 1 }].clone(),
        "not" => truth(first == zero),
        "or" => truth(truths.any(|holds| holds)),
        "xor" => truth(truths.fold(false, |left, right| left != right)),
        "=>" => truth(truths.rev().reduce(|right, left| !left || right).unwrap()),
        "distinct" => truth((0..values.len()).all(|at| !values[..at].contains(&values[at]))),
        "=" => chain(PartialEq::eq),
        "<" => chain(PartialOrd::lt),
        "<=" => chain(PartialOrd::le),
        ">" => chain(PartialOrd::gt),
        _ => chain(PartialOrd::ge),
    }
}

#[test]
fn terms_are_read_evaluated_and_printed_as_the_oracle_has_them() {
    let mut random = Random(0x5eed);
    let declarations =
        String::from_iter(NAMES[1..].iter().map(|it| format!("(declare-const {it} Real)")));
    for round in 0..1_500 {
        let text = generate(&mut random, round % 2 == 0, 5);
        let output = replies(format!("{declarations} (check-sat) (get-value ({text}))"));
        let pair = output.strip_prefix("sat\n((").and_then(|rest| rest.strip_suffix("))\n"));
        let pair =
            parse_term(&format!("(= {})", pair.unwrap_or_else(|| panic!("{text}: {output}"))));
        let Term::Application { arguments, .. } = pair else { panic!("{pair}") };
        assert_eq!(arguments[0], parse_term(&text));
        assert_eq!(evaluate(&arguments[1], &[]), evaluate(&arguments[0], &[]), "{output}");
    }
}

#[test]
fn the_oracle_parses_our_models() {
    for format in ["interval", "ordering", "root-obj"] {
        let output = replies(format!(
            "(set-option :algebraic-format {format}) (declare-const |a b| Real) (declare-const |let| Real)
             (declare-const |1| Bool) (assert (= (* 3 |a b| |a b| |a b|) (- 2)))
             (assert (= (/ |a b| 0) |let| (- 0.25))) (check-sat) (get-model)"
        ));
        let model = output.strip_prefix("sat\n(").unwrap().strip_suffix(")\n").unwrap();
        let names = parse(model).into_iter().map(|command| match command {
            Command::DefineFun { sig, .. } => sig.name.0,
            other => panic!("{other}"),
        });
        assert_eq!(Vec::from_iter(names), ["a b", "let", "1", "/"]);
    }
}
