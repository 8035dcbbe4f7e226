//! Sparse Hensel lifting after Monagan and Tuncer (2018): a factor of a univariate image is lifted
//! to many planes, and those are interpolated.
//!
//! The factor is scaled to have the leading coefficient of the whole polynomial, which spares the
//! search for its own.

use super::gcd::primitive_part;
use super::image::{Plane, Planes, line, random_point};
use super::modular::{Dense, Field, PRIME_BITS, trim};
use super::zippel::{Candidate, Terms, Unknown, interpolate};
use super::{Poly, UPoly, Var};
use crate::budget::{Budget, Limited};
use crate::number::Int;

/// A factor of `poly` that is a multiple of `image` at `point`, and its cofactor. `None` proves
/// nothing, but almost surely there is no such factor.
pub fn lift(
    poly: &Poly,
    main: Var,
    point: impl Fn(Var) -> Int + Copy,
    image: &UPoly,
    fields: impl Iterator<Item = Field>,
    budget: &Budget,
) -> Limited<Option<(Poly, Poly)>> {
    let degrees = poly.degrees();
    let others: Vec<Var> = degrees.without(main).powers().iter().map(|power| power.0).collect();
    // Mahler's bound on the coefficients of the scaled factor.
    let bits = poly.coefficient_bits()
        + poly.terms().len().ilog2() as usize
        + degrees.total_degree() as usize;
    let mut candidate = Candidate::default();
    for field in fields.take(bits / PRIME_BITS + 2) {
        let terms = ScaledFactor(poly).image(field, (main, &others), point, image, budget)?;
        let Some(terms) = terms else { break };
        if let Some(scaled) = candidate.add(field, main, terms, budget)? {
            let factor = primitive_part(scaled, main, budget)?;
            if factor.degree(main) as usize == image.degree()
                && let Some(cofactor) = poly.div_exact(&factor, budget)?
            {
                return Ok(Some((factor, cofactor)));
            }
        }
    }
    Ok(None)
}

/// A factor of this polynomial, times the leading coefficient of its cofactor.
struct ScaledFactor<'a>(&'a Poly);

impl ScaledFactor<'_> {
    fn image(
        &self,
        field: Field,
        (main, others): (Var, &[Var]),
        point: impl Fn(Var) -> Int,
        image: &UPoly,
        budget: &Budget,
    ) -> Limited<Option<Terms>> {
        // Terms vanish by accident at small integers, so walk to a random point, axis by axis.
        let random = random_point(field, 2);
        let mut known = field.image(image.coefficients());
        for &second in &others[1..] {
            let moved = |var| second < var && var != others[0];
            let fixed = |var| Some(if moved(var) { random(var) } else { field.int(&point(var)) });
            let input = Planes::new(self.0, (main, second), field, fixed, random, budget)?
                .advance(budget)?;
            let start = (field.int(&point(second)), known);
            let Some(plane) = self.plane(field, vec![input], second, start, budget)? else {
                return Ok(None);
            };
            known = line(field, &plane, random(second));
        }
        let anchor = |var| if var == others[0] { field.int(&point(var)) } else { random(var) };
        interpolate(self, field, (main, others), anchor, known, budget)
    }
}

impl Unknown for ScaledFactor<'_> {
    fn inputs(&self) -> Vec<&Poly> {
        vec![self.0]
    }

    fn plane(
        &self,
        field: Field,
        mut inputs: Vec<Plane>,
        _: Var,
        (at, start): (u64, Dense),
        budget: &Budget,
    ) -> Limited<Option<Plane>> {
        let mut whole = inputs.swap_remove(0);
        whole.iter_mut().try_for_each(|row| field.shift(row, at, budget))?;
        let Some(mut factor) = lift_series(field, &whole, start, budget)? else { return Ok(None) };
        factor.iter_mut().try_for_each(|row| field.shift(row, field.neg(at), budget))?;
        Ok(Some(factor))
    }
}

/// Linear Hensel lifting in the second variable, from zero. The factor gets the leading
/// coefficient of `whole`, so the cofactor is a monic power series.
fn lift_series(
    field: Field,
    whole: &Plane,
    start: Dense,
    budget: &Budget,
) -> Limited<Option<Plane>> {
    let (leading, columns) = (&whole[whole.len() - 1], whole[0].len());
    if leading[0] == 0 || start.len() < 2 {
        return Ok(None);
    }
    budget.spend(100)?;
    let degree = start.len() - 1;
    let monic = field.monic(start);
    let mut rest = line(field, whole, 0);
    let mut other = field.divide(&mut rest, &monic, budget)?;
    let unit = field.inverse(leading[0]);
    field.scale(&mut other, unit);
    let inverse = field.inverse_modulo(&other, &monic, budget)?;
    let Some(inverse) = inverse.filter(|_| rest.is_empty()) else { return Ok(None) };
    let series = |first: &u64| [vec![*first], vec![0; columns]].concat();
    let mut factor: Plane =
        monic.iter().map(|&entry| series(&field.mul(entry, leading[0]))).collect();
    let mut cofactor: Plane = other.iter().map(series).collect();
    factor[degree][..columns].copy_from_slice(leading);
    // A true factor has ended by the last order, and any other almost surely has not.
    for order in 1..=columns {
        let mut error: Dense =
            whole.iter().map(|row| row.get(order).copied().unwrap_or(0)).collect();
        for (shift, row) in factor.iter().enumerate() {
            budget.spend((cofactor.len() * (4 + order)) as u64 / 8)?;
            for (entry, other) in error[shift..].iter_mut().zip(&cofactor) {
                *entry = field.sub(*entry, field.dot(row.iter().zip(other[..=order].iter().rev())));
            }
        }
        trim(&mut error);
        let change = field.product_modulo(&error, &inverse, &monic, budget)?;
        field.subtract(&mut error, &field.product(&change, &other, budget)?);
        let other_change = field.divide(&mut error, &monic, budget)?;
        factor.iter_mut().zip(change).for_each(|(row, entry)| row[order] = entry);
        cofactor
            .iter_mut()
            .zip(other_change)
            .for_each(|(row, entry)| row[order] = field.mul(entry, unit));
    }
    Ok(factor.iter_mut().all(|row| row.pop() == Some(0)).then_some(factor))
}
