//! An interval with dyadic ends around one simple root, and its refinement: by Newton's method in
//! floating point where the result can be verified, else by Abbott's quadratic interval refinement.

use crate::budget::{Budget, Limited};
use crate::number::{Int, Interval, Rat, Sign, int};
use crate::poly::UPoly;

/// The ends are `low / 2^shift` and `high / 2^shift`. Either they are equal, and are the root, or
/// neither is a root and exactly one lies between them.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub low: Int,
    pub high: Int,
    pub shift: usize,
    /// The sign of the polynomial between `low` and the root.
    pub sign_below: Sign,
    /// The bits that the next step of refinement tries to gain.
    stride: usize,
}

impl Bracket {
    pub fn new(low: Int, high: Int, shift: usize, sign_below: Sign) -> Bracket {
        Bracket { low, high, shift, sign_below, stride: 2 }
    }

    /// The ends must be finite.
    pub fn of_floats(ends: Interval, sign_below: Sign) -> Bracket {
        let ((low, low_exponent), (high, high_exponent)) = (split(ends.low), split(ends.high));
        let shift = -low_exponent.min(high_exponent).min(0);
        let low = Int::from(low) << (low_exponent + shift) as usize;
        let high = Int::from(high) << (high_exponent + shift) as usize;
        Bracket { low, high, shift: shift as usize, sign_below, stride: 16 }
    }

    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }

    pub fn ends(&self) -> (Rat, Rat) {
        let scale = Int::ONE << self.shift;
        (Rat::new(self.low.clone(), scale.clone()), Rat::new(self.high.clone(), scale))
    }

    pub fn bounds(&self) -> Interval {
        Interval {
            low: dyadic_bounds(&self.low, self.shift).low,
            high: dyadic_bounds(&self.high, self.shift).high,
        }
    }

    /// The width is below `2^-precision`.
    pub fn precision(&self) -> isize {
        if self.is_exact() {
            return isize::MAX;
        }
        self.shift as isize - int::bits(&(&self.high - &self.low)) as isize
    }

    pub fn refine(&mut self, poly: &UPoly, precision: isize, budget: &Budget) -> Limited<()> {
        while self.precision() < precision {
            let stride = self.stride.min((precision - self.precision()) as usize);
            let gained = self.step(poly, stride, budget)?;
            self.stride = if gained { self.stride.max(2 * stride) } else { stride / 2 };
        }
        Ok(())
    }

    /// Cuts the bracket into `2^stride` parts, and keeps the one that the secant points at if the
    /// root is in it. With two parts it always is.
    fn step(&mut self, poly: &UPoly, stride: usize, budget: &Budget) -> Limited<bool> {
        let mut part = Int::ONE;
        if stride > 1 {
            let (left, left_scale) = value_at(poly, &self.low, self.shift, stride, budget)?;
            let (right, right_scale) = value_at(poly, &self.high, self.shift, stride, budget)?;
            let scale = left_scale.max(right_scale);
            let left = int::abs(&left) << (scale - left_scale);
            let total = &left + (int::abs(&right) << (scale - right_scale));
            part = ((left << stride) + (&total >> 1)) / total;
            part = part.clamp(Int::ONE, (Int::ONE << stride) - Int::ONE);
        }
        let (width, shift) = (&self.high - &self.low, self.shift + stride);
        let guess = (&self.low << stride) + part * &width;
        let sign = dyadic_sign(poly, &guess, shift, budget)?;
        let other = if sign == self.sign_below { &guess + width } else { &guess - width };
        let other_sign = match sign {
            _ if stride == 1 => -sign,
            Sign::Zero => sign,
            _ => dyadic_sign(poly, &other, shift, budget)?,
        };
        (self.low, self.high) = match (sign, other_sign) {
            (Sign::Zero, _) => (guess.clone(), guess),
            (_, Sign::Zero) => (other.clone(), other),
            _ if sign == other_sign => return Ok(false),
            _ if sign == self.sign_below => (guess, other),
            _ => (other, guess),
        };
        self.shift = shift;
        Ok(true)
    }
}

/// `(m, e)` with `value = m * 2^e`.
fn split(value: f64) -> (i64, i64) {
    let (exponent, fraction) = ((value.to_bits() >> 52) & 0x7ff, value.to_bits() & ((1 << 52) - 1));
    let mantissa = if exponent == 0 { fraction << 1 } else { fraction | 1 << 52 } as i64;
    match mantissa {
        0 => (0, 0),
        _ => (if value < 0.0 { -mantissa } else { mantissa }, exponent as i64 - 1075),
    }
}

