//! Dense univariate polynomials over a prime field, by the classical algorithms.

use super::Field;
use crate::budget::{Budget, Limited};
use crate::number::Int;

/// Field elements, ascending by degree, the last one not zero.
pub type Dense = Vec<u64>;

pub fn trim(poly: &mut Dense) {
    while poly.last() == Some(&0) {
        poly.pop();
    }
}

/// The work of `rows * columns` multiplications in a field.
fn work(rows: usize, columns: usize) -> u64 {
    2 + (rows * (columns + 4)) as u64 / 5
}

impl Field {
    pub fn image(self, coefficients: &[Int]) -> Dense {
        let mut image = coefficients.iter().map(|coefficient| self.int(coefficient)).collect();
        trim(&mut image);
        image
    }

    pub fn evaluate(self, poly: &[u64], point: u64) -> u64 {
        poly.iter().rev().fold(0, |sum, &coefficient| self.add(self.mul(sum, point), coefficient))
    }

    pub fn scale(self, poly: &mut [u64], factor: u64) {
        poly.iter_mut().for_each(|coefficient| *coefficient = self.mul(*coefficient, factor));
    }

    /// The multiple of a nonzero polynomial that has this leading coefficient.
    pub fn with_leading(self, mut poly: Dense, leading: u64) -> Dense {
        let factor = self.mul(leading, self.inverse(poly[poly.len() - 1]));
        self.scale(&mut poly, factor);
        poly
    }

    pub fn monic(self, poly: Dense) -> Dense {
        self.with_leading(poly, self.one())
    }

    pub fn derivative(self, poly: &[u64]) -> Dense {
        let term = |exponent: usize| self.mul(poly[exponent], self.word(exponent as u64));
        let mut derivative = (1..poly.len()).map(term).collect();
        trim(&mut derivative);
        derivative
    }

    /// Adds `factor * row` to the start of `sum`.
    #[inline]
    pub fn add_multiple(self, sum: &mut [u64], factor: u64, row: &[u64]) {
        for (sum, &entry) in sum.iter_mut().zip(row) {
            *sum = self.add(*sum, self.mul(factor, entry));
        }
    }

    pub fn subtract(self, poly: &mut Dense, other: &[u64]) {
        poly.resize(poly.len().max(other.len()), 0);
        poly.iter_mut().zip(other).for_each(|(left, &right)| *left = self.sub(*left, right));
        trim(poly);
    }

    pub fn product(self, left: &[u64], right: &[u64], budget: &Budget) -> Limited<Dense> {
        if left.is_empty() || right.is_empty() {
            return Ok(Dense::new());
        }
        let mut product = Vec::with_capacity(left.len() + right.len() - 1);
        for degree in 0..left.len() + right.len() - 1 {
            let top = degree.min(right.len() - 1);
            let factors = &left[degree - top..];
            budget.spend(1 + factors.len().min(top) as u64 / 8)?;
            product.push(self.dot(factors.iter().zip(right[..=top].iter().rev())));
        }
        Ok(product)
    }

    /// Returns the quotient, and leaves the remainder in `poly`.
    pub fn divide(self, poly: &mut Dense, divisor: &[u64], budget: &Budget) -> Limited<Dense> {
        let degree = divisor.len() - 1;
        if poly.len() <= degree {
            return Ok(Dense::new());
        }
        let inverse = self.inverse(divisor[degree]);
        // Each coefficient is one dot product with the quotient, which grows in the top of `poly`.
        for position in (0..poly.len()).rev() {
            let known = &poly[degree.max(position + 1)..];
            let factors = &divisor[..degree.min(position + 1)];
            budget.spend(1 + known.len().min(factors.len()) as u64 / 8)?;
            let rest = self.sub(poly[position], self.dot(known.iter().zip(factors.iter().rev())));
            poly[position] = if position >= degree { self.mul(rest, inverse) } else { rest };
        }
        let quotient = poly.split_off(degree);
        trim(poly);
        Ok(quotient)
    }

    pub fn product_modulo(
        self,
        left: &[u64],
        right: &[u64],
        modulus: &[u64],
        budget: &Budget,
    ) -> Limited<Dense> {
        let mut product = self.product(left, right, budget)?;
        self.divide(&mut product, modulus, budget)?;
        Ok(product)
    }

