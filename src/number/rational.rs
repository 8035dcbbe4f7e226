//! Rationals that stay in two machine words while they fit, as nearly all in a simplex do.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use dashu_ratio::RBig;
use num_rational::BigRational;

use super::int::{self, word_gcd};
use super::{Int, Sign};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rat(Repr);

/// In lowest terms, and `Small` whenever both parts have a magnitude below 2^63.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, i64),
    Big(Box<RBig>),
}
use Repr::{Big, Small};

impl Rat {
    pub const ZERO: Rat = Rat(Small(0, 1));
    pub const ONE: Rat = Rat(Small(1, 1));

    /// The denominator must not be zero.
    pub fn new(numerator: Int, denominator: Int) -> Rat {
        match (i64::try_from(&numerator), i64::try_from(&denominator)) {
            (Ok(top), Ok(bottom)) => Rat::from(top) / Rat::from(bottom),
            _ => Rat::from_big(RBig::from_parts_signed(numerator, denominator)),
        }
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Rat {
        Rat::from(numerator) / Rat::from(denominator)
    }

    /// The exact value of a finite float.
    pub fn from_f64(value: f64) -> Option<Rat> {
        RBig::try_from(value).ok().map(Rat::from_big)
    }

    #[inline]
    fn from_coprime(numerator: i128, denominator: i128) -> Rat {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(top), Ok(bottom)) if top != i64::MIN => Rat(Small(top, bottom)),
            _ => Rat::from_big(RBig::from_parts_signed(numerator.into(), denominator.into())),
        }
    }

    fn from_big(value: RBig) -> Rat {
        match (i64::try_from(value.numerator()), i64::try_from(value.denominator())) {
            (Ok(top), Ok(bottom)) if top != i64::MIN => Rat(Small(top, bottom)),
            _ => Rat(Big(Box::new(value))),
        }
    }

    fn with_big<T>(&self, apply: impl FnOnce(&RBig) -> T) -> T {
        match &self.0 {
            Small(top, 1) => apply(&RBig::from(*top)),
            Small(top, bottom) => apply(&RBig::from_parts((*top).into(), (*bottom as u64).into())),
            Big(value) => apply(value),
        }
    }

    #[inline(never)]
    fn combine(&self, other: &Rat, apply: fn(&RBig, &RBig) -> RBig) -> Rat {
        Rat::from_big(self.with_big(|left| other.with_big(|right| apply(left, right))))
    }

    pub fn numerator(&self) -> Int {
        match &self.0 {
            Small(top, _) => (*top).into(),
            Big(value) => value.numerator().clone(),
        }
    }

    /// Always positive.
    pub fn denominator(&self) -> Int {
        match &self.0 {
            Small(_, bottom) => (*bottom).into(),
            Big(value) => value.denominator().clone().into(),
        }
    }

    #[inline]
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Small(top, _) => top.cmp(&0).into(),
            Big(value) => int::sign(value.numerator()),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    /// Whether it is held in two machine words.
    #[inline]
    pub fn is_short(&self) -> bool {
        matches!(self.0, Small(..))
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, bottom) => *bottom == 1,
            Big(value) => value.denominator().is_one(),
        }
    }

    /// The bits of numerator and denominator together: how costly the number is.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Small(top, bottom) => {
                (128 - top.abs().leading_zeros() - bottom.leading_zeros()) as usize
            }
            Big(value) => int::bits(value.numerator()) + int::bits(value.denominator().as_ibig()),
        }
    }

    /// The work of one arithmetic step with a number of this size, its gcd included.
    #[inline]
    pub fn work(&self) -> u64 {
        match &self.0 {
            Small(..) => 1,
            Big(_) => {
                let words = self.bits() as u64 / 64;
                20 + 12 * words + words * words / 4
            }
        }
    }

    pub fn abs(&self) -> Rat {
        if self.sign() == Sign::Negative { -self } else { self.clone() }
    }

    /// `self` must not be zero.
    pub fn inverse(&self) -> Rat {
        match &self.0 {
            Small(0, _) => panic!("the inverse of zero"),
            Small(top, bottom) => Rat(Small(bottom * top.signum(), top.abs())),
            Big(value) => Rat::from_big(RBig::ONE / &**value),
        }
    }

    pub fn pow(&self, exponent: u32) -> Rat {
        match (exponent, &self.0) {
            (0, _) => Rat::ONE,
            (1, _) => self.clone(),
            // Powers of coprime numbers are coprime, which saves every gcd.
            (_, Big(value)) => Rat::from_big(value.pow(exponent as _)),
            _ if exponent.is_multiple_of(2) => (self * self).pow(exponent / 2),
            _ => self * self.pow(exponent - 1),
        }
    }

    pub fn floor(&self) -> Int {
        match &self.0 {
            Small(top, bottom) => top.div_euclid(*bottom).into(),
            Big(value) => value.floor(),
        }
    }

    pub fn ceil(&self) -> Int {
        -(-self).floor()
    }

    /// Within four units in the last place, unless it overflows or underflows.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(top, bottom) => *top as f64 / *bottom as f64,
            Big(value) => value.to_f64_fast(),
        }
    }

    /// The rational of least denominator, then of least magnitude, with `low < result < high`.
    pub fn simplest_between(low: &Rat, high: &Rat) -> Rat {
        debug_assert!(low < high);
        if low.sign() == Sign::Negative && high.sign() == Sign::Positive {
            return Rat::ZERO;
        }
        if high.sign() != Sign::Positive {
            return -Rat::simplest_between(&-high, &-low);
        }
        // Expand both ends as continued fractions until an integer fits between them.
        let (mut low_top, mut low_bottom) = (low.numerator(), low.denominator());
        let (mut high_top, mut high_bottom) = (high.numerator(), high.denominator());
        let (mut top, mut bottom) = ([Int::ZERO, Int::ONE], [Int::ONE, Int::ZERO]);
        loop {
            let whole = &low_top / &low_bottom;
            let next = &whole + Int::ONE;
            if &next * &high_bottom < high_top {
                return Rat::new(&next * &top[1] + &top[0], next * &bottom[1] + &bottom[0]);
            }
            top = [top[1].clone(), &whole * &top[1] + &top[0]];
            bottom = [bottom[1].clone(), &whole * &bottom[1] + &bottom[0]];
            let low_rest = low_top - &whole * &low_bottom;
            let high_rest = high_top - whole * &high_bottom;
            (low_top, low_bottom, high_top, high_bottom) =
                (high_bottom, high_rest, low_bottom, low_rest);
        }
    }
}

