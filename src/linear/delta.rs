//! Rationals with an infinitesimal part, which turn a strict bound into a weak one.

use crate::number::{Rat, Sign};

/// `standard + infinitesimal * δ` for a positive δ that is small enough.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Delta {
    pub standard: Rat,
    pub infinitesimal: Rat,
}

impl Delta {
    /// `standard` itself, or a hair to one side of it.
    pub fn beside(standard: Rat, side: Sign) -> Delta {
        Delta { standard, infinitesimal: Rat::from(side as i64) }
    }

    pub fn minus(&self, other: &Delta) -> Delta {
        Delta {
            standard: &self.standard - &other.standard,
            infinitesimal: &self.infinitesimal - &other.infinitesimal,
        }
    }

    pub fn times(&self, factor: &Rat) -> Delta {
        Delta { standard: &self.standard * factor, infinitesimal: &self.infinitesimal * factor }
    }

    #[inline]
    pub fn add_multiple(&mut self, other: &Delta, factor: &Rat) {
        if !other.standard.is_zero() {
            self.standard += &(&other.standard * factor);
        }
        if !other.infinitesimal.is_zero() {
            self.infinitesimal += &(&other.infinitesimal * factor);
        }
    }

    pub fn at(&self, delta: &Rat) -> Rat {
        &self.standard + &self.infinitesimal * delta
    }

    /// Shrinks `delta` until the two numbers, taken there, compare as they do now.
    pub fn keeps_order_below(&self, other: &Delta, delta: Rat) -> Rat {
        if self.infinitesimal == other.infinitesimal {
            return delta;
        }
        let gap = self.minus(other);
        let crossing = -gap.standard / gap.infinitesimal;
        if crossing.sign() != Sign::Positive || crossing > delta {
            return delta;
        }
        Rat::simplest_between(&Rat::ZERO, &crossing)
    }

    pub fn work(&self) -> u64 {
        self.standard.work() + self.infinitesimal.work() / 2
    }
}

impl From<Rat> for Delta {
    fn from(standard: Rat) -> Delta {
        Delta { standard, infinitesimal: Rat::ZERO }
    }
}
