//! Multiplication and exact division of sparse polynomials.

mod division;
mod encoding;
mod product;
mod sums;
