//! Closed floating-point intervals with outward rounding: the filter before any exact sign.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Int, Rat, Sign};

/// Every result is widened by this much too. It covers underflow, and its square is still a
/// normal number, so that no operation takes the processor's slow path.
const TINY: f64 = 1e-150;

/// Contains the exact value. An end may be infinite, and is never NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ZERO: Interval = Interval::point(0.0);

    pub const fn point(value: f64) -> Interval {
        Interval { low: value, high: value }
    }

    /// Widens ends that were rounded to nearest. An end that overflowed becomes unbounded.
    #[inline]
    pub fn outward(low: f64, high: f64) -> Interval {
        Interval {
            low: larger(low - (low.abs() * f64::EPSILON + TINY), f64::NEG_INFINITY),
            high: smaller(high + (high.abs() * f64::EPSILON + TINY), f64::INFINITY),
        }
    }

    /// `None` unless all of the interval has one sign.
    #[inline]
    pub fn sign(self) -> Option<Sign> {
        if self.low > 0.0 {
            Some(Sign::Positive)
        } else if self.high < 0.0 {
            Some(Sign::Negative)
        } else {
            (self == Interval::ZERO).then_some(Sign::Zero)
        }
    }

    pub fn middle(self) -> f64 {
        self.low / 2.0 + self.high / 2.0
    }

    #[inline]
    pub fn pow(self, exponent: u32) -> Interval {
        match exponent {
            0 => Interval::point(1.0),
            1 => self,
            _ => self.higher_power(exponent),
        }
    }

    fn higher_power(self, exponent: u32) -> Interval {
        let mut square = self * self;
        square.low = square.low.max(0.0);
        let even = square.pow(exponent / 2);
        if exponent.is_multiple_of(2) { even } else { even * self }
    }
}

/// `right` if `left` is NaN. One instruction, unlike `f64::max`.
#[inline]
fn larger(left: f64, right: f64) -> f64 {
    if left > right { left } else { right }
}

#[inline]
fn smaller(left: f64, right: f64) -> f64 {
    if left < right { left } else { right }
}

impl From<&Int> for Interval {
    #[inline]
    fn from(value: &Int) -> Interval {
        let nearest = match i64::try_from(value) {
            Ok(small) if small.unsigned_abs() < 1 << 53 => return Interval::point(small as f64),
            Ok(small) => small as f64,
            Err(_) => value.to_f64().value(),
        };
        Interval::outward(nearest.min(f64::MAX), nearest.max(f64::MIN))
    }
}

impl From<&Rat> for Interval {
    #[inline]
    fn from(value: &Rat) -> Interval {
        if value.is_zero() {
            return Interval::ZERO;
        }
        let near = value.to_f64();
        let error = near.abs() * (8.0 * f64::EPSILON);
        Interval::outward(near - error, near + error)
    }
}

impl Add for Interval {
    type Output = Interval;
    #[inline]
    fn add(self, other: Interval) -> Interval {
        Interval::outward(self.low + other.low, self.high + other.high)
    }
}

impl Neg for Interval {
    type Output = Interval;
    #[inline]
    fn neg(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Interval;
    #[inline]
    fn sub(self, other: Interval) -> Interval {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Interval;
    #[inline]
    fn mul(self, other: Interval) -> Interval {
        let (a, b) = (self.low * other.low, self.low * other.high);
        let (c, d) = (self.high * other.low, self.high * other.high);
        if (a + b + c + d).is_nan() {
            return Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };
        }
        Interval::outward(smaller(smaller(a, b), smaller(c, d)), larger(larger(a, b), larger(c, d)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn results_contain_the_exact_value_at_every_magnitude() {
        let mut random = Random::new(1);
        let mut number = || {
            let scale = [0, 0, 30, 70, 520, 1100];
            let top = Int::from(random.between(-99, 99)) << scale[random.below(6)];
            Rat::new(top, Int::from(random.between(1, 99)) << scale[random.below(6)])
        };
        for _ in 0..2000 {
            let (a, b, c) = (number(), number(), number().numerator());
            let (x, y, z) = (Interval::from(&a), Interval::from(&b), Interval::from(&c));
            let cases = [(x * y - z, &a * &b - Rat::from(c)), (x.pow(3) + y, a.pow(3) + &b)];
            for (interval, exact) in cases {
                let (low, high) = (Rat::from_f64(interval.low), Rat::from_f64(interval.high));
                assert!(low.map_or(interval.low == f64::NEG_INFINITY, |low| low <= exact));
                assert!(high.map_or(interval.high == f64::INFINITY, |high| exact <= high));
            }
        }
    }
}
