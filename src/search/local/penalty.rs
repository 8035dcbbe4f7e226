//! How badly a point breaks the clauses, kept up to date as the costs of single literals change.
//!
//! A clause costs as much as its cheapest literal, and a guard as much as all its clauses.

use super::landscape::Landscape;
use crate::store::{Cnf, Lit};

pub struct Penalty {
    /// By literal.
    costs: Vec<f64>,
    /// Positions of the clauses, those of a guard before any that has it. A rank is a place here.
    order: Vec<usize>,
    /// By literal, the ranks of the clauses that have it.
    readers: Vec<Vec<u32>>,
    /// By rank.
    clause_costs: Vec<f64>,
    is_affected: Vec<bool>,
    /// The ranks that [`Penalty::update`] reads, ascending.
    affected: Vec<u32>,
}

impl Penalty {
    pub fn new(cnf: &Cnf, landscape: &Landscape) -> Penalty {
        let lit_count = 2 * cnf.meanings().len();
        let mut heights = vec![usize::MAX; lit_count];
        for (height, guard) in landscape.guards.iter().enumerate() {
            heights[guard.index()] = height;
        }
        let mut order = Vec::from_iter(0..cnf.clause_count());
        let height = |guard: Lit| heights[guard.index()];
        order.sort_by_key(|&position| cnf.clause(position).guard.map_or(usize::MAX, height));
        let mut readers = vec![Vec::new(); lit_count];
        for (rank, &position) in (0..).zip(&order) {
            cnf.clause(position).lits.iter().for_each(|lit| readers[lit.index()].push(rank));
        }
        Penalty {
            costs: vec![0.0; lit_count],
            readers,
            clause_costs: vec![0.0; order.len()],
            is_affected: vec![false; order.len()],
            affected: Vec::new(),
            order,
        }
    }

    /// Whether a clause has the literal.
    pub fn reads(&self, lit: Lit) -> bool {
        !self.readers[lit.index()].is_empty()
    }

    pub fn cost(&self, lit: Lit) -> f64 {
        self.costs[lit.index()]
    }

    /// For the literal of an atom or an input. The clauses follow at the next update.
    pub fn set(&mut self, lit: Lit, cost: f64) {
        self.costs[lit.index()] = cost;
    }

    /// Prepares for changes to these literals alone. Returns the work of one update.
    pub fn focus(&mut self, cnf: &Cnf, lits: impl Iterator<Item = Lit>) -> u64 {
        self.affected.drain(..).for_each(|rank| self.is_affected[rank as usize] = false);
        lits.for_each(|lit| self.affect_readers(lit));
        let (mut next, mut work) = (0, 0);
        while let Some(&rank) = self.affected.get(next) {
            let clause = cnf.clause(self.order[rank as usize]);
            clause.guard.inspect(|&guard| self.affect_readers(guard));
            next += 1;
            work += 1 + clause.lits.len() as u64;
        }
        self.affected.sort_unstable();
        work
    }

    /// By how much the whole has risen since the last update.
    pub fn update(&mut self, cnf: &Cnf) -> f64 {
        let mut rise = 0.0;
        for &rank in &self.affected {
            let clause = cnf.clause(self.order[rank as usize]);
            let costs = clause.lits.iter().map(|lit| self.costs[lit.index()]);
            let cost = costs.fold(f64::INFINITY, f64::min);
            let change = cost - std::mem::replace(&mut self.clause_costs[rank as usize], cost);
            match clause.guard {
                Some(guard) => self.costs[guard.index()] += change,
                None => rise += change,
            }
        }
        rise
    }

    /// The whole, from the costs of the literals alone and so without the errors of rounding.
    pub fn recompute(&mut self, cnf: &Cnf) -> f64 {
        cnf.clauses().filter_map(|clause| clause.guard).for_each(|it| self.costs[it.index()] = 0.0);
        self.clause_costs.fill(0.0);
        self.affected = (0..self.order.len() as u32).collect();
        self.update(cnf)
    }

    fn affect_readers(&mut self, lit: Lit) {
        for &rank in &self.readers[lit.index()] {
            if !std::mem::replace(&mut self.is_affected[rank as usize], true) {
                self.affected.push(rank);
            }
        }
    }
}
