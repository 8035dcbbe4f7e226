//! Certificates that optima are best: each refutes the problem together with a better value.

use super::refutation::PLAIN_SEARCH_WORK;
use super::{Optimum, Solver, Sort, Value};
use crate::budget::Budget;
use crate::certificate;
use crate::number::{Rat, Signs};
use crate::optimise::Priority;
use crate::term::{Builder, Op, TermId};

/// An objective, by its position, compares so with its optimum.
type Bound<'a> = (usize, Signs, &'a Value);

impl Solver {
    /// One certificate for each objective that has a bound.
    pub(super) fn certificates_of_optima(
        &mut self,
        check: usize,
        optima: &[Optimum],
        assumptions: &[TermId],
        budget: &Budget,
    ) -> String {
        let goals = self.goals();
        let better = |position: usize| if goals[position].1 { Signs::GT } else { Signs::LT };
        let mut text = String::new();
        for (position, optimum) in optima.iter().enumerate() {
            let own = match optimum {
                Optimum::Attained(value) => (position, better(position), value),
                Optimum::Approached(value) => (position, better(position) | Signs::EQ, value),
                Optimum::Unbounded => continue,
            };
            let held = optima.iter().enumerate().filter_map(|(other, optimum)| {
                let Optimum::Attained(value) = optimum else { return None };
                match self.options.priority {
                    Priority::Lexicographic if other < position => Some((other, Signs::EQ, value)),
                    Priority::Pareto if other != position => {
                        Some((other, better(other) | Signs::EQ, value))
                    }
                    _ => None,
                }
            });
            let bounds: Vec<Bound> = held.chain([own]).collect();
            text += &self.refute_bounds(check, &bounds, assumptions, budget);
        }
        text
    }

    fn refute_bounds(
        &mut self,
        check: usize,
        bounds: &[Bound],
        assumptions: &[TermId],
        budget: &Budget,
    ) -> String {
        let (goals, mut formulas) = (self.goals(), self.formulas(assumptions));
        let mut texts = Vec::new();
        for &(position, signs, value) in bounds {
            let (limit, text) = self.limit(position, value, &mut formulas);
            let mut build = Builder(&mut self.heap.terms);
            let goal = build.make(Op::Add, &goals[position].0);
            formulas.push(build.relate(signs, goal, limit));
            texts.push(format!("({} {signs:?} {text})", position + 1));
        }
        let claim = format!("(check {check} {})", texts.join(" "));
        // Instances of an axiom may never end.
        let is_quantified = formulas.iter().any(|&formula| self.heap.terms.is_quantified(formula));
        let most = if is_quantified { PLAIN_SEARCH_WORK.0 } else { u64::MAX };
        let Some(mut evidence) = self.refute_by_rules(formulas, most, budget) else {
            return certificate::without_proof(&claim);
        };
        let name_of = |term| self.heap.name_of(term);
        certificate::write(&mut evidence, &claim, &self.heap.terms, &name_of, budget)
    }

    /// The value as a term and as text. An irrational one is a constant, which `formulas` define.
    fn limit(
        &mut self,
        position: usize,
        value: &Value,
        formulas: &mut Vec<TermId>,
    ) -> (TermId, String) {
        let root = match value {
            Value::Rational(value) => {
                return (Builder(&mut self.heap.terms).number(value.into()), value.to_string());
            }
            Value::Algebraic(root) => root,
            Value::Bool(_) | Value::Enclosure(_) => unreachable!("an optimum is an exact number"),
        };
        // SMT-LIB leaves names with an @ to the solver.
        let name = format!("@optimum{}", position + 1);
        let constant = self.heap.variable(&name, Sort::Real);
        let constant = self.heap.id(&constant).expect("it is of this solver");
        let mut build = Builder(&mut self.heap.terms);
        let zero = build.number(Rat::ZERO);
        let poly = root.coefficients().iter().rev().fold(zero, |sum, coefficient| {
            let product = build.make(Op::Mul, &[sum, constant]);
            let coefficient = build.number(crate::number::int::from_bigint(coefficient).into());
            build.make(Op::Add, &[product, coefficient])
        });
        let (low, high) = root.interval();
        let ends = [build.number(low.into()), build.number(high.into())];
        formulas.push(build.relate(Signs::EQ, poly, zero));
        formulas.push(build.chain(Signs::LT, &[ends[0], constant, ends[1]]));
        let coefficients = Vec::from_iter(root.coefficients().iter().map(ToString::to_string));
        (constant, format!("({name} {low} {high} {})", coefficients.join(" ")))
    }
}
