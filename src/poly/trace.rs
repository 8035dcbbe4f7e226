//! A log of the costly operations with their operands, results and times, which
//! `scripts/kernel_benchmark.py` replays. `RUST_LOG=kernel=trace` turns it on, and
//! `RUST_LOG=kernel::gcd=trace` one operation of it. Only gcds occur inside other operations.

use std::time::Instant;

use super::{Poly, UPoly, Var};
use crate::budget::Limited;

/// A value as it appears in the log.
pub trait Logged {
    fn text(&self) -> String;
}

impl Logged for Var {
    fn text(&self) -> String {
        format!("{self:?}")
    }
}

impl Logged for Poly {
    fn text(&self) -> String {
        format!("{self:?}")
    }
}

impl Logged for UPoly {
    fn text(&self) -> String {
        self.to_poly(Var(0)).text()
    }
}

impl<P: Logged> Logged for Vec<(P, u32)> {
    fn text(&self) -> String {
        let powers = self.iter().map(|(factor, count)| format!("{} @ {count}", factor.text()));
        powers.collect::<Vec<_>>().join(", ")
    }
}

/// Runs an operation, and logs it under `target`.
pub fn traced<T: Logged>(
    target: &str,
    operands: &[&dyn Logged],
    operation: impl FnOnce() -> Limited<T>,
) -> Limited<T> {
    let start = log::log_enabled!(target: target, log::Level::Trace).then(Instant::now);
    let result = operation()?;
    if let Some(start) = start {
        let nanoseconds = start.elapsed().as_nanos();
        let operands: Vec<String> = operands.iter().map(|operand| operand.text()).collect();
        log::trace!(target: target, "{target}; {nanoseconds}; {}; {}", operands.join(", "), result.text());
    }
    Ok(result)
}
