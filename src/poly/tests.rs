use super::*;
use crate::budget::{Budget, Limited, Limits};
use crate::number::{Int, Rat, Sign};
use crate::random::Random;

/// Reads sums such as `3*x^2*y + -1*z + 5`, over the variables `x`, `y`, `z` and `w`.
fn parse(text: &str) -> Poly {
    let budget = Budget::unlimited();
    let factor = |text: &str| {
        let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
        let base = match "xyzw".find(base) {
            Some(index) => Poly::var(Var(index as u32)),
            None => Poly::constant(base.parse::<Int>().unwrap()),
        };
        base.pow(exponent.parse().unwrap(), &budget).unwrap()
    };
    let term = |text: &str| product(&text.split('*').map(factor).collect::<Vec<_>>());
    text.split(" + ").fold(Poly::zero(), |sum, text| &sum + &term(text))
}

fn product(factors: &[Poly]) -> Poly {
    factors.iter().fold(Poly::constant(1), |all, next| all.mul(next, &Budget::unlimited()).unwrap())
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub vars: u32,
    pub degree: usize,
    pub terms: usize,
    pub bits: usize,
    /// Multiplies the exponents of the first two variables.
    pub stride: usize,
}

impl Shape {
    pub fn random(random: &mut Random) -> Self {
        Self {
            vars: 1 + random.below(4) as u32,
            degree: 1 + random.below(3),
            terms: 2 + random.below(5),
            bits: [2, 2, 12, 62, 100][random.below(5)],
            stride: [1, 1, 1, 2][random.below(4)],
        }
    }

    fn coefficient(self, random: &mut Random) -> Int {
        let words = self.bits.div_ceil(64);
        // Words of all ones make carries travel far.
        let mut word = || if random.chance(0.2) { u64::MAX } else { random.word() };
        let wide = (0..words).fold(Int::ZERO, |high, _| high << 64 | Int::from(word()));
        (wide >> (64 * words - self.bits)).max(Int::ONE) * if random.chance(0.5) { 1 } else { -1 }
    }

    /// Never zero.
    pub fn poly(self, random: &mut Random) -> Poly {
        let term = |_| {
            let powers = (0..self.vars).rev().map(|var| {
                let stride = if var < 2 { self.stride } else { 1 };
                (Var(var), (stride * random.below(self.degree + 1)) as u32)
            });
            (Monomial::from_powers(powers), self.coefficient(random))
        };
        let poly = Poly::from_terms((0..self.terms).map(term).collect());
        if poly.is_zero() { Poly::constant(1) } else { poly }
    }

    /// Irreducible by Eisenstein's criterion at 3: every coefficient in the chosen variable but
    /// the leading one is a multiple of 3, and the last is 3 itself.
    fn irreducible(self, random: &mut Random) -> Poly {
        let (var, degree) = (Var(random.below(self.vars as usize) as u32), 1 + random.below(3));
        let mut part = || {
            Shape { terms: 2, degree: 2, ..self }
                .poly(random)
                .coefficients(var)
                .swap_remove(0)
                .scaled(&3.into())
        };
        let mut parts = vec![Poly::constant(3)];
        parts.extend((0..degree).map(|_| part()));
        parts[degree] = &parts[degree] + &Poly::constant(1);
        // A shift hides the constant term.
        let shift = &Poly::var(var) + &part();
        let poly = Poly::from_coefficients(var, &parts);
        poly.substitute(var, &shift, &Poly::constant(1), &Budget::unlimited()).unwrap().normalized()
    }
}

fn random_point(random: &mut Random) -> impl Fn(Var) -> Rat + Copy + use<> {
    let seed = random.word();
    move |var| {
        let mut random = Random::new(seed ^ u64::from(var.0));
        Rat::ratio(random.between(-999, 999), random.between(1, 3))
    }
}

fn id_of(pool: &mut Pool, poly: &Poly) -> PolyId {
    match pool.intern(poly.clone()) {
        Normal::Multiple(_, id) => id,
        Normal::Constant(_) => panic!("{poly:?} is constant"),
    }
}

fn assert_factors(expected: &[(Poly, u32)]) {
    let (mut pool, budget) = (Pool::default(), Budget::unlimited());
    let powers: Vec<Poly> =
        expected.iter().map(|(poly, count)| poly.pow(*count, &budget).unwrap()).collect();
    let whole = id_of(&mut pool, &product(&powers));
    let mut counts = std::collections::BTreeMap::new();
    expected
        .iter()
        .for_each(|(poly, count)| *counts.entry(id_of(&mut pool, poly)).or_insert(0) += count);

    let parts = pool.square_free_factors(whole, &budget).unwrap();
    let powers: Vec<Poly> =
        parts.iter().map(|&(id, count)| pool[id].pow(count, &budget).unwrap()).collect();
    assert_eq!(product(&powers), pool[whole]);
    for (&factor, &count) in &counts {
        let holds = |part: &&(PolyId, u32)| {
            pool[part.0].div_exact(&pool[factor], &budget).unwrap().is_some()
        };
        assert_eq!(parts.iter().filter(holds).map(|part| part.1).collect::<Vec<_>>(), [count]);
    }
    assert_eq!(
        pool.factors(whole, &budget).unwrap().to_vec(),
        Vec::from_iter(counts),
        "{expected:?}"
    );
}

