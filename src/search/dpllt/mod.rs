//! DPLL(T). The linear filter follows every partial assignment. On a full one, the literals that
//! matter go to interval propagation, model repair, local search and the substitution tree, each within its share
//! of the work, and otherwise the filter is refined. Before those, it branches on an integer that
//! has a fraction.

mod allowance;
mod checks;
mod scouts;

use rustc_hash::FxHashMap;

pub use checks::Shares;
use checks::{Checks, Conjunction, Finding};

use super::procedure::{Answer, Input, Procedure, Statistics};
use super::relevancy;
use super::whole;
use crate::algebraic::Point;
use crate::budget::{Budget, Limited};
use crate::formula::Atom;
use crate::poly::{Pool, Var};
use crate::preprocess::Assignment;
use crate::sat::{Assumed, Guard, Keep, Sat};
use crate::store::{Lemma, Lit, Meaning, Reason, Store};
use crate::term::TermId;
use crate::theory::{Candidate, Filter};

pub struct Dpllt {
    pub sat: Sat,
    pub filter: Filter,
    /// The store's polynomials, and those of the lemmas.
    pub pool: Pool,
    inputs: Vec<(TermId, Lit)>,
    /// By literal: whether it guards an input clause.
    is_guard: Vec<bool>,
    /// Guards the clauses that block what the tree cannot decide, once there are any.
    undecided: Option<Guard>,
    checks: Checks,
    /// How often it has branched on each integer.
    branches: FxHashMap<Var, u32>,
    /// After this many more, a model may give an integer a fraction, and leave that to refinement.
    pub branches_left: u64,
    work: u64,
    final_checks: u64,
}

/// A clause that narrows the search: one of the atoms must hold.
pub struct Restriction {
    pub guard: Guard,
    lits: Vec<Lit>,
}

/// How a search under restrictions ends.
pub enum Solved {
    Answer(Answer),
    /// No model is left under these guards.
    Restricted(Vec<Guard>),
}

impl Procedure for Dpllt {
    fn run(&mut self, input: Input, budget: &Budget) -> Limited<Answer> {
        self.load(input, budget)?;
        Ok(match self.solve(input, &[], budget)? {
            Solved::Answer(answer) => answer,
            Solved::Restricted(_) => unreachable!("there is no restriction"),
        })
    }

    fn report(&self, statistics: &mut Statistics) {
        statistics.add("conflicts", self.sat.conflicts);
        statistics.add("decisions", self.sat.decisions);
        statistics.add("pivots", self.filter.simplex().pivots);
        statistics.add("floating-bases", self.filter.simplex().guesses);
        statistics.add("linearisation-lemmas", self.filter.lemmas);
        statistics.add("branches", self.branches.values().map(|&it| u64::from(it)).sum());
        statistics.add("final-checks", self.final_checks);
        statistics.add("substitution-verdicts", self.checks.tree_verdicts);
    }
}

impl Dpllt {
    /// `pool` is a fork of the store's.
    pub fn new(pool: Pool, shares: Shares, seed: u64) -> Self {
        let checks = Checks::new(shares, &pool, seed);
        Self {
            sat: Sat::default(),
            filter: Filter::default(),
            pool,
            inputs: Vec::new(),
            is_guard: Vec::new(),
            undecided: None,
            checks,
            branches: FxHashMap::default(),
            branches_left: u64::MAX,
            work: 0,
            final_checks: 0,
        }
    }

    /// Takes in what the clause form has gained since the last call.
    pub fn load(&mut self, Input { store, cnf, .. }: Input, budget: &Budget) -> Limited<()> {
        self.sat.keep_log(store.keeps_evidence());
        for &meaning in self.sat.unloaded_vars(cnf) {
            let var = match meaning {
                Meaning::Atom(atom) => {
                    budget.spend(20 + 20 * store.pool[atom.poly].terms().len() as u64)?;
                    let poly = self.pool.import(&store.pool, atom.poly);
                    self.filter.lit(&mut self.sat, &self.pool, Atom { poly, ..atom }).var()
                }
                Meaning::Input(_) | Meaning::Gate => self.sat.new_var(),
            };
            if let Meaning::Input(term) = meaning {
                self.inputs.push((term, var.lit(true)));
            }
            self.sat.load_var(var);
        }
        for position in self.sat.unloaded_clauses(cnf) {
            for &lit in cnf.clause(position).lits {
                let lit = self.sat.input_lit(lit);
                self.filter.want_input(&mut self.sat, &self.pool, lit);
            }
            if let Some(guard) = cnf.clause(position).guard {
                self.is_guard.resize(2 * self.sat.var_count(), false);
                self.is_guard[self.sat.input_lit(guard).index()] = true;
            }
            self.sat.load_clause(cnf);
            budget.spend(20)?;
        }
        Ok(())
    }

