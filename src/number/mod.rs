//! Exact integers and rationals, and signs.

pub mod int;
mod rational;
mod sign;

pub use int::Int;
pub use rational::Rat;
pub use sign::{Sign, Signs};

#[cfg(test)]
mod tests;