/// The determinant of the Sylvester matrix, by Gaussian elimination.
fn sylvester(left: &[Rat], right: &[Rat]) -> Rat {
    let size = left.len() + right.len() - 2;
    let mut rows = Vec::new();
    for (poly, other) in [(left, right), (right, left)] {
        for shift in 0..other.len() - 1 {
            let mut row = vec![Rat::ZERO; shift];
            row.extend(poly.iter().rev().cloned());
            row.resize(size, Rat::ZERO);
            rows.push(row);
        }
    }
    let mut determinant = Rat::ONE;
    for column in 0..size {
        let Some(found) = rows.iter().position(|row| !row[column].is_zero()) else {
            return Rat::ZERO;
        };
        let pivot = rows.remove(found);
        determinant =
            &determinant * &if found % 2 == 1 { -&pivot[column] } else { pivot[column].clone() };
        for row in &mut rows {
            let factor = &row[column] / &pivot[column];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, above)| *entry = &*entry - &(&factor * above));
        }
    }
    determinant
}

fn line_at(poly: &Poly, var: Var, point: impl Fn(Var) -> Rat + Copy) -> Vec<Rat> {
    poly.coefficients(var).iter().map(|coefficient| coefficient.evaluate(point)).collect()
}

#[test]
fn products_have_the_right_values_and_divide_back() {
    let (mut random, budget) = (Random::new(1), Budget::unlimited());
    for round in 0..200 {
        let mut shape = Shape { terms: 1 + random.below(14), ..Shape::random(&mut random) };
        shape.bits = [shape.bits, 63, 64, 192, 2100][random.below(5)];
        // Too many variables to pack.
        shape.vars = if round % 20 == 0 { 45 } else { shape.vars };
        let (left, right, point) =
            (shape.poly(&mut random), shape.poly(&mut random), random_point(&mut random));
        let both = left.mul(&right, &budget).unwrap();
        assert_eq!(both.evaluate(point), left.evaluate(point) * right.evaluate(point));
        assert_eq!(both.div_exact(&right, &budget).unwrap(), Some(left));
        let other = &both + &Shape { terms: 1, ..shape }.poly(&mut random);
        match other.div_exact(&right, &budget).unwrap() {
            Some(quotient) => assert_eq!(product(&[quotient, right]), other),
            None => assert!(right != Poly::constant(1)),
        }
    }
}

#[test]
fn partial_evaluation_scales_by_a_positive_constant() {
    let (mut random, budget) = (Random::new(2), Budget::unlimited());
    for _ in 0..200 {
        let poly = Shape::random(&mut random).poly(&mut random);
        let (point, chosen) = (random_point(&mut random), random.word());
        let value = |var: Var| (chosen >> var.0 & 1 == 1).then(|| point(var));
        let rest = poly.evaluate_partially(value, &budget).unwrap();
        let scale = |var: Var| Rat::from(value(var)?.denominator()).pow(poly.degree(var)).into();
        let expected = poly
            .vars()
            .into_iter()
            .filter_map(scale)
            .fold(poly.evaluate(point), |all, next: Rat| all * next);
        assert!(rest.vars().into_iter().all(|var| value(var).is_none()));
        assert_eq!(rest.evaluate(point), expected);
    }
}

#[test]
fn a_pseudo_remainder_keeps_the_sign_at_roots() {
    let (mut random, budget, var) = (Random::new(3), Budget::unlimited(), Var(0));
    for _ in 0..200 {
        let (shape, point) = (Shape::random(&mut random), random_point(&mut random));
        let root = &Poly::var(var).scaled(&point(var).denominator())
            - &Poly::constant(point(var).numerator());
        let divisor = product(&[root, Shape { terms: 2, ..shape }.poly(&mut random)]);
        let poly = Shape { degree: 5, ..shape }.poly(&mut random);
        let remainder = poly.pseudo_remainder(&divisor, var, &budget).unwrap();
        assert!(remainder.degree(var) < divisor.degree(var));
        if !divisor.leading_coefficient(var).evaluate(point).is_zero() {
            assert_eq!(remainder.evaluate(point).sign(), poly.evaluate(point).sign());
        }
    }
}

