//! An exact solver for nonlinear real arithmetic.

mod budget;
mod formula;
mod number;
mod poly;
mod random;
mod term;
