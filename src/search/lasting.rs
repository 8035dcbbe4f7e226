//! The engines that live across queries: DPLL(T) with its learned clauses, simplex and substitution
//! tree, and model-constructing search with its lemmas and values. The last to answer goes first.
//!
//! Each scope and each assumption has a guard that is assumed while it counts. What has been popped
//! stays as ballast until it outweighs the rest; then the engines are dropped and built anew.

use rustc_hash::FxHashMap;

use super::dpllt::Dpllt;
use super::mcsat::Mcsat;
use super::schedule::{SUBSTITUTION, SUBSTITUTION_ALONE};
use super::{Config, Engine, Incremental, Outcome, Query, Solved, Statistics, audit};
use crate::budget::{Budget, Limited};
use crate::poly::{Pool, Var};
use crate::preprocess::{self, Circuit, Encoder, Translator};
use crate::sat::Lit;
use crate::term::{TermId, Terms};

/// The ballast that is borne, in Boolean variables: this much, and as much again as is live.
const BALLAST: usize = 200;

/// The first turn of the engine that goes first. The other's turns are a quarter as long.
const FIRST_TURN: u64 = 80_000;

#[derive(Clone, Copy)]
enum Player {
    Dpllt,
    Mcsat,
}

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
    dpllt: Dpllt,
    mcsat: Mcsat,
    /// Those that take part, in the order of their turns.
    players: Vec<Player>,
    turn: u64,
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
        let mut dpllt = Dpllt::new(shares, config.seed);
        dpllt.sat.lemma_log = config.audit.then(Vec::new);
        let players = match config.engine {
            Engine::Auto if !config.audit => vec![Player::Dpllt, Player::Mcsat],
            Engine::Mcsat if !config.audit => vec![Player::Mcsat],
            _ => vec![Player::Dpllt],
        };
        Self {
            config: config.clone(),
            clauses: Clauses::default(),
            scopes: Vec::new(),
            assumptions: FxHashMap::default(),
            dpllt,
            mcsat: Mcsat::default(),
            players,
            turn: FIRST_TURN,
        }
    }

    /// Whether it can take the query, and is still worth keeping for it.
    pub fn serves(&self, query: Query, config: &Config) -> bool {
        let kept = self.scopes_kept(query);
        let assumed = query.assumptions.iter().filter_map(|term| self.assumptions.get(term));
        let live: usize = self.scopes[..kept].iter().chain(assumed).map(|group| group.weight).sum();
        let total = self.clauses.encoder.cnf.meanings.len();
        // Lemmas bring in variables too, and those about popped atoms are as useless.
        let with_lemmas = self.dpllt.sat.var_count();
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
        self.turn = FIRST_TURN;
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
        let guards = self.guards(query.assumptions);
        Ok(match self.take_turns(&guards, budget)? {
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
                        .is_some_and(|guard| core.binary_search(&guard).is_ok())
                };
                Outcome::Unsat(query.assumptions.iter().filter(is_used).copied().collect())
            }
            Solved::GaveUp => Outcome::Incomplete,
        })
    }

    /// The guards, and those of a core, are literals of the clause form.
    fn take_turns(&mut self, guards: &[Lit], budget: &Budget) -> Limited<Solved> {
        let Clauses { encoder, pool, .. } = &mut self.clauses;
        loop {
            for (place, &player) in self.players.iter().enumerate() {
                let engine: &mut dyn Incremental = match player {
                    Player::Dpllt => &mut self.dpllt,
                    Player::Mcsat => &mut self.mcsat,
                };
                engine.load(&encoder.cnf, pool, budget)?;
                let assumed: Vec<Lit> = guards.iter().map(|&guard| engine.lit(guard)).collect();
                let turn = self.turn >> (2 * place);
                let Some(mut solved) =
                    budget.slice(turn, || engine.solve(&assumed, pool, budget))?
                else {
                    continue;
                };
                if let Solved::Unsat(core) = &mut solved {
                    core.sort_unstable();
                    let is_used = |guard: &Lit| core.binary_search(&engine.lit(*guard)).is_ok();
                    *core = guards.iter().copied().filter(is_used).collect();
                }
                self.players.swap(0, place);
                return Ok(solved);
            }
            self.turn = self.turn.saturating_mul(2);
        }
    }

    /// Has the refutation under `core` confirmed, and returns its lemmas as a script.
    pub fn audit(&self, core: &[TermId]) -> Result<String, String> {
        let lemmas = self.dpllt.sat.lemma_log.as_deref().unwrap_or_default();
        let assumed = self.guards(core).into_iter().map(|guard| vec![self.dpllt.lit(guard)]);
        audit::replay(self.dpllt.relevancy.clauses().chain(assumed).chain(lemmas.iter().cloned()))?;
        audit::script(lemmas, |lit| self.dpllt.filter.atom_of(lit), &self.clauses.pool)
    }

    pub fn report(&self, statistics: &mut Statistics) {
        self.dpllt.report(statistics);
        self.mcsat.report(statistics);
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
        self.groups(assumptions).filter_map(|group| group.guard).collect()
    }
}
