//! Dense polynomials in one variable over the integers.

mod gcd;
mod hensel;
mod zassenhaus;

use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Limited};
use crate::number::{Int, Rat, Sign, int};
use dashu_int::ops::DivRem;

/// Coefficients ascending by degree, the last one not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct UPoly(Vec<Int>);

impl UPoly {
    pub fn new(mut coefficients: Vec<Int>) -> Self {
        while coefficients.last().is_some_and(Int::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The polynomial must have at most one variable.
    pub fn from_poly(poly: &Poly) -> Self {
        debug_assert!(poly.vars().len() <= 1);
        let len = poly.terms().first().map_or(0, |term| term.0.total_degree() as usize + 1);
        let mut coefficients = vec![Int::ZERO; len];
        for (monomial, coefficient) in poly.terms() {
            coefficients[monomial.total_degree() as usize] = coefficient.clone();
        }
        Self(coefficients)
    }

    pub fn to_poly(&self, var: Var) -> Poly {
        let terms = self.0.iter().enumerate().rev().filter(|term| !term.1.is_zero());
        let term =
            |(degree, value): (usize, &Int)| (Monomial::power(var, degree as u32), value.clone());
        Poly::from_sorted(terms.map(term).collect())
    }

    /// Empty for the zero polynomial.
    pub fn coefficients(&self) -> &[Int] {
        &self.0
    }

    /// Zero for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn derivative(&self) -> UPoly {
        Self((1..self.0.len()).map(|degree| &self.0[degree] * degree).collect())
    }

    /// Divides by the content, which keeps the sign at every point.
    pub fn primitive(&self) -> UPoly {
        self.divided_by(&int::content(self.0.iter()))
    }

    pub fn sign_at(&self, point: &Rat) -> Sign {
        let (top, bottom) = (point.numerator(), point.denominator());
        let (mut sum, mut scale) = (Int::ZERO, Int::ONE);
        for coefficient in self.0.iter().rev() {
            sum = sum * &top + coefficient * &scale;
            scale *= &bottom;
        }
        int::sign(&sum)
    }

    #[cfg(test)]
    pub fn mul(&self, other: &UPoly, budget: &Budget) -> Limited<UPoly> {
        product(&self.0, &other.0, budget).map(Self::new)
    }

    /// `None` unless the quotient has integer coefficients and there is no remainder.
    pub fn div_exact(&self, divisor: &UPoly, budget: &Budget) -> Limited<Option<UPoly>> {
        let Some((leading, lower)) = divisor.0.split_last() else { return Ok(None) };
        if self.is_zero() {
            return Ok(Some(UPoly::default()));
        }
        if self.0.len() <= lower.len() {
            return Ok(None);
        }
        let (mut rest, divisor_words) = (self.0.clone(), words(&divisor.0));
        for position in (lower.len()..rest.len()).rev() {
            let (factor, remainder) = (&rest[position]).div_rem(leading);
            if !remainder.is_zero() {
                return Ok(None);
            }
            let step = int::product_work(int::words(&factor), divisor_words);
            budget.spend(step * divisor.0.len() as u64)?;
            subtract_multiple(&mut rest[position - lower.len()..], &factor, lower);
            rest[position] = factor;
        }
        let quotient = rest.split_off(lower.len());
        Ok(rest.iter().all(Int::is_zero).then_some(Self(quotient)))
    }

    fn leading(&self) -> &Int {
        &self.0[self.degree()]
    }

    fn divided_by(&self, divisor: &Int) -> UPoly {
        if divisor.is_one() {
            return self.clone();
        }
        Self(self.0.iter().map(|coefficient| coefficient / divisor).collect())
    }

    /// The primitive multiple with a positive leading coefficient.
    fn normalized(&self) -> UPoly {
        let content = int::content(self.0.iter());
        let negative = self.0.last().is_some_and(|leading| *leading < Int::ZERO);
        self.divided_by(&if negative { -content } else { content })
    }
}

fn words(coefficients: &[Int]) -> u64 {
    coefficients.iter().map(int::words).max().unwrap_or(1)
}

fn subtract_multiple(sum: &mut [Int], factor: &Int, row: &[Int]) {
    if !factor.is_zero() {
        sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum -= factor * entry);
    }
}

fn product(left: &[Int], right: &[Int], budget: &Budget) -> Limited<Vec<Int>> {
    let mut product = vec![Int::ZERO; (left.len() + right.len()).saturating_sub(1)];
    let row_work = int::product_work(words(left), words(right)) * right.len() as u64;
    for (degree, factor) in left.iter().enumerate().filter(|term| !term.1.is_zero()) {
        budget.spend(row_work)?;
        product[degree..].iter_mut().zip(right).for_each(|(sum, entry)| *sum += factor * entry);
    }
    Ok(product)
}
