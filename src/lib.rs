//! An exact solver for nonlinear real arithmetic.

mod algebraic;
mod budget;
mod cad;
mod formula;
mod number;
mod poly;
mod random;
mod term;
mod theory;
mod vs;
