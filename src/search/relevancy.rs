//! Picks, from a full assignment, the literals that the truth of the formula rests on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::sat::{Lit, Sat};

/// The input clauses, each under the guard that makes it count.
#[derive(Default)]
pub struct Relevancy {
    unguarded: Vec<Vec<Lit>>,
    guarded: FxHashMap<Lit, Vec<Vec<Lit>>>,
}

impl Relevancy {
    pub fn add(&mut self, guard: Option<Lit>, lits: Vec<Lit>) {
        match guard {
            Some(guard) => self.guarded.entry(guard).or_default().push(lits),
            None => self.unguarded.push(lits),
        }
    }

    /// Every clause as a plain disjunction.
    pub fn clauses(&self) -> impl Iterator<Item = Vec<Lit>> {
        let guarded = self.guarded.iter().flat_map(|(&guard, clauses)| {
            clauses.iter().map(move |lits| [&[!guard], &lits[..]].concat())
        });
        self.unguarded.iter().cloned().chain(guarded)
    }

    /// True literals that satisfy the unguarded clauses, and those under each assumption and each
    /// literal picked. A clause takes a literal already picked, or else its cheapest.
    pub fn justify<Cost: Ord>(
        &self,
        sat: &Sat,
        work: &mut u64,
        cost: impl Fn(Lit, bool) -> Cost,
    ) -> Vec<Lit> {
        let under = |lit: &Lit| self.guarded.get(lit).into_iter().flatten();
        let mut open: Vec<&Vec<Lit>> =
            self.unguarded.iter().chain(sat.assumptions().iter().flat_map(under)).collect();
        let (mut picked, mut order, mut choices) = (FxHashSet::default(), Vec::new(), Vec::new());
        let is_true = |lit: &&Lit| sat.value(**lit) == Some(true);
        loop {
            // Clauses that leave no choice go first: their literals may satisfy the others.
            let clause = match open.pop() {
                Some(clause) if clause.iter().filter(is_true).count() > 1 => {
                    choices.push(clause);
                    continue;
                }
                Some(clause) => clause,
                None => match choices.pop() {
                    Some(clause) => clause,
                    None => return order,
                },
            };
            *work += 6 + 2 * clause.len() as u64;
            if !clause.iter().any(|lit| picked.contains(lit)) {
                let cheapest = clause
                    .iter()
                    .filter(is_true)
                    .min_by_key(|&&lit| cost(lit, self.guarded.contains_key(&lit)));
                let lit = *cheapest.expect("the assignment satisfies every clause");
                picked.insert(lit);
                order.push(lit);
                open.extend(under(&lit));
            }
        }
    }
}
