//! The steps of a proof, and the clauses that are yet to become steps.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::nodes::Nodes;
use crate::boxes::Tree;
use crate::formula::Atom;
use crate::number::Int;
use crate::poly::{PolyId, Var};
use crate::preprocess::Symmetries;
use crate::refine::Line;
use crate::store::{BoolVar, Cell, Lit};
use crate::term::TermId;

pub type StepId = usize;

/// A rule of the checker, with its arguments.
#[derive(Clone)]
pub enum Rule {
    Assume,
    /// The rule `congruence`, for quotients and for applications.
    Quotients([Var; 2]),
    Applications([TermId; 2]),
    Monotone([TermId; 2]),
    /// A rule of arrays, datatypes or quantifiers, by its name.
    Theory(&'static str, Arc<[TermId]>),
    Line(Line),
    Prune(Arc<Tree>),
    Symmetry(Arc<Symmetries>),
    Gate(BoolVar),
    Chain(Vec<StepId>),
    Sum(Vec<Summand>),
    Box(PolyId),
    Univariate(Var),
    Substitute(Var),
    /// With the literal of each piece.
    Cell(Arc<Cell>, Vec<Lit>),
    Trust(Gap),
}

#[derive(Clone)]
pub struct Summand {
    pub weight: Int,
    pub powers: Vec<(PolyId, u32)>,
}

/// Why a step has no proof.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// The search for one was not made, or was stopped.
    Arithmetic,
    /// The clause should have followed by unit propagation, and does not.
    Propagation,
    /// It comes from eliminating a quantifier.
    Elimination,
    /// In it, comparisons with an `ite` of numerals may have become formulas.
    Table,
    /// It is a lemma of an extension that the format has no rule for.
    Extension,
}

/// How a lemma is to be proved, should it be needed.
#[derive(Clone)]
pub enum Task {
    Farkas,
    Product,
    Intervals,
    /// An atom has the sign that its polynomial has once the equations are solved for the variables.
    Equations(PolyId, Rc<[(Var, PolyId)]>),
    /// An atom of the source's store is equivalent to a formula about its factors.
    Factors(Atom),
    /// By a search as for a query.
    Search,
    /// By a search without preprocessing, which is where the lemma came from.
    PlainSearch,
}

#[derive(Clone)]
pub enum Origin {
    /// It follows from the clauses before it by unit propagation.
    Claim,
    /// The checker knows that a polynomial has exactly one sign.
    Trichotomy,
    Rule(Rule),
    Task(Task),
}

pub type Clauses = Vec<(Vec<Lit>, Origin)>;

/// Every step holds outright, so one serves wherever its clause is wanted.
#[derive(Default)]
pub struct Proof {
    pub nodes: Nodes,
    /// The literals of each clause ascend.
    pub steps: IndexMap<Vec<Lit>, Rule, FxBuildHasher>,
}

impl Proof {
    pub fn add(&mut self, clause: Vec<Lit>, rule: Rule) -> StepId {
        let entry = self.steps.entry(clause);
        let id = entry.index();
        entry.or_insert(rule);
        id
    }

    pub fn step(&self, id: StepId) -> (&[Lit], &Rule) {
        let (clause, rule) = self.steps.get_index(id).expect("the step was added");
        (clause, rule)
    }

    /// The steps that `last` rests on, and itself, in ascending order.
    pub fn used_by(&self, last: StepId) -> Vec<StepId> {
        let mut is_used = vec![false; last + 1];
        is_used[last] = true;
        for id in (0..=last).rev() {
            if let (true, Rule::Chain(hints)) = (is_used[id], &self.steps[id]) {
                hints.iter().for_each(|&hint| is_used[hint] = true);
            }
        }
        (0..=last).filter(|&id| is_used[id]).collect()
    }

    /// Those among them that do not claim to follow from others.
    pub fn leaves(&self, last: StepId) -> Vec<(&[Lit], &Rule)> {
        let steps = self.used_by(last).into_iter().map(|id| self.step(id));
        steps
            .filter(|step| !matches!(step.1, Rule::Chain(_) | Rule::Trust(Gap::Propagation)))
            .collect()
    }
}
