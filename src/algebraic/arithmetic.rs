//! Arithmetic one operation at a time, as an oracle for tests. The solver evaluates whole
//! polynomials at a point instead, which needs far fewer resultants.

use super::{Point, Real, roots_at};
use crate::budget::{Budget, Limited};
use crate::poly::{Poly, Var};

const RESULT: Var = Var(2);
const OPERANDS: [Var; 2] = [Var(0), Var(1)];

impl Real {
    pub fn add(&self, other: &Real, budget: &Budget) -> Limited<Real> {
        let sum = &Poly::var(OPERANDS[0]) + &Poly::var(OPERANDS[1]);
        solve_linear(&(&Poly::var(RESULT) - &sum), &[self, other], budget)
    }

    pub fn mul(&self, other: &Real, budget: &Budget) -> Limited<Real> {
        let product = Poly::var(OPERANDS[0]).mul(&Poly::var(OPERANDS[1]), budget)?;
        solve_linear(&(&Poly::var(RESULT) - &product), &[self, other], budget)
    }

    /// `self` must not be zero.
    pub fn inverse(&self, budget: &Budget) -> Limited<Real> {
        let product = Poly::var(RESULT).mul(&Poly::var(OPERANDS[0]), budget)?;
        solve_linear(&(&product - &Poly::constant(1)), &[self], budget)
    }
}

/// The value of [`RESULT`] that solves `equation`, given those of [`OPERANDS`].
fn solve_linear(equation: &Poly, operands: &[&Real], budget: &Budget) -> Limited<Real> {
    let mut point = Point::default();
    for (&var, &value) in OPERANDS.iter().zip(operands) {
        point.set(var, value.clone());
    }
    let solution = roots_at(equation, RESULT, &point, budget)?.and_then(|mut roots| roots.pop());
    solution.expect("the slope is not zero").normalized(budget)
}
