//! Local search for a model. It moves a point in floating point, and then builds an exact model
//! near where it ends, so that rounding can cost an answer but never falsify one.

mod descent;
mod digits;
mod exact;
mod isolated;
mod jumps;
mod landscape;
mod penalty;
mod position;
mod relation;

use rustc_hash::FxHashMap;

use super::procedure::{Answer, Input, Procedure, Statistics};
use crate::budget::{Budget, Limited};
use crate::poly::Pool;
use crate::preprocess::Assignment;
use crate::random::Random;
use crate::store::Cnf;
use crate::term::TermId;
use exact::Near;
use isolated::Isolated;
use jumps::Walk;
use landscape::Landscape;

/// Higher powers overflow floating point.
const HIGHEST_DEGREE: u32 = 200;

/// The first few isolated points are sought in fields of a high degree, and the rest of a low one.
const HOPEFUL_POINTS: u64 = 2;
const HIGH_FIELD_DEGREE: usize = 22;
const LOW_FIELD_DEGREE: usize = 4;

/// How the point moves.
#[derive(Clone, Copy, Debug)]
pub enum Moves {
    /// All variables at once, in the direction that best reduces the violations.
    Descent,
    /// One variable at a time, at random, mostly to small numbers.
    Jumps,
}

pub struct LocalSearch {
    moves: Moves,
    landscape: Option<Landscape>,
    walk: Option<Walk>,
    random: Random,
    tries: u64,
    /// The point that is being made exact, with the values of the Boolean inputs.
    isolated: Option<(Box<Isolated>, FxHashMap<TermId, bool>)>,
    isolated_points: u64,
}

impl LocalSearch {
    pub fn new(moves: Moves, seed: u64) -> Self {
        Self {
            moves,
            landscape: None,
            walk: None,
            random: Random::new(seed),
            tries: 0,
            isolated: None,
            isolated_points: 0,
        }
    }
}

/// An empty clause sets no goal, so any point would seem to satisfy it.
fn is_suitable(cnf: &Cnf, pool: &Pool) -> bool {
    cnf.clauses().all(|clause| !clause.lits.is_empty())
        && cnf.atoms().all(|atom| pool.total_degree(atom.poly) <= HIGHEST_DEGREE)
}

impl Procedure for LocalSearch {
    fn run(&mut self, input: Input, budget: &Budget) -> Limited<Answer> {
        let (cnf, pool) = (input.cnf, &input.store.pool);
        if self.landscape.is_none() && !is_suitable(cnf, pool) {
            return Ok(Answer::GaveUp);
        }
        let landscape = self.landscape.get_or_insert_with(|| Landscape::new(cnf, input.store));
        loop {
            if let Some((isolated, inputs)) = &mut self.isolated {
                let is_hopeful = self.isolated_points <= HOPEFUL_POINTS;
                let degree = if is_hopeful { HIGH_FIELD_DEGREE } else { LOW_FIELD_DEGREE };
                if let Some(point) = isolated.solve(degree, pool, budget)? {
                    return Ok(Answer::Sat(Assignment { point, inputs: inputs.clone() }));
                }
                self.isolated = None;
            }
            self.tries += 1;
            let end = match self.moves {
                Moves::Descent => descent::descend(cnf, landscape, &mut self.random, budget)?,
                Moves::Jumps => {
                    let walk = self.walk.get_or_insert_with(|| Walk::new(cnf, landscape));
                    Some(walk.run(cnf, landscape, &mut self.random, budget)?)
                }
            };
            let Some((point, goals)) = end else { continue };
            match exact::model_near(cnf, landscape, &point, &goals, pool, budget)? {
                Some(Near::Model(assignment)) => return Ok(Answer::Sat(assignment)),
                Some(Near::Isolated(isolated, inputs)) => {
                    self.isolated = Some((isolated, inputs));
                    self.isolated_points += 1;
                }
                None => {}
            }
        }
    }

    fn is_close(&self) -> bool {
        self.isolated.is_some() && self.isolated_points <= HOPEFUL_POINTS
    }

    fn report(&self, statistics: &mut Statistics) {
        statistics.add("local-search-tries", self.tries);
        statistics.add("sweeps", self.walk.as_ref().map_or(0, |walk| walk.sweeps));
        statistics.add("isolated-points", self.isolated_points);
    }
}