#[test]
fn a_gcd_divides_both_and_leaves_coprime_cofactors() {
    let (mut random, budget) = (Random::new(4), Budget::unlimited());
    for _ in 0..200 {
        let shape = Shape::random(&mut random);
        let content =
            Shape { vars: shape.vars - 1, terms: 1 + random.below(2), ..shape }.poly(&mut random);
        let common = product(&[
            content,
            Shape { vars: 1 + random.below(4) as u32, ..shape }.poly(&mut random),
        ]);
        let [left, right] = [(); 2].map(|()| product(&[shape.poly(&mut random), common.clone()]));
        let found = gcd(&left, &right, &budget).unwrap();
        assert_eq!(found, found.clone().normalized());
        assert!(found.div_exact(&common.primitive(), &budget).unwrap().is_some());
        let [left, right] =
            [left, right].map(|poly| poly.div_exact(&found, &budget).unwrap().unwrap());
        for var in left.vars() {
            let mut points = (0..3).map(|_| random_point(&mut random));
            assert!(points.any(|point| {
                !sylvester(&line_at(&left, var, point), &line_at(&right, var, point)).is_zero()
            }));
        }
    }
}

#[test]
fn planted_factors_are_all_found() {
    let mut random = Random::new(5);
    for _ in 0..120 {
        let shape = Shape::random(&mut random);
        let count = 1 + random.below(if shape.vars == 1 { 7 } else { 3 });
        let mut factors: Vec<_> = (0..count).map(|_| (shape.irreducible(&mut random), 1)).collect();
        if factors.iter().map(|factor| factor.0.terms().len()).product::<usize>() > 600 {
            continue;
        }
        factors[0].1 += u32::from(factors[0].0.terms().len() < 8 && random.chance(0.4));
        factors.extend(random.chance(0.2).then(|| (Poly::var(Var(1)), 2)));
        assert_factors(&factors);
    }
}

#[test]
fn factors_whose_images_mislead_are_found() {
    for factors in [
        &["x^2 + -1*y", "x^2 + -1*y^3*z^2", "x^4 + 4*y^4*z"][..],
        &["x^2 + y^2", "x + y", "x + -1*y", "x^4 + y^4"],
        &["x*y + z*w", "x*z + y*w", "x*w + y*z"],
        &["x^2*y^2 + -2", "x^2*y^2 + -3", "x*y + 1"],
        &["4611686018427387847*x^2*y^2 + x + 1", "x^2 + 4611686018427387847*y^2 + y"],
    ] {
        assert_factors(&factors.iter().map(|text| (parse(text), 1)).collect::<Vec<_>>());
    }
}

#[test]
fn a_cofactor_that_has_lost_all_variables_but_one_is_factored() {
    assert_factors(&["y^6 + x + 1", "x^2 + -2", "x^2 + -3"].map(|factor| (parse(factor), 1)));
}

#[test]
fn swinnerton_dyer_polynomials_stay_whole() {
    let (budget, mut poly, mut all) = (Budget::unlimited(), parse("x"), Vec::new());
    for prime in [2, 3, 5, 7, 11] {
        let shifted = poly.substitute(Var(0), &parse("x + y"), &parse("1"), &budget).unwrap();
        poly = resultant(&shifted, &parse(&format!("y^2 + -{prime}")), Var(1), &budget).unwrap();
        assert_factors(&[(poly.clone(), 1)]);
        all.push((poly.clone(), 1));
    }
    assert_eq!(poly.total_degree(), 32);
    assert_factors(&all[..4]);
}

#[test]
fn a_power_minus_one_has_a_cyclotomic_factor_for_each_divisor() {
    let mut cyclotomic: Vec<Poly> = Vec::new();
    for order in 1..=36usize {
        let divisors = (1..order).filter(|&divisor| order.is_multiple_of(divisor));
        let mut factors: Vec<Poly> =
            divisors.map(|divisor| cyclotomic[divisor - 1].clone()).collect();
        let new =
            parse(&format!("x^{order} + -1")).quotient(&product(&factors), &Budget::unlimited());
        cyclotomic.push(new.unwrap());
        factors.push(cyclotomic[order - 1].clone());
        assert_factors(&factors.into_iter().map(|factor| (factor, 1)).collect::<Vec<_>>());
    }
}

#[test]
fn eisenstein_polynomials_stay_whole_and_near_misses_split() {
    for text in ["x^5000 + -2", "2*x^7 + 9*x^3 + 3", "x^12 + 101*x^5 + 202"] {
        assert_factors(&[(parse(text), 1)]);
    }
    assert_factors(&[(parse("x^2 + 2*x + 2"), 1), (parse("x^2 + -2*x + 2"), 1)]);
}

