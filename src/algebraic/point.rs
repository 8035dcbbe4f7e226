//! Points with algebraic coordinates, and the sign of a polynomial at one.
//!
//! Intervals of growing precision find every nonzero sign. Zero is proved by reduction modulo the
//! minimal polynomials or, where coordinates depend on one another, by Liouville's inequality: a
//! nonzero algebraic number of known degree and height cannot be very small.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Real;
use super::real::Repr;
use super::root::Root;
use crate::budget::{Budget, Limited};
use crate::number::{Int, Interval, Rat, Sign, int};
use crate::poly::{Poly, Var};

/// Values for some variables.
#[derive(Clone, Debug, Default)]
pub struct Point(Vec<Option<Real>>);

impl Point {
    #[inline]
    pub fn get(&self, var: Var) -> Option<&Real> {
        self.0.get(var.index())?.as_ref()
    }

    pub fn set(&mut self, var: Var, value: Real) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, None);
        }
        self.0[var.index()] = Some(value);
    }

    #[inline]
    pub(super) fn coordinate(&self, var: Var) -> &Real {
        self.get(var).expect("the variable has a value")
    }
}

/// Every variable of `poly` must have a value.
pub fn sign_at(poly: &Poly, point: &Point, budget: &Budget) -> Limited<Sign> {
    sign_with(poly, &|var| point.coordinate(var), budget)
}

/// The sign, if floating point can tell it.
pub fn quick_sign_at(poly: &Poly, point: &Point, budget: &Budget) -> Limited<Option<Sign>> {
    budget.spend(2 + 3 * poly.terms().len() as u64)?;
    Ok(float_value(poly, &|var| point.coordinate(var)).sign())
}

pub(super) fn sign_with<'a>(
    poly: &Poly,
    value: &impl Fn(Var) -> &'a Real,
    budget: &Budget,
) -> Limited<Sign> {
    budget.spend(2 + 3 * poly.terms().len() as u64)?;
    match float_value(poly, value).sign() {
        Some(sign) => Ok(sign),
        None => match short_coefficients(poly, None, value) {
            Some([value, _]) => Ok(value.sign()),
            None => Residue::new(poly, None, value, budget)?.sign(budget),
        },
    }
}

/// The coefficients of one and of `free`, if `poly` is linear in it and every number on the way is
/// a rational that fits in machine words. That is the usual case in a large problem.
pub(super) fn short_coefficients<'a>(
    poly: &Poly,
    free: Option<Var>,
    value: &impl Fn(Var) -> &'a Real,
) -> Option<[Rat; 2]> {
    const HIGHEST_EXPONENT: u32 = 4;
    let short = |number: Rat| number.is_short().then_some(number);
    let mut sums = [Rat::ZERO, Rat::ZERO];
    for (monomial, factor) in poly.terms() {
        let (mut product, mut degree) = (Rat::from(i64::try_from(factor).ok()?), 0);
        for &(var, exponent) in monomial.powers() {
            if Some(var) == free {
                degree = exponent as usize;
            } else {
                let base = value(var)
                    .as_rational()
                    .filter(|base| base.is_short() && exponent <= HIGHEST_EXPONENT)?;
                product = (0..exponent).try_fold(product, |product, _| short(product * base))?;
            }
        }
        let sum = sums.get_mut(degree)?;
        *sum = short(&*sum + product)?;
    }
    Some(sums)
}

fn float_value<'a>(poly: &Poly, value: &impl Fn(Var) -> &'a Real) -> Interval {
    let terms =
        poly.terms().iter().filter_map(|term| float_term(&term.1, term.0.powers().iter(), value));
    terms.fold(Interval::ZERO, |sum, term| sum + term)
}

/// `None` if a factor is zero.
#[inline]
pub(super) fn float_term<'a, 'b>(
    coefficient: &Int,
    powers: impl Iterator<Item = &'b (Var, u32)>,
    value: &impl Fn(Var) -> &'a Real,
) -> Option<Interval> {
    let mut product = Interval::from(coefficient);
    for &(var, exponent) in powers {
        let bounds = value(var).bounds();
        if bounds == Interval::ZERO {
            return None;
        }
        product = product * bounds.pow(exponent);
    }
    Some(product)
}

/// What is left of a polynomial at a point once all cheap exact knowledge is used. It is a positive
/// multiple of the original there.
pub(super) struct Residue {
    /// Of lower degree in each coordinate than its minimal polynomial.
    pub poly: Poly,
    /// Irrational, different in magnitude, and held by their minimal polynomials.
    pub coordinates: Vec<(Var, Arc<Root>)>,
}

