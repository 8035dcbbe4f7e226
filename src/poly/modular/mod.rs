//! Computing with images modulo word-sized primes, and getting back to the integers.

mod dense;
mod field;
mod interpolation;
mod remainders;
mod splitting;

pub use dense::{Dense, trim};
pub use field::{Field, PRIME_BITS};
pub use interpolation::Nodes;
pub use remainders::Remainders;
pub use splitting::Splitting;
