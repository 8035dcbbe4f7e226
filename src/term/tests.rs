use super::*;
use crate::algebraic::{self, Real};
use crate::budget::Budget;
use crate::poly::UPoly;
use crate::random::Random;

fn square_root(square: i64) -> Real {
    let poly = UPoly::new(vec![(-square).into(), 0.into(), 1.into()]);
    algebraic::roots(&poly, &Budget::unlimited()).unwrap().pop().unwrap()
}

fn real(model: &Model, terms: &Terms, term: TermId) -> Real {
    match model.evaluate(terms, term, &Budget::unlimited()).unwrap() {
        Value::Real(value) => value,
        Value::Bool(_) => panic!("the term is of sort Real"),
    }
}

#[test]
fn values_agree_with_arithmetic_on_algebraic_numbers() {
    let (mut random, budget) = (Random::new(1), &Budget::unlimited());
    for _ in 0..40 {
        let (mut terms, mut model, mut known) = (Terms::default(), Model::default(), Vec::new());
        for value in [square_root(2), square_root(3), Rat::ratio(-2, 3).into()] {
            let variable = terms.variable(Sort::Real);
            model.reals.insert(variable, value.clone());
            known.push((variable, value));
        }
        for _ in 0..4 {
            let (left, a) = known[random.below(known.len())].clone();
            let (right, b) = known[random.below(known.len())].clone();
            let (op, value) = match random.below(3) {
                0 => (Op::Add, a.add(&b, budget)),
                1 => (Op::Mul, a.mul(&b, budget)),
                _ if b.sign(budget) == Ok(crate::number::Sign::Zero) => continue,
                _ => (Op::Div, a.mul(&b.inverse(budget).unwrap(), budget)),
            };
            let (term, value) = (terms.make(op, &[left, right]), value.unwrap());
            assert!(real(&model, &terms, term).compare(&value, budget).unwrap().is_eq());
            let sign = crate::number::Sign::from(value.compare(&a, budget).unwrap());
            let comparison = terms.make(Op::Compare(sign.into()), &[term, left]);
            assert_eq!(model.satisfies(&terms, &[comparison], budget), Ok(true));
            let negation = terms.make(Op::Not, &[comparison]);
            assert_eq!(model.satisfies(&terms, &[comparison, negation], budget), Ok(false));
            known.push((term, value));
        }
    }
}

#[test]
fn a_zero_quotient_is_a_function_of_the_dividend() {
    let (mut terms, mut model) = (Terms::default(), Model::default());
    let (x, zero) = (terms.variable(Sort::Real), terms.variable(Sort::Real));
    model.reals.insert(x, square_root(2));
    model.zero_quotients.push((Rat::from(2).into(), Rat::from(7).into()));
    let square = terms.make(Op::Pow(2), &[x]);
    let (listed, other) = (terms.make(Op::Div, &[square, zero]), terms.make(Op::Div, &[x, zero]));
    assert_eq!(real(&model, &terms, listed).as_rational(), Some(&Rat::from(7)));
    assert_eq!(real(&model, &terms, other).as_rational(), Some(&Rat::ZERO));
}

#[test]
fn retained_terms_are_found_again_under_their_new_ids() {
    let mut terms = Terms::default();
    let numbers: Vec<_> = (0..500).map(|n| terms.make(Op::Number(n.into()), &[])).collect();
    let sum = terms.make(Op::Add, &[numbers[400], numbers[7]]);
    let renamed = terms.retain(&terms.reachable(&[sum], |_| false));
    let children = [400, 7].map(|n| terms.make(Op::Number(n.into()), &[]));
    assert_eq!(terms.make(Op::Add, &children), renamed(sum));
    assert_eq!(terms.count(), 3);
}
