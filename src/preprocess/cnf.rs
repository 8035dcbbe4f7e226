//! From a circuit to clauses, defining each gate only in the polarities that occur
//! (Plaisted and Greenbaum).

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Circuit, Gate, Wire};
use crate::formula::Atom;
use crate::sat::{BoolVar, Lit};
use crate::term::TermId;

/// What a Boolean variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// With exactly one sign. No two variables have the same atom.
    Atom(Atom),
    Input(TermId),
    /// Its literals are defined by the clauses that they guard.
    Gate,
}

/// If `guard` is true or absent, one of `lits` is true.
#[derive(Clone, Debug)]
pub struct Clause {
    pub guard: Option<Lit>,
    pub lits: Vec<Lit>,
}

impl Clause {
    /// As a plain disjunction.
    pub fn disjuncts(&self) -> Vec<Lit> {
        self.guard.iter().map(|&guard| !guard).chain(self.lits.iter().copied()).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Cnf {
    /// By Boolean variable.
    pub meanings: Vec<Meaning>,
    pub clauses: Vec<Clause>,
}

impl Cnf {
    /// The atom that the literal asserts, if it is one.
    pub fn atom_of(&self, lit: Lit) -> Option<Atom> {
        let Meaning::Atom(atom) = self.meanings[lit.var().index()] else { return None };
        Some(if lit.is_positive() { atom } else { !atom })
    }

    /// The atoms that hold unconditionally.
    pub fn unit_atoms(&self) -> impl Iterator<Item = Atom> {
        let units =
            self.clauses.iter().filter(|clause| clause.guard.is_none() && clause.lits.len() == 1);
        units.filter_map(|clause| self.atom_of(clause.lits[0]))
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        (0..self.meanings.len() as u32).filter_map(|index| self.atom_of(BoolVar(index).lit(true)))
    }
}

/// Grows one [`Cnf`] as more wires are asserted.
#[derive(Default)]
pub struct Encoder {
    pub cnf: Cnf,
    vars: FxHashMap<BoolVar, BoolVar>,
    defined: FxHashSet<Wire>,
    undefined: Vec<Wire>,
}

impl Encoder {
    pub fn new_guard(&mut self) -> Lit {
        self.cnf.meanings.push(Meaning::Gate);
        BoolVar(self.cnf.meanings.len() as u32 - 1).lit(true)
    }

    /// Makes a guard false for good.
    pub fn retire(&mut self, guard: Lit) {
        self.cnf.clauses.push(Clause { guard: Some(guard), lits: Vec::new() });
    }

    /// Makes `guard`, or else the clauses alone, imply all of `wires`.
    pub fn assert(&mut self, circuit: &Circuit, guard: Option<Lit>, wires: &[Wire]) {
        for wire in circuit.conjuncts(wires) {
            match &circuit[wire.var()] {
                Gate::And(_) | Gate::Ite(_) => self.define(circuit, guard, wire),
                _ => self.add_clause(circuit, guard, &[wire]),
            }
        }
        while let Some(wire) = self.undefined.pop() {
            let guard = self.lit(circuit, wire);
            self.define(circuit, Some(guard), wire);
        }
    }

    fn define(&mut self, circuit: &Circuit, guard: Option<Lit>, wire: Wire) {
        match &circuit[wire.var()] {
            Gate::And(inputs) if wire.is_positive() => {
                inputs.iter().for_each(|&input| self.add_clause(circuit, guard, &[input]));
            }
            Gate::And(inputs) => {
                self.add_clause(
                    circuit,
                    guard,
                    &inputs.iter().map(|&input| !input).collect::<Vec<_>>(),
                );
            }
            &Gate::Ite([condition, then, otherwise]) => {
                self.add_clause(circuit, guard, &[!condition, then.signed(wire.is_positive())]);
                self.add_clause(circuit, guard, &[condition, otherwise.signed(wire.is_positive())]);
            }
            Gate::Input(_) | Gate::Atom(_) => {}
        }
    }

    fn add_clause(&mut self, circuit: &Circuit, guard: Option<Lit>, wires: &[Wire]) {
        /// Nested disjunctions are written out in place while the clause stays this short.
        const INLINE_UP_TO: usize = 12;
        let mut stack: Vec<Wire> = wires.iter().rev().copied().collect();
        let (mut lits, mut room) = (Vec::with_capacity(wires.len()), 2 * INLINE_UP_TO);
        while let Some(wire) = stack.pop() {
            match &circuit[wire.var()] {
                Gate::And(inputs) if !wire.is_positive() && inputs.len() <= room => {
                    room -= inputs.len();
                    stack.extend(inputs.iter().rev().map(|&input| !input));
                }
                _ => lits.push(self.lit(circuit, wire)),
            }
        }
        self.cnf.clauses.push(Clause { guard, lits });
    }

    fn lit(&mut self, circuit: &Circuit, wire: Wire) -> Lit {
        let meaning = match circuit[wire.var()] {
            Gate::Input(term) => Meaning::Input(term),
            Gate::Atom(atom) => Meaning::Atom(atom),
            Gate::And(_) | Gate::Ite(_) => Meaning::Gate,
        };
        if meaning == Meaning::Gate && self.defined.insert(wire) {
            self.undefined.push(wire);
        }
        let var = self.vars.entry(wire.var()).or_insert_with(|| {
            self.cnf.meanings.push(meaning);
            BoolVar(self.cnf.meanings.len() as u32 - 1)
        });
        var.lit(wire.is_positive())
    }
}
