//! Images of sparse polynomials in one or two variables, modulo a prime.

use super::modular::{Dense, Field, trim};
use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Limited};
use crate::random::Random;

/// A polynomial in the main variable whose coefficients are polynomials in one other variable.
/// All rows have the same length, so they may end in zeros.
pub type Plane = Vec<Vec<u64>>;

/// A pseudo-random nonzero value for every variable.
pub fn random_point(field: Field, seed: u64) -> impl Fn(Var) -> u64 + Copy {
    move |var| field.random(&mut Random::new(field.prime() ^ (seed << 32) ^ u64::from(var.0)))
}

/// The value of a monomial, without the variables for which `value` has none.
pub fn monomial_value(
    field: Field,
    monomial: &Monomial,
    value: impl Fn(Var) -> Option<u64>,
) -> u64 {
    monomial.powers().iter().fold(field.one(), |product, &(var, exponent)| {
        value(var).map_or(product, |value| field.mul(product, field.pow(value, exponent.into())))
    })
}

/// The work of taking the value of every term.
pub fn image_work(poly: &Poly) -> u64 {
    let term_work = |term: &(Monomial, _)| 2 + term.0.powers().len() as u64;
    poly.terms().iter().map(term_work).sum::<u64>()
        + poly.terms().len() as u64 * poly.coefficient_words() / 2
}

/// Fixes the second variable of a plane.
pub fn line(field: Field, plane: &Plane, value: u64) -> Dense {
    let mut line = plane.iter().map(|row| field.evaluate(row, value)).collect();
    trim(&mut line);
    line
}

/// For each power in `degrees`, the image in that variable alone: `poly` at a random point, with
/// that coordinate multiplied by the unknown. `None` if one of them falls short of its degree.
pub fn axis_images(
    poly: &Poly,
    degrees: &Monomial,
    field: Field,
    budget: &Budget,
) -> Limited<Option<Vec<Dense>>> {
    let (axes, point) = (degrees.powers(), random_point(field, 0));
    let entries: usize = axes.iter().map(|axis| axis.1 as usize + 8).sum();
    budget.reserve(8 * entries)?;
    budget.spend(image_work(poly) + entries as u64 / 2)?;
    let mut images: Vec<Dense> = axes.iter().map(|axis| vec![0; axis.1 as usize + 1]).collect();
    let mut total = 0;
    for (monomial, factor) in poly.terms() {
        let value =
            field.mul(field.int(factor), monomial_value(field, monomial, |var| Some(point(var))));
        total = field.add(total, value);
        for &(var, exponent) in monomial.powers() {
            if let Ok(axis) = axes.binary_search_by(|axis| var.cmp(&axis.0)) {
                let entry = &mut images[axis][exponent as usize];
                *entry = field.add(*entry, value);
            }
        }
    }
    for image in &mut images {
        image[0] = image[1..].iter().fold(total, |rest, &entry| field.sub(rest, entry));
    }
    Ok(images.iter().all(|image| image.last() != Some(&0)).then_some(images))
}

/// The planes of a polynomial at points that form a geometric progression, at the cost of one
/// multiplication per term and plane.
pub struct Planes {
    field: Field,
    terms: Vec<PlaneTerm>,
    rows: usize,
    columns: usize,
}

struct PlaneTerm {
    row: u32,
    column: u32,
    value: u64,
    ratio: u64,
}

impl Planes {
    /// Plane `k`, counted from one, has every other variable at `fixed(var)`, or else at
    /// `ratio(var)^k`.
    pub fn new(
        poly: &Poly,
        (main, second): (Var, Var),
        field: Field,
        fixed: impl Fn(Var) -> Option<u64>,
        ratio: impl Fn(Var) -> u64,
        budget: &Budget,
    ) -> Limited<Self> {
        budget.spend(2 * image_work(poly))?;
        let mut planes =
            Self { field, terms: Vec::with_capacity(poly.terms().len()), rows: 1, columns: 1 };
        for (monomial, factor) in poly.terms() {
            let mut term =
                PlaneTerm { row: 0, column: 0, value: field.int(factor), ratio: field.one() };
            for &(var, exponent) in monomial.powers() {
                let times = |product, base| field.mul(product, field.pow(base, exponent.into()));
                match fixed(var) {
                    _ if var == main => term.row = exponent,
                    _ if var == second => term.column = exponent,
                    Some(value) => term.value = times(term.value, value),
                    None => term.ratio = times(term.ratio, ratio(var)),
                }
            }
            planes.rows = planes.rows.max(term.row as usize + 1);
            planes.columns = planes.columns.max(term.column as usize + 1);
            // Neighbours that differ only in fixed variables move together.
            match planes.terms.last_mut() {
                Some(last)
                    if (last.row, last.column, last.ratio)
                        == (term.row, term.column, term.ratio) =>
                {
                    last.value = field.add(last.value, term.value);
                }
                _ => planes.terms.push(term),
            }
        }
        budget.reserve(planes.rows.saturating_mul(8 * planes.columns + 24))?;
        Ok(planes)
    }

    pub fn advance(&mut self, budget: &Budget) -> Limited<Plane> {
        budget.spend((self.terms.len() / 4 + self.rows * (2 + self.columns / 8)) as u64)?;
        let mut plane = vec![vec![0; self.columns]; self.rows];
        for term in &mut self.terms {
            term.value = self.field.mul(term.value, term.ratio);
            let entry = &mut plane[term.row as usize][term.column as usize];
            *entry = self.field.add(*entry, term.value);
        }
        Ok(plane)
    }
}
