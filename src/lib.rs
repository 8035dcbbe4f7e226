//! An exact solver for nonlinear real arithmetic.

mod algebraic;
mod budget;
mod cad;
mod formula;
mod linear;
mod number;
mod poly;
mod preprocess;
mod random;
mod sat;
mod search;
mod term;
mod theory;
mod vs;
