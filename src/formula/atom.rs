//! Sign conditions on interned polynomials.

use std::ops::Not;

use crate::number::Signs;
use crate::poly::{Normal, Poly, PolyId, Pool};

/// `poly` has one of `signs`. So `p < 0`, `-2p > 0` and `not (p >= 0)` are one atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub poly: PolyId,
    pub signs: Signs,
}

/// A sign condition, unless its truth is plain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduced {
    Constant(bool),
    Atom(Atom),
}

impl Reduced {
    pub fn new(pool: &mut Pool, poly: Poly, signs: Signs) -> Reduced {
        Reduced::of_normal(pool.intern(poly), signs)
    }

    pub fn of_normal(normal: Normal, signs: Signs) -> Reduced {
        match normal {
            Normal::Constant(sign) => Reduced::Constant(signs.contains(sign)),
            _ if signs == Signs::NONE || signs == Signs::ANY => {
                Reduced::Constant(signs == Signs::ANY)
            }
            Normal::Multiple(sign, poly) => Reduced::Atom(Atom { poly, signs: signs.times(sign) }),
        }
    }
}

impl Atom {
    /// The atom with one sign of which this is a literal, and that literal's polarity.
    pub fn basic_form(self) -> (Atom, bool) {
        let positive = self.signs.iter().count() == 1;
        (if positive { self } else { !self }, positive)
    }
}

impl Not for Atom {
    type Output = Atom;
    fn not(self) -> Atom {
        Atom { poly: self.poly, signs: !self.signs }
    }
}
