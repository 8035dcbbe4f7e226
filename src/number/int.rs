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

/// Both must be below 2^63.
#[inline]
pub fn word_gcd(mut left: u64, mut right: u64) -> i64 {
    if left < right {
        std::mem::swap(&mut left, &mut right);
    }
    if right <= 1 {
        return if right == 0 { left as i64 } else { 1 };
    }
    left %= right;
    if left == 0 {
        return right as i64;
    }
    let twos = (left | right).trailing_zeros();
    left >>= left.trailing_zeros();
    while right != 0 {
        right >>= right.trailing_zeros();
        (left, right) = (left.min(right), left.abs_diff(right));
    }
    (left << twos) as i64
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

/// About `value * 2^exponent`.
pub fn to_float(value: &Int, exponent: isize) -> f64 {
    let dropped = bits(value).saturating_sub(62);
    let head = i64::try_from(value >> dropped).expect("it has at most 62 bits");
    head as f64 * 2f64.powi((exponent + dropped as isize).clamp(-2_000, 1_000) as i32)
}

/// About `value * 2^exponent`, or zero if the value is not finite.
pub fn from_float(value: f64, exponent: isize) -> Int {
    if !value.is_normal() {
        return Int::ZERO;
    }
    let own_exponent = (value.abs().to_bits() >> 52) as isize - 1075;
    let size = Int::from(value.to_bits() & ((1 << 52) - 1) | 1 << 52);
    let size = match exponent + own_exponent {
        shift @ 0.. => size << shift as usize,
        shift => size >> -shift as usize,
    };
    if value < 0.0 { -size } else { size }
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
