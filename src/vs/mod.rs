//! Virtual substitution up to degree three, after Kosta, "New Concepts for Real Quantifier
//! Elimination by Virtual Substitution".
//!
//! For either [`Side`], `exists x. F` is equivalent to the disjunction, over the infinity of that
//! side and the [`candidates`] of all atoms of `F`, of `guard and F[x // point]`. A [`Substitution`]
//! gives both parts. Results are not simplified.

mod candidates;
mod point;
mod shift;
mod substitute;
mod tables;

pub use candidates::{Candidate, candidates, cluster};
pub use point::{Root, Side, TestPoint, Which};
pub use shift::{shift, shift_degree};
pub use substitute::Substitution;

#[cfg(test)]
mod tests;
