//! Polynomials over the integers, and the pool that interns them and caches results about them.

mod modular;
mod monomial;
mod pool;
mod product;
mod sparse;
mod univariate;

pub use monomial::{Monomial, Var};
pub use pool::{Normal, PolyId, Pool};
pub use sparse::Poly;
pub use univariate::UPoly;
