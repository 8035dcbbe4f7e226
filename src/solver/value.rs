//! Values in a model, in the number types of the public API.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::algebraic::Real;
use crate::budget::{Budget, Limited};
use crate::number::{Int, Rat, int};

/// The decimal places of the least positive `f64`, with some to spare.
const FLOAT_PLACES: usize = 330;

/// The exact value of a term in a model.
///
/// It displays for people: `true`, `-3/4`, or `1.4142135623?` where `?` marks lost digits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// The value of a term of sort Bool.
    Bool(bool),
    /// A real value that is rational.
    Rational(BigRational),
    /// A real value that is irrational.
    Algebraic(Algebraic),
}

impl Value {
    pub(super) fn of(real: &Real, budget: &Budget) -> Limited<Value> {
        let real = real.normalized(budget)?;
        let Some(description) = real.describe(budget)? else {
            let value = real.as_rational().expect("only a rational has no description");
            return Ok(Value::Rational(value.into()));
        };
        Ok(Value::Algebraic(Algebraic {
            coefficients: description.minimal.coefficients().iter().map(int::to_bigint).collect(),
            index: description.index,
            interval: Box::new([(&description.low).into(), (&description.high).into()]),
            real,
        }))
    }

    /// A real value, approximately.
    pub fn to_f64(&self) -> Option<f64> {
        match self {
            Value::Bool(_) => None,
            Value::Rational(value) => Some(Rat::from(value).to_f64()),
            Value::Algebraic(value) => value.truncated(FLOAT_PLACES).map(|it| it.to_f64()),
        }
    }

    /// A real value with at most `places` digits after the point, and then `?` if more follow.
    ///
    /// ```
    /// use vsmt::{BigRational, Value};
    ///
    /// let ratio = |top: i32, bottom: i32| BigRational::new(top.into(), bottom.into());
    /// assert_eq!(Value::Rational(ratio(-2, 3)).to_decimal(3).unwrap(), "-0.666?");
    /// assert_eq!(Value::Rational(ratio(5, 2)).to_decimal(3).unwrap(), "2.5");
    /// ```
    pub fn to_decimal(&self, places: usize) -> Option<String> {
        let places = places.max(1);
        let value = match self {
            Value::Bool(_) => return None,
            Value::Rational(value) => value.into(),
            Value::Algebraic(value) => value.truncated(places)?,
        };
        let scaled = value.abs() * power_of_ten(places);
        let digits = format!("{:0>1$}", scaled.floor().to_string(), places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if value < Rat::ZERO { "-" } else { "" };
        Some(if scaled.is_integer() {
            format!("{sign}{whole}.{:0<1}", fraction.trim_end_matches('0'))
        } else {
            format!("{sign}{whole}.{fraction}?")
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(value) => value.fmt(out),
            Value::Rational(value) => value.fmt(out),
            Value::Algebraic(_) => {
                out.write_str(&self.to_decimal(out.precision().unwrap_or(10)).ok_or(fmt::Error)?)
            }
        }
    }
}

fn power_of_ten(exponent: usize) -> Rat {
    Int::from(10).pow(exponent).into()
}

/// An irrational real root of a polynomial with integer coefficients.
#[derive(Clone)]
pub struct Algebraic {
    coefficients: Vec<BigInt>,
    index: usize,
    interval: Box<[BigRational; 2]>,
    real: Real,
}

impl Algebraic {
    /// The minimal polynomial in ascending order of degree: coprime integers, the last positive.
    pub fn coefficients(&self) -> &[BigInt] {
        &self.coefficients
    }

    /// How many real roots of the minimal polynomial lie below this one.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The ends of an interval that holds this root of the minimal polynomial and no other.
    pub fn interval(&self) -> (&BigRational, &BigRational) {
        (&self.interval[0], &self.interval[1])
    }

    /// A rational with the same sign and first `places` decimals, and with more after them.
    fn truncated(&self, places: usize) -> Option<Rat> {
        let scale = power_of_ten(places);
        let mut width = scale.inverse();
        loop {
            width *= &Rat::ratio(1, 1 << 16);
            let (low, high) = self.real.enclose(&width, &Budget::unlimited()).ok()?;
            if (&low * &scale).floor() == (&high * &scale).floor() {
                return Some((low + high) / Rat::from(2));
            }
        }
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Algebraic) -> bool {
        (&self.coefficients, self.index) == (&other.coefficients, other.index)
    }
}

impl Eq for Algebraic {}

impl fmt::Debug for Algebraic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "root {} of {:?}", self.index, self.coefficients)
    }
}
