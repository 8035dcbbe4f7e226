//! A log of the costly operations with their operands, results and times, which
//! `scripts/kernel_benchmark.py` replays. `RUST_LOG=vsmt::poly::trace=trace` turns it on.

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

/// Runs an operation. Only the kernel's entry points use it, so that no time includes logging.
pub fn traced<T: Logged>(
    name: &str,
    operands: &[&dyn Logged],
    operation: impl FnOnce() -> Limited<T>,
) -> Limited<T> {
    let start = log::log_enabled!(log::Level::Trace).then(Instant::now);
    let result = operation()?;
    if let Some(start) = start {
        let nanoseconds = start.elapsed().as_nanos();
        let operands: Vec<String> = operands.iter().map(|operand| operand.text()).collect();
        log::trace!("kernel; {name}; {nanoseconds}; {}; {}", operands.join(", "), result.text());
    }
    Ok(result)
}
