//! The subresultant remainder sequence of Collins (1967) and Brown (1971), on lists of coefficients.

use crate::budget::{Budget, Limited};
use crate::poly::Poly;

/// Pseudo-division. Returns how often `rest` was multiplied by the leading coefficient.
pub fn reduce(rest: &mut Vec<Poly>, divisor: &[Poly], budget: &Budget) -> Limited<u32> {
    let (leading, lower) = (&divisor[divisor.len() - 1], &divisor[..divisor.len() - 1]);
    let (mut steps, zero) = (0, Poly::zero());
    while let Some(top) = rest.pop() {
        if top.is_zero() {
            continue;
        }
        let Some(shift) = rest.len().checked_sub(lower.len()) else {
            rest.push(top);
            break;
        };
        budget.spend(rest.len() as u64)?;
        for (degree, entry) in rest.iter_mut().enumerate() {
            let below = degree.checked_sub(shift).map_or(&zero, |degree| &lower[degree]);
            *entry =
                Poly::sum_of_products(&[(false, entry, leading), (true, &top, below)], budget)?;
        }
        steps += 1;
    }
    Ok(steps)
}

/// The first must not have the lower degree.
pub fn resultant(high: &[Poly], low: &[Poly], budget: &Budget) -> Limited<Poly> {
    let (mut high, mut low) = (high.to_vec(), low.to_vec());
    let (mut leading, mut principal) = (Poly::constant(1), Poly::constant(1));
    let mut negative = false;
    loop {
        let gap = (high.len() - low.len()) as u32;
        let next_leading = low[low.len() - 1].clone();
        // Lazard's way to `next_leading^gap / principal^(gap - 1)`, with small intermediate values.
        let mut next_principal = if gap == 0 { principal.clone() } else { next_leading.clone() };
        for _ in 1..gap {
            next_principal =
                next_principal.mul(&next_leading, budget)?.quotient(&principal, budget)?;
        }
        if low.len() == 1 {
            return Ok(if negative { -next_principal } else { next_principal });
        }
        negative ^= high.len() % 2 == 0 && low.len() % 2 == 0;
        let steps = reduce(&mut high, &low, budget)?;
        if high.is_empty() {
            return Ok(Poly::zero());
        }
        let skipped = next_leading.pow(gap + 1 - steps, budget)?;
        let divisor = leading.mul(&principal.pow(gap, budget)?, budget)?;
        for entry in &mut high {
            *entry = entry.mul(&skipped, budget)?.quotient(&divisor, budget)?;
        }
        std::mem::swap(&mut high, &mut low);
        (leading, principal) = (next_leading, next_principal);
    }
}
