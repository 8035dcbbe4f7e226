//! Computing with images modulo word-sized primes, and getting back to the integers.

mod dense;
mod field;
mod remainders;
mod splitting;

pub use dense::{Dense, trim};
pub use field::{Field, PRIME_BITS};
pub use remainders::Remainders;
pub use splitting::Splitting;
