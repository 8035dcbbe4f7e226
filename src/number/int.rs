//! Integers of any size, and the helpers that `dashu` lacks or spells awkwardly.

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_bigint::BigInt;

use super::Sign;

pub type Int = IBig;

pub fn sign(value: &Int) -> Sign {
    match value.sign() {
        _ if value.is_zero() => Sign::Zero,
        dashu_int::Sign::Positive => Sign::Positive,
        dashu_int::Sign::Negative => Sign::Negative,
    }
}

pub fn abs(value: &Int) -> Int {
    value.unsigned_abs().into()
}

/// Never negative, and zero only for two zeros.
pub fn gcd(left: &Int, right: &Int) -> Int {
    if left.is_zero() { abs(right) } else { left.gcd(right).into() }
}

/// The gcd of all the values, never negative.
pub fn content<'a>(values: impl Iterator<Item = &'a Int>) -> Int {
    let mut content = Int::ZERO;
    for value in values {
        content = gcd(&content, value);
        if content.is_one() {
            break;
        }
    }
    content
}

pub fn lcm(left: &Int, right: &Int) -> Int {
    abs(&(left / gcd(left, right) * right))
}

/// The length of the magnitude in bits.
pub fn bits(value: &Int) -> usize {
    let words = value.as_sign_words().1;
    words.last().map_or(0, |top| (words.len() - 1) * dashu_int::Word::BITS as usize + top.bit_len())
}

/// The length of the magnitude in machine words, and at least one.
pub fn words(value: &Int) -> u64 {
    value.as_sign_words().1.len().max(1) as u64
}

/// The work of multiplying numbers of these lengths in words.
pub fn product_work(left: u64, right: u64) -> u64 {
    let (short, long) = (left.min(right), left.max(right));
    // Beyond a few dozen words, multiplication is no longer quadratic.
    let short = if short > 64 { 8 * short.isqrt() } else { short };
    2 + long.saturating_mul(short) / 8
}

pub fn to_bigint(value: &Int) -> BigInt {
    let sign = if *value < Int::ZERO { num_bigint::Sign::Minus } else { num_bigint::Sign::Plus };
    BigInt::from_bytes_le(sign, &value.unsigned_abs().to_le_bytes())
}

pub fn from_bigint(value: &BigInt) -> Int {
    let (sign, bytes) = value.to_bytes_le();
    let magnitude = Int::from(UBig::from_le_bytes(&bytes));
    if sign == num_bigint::Sign::Minus { -magnitude } else { magnitude }
}
