//! A short cut for dense problems, whose exact pivots work on long numbers: floating point finds
//! the last basis, and one exact pivot for each new column leads there. The exact method goes on
//! from it, so a bad guess only costs time.

use rustc_hash::FxHashSet;

use super::floating::{Floating, Variable};
use super::{Column, Side, Simplex};
use crate::budget::{Budget, Limited};
use crate::number::{Rat, Sign};

/// The work of pivots before the first guess.
const FIRST_GUESS: u64 = 300_000;
/// A pivot in floating point reads every entry, zero or not. There may be this many for each unit
/// of work that an exact pivot takes.
const ENTRIES_PER_WORK: u64 = 16;

/// What the pivots of one check or one descent have taken. It outlasts a stop.
pub struct Effort {
    work: u64,
    pivots: u64,
    next_guess: u64,
}

impl Default for Effort {
    fn default() -> Self {
        Effort { work: 0, pivots: 0, next_guess: FIRST_GUESS }
    }
}

impl Effort {
    /// A guess is due after the first pivot.
    #[cfg(test)]
    pub fn impatient() -> Effort {
        Effort { next_guess: 1, ..Effort::default() }
    }

    pub fn add_pivot(&mut self, work: u64) {
        self.work += work;
        self.pivots += 1;
    }
}

impl<Tag: Copy> Simplex<Tag> {
    /// Moves to the basis that floating point ends in, if one is due. Whether it did.
    pub(super) fn guess_if_due(&mut self, cost: Option<Column>, budget: &Budget) -> Limited<bool> {
        let Effort { work, pivots, next_guess } = self.effort;
        if work < next_guess {
            return Ok(false);
        }
        let columns = (0..self.columns.len() as u32).map(Column);
        let (basic, mut nonbasic): (Vec<Column>, Vec<Column>) =
            columns.partition(|&column| self.tableau.row(column).is_some());
        nonbasic.retain(|&column| self.tableau.height(column) > 0);
        let mut has_guessed = false;
        if (basic.len() * nonbasic.len()) as u64 <= ENTRIES_PER_WORK * (work / pivots) {
            let mut floating = self.floating(&basic, &nonbasic, budget)?;
            if budget.slice(2 * work, || floating.descend(cost, budget))?.is_some() {
                self.adopt(&floating, budget)?;
                has_guessed = true;
            }
        }
        self.effort.next_guess = work.saturating_mul(if has_guessed { 16 } else { 2 });
        Ok(has_guessed)
    }

    /// The bounds of a conflict, if no column can lower the sum of the violations.
    pub(super) fn stuck_violations(&self, budget: &Budget) -> Limited<Option<Vec<Tag>>> {
        let (mut bounds, mut slopes) = (Vec::new(), vec![Rat::ZERO; self.columns.len()]);
        for basic in (0..self.columns.len() as u32).map(Column) {
            let Some((row, (side, _))) = self.tableau.row(basic).zip(self.violation(basic)) else {
                continue;
            };
            bounds.push(self.bound(basic, side));
            for (position, (column, _)) in row.entries().enumerate() {
                let rate = row.rate(position);
                budget.spend(4 * rate.work())?;
                slopes[column.index()] += &if side == Side::Upper { rate } else { -rate };
            }
        }
        let entries = (0..).map(Column).zip(slopes.iter().map(Rat::sign));
        for entry in entries.filter(|entry| entry.1 != Sign::Zero) {
            if self.can_move(entry, Side::Lower) {
                return Ok(None);
            }
            bounds.push(self.obstacle(entry, Side::Lower));
        }
        let tags = Vec::from_iter(bounds.into_iter().map(|it| it.expect("it is at a bound").tag));
        Ok((!tags.is_empty()).then_some(tags))
    }

    fn floating(
        &self,
        basic: &[Column],
        nonbasic: &[Column],
        budget: &Budget,
    ) -> Limited<Floating> {
        let variable = |&column: &Column| {
            let limit =
                |side, none| self.bound(column, side).map_or(none, |it| it.limit.standard.to_f64());
            let limits = [limit(Side::Lower, f64::NEG_INFINITY), limit(Side::Upper, f64::INFINITY)];
            Variable { column, value: self.value(column).standard.to_f64(), limits, rest: None }
        };
        let mut rows = Vec::new();
        for row in basic.iter().filter_map(|&column| self.tableau.row(column)) {
            budget.spend((4 * row.len() + nonbasic.len() / 8) as u64)?;
            let mut rates = vec![0.0; nonbasic.len()];
            for (position, (column, _)) in row.entries().enumerate() {
                let place = nonbasic.binary_search(&column).expect("a row has nonbasic columns");
                rates[place] = row.rough_rate(position);
            }
            rows.push(rates);
        }
        let [basic, nonbasic] = [basic, nonbasic].map(|it| it.iter().map(variable).collect());
        Ok(Floating { basic, nonbasic, rows })
    }

    /// After each step, every nonbasic column is within its bounds.
    fn adopt(&mut self, floating: &Floating, budget: &Budget) -> Limited<()> {
        let basic = floating.basic.iter().map(|variable| variable.column);
        let entering: FxHashSet<Column> =
            basic.filter(|&it| self.tableau.row(it).is_none()).collect();
        for (column, side) in floating.nonbasic.iter().filter_map(|it| Some((it.column, it.rest?)))
        {
            let mut work = 0;
            if let Some(row) = self.tableau.row(column) {
                let others = row.entries().map(|entry| entry.0).filter(|it| entering.contains(it));
                // There is none only if rounding has led to a singular basis.
                let Some(other) = others.min_by_key(|&it| self.tableau.height(it)) else {
                    continue;
                };
                self.tableau.pivot(column, other, &mut work);
                self.suspect(other);
                self.pivots += 1;
            }
            let limit = &self.bound(column, side).expect("it rests at a bound").limit;
            self.shift(column, limit.minus(&self.value(column)), &mut work);
            budget.spend(work)?;
        }
        self.guesses += 1;
        Ok(())
    }
}
