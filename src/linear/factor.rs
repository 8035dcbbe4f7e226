//! The integers of a row: machine words while all are short, and of any length otherwise.

use dashu_int::ops::DivRem;

use crate::number::{Int, Rat, Sign, int};

/// Two products of numbers below this magnitude can be added in a machine word.
pub const SHORT: u64 = 1 << 31;

pub trait Factor: Clone + Default + std::ops::Neg<Output = Self> {
    fn sign(&self) -> Sign;
    fn is_one(&self) -> bool;
    fn times(&self, other: &Self) -> Self;
    fn sum_of_products(first: [&Self; 2], second: [&Self; 2]) -> Self;
    /// Not negative.
    fn gcd(&self, other: &Self) -> Self;
    /// `None` if the division leaves a remainder.
    fn over(&self, divisor: &Self) -> Option<Self>;
    fn ratio(&self, denominator: &Self) -> Rat;
    /// Of multiplying two such numbers.
    fn work(&self) -> u64;
}

impl Factor for i64 {
    #[inline]
    fn sign(&self) -> Sign {
        self.cmp(&0).into()
    }

    #[inline]
    fn is_one(&self) -> bool {
        *self == 1
    }

    #[inline]
    fn times(&self, other: &i64) -> i64 {
        self * other
    }

    #[inline]
    fn sum_of_products([a, b]: [&i64; 2], [c, d]: [&i64; 2]) -> i64 {
        a * b + c * d
    }

    #[inline]
    fn gcd(&self, other: &i64) -> i64 {
        int::word_gcd(self.unsigned_abs(), other.unsigned_abs())
    }

    #[inline]
    fn over(&self, divisor: &i64) -> Option<i64> {
        (self % divisor == 0).then(|| self / divisor)
    }

    #[inline]
    fn ratio(&self, denominator: &i64) -> Rat {
        if *denominator == 1 { (*self).into() } else { Rat::ratio(*self, *denominator) }
    }

    fn work(&self) -> u64 {
        1
    }
}

impl Factor for Int {
    fn sign(&self) -> Sign {
        int::sign(self)
    }

    fn is_one(&self) -> bool {
        Int::is_one(self)
    }

    #[inline]
    fn times(&self, other: &Int) -> Int {
        match (word(self), word(other)) {
            (Some(left), Some(right)) => (i128::from(left) * i128::from(right)).into(),
            _ => self * other,
        }
    }

    #[inline]
    fn sum_of_products([a, b]: [&Int; 2], [c, d]: [&Int; 2]) -> Int {
        match (word(a), word(b), word(c), word(d)) {
            (Some(a), Some(b), Some(c), Some(d)) => {
                (i128::from(a) * i128::from(b) + i128::from(c) * i128::from(d)).into()
            }
            _ => a * b + c * d,
        }
    }

    fn gcd(&self, other: &Int) -> Int {
        int::gcd(self, other)
    }

    #[inline]
    fn over(&self, divisor: &Int) -> Option<Int> {
        if let (Some(dividend), Some(divisor)) = (word(self), word(divisor)) {
            return dividend.over(&divisor).map(Int::from);
        }
        let (quotient, remainder) = self.div_rem(divisor);
        remainder.is_zero().then_some(quotient)
    }

    fn ratio(&self, denominator: &Int) -> Rat {
        Rat::new(self.clone(), denominator.clone())
    }

    fn work(&self) -> u64 {
        match int::words(self) {
            ..=1 => 2,
            words => 8 + 6 * int::product_work(words, words),
        }
    }
}

/// The value, if it is so small that two products of such can be added in 128 bits.
#[inline]
pub fn word(value: &Int) -> Option<i64> {
    match value.as_sign_words() {
        (_, []) => Some(0),
        (sign, &[word]) => {
            let magnitude = i64::try_from(word).ok()?;
            Some(if sign == dashu_int::Sign::Negative { -magnitude } else { magnitude })
        }
        _ => None,
    }
}