impl Default for Rat {
    fn default() -> Rat {
        Rat::ZERO
    }
}

impl From<i64> for Rat {
    fn from(value: i64) -> Rat {
        Rat::from_coprime(value.into(), 1)
    }
}

impl From<Int> for Rat {
    fn from(value: Int) -> Rat {
        Rat::from_big(value.into())
    }
}

impl From<&Int> for Rat {
    fn from(value: &Int) -> Rat {
        i64::try_from(value).map_or_else(|_| value.clone().into(), Rat::from)
    }
}

impl From<&BigRational> for Rat {
    fn from(value: &BigRational) -> Rat {
        Rat::new(int::from_bigint(value.numer()), int::from_bigint(value.denom()))
    }
}

impl From<&Rat> for BigRational {
    fn from(value: &Rat) -> BigRational {
        BigRational::new_raw(
            int::to_bigint(&value.numerator()),
            int::to_bigint(&value.denominator()),
        )
    }
}

impl Add<&Rat> for &Rat {
    type Output = Rat;
    #[inline]
    fn add(self, other: &Rat) -> Rat {
        let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) else {
            return self.combine(other, |left, right| left + right);
        };
        let wide = i128::from;
        if b == 1 || d == 1 {
            return Rat::from_coprime(wide(a) * wide(d) + wide(c) * wide(b), wide(b) * wide(d));
        }
        let common = word_gcd(b as u64, d as u64);
        let top = wide(a) * wide(d / common) + wide(c) * wide(b / common);
        // A division of 128 bits is several times as slow.
        if let Ok(top) = i64::try_from(top) {
            let rest = word_gcd(top.unsigned_abs(), common as u64);
            return Rat::from_coprime(wide(top / rest), wide(b / common) * wide(d / rest));
        }
        let rest = word_gcd((top.unsigned_abs() % common as u128) as u64, common as u64);
        Rat::from_coprime(top / wide(rest), wide(b / common) * wide(d / rest))
    }
}

