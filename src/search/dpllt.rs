//! DPLL(T). The linear filter follows every partial assignment. On a full one, the literals that
//! matter go to interval propagation, model repair and the substitution tree, each within its share
//! of the work, and otherwise the filter is refined.

use rustc_hash::FxHashSet;

use super::allowance::Allowance;
use super::relevancy::Relevancy;
use super::{Answer, Incremental, Procedure, Solved, Statistics};
use crate::algebraic::Point;
use crate::budget::{Budget, Limited};
use crate::formula::Atom;
use crate::poly::{Pool, Var};
use crate::preprocess::{Assignment, Cnf, Meaning};
use crate::random::Random;
use crate::sat::{Assumed, Lit, Sat};
use crate::term::TermId;
use crate::theory::{self, Candidate, Filter, Tree, Verdict};

/// The percentage of the engine's work that each check of a full assignment may take.
#[derive(Clone, Copy, Debug)]
pub struct Shares {
    pub intervals: u64,
    pub repair: u64,
    pub tree: u64,
    /// Whether the tree hands high degrees to cylindrical algebraic coverings.
    pub fallback: bool,
}

pub struct Dpllt {
    pub sat: Sat,
    pub filter: Filter,
    pub relevancy: Relevancy,
    /// Ours for each Boolean variable of the clause form.
    lits: Vec<Lit>,
    inputs: Vec<(TermId, Lit)>,
    clauses_loaded: usize,
    /// Assumed, and guards the clauses that block what the tree cannot decide.
    undecided: Option<Lit>,
    checks: Checks,
    work: u64,
    final_checks: u64,
}

/// The checks of a full assignment.
struct Checks {
    intervals: Allowance,
    repair: Allowance,
    tree_share: Allowance,
    tree: Tree,
    in_tree: Vec<Atom>,
    random: Random,
    tree_verdicts: u64,
}

impl Incremental for Dpllt {
    fn load(&mut self, cnf: &Cnf, pool: &Pool, budget: &Budget) -> Limited<()> {
        while let Some(&meaning) = cnf.meanings.get(self.lits.len()) {
            let lit = match meaning {
                Meaning::Atom(atom) => {
                    budget.spend(20 + 20 * pool[atom.poly].terms().len() as u64)?;
                    self.filter.lit(&mut self.sat, pool, atom)
                }
                Meaning::Input(_) | Meaning::Gate => self.sat.new_var().lit(true),
            };
            if let Meaning::Input(term) = meaning {
                self.inputs.push((term, lit));
            }
            self.lits.push(lit);
        }
        while let Some(clause) = cnf.clauses.get(self.clauses_loaded) {
            let lits = clause.lits.iter().map(|&lit| self.lit(lit)).collect();
            self.add_clause(pool, clause.guard.map(|guard| self.lit(guard)), lits);
            self.clauses_loaded += 1;
            budget.spend(20)?;
        }
        Ok(())
    }

    fn lit(&self, loaded: Lit) -> Lit {
        self.lits[loaded.var().index()].signed(loaded.is_positive())
    }

    fn solve(&mut self, assumptions: &[Lit], pool: &mut Pool, budget: &Budget) -> Limited<Solved> {
        let assumptions: Vec<Lit> = self.undecided.iter().chain(assumptions).copied().collect();
        self.sat.set_assumptions(&assumptions);
        let start = budget.spent();
        let solved = self.search(start, pool, budget);
        self.work += budget.spent() - start;
        solved
    }

    fn report(&self, statistics: &mut Statistics) {
        statistics.add("conflicts", self.sat.conflicts);
        statistics.add("decisions", self.sat.decisions);
        statistics.add("pivots", self.filter.pivots());
        statistics.add("linearisation-lemmas", self.filter.lemmas);
        statistics.add("final-checks", self.final_checks);
        statistics.add("substitution-verdicts", self.checks.tree_verdicts);
    }
}

impl Dpllt {
    pub fn new(shares: Shares, seed: u64) -> Self {
        let mut sat = Sat::default();
        let undecided = (!shares.fallback).then(|| sat.new_var().lit(true));
        let checks = Checks {
            intervals: Allowance::new(shares.intervals, 30_000),
            repair: Allowance::new(shares.repair, 30_000),
            tree_share: Allowance::new(shares.tree, 100_000),
            tree: Tree::new(shares.fallback),
            in_tree: Vec::new(),
            random: Random::new(seed),
            tree_verdicts: 0,
        };
        Self {
            sat,
            filter: Filter::default(),
            relevancy: Relevancy::default(),
            lits: Vec::new(),
            inputs: Vec::new(),
            clauses_loaded: 0,

            undecided,
            checks,
            work: 0,
            final_checks: 0,
        }
    }

    pub fn add_clause(&mut self, pool: &Pool, guard: Option<Lit>, lits: Vec<Lit>) {
        lits.iter().for_each(|&lit| self.filter.want_input(&mut self.sat, pool, lit));
        self.sat
            .add_clause(guard.iter().map(|&guard| !guard).chain(lits.iter().copied()).collect());
        self.relevancy.add(guard, lits);
    }

