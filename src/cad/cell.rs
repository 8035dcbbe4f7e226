//! One cylindrical cell around the sample that meets a set of demands, built from the top level
//! down (Nalbach et al., "Levelwise construction of a single cylindrical algebraic cell").

use super::projection::{Bound, Projector, Shape};
use crate::algebraic::Fiber;
use crate::budget::Limited;
use crate::formula::{Atom, Reduced};
use crate::number::{Sign, Signs};
use crate::poly::{PolyId, Pool, Var};

/// `poly` has more than `index` distinct real roots in `var`, and `var` minus the one at `index`,
/// counting from the lowest, has one of `signs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RootAtom {
    pub poly: PolyId,
    pub var: Var,
    pub index: u32,
    pub signs: Signs,
}

impl RootAtom {
    /// The sign of `var` minus the root along the line, given the fiber of `poly`.
    pub fn difference(&self, fiber: &Fiber) -> Option<Fiber> {
        let root = fiber.roots.get(self.index as usize)?;
        Some(Fiber { roots: vec![root.clone()], signs: vec![Sign::Negative, Sign::Positive] })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Sign(Atom),
    Root(RootAtom),
}

impl Condition {
    pub fn poly(&self) -> PolyId {
        match self {
            Condition::Sign(atom) => atom.poly,
            Condition::Root(atom) => atom.poly,
        }
    }

    /// The same condition on the polynomial as `pool` knows it.
    pub fn imported(self, pool: &mut Pool, from: &Pool) -> Condition {
        let poly = pool.import(from, self.poly());
        match self {
            Condition::Sign(atom) => Condition::Sign(Atom { poly, ..atom }),
            Condition::Root(atom) => Condition::Root(RootAtom { poly, ..atom }),
        }
    }

    pub fn signs(&self) -> Signs {
        match self {
            Condition::Sign(atom) => atom.signs,
            Condition::Root(atom) => atom.signs,
        }
    }

    /// Whether it can be solved for `var`, one of its variables, once the others have values.
    pub fn is_about(&self, var: Var) -> bool {
        !matches!(self, Condition::Root(atom) if atom.var != var)
    }
}

impl Projector<'_> {
    /// Conditions that hold at the sample, and imply that all demands are met.
    pub fn into_cell(mut self) -> Limited<Vec<Condition>> {
        let mut cell = Vec::new();
        while let Some((&(level, _), _)) = self.demands.last_key_value() {
            let var = self.sample.order()[level];
            match &self.keep_level(level)? {
                Shape::Section(bound) => self.describe(var, bound, Sign::Zero, &mut cell)?,
                Shape::Sector(low, high) => {
                    for (bound, side) in [(low, Sign::Positive), (high, Sign::Negative)] {
                        if let Some(bound) = bound {
                            self.describe(var, bound, side, &mut cell)?;
                        }
                    }
                }
            }
        }
        Ok(cell)
    }

    /// Says that `var` is on `side` of `bound`. Plain signs are preferred where they say it,
    /// since they can be used under any variable order.
    fn describe(
        &mut self,
        var: Var,
        bound: &Bound,
        side: Sign,
        cell: &mut Vec<Condition>,
    ) -> Limited<()> {
        let Bound { curve, index } = bound;
        let (poly, fiber) = (curve.evaluated, &curve.fiber);
        let (sign, alike) = match side {
            Sign::Zero => (Sign::Zero, fiber.roots.len()),
            _ => {
                let sign = fiber.signs[index + usize::from(side == Sign::Positive)];
                (sign, fiber.signs.iter().filter(|&&other| other == sign).count())
            }
        };
        let is_quadratic = curve.degree == 2 && self.pool.vars(poly).len() > 1;
        if curve.is_nullified || (alike > 1 && !is_quadratic) {
            let atom = RootAtom { poly, var, index: *index as u32, signs: side.into() };
            cell.push(Condition::Root(atom));
            return Ok(());
        }
        cell.push(Condition::Sign(Atom { poly, signs: sign.into() }));
        if alike > 1 {
            // Thom's lemma: the slope tells the two halves of a parabola apart.
            let slope = self.pool[poly].derivative(var);
            let slope = self.pool.intern(slope);
            if let Reduced::Atom(atom) = Reduced::of_normal(slope, self.sign(slope)?.into()) {
                cell.push(Condition::Sign(atom));
            }
        }
        Ok(())
    }
}
