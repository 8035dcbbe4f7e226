//! Exact division, with the remainder in a table and its monomials in a heap.

use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use dashu_int::ops::DivRem;
use rustc_hash::FxHashMap;

use super::encoding::{Encoding, Packing, Unpacked};
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};
use crate::poly::{Monomial, Poly};

impl Poly {
    /// `None` unless the quotient has integer coefficients and there is no remainder.
    pub fn div_exact(&self, divisor: &Poly, budget: &Budget) -> Limited<Option<Poly>> {
        budget.spend(4 + 6 * (self.terms().len() + divisor.terms().len()) as u64)?;
        let (Some(last), Some(divisor_last)) = (self.terms().last(), divisor.terms().last()) else {
            return Ok((!divisor.is_zero()).then(Poly::zero));
        };
        if divisor.terms().len() == 1 {
            let step = int::product_work(self.coefficient_words(), divisor.coefficient_words());
            budget.spend(step * self.terms().len() as u64)?;
            let terms = self.terms().iter().map(|term| divide_term(&term.0, &term.1, divisor_last));
            return Ok(terms.collect::<Option<_>>().map(Poly::from_sorted));
        }
        if divide_term(&last.0, &last.1, divisor_last).is_none() {
            return Ok(None);
        }
        let degrees = self.degrees();
        let Some(room) = degrees.over(&divisor.degrees()) else { return Ok(None) };
        match Packing::new(&degrees) {
            Some(packing) => self.long_division(divisor, &room, &packing, budget),
            None => self.long_division(divisor, &room, &Unpacked, budget),
        }
    }

    /// No monomial of an exact quotient exceeds `room`, and that keeps the keys from overflowing.
    fn long_division<E: Encoding>(
        &self,
        divisor: &Poly,
        room: &Monomial,
        encoding: &E,
        budget: &Budget,
    ) -> Limited<Option<Poly>> {
        let row =
            Vec::from_iter(divisor.terms().iter().map(|term| (encoding.encode(&term.0), &term.1)));
        let entries = self.terms().iter().map(|term| (encoding.encode(&term.0), term.1.clone()));
        let mut rest: FxHashMap<E::Key, Int> = entries.collect();
        let mut keys: BinaryHeap<E::Key> = rest.keys().cloned().collect();
        let (mut quotient, divisor_words) = (Vec::new(), divisor.coefficient_words());
        while let Some(key) = keys.pop() {
            let Some(value) = rest.remove(&key).filter(|value| !value.is_zero()) else { continue };
            let term = divide_term(&encoding.decode(key), &value, &divisor.terms()[0]);
            let Some((monomial, factor)) = term.filter(|term| term.0.divides(room)) else {
                return Ok(None);
            };
            let step = E::WORK + int::product_work(int::words(&factor), divisor_words);
            budget.spend(10 + step * row.len() as u64)?;
            let key = encoding.encode(&monomial);
            for (other_key, other) in &row[1..] {
                match rest.entry(E::times(&key, other_key)) {
                    Entry::Occupied(mut entry) => *entry.get_mut() -= &factor * *other,
                    Entry::Vacant(entry) => {
                        keys.push(entry.key().clone());
                        entry.insert(-(&factor * *other));
                    }
                }
            }
            quotient.push((monomial, factor));
        }
        Ok(Some(Poly::from_sorted(quotient)))
    }

    /// Division by a known divisor.
    pub(in crate::poly) fn quotient(&self, divisor: &Poly, budget: &Budget) -> Limited<Poly> {
        Ok(self.div_exact(divisor, budget)?.expect("the division is exact"))
    }
}

fn divide_term(monomial: &Monomial, factor: &Int, by: &(Monomial, Int)) -> Option<(Monomial, Int)> {
    let monomial = monomial.over(&by.0)?;
    let (quotient, remainder) = factor.div_rem(&by.1);
    remainder.is_zero().then_some((monomial, quotient))
}
