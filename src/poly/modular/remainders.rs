//! Chinese remaindering of a vector of integers, one prime at a time.

use super::Field;
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};

/// The integers of least magnitude that have the images seen so far.
pub struct Remainders {
    pub values: Vec<Int>,
    modulus: Int,
}

impl Remainders {
    pub fn new(len: usize) -> Self {
        Self { values: vec![Int::ZERO; len], modulus: Int::ONE }
    }

    pub fn add(&mut self, field: Field, images: &[u64], budget: &Budget) -> Limited<()> {
        let inverse = field.inverse(field.int(&self.modulus));
        for (value, &image) in self.values.iter_mut().zip(images) {
            if image == 0 && value.is_zero() {
                continue;
            }
            budget.spend(6 + int::words(&self.modulus) / 2)?;
            let digit = field.mul(field.sub(image, field.int(value)), inverse);
            *value += &self.modulus * field.signed(digit);
        }
        self.modulus *= field.prime();
        Ok(())
    }

    pub fn modulus_bits(&self) -> usize {
        int::bits(&self.modulus)
    }

    /// Whether the values are too small to be an accident, so that they are worth checking.
    pub fn look_settled(&self) -> bool {
        self.values.iter().all(|value| int::bits(value) + 8 < self.modulus_bits())
    }
}