    /// The atoms are of [`Dpllt::pool`].
    pub fn restrict(&mut self, atoms: &[Atom]) -> Restriction {
        let lits = self.lits_of(atoms);
        let guard = self.sat.new_guard();
        lits.iter().for_each(|&lit| self.filter.want_input(&mut self.sat, &self.pool, lit));
        self.sat.restrict(guard, &lits);
        Restriction { guard, lits }
    }

    /// The input must have been loaded.
    pub fn solve(
        &mut self,
        input: Input,
        restrictions: &[Restriction],
        budget: &Budget,
    ) -> Limited<Solved> {
        assert!(self.sat.unloaded_clauses(input.cnf).is_empty());
        let start = budget.spent();
        let solved = self.search(input, restrictions, start, budget);
        self.work += budget.spent() - start;
        solved
    }

    fn search(
        &mut self,
        input: Input,
        restrictions: &[Restriction],
        start: u64,
        budget: &Budget,
    ) -> Limited<Solved> {
        self.assume(input, restrictions);
        self.filter.prepare(&mut self.sat, &mut self.pool, budget)?;
        loop {
            if let Some(refutation) = self.sat.propagate(budget)? {
                return Ok(Solved::Answer(Answer::Unsat(refutation)));
            }
            self.filter.propagate(&mut self.sat, budget)?;
            if !self.sat.is_settled() || self.sat.restart_if_due() {
                continue;
            }
            match self.sat.assume() {
                Assumed::All => {}
                Assumed::Next => continue,
                Assumed::Refuted(refutation) => {
                    return Ok(Solved::Answer(Answer::Unsat(refutation)));
                }
                Assumed::Restricted(guards) => {
                    let is_undecided = self.undecided.is_some_and(|it| guards.contains(&it));
                    return Ok(match is_undecided {
                        true => Solved::Answer(Answer::GaveUp),
                        false => Solved::Restricted(guards),
                    });
                }
            }
            if let Some(lit) = self.sat.next_decision() {
                self.sat.decide(self.least_demanding(lit));
                budget.spend(12)?;
                continue;
            }
            let work = self.work + budget.spent() - start;
            if let Some(point) = self.final_check(input, restrictions, work, budget)? {
                let truth =
                    |&(term, lit): &(TermId, Lit)| (term, self.sat.value(lit) == Some(true));
                let inputs = self.inputs.iter().map(truth).collect();
                return Ok(Solved::Answer(Answer::Sat(Assignment { point, inputs })));
            }
        }
    }

    /// The phase for a decision on the literal's variable: for an atom what the simplex satisfies
    /// already, and for a gate what switches no clauses on. Otherwise the literal, which was saved.
    fn least_demanding(&self, lit: Lit) -> Lit {
        let is_guard = |lit: Lit| self.is_guard.get(lit.index()) == Some(&true);
        let idle = if is_guard(lit) && !is_guard(!lit) { !lit } else { lit };
        self.filter.satisfied_lit(lit.var()).unwrap_or(idle)
    }

    fn assume(&mut self, input: Input, restrictions: &[Restriction]) {
        let guards: Vec<Guard> =
            self.undecided.into_iter().chain(restrictions.iter().map(|it| it.guard)).collect();
        self.sat.set_assumptions(&guards, input.assumptions);
    }

