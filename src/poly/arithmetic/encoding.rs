//! Monomials packed into one word where they fit, so that multiplying them is an addition.

use std::hash::Hash;

use smallvec::SmallVec;

use crate::poly::{Monomial, Var};

/// A way to write monomials as keys that keep their order.
pub trait Encoding {
    type Key: Clone + Ord + Hash;
    /// The work of one multiplication and look-up.
    const WORK: u64;
    fn encode(&self, monomial: &Monomial) -> Self::Key;
    fn decode(&self, key: Self::Key) -> Monomial;
    fn times(left: &Self::Key, right: &Self::Key) -> Self::Key;
}

pub struct Unpacked;

impl Encoding for Unpacked {
    type Key = Monomial;
    const WORK: u64 = 12;

    fn encode(&self, monomial: &Monomial) -> Monomial {
        monomial.clone()
    }

    fn decode(&self, key: Monomial) -> Monomial {
        key
    }

    fn times(left: &Monomial, right: &Monomial) -> Monomial {
        left.times(right)
    }
}

/// Exponents as the digits of a number in a mixed radix.
pub struct Packing {
    /// Each variable with the weight of its digit, descending.
    weights: SmallVec<[(Var, u64); 8]>,
    /// One more than the largest key.
    pub slots: u64,
}

impl Packing {
    /// For monomials of at most these degrees; `None` if a word is too short.
    pub fn new(degrees: &Monomial) -> Option<Self> {
        let mut packing = Self { weights: SmallVec::new(), slots: 1 };
        for &(var, degree) in degrees.powers().iter().rev() {
            packing.weights.push((var, packing.slots));
            packing.slots = packing.slots.checked_mul(u64::from(degree) + 1)?;
        }
        packing.weights.reverse();
        Some(packing)
    }
}

impl Encoding for Packing {
    type Key = u64;
    const WORK: u64 = 1;

    fn encode(&self, monomial: &Monomial) -> u64 {
        let mut weights = self.weights.iter();
        let digits = monomial.powers().iter().map(|&(var, exponent)| {
            weights
                .find(|weight| weight.0 == var)
                .map_or(0, |weight| weight.1 * u64::from(exponent))
        });
        digits.sum()
    }

    fn decode(&self, mut key: u64) -> Monomial {
        Monomial::from_powers(self.weights.iter().map(|&(var, weight)| {
            let exponent = if key < weight { 0 } else { key / weight };
            key -= exponent * weight;
            (var, exponent as u32)
        }))
    }

    fn times(left: &u64, right: &u64) -> u64 {
        left + right
    }
}
