//! Factoring over the integers after Zassenhaus (1969): factor modulo a prime, lift, and try
//! subsets. Musser's degree sets (1978) prove most inputs irreducible before any lifting.

use dashu_int::ops::{SquareRoot, UnsignedAbs};

use super::hensel::{Lifted, lift};
use super::{UPoly, product, words};
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};
use crate::poly::modular::{Field, Splitting};
use crate::poly::trace::traced;

/// The most primes that narrow the possible degrees of a factor.
const MAX_PRIMES: usize = 8;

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
            _ if self.meets_eisenstein_criterion() => factors.push(self),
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

    /// At the first few primes. It spares roots of high order the cubic cost of modular factoring.
    fn meets_eisenstein_criterion(&self) -> bool {
        [2, 3, 5, 7, 11, 13].into_iter().any(|prime: i64| {
            self.0[..self.degree()].iter().all(|coefficient| coefficient % prime == 0)
                && &self.0[0] % (prime * prime) != 0
        })
    }

    fn split_by_lifting(self, budget: &Budget) -> Limited<Vec<UPoly>> {
        let degree = self.degree();
        // Bounds the Mahler measure, times the degree.
        let measure_bits =
            self.0.iter().map(int::bits).max().unwrap_or(0) + 2 * (degree.ilog2() as usize + 1);
        // Mignotte's bound for a factor of at most half the degree, times the leading coefficient
        // of its cofactor.
        let bits = measure_bits + degree / 2;
        let lifted_words = bits as u64 / 64 + 1;
        let lifting_work = (4 * degree as u64 * degree as u64 + 200)
            .saturating_mul(2 + int::product_work(lifted_words, lifted_words));
        let (start, mut fewest) = (budget.spent(), usize::MAX);
        let mut possible = vec![true; degree + 1];
        let mut splittings = Vec::new();
        // Small primes tend to divide the discriminant.
        for field in Field::small(3 * degree.min(32)) {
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
            fewest = fewest.min(splitting.degrees().count());
            splittings.push(splitting);
            // Stop when the primes have cost as much as the lifting and recombining that they might spare.
            let spared = lifting_work.saturating_add(1 << fewest.min(60));
            if splittings.len() == MAX_PRIMES || budget.spent() - start > spared {
                break;
            }
        }
        let best = splittings.iter().min_by_key(|splitting| splitting.degrees().count());
        let best = best.expect("a square-free polynomial has good primes");
        let lifted = lift(&self.0, best.field, &best.factors(budget)?, bits, budget)?;
        self.recombine(lifted, &possible, measure_bits, budget)
    }

    fn recombine(
        mut self,
        mut lifted: Lifted,
        possible: &[bool],
        measure_bits: usize,
        budget: &Budget,
    ) -> Limited<Vec<UPoly>> {
        let mut factors = Vec::new();
        // The test of Abbott, Shoup and Zimmermann (2000): the second coefficients of the parts of a
        // true factor add up to a small number, which their leading words are enough to show.
        let fraction = |factor: &Vec<Int>| {
            let scaled = ((self.leading() * &factor[factor.len() - 2] % &lifted.modulus) << 64)
                / &lifted.modulus;
            i128::try_from(scaled).expect("it is below 2^64") as i64
        };
        let mut fractions: Vec<i64> = lifted.factors.iter().map(fraction).collect();
        let slack = (int::bits(&lifted.modulus) - 1 - measure_bits).clamp(1, 32);
        let tolerance = (1 << (64 - slack)) + fractions.len() as u64;
        let mut subset = vec![0];
        while 2 * subset.len() <= lifted.factors.len() {
            budget.spend(1 + subset.len() as u64 / 8)?;
            let sum = subset.iter().fold(0i64, |sum, &index| sum.wrapping_add(fractions[index]));
            let degree =
                || subset.iter().map(|&index| lifted.factors[index].len() - 1).sum::<usize>();
            if sum.unsigned_abs() <= tolerance
                && possible[degree()]
                && let Some((factor, cofactor)) =
                    self.try_subset(&lifted, &subset, degree(), budget)?
            {
                factors.push(factor);
                self = cofactor;
                for &index in subset.iter().rev() {
                    lifted.factors.remove(index);
                    fractions.remove(index);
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
