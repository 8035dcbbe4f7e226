//! Polynomials over the integers, and the pool that interns them and caches results about them.

mod arithmetic;
mod deflation;
mod evaluation;
mod factoring;
mod gcd;
pub mod groebner;
mod image;
mod lifting;
mod modular;
mod monomial;
mod pool;
mod resultant;
mod sparse;
mod trace;
mod univariate;
mod zippel;

pub use gcd::gcd;
pub use monomial::{Monomial, Var};
pub use pool::{Normal, PolyId, Pool};
pub use resultant::resultant;
pub use sparse::Poly;
pub use univariate::UPoly;

#[cfg(test)]
mod tests;
