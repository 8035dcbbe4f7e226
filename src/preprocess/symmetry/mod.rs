//! Orders variables that a symmetry of the problem exchanges, so that a search refutes one
//! arrangement of them in place of all (Crawford, Ginsberg, Luks and Roy, "Symmetry-Breaking
//! Predicates for Search Problems").
//!
//! Among the rearrangements of a solution's values that are solutions too, one is lexicographically
//! least. In it, the first variable that a symmetry moves is no greater than its image. The ordered
//! problem is about new variables, which stand for that arrangement, so it follows from the old one.

mod graph;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Inference, Problem, Rewriter, Step, Symmetries, image};
use crate::budget::{Budget, Limited};
use crate::formula::Reduced;
use crate::number::Signs;
use crate::poly::{Poly, Var};
use crate::store::{Store, Wire};
use crate::term::Sort;
use graph::{Colours, Graph};

/// A certificate lists the variables once for each of them.
const MOST_VARIABLES: usize = 400;

/// The image of each variable that is not its own.
type Renaming = BTreeMap<Var, Var>;

impl Problem {
    /// Breaks the symmetries that this much work finds.
    pub fn break_symmetries(
        &mut self,
        store: &mut Store,
        work: u64,
        budget: &Budget,
    ) -> Limited<()> {
        let mut rewriter = Rewriter::new(self, store, budget);
        let mut symmetries = Vec::new();
        budget.slice(work, || rewriter.find_symmetries(&mut symmetries))?;
        if symmetries.is_empty() { Ok(()) } else { rewriter.order(&symmetries) }
    }
}

impl Rewriter<'_> {
    /// For each variable, symmetries that fix all earlier ones and take it to the others of its
    /// orbit. The last variables go first, so that what follows by transitivity can be left out.
    fn find_symmetries(&mut self, found: &mut Vec<Renaming>) -> Limited<()> {
        let mut vars = Vec::from_iter(self.vars_under(&self.problem.roots)?);
        if vars.len() > MOST_VARIABLES {
            return Ok(());
        }
        vars.sort_unstable();
        let graph = Graph::new(vars, &self.gates()?, &self.problem.roots, self.store, self.budget)?;
        let mut colours = graph.first_colours(self.budget)?;
        let mut stabilisers: Vec<(usize, Colours)> = Vec::new();
        for place in 0..graph.vars.len() {
            if graph.alike(&colours, colours[place]).count() > 1 {
                let fixed = graph.singling_out(&colours, place, self.budget)?;
                stabilisers.push((place, std::mem::replace(&mut colours, fixed)));
            }
        }
        let mut has_lower_bound = vec![false; graph.vars.len()];
        for (place, colours) in stabilisers.into_iter().rev() {
            for other in graph.alike(&colours, colours[place]).filter(|&other| other > place) {
                if !has_lower_bound[other]
                    && let Some(symmetry) = self.symmetry(&graph, &colours, [place, other])?
                {
                    has_lower_bound[other] = true;
                    found.push(symmetry);
                }
            }
        }
        Ok(())
    }

    /// One that keeps the colours and takes the first of the pair to the second. Where colours
    /// leave a choice it never goes back on one, so it may miss a symmetry.
    fn symmetry(
        &mut self,
        graph: &Graph,
        colours: &Colours,
        mut pair: [usize; 2],
    ) -> Limited<Option<Renaming>> {
        let (mut before, mut after) = (colours.clone(), colours.clone());
        for _ in &graph.vars {
            before = graph.singling_out(&before, pair[0], self.budget)?;
            after = graph.singling_out(&after, pair[1], self.budget)?;
            let Some(images) = graph.matching(&before, &after) else { break };
            let moves = images.iter().enumerate().filter(|(place, image)| place != *image);
            let renaming: Renaming =
                moves.map(|(place, &image)| (graph.vars[place], graph.vars[image])).collect();
            if !renaming.is_empty() && self.is_symmetry(&renaming)? {
                return Ok(Some(renaming));
            }
            let is_open = |&place: &usize| graph.alike(&before, before[place]).count() > 1;
            let open = (0..images.len()).filter(is_open);
            let Some(place) = open.min_by_key(|&place| images[place] == place) else { break };
            pair = [place, images[place]];
        }
        Ok(None)
    }

    /// Colours are hashes, and only guide. This test is exact.
    fn is_symmetry(&mut self, renaming: &Renaming) -> Limited<bool> {
        let sources: BTreeSet<&Var> = renaming.keys().collect();
        let is_permutation = sources == renaming.values().collect();
        if !is_permutation || !sources.iter().all(|&&var| self.store.is_real(var)) {
            return Ok(false);
        }
        let images = FxHashSet::from_iter(self.renamed_roots(renaming)?);
        Ok(images == self.problem.roots.iter().copied().collect())
    }

    fn renamed_roots(&mut self, renaming: &Renaming) -> Limited<Vec<Wire>> {
        let mut images = FxHashMap::default();
        for (gate, atom) in self.atoms()? {
            let pool = &mut self.store.pool;
            if pool.vars(atom.poly).iter().any(|var| renaming.contains_key(var)) {
                self.budget.spend(20 + 20 * pool[atom.poly].terms().len() as u64)?;
                let poly = pool[atom.poly].renamed(|var| *renaming.get(&var).unwrap_or(&var));
                images.insert(gate, self.store.circuit.atom(Reduced::new(pool, poly, atom.signs)));
            }
        }
        self.rewire(&mut images)?;
        Ok(self.problem.roots.iter().map(|&root| image(&images, root)).collect())
    }

    fn order(&mut self, symmetries: &[Renaming]) -> Limited<()> {
        let moved: BTreeSet<Var> = symmetries.iter().flat_map(|it| it.keys().copied()).collect();
        let least: Renaming =
            moved.iter().map(|&var| (var, self.store.new_var(Sort::Real))).collect();
        let mut ordered = self.renamed_roots(&least)?;
        for symmetry in symmetries {
            let (first, image) = symmetry.first_key_value().expect("a symmetry moves a variable");
            let excess = &Poly::var(least[first]) - &Poly::var(least[image]);
            let atom = Reduced::new(&mut self.store.pool, excess, Signs::LE);
            ordered.push(self.store.circuit.atom(atom));
        }
        log::debug!("{} symmetries move {} variables", symmetries.len(), moved.len());
        self.record(|it| {
            let vars = Vec::from_iter(moved);
            let places = |symmetry: &Renaming| {
                let place = |var| vars.binary_search(symmetry.get(var).unwrap_or(var));
                vars.iter().map(|var| place(var).expect("an image is moved too")).collect()
            };
            let symmetries = Symmetries {
                roots: it.problem.roots.clone(),
                permutations: symmetries.iter().map(places).collect(),
                least: least.values().copied().collect(),
                vars,
            };
            Inference::Order(Arc::new(symmetries), ordered.clone())
        });
        self.problem.steps.extend(least.iter().map(|(&var, &from)| Step::Copy { var, from }));
        self.set_roots(ordered);
        Ok(())
    }
}
