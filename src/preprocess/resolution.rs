//! Eliminates the variables that only link top-level linear atoms, where that shrinks the problem.
//!
//! Each lower bound on the variable is added to each upper bound (Fourier and Motzkin), or an
//! equation to each of the other atoms. A chain of `n` links would fill a simplex tableau with
//! `n²` entries; here it halves in each sweep.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::history::SignCondition;
use super::{Inference, Rewriter, Step};
use crate::budget::{Budget, Limited};
use crate::formula::{Atom, Reduced};
use crate::number::{Int, Sign, Signs, int};
use crate::poly::{Poly, Pool, Var};
use crate::store::{FALSE, Wire};

/// A shorter chain does the simplex no harm, and its variables give MCSAT more to choose from.
pub const SHORTEST_CHAIN: usize = 50;
/// A variable in more atoms than this is no mere link.
const MOST_OCCURRENCES: usize = 4;
/// Nor is one in a longer atom, which would be written out again for each of its variables.
const LONGEST_ATOM: usize = 32;

/// An atom that holds the variable, turned so that the variable's coefficient is positive.
struct Premise {
    poly: Poly,
    signs: Signs,
    coefficient: Int,
}

impl Rewriter<'_> {
    /// Changes nothing unless at least `least` variables go.
    pub(super) fn resolve_links(&mut self, least: usize) -> Limited<()> {
        if self.problem.roots.len() < least {
            return Ok(());
        }
        let (mut links, mut others) = self.links()?;
        let mut steps = Vec::new();
        let mut stuck: FxHashSet<Var> = self.vars_under(&others)?;
        while self.sweep(&mut links, &mut stuck, &mut steps, &mut others)? {}
        if steps.len() >= least {
            log::debug!("resolved {} variables away", steps.len());
            others.extend(links.into_iter().map(|it| self.store.circuit.atom(Reduced::Atom(it))));
            self.set_roots(others);
            self.problem.steps.extend(steps);
        }
        Ok(())
    }

    /// Looks for a contradiction among the links alone, whatever else holds their variables.
    pub(super) fn refute_links(&mut self) -> Limited<()> {
        let (mut links, mut resolvents) = (self.links()?.0, Vec::new());
        let (mut stuck, mut steps) = (FxHashSet::default(), Vec::new());
        while self.sweep(&mut links, &mut stuck, &mut steps, &mut resolvents)? {}
        if resolvents.contains(&FALSE) {
            self.set_roots(vec![FALSE]);
        }
        Ok(())
    }

    /// The conjuncts that can take part, and the others.
    fn links(&self) -> Limited<(Vec<Atom>, Vec<Wire>)> {
        self.budget.spend(4 * self.problem.roots.len() as u64)?;
        let (mut links, mut others) = (Vec::new(), Vec::new());
        for &root in &self.problem.roots {
            match self.store.circuit.atom_of(root) {
                Some(atom) if atom.signs != Signs::NE && self.is_short_and_linear(atom) => {
                    links.push(atom)
                }
                _ => others.push(root),
            }
        }
        Ok((links, others))
    }

    fn is_short_and_linear(&self, atom: Atom) -> bool {
        let pool = &self.store.pool;
        pool.total_degree(atom.poly) == 1 && pool.vars(atom.poly).len() <= LONGEST_ATOM
    }

    pub(super) fn vars_under(&self, roots: &[Wire]) -> Limited<FxHashSet<Var>> {
        let support = self.store.circuit.support(roots);
        self.budget.spend(10 * support.len() as u64)?;
        let atoms = support.into_iter().filter_map(|wire| self.store.circuit.atom_of(wire));
        Ok(atoms.flat_map(|atom| self.store.pool.vars(atom.poly).iter().copied()).collect())
    }

    /// Eliminates variables that have no atom in common. Whether there was any.
    fn sweep(
        &mut self,
        links: &mut Vec<Atom>,
        stuck: &mut FxHashSet<Var>,
        steps: &mut Vec<Step>,
        others: &mut Vec<Wire>,
    ) -> Limited<bool> {
        let mut occurrences: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
        for (position, link) in links.iter().enumerate() {
            let vars = self.store.pool.vars(link.poly);
            self.budget.spend(6 * vars.len() as u64)?;
            for &var in vars.iter().filter(|var| !stuck.contains(var)) {
                occurrences.entry(var).or_default().push(position);
            }
        }
        let mut is_used = vec![false; links.len()];
        let mut resolvents = Vec::new();
        for (var, positions) in occurrences {
            if positions.len() > MOST_OCCURRENCES
                || positions.iter().any(|&position| is_used[position])
                || !self.store.is_real(var)
            {
                continue;
            }
            let atoms: Vec<Atom> = positions.iter().map(|&position| links[position]).collect();
            if let Some(new) = self.shorter_resolvents(var, &atoms)? {
                if steps.is_empty() {
                    self.record(|it| Inference::Roots(it.problem.roots.clone()));
                }
                self.record(|it| consequence(&atoms, &new, &it.store.pool));
                positions.iter().for_each(|&position| is_used[position] = true);
                resolvents.extend(new);
                steps.push(Step::Choose(var, atoms));
            }
        }
        let has_changed = is_used.contains(&true);
        let mut is_used = is_used.into_iter();
        links.retain(|_| is_used.next() == Some(false));
        for resolvent in resolvents {
            match resolvent {
                Reduced::Constant(true) => {}
                Reduced::Constant(false) => others.push(FALSE),
                Reduced::Atom(atom) if self.is_short_and_linear(atom) => links.push(atom),
                Reduced::Atom(atom) => {
                    stuck.extend(self.store.pool.vars(atom.poly).iter());
                    others.push(self.store.circuit.atom(resolvent));
                }
            }
        }
        Ok(has_changed)
    }

    /// The resolvents, if they are no more and no longer than the atoms.
    fn shorter_resolvents(&mut self, var: Var, atoms: &[Atom]) -> Limited<Option<Vec<Reduced>>> {
        let pool = &mut self.store.pool;
        let size: usize = atoms.iter().map(|atom| pool.vars(atom.poly).len()).sum();
        let resolvents = resolvents(var, atoms, pool, self.budget)?;
        let new_size: usize = resolvents.iter().map(|(poly, _)| poly.vars().len()).sum();
        if resolvents.len() > atoms.len() || new_size >= size {
            return Ok(None);
        }
        let reduce = |(poly, signs)| Reduced::new(pool, poly, signs);
        Ok(Some(resolvents.into_iter().map(reduce).collect()))
    }
}

