//! Signs, and sets of signs: the relations of an atom.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{BitAnd, BitOr, Mul, Neg, Not};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    Negative = -1,
    Zero = 0,
    Positive = 1,
}

impl Sign {
    pub const ALL: [Sign; 3] = [Sign::Negative, Sign::Zero, Sign::Positive];

    pub fn pow(self, exponent: u32) -> Sign {
        match exponent {
            0 => Sign::Positive,
            _ if exponent.is_multiple_of(2) => self * self,
            _ => self,
        }
    }
}

impl From<Ordering> for Sign {
    fn from(order: Ordering) -> Self {
        Sign::ALL[(order as i8 + 1) as usize]
    }
}

impl Neg for Sign {
    type Output = Sign;
    fn neg(self) -> Sign {
        self * Sign::Negative
    }
}

impl Mul for Sign {
    type Output = Sign;
    fn mul(self, other: Sign) -> Sign {
        (self as i8 * other as i8).cmp(&0).into()
    }
}

/// A relation to zero, as the set of signs that satisfy it. `!` is the complement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Signs = Signs(0);
    pub const LT: Signs = Signs(1);
    pub const EQ: Signs = Signs(2);
    pub const LE: Signs = Signs(3);
    pub const GT: Signs = Signs(4);
    pub const NE: Signs = Signs(5);
    pub const GE: Signs = Signs(6);
    pub const ANY: Signs = Signs(7);
    /// The six relations that are neither always true nor always false.
    pub const RELATIONS: [Signs; 6] = [Self::LT, Self::EQ, Self::LE, Self::GT, Self::NE, Self::GE];

    pub fn contains(self, sign: Sign) -> bool {
        self & sign.into() != Self::NONE
    }

    pub fn is_subset_of(self, other: Signs) -> bool {
        self & other == self
    }

    pub fn is_strict(self) -> bool {
        !self.contains(Sign::Zero)
    }

    /// The signs of `-p`, given those of `p`.
    pub fn mirrored(self) -> Signs {
        Signs((self.0 & 2) | (self.0 & 1) << 2 | self.0 >> 2)
    }

    /// The signs of `factor * p`, given those of `p`.
    pub fn times(self, factor: Sign) -> Signs {
        self.iter().fold(Self::NONE, |signs, sign| signs | (sign * factor).into())
    }

    pub fn iter(self) -> impl Iterator<Item = Sign> {
        Sign::ALL.into_iter().filter(move |&sign| self.contains(sign))
    }
}

impl From<Sign> for Signs {
    fn from(sign: Sign) -> Self {
        Signs(1 << (sign as i8 + 1))
    }
}

impl Not for Signs {
    type Output = Signs;
    fn not(self) -> Signs {
        Signs(self.0 ^ 7)
    }
}

impl BitAnd for Signs {
    type Output = Signs;
    fn bitand(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Signs;
    fn bitor(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }
}

impl fmt::Debug for Signs {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(["never", "<", "=", "<=", ">", "!=", ">=", "always"][usize::from(self.0)])
    }
}
