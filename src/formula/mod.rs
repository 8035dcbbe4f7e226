//! Tarski formulas: Boolean combinations of sign conditions on polynomials.

mod atom;

pub use atom::{Atom, Reduced};