    /// Replaces `poly` by the remainder of a multiple of it, and returns the multiplier. On short
    /// polynomials that is cheaper than the inversion that a true remainder needs.
    fn pseudo_reduce(self, poly: &mut Dense, divisor: &[u64], budget: &Budget) -> Limited<u64> {
        let (degree, mut multiplier) = (divisor.len() - 1, self.one());
        let steps = poly.len().saturating_sub(degree);
        if steps * poly.len() > 200 {
            return self.divide(poly, divisor, budget).map(|_| multiplier);
        }
        budget.spend(work(steps, poly.len()))?;
        let leading = divisor[degree];
        for shift in (0..steps).rev() {
            let factor = self.neg(poly[shift + degree]);
            poly.truncate(shift + degree);
            let (low, high) = poly.split_at_mut(shift);
            self.scale(low, leading);
            for (entry, &other) in high.iter_mut().zip(divisor) {
                *entry = self.mul_add_mul(*entry, leading, other, factor);
            }
            multiplier = self.mul(multiplier, leading);
        }
        trim(poly);
        Ok(multiplier)
    }

    /// Not monic.
    pub fn gcd(self, mut left: Dense, mut right: Dense, budget: &Budget) -> Limited<Dense> {
        while right.len() > 1 {
            self.pseudo_reduce(&mut left, &right, budget)?;
            std::mem::swap(&mut left, &mut right);
        }
        Ok(if right.is_empty() { left } else { right })
    }

    pub fn is_square_free(self, poly: &[u64], budget: &Budget) -> Limited<bool> {
        Ok(self.gcd(poly.to_vec(), self.derivative(poly), budget)?.len() == 1)
    }

    /// `None` unless the two are coprime.
    pub fn inverse_modulo(
        self,
        poly: &[u64],
        modulus: &[u64],
        budget: &Budget,
    ) -> Limited<Option<Dense>> {
        let (mut large, mut small) = (modulus.to_vec(), poly.to_vec());
        self.divide(&mut small, modulus, budget)?;
        let (mut previous, mut current) = (Dense::new(), vec![self.one()]);
        while small.len() > 1 {
            let quotient = self.divide(&mut large, &small, budget)?;
            self.subtract(&mut previous, &self.product(&quotient, &current, budget)?);
            std::mem::swap(&mut large, &mut small);
            std::mem::swap(&mut previous, &mut current);
        }
        let Some(&unit) = small.first() else { return Ok(None) };
        self.scale(&mut current, self.inverse(unit));
        Ok(Some(current))
    }

    /// The resultant of nonzero polynomials, which it overwrites, as a numerator and a nonzero
    /// denominator.
    pub fn resultant<'a>(
        self,
        mut left: &'a mut Dense,
        mut right: &'a mut Dense,
        budget: &Budget,
    ) -> Limited<(u64, u64)> {
        let (mut top, mut bottom) = (self.one(), self.one());
        while right.len() > 1 {
            let (degree, other_degree) = (left.len() - 1, right.len() - 1);
            let multiplier = self.pseudo_reduce(left, right, budget)?;
            if left.is_empty() {
                return Ok((0, bottom));
            }
            let drop = (degree + 1 - left.len()) as u64;
            top = self.mul(top, self.pow(right[other_degree], drop));
            top = if degree & other_degree & 1 == 1 { self.neg(top) } else { top };
            bottom = self.mul(bottom, self.pow(multiplier, other_degree as u64));
            std::mem::swap(&mut left, &mut right);
        }
        Ok((self.mul(top, self.pow(right[0], left.len() as u64 - 1)), bottom))
    }

    /// Turns the coefficients of `p(x)` into those of `p(x + offset)`.
    pub fn shift(self, poly: &mut [u64], offset: u64, budget: &Budget) -> Limited<()> {
        for start in (1..poly.len()).rev() {
            budget.spend(work(1, poly.len() - start))?;
            for index in start..poly.len() {
                poly[index - 1] = self.add(poly[index - 1], self.mul(poly[index], offset));
            }
        }
        Ok(())
    }
}