impl Residue {
    /// All variables but `free` take their values.
    pub fn new<'a>(
        poly: &Poly,
        free: Option<Var>,
        value: &impl Fn(Var) -> &'a Real,
        budget: &Budget,
    ) -> Limited<Residue> {
        let rational = |var| (Some(var) != free).then(|| value(var).as_rational().cloned())?;
        let mut poly = poly.evaluate_partially(rational, budget)?;
        let mut coordinates: Vec<(Var, Arc<Root>)> = Vec::new();
        let mut powers = poly.terms().iter().flat_map(|term| term.0.powers());
        if powers.all(|power| Some(power.0) == free) {
            return Ok(Residue { poly, coordinates });
        }
        for var in poly.vars().into_iter().filter(|&var| Some(var) != free) {
            match value(var).normalized(budget)?.0 {
                Repr::Rational(value) => {
                    poly =
                        poly.evaluate_partially(|it| (it == var).then(|| value.clone()), budget)?
                }
                Repr::Deferred(_) => unreachable!("the value is normalized"),
                Repr::Root(root) => match twin(&root, &coordinates, budget)? {
                    Some(twin) => poly = poly.substitute(var, &twin, &Poly::constant(1), budget)?,
                    None => coordinates.push((var, root)),
                },
            }
        }
        let mut residue = Residue { poly, coordinates };
        residue.reduce(budget)?;
        residue.drop_absent();
        if residue.coordinates.len() > 1 {
            residue.expand_origins(free, budget)?;
            residue.drop_absent();
        }
        Ok(residue)
    }

    /// Takes remainders modulo the minimal polynomials.
    pub fn reduce(&mut self, budget: &Budget) -> Limited<()> {
        for (var, root) in &self.coordinates {
            if self.poly.degree(*var) as usize >= root.poly().degree() {
                let minimal = root.poly().to_poly(*var);
                self.poly = self.poly.pseudo_remainder(&minimal, *var, budget)?.primitive();
            }
        }
        Ok(())
    }

    fn drop_absent(&mut self) {
        self.coordinates.retain(|(var, _)| self.poly.degree(*var) > 0);
    }

    fn sign(&self, budget: &Budget) -> Limited<Sign> {
        if self.coordinates.is_empty() {
            return Ok(self.poly.leading_sign());
        }
        let zero_bits = self.zero_bits();
        let mut precision = 96;
        loop {
            let Ball { center, radius } = self.ball(precision, budget)?;
            if int::abs(&center) > radius {
                return Ok(int::sign(&center));
            }
            let lost_bits = int::bits(&radius) + 1;
            let enough = zero_bits.saturating_add(lost_bits);
            if precision >= enough {
                return Ok(Sign::Zero);
            }
            precision = (3 * precision).min(enough.saturating_add(16));
        }
    }

    /// A nonzero value is at least two to the minus this in magnitude: its degree times a bound on
    /// its Weil height, where Landau's inequality bounds the heights of the coordinates.
    fn zero_bits(&self) -> usize {
        let length: Int = self.poly.terms().iter().map(|term| int::abs(&term.1)).sum();
        let (mut degree, mut height) = (1usize, int::bits(&length));
        for (var, root) in &self.coordinates {
            let length: Int = root.poly().coefficients().iter().map(int::abs).sum();
            let weight = self.poly.degree(*var) as usize * int::bits(&length);
            height += weight.div_ceil(root.poly().degree());
            degree = degree.saturating_mul(root.poly().degree());
        }
        degree.saturating_mul(height)
    }

    /// Encloses the value, in units of `2^-precision`.
    fn ball(&self, precision: usize, budget: &Budget) -> Limited<Ball> {
        let one = Ball { center: Int::ONE << precision, radius: Int::ZERO };
        let mut powers = FxHashMap::default();
        for (var, root) in &self.coordinates {
            let bracket = root.refined(precision as isize, budget)?;
            let center = (bracket.low << precision) >> bracket.shift;
            let base = Ball { center, radius: Int::from(2) };
            let mut list = vec![base.clone()];
            for known in 1..self.poly.degree(*var) as usize {
                list.push(list[known - 1].times(&base, precision, budget)?);
            }
            powers.insert(*var, list);
        }
        let mut sum = Ball { center: Int::ZERO, radius: Int::ZERO };
        for (monomial, coefficient) in self.poly.terms() {
            let mut factors = monomial.powers().iter().map(|it| &powers[&it.0][it.1 as usize - 1]);
            let mut product = factors.next().unwrap_or(&one).clone();
            for factor in factors {
                product = product.times(factor, precision, budget)?;
            }
            budget.spend(12 + int::product_work(int::words(coefficient), precision as u64 / 32))?;
            sum.center += product.center * coefficient;
            sum.radius += product.radius * int::abs(coefficient);
        }
        Ok(sum)
    }
}

/// The variable among `known`, or its negation, that has the value `root`.
fn twin(root: &Root, known: &[(Var, Arc<Root>)], budget: &Budget) -> Limited<Option<Poly>> {
    let overlap =
        |left: Interval, right: Interval| left.low <= right.high && right.low <= left.high;
    for (var, other) in known {
        if overlap(root.bounds(), other.bounds()) && root.compare(other, budget)?.is_eq() {
            return Ok(Some(Poly::var(*var)));
        }
        if overlap(-root.bounds(), other.bounds()) && root.negated().compare(other, budget)?.is_eq()
        {
            return Ok(Some(-Poly::var(*var)));
        }
    }
    Ok(None)
}

/// A fixed-point number with a bound on its error.
#[derive(Clone)]
struct Ball {
    center: Int,
    radius: Int,
}

impl Ball {
    fn times(&self, other: &Ball, precision: usize, budget: &Budget) -> Limited<Ball> {
        let words = int::words(&self.center);
        budget.spend(25 + words + int::product_work(words, int::words(&other.center)))?;
        let error = int::abs(&self.center) * &other.radius
            + (int::abs(&other.center) + &other.radius) * &self.radius;
        let center = (&self.center * &other.center) >> precision;
        Ok(Ball { center, radius: (error >> precision) + Int::from(2) })
    }
}
