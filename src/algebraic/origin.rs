//! Numbers that are rational functions of other irrational numbers.
//!
//! Work at a point grows with the product of the degrees of its coordinates, as if they were
//! independent. A coordinate that solved a linear equation adds nothing to the field, so it
//! remembers that equation, and is replaced by it where that lowers the product.

use std::sync::Arc;

use super::point::Residue;
use super::root::Root;
use crate::budget::{Budget, Limited};
use crate::number::Sign;
use crate::poly::{Poly, Var};

/// `top / bottom`, where `bottom` is positive.
pub struct Origin {
    top: Poly,
    bottom: Poly,
    /// None has an origin itself, so origins do not nest.
    generators: Vec<(Var, Arc<Root>)>,
}

impl Origin {
    /// For the root of a residue with these two coefficients, the second of sign `leading`.
    pub(super) fn of_linear(
        residue: &Residue,
        coefficients: &[Poly],
        leading: Sign,
    ) -> Option<Origin> {
        let [constant, slope] = coefficients else { return None };
        let generators = residue.coordinates.clone();
        generators.iter().all(|(_, root)| root.origin().is_none()).then(|| {
            let (top, bottom) = match leading {
                Sign::Positive => (-constant.clone(), slope.clone()),
                _ => (constant.clone(), -slope.clone()),
            };
            Origin { top, bottom, generators }
        })
    }
}

impl Residue {
    /// Replaces the coordinates that have an origin, if that pays. No new one is named `free`.
    pub(super) fn expand_origins(&mut self, free: Option<Var>, budget: &Budget) -> Limited<()> {
        let mut last = self.coordinates.iter().map(|it| it.0).chain(free).fold(Var(0), Var::max);
        let (derived, mut generators): (Vec<_>, Vec<_>) =
            self.coordinates.iter().cloned().partition(|(_, root)| root.origin().is_some());
        let origins = || derived.iter().filter_map(|(var, root)| Some((*var, root.origin()?)));
        for (_, root) in origins().flat_map(|(_, origin)| &origin.generators) {
            if name_of(root, &generators).is_none() {
                last = Var(last.0 + 1);
                generators.push((last, root.clone()));
            }
        }
        if degree_product(&generators) >= degree_product(&self.coordinates) {
            return Ok(());
        }
        self.coordinates = generators;
        for (var, origin) in origins() {
            let rename = |old: Var| {
                let (_, root) = origin.generators.iter().find(|known| known.0 == old)?;
                name_of(root, &self.coordinates)
            };
            let [top, bottom] = [&origin.top, &origin.bottom]
                .map(|poly| poly.renamed(|var| rename(var).expect("it is a generator")));
            self.poly = self.poly.substitute(var, &top, &bottom, budget)?.primitive();
            self.reduce(budget)?;
        }
        Ok(())
    }
}

fn name_of(root: &Arc<Root>, coordinates: &[(Var, Arc<Root>)]) -> Option<Var> {
    coordinates.iter().find(|known| Arc::ptr_eq(&known.1, root)).map(|known| known.0)
}

fn degree_product(coordinates: &[(Var, Arc<Root>)]) -> usize {
    coordinates.iter().fold(1, |product, (_, root)| product.saturating_mul(root.poly().degree()))
}
