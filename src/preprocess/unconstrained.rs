//! Removes variables that can satisfy all their atoms whatever the other variables are.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Pass, Rewriter, Step};
use crate::budget::Limited;
use crate::formula::Atom;
use crate::number::{Sign, int};
use crate::poly::{Poly, Var};
use crate::store::{TRUE, Wire};

impl Rewriter<'_> {
    pub(super) fn drop_unconstrained(&mut self) -> Limited<()> {
        let support = self.support();
        let (mut images, mut steps) = (FxHashMap::default(), Vec::new());
        let mut occurrences: BTreeMap<Var, Vec<Occurrence>> = BTreeMap::new();
        for &wire in support {
            self.budget.spend(15)?;
            if let Some(atom) = self.store.circuit.atom_of(wire) {
                self.budget.spend(10 * self.store.pool[atom.poly].terms().len() as u64)?;
                for (var, leading) in leading_terms(&self.store.pool[atom.poly]) {
                    occurrences.entry(var).or_default().push(Occurrence { wire, atom, leading });
                }
            } else if let Some(step) =
                self.input_of(wire).filter(|_| support.binary_search(&!wire).is_err())
            {
                images.insert(wire.var(), TRUE.signed(wire.is_positive()));
                steps.push(step);
            }
        }
        for (var, mut occurrences) in occurrences {
            occurrences.retain(|occurrence| !images.contains_key(&occurrence.wire.var()));
            let all_hold =
                |far: Sign| occurrences.iter().all(|occurrence| occurrence.holds_towards(far));
            let takes_every_sign = matches!(occurrences[..], [Occurrence { leading: Some((degree, _)), .. }] if degree % 2 == 1);
            if !occurrences.is_empty()
                && self.store.is_real(var)
                && (takes_every_sign || all_hold(Sign::Positive) || all_hold(Sign::Negative))
            {
                images.extend(
                    occurrences
                        .iter()
                        .map(|each| (each.wire.var(), TRUE.signed(each.wire.is_positive()))),
                );
                steps.push(Step::Choose(var, occurrences.iter().map(|each| each.atom).collect()));
            }
        }
        self.replace(Pass::Unconstrained, images)?;
        self.problem.steps.extend(steps);
        Ok(())
    }
}

/// The degree in a variable and the sign of the leading coefficient, where that is a constant.
type Leading = Option<(u32, Sign)>;

/// An atom, in a polarity in which the formula has it, that holds a variable.
struct Occurrence {
    wire: Wire,
    atom: Atom,
    leading: Leading,
}

impl Occurrence {
    fn holds_towards(&self, far: Sign) -> bool {
        self.leading.is_some_and(|(degree, sign)| self.atom.signs.contains(sign * far.pow(degree)))
    }
}

fn leading_terms(poly: &Poly) -> impl Iterator<Item = (Var, Leading)> {
    let mut highest: FxHashMap<Var, (u32, Option<Sign>)> = FxHashMap::default();
    for (monomial, factor) in poly.terms() {
        for &(var, exponent) in monomial.powers() {
            let (degree, sign) = highest.entry(var).or_insert((0, None));
            if exponent >= *degree {
                *sign =
                    (exponent > *degree && monomial.powers().len() == 1).then(|| int::sign(factor));
                *degree = exponent;
            }
        }
    }
    highest.into_iter().map(|(var, (degree, sign))| (var, sign.map(|sign| (degree, sign))))
}
