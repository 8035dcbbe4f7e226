//! Hash-consed input terms.
//!
//! A term's children have smaller ids than the term, so a loop over [`Terms::reachable`] visits
//! children first and nothing recurses on the depth of the input.

use std::ops::Index;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::number::{Rat, Signs};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The sort of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// True or false.
    Bool,
    /// A real number.
    Real,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Truth(bool),
    Number(Rat),
    /// A declared constant or a bound variable, told apart from all others by its serial number.
    Variable(Sort, u64),
    /// The one root between the first two children of the square-free polynomial whose ascending
    /// coefficients are the rest. All children are numbers, and neither end is a root.
    Root,
    Not,
    And,
    Or,
    /// Of two children.
    Iff,
    /// Of either sort.
    Ite,
    /// The first child minus the second has one of these signs.
    Compare(Signs),
    Add,
    Mul,
    Pow(u32),
    /// Where the divisor is zero, some function of the dividend.
    Div,
    /// The children are the bound variables and then the body. `forall` is `not exists not`.
    Exists,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    pub children: SmallVec<[TermId; 4]>,
}

#[derive(Clone, Default)]
pub struct Terms {
    nodes: Vec<(Node, Sort)>,
    ids: FxHashMap<Node, TermId>,
    variables: u64,
}

impl Terms {
    /// The caller has checked the sorts and the number of children.
    pub fn make(&mut self, op: Op, children: &[TermId]) -> TermId {
        let sort = match op {
            Op::Variable(sort, _) => sort,
            Op::Ite => self.sort(children[1]),
            Op::Number(_) | Op::Root | Op::Add | Op::Mul | Op::Pow(_) | Op::Div => Sort::Real,
            _ => Sort::Bool,
        };
        *self.ids.entry(Node { op, children: children.into() }).or_insert_with_key(|node| {
            self.nodes.push((node.clone(), sort));
            TermId(self.nodes.len() as u32 - 1)
        })
    }

    pub fn variable(&mut self, sort: Sort) -> TermId {
        self.variables += 1;
        self.make(Op::Variable(sort, self.variables), &[])
    }

    pub fn sort(&self, term: TermId) -> Sort {
        self.nodes[term.index()].1
    }

    /// The terms under `roots`, children first, not entering those for which `known` holds.
    pub fn reachable(&self, roots: &[TermId], known: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let (mut seen, mut found, mut stack) = (FxHashSet::default(), Vec::new(), roots.to_vec());
        while let Some(term) = stack.pop() {
            if !known(term) && seen.insert(term) {
                found.push(term);
                stack.extend(&self[term].children);
            }
        }
        found.sort_unstable();
        found
    }
}

impl Index<TermId> for Terms {
    type Output = Node;
    fn index(&self, term: TermId) -> &Node {
        &self.nodes[term.index()].0
    }
}