impl Sub<&Rat> for &Rat {
    type Output = Rat;
    #[inline]
    fn sub(self, other: &Rat) -> Rat {
        self + -other
    }
}

impl Mul<&Rat> for &Rat {
    type Output = Rat;
    #[inline]
    fn mul(self, other: &Rat) -> Rat {
        let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) else {
            return self.combine(other, |left, right| left * right);
        };
        let wide = i128::from;
        if b == 1 && d == 1 {
            return Rat::from_coprime(wide(a) * wide(c), 1);
        }
        let (ad, cb) = (word_gcd(a.unsigned_abs(), d as u64), word_gcd(c.unsigned_abs(), b as u64));
        if ad == 1 && cb == 1 {
            return Rat::from_coprime(wide(a) * wide(c), wide(b) * wide(d));
        }
        Rat::from_coprime(wide(a / ad) * wide(c / cb), wide(b / cb) * wide(d / ad))
    }
}

impl Div<&Rat> for &Rat {
    type Output = Rat;
    fn div(self, other: &Rat) -> Rat {
        match (&self.0, &other.0) {
            (Small(..), Small(..)) => self.mul(&other.inverse()),
            _ => self.combine(other, |left, right| left / right),
        }
    }
}

impl Neg for &Rat {
    type Output = Rat;
    #[inline]
    fn neg(self) -> Rat {
        match &self.0 {
            Small(top, bottom) => Rat(Small(-top, *bottom)),
            Big(value) => Rat(Big(Box::new(-&**value))),
        }
    }
}

impl Neg for Rat {
    type Output = Rat;
    fn neg(self) -> Rat {
        -&self
    }
}

macro_rules! by_value {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<Rat> for Rat {
            type Output = Rat;
            #[inline]
            fn $method(self, other: Rat) -> Rat { (&self).$method(&other) }
        }
        impl $operator<&Rat> for Rat {
            type Output = Rat;
            #[inline]
            fn $method(self, other: &Rat) -> Rat { (&self).$method(other) }
        }
        impl $operator<Rat> for &Rat {
            type Output = Rat;
            #[inline]
            fn $method(self, other: Rat) -> Rat { self.$method(&other) }
        }
    )*};
}
by_value!(Add add, Sub sub, Mul mul, Div div);

macro_rules! in_place {
    ($($operator:ident $method:ident $plain:ident),*) => {$(
        impl $operator<&Rat> for Rat {
            #[inline]
            fn $method(&mut self, other: &Rat) { *self = (&*self).$plain(other) }
        }
    )*};
}
in_place!(AddAssign add_assign add, SubAssign sub_assign sub, MulAssign mul_assign mul);

impl Ord for Rat {
    #[inline]
    fn cmp(&self, other: &Rat) -> Ordering {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.sign().cmp(&other.sign()).then_with(|| {
                (self.numerator() * other.denominator())
                    .cmp(&(other.numerator() * self.denominator()))
            }),
        }
    }
}

impl PartialOrd for Rat {
    #[inline]
    fn partial_cmp(&self, other: &Rat) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Rat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_big(|value| write!(out, "{value}"))
    }
}
