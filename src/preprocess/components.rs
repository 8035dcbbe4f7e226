//! Splits a conjunction into parts that share no variable.

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Wire};
use crate::poly::{Pool, Var};
use crate::sat::BoolVar;

/// Each part gets engines of its own, so beyond this many the rest stay together.
const MOST_PARTS: usize = 16;

/// The nonlinear parts of the conjunction, after one part for all that is linear.
pub fn components(circuit: &Circuit, pool: &Pool, roots: &[Wire]) -> Vec<Vec<Wire>> {
    let support = circuit.support(roots);
    let mut sets = Sets((0..circuit.size() as u32).map(BoolVar).collect());
    let mut first_use: FxHashMap<Var, BoolVar> = FxHashMap::default();
    for &wire in &support {
        let gate = wire.var();
        circuit[gate].inputs().iter().for_each(|input| sets.unite(gate, input.var()));
        for &var in circuit.atom_of(wire).iter().flat_map(|atom| pool.vars(atom.poly).iter()) {
            sets.unite(gate, *first_use.entry(var).or_insert(gate));
        }
    }
    let mut part_of: FxHashMap<BoolVar, usize> = FxHashMap::default();
    for &wire in &support {
        if circuit.atom_of(wire).is_some_and(|atom| pool.total_degree(atom.poly) > 1) {
            let next = (part_of.len() + 1).min(MOST_PARTS);
            part_of.entry(sets.find(wire.var())).or_insert(next);
        }
    }
    let mut parts = vec![Vec::new(); MOST_PARTS + 1];
    for &root in roots {
        parts[part_of.get(&sets.find(root.var())).copied().unwrap_or(0)].push(root);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// Union-find over gates.
struct Sets(Vec<BoolVar>);

impl Sets {
    fn find(&mut self, mut gate: BoolVar) -> BoolVar {
        while self.0[gate.index()] != gate {
            self.0[gate.index()] = self.0[self.0[gate.index()].index()];
            gate = self.0[gate.index()];
        }
        gate
    }

    fn unite(&mut self, left: BoolVar, right: BoolVar) {
        let (left, right) = (self.find(left), self.find(right));
        self.0[left.max(right).index()] = left.min(right);
    }
}
