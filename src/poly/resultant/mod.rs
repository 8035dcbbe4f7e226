//! Resultants, discriminants and pseudo-remainders, and the choice among the ways to a resultant.

mod bezout;
mod grid;
mod subresultant;

use super::deflation::Strides;
use super::trace::traced;
use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Limited};
use crate::number::Int;
use grid::Grid;

/// The determinant of the Sylvester matrix in `var`.
pub fn resultant(left: &Poly, right: &Poly, var: Var, budget: &Budget) -> Limited<Poly> {
    traced("kernel::resultant", &[left, right, &var], || by_degree(left, right, var, budget))
}

fn by_degree(left: &Poly, right: &Poly, var: Var, budget: &Budget) -> Limited<Poly> {
    budget.spend(10 + 6 * (left.terms().len() + right.terms().len()) as u64)?;
    if left.is_zero() || right.is_zero() {
        return Ok(Poly::zero());
    }
    let (degree, other_degree) = (left.degree(var), right.degree(var));
    let (high, low) = if degree >= other_degree { (left, right) } else { (right, left) };
    let value = match degree.min(other_degree) {
        0 => low.pow(degree.max(other_degree), budget)?,
        1 => {
            let low = low.coefficients(var);
            high.substitute(var, &low[0], &-low[1].clone(), budget)?
        }
        _ => match by_structure(high, low, var, budget)? {
            Some(value) => value,
            None => nonlinear(high, low, var, budget)?,
        },
    };
    Ok(if degree < other_degree && degree & other_degree & 1 == 1 { -value } else { value })
}

/// Lowers the degrees first, where an operand is a multiple of `var` or exponents have a stride.
fn by_structure(left: &Poly, right: &Poly, var: Var, budget: &Budget) -> Limited<Option<Poly>> {
    let [left_order, right_order] = [left, right].map(|poly| poly.monomial_content().degree(var));
    let (order, base, rest) = if left_order > 0 {
        let rest = left.over(&Monomial::power(var, left_order));
        (
            left_order,
            by_degree(&Poly::var(var), right, var, budget)?,
            by_degree(&rest, right, var, budget)?,
        )
    } else if right_order > 0 {
        let rest = right.over(&Monomial::power(var, right_order));
        (
            right_order,
            by_degree(left, &Poly::var(var), var, budget)?,
            by_degree(left, &rest, var, budget)?,
        )
    } else if let Some(strides) = Strides::of(left, right) {
        let value = by_degree(&strides.deflate(left), &strides.deflate(right), var, budget)?;
        (strides.0.degree(var).max(1), strides.inflate(&value)?, Poly::constant(1))
    } else {
        return Ok(None);
    };
    base.pow(order, budget)?.mul(&rest, budget).map(Some)
}

/// The cost of the dense method is known beforehand and that of the sparse ones is not, so they
/// get a share of it to try first.
fn nonlinear(high: &Poly, low: &Poly, var: Var, budget: &Budget) -> Limited<Poly> {
    let (upper, lower) = (high.coefficients(var), low.coefficients(var));
    let sparse = || match bezout::is_small(upper.len() - 1, lower.len() - 1) {
        true => bezout::resultant(&upper, &lower, budget),
        false => subresultant::resultant(&upper, &lower, budget),
    };
    let Some(grid) = Grid::new([high, low], var) else { return sparse() };
    match budget.slice(grid.work() / 2, sparse)? {
        Some(value) => Ok(value),
        None => grid.resultant(budget),
    }
}

/// A positive multiple of the discriminant; one below degree two.
pub fn discriminant(poly: &Poly, var: Var, budget: &Budget) -> Limited<Poly> {
    traced("kernel::discriminant", &[poly, &var], || scaled_discriminant(poly, var, budget))
}

fn scaled_discriminant(poly: &Poly, var: Var, budget: &Budget) -> Limited<Poly> {
    budget.spend(10 + 12 * poly.terms().len() as u64)?;
    let degree = poly.degree(var);
    if degree < 2 {
        return Ok(Poly::constant(1));
    }
    if degree == 2 {
        let parts = poly.coefficients(var);
        let leading = parts[2].scaled(&4.into());
        return Poly::sum_of_products(
            &[(false, &parts[1], &parts[1]), (true, &leading, &parts[0])],
            budget,
        );
    }
    // Euler's identity lowers the degree by one, and spares the division by the leading coefficient.
    let slope = poly.derivative(var);
    let lowered =
        &poly.scaled(&degree.into()) - &slope.times_term(&Monomial::power(var, 1), &Int::ONE);
    let missing = poly.leading_coefficient(var).pow(degree - 1 - lowered.degree(var), budget)?;
    let value = by_degree(&slope, &lowered, var, budget)?.mul(&missing, budget)?;
    Ok(if degree % 4 >= 2 { -value } else { value })
}

impl Poly {
    /// The remainder in `var` of `self` times an even power of the leading coefficient of
    /// `divisor`, which must not be zero. So it has the sign of `self` at the roots of `divisor`.
    pub fn pseudo_remainder(&self, divisor: &Poly, var: Var, budget: &Budget) -> Limited<Poly> {
        budget.spend(10 + 8 * (self.terms().len() + divisor.terms().len()) as u64)?;
        let (mut rest, divisor) = (self.coefficients(var), divisor.coefficients(var));
        let steps = subresultant::reduce(&mut rest, &divisor, budget)?;
        let remainder = Poly::from_coefficients(var, &rest);
        if steps % 2 == 1 {
            remainder.mul(&divisor[divisor.len() - 1], budget)
        } else {
            Ok(remainder)
        }
    }
}

#[cfg(test)]
mod tests;
