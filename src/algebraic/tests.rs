use super::*;
use crate::budget::{Budget, Limits};
use crate::number::{Int, Rat, Sign, Signs};
use crate::poly::{Monomial, Poly, UPoly, Var};
use crate::random::Random;

const X: Var = Var(0);
const Y: Var = Var(1);
const Z: Var = Var(2);
const W: Var = Var(3);

fn upoly(coefficients: &[i64]) -> UPoly {
    UPoly::new(coefficients.iter().map(|&c| c.into()).collect())
}

/// Each term is a coefficient and the exponents of `X, Y, ...`.
fn poly(terms: &[(i64, &[u32])]) -> Poly {
    let monomial = |exponents: &[u32]| {
        Monomial::from_powers(exponents.iter().enumerate().rev().map(|(i, &e)| (Var(i as u32), e)))
    };
    Poly::from_terms(terms.iter().map(|&(c, exponents)| (monomial(exponents), c.into())).collect())
}

fn sqrt(value: i64) -> Real {
    roots(&upoly(&[-value, 0, 1]), &Budget::unlimited()).unwrap().pop().unwrap()
}

fn point(values: &[Real]) -> Point {
    let mut point = Point::default();
    values.iter().zip(0..).for_each(|(value, index)| point.set(Var(index), value.clone()));
    point
}

fn equal(left: &Real, right: &Real) -> bool {
    left.compare(right, &Budget::unlimited()).unwrap().is_eq()
}

#[test]
fn planted_roots_are_found_in_order() {
    let (budget, mut random) = (Budget::unlimited(), Random::new(1));
    for _ in 0..300 {
        let (mut product, mut expected) = (upoly(&[random.between(1, 5), 0, 1]), Vec::new());
        for _ in 0..random.between(1, 5) {
            let (a, b) = (random.between(1, 8), random.between(-20, 20));
            let ratio = b as f64 / a as f64;
            let factor = match random.below(3) {
                0 => (upoly(&[-b, a]), vec![ratio]),
                1 => (upoly(&[-b, 0, a]), vec![ratio.sqrt(), -ratio.sqrt()]),
                _ => (upoly(&[-b, 0, 0, a]), vec![ratio.cbrt()]),
            };
            for _ in 0..random.between(1, 2) {
                product = product.mul(&factor.0, &budget).unwrap();
            }
            expected.extend(factor.1.into_iter().filter(|root| !root.is_nan()));
        }
        expected.sort_by(f64::total_cmp);
        expected.dedup_by(|left, right| (*left - *right).abs() < 1e-12);
        let found = roots(&product, &budget).unwrap();
        assert_eq!(found.len(), expected.len());
        for (root, expected) in found.iter().zip(expected) {
            let (low, high) = root.enclose(&Rat::ratio(1, 1 << 60), &budget).unwrap();
            assert!(&high - &low <= Rat::ratio(1, 1 << 60));
            assert!((low.to_f64() - expected).abs() < 1e-12);
            assert!(equal(root, &root.normalized(&budget).unwrap()));
            let at_root = point(std::slice::from_ref(root));
            assert_eq!(sign_at(&product.to_poly(X), &at_root, &budget), Ok(Sign::Zero));
        }
    }
}

#[test]
fn roots_too_close_or_too_large_for_floats_are_told_apart() {
    let budget = Budget::unlimited();
    // Mignotte's x^9 - 2 (a x - 1)^2 has two roots very near 1 / a.
    for bits in [10, 100, 700] {
        let a = Int::ONE << bits;
        let mut coefficients = vec![Int::from(-2), &a << 2, -(&a * &a) << 1];
        coefficients.resize(9, Int::ZERO);
        coefficients.push(Int::ONE);
        let mignotte = UPoly::new(coefficients);
        let found = roots(&mignotte, &budget).unwrap();
        assert_eq!(found.len(), 3);
        let between = simplest_between(Some(&found[0]), Some(&found[1]), &budget).unwrap();
        assert_eq!(mignotte.sign_at(&between), Sign::Positive);
        let beyond = simplest_between(Some(&found[2]), None, &budget).unwrap();
        assert_eq!(mignotte.sign_at(&beyond), Sign::Positive);
    }
}

#[test]
fn quadratic_roots_are_bracketed_at_every_scale() {
    let (budget, mut random) = (Budget::unlimited(), Random::new(5));
    for _ in 0..500 {
        let mut coefficient =
            || (Int::from(random.between(-9, 9)) << (40 * random.below(4))) + Int::ONE;
        let quadratic = UPoly::new(vec![coefficient(), coefficient(), coefficient()]);
        for root in roots(&quadratic, &budget).unwrap() {
            let (low, high) = root.enclose(&Rat::ONE, &budget).unwrap();
            assert_eq!(quadratic.sign_at(&low), -quadratic.sign_at(&high));
        }
    }
}

