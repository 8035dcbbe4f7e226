//! The sparse multivariate polynomial and its ring operations.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Add, Neg, Sub};

use super::{Monomial, Var};
use crate::budget::{Budget, Limited};
use crate::number::{Int, Rat, Sign, int};

/// Terms with nonzero coefficients, in descending monomial order.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Poly(Vec<(Monomial, Int)>);

impl Poly {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn constant(value: impl Into<Int>) -> Self {
        Self::term(Monomial::one(), value.into())
    }

    pub fn var(var: Var) -> Self {
        Self::term(Monomial::power(var, 1), Int::ONE)
    }

    pub fn term(monomial: Monomial, coefficient: Int) -> Self {
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    /// The sum of terms given in any order.
    pub fn from_terms(mut terms: Vec<(Monomial, Int)>) -> Self {
        terms.sort_by(|left, right| right.0.cmp(&left.0));
        terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                kept.1 += &next.1;
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    /// The terms must be descending and not zero.
    pub(super) fn from_sorted(terms: Vec<(Monomial, Int)>) -> Self {
        debug_assert!(terms.is_sorted_by(|left, right| left.0 > right.0));
        Self(terms)
    }

    /// The inverse of [`Poly::coefficients`].
    pub fn from_coefficients(var: Var, coefficients: &[Poly]) -> Self {
        let mut terms = Vec::new();
        for (exponent, coefficient) in coefficients.iter().enumerate().rev() {
            let power = Monomial::power(var, exponent as u32);
            terms.extend(
                coefficient.0.iter().map(|(rest, factor)| (rest.times(&power), factor.clone())),
            );
        }
        Self::from_terms(terms)
    }

    pub fn terms(&self) -> &[(Monomial, Int)] {
        &self.0
    }

    pub fn into_terms(self) -> Vec<(Monomial, Int)> {
        self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|term| term.0.is_one())
    }

    pub fn constant_term(&self) -> Int {
        self.0.last().filter(|term| term.0.is_one()).map_or(Int::ZERO, |term| term.1.clone())
    }

    pub fn leading_sign(&self) -> Sign {
        self.0.first().map_or(Sign::Zero, |term| int::sign(&term.1))
    }

    /// Zero for the zero polynomial.
    pub fn degree(&self, var: Var) -> u32 {
        self.0.iter().map(|term| term.0.degree(var)).max().unwrap_or(0)
    }

    pub fn total_degree(&self) -> u32 {
        self.0.iter().map(|term| term.0.total_degree()).max().unwrap_or(0)
    }

    /// In ascending order.
    pub fn vars(&self) -> Vec<Var> {
        self.degrees().powers().iter().rev().map(|power| power.0).collect()
    }

    /// Each variable to the power of its degree.
    pub fn degrees(&self) -> Monomial {
        const FEW_VARS: usize = 16;
        let mut terms = self.0.iter();
        let mut degrees = Monomial::one();
        while degrees.powers().len() <= FEW_VARS {
            let Some((monomial, _)) = terms.next() else { return degrees };
            degrees.raise_to(monomial);
        }
        let mut powers = degrees.powers().to_vec();
        powers.extend(terms.flat_map(|term| term.0.powers()));
        powers.sort_unstable_by(|left, right| right.cmp(left));
        powers.dedup_by_key(|power| power.0);
        Monomial::from_powers(powers)
    }

    /// The length in bits of the longest coefficient.
    pub fn coefficient_bits(&self) -> usize {
        self.0.iter().map(|term| int::bits(&term.1)).max().unwrap_or(0)
    }

    /// The length in words of the longest coefficient.
    pub fn coefficient_words(&self) -> u64 {
        self.0.iter().map(|term| int::words(&term.1)).max().unwrap_or(1)
    }

    /// The coefficients of `var^0, var^1, ...` up to the degree.
    pub fn coefficients(&self, var: Var) -> Vec<Poly> {
        let mut coefficients = vec![Poly::zero(); self.degree(var) as usize + 1];
        for (monomial, factor) in &self.0 {
            coefficients[monomial.degree(var) as usize]
                .0
                .push((monomial.without(var), factor.clone()));
        }
        coefficients
    }

    pub fn leading_coefficient(&self, var: Var) -> Poly {
        Poly(self.leading_terms(var).map(|term| (term.0.without(var), term.1.clone())).collect())
    }

    /// The number of terms of the leading coefficient.
    pub(super) fn leading_len(&self, var: Var) -> usize {
        self.leading_terms(var).count()
    }

    fn leading_terms(&self, var: Var) -> impl Iterator<Item = &(Monomial, Int)> {
        let degree = self.degree(var);
        self.0.iter().filter(move |term| term.0.degree(var) == degree)
    }

    /// The nonzero coefficients, as a polynomial in all the variables that `kept` lacks.
    pub(super) fn parts_in(&self, kept: &Monomial) -> Vec<Poly> {
        let mut parts = BTreeMap::<Option<Monomial>, Poly>::new();
        for (monomial, factor) in &self.0 {
            let inner = monomial.restricted_to(kept);
            parts.entry(monomial.over(&inner)).or_default().0.push((inner, factor.clone()));
        }
        parts.into_values().collect()
    }

    /// The gcd of the monomials.
    pub fn monomial_content(&self) -> Monomial {
        let mut monomials = self.0.iter().rev().map(|term| &term.0);
        let mut common = monomials.next().cloned().unwrap_or_default();
        while let Some(monomial) = monomials.next().filter(|_| !common.is_one()) {
            common = common.gcd(monomial);
        }
        common
    }

    /// Division by a monomial that divides every term.
    pub(super) fn over(&self, divisor: &Monomial) -> Cow<'_, Poly> {
        if divisor.is_one() {
            return Cow::Borrowed(self);
        }
        let lower = |monomial: &Monomial| monomial.over(divisor).expect("the monomial divides");
        Cow::Owned(Poly(self.0.iter().map(|term| (lower(&term.0), term.1.clone())).collect()))
    }

