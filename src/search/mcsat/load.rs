//! Taking in clauses, before the search or between two checks.

use super::{Mcsat, VariableOrder};
use crate::cad::Condition;
use crate::poly::{Pool, Var};
use crate::preprocess::{Cnf, Meaning};
use crate::sat::BoolVar;
use crate::search::Incremental;

/// The variables of atoms that arrive between checks count as if they were in this many conflicts.
const NEWS_BUMPS: u32 = 8;

impl Mcsat {
    /// Takes in what `cnf` has gained since the last call. `reals` has the variables of the new
    /// atoms, in the order in which to assign them.
    pub(super) fn extend(&mut self, cnf: &Cnf, pool: &Pool, reals: Vec<Var>) {
        self.sat.backtrack(0);
        self.undo();
        let is_first = self.loaded.is_empty();
        for &meaning in &cnf.meanings[self.loaded.len()..] {
            let var = self.var_for(meaning, pool);
            self.loaded.push(var);
        }
        for real in reals {
            if !self.stand_ins.contains_key(&real) {
                self.add_real(real);
            }
            // What made the clauses contradictory is most likely what came last.
            if !is_first {
                (0..NEWS_BUMPS).for_each(|_| self.sat.bump(self.stand_ins[&real]));
            }
        }
        for clause in &cnf.clauses[self.clauses_loaded..] {
            let lits = clause.disjuncts().into_iter().map(|lit| self.lit(lit)).collect();
            self.sat.add_clause(lits);
        }
        self.clauses_loaded = cnf.clauses.len();
    }

    fn var_for(&mut self, meaning: Meaning, pool: &Pool) -> BoolVar {
        match meaning {
            Meaning::Atom(atom) => {
                let condition = Condition::Sign(atom).imported(&mut self.pool, pool);
                // A lemma may have brought it in already.
                self.atoms.find(&condition).unwrap_or_else(|| {
                    let var = self.sat.new_undecided_var();
                    self.atoms.add(var, condition, &self.pool, &self.sample);
                    var
                })
            }
            Meaning::Input(term) => {
                let var = self.sat.new_var();
                self.inputs.push((var, term));
                var
            }
            Meaning::Gate => self.sat.new_var(),
        }
    }

    fn add_real(&mut self, real: Var) {
        let stand_in = match self.order {
            VariableOrder::Activity => self.sat.new_var(),
            VariableOrder::Brown => self.sat.new_undecided_var(),
        };
        self.reals.push(real);
        self.stand_ins.insert(real, stand_in);
        self.stood_for.insert(stand_in, real);
        self.feasible.add_var(real);
    }
}
