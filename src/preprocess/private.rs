//! Eliminates the variables that only one disjunction has, case by case.
//!
//! Nothing else constrains such a variable but its bounds, so each case may give it a value of its
//! own. The multipliers of Farkas's lemma are typical. Without them the cases speak of shared
//! variables alone, and what is learnt about one disjunction serves the others.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolution::{consequence, resolvents};
use super::{Inference, Rewriter, Step};
use crate::budget::Limited;
use crate::formula::{Atom, Reduced};
use crate::number::{Signs, int};
use crate::poly::Var;
use crate::store::{BoolVar, FALSE, Gate, Wire};

/// What may be spent on disjunctions that swell, so that work is left for the other passes.
const MOST_WASTE: u64 = 4_000_000;
/// The nodes of the tree of cases of one disjunction. It also bounds the recursion.
const MOST_NODES: usize = 400;
/// The atoms of one case, while its variables go.
const MOST_ATOMS: usize = 60;

/// The root above something, if there is only one.
type Owner = Option<Wire>;

/// The work on one disjunction.
#[derive(Default)]
struct Expansion {
    vars: BTreeSet<Var>,
    /// The gates that have one of the variables under them.
    affected: FxHashSet<BoolVar>,
    /// The choices that lead to the current node, and those of the nodes that are done.
    path: Vec<Wire>,
    paths: Vec<Vec<Wire>>,
    /// What is left of each case, and how to restore its variables.
    cases: Vec<(Wire, Vec<Step>)>,
    inferences: Vec<Inference>,
}

/// A disjunction with the bounds of its private variables, and what they say of the other variables.
struct Replacement {
    premises: Vec<Wire>,
    conclusion: Wire,
    expansion: Expansion,
}

