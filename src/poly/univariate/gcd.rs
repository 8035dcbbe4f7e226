//! Brown's modular gcd (1971) and Yun's square-free decomposition (1976), in one variable.

use super::{UPoly, words};
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};
use crate::poly::modular::{Field, Remainders};
use crate::poly::trace::traced;

impl UPoly {
    /// The gcd over the rationals: primitive, with a positive leading coefficient.
    pub fn gcd(&self, other: &UPoly, budget: &Budget) -> Limited<UPoly> {
        traced("kernel::gcd", &[self, other], || self.modular_gcd(other, budget))
    }

    pub(in crate::poly) fn modular_gcd(&self, other: &UPoly, budget: &Budget) -> Limited<UPoly> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self }.normalized());
        }
        let (long, short) =
            if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let image_work = 8 + long.0.len() as u64 * (words(&long.0) + words(&short.0)) / 2;
        let mut remainders = Remainders::new(short.0.len() + 1);
        let mut primes = Field::large();
        loop {
            let field = primes.next().expect("primes never run out");
            budget.spend(image_work)?;
            let (left, right) = (field.image(&long.0), field.image(&short.0));
            if left.len() < long.0.len() || right.len() < short.0.len() {
                continue;
            }
            // No image has a lower degree than the gcd, and all but finitely many have the same.
            let image = field.gcd(left, right, budget)?;
            if image.len() == 1 {
                return Ok(UPoly(vec![Int::ONE]));
            }
            if image.len() > remainders.values.len() {
                continue;
            }
            if image.len() == short.0.len() {
                let candidate = short.normalized();
                if long.div_exact(&candidate, budget)?.is_some() {
                    return Ok(candidate);
                }
                continue;
            }
            if image.len() < remainders.values.len() {
                remainders = Remainders::new(image.len());
            }
            let leading = field.int(&int::gcd(long.leading(), short.leading()));
            remainders.add(field, &field.with_leading(image, leading), budget)?;
            if remainders.look_settled() {
                let candidate = UPoly::new(remainders.values.clone()).normalized();
                if short.div_exact(&candidate, budget)?.is_some()
                    && long.div_exact(&candidate, budget)?.is_some()
                {
                    return Ok(candidate);
                }
            }
        }
    }

    /// Coprime square-free factors with their multiplicities, ascending by those. Each is
    /// nonconstant and primitive, with a positive leading coefficient.
    pub fn square_free(&self, budget: &Budget) -> Limited<Vec<(UPoly, u32)>> {
        traced("kernel::square-free", &[self], || self.yun(budget))
    }

    pub(in crate::poly) fn yun(&self, budget: &Budget) -> Limited<Vec<(UPoly, u32)>> {
        budget.spend(4 + self.0.len() as u64 * words(&self.0))?;
        let mut rest = self.normalized();
        if rest.degree() <= 1 {
            return Ok(if rest.degree() == 1 { vec![(rest, 1)] } else { Vec::new() });
        }
        let mut slope = rest.derivative();
        let mut factors = Vec::new();
        for multiplicity in 0.. {
            let factor = rest.gcd(&slope, budget)?;
            if factor.degree() > 0 {
                rest = rest.quotient(&factor, budget)?;
                slope = slope.quotient(&factor, budget)?;
                factors.extend((multiplicity > 0).then_some((factor, multiplicity)));
            } else if multiplicity == 0 {
                return Ok(vec![(rest, 1)]);
            }
            if rest.degree() == 0 {
                break;
            }
            slope.0.iter_mut().zip(rest.derivative().0).for_each(|(left, right)| *left -= right);
            slope = UPoly::new(slope.0);
        }
        Ok(factors)
    }

    fn quotient(&self, divisor: &UPoly, budget: &Budget) -> Limited<UPoly> {
        Ok(self.div_exact(divisor, budget)?.expect("a gcd divides"))
    }
}
