//! Looks for a model in which one factor of each product takes one of a few small values, which
//! makes the problem linear (Borralleras et al., "SAT Modulo Linear Arithmetic for Solving
//! Polynomial Constraints").
//!
//! The restrictions are assumptions. Those in a refutation are widened, and in the end dropped, so
//! a refutation without any is one of the problem itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dpllt::{Dpllt, Shares};
use super::{Answer, Incremental, Procedure, Solved, Statistics};
use crate::budget::{Budget, Limited};
use crate::formula::Reduced;
use crate::number::{Range, Rat, Signs};
use crate::poly::{Monomial, Pool, Var};
use crate::preprocess::Cnf;
use crate::sat::Lit;
use crate::theory::{self, Ranges};

/// Small values in the order in which they are offered, as numerator and denominator.
const VALUES: [(i64, i64); 13] = [
    (0, 1),
    (1, 1),
    (-1, 1),
    (2, 1),
    (-2, 1),
    (1, 2),
    (-1, 2),
    (3, 1),
    (-3, 1),
    (4, 1),
    (-4, 1),
    (1, 4),
    (-1, 4),
];
/// How many of [`VALUES`] a variable may take at each stage.
const STAGES: [usize; 4] = [3, 5, 7, 13];

struct Domain {
    var: Var,
    range: Range,
    stage: usize,
    /// Missing until the stage's clause is added.
    guard: Option<Lit>,
}

pub struct Domains {
    cnf: Cnf,
    engine: Dpllt,
    domains: Option<Vec<Domain>>,
}

impl Domains {
    pub fn new(cnf: Cnf, seed: u64) -> Self {
        let shares = Shares { intervals: 0, repair: 0, tree: 0, fallback: true };
        Self { cnf, engine: Dpllt::new(shares, seed), domains: None }
    }

    fn choose(&self, pool: &Pool) -> Vec<Domain> {
        let ranges = Ranges::of_bounds(pool, self.cnf.unit_atoms());
        let range = |var: Var| ranges.0.get(&var).cloned().unwrap_or_default();
        let equated = |lit: &Lit| {
            let atom = self.cnf.atom_of(*lit).filter(|atom| atom.signs == Signs::EQ)?;
            theory::linear_root(pool, atom.poly).map(|(var, _)| var)
        };
        // The input itself lists the values of these, so they need no restriction.
        let finite: FxHashSet<Var> = self
            .cnf
            .clauses
            .iter()
            .filter(|clause| clause.guard.is_none())
            .filter_map(|clause| {
                clause
                    .lits
                    .iter()
                    .map(equated)
                    .reduce(|left, right| left.filter(|_| left == right))?
            })
            .collect();
        let monomials: FxHashSet<&Monomial> =
            self.cnf.atoms().flat_map(|atom| pool[atom.poly].terms()).map(|term| &term.0).collect();
        // A factor with a bound, such as a multiplier of Farkas's lemma, is the likelier to be small.
        let rank = |var: Var| (!finite.contains(&var), range(var).is_whole());
        let mut vars: Vec<Var> =
            theory::linearising_vars(monomials, rank).difference(&finite).copied().collect();
        vars.sort_unstable();
        vars.into_iter()
            .map(|var| Domain { var, range: range(var), stage: 0, guard: None })
            .collect()
    }
}

impl Domain {
    fn restrict(&self, engine: &mut Dpllt, pool: &mut Pool) -> Lit {
        let small =
            VALUES[..STAGES[self.stage]].iter().map(|&(top, bottom)| Rat::ratio(top, bottom));
        let ends = self.range.low.iter().chain(&self.range.high).map(|edge| edge.value.clone());
        let mut lits = Vec::new();
        for value in small.chain(ends).filter(|value| self.range.contains(value)) {
            let difference = theory::offset(&Monomial::power(self.var, 1), &value);
            if let Reduced::Atom(atom) = Reduced::new(pool, difference, Signs::EQ) {
                lits.push(engine.filter.lit(&mut engine.sat, pool, atom));
            }
        }
        let guard = engine.sat.new_var().lit(true);
        engine.add_clause(pool, Some(guard), lits);
        guard
    }
}

impl Procedure for Domains {
    fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Limited<Answer> {
        self.engine.load(&self.cnf, pool, budget)?;
        if self.domains.is_none() {
            self.domains = Some(self.choose(pool));
        }
        let domains = self.domains.get_or_insert_default();
        loop {
            let mut positions = FxHashMap::default();
            let mut guards = Vec::new();
            for (position, domain) in domains.iter_mut().enumerate() {
                let guard = domain.guard.unwrap_or_else(|| domain.restrict(&mut self.engine, pool));
                domain.guard = Some(guard);
                positions.insert(guard, position);
                guards.push(guard);
            }
            budget.spend(5 * guards.len() as u64)?;
            match self.engine.solve(&guards, pool, budget)? {
                Solved::Sat(assignment) => return Ok(Answer::Sat(assignment)),
                Solved::GaveUp => return Ok(Answer::GaveUp),
                Solved::Unsat(core) if core.is_empty() => return Ok(Answer::Unsat),
                Solved::Unsat(core) => {
                    log::debug!("widening {} of {} domains", core.len(), domains.len());
                    for guard in core {
                        self.engine.sat.add_clause(vec![!guard]);
                        let domain = &mut domains[positions[&guard]];
                        (domain.stage, domain.guard) = (domain.stage + 1, None);
                    }
                    domains.retain(|domain| domain.stage < STAGES.len());
                }
            }
        }
    }

    fn report(&self, statistics: &mut Statistics) {
        self.engine.report(statistics);
    }
}
