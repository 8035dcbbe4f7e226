//! An incremental exact simplex (Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for
//! DPLL(T)"): bounds come and go, and the tableau and the assignment stay.

mod delta;
mod factor;
mod floating;
mod guess;
mod primal;
mod row;
mod tableau;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub use delta::Delta;
use guess::Effort;
use tableau::Tableau;

use crate::budget::{Budget, Limited};
use crate::number::{Rat, Sign};

/// Pivots of one check after which no step may break a bound that holds. Until then, the cheapest
/// pivot is taken: that usually suffices, but on a dense problem it wanders.
const PIVOTS_BEFORE_CARE: usize = 40;
/// Pivots of one check, beyond one per column, after which Bland's rule ensures termination.
const PIVOTS_BEFORE_BLAND: usize = 500;

/// Columns with their factors.
type Entries = Vec<(Column, Rat)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(u32);

impl Column {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    pub fn opposite(self) -> Side {
        Side::BOTH[1 - self as usize]
    }

    /// Whether `value` lies past a bound of this side at `limit`.
    pub fn excludes(self, limit: &Delta, value: &Delta) -> bool {
        if self == Side::Lower { value < limit } else { value > limit }
    }

    /// The side of `x` that bounds a multiple of `x` on this side, for a factor of this sign.
    pub fn through(self, sign: Sign) -> Side {
        if sign == Sign::Negative { self.opposite() } else { self }
    }
}

#[derive(Clone, Debug)]
pub struct Bound<Tag> {
    pub limit: Delta,
    pub tag: Tag,
}

/// A bound on the trail, and the position there of the one that it replaced.
struct Assertion<Tag> {
    bound: Bound<Tag>,
    column: Column,
    side: Side,
    replaced: Option<u32>,
}

struct State {
    /// Out of date while the column is parked.
    value: Delta,
    /// Positions on the trail.
    bounds: [Option<u32>; 2],
    /// Over plain columns; empty for a plain column.
    definition: Entries,
    /// A sum without bounds constrains nothing, so it leaves the tableau until it gets one.
    parked: bool,
    queued: bool,
}

/// Each bound carries a `Tag`, and a conflict is a list of tags.
pub struct Simplex<Tag> {
    columns: Vec<State>,
    tableau: Tableau,
    /// Basic columns that may be out of bounds.
    suspects: BinaryHeap<Reverse<Column>>,
    trail: Vec<Assertion<Tag>>,
    effort: Effort,
    pub pivots: u64,
    /// The bases that came from floating point.
    pub guesses: u64,
}

impl<Tag> Default for Simplex<Tag> {
    fn default() -> Self {
        Self {
            columns: Vec::new(),
            tableau: Tableau::default(),
            suspects: BinaryHeap::new(),
            trail: Vec::new(),
            effort: Effort::default(),
            pivots: 0,
            guesses: 0,
        }
    }
}

impl<Tag: Copy> Simplex<Tag> {
    pub fn add_plain(&mut self, value: Rat) -> Column {
        let column = self.add_sum(Vec::new());
        self.columns[column.index()].value = Delta::from(value);
        column
    }

    /// A column that equals a linear combination of distinct plain columns.
    pub fn add_sum(&mut self, definition: Entries) -> Column {
        let parked = !definition.is_empty();
        self.columns.push(State {
            value: Delta::default(),
            bounds: [None, None],
            definition,
            parked,
            queued: false,
        });
        self.tableau.add_column();
        Column(self.columns.len() as u32 - 1)
    }

    pub fn definition(&self, column: Column) -> &[(Column, Rat)] {
        &self.columns[column.index()].definition
    }

    pub fn bound(&self, column: Column, side: Side) -> Option<&Bound<Tag>> {
        let position = self.columns[column.index()].bounds[side as usize]?;
        Some(&self.trail[position as usize].bound)
    }

    pub fn value(&self, column: Column) -> Delta {
        let state = &self.columns[column.index()];
        if !state.parked {
            return state.value.clone();
        }
        let mut sum = Delta::default();
        for (part, factor) in &state.definition {
            sum.add_multiple(&self.columns[part.index()].value, factor);
        }
        sum
    }

