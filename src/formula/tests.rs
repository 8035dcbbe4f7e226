use super::samples::{self, holds};
use super::*;
use crate::budget::Budget;
use crate::number::Signs;
use crate::poly::{Poly, Pool, Var};
use crate::random::Random;

#[test]
fn simplifying_keeps_truth_under_the_theory_and_is_idempotent() {
    let (mut random, budget) = (Random::new(1), Budget::unlimited());
    let (mut pool, mut simplifier) = (Pool::default(), Simplifier::default());
    let (mut before, mut after) = (0, 0);
    for _ in 0..1_000 {
        let vars = 1 + random.below(3);
        let formula = samples::formula(&mut random, &mut pool, vars, 3, 3);
        let theory: Vec<Atom> =
            (0..random.below(3)).map(|_| samples::atom(&mut random, &mut pool, vars, 1)).collect();
        let simpler = simplifier.simplify(&mut pool, &formula, &theory, &budget).unwrap();
        let again = Simplifier::default().simplify(&mut pool, &simpler, &theory, &budget).unwrap();
        assert_eq!(again, simpler);
        for _ in 0..10 {
            let point = samples::point(&mut random, vars);
            if theory.iter().all(|&atom| holds(&pool, &atom.into(), &point)) {
                assert_eq!(holds(&pool, &simpler, &point), holds(&pool, &formula, &point));
            }
        }
        before += formula.atoms().count();
        after += simpler.atoms().count();
    }
    assert!(2 * after < before, "{before} atoms became {after}");
}

#[test]
fn each_result_follows_from_its_origins() {
    let (mut random, budget) = (Random::new(2), Budget::unlimited());
    let (mut pool, mut simplifier) = (Pool::default(), Simplifier::default());
    for _ in 0..1_500 {
        let input: Vec<Conjunct> = (0..5)
            .map(|origin| Conjunct {
                formula: samples::formula(&mut random, &mut pool, 2, 2, origin as usize / 2),
                origins: Origins::from_slice(&[origin]),
            })
            .collect();
        let results = match simplifier.conjunction(&mut pool, input.clone(), &budget).unwrap() {
            Conjunction::Of(results) => results,
            Conjunction::Contradiction(origins) => {
                vec![Conjunct { formula: Formula::False, origins }]
            }
        };
        for _ in 0..10 {
            let point = samples::point(&mut random, 2);
            let is_true = |part: &Conjunct| holds(&pool, &part.formula, &point);
            for result in &results {
                assert!(
                    is_true(result)
                        || !result.origins.iter().all(|&at| is_true(&input[at as usize]))
                );
            }
            assert_eq!(results.iter().all(is_true), input.iter().all(is_true));
        }
    }
}

#[test]
fn each_rule_applies() {
    let (mut pool, budget) = (Pool::default(), Budget::unlimited());
    // Terms are (coefficient, power of x, power of y).
    let mut atom = |terms: &[(i64, u32, u32)], signs| {
        let power = |var, exponent| Poly::var(Var(var)).pow(exponent, &budget).unwrap();
        let poly = terms.iter().fold(Poly::zero(), |sum, &(factor, x, y)| {
            &sum + &power(0, x).mul(&power(1, y), &budget).unwrap().scaled(&factor.into())
        });
        Formula::sign(&mut pool, poly, signs)
    };
    let (x, y, x_less_one) = (&[(1, 1, 0)], &[(1, 0, 1)], &[(1, 1, 0), (-1, 0, 0)]);
    let x_positive = atom(x, Signs::GT);
    let cases = [
        (atom(&[(1, 2, 1)], Signs::GT), Formula::and([atom(x, Signs::NE), atom(y, Signs::GT)])),
        (atom(&[(1, 2, 0), (1, 0, 4), (1, 0, 0)], Signs::GT), Formula::True),
        (
            atom(&[(1, 2, 0), (3, 0, 2)], Signs::LE),
            Formula::and([atom(x, Signs::EQ), atom(y, Signs::EQ)]),
        ),
        (Formula::and([atom(x, Signs::GE), atom(x, Signs::NE)]), x_positive.clone()),
        (Formula::or([atom(x_less_one, Signs::GE), x_positive.clone()]), x_positive.clone()),
        (
            Formula::and([
                x_positive.clone(),
                Formula::or([atom(x, Signs::LT), atom(&[(1, 1, 1)], Signs::LT)]),
            ]),
            Formula::and([x_positive.clone(), atom(y, Signs::LT)]),
        ),
        (
            Formula::and([
                atom(x_less_one, Signs::GE),
                atom(&[(2, 3, 0), (1, 0, 2), (-1, 0, 0)], Signs::LT),
            ]),
            Formula::False,
        ),
    ];
    for (formula, expected) in cases {
        assert_eq!(Simplifier::default().simplify(&mut pool, &formula, &[], &budget), Ok(expected));
    }
}