impl Rewriter<'_> {
    pub(super) fn eliminate_private(&mut self) -> Limited<()> {
        let mut bounds: FxHashMap<Var, Vec<Wire>> = FxHashMap::default();
        let mut others = Vec::new();
        for &root in &self.problem.roots {
            match self.bounded_by(root) {
                Some(var) => bounds.entry(var).or_default().push(root),
                None => others.push(root),
            }
        }
        let (budget, mut replacements, mut patience) = (self.budget, Vec::new(), MOST_WASTE);
        for (root, vars) in self.private_vars(&others)? {
            let own_bounds = vars.iter().filter_map(|var| bounds.get(var)).flatten();
            let premises: Vec<Wire> = own_bounds.copied().chain([root]).collect();
            let before = budget.spent();
            match budget.slice(patience, || self.replacement(premises, vars))? {
                Some(Some(replacement)) => replacements.push(replacement),
                Some(None) => patience = patience.saturating_sub(budget.spent() - before),
                None => break,
            }
        }
        if !replacements.is_empty() {
            self.apply(replacements);
        }
        Ok(())
    }

    /// `None` if it would be larger than the premises.
    fn replacement(
        &mut self,
        premises: Vec<Wire>,
        vars: BTreeSet<Var>,
    ) -> Limited<Option<Replacement>> {
        let affected = self.affected(&premises, &vars)?;
        let mut expansion = Expansion { vars, affected, ..Expansion::default() };
        if !self.expand(&premises, &mut expansion)? {
            return Ok(None);
        }
        let conclusion = self.store.circuit.or(expansion.cases.iter().map(|case| case.0));
        let is_no_larger = self.size(&[conclusion])? <= self.size(&premises)?;
        Ok(is_no_larger.then_some(Replacement { premises, conclusion, expansion }))
    }

    fn apply(&mut self, replacements: Vec<Replacement>) {
        log::debug!("eliminated the private variables of {} disjunctions", replacements.len());
        self.record(|it| Inference::Roots(it.problem.roots.clone()));
        let (mut removed, mut roots) = (FxHashSet::default(), Vec::new());
        for Replacement { premises, conclusion, expansion } in replacements {
            expansion.inferences.into_iter().for_each(|inference| self.record(|_| inference));
            self.record(|_| Inference::Cases { paths: expansion.paths, conclusion });
            self.problem.steps.push(Step::Cases(expansion.cases));
            removed.extend(premises);
            roots.push(conclusion);
        }
        roots.extend(self.problem.roots.iter().filter(|root| !removed.contains(root)));
        self.set_roots(roots);
    }

    /// The variable, if the wire compares one with a number.
    fn bounded_by(&self, wire: Wire) -> Option<Var> {
        let (atom, pool) = (self.store.circuit.atom_of(wire)?, &self.store.pool);
        match pool.vars(atom.poly)[..] {
            [var] if pool.total_degree(atom.poly) == 1 => Some(var),
            _ => None,
        }
    }

    /// For each disjunction among the roots, the reals that no other root has, and no product.
    fn private_vars(&self, roots: &[Wire]) -> Limited<BTreeMap<Wire, BTreeSet<Var>>> {
        let (circuit, pool) = (&self.store.circuit, &self.store.pool);
        let is_disjunction = |root: &Wire| matches!(circuit[root.var()], Gate::And(_));
        let mut private: BTreeMap<Wire, BTreeSet<Var>> = BTreeMap::new();
        if !roots.iter().any(is_disjunction) {
            return Ok(private);
        }
        let (mut gates, mut vars) = (FxHashMap::default(), FxHashMap::default());
        roots
            .iter()
            .for_each(|root| claim(&mut gates, root.var(), Some(*root).filter(is_disjunction)));
        for gate in self.gates()?.into_iter().rev() {
            let Some(&owner) = gates.get(&gate) else { continue };
            circuit[gate].inputs().iter().for_each(|input| claim(&mut gates, input.var(), owner));
            let Gate::Atom(atom) = circuit[gate] else { continue };
            self.budget.spend(2 * pool[atom.poly].terms().len() as u64)?;
            for (monomial, _) in pool[atom.poly].terms() {
                let owner = owner.filter(|_| monomial.total_degree() == 1);
                monomial.powers().iter().for_each(|power| claim(&mut vars, power.0, owner));
            }
        }
        for (var, owner) in vars {
            if let Some(root) = owner.filter(|_| self.store.is_real(var)) {
                private.entry(root).or_default().insert(var);
            }
        }
        Ok(private)
    }

    /// The gates with one of the variables under them.
    fn affected(&self, roots: &[Wire], vars: &BTreeSet<Var>) -> Limited<FxHashSet<BoolVar>> {
        let mut affected = FxHashSet::default();
        for wire in self.store.circuit.support(roots) {
            self.budget.spend(10)?;
            let is_affected = match &self.store.circuit[wire.var()] {
                Gate::Atom(atom) => {
                    self.store.pool.vars(atom.poly).iter().any(|it| vars.contains(it))
                }
                gate => gate.inputs().iter().any(|input| affected.contains(&input.var())),
            };
            affected.extend(is_affected.then_some(wire.var()));
        }
        Ok(affected)
    }

    /// The terms of the atoms under the wires, and the inputs of the gates.
    fn size(&self, wires: &[Wire]) -> Limited<usize> {
        let support = self.store.circuit.support(wires);
        self.budget.spend(10 * support.len() as u64)?;
        let size = |wire: Wire| match &self.store.circuit[wire.var()] {
            Gate::Atom(atom) => self.store.pool[atom.poly].terms().len(),
            gate => gate.inputs().len(),
        };
        Ok(support.into_iter().map(size).sum())
    }

    /// Splits the conjunction until only atoms have the variables. `false` if that goes too far.
    fn expand(&mut self, wires: &[Wire], expansion: &mut Expansion) -> Limited<bool> {
        let mut conjuncts = self.store.circuit.conjuncts(wires);
        self.budget.spend(10 * conjuncts.len() as u64)?;
        if expansion.paths.len() + expansion.path.len() >= MOST_NODES {
            return Ok(false);
        }
        let is_affected = |wire: &Wire| expansion.affected.contains(&wire.var());
        let convex_atom =
            |wire: Wire| self.store.circuit.atom_of(wire).filter(|it| it.signs != Signs::NE);
        match conjuncts.iter().position(|it| is_affected(it) && convex_atom(*it).is_none()) {
            Some(position) => {
                let Some(choices) = self.choices(conjuncts[position], expansion) else {
                    return Ok(false);
                };
                for choice in choices {
                    conjuncts[position] = choice;
                    expansion.path.push(choice);
                    if !self.expand(&conjuncts, expansion)? {
                        return Ok(false);
                    }
                    expansion.path.pop();
                }
            }
            None => {
                let (atoms, kept): (Vec<Wire>, Vec<Wire>) =
                    conjuncts.into_iter().partition(is_affected);
                let atoms = atoms.into_iter().filter_map(convex_atom).collect();
                if !self.project(atoms, kept, expansion)? {
                    return Ok(false);
                }
            }
        }
        expansion.paths.push(expansion.path.clone());
        Ok(true)
    }

    /// The cases of a disjunction or a disequation.
    fn choices(&mut self, wire: Wire, expansion: &mut Expansion) -> Option<Vec<Wire>> {
        match self.store.circuit[wire.var()] {
            Gate::And(ref inputs) => Some(inputs.iter().map(|&input| !input).collect()),
            Gate::Atom(atom) => {
                let side = |signs| self.store.circuit.atom(Reduced::Atom(Atom { signs, ..atom }));
                let sides = [Signs::LT, Signs::GT].map(side);
                expansion.affected.extend(sides.map(Wire::var));
                Some(sides.into())
            }
            Gate::Ite(_) | Gate::Input(_) => None,
        }
    }

    /// Adds the case of these atoms and wires, without the variables. `false` if it swells.
    fn project(
        &mut self,
        mut atoms: Vec<Atom>,
        mut kept: Vec<Wire>,
        expansion: &mut Expansion,
    ) -> Limited<bool> {
        let mut steps = Vec::new();
        while let Some((growth, var)) = self.cheapest(&atoms, &expansion.vars)? {
            if atoms.len().saturating_add_signed(growth) > MOST_ATOMS {
                return Ok(false);
            }
            let pool = &mut self.store.pool;
            let having: Vec<Atom> =
                atoms.extract_if(.., |it| pool.degree(it.poly, var) > 0).collect();
            let new = resolvents(var, &having, pool, self.budget)?.into_iter();
            let new = Vec::from_iter(new.map(|(poly, signs)| Reduced::new(pool, poly, signs)));
            if self.store.keeps_evidence() {
                expansion.inferences.push(consequence(&having, &new, &self.store.pool));
            }
            for resolvent in new {
                match resolvent {
                    Reduced::Constant(true) => {}
                    Reduced::Constant(false) => return Ok(true),
                    Reduced::Atom(atom) => atoms.push(atom),
                }
            }
            atoms.sort_unstable();
            atoms.dedup();
            steps.push(Step::Choose(var, having));
        }
        kept.extend(atoms.into_iter().map(|atom| self.store.circuit.atom(Reduced::Atom(atom))));
        let case = self.store.circuit.and(kept);
        expansion.cases.extend((case != FALSE).then_some((case, steps)));
        Ok(true)
    }

    /// The variable whose elimination adds the fewest atoms, after that number.
    fn cheapest(&self, atoms: &[Atom], vars: &BTreeSet<Var>) -> Limited<Option<(isize, Var)>> {
        // Of upper bounds, equations and lower bounds.
        let mut counts: BTreeMap<Var, [isize; 3]> = BTreeMap::new();
        for atom in atoms {
            let terms = self.store.pool[atom.poly].terms();
            self.budget.spend(3 * terms.len() as u64)?;
            for (monomial, coefficient) in terms {
                if let &[(var, 1)] = monomial.powers()
                    && vars.contains(&var)
                {
                    let kind = match atom.signs.times(int::sign(coefficient)) {
                        Signs::LT | Signs::LE => 0,
                        Signs::EQ => 1,
                        _ => 2,
                    };
                    counts.entry(var).or_default()[kind] += 1;
                }
            }
        }
        let growth = |[upper, equations, lower]: [isize; 3]| match equations {
            0 => upper * lower - upper - lower,
            _ => -1,
        };
        Ok(counts.into_iter().map(|(var, counts)| (growth(counts), var)).min())
    }
}

/// What has two owners has none.
fn claim<Key: Eq + std::hash::Hash>(owners: &mut FxHashMap<Key, Owner>, key: Key, owner: Owner) {
    let known = owners.entry(key).or_insert(owner);
    *known = owner.filter(|_| *known == owner);
}