/// Encloses `value / 2^shift`.
pub fn dyadic_bounds(value: &Int, shift: usize) -> Interval {
    if shift == 0 || value.is_zero() {
        return value.into();
    }
    let dropped = int::bits(value).saturating_sub(62);
    let top = i64::try_from(value >> dropped).expect("62 bits fit") as f64;
    let exponent = (dropped as i64 - shift as i64).clamp(-1000, 1023);
    let near = top * f64::from_bits(((exponent + 1023) as u64) << 52);
    let once = Interval::outward(near, near);
    Interval::outward(once.low, once.high)
}

/// `(v, s)` such that `v / 2^s` is the value at `point / 2^shift`, with the right sign and about
/// `digits` correct bits. Horner's rule in fixed point, which is exact at the highest precision.
fn value_at(
    poly: &UPoly,
    point: &Int,
    shift: usize,
    digits: usize,
    budget: &Budget,
) -> Limited<(Int, usize)> {
    let degree = poly.degree();
    let growth = degree * int::bits(point).saturating_sub(shift);
    let error_bits = growth + degree.max(1).ilog2() as usize + 1;
    let mut scale = shift + digits + error_bits + 32;
    loop {
        scale = scale.min(degree * shift);
        let mut value = Int::ZERO;
        for coefficient in poly.coefficients().iter().rev() {
            let words = int::words(&value);
            budget.spend(6 + words / 2 + int::product_work(words, int::words(point)))?;
            value = ((value * point) >> shift) + (coefficient << scale);
        }
        if scale == degree * shift || int::bits(&value) > error_bits + digits + 1 {
            return Ok((value, scale));
        }
        scale *= 2;
    }
}

/// The sign at `point / 2^shift`.
pub fn dyadic_sign(poly: &UPoly, point: &Int, shift: usize, budget: &Budget) -> Limited<Sign> {
    Ok(int::sign(&value_at(poly, point, shift, 0, budget)?.0))
}

/// Encloses the coefficients of a positive multiple of `poly` that is safe from overflow.
pub fn float_coefficients(poly: &UPoly) -> Vec<Interval> {
    let longest = poly.coefficients().iter().map(int::bits).max().unwrap_or(0);
    let shift = longest.saturating_sub(400);
    poly.coefficients().iter().map(|coefficient| dyadic_bounds(coefficient, shift)).collect()
}

pub fn horner(coefficients: &[Interval], point: Interval) -> Interval {
    let mut descending = coefficients.iter().rev();
    let leading = descending.next().copied().unwrap_or(Interval::ZERO);
    descending.fold(leading, |value, &coefficient| value * point + coefficient)
}

/// A narrow interval strictly inside `range` across which the sign provably changes from
/// `sign_below`, unless floating point is too coarse to find one.
pub fn narrow(coefficients: &[Interval], range: Interval, sign_below: Sign) -> Option<Interval> {
    let guess = newton(coefficients, range, sign_below);
    let sign = |point| horner(coefficients, Interval::point(point)).sign();
    [4e-15, 2e-13, 1e-10, 1e-7, 1e-4].into_iter().find_map(|relative| {
        let radius = guess.abs() * relative;
        let (low, high) = (guess - radius, guess + radius);
        let inside = range.low < low && high < range.high;
        (inside && sign(low) == Some(sign_below) && sign(high) == Some(-sign_below))
            .then_some(Interval { low, high })
    })
}

/// Newton's method, with a bisection whenever a step leaves the range or gains little.
fn newton(coefficients: &[Interval], range: Interval, sign_below: Sign) -> f64 {
    let Interval { mut low, mut high } = range;
    let (mut point, mut last_step) = (range.middle(), f64::INFINITY);
    for _ in 0..100 {
        let (mut value, mut slope) = (0.0, 0.0);
        for coefficient in coefficients.iter().rev() {
            slope = slope * point + value;
            value = value * point + coefficient.middle();
        }
        if (value > 0.0) == (sign_below == Sign::Positive) {
            low = point;
        } else {
            high = point;
        }
        let mut next = point - value / slope;
        if (next - point).abs() <= point.abs() * 1e-13 {
            return next;
        }
        if !(low < next && next < high && (next - point).abs() < 0.4 * last_step) {
            next = Interval { low, high }.middle();
            if high - low <= point.abs() * 1e-14 {
                break;
            }
        }
        (point, last_step) = (next, (next - point).abs());
    }
    point
}
