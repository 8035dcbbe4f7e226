//! Tarski formulas: Boolean combinations of sign conditions on polynomials.

mod atom;
mod factored;
mod knowledge;
mod simplify;
mod tarski;

pub use atom::{Atom, Reduced};
pub use simplify::{Conjunct, Conjunction, Origins, Simplifier};
pub use tarski::Formula;

#[cfg(test)]
pub mod samples;
#[cfg(test)]
mod tests;