    /// A point that satisfies the assignment, or else new clauses that rule something out.
    fn final_check(
        &mut self,
        input: Input,
        restrictions: &[Restriction],
        work: u64,
        budget: &Budget,
    ) -> Limited<Option<Point>> {
        self.final_checks += 1;
        let candidate = self.filter.candidate(budget)?;
        let relevant = self.relevant_lits(input, restrictions, &candidate, budget)?;
        let atom_of = |&lit: &Lit| self.filter.atom_of(lit).expect("it is an atom's literal");
        let atoms: Vec<Atom> = relevant.iter().map(atom_of).collect();
        if let Some(var) = self.fractional_var(&atoms, &candidate, input.store) {
            let below = candidate.value(var).floor();
            let sides = whole::branch(&mut self.pool, var, below);
            self.filter.add_lemma(&mut self.sat, &self.pool, &sides, Reason::Branch);
            *self.branches.entry(var).or_default() += 1;
            self.branches_left -= 1;
            return Ok(None);
        }
        let (pool, store) = (&self.pool, input.store);
        let conjunction =
            Conjunction { lits: &relevant, atoms: &atoms, candidate: &candidate, pool, store };
        let broken: Vec<Lit> =
            relevant.iter().copied().filter(|&lit| !candidate.satisfies(lit)).collect();
        if broken.is_empty() {
            return Ok(Some(conjunction.point(Vec::new())));
        }
        match self.checks.decide(conjunction, work, budget)? {
            Some(Finding::Model(point)) => return Ok(Some(point)),
            Some(Finding::Conflict(atoms, reason)) => {
                let lits = self.lits_of(&atoms).into_iter().map(|lit| !lit).collect();
                self.sat.add_lemma(Lemma { lits, reason }, Keep::Always);
            }
            Some(Finding::Undecided(atoms)) => {
                let lits: Vec<Lit> = self.lits_of(&atoms).into_iter().map(|lit| !lit).collect();
                let guard = *self.undecided.get_or_insert_with(|| self.sat.new_guard());
                self.assume(input, restrictions);
                self.sat.restrict(guard, &lits);
            }
            None => {
                let lemmas = candidate.refine(&broken, budget)?;
                self.filter.add_lemmas(&mut self.sat, &mut self.pool, lemmas);
            }
        }
        Ok(None)
    }

    /// Of the integers that the candidate gives a fraction, the one that has waited longest.
    fn fractional_var(&self, atoms: &[Atom], candidate: &Candidate, store: &Store) -> Option<Var> {
        if !store.has_integers() || self.branches_left == 0 {
            return None;
        }
        let vars = atoms.iter().flat_map(|atom| self.pool.vars(atom.poly).iter().copied());
        vars.filter(|&var| !store.is_real(var) && !candidate.value(var).is_integer())
            .min_by_key(|var| (self.branches.get(var).copied(), *var))
    }

    /// The literals of atoms that the clauses and the restrictions rest on, the oldest first.
    fn relevant_lits(
        &self,
        input: Input,
        restrictions: &[Restriction],
        candidate: &Candidate,
        budget: &Budget,
    ) -> Limited<Vec<Lit>> {
        let chosen = restrictions.iter().rev().map(|restriction| {
            let mut lits = restriction.lits.iter().copied();
            lits.find(|&lit| self.sat.value(lit) == Some(true)).expect("the restriction holds")
        });
        let cost = |lit: Lit, is_gate: bool| {
            let degree = self.filter.atom_of(lit).map_or(0, |it| self.pool.total_degree(it.poly));
            (!candidate.satisfies(lit), is_gate, degree, self.sat.level_of(lit.var()))
        };
        let mut work = 12 * restrictions.len() as u64;
        let mut relevant = relevancy::justify(input, &self.sat, chosen.collect(), &mut work, cost);
        relevant.retain(|&lit| self.filter.atom_of(lit).is_some());
        relevant.sort_by_key(|lit| self.sat.level_of(lit.var()));
        budget.spend(work + 20 * relevant.len() as u64)?;
        Ok(relevant)
    }

    fn lits_of(&mut self, atoms: &[Atom]) -> Vec<Lit> {
        atoms.iter().map(|&atom| self.filter.lit(&mut self.sat, &self.pool, atom)).collect()
    }
}