/// Conditions that hold exactly where some value of `var` satisfies the atoms. Each of those has a
/// constant multiple of it and no other, and none is a disequation.
pub fn resolvents(
    var: Var,
    atoms: &[Atom],
    pool: &Pool,
    budget: &Budget,
) -> Limited<Vec<SignCondition>> {
    let size: usize = atoms.iter().map(|atom| pool[atom.poly].terms().len()).sum();
    let words = atoms.iter().map(|atom| pool[atom.poly].coefficient_words()).sum::<u64>();
    budget.spend((30 + words) * size as u64)?;
    let premises: Vec<Premise> =
        atoms.iter().map(|atom| Premise::new(&pool[atom.poly], atom.signs, var)).collect();
    let mut resolvents = Vec::new();
    if let Some(pivot) = premises.iter().position(|premise| premise.signs == Signs::EQ) {
        for (_, other) in premises.iter().enumerate().filter(|entry| entry.0 != pivot) {
            resolvents.push((other.minus(&premises[pivot]), other.signs));
        }
    } else {
        let (lower, upper): (Vec<&Premise>, Vec<&Premise>) =
            premises.iter().partition(|premise| premise.signs.contains(Sign::Positive));
        for low in &lower {
            for high in &upper {
                let is_strict = low.signs.is_strict() || high.signs.is_strict();
                let signs = if is_strict { Signs::GT } else { Signs::GE };
                resolvents.push((low.minus(high), signs));
            }
        }
    }
    Ok(resolvents)
}

/// That the atoms imply their resolvents.
pub fn consequence(atoms: &[Atom], resolvents: &[Reduced], pool: &Pool) -> Inference {
    let condition = |atom: &Atom| (pool[atom.poly].clone(), atom.signs);
    let conclusion = |resolvent: &Reduced| match resolvent {
        Reduced::Atom(atom) => condition(atom),
        &Reduced::Constant(truth) => (Poly::zero(), if truth { Signs::EQ } else { Signs::NE }),
    };
    Inference::Consequence {
        roots: Vec::new(),
        given: atoms.iter().map(condition).collect(),
        conclusions: resolvents.iter().map(conclusion).collect(),
    }
}

impl Premise {
    fn new(poly: &Poly, signs: Signs, var: Var) -> Premise {
        let coefficient = poly.derivative(var).constant_term();
        match int::sign(&coefficient) {
            Sign::Positive => Premise { poly: poly.clone(), signs, coefficient },
            Sign::Negative => {
                Premise { poly: -poly.clone(), signs: signs.mirrored(), coefficient: -coefficient }
            }
            Sign::Zero => unreachable!("the atom is linear and holds the variable"),
        }
    }

    /// The difference of positive multiples in which the variable cancels.
    fn minus(&self, other: &Premise) -> Poly {
        &self.poly.scaled(&other.coefficient) - &other.poly.scaled(&self.coefficient)
    }
}
