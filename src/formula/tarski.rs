//! Quantifier-free formulas in negation normal form.

use std::convert::Infallible;
use std::ops::Not;
use std::sync::Arc;

use super::{Atom, Reduced};
use crate::budget::Limited;
use crate::number::Signs;
use crate::poly::{Poly, Pool, Var};

/// Built by [`Formula::and`] and [`Formula::or`], a junction has two parts or more, none of them
/// constant or of its own kind. Operations recurse on the alternations of the two kinds, so whoever
/// turns input into a formula must bound those.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Formula {
    True,
    False,
    Atom(Atom),
    And(Arc<[Formula]>),
    Or(Arc<[Formula]>),
}

impl Formula {
    /// `poly` has one of `signs`.
    pub fn sign(pool: &mut Pool, poly: Poly, signs: Signs) -> Formula {
        Reduced::new(pool, poly, signs).into()
    }

    pub fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let Ok(formula) = Formula::junction(true, parts.into_iter().map(Ok::<_, Infallible>));
        formula
    }

    pub fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let Ok(formula) = Formula::junction(false, parts.into_iter().map(Ok::<_, Infallible>));
        formula
    }

    /// A conjunction or a disjunction. Parts after one that decides it are never computed.
    pub fn junction<E>(
        conjunctive: bool,
        parts: impl IntoIterator<Item = Result<Formula, E>>,
    ) -> Result<Formula, E> {
        let mut kept = Vec::new();
        for part in parts {
            match (part?, conjunctive) {
                (Formula::True, true) | (Formula::False, false) => {}
                (decisive @ (Formula::True | Formula::False), _) => return Ok(decisive),
                (Formula::And(inner), true) | (Formula::Or(inner), false) => {
                    kept.extend_from_slice(&inner);
                }
                (part, _) => kept.push(part),
            }
        }
        Ok(match kept.len() {
            0 => conjunctive.into(),
            1 => kept.swap_remove(0),
            _ if conjunctive => Formula::And(kept.into()),
            _ => Formula::Or(kept.into()),
        })
    }

    /// The formulas whose conjunction this is.
    pub fn conjuncts(&self) -> &[Formula] {
        match self {
            Formula::True => &[],
            Formula::And(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The formulas whose disjunction this is.
    pub fn disjuncts(&self) -> &[Formula] {
        match self {
            Formula::False => &[],
            Formula::Or(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Every occurrence, from left to right.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        let mut pending = smallvec::SmallVec::<[&Formula; 8]>::from_slice(&[self]);
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Formula::True | Formula::False => {}
                    Formula::Atom(atom) => return Some(*atom),
                    Formula::And(parts) | Formula::Or(parts) => pending.extend(parts.iter().rev()),
                }
            }
        })
    }

    /// In ascending order.
    pub fn vars(&self, pool: &Pool) -> Vec<Var> {
        let mut vars: Vec<Var> =
            self.atoms().flat_map(|atom| pool.vars(atom.poly).iter().copied()).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// Replaces each atom that the result depends on by its image.
    pub fn map(&self, image: &mut impl FnMut(Atom) -> Limited<Formula>) -> Limited<Formula> {
        match self {
            Formula::True | Formula::False => Ok(self.clone()),
            Formula::Atom(atom) => image(*atom),
            Formula::And(parts) | Formula::Or(parts) => Formula::junction(
                matches!(self, Formula::And(_)),
                parts.iter().map(|part| part.map(image)),
            ),
        }
    }

    /// The truth value, given those of the atoms.
    pub fn holds(&self, truth: &mut impl FnMut(Atom) -> Limited<bool>) -> Limited<bool> {
        Ok(self.map(&mut |atom| truth(atom).map(Formula::from))? == Formula::True)
    }
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Self {
        if truth { Formula::True } else { Formula::False }
    }
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Self {
        Formula::Atom(atom)
    }
}

impl From<Reduced> for Formula {
    fn from(reduced: Reduced) -> Self {
        match reduced {
            Reduced::Constant(truth) => truth.into(),
            Reduced::Atom(atom) => atom.into(),
        }
    }
}

impl Not for &Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        match self {
            Formula::True => Formula::False,
            Formula::False => Formula::True,
            Formula::Atom(atom) => Formula::Atom(!*atom),
            Formula::And(parts) => Formula::Or(parts.iter().map(Not::not).collect()),
            Formula::Or(parts) => Formula::And(parts.iter().map(Not::not).collect()),
        }
    }
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        !&self
    }
}
