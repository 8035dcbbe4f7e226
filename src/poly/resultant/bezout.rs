//! The resultant as the determinant of the hybrid Bezout matrix, expanded by minors.
//!
//! That never divides and never multiplies two large polynomials, so at low degrees it beats a
//! remainder sequence by far (Gentleman and Johnson, 1976).

use std::collections::BTreeMap;

use crate::budget::{Budget, Limited};
use crate::poly::Poly;

/// Whether few enough minors are alive at a time.
pub fn is_small(high_degree: usize, low_degree: usize) -> bool {
    const MAX_MINORS: usize = 300;
    let chosen = 0..low_degree.min(high_degree / 2);
    high_degree <= 24
        && chosen.fold(1, |count, k| count * (high_degree - k) / (k + 1)) <= MAX_MINORS
}

/// The first must not have the lower degree.
pub fn resultant(high: &[Poly], low: &[Poly], budget: &Budget) -> Limited<Poly> {
    // The minors of the rows so far, by their sets of columns.
    let mut minors = BTreeMap::from([(0u32, Poly::constant(1))]);
    for row in matrix(high, low, budget)? {
        let mut products = BTreeMap::<u32, Vec<(bool, &Poly, &Poly)>>::new();
        for (&columns, minor) in minors.iter().filter(|minor| !minor.1.is_zero()) {
            for (column, entry) in row.iter().enumerate() {
                if columns >> column & 1 == 0 && !entry.is_zero() {
                    let negative = (columns >> column).count_ones() % 2 == 1;
                    products
                        .entry(columns | 1 << column)
                        .or_default()
                        .push((negative, entry, minor));
                }
            }
        }
        let expand = |(columns, products): (u32, Vec<_>)| {
            Ok((columns, Poly::sum_of_products(&products, budget)?))
        };
        minors = products.into_iter().map(expand).collect::<Limited<_>>()?;
    }
    Ok(minors.into_values().next().unwrap_or_default())
}

/// Shifts of `low`, and then combinations of the two in which the highest terms cancel.
fn matrix(high: &[Poly], low: &[Poly], budget: &Budget) -> Limited<Vec<Vec<Poly>>> {
    let (size, gap, zero, one) =
        (high.len() - 1, high.len() - low.len(), Poly::zero(), Poly::constant(1));
    let shifted = |column: usize, shift| {
        column.checked_sub(shift).and_then(|at| low.get(at)).unwrap_or(&zero)
    };
    let band = |shift| (0..size).map(|column| shifted(column, shift).clone()).collect();
    let mut rows: Vec<Vec<Poly>> = (0..gap).map(band).collect();
    for top in (gap + 1..=size).rev() {
        let entry = |column: usize| {
            let carried =
                if top < size && column > 0 { &rows[rows.len() - 1][column - 1] } else { &zero };
            let products = [
                (false, carried, &one),
                (false, &high[top], shifted(column, gap)),
                (true, &low[top - gap], &high[column]),
            ];
            Poly::sum_of_products(&products, budget)
        };
        rows.push((0..size).map(entry).collect::<Limited<_>>()?);
    }
    Ok(rows)
}
