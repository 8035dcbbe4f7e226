//! Putting rational values into a polynomial, in integer arithmetic.

use smallvec::SmallVec;

use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Limited};
use crate::number::{Int, Rat, int};

impl Poly {
    /// Puts in the values that are given, and multiplies by a positive constant that clears the
    /// denominators.
    pub fn evaluate_partially(
        &self,
        value: impl Fn(Var) -> Option<Rat>,
        budget: &Budget,
    ) -> Limited<Poly> {
        // Descending by variable.
        let mut tables = SmallVec::<[(Var, Vec<Int>); 8]>::new();
        for &(var, degree) in self.degrees().powers() {
            if let Some(value) = value(var) {
                tables.push((var, homogeneous_powers(&value, degree as usize, budget)?));
            }
        }
        // A term that lacks one of these variables is still multiplied, by its denominator.
        let fractions: SmallVec<[_; 8]> =
            tables.iter().filter(|table| !table.1[0].is_one()).collect();
        let mut terms: Vec<(Monomial, Int)> = Vec::new();
        let mut kept = SmallVec::<[(Var, u32); 8]>::new();
        for (monomial, factor) in self.terms() {
            let (mut factor, mut work) = (factor.clone(), 5);
            let mut multiply = |by: &Int| {
                work += int::product_work(int::words(&factor), int::words(by));
                factor *= by;
            };
            kept.clear();
            for &(var, exponent) in monomial.powers() {
                match tables.binary_search_by(|table| var.cmp(&table.0)) {
                    Ok(place) => multiply(&tables[place].1[exponent as usize]),
                    Err(_) => kept.push((var, exponent)),
                }
            }
            let lacking = fractions.iter().filter(|table| monomial.degree(table.0) == 0);
            lacking.for_each(|table| multiply(&table.1[0]));
            budget.spend(work)?;
            match terms.last_mut() {
                Some(last) if last.0.powers() == &kept[..] => last.1 += factor,
                _ => terms.push((Monomial::from_powers(kept.iter().copied()), factor)),
            }
        }
        Ok(Poly::from_terms(terms))
    }
}

/// `top^k * bottom^(degree - k)` for each `k` up to the degree.
fn homogeneous_powers(value: &Rat, degree: usize, budget: &Budget) -> Limited<Vec<Int>> {
    let (top, bottom) = (value.numerator(), value.denominator());
    let words = 1 + (value.bits().saturating_mul(degree) / 64) as u64;
    let step = 2 * int::product_work(words, int::words(&top).max(int::words(&bottom)));
    budget.reserve((degree + 1).saturating_mul(24 + 8 * words as usize))?;
    budget.spend(int::product_work(words, words))?;
    let mut table = Vec::with_capacity(degree + 1);
    table.push(bottom.pow(degree));
    for exponent in 0..degree {
        budget.spend(step)?;
        let lowered =
            if bottom.is_one() { table[exponent].clone() } else { &table[exponent] / &bottom };
        table.push(lowered * &top);
    }
    Ok(table)
}