#[test]
fn thousands_of_variables_cost_little() {
    let sum = |vars: std::ops::Range<u32>| {
        Poly::from_terms(
            vars.map(|var| (Monomial::power(Var(7 * var), 2), Int::from(var + 1))).collect(),
        )
    };
    let (mut pool, budget) = (Pool::default(), Budget::unlimited());
    let id = id_of(&mut pool, &product(&[sum(0..2000), sum(2000..2003)]));
    assert_eq!(pool.square_free_factors(id, &budget).unwrap().len(), 1);
    assert_eq!(pool.factors(id, &budget).unwrap().len(), 2);
    assert_eq!((pool.degree(id, Var(700)), pool.degree(id, Var(701))), (2, 0));
    assert!(budget.spent() < 5_000_000, "{}", budget.spent());
}

#[test]
fn resultants_and_discriminants_are_sylvester_determinants() {
    let (mut random, budget) = (Random::new(6), Budget::unlimited());
    for _ in 0..200 {
        let mut shape = Shape::random(&mut random);
        shape.degree = 1 + random.below([14, 6, 3, 3][shape.vars as usize - 1]);
        let (left, right) = (shape.poly(&mut random), shape.poly(&mut random));
        let (var, point) =
            (Var(random.below(shape.vars as usize) as u32), random_point(&mut random));
        let line = line_at(&left, var, point);
        let found = resultant(&left, &right, var, &budget).unwrap();
        assert_eq!(
            found.evaluate(point),
            sylvester(&line, &line_at(&right, var, point)),
            "{left:?}, {right:?}"
        );
        let (degree, leading) = (line.len() - 1, line[line.len() - 1].sign());
        if degree >= 2 && leading != Sign::Zero {
            let sign =
                sylvester(&line, &line_at(&left.derivative(var), var, point)).sign() * leading;
            let found =
                resultant::discriminant(&left, var, &budget).unwrap().evaluate(point).sign();
            assert_eq!(found, if degree % 4 >= 2 { -sign } else { sign });
        }
    }
}

#[test]
fn a_groebner_basis_is_canonical_and_reduces_its_ideal_to_zero() {
    let (mut random, budget) = (Random::new(7), Budget::unlimited());
    let basis = |texts: &[&str]| {
        groebner::basis(&texts.iter().map(|text| parse(text)).collect::<Vec<_>>(), &budget)
    };
    assert_eq!(basis(&["x*y + -1", "x^2", "0"]), Ok(vec![parse("1")]));
    assert_eq!(
        basis(&["x^2 + y^2 + -1", "x + -1*y"]),
        Ok(vec![parse("2*x^2 + -1"), parse("y + -1*x")])
    );
    assert_eq!(
        groebner::reduce(&parse("-1*y^2"), &[parse("-2*y + x")], &budget),
        Ok(parse("-1*x^2"))
    );
    for _ in 0..40 {
        let shape = Shape { vars: 3, degree: 1, terms: 3, bits: 2, stride: 1 };
        let [a, b, c, d] = [(); 4].map(|()| shape.poly(&mut random));
        let member = &product(&[a.clone(), c]) + &product(&[b.clone(), d]);
        let basis = groebner::basis(&[a.clone(), b.clone()], &budget).unwrap();
        assert!(groebner::reduce(&member, &basis, &budget).unwrap().is_zero());
        assert_eq!(groebner::basis(&[member, b, a], &budget).unwrap(), basis);
    }
}

#[test]
fn interruption_leaves_the_caches_sound() {
    fn project(pool: &mut Pool, budget: &Budget) -> Limited<Vec<(Poly, u32)>> {
        let left = id_of(pool, &product(&[parse("x^2*y + z^2 + 1"), parse("x^2 + y^2*z + -3")]));
        let right = id_of(pool, &product(&[parse("x^2 + y*x + z"), parse("x + y*z")]));
        let mut found = Vec::new();
        for normal in
            [pool.resultant(left, right, Var(0), budget)?, pool.discriminant(left, Var(0), budget)?]
        {
            let Normal::Multiple(_, id) = normal else { panic!("a projection is constant") };
            for factors in [pool.square_free_factors(id, budget)?, pool.factors(id, budget)?] {
                found.extend(factors.iter().map(|&(id, count)| (pool[id].clone(), count)));
            }
        }
        Ok(found)
    }
    let whole = Budget::unlimited();
    let expected = project(&mut Pool::default(), &whole).unwrap();
    for step in 1..20 {
        let mut pool = Pool::default();
        let short =
            Budget::new(Limits { work: Some(whole.spent() * step / 20), ..Limits::default() });
        assert!(project(&mut pool, &short).is_err());
        assert_eq!(project(&mut pool, &Budget::unlimited()).unwrap(), expected);
    }
}
