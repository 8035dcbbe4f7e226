//! The primal simplex method, from an assignment that keeps every bound.

use super::row::Row;
use super::{Column, Delta, Side, Simplex};
use crate::budget::{Budget, Limited};
use crate::number::Rat;

/// Pivots in a row that gain nothing, after which Bland's rule ensures termination.
const STALLS_BEFORE_BLAND: usize = 50;

impl<Tag: Copy> Simplex<Tag> {
    /// After a successful check: lowers a plain column as far as the bounds allow. `false` if they
    /// allow any value.
    pub fn minimise(&mut self, cost: Column, budget: &Budget) -> Limited<bool> {
        assert!(self.definition(cost).is_empty(), "a sum without bounds would be parked");
        let itself = Row::new(&[(cost, Rat::ONE)]);
        let mut stalls = 0;
        loop {
            if self.guess_if_due(Some(cost), budget)? {
                let effort = std::mem::take(&mut self.effort);
                assert!(self.check(budget)?.is_none(), "the bounds are the same");
                self.effort = effort;
            }
            let row = self.tableau.row(cost).unwrap_or(&itself);
            let mut work = 4 * row.len() as u64;
            let mut movable =
                (0..row.len()).filter(|&it| self.can_move(row.entry(it), Side::Lower));
            let position = match stalls > STALLS_BEFORE_BLAND {
                true => movable.next(),
                false => row.steepest(movable),
            };
            let Some((entering, sign)) = position.map(|it| row.entry(it)) else { return Ok(true) };
            let direction = Side::Lower.through(sign);
            let Some((leaving, step)) = self.first_block(entering, direction, None, &mut work)
            else {
                return Ok(false);
            };
            stalls = if step == Delta::default() { stalls + 1 } else { 0 };
            self.shift(entering, step, &mut work);
            if leaving != entering {
                self.tableau.pivot(leaving, entering, &mut work);
            }
            self.pivots += 1;
            self.effort.add_pivot(work);
            budget.spend(work)?;
        }
    }
}
