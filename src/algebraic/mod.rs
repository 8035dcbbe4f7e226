//! Real algebraic numbers, and the signs and roots of polynomials at points made of them.
//!
//! Everything is tried with floating-point intervals first, and done exactly only on demand.

#[cfg(test)]
mod arithmetic;
mod bracket;
mod cover;
mod deferred;
mod fiber;
mod isolate;
mod origin;
mod point;
mod real;
mod root;

pub use cover::{Cover, End, Span};
pub use fiber::{Fiber, excluded, lazard_derivative, roots_at};
pub use isolate::roots;
pub use point::{Point, quick_sign_at, sign_at};
pub use real::{Real, simplest_between};

#[cfg(test)]
mod tests;