    pub fn derivative(&self, var: Var) -> Poly {
        let lower = |&(other, exponent): &(Var, u32)| (other, exponent - u32::from(other == var));
        let terms = self.0.iter().filter_map(|(monomial, factor)| {
            let exponent = monomial.degree(var);
            (exponent > 0).then(|| {
                (Monomial::from_powers(monomial.powers().iter().map(lower)), factor * exponent)
            })
        });
        Poly(terms.collect())
    }

    /// With each variable replaced by its image.
    pub fn renamed(&self, image: impl Fn(Var) -> Var) -> Poly {
        let terms = self.terms().iter().map(|(monomial, factor)| {
            let powers = monomial.powers().iter();
            let powers = powers.map(|&(var, exponent)| Monomial::power(image(var), exponent));
            (powers.fold(Monomial::one(), |all, power| all.times(&power)), factor.clone())
        });
        Poly::from_terms(terms.collect())
    }

    pub fn scaled(&self, factor: &Int) -> Poly {
        self.times_term(&Monomial::one(), factor)
    }

    pub fn times_term(&self, monomial: &Monomial, factor: &Int) -> Poly {
        if factor.is_zero() {
            return Poly::zero();
        }
        Poly(self.0.iter().map(|term| (term.0.times(monomial), &term.1 * factor)).collect())
    }

    /// The gcd of the coefficients, never negative.
    pub fn content(&self) -> Int {
        int::content(self.0.iter().map(|term| &term.1))
    }

    /// Divides by the content, which keeps the sign at every point.
    pub fn primitive(mut self) -> Poly {
        let content = self.content();
        if !content.is_one() {
            self.0.iter_mut().for_each(|term| term.1 /= &content);
        }
        self
    }

    /// The primitive multiple with a positive leading coefficient.
    pub(super) fn normalized(self) -> Poly {
        if self.leading_sign() == Sign::Negative { -self } else { self }.primitive()
    }

    pub fn pow(&self, exponent: u32, budget: &Budget) -> Limited<Poly> {
        match exponent {
            0 => Ok(Poly::constant(1)),
            1 => Ok(self.clone()),
            _ if exponent.is_multiple_of(2) => self.mul(self, budget)?.pow(exponent / 2, budget),
            _ => self.pow(exponent - 1, budget)?.mul(self, budget),
        }
    }

    /// `self[var := top / bottom] * bottom^d`, where `d` is the degree of `self` in `var`.
    pub fn substitute(
        &self,
        var: Var,
        top: &Poly,
        bottom: &Poly,
        budget: &Budget,
    ) -> Limited<Poly> {
        budget.spend(4 * self.0.len() as u64)?;
        let mut coefficients = self.coefficients(var);
        let mut result = coefficients.pop().unwrap_or_default();
        let mut scale = Poly::constant(1);
        for coefficient in coefficients.iter().rev() {
            scale = scale.mul(bottom, budget)?;
            result = Poly::sum_of_products(
                &[(false, &result, top), (false, coefficient, &scale)],
                budget,
            )?;
        }
        Ok(result)
    }

    pub fn evaluate(&self, value: impl Fn(Var) -> Rat) -> Rat {
        self.0.iter().fold(Rat::ZERO, |sum, (monomial, factor)| {
            let powers = monomial.powers().iter();
            sum + powers.fold(Rat::from(factor), |product, &(var, exponent)| {
                product * value(var).pow(exponent)
            })
        })
    }

    fn merge(&self, other: &Poly, adjust: impl Fn(&Int) -> Int) -> Poly {
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        let mut rest = self.0.iter().peekable();
        for (monomial, factor) in &other.0 {
            while let Some(term) = rest.next_if(|term| term.0 > *monomial) {
                terms.push(term.clone());
            }
            let mut sum = adjust(factor);
            if let Some(term) = rest.next_if(|term| term.0 == *monomial) {
                sum += &term.1;
            }
            if !sum.is_zero() {
                terms.push((monomial.clone(), sum));
            }
        }
        terms.extend(rest.cloned());
        Poly(terms)
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        self.merge(other, Int::clone)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        self.merge(other, |factor| -factor)
    }
}

impl Neg for Poly {
    type Output = Poly;
    fn neg(mut self) -> Poly {
        self.0.iter_mut().for_each(|term| term.1 = -std::mem::take(&mut term.1));
        self
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return out.write_str("0");
        }
        for (position, (monomial, factor)) in self.0.iter().enumerate() {
            write!(out, "{}{factor}", if position > 0 { " + " } else { "" })?;
            for (var, exponent) in monomial.powers() {
                write!(out, "*{var:?}^{exponent}")?;
            }
        }
        Ok(())
    }
}