    /// Whether the bound is tighter than the last, or the tag of the opposite one that it crosses.
    pub fn tighten(
        &mut self,
        column: Column,
        side: Side,
        bound: Bound<Tag>,
        work: &mut u64,
    ) -> Result<bool, Tag> {
        if self.bound(column, side).is_some_and(|old| !side.excludes(&bound.limit, &old.limit)) {
            return Ok(false);
        }
        if let Some(other) = self.bound(column, side.opposite())
            && side.excludes(&bound.limit, &other.limit)
        {
            return Err(other.tag);
        }
        if self.columns[column.index()].parked {
            let value = self.value(column);
            let state = &mut self.columns[column.index()];
            (state.value, state.parked) = (value, false);
            self.tableau.add_row(column, &state.definition, work);
        }
        if side.excludes(&bound.limit, &self.columns[column.index()].value) {
            match self.tableau.row(column) {
                Some(_) => self.suspect(column),
                None => {
                    self.shift(column, bound.limit.minus(&self.columns[column.index()].value), work)
                }
            }
        }
        let position = self.trail.len() as u32;
        let replaced = self.columns[column.index()].bounds[side as usize].replace(position);
        self.trail.push(Assertion { bound, column, side, replaced });
        Ok(true)
    }

    /// A point that [`Simplex::retract_to`] can return to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn retract_to(&mut self, mark: usize) {
        for Assertion { column, side, replaced, .. } in self.trail.drain(mark..).rev() {
            self.columns[column.index()].bounds[side as usize] = replaced;
        }
    }

    /// Brings every column within its bounds, or returns the tags of bounds that cannot all hold.
    pub fn check(&mut self, budget: &Budget) -> Limited<Option<Vec<Tag>>> {
        let conflict = self.repair(budget)?;
        self.effort = Effort::default();
        Ok(conflict)
    }

    fn repair(&mut self, budget: &Budget) -> Limited<Option<Vec<Tag>>> {
        let mut pivots = 0;
        loop {
            if self.guess_if_due(None, budget)?
                && let Some(conflict) = self.stuck_violations(budget)?
            {
                return Ok(Some(conflict));
            }
            let violated = match pivots <= PIVOTS_BEFORE_CARE {
                true => self.easiest_violated(),
                false => self.first_violated(),
            };
            let Some(basic) = violated else { return Ok(None) };
            let (side, limit) = self.violation(basic).expect("it is out of bounds");
            let row = self.tableau.row(basic).expect("only a basic column leaves its bounds");
            let scanned = if pivots <= PIVOTS_BEFORE_CARE { self.suspects.len() } else { 0 };
            let mut work = 2 * (row.len() + scanned) as u64;
            let mut movable = (0..row.len())
                .filter(|&position| self.can_move(row.entry(position), side.opposite()));
            let is_bland = pivots > PIVOTS_BEFORE_BLAND + self.columns.len();
            let is_careful = !is_bland && pivots > PIVOTS_BEFORE_CARE;
            let position = if is_bland {
                movable.next()
            } else {
                movable.min_by_key(|&position| self.tableau.height(row.entry(position).0))
            };
            let Some(position) = position else {
                let obstacles = row.entries().map(|it| self.obstacle(it, side.opposite()));
                let bounds = obstacles.chain([self.bound(basic, side)]);
                return Ok(Some(bounds.map(|it| it.expect("it cannot move").tag).collect()));
            };
            let (entering, rate) = (row.entry(position).0, row.rate(position));
            let step = limit.minus(&self.columns[basic.index()].value).times(&rate.inverse());
            let direction = side.opposite().through(rate.sign());
            let blocked = if is_careful {
                self.first_block(entering, direction, Some(&step), &mut work)
            } else {
                None
            };
            let (leaving, step) = blocked.unwrap_or((basic, step));
            self.shift(entering, step, &mut work);
            if leaving != entering {
                self.tableau.pivot(leaving, entering, &mut work);
                self.suspect(entering);
            }
            pivots += 1;
            self.pivots += 1;
            self.effort.add_pivot(work);
            budget.spend(work)?;
        }
    }

    /// After a successful check: a positive value for the infinitesimal that keeps every bound.
    pub fn infinitesimal(&self) -> Rat {
        let mut largest = Rat::ONE;
        for state in &self.columns {
            for &position in state.bounds.iter().flatten() {
                let bound = &self.trail[position as usize].bound;
                largest = state.value.keeps_order_below(&bound.limit, largest);
            }
        }
        largest
    }

    /// The bound that an entry's column meets as it moves its row towards `side`.
    fn obstacle(&self, (column, sign): (Column, Sign), side: Side) -> Option<&Bound<Tag>> {
        self.bound(column, side.through(sign))
    }

    fn can_move(&self, entry: (Column, Sign), side: Side) -> bool {
        self.obstacle(entry, side).is_none_or(|it| it.limit != self.columns[entry.0.index()].value)
    }

    /// Of the columns that are out of bounds, the one of least number.
    fn first_violated(&mut self) -> Option<Column> {
        loop {
            let &Reverse(column) = self.suspects.peek()?;
            if self.violation(column).is_some() {
                return Some(column);
            }
            self.suspects.pop();
            self.columns[column.index()].queued = false;
        }
    }

    /// Of the columns that are out of bounds, one whose row is a conflict already, or else any:
    /// the one with the shortest row.
    fn easiest_violated(&mut self) -> Option<Column> {
        let mut easiest = None;
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.retain(|&Reverse(column)| {
            let Some((side, _)) = self.violation(column) else {
                self.columns[column.index()].queued = false;
                return false;
            };
            let row = self.tableau.row(column).expect("only a basic column leaves its bounds");
            let can_move = row.entries().any(|entry| self.can_move(entry, side.opposite()));
            let difficulty = (can_move, row.len(), column);
            easiest = Some(easiest.map_or(difficulty, |least| difficulty.min(least)));
            true
        });
        self.suspects = suspects;
        easiest.map(|(_, _, column)| column)
    }

    fn violation(&self, column: Column) -> Option<(Side, &Delta)> {
        let value = &self.columns[column.index()].value;
        let limits = Side::BOTH
            .into_iter()
            .filter_map(|side| Some((side, &self.bound(column, side)?.limit)));
        limits.into_iter().find(|(side, limit)| side.excludes(limit, value))
    }

    /// The ratio test: the column that first meets a bound as `entering` moves in `direction`, if
    /// that is short of any `step`, and the move up to there.
    fn first_block(
        &mut self,
        entering: Column,
        direction: Side,
        step: Option<&Delta>,
        work: &mut u64,
    ) -> Option<(Column, Delta)> {
        let mut first: Option<(Column, Delta)> = None;
        for (column, factor) in
            [(entering, Rat::ONE)].into_iter().chain(self.tableau.dependents(entering))
        {
            let (side, value) =
                (direction.through(factor.sign()), &self.columns[column.index()].value);
            *work += 4 + 2 * (factor.work() + value.work());
            if let Some(bound) =
                self.bound(column, side).filter(|it| !side.excludes(&it.limit, value))
            {
                let room = bound.limit.minus(value).times(&factor.inverse());
                let shortest = first.as_ref().map(|first| &first.1).or(step);
                // Without a step to fall back on, ties go by Bland's rule.
                let wins_tie = |first: &(Column, Delta)| first.1 == room && column < first.0;
                if shortest.is_none_or(|shortest| direction.excludes(&room, shortest))
                    || (step.is_none() && first.as_ref().is_some_and(wins_tie))
                {
                    first = Some((column, room));
                }
            }
        }
        first
    }

    /// Moves a nonbasic column, and with it the basic columns that depend on it.
    fn shift(&mut self, column: Column, step: Delta, work: &mut u64) {
        self.columns[column.index()].value.add_multiple(&step, &Rat::ONE);
        for (basic, factor) in self.tableau.dependents(column) {
            *work += 6 + 2 * (factor.work() + step.work());
            let state = &mut self.columns[basic.index()];
            if state.bounds.iter().all(Option::is_none) && !state.definition.is_empty() {
                state.parked = true;
                self.tableau.remove_row(basic);
            } else {
                state.value.add_multiple(&step, &factor);
                self.suspect(basic);
            }
        }
    }

    fn suspect(&mut self, column: Column) {
        if !std::mem::replace(&mut self.columns[column.index()].queued, true) {
            self.suspects.push(Reverse(column));
        }
    }
}