#[test]
fn arithmetic_obeys_the_field_laws() {
    let (b, mut random) = (&Budget::unlimited(), Random::new(2));
    for _ in 0..25 {
        let cubic = upoly(&[random.between(1, 9), random.between(-5, 5), 0, 2]);
        let x = roots(&cubic, b).unwrap().swap_remove(0);
        let y = sqrt(random.between(2, 12));
        let (sum, product) = (x.add(&y, b).unwrap(), x.mul(&y, b).unwrap());
        assert!((sum.to_f64() - x.to_f64() - y.to_f64()).abs() < 1e-6);
        assert!(equal(&sum.add(&y.neg(), b).unwrap(), &x));
        assert!(equal(&product.mul(&x.inverse(b).unwrap(), b).unwrap(), &y));
        assert!(y.mul(&y, b).unwrap().as_rational().is_some());
    }
}

#[test]
fn a_description_names_the_minimal_polynomial() {
    let budget = Budget::unlimited();
    let product = upoly(&[-2, 0, 1]).mul(&upoly(&[-1, 3]), &budget).unwrap();
    let between = |low, high| {
        Real::root_between(&product, &Rat::from(low), &Rat::from(high), &budget).unwrap()
    };
    assert!(between(0, 2).is_none());
    assert!(between(0, 1).unwrap().describe(&budget).unwrap().is_none());
    let described = between(1, 2).unwrap().describe(&budget).unwrap().unwrap();
    assert_eq!(described.minimal.coefficients(), upoly(&[-2, 0, 1]).coefficients());
    assert_eq!((described.index, described.low, described.high), (1, Rat::ONE, Rat::from(2)));
}

#[test]
fn dependent_coordinates_give_exact_zeros_and_no_false_ones() {
    let budget = Budget::unlimited();
    let at = point(&[sqrt(2), sqrt(3), sqrt(6)]);
    let zero = poly(&[(1, &[1, 1]), (-1, &[0, 0, 1])]);
    assert_eq!(sign_at(&zero, &at, &budget), Ok(Sign::Zero));
    let nearly = &zero.scaled(&(Int::ONE << 500)) - &Poly::constant(1);
    assert_eq!(sign_at(&nearly, &at, &budget), Ok(Sign::Negative));
}

#[test]
fn roots_survive_conjugates_that_vanish() {
    let budget = Budget::unlimited();
    let at = point(&[sqrt(2), sqrt(3), sqrt(6)]);
    // (x y + z) (w - x)^2 vanishes identically where z is the other root.
    let line = poly(&[(1, &[0, 0, 0, 1]), (-1, &[1])]);
    let square = line.pow(2, &budget).unwrap();
    let touching = poly(&[(1, &[1, 1]), (1, &[0, 0, 1])]).mul(&square, &budget).unwrap();
    let found = roots_at(&touching, W, &at, &budget).unwrap().unwrap();
    assert!(found.len() == 1 && equal(&found[0], &sqrt(2)));

    let vanishing = poly(&[(1, &[1, 1]), (-1, &[0, 0, 1])]).mul(&square, &budget).unwrap();
    assert!(roots_at(&vanishing, W, &at, &budget).unwrap().is_none());
    let found = roots_at(&(&vanishing + &line), W, &at, &budget).unwrap().unwrap();
    assert!(found.len() == 1 && equal(&found[0], &sqrt(2)));
}

#[test]
fn lazard_evaluation_follows_the_order() {
    let budget = Budget::unlimited();
    // (x^2 - 2) (z - 1) + y (z - 5) at x = sqrt 2, y = 0.
    let curtain = poly(&[
        (1, &[2, 0, 1]),
        (-1, &[2]),
        (-2, &[0, 0, 1]),
        (2, &[]),
        (1, &[0, 1, 1]),
        (-5, &[0, 1]),
    ]);
    let at = point(&[sqrt(2), Real::ZERO]);
    for (order, expected) in [([X, Y], 5), ([Y, X], 1)] {
        let derivative = lazard_derivative(&curtain, &order, &at, &budget).unwrap();
        let found = roots_at(&derivative, Z, &at, &budget).unwrap().unwrap();
        assert!(found.len() == 1 && equal(&found[0], &Rat::from(expected).into()));
    }
}

#[test]
fn excluded_spans_agree_with_signs() {
    let (budget, mut random) = (Budget::unlimited(), Random::new(3));
    for _ in 0..150 {
        let mut term = || {
            let exponents = [Z, Y, X].map(|var| (var, random.below(3) as u32));
            (Monomial::from_powers(exponents), Int::from(random.between(-3, 3)))
        };
        let poly = Poly::from_terms((0..4).map(|_| term()).collect());
        let mut at = point(&[sqrt(random.between(0, 4)), sqrt(random.between(0, 8)).neg()]);
        let allowed = Signs::RELATIONS[random.below(6)];
        let spans = excluded(&poly, allowed, Z, &at, &budget).unwrap();
        let mut samples = roots_at(&poly, Z, &at, &budget).unwrap().unwrap_or_default();
        samples.extend((-12..=12).map(|third| Real::from(Rat::ratio(third, 3))));
        for sample in samples {
            let inside = spans.iter().any(|span| span.contains(&sample, &budget).unwrap());
            at.set(Z, sample);
            assert_eq!(inside, !allowed.contains(sign_at(&poly, &at, &budget).unwrap()));
        }
    }
}

