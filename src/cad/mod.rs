//! Cylindrical algebraic methods that look only at the cells around a sample point.

mod cell;
mod coverings;
pub mod order;
mod projection;
mod sample;

pub use cell::Condition;
pub use coverings::{Outcome, solve};
pub use projection::{Demands, Need, Projector, Reason, Shape};
pub use sample::Sample;

#[cfg(test)]
pub mod tests;
