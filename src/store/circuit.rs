//! A hash-consed Boolean circuit over atoms. A gate's inputs are older than the gate.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::literal::{BoolVar, Lit};
use crate::formula::{Atom, Reduced};
use crate::number::Signs;
use crate::term::TermId;

/// A gate's output or its negation.
pub type Wire = Lit;

pub const TRUE: Wire = BoolVar(0).lit(true);
pub const FALSE: Wire = BoolVar(0).lit(false);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// A Boolean constant of the input.
    Input(TermId),
    /// With exactly one sign: the other relations are negations.
    Atom(Atom),
    /// Of no inputs, it is true.
    And(Box<[Wire]>),
    Ite([Wire; 3]),
}

impl Gate {
    pub fn inputs(&self) -> &[Wire] {
        match self {
            Gate::Input(_) | Gate::Atom(_) => &[],
            Gate::And(inputs) => inputs,
            Gate::Ite(inputs) => inputs,
        }
    }

    /// The wires that its output rests on, where that is to have this truth.
    pub fn readings(&self, truth: bool) -> impl Iterator<Item = Wire> {
        let condition =
            if let Gate::Ite([condition, ..]) = self { Some(!*condition) } else { None };
        self.inputs().iter().copied().chain(condition).map(move |input| input.signed(truth))
    }
}

#[derive(Clone)]
pub struct Circuit {
    gates: IndexSet<Gate, FxBuildHasher>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: IndexSet::from_iter([Gate::And(Box::new([]))]) }
    }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub fn input(&mut self, term: TermId) -> Wire {
        self.intern(Gate::Input(term))
    }

    pub fn atom(&mut self, reduced: Reduced) -> Wire {
        match reduced {
            Reduced::Constant(truth) => TRUE.signed(truth),
            Reduced::Atom(atom) => {
                let (basic, positive) = atom.basic_form();
                self.intern(Gate::Atom(basic)).signed(positive)
            }
        }
    }

    /// The atom that the wire asserts, if it is one.
    pub fn atom_of(&self, wire: Wire) -> Option<Atom> {
        let Gate::Atom(atom) = self[wire.var()] else { return None };
        Some(if wire.is_positive() { atom } else { !atom })
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Wire>) -> Wire {
        let mut inputs: Vec<Wire> = inputs.into_iter().filter(|&input| input != TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => TRUE,
            [FALSE, ..] => FALSE,
            [only] => only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => FALSE,
            [left, right] => match self.atom_of(left).zip(self.atom_of(right)) {
                Some((left, right)) if left.poly == right.poly => match left.signs & right.signs {
                    Signs::NONE => FALSE,
                    signs => self.atom(Reduced::Atom(Atom { signs, ..left })),
                },
                _ => self.intern(Gate::And(inputs.into())),
            },
            _ => self.intern(Gate::And(inputs.into())),
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Wire>) -> Wire {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    pub fn ite(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        if !condition.is_positive() {
            return self.ite(!condition, otherwise, then);
        }
        let given = |wire: Wire, truth: bool| match wire.var() == condition.var() {
            true => TRUE.signed(truth == wire.is_positive()),
            false => wire,
        };
        match (given(then, true), given(otherwise, false)) {
            _ if condition == TRUE => then,
            (then, otherwise) if then == otherwise => then,
            (TRUE, otherwise) => self.or([condition, otherwise]),
            (FALSE, otherwise) => self.and([!condition, otherwise]),
            (then, TRUE) => self.or([!condition, then]),
            (then, FALSE) => self.and([condition, then]),
            (then, otherwise) => {
                let positive = then.is_positive();
                let inputs = [condition, then.signed(positive), otherwise.signed(positive)];
                self.intern(Gate::Ite(inputs)).signed(positive)
            }
        }
    }

    /// A gate of the same kind over other inputs.
    pub fn rewire(&mut self, gate: BoolVar, rename: impl Fn(Wire) -> Wire) -> Wire {
        match &self[gate] {
            Gate::Input(_) | Gate::Atom(_) => gate.lit(true),
            Gate::And(inputs) => {
                self.and(inputs.iter().map(|&input| rename(input)).collect::<Vec<_>>())
            }
            Gate::Ite(inputs) => {
                let [condition, then, otherwise] = inputs.map(rename);
                self.ite(condition, then, otherwise)
            }
        }
    }

    /// The wires whose conjunction is that of `roots`, none of them a conjunction itself.
    pub fn conjuncts(&self, roots: &[Wire]) -> Vec<Wire> {
        let mut stack: Vec<Wire> = roots.iter().rev().copied().collect();
        let (mut seen, mut conjuncts) = (WireSet::new(self), Vec::new());
        while let Some(wire) = stack.pop() {
            match &self[wire.var()] {
                _ if !seen.insert(wire) => {}
                Gate::And(inputs) if wire.is_positive() => stack.extend(inputs.iter().rev()),
                _ => conjuncts.push(wire),
            }
        }
        conjuncts
    }

    /// Each wire that the truth of `roots` may rest on, inputs before gates.
    pub fn support(&self, roots: &[Wire]) -> Vec<Wire> {
        let mut seen = WireSet::new(self);
        let mut stack = Vec::from_iter(roots.iter().copied().filter(|&root| seen.insert(root)));
        while let Some(wire) = stack.pop() {
            let readings = self[wire.var()].readings(wire.is_positive());
            readings.for_each(|input| stack.extend(seen.insert(input).then_some(input)));
        }
        seen.ascending()
    }

    fn intern(&mut self, gate: Gate) -> Wire {
        BoolVar(self.gates.insert_full(gate).0 as u32).lit(true)
    }
}

impl Index<BoolVar> for Circuit {
    type Output = Gate;
    fn index(&self, gate: BoolVar) -> &Gate {
        &self.gates[gate.index()]
    }
}

/// One bit for each wire, in words of 64. Those of the first gates are in an array. The others are in
/// a table, so that a small set of a large circuit stays small.
struct WireSet {
    first: Vec<u64>,
    others: FxHashMap<usize, u64>,
}

impl WireSet {
    const MOST_FIRST_WORDS: usize = 1 << 10;

    fn new(circuit: &Circuit) -> WireSet {
        let words = (2 * circuit.size()).div_ceil(64).min(Self::MOST_FIRST_WORDS);
        WireSet { first: vec![0; words], others: FxHashMap::default() }
    }

    /// Whether it was not there.
    #[inline]
    fn insert(&mut self, wire: Wire) -> bool {
        let (place, bit) = (wire.index() / 64, 1 << (wire.index() % 64));
        let word =
            self.first.get_mut(place).unwrap_or_else(|| self.others.entry(place).or_default());
        std::mem::replace(word, *word | bit) & bit == 0
    }

    fn ascending(self) -> Vec<Wire> {
        let first = self.first.into_iter().enumerate().filter(|it| it.1 != 0);
        let mut words = Vec::from_iter(first.chain(self.others));
        words.sort_unstable();
        let mut wires = Vec::with_capacity(words.iter().map(|it| it.1.count_ones() as usize).sum());
        for (place, mut word) in words {
            while word != 0 {
                wires.push(Lit::at(64 * place as u32 + word.trailing_zeros()));
                word &= word - 1;
            }
        }
        wires
    }
}
