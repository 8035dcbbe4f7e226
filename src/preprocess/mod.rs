//! From terms to a circuit over atoms, in the store. Each simplification records how to extend a model back.

mod assignment;
mod cases;
mod components;
mod equations;
mod factors;
mod facts;
mod history;
mod lift;
mod private;
mod reals;
mod resolution;
mod sum;
mod symmetry;
mod tables;
mod translate;
mod unconstrained;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

pub use assignment::Assignment;
pub use components::components;
pub use equations::Elimination;
pub use factors::sign_of_product;
pub use history::{History, Inference, Pass, Symmetries, VarOrigin};
pub use reals::{Definition, Reals, Target};
pub use sum::Sum;
pub use translate::{Translation, Translator};

use crate::budget::{Budget, Limited};
use crate::formula::Atom;
use crate::store::{BoolVar, Circuit, FALSE, Gate, Store, Wire};
use assignment::Step;

/// Rounds of simplification. A chain of equations halves in each.
const MOST_ROUNDS: usize = 40;
/// A round reads the whole problem. Past this much work, there is another only if the last one
/// removed one conjunct in `LEAST_GAIN`.
const CHEAP_WORK: u64 = 5_000_000;
/// The SAT core and the simplex soon find what a round would, so a linear problem gets less.
const CHEAP_LINEAR_WORK: u64 = 100_000;
const LEAST_GAIN: usize = 20;

/// A conjunction of wires, and the way back from its solutions to those of what it came from.
#[derive(Clone)]
pub struct Problem {
    roots: Vec<Wire>,
    steps: Vec<Step>,
    history: History,
}

/// A problem under simplification. A pass changes it only once it cannot be interrupted.
struct Rewriter<'a> {
    problem: &'a mut Problem,
    store: &'a mut Store,
    budget: &'a Budget,
    /// The wires under the roots, which most passes read and few change.
    support: OnceCell<Vec<Wire>>,
}

impl Problem {
    pub fn new(circuit: &Circuit, roots: &[Wire]) -> Problem {
        Problem { roots: circuit.conjuncts(roots), steps: Vec::new(), history: Vec::new() }
    }

    /// How it came from the roots that it was made with, if the store keeps evidence.
    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn roots(&self) -> &[Wire] {
        &self.roots
    }

    pub fn simplify(
        &mut self,
        store: &mut Store,
        elimination: Elimination,
        budget: &Budget,
    ) -> Limited<()> {
        let mut rewriter = Rewriter::new(self, store, budget);
        // An eager problem comes from one that has been through this.
        let mut has_lifted = elimination == Elimination::Eager;
        let is_linear =
            rewriter.atoms()?.iter().all(|it| rewriter.store.pool.total_degree(it.1.poly) == 1);
        let cheap_work = if is_linear { CHEAP_LINEAR_WORK } else { CHEAP_WORK };
        let start = budget.spent();
        for _ in 0..MOST_ROUNDS {
            let before = rewriter.problem.roots.clone();
            rewriter.apply_facts()?;
            let has_solved = rewriter.solve_equations(elimination)?;
            let has_stalled = |rewriter: &Rewriter| {
                let removed = before.len().saturating_sub(rewriter.problem.roots.len());
                budget.spent() - start > cheap_work && removed < before.len() / LEAST_GAIN
            };
            if !has_solved || has_stalled(&rewriter) {
                if !std::mem::replace(&mut has_lifted, true) {
                    rewriter.eliminate_private()?;
                    rewriter.lift_bounds()?;
                }
                rewriter.split_factors()?;
                rewriter.drop_unconstrained()?;
                rewriter.resolve_links(resolution::SHORTEST_CHAIN)?;
            }
            if rewriter.problem.roots == before || has_stalled(&rewriter) {
                break;
            }
        }
        Ok(())
    }

    /// Turns a solution of this problem into one of the problem as it was made.
    pub fn extend(
        &self,
        assignment: &mut Assignment,
        store: &Store,
        budget: &Budget,
    ) -> Limited<()> {
        assignment.undo(&self.steps, store, budget)
    }
}

impl<'a> Rewriter<'a> {
    fn new(problem: &'a mut Problem, store: &'a mut Store, budget: &'a Budget) -> Self {
        Rewriter { problem, store, budget, support: OnceCell::new() }
    }

    fn support(&self) -> &[Wire] {
        self.support.get_or_init(|| self.store.circuit.support(&self.problem.roots))
    }

    /// The gates under the roots, inputs first.
    fn gates(&self) -> Limited<Vec<BoolVar>> {
        let mut gates: Vec<BoolVar> = self.support().iter().map(|wire| wire.var()).collect();
        self.budget.spend(10 * gates.len() as u64)?;
        gates.dedup();
        Ok(gates)
    }

    /// The atoms under the roots, each with its gate.
    fn atoms(&self) -> Limited<Vec<(BoolVar, Atom)>> {
        Ok(self
            .gates()?
            .into_iter()
            .filter_map(|gate| Some((gate, self.store.circuit.atom_of(gate.lit(true))?)))
            .collect())
    }

    /// Puts each image in the place of its gate, throughout.
    fn replace(&mut self, pass: Pass, mut images: FxHashMap<BoolVar, Wire>) -> Limited<()> {
        if !images.is_empty() {
            self.rewire(&mut images)?;
            let roots = self.problem.roots.iter().map(|&root| image(&images, root)).collect();
            self.record_rewrite(pass, images);
            self.set_roots(roots);
        }
        Ok(())
    }

    fn record(&mut self, inference: impl FnOnce(&Self) -> Inference) {
        if self.store.keeps_evidence() {
            self.problem.history.push(inference(self).into());
        }
    }

    /// To be called before the roots change.
    fn record_rewrite(&mut self, pass: Pass, images: FxHashMap<BoolVar, Wire>) {
        self.record(|it| Inference::Rewrite { pass, roots: it.problem.roots.clone(), images });
    }

    /// Adds the image of each gate that has an input with an image.
    fn rewire(&mut self, images: &mut FxHashMap<BoolVar, Wire>) -> Limited<()> {
        if images.is_empty() {
            return Ok(());
        }
        for gate in self.gates()? {
            if !images.contains_key(&gate)
                && self.store.circuit[gate]
                    .inputs()
                    .iter()
                    .any(|input| images.contains_key(&input.var()))
            {
                let rewired = self.store.circuit.rewire(gate, |input| image(images, input));
                images.insert(gate, rewired);
            }
        }
        Ok(())
    }

    fn set_roots(&mut self, roots: Vec<Wire>) {
        let all = self.store.circuit.conjuncts(&roots);
        let mut roots = if all.contains(&FALSE) { vec![FALSE] } else { all };
        roots.sort_unstable();
        if roots != self.problem.roots {
            self.problem.roots = roots;
            self.support.take();
        }
    }

    fn input_of(&self, wire: Wire) -> Option<Step> {
        let Gate::Input(term) = self.store.circuit[wire.var()] else { return None };
        Some(Step::Input(term, wire.is_positive()))
    }
}

fn image(images: &FxHashMap<BoolVar, Wire>, wire: Wire) -> Wire {
    images.get(&wire.var()).map_or(wire, |image| image.signed(wire.is_positive()))
}

#[cfg(test)]
mod tests;
