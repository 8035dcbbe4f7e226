//! Polynomials over the integers, and the pool that interns them and caches results about them.

mod monomial;
mod pool;
mod sparse;

pub use monomial::{Monomial, Var};
pub use pool::{Normal, PolyId, Pool};
pub use sparse::Poly;
