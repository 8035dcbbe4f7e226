//! What a term evaluates to.

use std::rc::Rc;

use super::elementary::Elementary;
use super::sum::Sum;
use crate::fault::{Result, invalid};
use crate::literal::Lit;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Function {
    /// By the number of its declaration.
    Declared(usize),
    Quotient,
    Floor,
    Div,
    Mod,
    /// Where neither the base nor the exponent is a suitable constant. Nothing is known of it.
    Power,
    Elementary(Elementary),
    /// By its number among the foreign functions.
    Foreign(usize),
    Select,
    Store,
    ConstantArray,
    Difference,
    /// By its position in the datatype.
    Constructor(usize),
    /// By the positions of the constructor and of the field.
    Selector(usize, usize),
    /// A value in a least arrangement, by the number of its variable in the certificate.
    Least(usize),
    /// A variable that is not bound yet.
    Free(usize),
    /// The variable of the quantifier that has this many others between it and here.
    Bound(usize),
    /// It depends on the body of its argument and not on its truth, so congruence does not hold of it.
    Witness {
        count: usize,
        place: usize,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(Lit),
    /// A number, or the code of a value of a compound sort.
    Number(Rc<Sum>),
    /// A number that the script writes as a real, even if it is whole. The parameters of a
    /// datatype are inferred from that.
    Real(Rc<Sum>),
}

impl Value {
    pub fn formula(&self) -> Result<Lit> {
        match self {
            Value::Bool(lit) => Ok(*lit),
            _ => invalid("a real stands where a formula must"),
        }
    }

    pub fn sum(self) -> Result<Sum> {
        match self {
            Value::Number(sum) | Value::Real(sum) => Ok(Rc::unwrap_or_clone(sum)),
            Value::Bool(_) => invalid("a formula stands where a real must"),
        }
    }

    pub fn written_as_real(self) -> Value {
        if let Value::Number(sum) = self { Value::Real(sum) } else { self }
    }

    /// In the form in which equal values are identical.
    pub fn reduced(self) -> Value {
        match self {
            Value::Number(sum) | Value::Real(sum) => Rc::unwrap_or_clone(sum).reduced().into(),
            formula => formula,
        }
    }
}

impl From<Sum> for Value {
    fn from(sum: Sum) -> Value {
        Value::Number(Rc::new(sum))
    }
}