    fn search(&mut self, start: u64, pool: &mut Pool, budget: &Budget) -> Limited<Solved> {
        self.filter.prepare(&mut self.sat, pool, budget)?;
        while self.sat.propagate(budget)? {
            self.filter.propagate(&mut self.sat, budget)?;
            if !self.sat.is_settled() || self.sat.restart_if_due() {
                continue;
            }
            match self.sat.assume() {
                Assumed::All => {}
                Assumed::Next => continue,
                Assumed::Failed(core) if self.undecided.is_some_and(|lit| core.contains(&lit)) => {
                    return Ok(Solved::GaveUp);
                }
                Assumed::Failed(core) => return Ok(Solved::Unsat(core)),
            }
            if let Some(lit) = self.sat.next_decision() {
                self.sat.decide(self.filter.satisfied_lit(lit.var()).unwrap_or(lit));
                budget.spend(12)?;
            } else if let Some(point) =
                self.final_check(self.work + budget.spent() - start, pool, budget)?
            {
                let inputs = self
                    .inputs
                    .iter()
                    .map(|&(term, lit)| (term, self.sat.value(lit) == Some(true)));
                return Ok(Solved::Sat(Assignment { point, inputs: inputs.collect() }));
            }
        }
        Ok(Solved::Unsat(Vec::new()))
    }

    /// A point that satisfies the assignment, or else new clauses that rule something out.
    fn final_check(
        &mut self,
        work: u64,
        pool: &mut Pool,
        budget: &Budget,
    ) -> Limited<Option<Point>> {
        self.final_checks += 1;
        let candidate = self.filter.candidate(budget)?;
        let mut effort = 0;
        let mut relevant = self.relevancy.justify(&self.sat, &mut effort, |lit, is_gate| {
            let degree = self.filter.atom_of(lit).map_or(0, |atom| pool.total_degree(atom.poly));
            (!candidate.satisfies(lit), is_gate, degree, self.sat.level_of(lit.var()))
        });
        relevant.retain(|&lit| self.filter.atom_of(lit).is_some());
        relevant.sort_by_key(|lit| self.sat.level_of(lit.var()));
        budget.spend(effort + 20 * relevant.len() as u64)?;
        let atoms: Vec<Atom> =
            relevant.iter().filter_map(|&lit| self.filter.atom_of(lit)).collect();
        let broken: Vec<Lit> =
            relevant.iter().copied().filter(|&lit| !candidate.satisfies(lit)).collect();
        if broken.is_empty() {
            return Ok(Some(point_of(&candidate, &atoms, pool, Vec::new())));
        }
        let (blocked, guard) =
            match self.checks.decide(&candidate, &relevant, &atoms, work, pool, budget)? {
                Some(Verdict::Sat(point)) => return Ok(Some(point)),
                Some(Verdict::Conflict(atoms)) => (atoms, None),
                Some(Verdict::Unknown(atoms)) => (atoms, self.undecided),
                None => {
                    let lemmas = candidate.refine(&broken, budget)?;
                    self.filter.add_lemmas(&mut self.sat, pool, lemmas);
                    return Ok(None);
                }
            };
        let lits: Vec<Lit> =
            blocked.into_iter().map(|atom| !self.filter.lit(&mut self.sat, pool, atom)).collect();
        match guard {
            Some(guard) => self.sat.add_clause([&[!guard], &lits[..]].concat()),
            None => self.sat.add_axiom(lits),
        }
        Ok(None)
    }
}

impl Checks {
    fn decide(
        &mut self,
        candidate: &Candidate,
        relevant: &[Lit],
        atoms: &[Atom],
        work: u64,
        pool: &mut Pool,
        budget: &Budget,
    ) -> Limited<Option<Verdict>> {
        if let Some(conflict) =
            self.intervals.run(work, budget, || theory::refute(pool, atoms, budget))?
        {
            return Ok(Some(Verdict::Conflict(conflict)));
        }
        let repaired = self.repair.run(work, budget, || {
            let convex: Vec<Atom> =
                relevant.iter().filter_map(|&lit| candidate.convex_atom(lit)).collect();
            let monomials =
                atoms.iter().flat_map(|atom| pool[atom.poly].terms()).map(|term| &term.0);
            let spread = 1 + self.random.below(3);
            let fixed = theory::linearising_vars(monomials, |_| self.random.below(spread));
            budget.spend(40 * atoms.len() as u64)?;
            theory::repair(pool, &convex, &fixed, |var| candidate.value(var), budget)
        })?;
        if let Some(moved) = repaired {
            return Ok(Some(Verdict::Sat(point_of(candidate, atoms, pool, moved))));
        }
        let verdict = self.tree_share.run(work, budget, || {
            let [old, new] = [&self.in_tree[..], atoms]
                .map(|atoms| atoms.iter().copied().collect::<FxHashSet<Atom>>());
            self.in_tree
                .iter()
                .rev()
                .filter(|atom| !new.contains(atom))
                .for_each(|&atom| self.tree.remove(atom));
            atoms.iter().filter(|atom| !old.contains(atom)).for_each(|&atom| self.tree.add(atom));
            self.in_tree = atoms.to_vec();
            self.tree.check(pool, budget).map(Some)
        })?;
        self.tree_verdicts += u64::from(verdict.is_some());
        Ok(verdict)
    }
}

/// The candidate's values for the variables of the atoms, except for those that have `moved`.
fn point_of(
    candidate: &Candidate,
    atoms: &[Atom],
    pool: &Pool,
    moved: Vec<(Var, crate::number::Rat)>,
) -> Point {
    let mut point = Point::default();
    for &var in atoms.iter().flat_map(|atom| pool.vars(atom.poly).iter()) {
        if point.get(var).is_none() {
            point.set(var, candidate.value(var).into());
        }
    }
    moved.into_iter().for_each(|(var, value)| point.set(var, value.into()));
    point
}

/// DPLL(T) on clauses that do not change.
pub struct OneShot {
    pub cnf: Cnf,
    pub engine: Dpllt,
}

impl Procedure for OneShot {
    fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Limited<Answer> {
        self.engine.load(&self.cnf, pool, budget)?;
        self.engine.solve(&[], pool, budget).map(Answer::from)
    }

    fn report(&self, statistics: &mut Statistics) {
        self.engine.report(statistics);
    }
}
