//! Factoring over the integers after Zassenhaus (1969): factor modulo a prime, lift, and try
//! subsets. Musser's degree sets (1978) prove most inputs irreducible before any lifting.

use dashu_int::ops::{SquareRoot, UnsignedAbs};

use super::hensel::{Lifted, lift};
use super::{UPoly, product, words};
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};
use crate::poly::modular::{Field, Splitting};
use crate::poly::trace::traced;

/// How many primes may narrow the possible degrees of a factor.
const PRIMES: usize = 5;

impl UPoly {
    /// The irreducible factors with their multiplicities. Each is nonconstant and primitive, with
    /// a positive leading coefficient.
    pub fn factors(&self, budget: &Budget) -> Limited<Vec<(UPoly, u32)>> {
        traced("kernel::factor", &[self], || self.zassenhaus(budget))
    }

    pub(in crate::poly) fn zassenhaus(&self, budget: &Budget) -> Limited<Vec<(UPoly, u32)>> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.yun(budget)? {
            factors.extend(part.split(budget)?.into_iter().map(|factor| (factor, multiplicity)));
        }
        Ok(factors)
    }

    /// The irreducible factors of a square-free normalised polynomial.
    fn split(mut self, budget: &Budget) -> Limited<Vec<UPoly>> {
        let mut factors = Vec::new();
        if self.degree() > 1 && self.0[0].is_zero() {
            self.0.remove(0);
            factors.push(UPoly(vec![Int::ZERO, Int::ONE]));
        }
        match self.degree() {
            1 => factors.push(self),
            2 => factors.extend(self.split_quadratic(budget)?),
            _ => factors.extend(self.split_by_lifting(budget)?),
        }
        Ok(factors)
    }

    fn split_quadratic(self, budget: &Budget) -> Limited<Vec<UPoly>> {
        budget.spend(6 * int::product_work(words(&self.0), words(&self.0)))?;
        let (c, b, a) = (&self.0[0], &self.0[1], &self.0[2]);
        let discriminant: Int = b * b - 4 * a * c;
        let root = Int::from((&discriminant).unsigned_abs().sqrt());
        if &root * &root != discriminant {
            return Ok(vec![self]);
        }
        Ok([b - &root, b + &root].map(|constant| UPoly(vec![constant, 2 * a]).normalized()).into())
    }

    fn split_by_lifting(self, budget: &Budget) -> Limited<Vec<UPoly>> {
        let degree = self.degree();
        let mut possible = vec![true; degree + 1];
        let mut splittings = Vec::new();
        for field in Field::small() {
            budget.spend(8 + self.0.len() as u64 * words(&self.0) / 2)?;
            let image = field.image(&self.0);
            if image.len() <= degree || !field.is_square_free(&image, budget)? {
                continue;
            }
            let splitting = Splitting::new(field, image, budget)?;
            let sums = subset_sums(splitting.degrees(), degree);
            possible.iter_mut().zip(sums).for_each(|(possible, sum)| *possible &= sum);
            if !possible[1..degree].contains(&true) {
                return Ok(vec![self]);
            }
            splittings.push(splitting);
            if splittings.len() == PRIMES {
                break;
            }
        }
        let fewest = splittings.iter().min_by_key(|splitting| splitting.degrees().count());
        let fewest = fewest.expect("a square-free polynomial has good primes");
        // Mignotte's bound for a factor of at most half the degree, times the leading coefficient
        // of its cofactor, and a bit for the sign.
        let norm_bits = self.0.iter().map(int::bits).max().unwrap_or(0) + degree.ilog2() as usize;
        let bits = norm_bits + degree / 2 + 2;
        let lifted = lift(&self.0, fewest.field, &fewest.factors(budget)?, bits, budget)?;
        self.recombine(lifted, &possible, budget)
    }

    fn recombine(
        mut self,
        mut lifted: Lifted,
        possible: &[bool],
        budget: &Budget,
    ) -> Limited<Vec<UPoly>> {
        let mut factors = Vec::new();
        let mut subset = vec![0];
        while 2 * subset.len() <= lifted.factors.len() {
            budget.spend(subset.len() as u64)?;
            let degree: usize = subset.iter().map(|&index| lifted.factors[index].len() - 1).sum();
            if possible[degree]
                && let Some((factor, cofactor)) =
                    self.try_subset(&lifted, &subset, degree, budget)?
            {
                factors.push(factor);
                self = cofactor;
                for &index in subset.iter().rev() {
                    lifted.factors.remove(index);
                }
                subset = (0..subset.len()).collect();
            } else {
                advance(&mut subset, lifted.factors.len());
            }
        }
        factors.push(self);
        Ok(factors)
    }

    /// The factor that these modular factors make, if any, and its cofactor.
    fn try_subset(
        &self,
        lifted: &Lifted,
        subset: &[usize],
        degree: usize,
        budget: &Budget,
    ) -> Limited<Option<(UPoly, UPoly)>> {
        let modulus = &lifted.modulus;
        let step = 3 * int::product_work(int::words(modulus), int::words(modulus));
        budget.spend(step * (subset.len() as u64 + 2))?;
        let constants = subset.iter().map(|&index| &lifted.factors[index][0]);
        let constant = constants.fold(self.leading().clone(), |all, next| all * next % modulus);
        let constant = least_residue(constant, modulus);
        if constant.is_zero() || !(self.leading() * &self.0[0] % constant).is_zero() {
            return Ok(None);
        }
        // The modulus is only large enough for the side of lower degree.
        let inside = 2 * degree <= self.degree();
        let mut side = vec![self.leading().clone()];
        for (index, factor) in lifted.factors.iter().enumerate() {
            if subset.contains(&index) == inside {
                let wide = product(&side, factor, budget)?;
                side = wide.into_iter().map(|entry| least_residue(entry, modulus)).collect();
            }
        }
        let side = UPoly::new(side).normalized();
        let other = self.div_exact(&side, budget)?;
        Ok(other.map(|other| if inside { (side, other) } else { (other, side) }))
    }
}

fn least_residue(value: Int, modulus: &Int) -> Int {
    let residue = value % modulus;
    if int::abs(&residue) * 2 <= *modulus { residue } else { &residue - residue.signum() * modulus }
}

fn subset_sums(parts: impl Iterator<Item = usize>, total: usize) -> Vec<bool> {
    let mut sums = vec![false; total + 1];
    sums[0] = true;
    for part in parts {
        (part..=total).rev().for_each(|sum| sums[sum] |= sums[sum - part]);
    }
    sums
}

/// Steps to the next subset of `0..len` of this size, or else to the first of the next size.
fn advance(subset: &mut Vec<usize>, len: usize) {
    let size = subset.len();
    match (0..size).rfind(|&place| subset[place] + size - place < len) {
        Some(place) => {
            let first = subset[place] + 1;
            subset[place..].iter_mut().zip(first..).for_each(|(index, next)| *index = next);
        }
        None => *subset = (0..=size).collect(),
    }
}
