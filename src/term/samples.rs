//! Random formulas over a few constants, for the tests of several modules.

use super::{Model, Op, Sort, TermId, Terms};
use crate::budget::Budget;
use crate::number::{Rat, Signs};
use crate::random::Random;

/// Its numbers are tiny, so that terms often vanish and bounds often touch.
pub struct Sampler {
    pub terms: Terms,
    pub random: Random,
    pub reals: Vec<TermId>,
    bools: Vec<TermId>,
}

impl Sampler {
    pub fn new(seed: u64) -> Self {
        let (mut terms, mut random) = (Terms::default(), Random::new(seed));
        let reals = (0..random.between(2, 4)).map(|_| terms.variable(Sort::Real)).collect();
        let bools = (0..2).map(|_| terms.variable(Sort::Bool)).collect();
        Self { terms, random, reals, bools }
    }

    pub fn formulas(&mut self, count: usize) -> Vec<TermId> {
        (0..count).map(|_| self.formula(2)).collect()
    }

    /// Formulas that one random model satisfies.
    pub fn satisfiable(&mut self, count: usize) -> Vec<TermId> {
        let random = &mut self.random;
        let mut value = || Rat::from(random.between(-2, 2)).into();
        let model = Model {
            reals: self.reals.iter().map(|&real| (real, value())).collect(),
            zero_quotients: (0..3).map(|_| (value(), value())).collect(),
            bools: self.bools.iter().map(|&switch| (switch, random.chance(0.5))).collect(),
            ..Model::default()
        };
        let formulas = self.formulas(count).into_iter();
        let made_true = |formula| match self.holds(&model, &[formula]) {
            true => formula,
            false => self.terms.make(Op::Not, &[formula]),
        };
        formulas.map(made_true).collect()
    }

    pub fn holds(&self, model: &Model, formulas: &[TermId]) -> bool {
        model.satisfies(&self.terms, formulas, &Budget::unlimited()).unwrap()
    }

    fn formula(&mut self, depth: usize) -> TermId {
        let (op, count) = match self.random.below(if depth == 0 { 8 } else { 14 }) {
            0 => return self.bools[self.random.below(self.bools.len())],
            kind @ 1..8 => {
                let sides = match kind {
                    1 | 2 => [self.variable(), self.number()],
                    3 => [self.variable(), self.real(1)],
                    _ => [self.real(2), self.real(1)],
                };
                let signs = Signs::RELATIONS.get(self.random.below(7)).unwrap_or(&Signs::EQ);
                return self.terms.make(Op::Compare(*signs), &sides);
            }
            8 => (Op::Not, 1),
            9 => (Op::And, 2),
            10 | 11 => (Op::Or, 2),
            12 => (Op::Iff, 2),
            _ => (Op::Ite, 3),
        };
        let children: Vec<TermId> = (0..count).map(|_| self.formula(depth - 1)).collect();
        self.terms.make(op, &children)
    }

    fn real(&mut self, depth: usize) -> TermId {
        let (op, children) = match self.random.below(if depth == 0 { 4 } else { 20 }) {
            0 => return self.number(),
            1..4 => return self.variable(),
            4..10 => (Op::Add, vec![self.real(depth - 1), self.real(depth - 1)]),
            10..16 => (Op::Mul, vec![self.real(depth - 1), self.real(0)]),
            16 | 17 => (Op::Pow(2), vec![self.real(0)]),
            18 => (Op::Div, vec![self.real(0), self.real(depth - 1)]),
            _ => {
                let sides = [self.variable(), self.number()];
                let condition = self.terms.make(Op::Compare(Signs::LT), &sides);
                (Op::Ite, vec![condition, self.real(depth - 1), self.real(0)])
            }
        };
        self.terms.make(op, &children)
    }

    fn variable(&mut self) -> TermId {
        self.reals[self.random.below(self.reals.len())]
    }

    fn number(&mut self) -> TermId {
        self.terms.make(Op::Number(Rat::from(self.random.between(-2, 2))), &[])
    }
}
