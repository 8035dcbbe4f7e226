//! Starts the search afresh in another variable order when it is stuck in one computation.
//!
//! An unlucky order can lead to a single resultant that costs more than a whole search under a
//! better one. The patience grows with each attempt, so any computation is allowed in the end.

use super::{Mcsat, VariableOrder};
use crate::budget::{Budget, Limited};
use crate::poly::Pool;
use crate::preprocess::Cnf;
use crate::random::Random;
use crate::search::{Answer, Incremental, Procedure, Statistics};

/// The work that the first attempt may do without a conflict or a decision.
const FIRST_PATIENCE: u64 = 200_000;

pub struct ModelSearch {
    cnf: Cnf,
    order: VariableOrder,
    random: Random,
    search: Option<Mcsat>,
    abandoned: u64,
    /// The counts of the abandoned attempts.
    statistics: Statistics,
    /// The work of all attempts.
    work: u64,
    /// The work since the search last moved.
    stalled: u64,
}

impl ModelSearch {
    pub fn new(cnf: Cnf, order: VariableOrder, seed: u64) -> ModelSearch {
        let (random, statistics) = (Random::new(seed), Statistics::default());
        ModelSearch {
            cnf,
            order,
            random,
            search: None,
            abandoned: 0,
            statistics,
            work: 0,
            stalled: 0,
        }
    }

    fn setup_work(&self) -> u64 {
        20 * (self.cnf.meanings.len() + self.cnf.clauses.len()) as u64
    }

    fn start(&mut self, pool: &Pool) -> Mcsat {
        let mut reals = self.order.initial(pool, self.cnf.atoms().map(|atom| atom.poly));
        if self.abandoned > 0 {
            let (spread, mut rank) = (2 * reals.len(), 0);
            reals.sort_by_cached_key(|_| {
                rank += 1;
                rank + self.random.below(spread)
            });
        }
        Mcsat::new(&self.cnf, pool, self.order, reals)
    }
}

impl Procedure for ModelSearch {
    fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Limited<Answer> {
        loop {
            if self.search.is_none() {
                self.search = Some(self.start(pool));
                budget.spend(self.setup_work())?;
            }
            let patience = FIRST_PATIENCE + 10 * self.setup_work() + self.work / 8;
            let search = self.search.as_mut().expect("it was just made");
            let (moves, before) = (search.moves(), budget.spent());
            let result = budget.slice(patience, || search.solve(&[], pool, budget));
            // A step that is refused for its size is charged in full, though it never ran.
            let spent = (budget.spent() - before).min(patience);
            self.work += spent;
            self.stalled = if search.moves() == moves { self.stalled + spent } else { 0 };
            match result? {
                Some(solved) => return Ok(solved.into()),
                None if self.stalled >= patience => {
                    search.report(&mut self.statistics);
                    (self.search, self.stalled) = (None, 0);
                    self.abandoned += 1;
                }
                None => {}
            }
        }
    }

    fn report(&self, statistics: &mut Statistics) {
        statistics.merge(&self.statistics);
        self.search.iter().for_each(|search| search.report(statistics));
        statistics.add("mcsat-abandoned", self.abandoned);
    }
}
