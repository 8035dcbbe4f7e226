//! A solution, and the way back from that of a simplified problem to one of the problem as it was.

use rustc_hash::FxHashMap;

use crate::algebraic::{self, Cover, Point};
use crate::budget::{Budget, Limited};
use crate::formula::Atom;
use crate::number::Rat;
use crate::poly::{Pool, Var};
use crate::store::{BoolVar, Gate, Store, Wire};
use crate::term::{Model, TermId};

/// Values of the real variables and the Boolean inputs. What is missing may be anything.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    pub point: Point,
    pub inputs: FxHashMap<TermId, bool>,
}

/// How to restore what a simplification removed.
#[derive(Clone)]
pub(super) enum Step {
    Input(TermId, bool),
    /// Whatever values the other variables have, some value of this one satisfies the atoms.
    Choose(Var, Vec<Atom>),
    Copy {
        var: Var,
        from: Var,
    },
    /// One of the wires holds, and its steps will do.
    Cases(Vec<(Wire, Vec<Step>)>),
}

impl Assignment {
    /// The values of the terms that the variables stand for.
    pub fn into_model<'a>(self, unknowns: impl IntoIterator<Item = &'a (TermId, Var)>) -> Model {
        let value = |var| self.point.get(var).cloned().unwrap_or_else(|| Rat::ZERO.into());
        let reals = unknowns.into_iter().map(|&(term, var)| (term, value(var))).collect();
        Model { reals, bools: self.inputs, ..Model::default() }
    }

    /// Takes the steps back, the last one first.
    pub(super) fn undo(&mut self, steps: &[Step], store: &Store, budget: &Budget) -> Limited<()> {
        for step in steps.iter().rev() {
            match step {
                &Step::Input(term, truth) => _ = self.inputs.insert(term, truth),
                Step::Choose(var, atoms) => self.choose(*var, atoms, &store.pool, budget)?,
                &Step::Copy { var, from } => {
                    self.settle(&[from]);
                    self.point.set(var, self.point.get(from).expect("it is settled").clone());
                }
                Step::Cases(cases) => {
                    let truths = self.truths(cases.iter().map(|case| case.0), store, budget)?;
                    let case =
                        cases.iter().find(|case| truths[&case.0.var()] == case.0.is_positive());
                    self.undo(&case.expect("the step promises a case").1, store, budget)?;
                }
            }
        }
        Ok(())
    }

    fn choose(&mut self, var: Var, atoms: &[Atom], pool: &Pool, budget: &Budget) -> Limited<()> {
        let mut cover = Cover::default();
        for atom in atoms {
            self.settle(pool.vars(atom.poly));
            for span in algebraic::excluded(&pool[atom.poly], atom.signs, var, &self.point, budget)?
            {
                cover.insert(span, (), budget)?;
            }
        }
        self.point.set(var, cover.sample(budget)?.expect("the step promises a value"));
        Ok(())
    }

    /// The truth of each gate under the wires. What they need and is missing gets a value.
    fn truths(
        &mut self,
        wires: impl Iterator<Item = Wire>,
        store: &Store,
        budget: &Budget,
    ) -> Limited<FxHashMap<BoolVar, bool>> {
        let mut truths = FxHashMap::default();
        for gate in store.circuit.support(&Vec::from_iter(wires)).into_iter().map(Wire::var) {
            let holds = |wire: &Wire| truths[&wire.var()] == wire.is_positive();
            let truth = match &store.circuit[gate] {
                &Gate::Input(term) => *self.inputs.entry(term).or_default(),
                Gate::Atom(atom) => {
                    self.settle(store.pool.vars(atom.poly));
                    atom.signs.contains(algebraic::sign_at(
                        &store.pool[atom.poly],
                        &self.point,
                        budget,
                    )?)
                }
                Gate::And(inputs) => inputs.iter().all(holds),
                Gate::Ite([condition, then, otherwise]) => {
                    holds(if holds(condition) { then } else { otherwise })
                }
            };
            truths.insert(gate, truth);
        }
        Ok(truths)
    }

    /// Gives zero to those that have no value.
    fn settle(&mut self, vars: &[Var]) {
        for &var in vars {
            if self.point.get(var).is_none() {
                self.point.set(var, Rat::ZERO.into());
            }
        }
    }
}