#[test]
fn a_cover_is_the_union_of_its_spans_and_needs_each_piece() {
    let (budget, mut random) = (Budget::unlimited(), Random::new(4));
    // Position 2k is the integer k, and the odd positions are what lies between.
    let value = |position: i64| Real::from(Rat::ratio(position, 2));
    let end = |position: i64, outward: i64| match position {
        -9 | 9 if position == 9 * outward => End::Infinite,
        _ if position % 2 == 0 => End::Closed(value(position)),
        _ => End::Open(value(position + outward)),
    };
    for _ in 0..300 {
        let (mut cover, mut ranges) = (Cover::default(), Vec::new());
        while !cover.is_full() {
            let start = random.between(-12, 9);
            let range = start.max(-9)..=(start + random.between(0, 7)).clamp(-9, 9);
            let span = Span { low: end(*range.start(), -1), high: end(*range.end(), 1) };
            cover.insert(span, range.clone(), &budget).unwrap();
            ranges.push(range);
            let (kept, gaps) = (cover.reasons(), cover.gaps());
            let count = |position| kept.iter().filter(|range| range.contains(&position)).count();
            for position in -9..=9 {
                let covered = ranges.iter().any(|range| range.contains(&position));
                assert_eq!(cover.contains(&value(position), &budget), Ok(covered));
                assert_eq!(count(position) > 0, covered);
                assert_ne!(
                    gaps.iter().any(|gap| gap.contains(&value(position), &budget).unwrap()),
                    covered
                );
            }
            assert!(kept.iter().all(|range| range.clone().any(|position| count(position) == 1)));
            match cover.sample(&budget).unwrap() {
                Some(sample) => assert_eq!(cover.contains(&sample, &budget), Ok(false)),
                None => assert!(cover.is_full() && gaps.is_empty()),
            }
        }
    }
}

#[test]
fn deferred_roots_are_the_exact_ones() {
    let (budget, mut random, mut deferred) = (Budget::unlimited(), Random::new(6), 0);
    for _ in 0..300 {
        let mut term = || {
            let exponents = [(Y, random.below(7) as u32), (X, random.below(3) as u32)];
            (
                Monomial::from_powers(exponents),
                Int::from(random.between(-9, 9)) << (9 * random.below(3)),
            )
        };
        let poly = Poly::from_terms((0..7).map(|_| term()).collect());
        let at = point(&[sqrt(random.between(0, 5))]);
        let exact = Fiber::new(&poly, Y, &at, &budget).unwrap();
        let quick = Fiber::deferred(poly.into(), &[X, Y], Y, &at, &budget).unwrap();
        assert_eq!(quick.signs, exact.signs);
        for (quick, exact) in quick.roots.iter().zip(&exact.roots) {
            assert!(equal(quick, exact) && equal(&quick.neg(), &exact.neg()));
            deferred += usize::from(matches!(quick.0, real::Repr::Deferred(_)));
        }
    }
    assert!(deferred > 150, "{deferred}");
}

#[test]
fn a_chain_of_linear_equations_stays_in_its_field() {
    let mut random = Random::new(9);
    for _ in 0..6 {
        // As independent numbers, five coordinates of degree six would take far more than this.
        let budget = Budget::new(Limits { work: Some(100_000_000), ..Limits::default() });
        let cube_root = roots(&upoly(&[-3, 0, 0, 1]), &budget).unwrap().remove(0);
        let mut values = vec![sqrt(2), cube_root.neg()];
        let mut floats = vec![2f64.sqrt(), -3f64.cbrt()];
        for next in 2..7 {
            let mut form = || {
                let factors: Vec<i64> =
                    (0..next).map(|_| random.between(1, 2) * [1, -1][random.below(2)]).collect();
                let terms = factors
                    .iter()
                    .zip(0..)
                    .map(|(&factor, var)| (Monomial::power(Var(var), 1), factor.into()));
                let float: f64 =
                    factors.iter().zip(&floats).map(|(&factor, value)| factor as f64 * value).sum();
                (&Poly::from_terms(terms.collect()) + &Poly::constant(7), float + 7.0)
            };
            let (top, bottom) =
                (form(), if next < 4 { form() } else { (Poly::constant(-2), -2.0) });
            let equation = Poly::from_coefficients(Var(next), &[-top.0, bottom.0]);
            values
                .extend(roots_at(&equation, Var(next), &point(&values), &budget).unwrap().unwrap());
            floats.push(top.1 / bottom.1);
            let (low, _) = values[next as usize].enclose(&Rat::ratio(1, 1 << 40), &budget).unwrap();
            assert!((low.to_f64() - floats[next as usize]).abs() < 1e-8);
            for offset in [-1i64, 0, 1] {
                let shifted = &equation.scaled(&(Int::ONE << 200)) + &Poly::constant(offset);
                assert_eq!(sign_at(&shifted, &point(&values), &budget), Ok(offset.cmp(&0).into()));
            }
        }
    }
}
