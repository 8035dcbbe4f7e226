//! The primal simplex method on a dense copy of the tableau in floating point. It lowers the sum of
//! the violations and then the cost, along the steepest edge. The basis that it ends in is a guess.

use super::{Column, Side};
use crate::budget::{Budget, Limited};
use crate::number::matrix::{Matrix, add_multiple};

/// A violation, a slope or a pivot below this, relative to its neighbours, is rounding noise.
const NOISE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Variable {
    pub column: Column,
    pub value: f64,
    /// By side.
    pub limits: [f64; 2],
    /// The bound that it was last moved to.
    pub rest: Option<Side>,
}

impl Variable {
    fn violation(&self) -> Option<Side> {
        let margin = NOISE * (1.0 + self.value.abs());
        match self.limits {
            [low, _] if self.value < low - margin => Some(Side::Lower),
            [_, high] if self.value > high + margin => Some(Side::Upper),
            _ => None,
        }
    }

    /// The bound at which it stops when it moves at this rate, and the time until then. One that is
    /// out of bounds stops as it comes in.
    fn stop(&self, rate: f64) -> Option<(Side, f64)> {
        let ahead = if rate > 0.0 { Side::Upper } else { Side::Lower };
        let side = match self.violation() {
            Some(side) if side == ahead => return None,
            Some(side) => side,
            None => ahead,
        };
        let time = (self.limits[side as usize] - self.value) / rate;
        time.is_finite().then_some((side, time.max(0.0)))
    }
}

pub struct Floating {
    pub basic: Vec<Variable>,
    pub nonbasic: Vec<Variable>,
    /// For each basic variable, its rate in each nonbasic one.
    pub rows: Matrix,
}

impl Floating {
    /// Pivots until no edge leads down, or one does without end.
    pub fn descend(&mut self, cost: Option<Column>, budget: &Budget) -> Limited<()> {
        loop {
            budget.spend(10 + (self.basic.len() * self.nonbasic.len() / 8) as u64)?;
            let Some((entering, direction)) = self.steepest_edge(&self.slopes(cost)) else {
                return Ok(());
            };
            let Some((leaving, side, time)) = self.first_stop(entering, direction) else {
                return Ok(());
            };
            self.nonbasic[entering].value += direction * time;
            for (variable, row) in self.basic.iter_mut().zip(&self.rows) {
                variable.value += direction * time * row[entering];
            }
            leaving.inspect(|&leaving| self.pivot(leaving, entering));
            let stopped = &mut self.nonbasic[entering];
            (stopped.value, stopped.rest) = (stopped.limits[side as usize], Some(side));
        }
    }

    /// Of the sum of the violations, or of the cost if there is none, in each nonbasic variable.
    fn slopes(&self, cost: Option<Column>) -> Vec<f64> {
        let is_feasible = self.basic.iter().all(|variable| variable.violation().is_none());
        let weight = |variable: &Variable| match variable.violation() {
            Some(Side::Lower) => -1.0,
            Some(Side::Upper) => 1.0,
            None => f64::from(is_feasible && Some(variable.column) == cost),
        };
        let mut slopes: Vec<f64> = self.nonbasic.iter().map(weight).collect();
        for (variable, row) in self.basic.iter().zip(&self.rows).filter(|it| weight(it.0) != 0.0) {
            add_multiple(&mut slopes, weight(variable), row);
        }
        slopes
    }

    /// The place of a nonbasic variable, and 1 or -1 for the way that it should move.
    fn steepest_edge(&self, slopes: &[f64]) -> Option<(usize, f64)> {
        let mut squares = vec![1.0; slopes.len()];
        for row in &self.rows {
            squares.iter_mut().zip(row).for_each(|(square, rate)| *square += rate * rate);
        }
        let has_room =
            |&place: &usize| self.nonbasic[place].stop(-slopes[place]).is_none_or(|it| it.1 > 0.0);
        let steepness = |place: usize| slopes[place].abs() / squares[place].sqrt();
        let edges = (0..slopes.len()).filter(|&place| steepness(place) > NOISE).filter(has_room);
        let place = edges.max_by(|&left, &right| steepness(left).total_cmp(&steepness(right)))?;
        Some((place, -slopes[place].signum()))
    }

    /// The basic variable that first meets a bound, or else the entering one; the bound; the time.
    /// Of those that nearly tie, the fastest makes the most accurate pivot.
    fn first_stop(&self, entering: usize, direction: f64) -> Option<(Option<usize>, Side, f64)> {
        let fastest = self.rows.iter().fold(0.0, |most, row| row[entering].abs().max(most));
        let basic = self.basic.iter().zip(&self.rows).enumerate();
        let movers = basic
            .map(|(place, (variable, row))| (Some(place), variable, direction * row[entering]))
            .filter(|mover| mover.2.abs() > NOISE * fastest)
            .chain([(None, &self.nonbasic[entering], direction)]);
        let stops = movers
            .filter_map(|(place, variable, rate)| Some((place, variable.stop(rate)?, rate.abs())));
        let stops = Vec::from_iter(stops);
        let latest =
            stops.iter().map(|(_, (_, time), speed)| time + NOISE / speed).reduce(f64::min)?;
        let early = stops.into_iter().filter(|(_, (_, time), _)| *time <= latest);
        let (place, (side, time), _) = early.max_by(|left, right| left.2.total_cmp(&right.2))?;
        Some((place, side, time))
    }

    fn pivot(&mut self, leaving: usize, entering: usize) {
        let mut solved = std::mem::take(&mut self.rows[leaving]);
        let rate = std::mem::replace(&mut solved[entering], -1.0);
        solved.iter_mut().for_each(|entry| *entry /= -rate);
        for row in self.rows.iter_mut().filter(|row| !row.is_empty() && row[entering] != 0.0) {
            let weight = std::mem::take(&mut row[entering]);
            add_multiple(row, weight, &solved);
        }
        self.rows[leaving] = solved;
        std::mem::swap(&mut self.basic[leaving], &mut self.nonbasic[entering]);
    }
}
