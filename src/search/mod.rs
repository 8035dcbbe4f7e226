//! The engines that decide a quantifier-free query, and the schedule that shares work among them.
//!
//! A query is solved as a plain file would be: flattened, preprocessed and given to a
//! [`Portfolio`]. In incremental use a [`Lasting`] engine, which keeps what it learned from earlier
//! queries, goes first and then takes turns with that portfolio.

mod allowance;
mod audit;
mod domains;
mod dpllt;
mod lasting;
mod local;
mod mcsat;
mod portfolio;
mod relevancy;
mod schedule;
mod subtropical;

use std::collections::BTreeMap;

use crate::algebraic::{self, Point};
use crate::budget::{Budget, Limited};
use crate::formula::Atom;
use crate::poly::Pool;
use crate::preprocess::{Assignment, Cnf};
use crate::sat::Lit;
use crate::term::{Model, TermId, Terms};
use lasting::Lasting;
use portfolio::Portfolio;

/// The lasting engine's first turn, before anything is preprocessed.
const FIRST_LASTING_SLICE: u64 = 200_000;

/// The procedure that decides a query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// All engines in turn, on growing slices of work.
    #[default]
    Auto,
    /// DPLL(T) over virtual substitution, with no fallback for high degrees.
    Vs,
    /// DPLL(T) over virtual substitution and cylindrical algebraic coverings. It is complete.
    Dpllt,
    /// Model-constructing search. It is complete.
    Mcsat,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    pub engine: Engine,
    /// Zero is taken as one.
    pub threads: usize,
    pub seed: u64,
    /// Have an independent SAT solver confirm each `unsat`, and keep its lemmas.
    pub audit: bool,
}

#[derive(Clone, Copy)]
pub struct Query<'a> {
    /// The assertions by push level, the base first.
    pub scopes: &'a [Vec<TermId>],
    pub assumptions: &'a [TermId],
}

#[derive(Debug)]
pub enum Outcome {
    Sat(Model),
    /// With assumptions that suffice for it.
    Unsat(Vec<TermId>),
    /// The chosen engine cannot decide the query.
    Incomplete,
    AuditFailed(String),
}

/// What a procedure finds out about its clauses.
enum Answer {
    Sat(Assignment),
    Unsat,
    GaveUp,
}

/// What an engine finds out about its clauses under assumptions.
enum Solved {
    Sat(Assignment),
    /// With assumptions that suffice for it.
    Unsat(Vec<Lit>),
    GaveUp,
}

impl From<Solved> for Answer {
    fn from(solved: Solved) -> Answer {
        match solved {
            Solved::Sat(assignment) => Answer::Sat(assignment),
            Solved::Unsat(_) => Answer::Unsat,
            Solved::GaveUp => Answer::GaveUp,
        }
    }
}

/// Counters by name.
#[derive(Default)]
struct Statistics(BTreeMap<&'static str, u64>);

impl Statistics {
    fn add(&mut self, name: &'static str, count: u64) {
        *self.0.entry(name).or_default() += count;
    }

    fn merge(&mut self, other: &Statistics) {
        other.0.iter().for_each(|(name, &count)| self.add(name, count));
    }
}

/// One way to decide a [`Cnf`]. Making one is cheap: the work is all in `run`.
trait Procedure: Send {
    /// After an `Err`, the next call goes on from where this one stopped.
    fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Limited<Answer>;

    fn report(&self, statistics: &mut Statistics);
}

/// An engine whose clauses may grow between checks, and that keeps what it has learned.
trait Incremental {
    /// Takes in what `cnf` has gained since the last call.
    fn load(&mut self, cnf: &Cnf, pool: &Pool, budget: &Budget) -> Limited<()>;

    /// The engine's literal for one of the clause form.
    fn lit(&self, loaded: Lit) -> Lit;

    /// After an `Err`, the next call goes on from where this one stopped.
    fn solve(&mut self, assumptions: &[Lit], pool: &mut Pool, budget: &Budget) -> Limited<Solved>;

    fn report(&self, statistics: &mut Statistics);
}

fn all_hold(atoms: &[Atom], point: &Point, pool: &Pool, budget: &Budget) -> Limited<bool> {
    for atom in atoms {
        if !atom.signs.contains(algebraic::sign_at(&pool[atom.poly], point, budget)?) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[derive(Default)]
pub struct Search {
    lasting: Option<Box<Lasting>>,
    has_checked: bool,
    lemma_script: Option<String>,
    statistics: Statistics,
}

impl Search {
    pub fn check(
        &mut self,
        terms: &Terms,
        query: Query,
        config: &Config,
        budget: &Budget,
    ) -> Limited<Outcome> {
        let is_incremental =
            self.has_checked || query.scopes.len() > 1 || !query.assumptions.is_empty();
        (self.has_checked, self.lemma_script) = (true, None);
        let lasts = config.audit || is_incremental;
        if let Some(stale) =
            self.lasting.take_if(|lasting| !lasts || !lasting.serves(query, config))
        {
            stale.report(&mut self.statistics);
        }
        if lasts {
            self.lasting
                .get_or_insert_with(|| Box::new(Lasting::new(config)))
                .update(terms, query, budget)?;
        }
        if let Some(lasting) = self.lasting.as_mut().filter(|_| config.audit) {
            let outcome = lasting.check(terms, query, budget)?;
            if let Outcome::Unsat(core) = &outcome {
                match lasting.audit(core) {
                    Ok(script) => self.lemma_script = Some(script),
                    Err(fault) => return Ok(Outcome::AuditFailed(fault)),
                }
            }
            return Ok(outcome);
        }
        let mut portfolio = None;
        let outcome = self.take_turns(&mut portfolio, terms, query, config, budget);
        if let Some(portfolio) = portfolio {
            portfolio.report(&mut self.statistics);
        }
        outcome
    }

    /// After an audited `unsat`: its lemmas, as an SMT-LIB script in which every check is `unsat`.
    pub fn lemma_script(&self) -> Option<&str> {
        self.lemma_script.as_deref()
    }

    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut statistics = Statistics(self.statistics.0.clone());
        self.lasting.iter().for_each(|lasting| lasting.report(&mut statistics));
        statistics.0.into_iter().collect()
    }

    fn take_turns(
        &mut self,
        portfolio: &mut Option<Portfolio>,
        terms: &Terms,
        query: Query,
        config: &Config,
        budget: &Budget,
    ) -> Limited<Outcome> {
        let (mut slice, mut lasting) = (FIRST_LASTING_SLICE, self.lasting.as_deref_mut());
        loop {
            if let Some(engine) = &mut lasting {
                match budget.slice(slice, || engine.check(terms, query, budget))? {
                    Some(Outcome::Incomplete) => lasting = None,
                    Some(outcome) => return Ok(outcome),
                    None => {}
                }
            }
            let portfolio = match portfolio {
                Some(portfolio) => portfolio,
                None => {
                    let all: Vec<TermId> =
                        query.scopes.iter().flatten().chain(query.assumptions).copied().collect();
                    portfolio.insert(Portfolio::new(terms, &all, config, budget)?)
                }
            };
            let before = budget.spent();
            match portfolio.round(budget)? {
                Some(Answer::Sat(assignment)) => {
                    return portfolio.model(terms, assignment, budget).map(Outcome::Sat);
                }
                Some(Answer::Unsat) => return Ok(Outcome::Unsat(query.assumptions.to_vec())),
                Some(Answer::GaveUp) => return Ok(Outcome::Incomplete),
                None => slice = (budget.spent() - before) / 3,
            }
        }
    }
}

#[cfg(test)]
mod tests;
