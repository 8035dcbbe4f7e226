//! What a certificate needs to know of translation and of each pass. It is kept only if the store
//! keeps evidence, and costs no work.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::sum::Sum;
use crate::number::{Edge, Range, Signs};
use crate::poly::{Poly, PolyId, Var};
use crate::store::{BoolVar, Wire};
use crate::term::TermId;

/// What a variable stands for.
#[derive(Clone)]
pub enum VarOrigin {
    /// A constant, or an application.
    Term(TermId),
    Abbreviation(Sum),
    Choice {
        condition: Wire,
        then: Sum,
        otherwise: Sum,
    },
    Quotient {
        dividend: Sum,
        divisor: Sum,
    },
    /// The value at this place of the least arrangement.
    Least(Arc<Symmetries>, usize),
}

/// Permutations of some variables that leave a conjunction as it is.
pub struct Symmetries {
    pub roots: Vec<Wire>,
    pub vars: Vec<Var>,
    /// Each gives the place of each variable's image.
    pub permutations: Vec<Vec<usize>>,
    /// The variables for the least arrangement of `vars` that satisfies the roots.
    pub least: Vec<Var>,
}

pub enum Inference {
    /// Given the roots, each wire that they rest on implies its image.
    Rewrite { pass: Pass, roots: Vec<Wire>, images: FxHashMap<BoolVar, Wire> },
    /// These are the roots that the next consequences are drawn from.
    Roots(Vec<Wire>),
    /// A few roots, and conditions that are roots or earlier conclusions, imply each conclusion.
    Consequence { roots: Vec<Wire>, given: Vec<SignCondition>, conclusions: Vec<SignCondition> },
    /// A tree of cases, each node after those below it. Given the roots and the consequences so
    /// far, the wires on the path to each node imply the conclusion.
    Cases { paths: Vec<Vec<Wire>>, conclusion: Wire },
    /// These hold of the least arrangement.
    Order(Arc<Symmetries>, Vec<Wire>),
}

/// Not an atom, since to put it in the store would change the order of what the search meets.
pub type SignCondition = (Poly, Signs);

/// One for each end that the range has.
pub fn ends(poly: &Poly, Range { low, high }: &Range) -> Vec<SignCondition> {
    let end = |edge: &Option<Edge>, signs: Signs| {
        let Edge { value, strict } = edge.as_ref()?;
        let excess = &poly.scaled(&value.denominator()) - &Poly::constant(value.numerator());
        Some((excess, if *strict { signs } else { signs | Signs::EQ }))
    };
    end(low, Signs::GT).into_iter().chain(end(high, Signs::LT)).collect()
}

/// Why an atom implies its image.
pub enum Pass {
    /// By the roots that bound a single variable, and those on the atom's own polynomial.
    Facts,
    /// By these equations among the roots, each solved for its variable.
    Equations(Vec<(Var, PolyId)>),
    /// By the factors of its polynomial.
    Factors,
    /// The image is true.
    Unconstrained,
}

pub type History = Vec<Arc<Inference>>;
