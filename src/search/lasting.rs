//! The DPLL(T) engine that lives across queries, with its learned clauses, simplex and
//! substitution tree.
//!
//! Each scope and each assumption has a guard that is assumed while it counts. What has been popped
//! stays as ballast until it outweighs the rest; then the engine is dropped and built anew.

use rustc_hash::FxHashMap;

use super::dpllt::{Dpllt, Solved};
use super::schedule::{SUBSTITUTION, SUBSTITUTION_ALONE};
use super::{Config, Engine, Outcome, Query, Statistics, audit};
use crate::budget::{Budget, Limited};
use crate::poly::{Pool, Var};
use crate::preprocess::{self, Circuit, Encoder, Translator};
use crate::sat::Lit;
use crate::term::{TermId, Terms};

/// The ballast that is borne, in Boolean variables: this much, and as much again as is live.
const BALLAST: usize = 200;

/// Assertions that count together.
#[derive(Default)]
struct Group {
    assertions: Vec<TermId>,
    /// The base has none, nor has a scope while it is empty.
    guard: Option<Lit>,
    unknowns: Vec<(TermId, Var)>,
    /// The Boolean variables that it brought in.
    weight: usize,
}

pub struct Lasting {
    config: Config,
    clauses: Clauses,
    scopes: Vec<Group>,
    assumptions: FxHashMap<TermId, Group>,
    engine: Dpllt,
}

#[derive(Default)]
struct Clauses {
    translator: Translator,
    circuit: Circuit,
    pool: Pool,
    encoder: Encoder,
}

impl Clauses {
    fn extend(
        &mut self,
        group: &mut Group,
        is_base: bool,
        terms: &Terms,
        new: &[TermId],
        budget: &Budget,
    ) -> Limited<()> {
        if new.is_empty() {
            return Ok(());
        }
        let before = self.encoder.cnf.meanings.len();
        let translation =
            self.translator.translate(terms, new, &mut self.circuit, &mut self.pool, budget)?;
        if !is_base && group.guard.is_none() {
            group.guard = Some(self.encoder.new_guard());
        }
        self.encoder.assert(&self.circuit, group.guard, &translation.wires);
        group.assertions.extend(new);
        group.unknowns.extend(translation.unknowns);
        group.unknowns.sort_unstable();
        group.unknowns.dedup();
        group.weight += self.encoder.cnf.meanings.len() - before;
        Ok(())
    }
}

impl Lasting {
    pub fn new(config: &Config) -> Self {
        let shares = if config.engine == Engine::Vs { SUBSTITUTION_ALONE } else { SUBSTITUTION };
        let mut engine = Dpllt::new(shares, config.seed);
        engine.sat.lemma_log = config.audit.then(Vec::new);
        Self {
            config: config.clone(),
            clauses: Clauses::default(),
            scopes: Vec::new(),
            assumptions: FxHashMap::default(),
            engine,
        }
    }

    /// Whether it can take the query, and is still worth keeping for it.
    pub fn serves(&self, query: Query, config: &Config) -> bool {
        let kept = self.scopes_kept(query);
        let assumed = query.assumptions.iter().filter_map(|term| self.assumptions.get(term));
        let live: usize = self.scopes[..kept].iter().chain(assumed).map(|group| group.weight).sum();
        let total = self.clauses.encoder.cnf.meanings.len();
        // Lemmas bring in variables too, and those about popped atoms are as useless.
        let with_lemmas = self.engine.sat.var_count();
        self.config == *config
            && (kept > 0 || self.scopes.is_empty())
            && total <= 2 * live + BALLAST
            && with_lemmas <= 20 * (live + BALLAST / 4)
    }

    pub fn update(&mut self, terms: &Terms, query: Query, budget: &Budget) -> Limited<()> {
        for guard in self
            .scopes
            .split_off(self.scopes_kept(query))
            .into_iter()
            .filter_map(|scope| scope.guard)
        {
            self.clauses.encoder.retire(guard);
        }
        self.scopes.resize_with(query.scopes.len(), Group::default);
        for (level, (scope, assertions)) in self.scopes.iter_mut().zip(query.scopes).enumerate() {
            self.clauses.extend(
                scope,
                level == 0,
                terms,
                &assertions[scope.assertions.len()..],
                budget,
            )?;
        }
        for &term in query.assumptions {
            let group = self.assumptions.entry(term).or_default();
            self.clauses.extend(group, false, terms, &[term][group.assertions.len()..], budget)?;
        }
        Ok(())
    }

    /// Call [`Lasting::update`] with the same query first.
    pub fn check(&mut self, terms: &Terms, query: Query, budget: &Budget) -> Limited<Outcome> {
        self.engine.load(&self.clauses.encoder.cnf, &self.clauses.pool, budget)?;
        let guards = self.guards(query.assumptions);
        Ok(match self.engine.solve(&guards, &mut self.clauses.pool, budget)? {
            Solved::Sat(assignment) => {
                let unknowns = self
                    .groups(query.assumptions)
                    .flat_map(|group| &group.unknowns)
                    .copied()
                    .collect();
                Outcome::Sat(preprocess::model_of(terms, unknowns, assignment, budget)?)
            }
            Solved::Unsat(mut core) => {
                core.sort_unstable();
                let is_used = |term: &&TermId| {
                    self.assumptions[term]
                        .guard
                        .is_some_and(|guard| core.binary_search(&self.engine.lit(guard)).is_ok())
                };
                Outcome::Unsat(query.assumptions.iter().filter(is_used).copied().collect())
            }
            Solved::GaveUp => Outcome::Incomplete,
        })
    }

    /// Has the refutation under `core` confirmed, and returns its lemmas as a script.
    pub fn audit(&self, core: &[TermId]) -> Result<String, String> {
        let lemmas = self.engine.sat.lemma_log.as_deref().unwrap_or_default();
        let assumed = self.guards(core).into_iter().map(|guard| vec![guard]);
        audit::replay(
            self.engine.relevancy.clauses().chain(assumed).chain(lemmas.iter().cloned()),
        )?;
        audit::script(lemmas, |lit| self.engine.filter.atom_of(lit), &self.clauses.pool)
    }

    pub fn report(&self, statistics: &mut Statistics) {
        self.engine.report(statistics);
    }

    /// How many of our scopes the query still has, perhaps with more in them.
    fn scopes_kept(&self, query: Query) -> usize {
        self.scopes
            .iter()
            .zip(query.scopes)
            .take_while(|(ours, theirs)| theirs.starts_with(&ours.assertions))
            .count()
    }

    fn groups(&self, assumptions: &[TermId]) -> impl Iterator<Item = &Group> {
        self.scopes.iter().chain(assumptions.iter().map(|term| &self.assumptions[term]))
    }

    fn guards(&self, assumptions: &[TermId]) -> Vec<Lit> {
        self.groups(assumptions).filter_map(|group| Some(self.engine.lit(group.guard?))).collect()
    }
}
