//! Explains a conflict by virtual substitution, which for linear bounds is Fourier-Motzkin
//! resolution (Abraham, Nalbach and Kremer, "Embedding the virtual substitution method in the model
//! constructing satisfiability calculus framework", 2017).
//!
//! If the constraints have a common solution, they have one at a test point: a root of an equation,
//! or else minus infinity or the left end of one constraint's solutions. At the sample each test
//! point violates some constraint, and the signs that make it so are the explanation. Unlike a
//! cell, they need no projection of the variables below.

use std::sync::Arc;

use crate::algebraic::{Fiber, Real};
use crate::budget::{Budget, Limited};
use crate::cad::Sample;
use crate::formula::{Atom, Reduced};
use crate::number::{Int, Sign, Signs};
use crate::poly::{Normal, Poly, PolyId, Pool, Var};

/// A constraint without the leading terms that vanish at the sample.
struct Constraint {
    /// Ascending. The last does not vanish, unless it is the only one.
    coefficients: Vec<Poly>,
    leading: Sign,
    allowed: Signs,
    fiber: Arc<Fiber>,
}

impl Constraint {
    fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The sign below all roots, or above that many simple ones.
    fn sign_after(&self, roots: usize) -> Sign {
        self.leading * Sign::Negative.pow((self.degree() - roots) as u32)
    }
}

/// A root of `of`, or the numbers just above it.
#[derive(Clone, Copy)]
struct TestPoint<'a> {
    of: &'a Constraint,
    index: usize,
    just_above: bool,
}

impl TestPoint<'_> {
    fn value(&self) -> &Real {
        let roots = &self.of.fiber.roots;
        &roots[self.index.min(roots.len() - 1)]
    }
}

pub struct Substitution<'a> {
    pub pool: &'a mut Pool,
    pub sample: &'a mut Sample,
    pub budget: &'a Budget,
    pub var: Var,
    pub facts: Vec<Atom>,
}

impl Substitution<'_> {
    /// Atoms that hold at the sample and leave `core` without a solution in the variable.
    /// `None` if that takes the roots of a polynomial of a degree above `most`, which is 1 or 2.
    pub fn explain(mut self, core: &[Atom], most: usize) -> Limited<Option<Vec<Atom>>> {
        let constraints =
            core.iter().map(|&atom| self.constraint(atom)).collect::<Limited<Vec<_>>>()?;
        if let Some(constant) =
            constraints.iter().find(|it| it.degree() == 0 && !it.allowed.contains(it.leading))
        {
            self.require(constant.coefficients[0].clone(), !constant.allowed)?;
            return Ok(Some(self.facts));
        }
        let equations = constraints.iter().filter(|it| it.allowed == Signs::EQ && it.degree() > 0);
        if let Some(equation) =
            equations.min_by_key(|it| it.degree()).filter(|it| it.degree() <= most)
        {
            self.require_leading(equation, Signs::NE)?;
            self.refute_roots(equation, &constraints)?;
            return Ok(Some(self.facts));
        }
        if constraints.iter().any(|constraint| constraint.degree() > most) {
            return Ok(None);
        }
        // The leading signs also refute minus infinity.
        for constraint in constraints.iter().filter(|constraint| constraint.degree() > 0) {
            self.require_leading(constraint, constraint.leading.into())?;
            self.refute_roots(constraint, &constraints)?;
        }
        Ok(Some(self.facts))
    }

    fn constraint(&mut self, atom: Atom) -> Limited<Constraint> {
        self.budget.spend(20 + 5 * self.pool[atom.poly].terms().len() as u64)?;
        let mut coefficients = self.pool[atom.poly].coefficients(self.var);
        let normals = self.pool.coefficients(atom.poly, self.var);
        let mut leading = self.sign(normals[coefficients.len() - 1])?;
        while leading == Sign::Zero && coefficients.len() > 1 {
            self.require_normal(normals[coefficients.len() - 1], Signs::EQ)?;
            coefficients.pop();
            leading = self.sign(normals[coefficients.len() - 1])?;
        }
        let fiber = self.sample.fiber(self.pool, atom.poly, self.var, self.budget)?;
        Ok(Constraint { coefficients, leading, allowed: atom.signs, fiber })
    }

    fn require_leading(&mut self, constraint: &Constraint, signs: Signs) -> Limited<()> {
        self.require(constraint.coefficients[constraint.degree()].clone(), signs)
    }

    /// Refutes the roots of `of` at which its solutions can begin.
    fn refute_roots(&mut self, of: &Constraint, constraints: &[Constraint]) -> Limited<()> {
        if of.degree() == 2 && of.fiber.roots.len() < 2 {
            let only_between = of.allowed == (-of.leading).into();
            if of.fiber.roots.is_empty() || only_between {
                self.require_leading(
                    of,
                    if only_between { of.leading.into() } else { Signs::ANY },
                )?;
                let discriminant = self.discriminant(of)?;
                return self
                    .require(discriminant, if only_between { Signs::LE } else { Signs::LT });
            }
        }
        let just_above = of.allowed.is_strict();
        for index in 0..of.degree() {
            let begins = match just_above {
                true => of.allowed.contains(of.sign_after(index + 1)),
                false => !of.allowed.contains(of.sign_after(index)),
            };
            if begins {
                self.refute(TestPoint { of, index, just_above }, constraints)?;
            }
        }
        Ok(())
    }

    fn refute(&mut self, point: TestPoint, constraints: &[Constraint]) -> Limited<()> {
        for constraint in constraints.iter().filter(|&other| !std::ptr::eq(other, point.of)) {
            let place = constraint.fiber.locate(point.value(), self.budget)?;
            let sign = match place {
                Ok(index) if point.just_above => constraint.fiber.signs[index + 1],
                Ok(_) => Sign::Zero,
                Err(index) => constraint.fiber.signs[index],
            };
            if !constraint.allowed.contains(sign) {
                return self.require_violated(point, constraint);
            }
        }
        unreachable!("the core excludes every value");
    }

    fn require_violated(&mut self, point: TestPoint, constraint: &Constraint) -> Limited<()> {
        let wrong = !constraint.allowed;
        let mut poly = Poly::from_coefficients(self.var, &constraint.coefficients);
        if !point.just_above {
            return self.require_at_root(point, &poly, wrong).map(|_| ());
        }
        // Just above a root, the sign is that of the first derivative that does not vanish.
        for degree in (1..=constraint.degree()).rev() {
            let slope_helps = degree == 1 && wrong.contains(constraint.leading);
            if !slope_helps && self.require_at_root(point, &poly, wrong & Signs::NE)? {
                return Ok(());
            }
            self.require_at_root(point, &poly, wrong | Signs::EQ)?;
            poly = poly.derivative(self.var);
        }
        self.require(poly, wrong)
    }

    /// Requires `poly` to have one of `signs` at the root, unless it has none at the sample.
    fn require_at_root(&mut self, point: TestPoint, poly: &Poly, signs: Signs) -> Limited<bool> {
        let (var, budget, of) = (self.var, self.budget, point.of);
        if let [constant, slope] = &of.coefficients[..] {
            let value = poly.substitute(var, &-constant.clone(), slope, budget)?;
            let is_odd = poly.degree(var) % 2 == 1 && signs != signs.mirrored();
            let slope_signs = if is_odd { of.leading.into() } else { Signs::ANY };
            let signs = if is_odd { signs.times(of.leading) } else { signs };
            let all =
                [(self.pool.intern(value), signs), (self.pool.intern(slope.clone()), slope_signs)];
            return self.require_if_true(&all);
        }
        let quadratic = Poly::from_coefficients(var, &of.coefficients);
        let mut remainder =
            poly.pseudo_remainder(&quadratic, var, budget)?.coefficients(var).into_iter();
        let (constant, slope) =
            (remainder.next().unwrap_or_default(), remainder.next().unwrap_or_default());
        if slope.is_zero() {
            let constant = self.pool.intern(constant);
            return self.require_if_true(&[(constant, signs)]);
        }
        // The root is (-b ± sqrt D) / 2a, and there the remainder is (plain + radical sqrt D) / 2a.
        let (b, a) = (&of.coefficients[1], &of.coefficients[2]);
        let plain = &a.mul(&constant, budget)?.scaled(&Int::from(2)) - &b.mul(&slope, budget)?;
        let norm =
            &plain.pow(2, budget)? - &slope.pow(2, budget)?.mul(&self.discriminant(of)?, budget)?;
        let radical =
            if (point.index == 1) == (of.leading == Sign::Positive) { slope } else { -slope };
        let [plain, radical, norm, a] =
            [plain, radical, norm, a.clone()].map(|it| self.pool.intern(it));
        let (leading, zero) = ((a, Signs::from(of.leading)), signs & Signs::EQ);
        for side in [Sign::Positive, Sign::Negative] {
            let (strong, weak) = ((Signs::GT | zero).times(side), Signs::GE.times(side));
            let ways = match signs.contains(side * of.leading) {
                true => &[
                    [(plain, strong), (radical, weak), leading, leading],
                    [(plain, strong), (norm, Signs::GT | zero), leading, leading],
                    [(radical, weak), (norm, Signs::LT | zero), leading, leading],
                ][..],
                false if signs == Signs::EQ => {
                    &[[(norm, zero), (plain, weak), (radical, weak.mirrored()), leading]]
                }
                false => &[],
            };
            for way in ways {
                if self.require_if_true(way)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn discriminant(&self, quadratic: &Constraint) -> Limited<Poly> {
        let [c, b, a] = &quadratic.coefficients[..] else { unreachable!("the degree is two") };
        Ok(&b.pow(2, self.budget)? - &a.mul(c, self.budget)?.scaled(&Int::from(4)))
    }

    fn sign(&mut self, poly: Normal) -> Limited<Sign> {
        self.sample.sign_of(self.pool, poly, self.budget)
    }

    fn require_if_true(&mut self, conditions: &[(Normal, Signs)]) -> Limited<bool> {
        for &(poly, signs) in conditions {
            if !signs.contains(self.sign(poly)?) {
                return Ok(false);
            }
        }
        conditions.iter().try_for_each(|&(poly, signs)| self.require_normal(poly, signs))?;
        Ok(true)
    }

    fn require(&mut self, poly: Poly, signs: Signs) -> Limited<()> {
        let poly = self.pool.intern(poly);
        self.require_normal(poly, signs)
    }

    /// Adds facts about the irreducible factors that imply a condition that holds at the sample.
    fn require_normal(&mut self, poly: Normal, signs: Signs) -> Limited<()> {
        let Reduced::Atom(Atom { poly, signs }) = Reduced::of_normal(poly, signs) else {
            return Ok(());
        };
        let mut factors: Vec<(PolyId, bool, Sign)> = Vec::new();
        for &(factor, power) in self.pool.factors(poly, self.budget)?.iter() {
            factors.push((
                factor,
                power % 2 == 1,
                self.sample.sign(self.pool, factor, self.budget)?,
            ));
        }
        let mut vanishing = factors.iter().filter(|factor| factor.2 == Sign::Zero);
        // The signs that a vanishing factor may have, given those of the others.
        let mut free = Signs::EQ;
        if let Some(&(factor, is_odd, _)) = vanishing.next() {
            if signs == Signs::EQ || !is_odd || vanishing.next().is_some() {
                self.facts.push(Atom { poly: factor, signs: Signs::EQ });
                return Ok(());
            }
            let others = factors.iter().filter(|factor| factor.1 && factor.2 != Sign::Zero);
            free = others.fold(signs, |signs, factor| signs.times(factor.2));
        }
        for (factor, is_odd, sign) in factors {
            let signs = match sign {
                Sign::Zero => free,
                _ if is_odd && signs != Signs::NE => Signs::from(sign) | (signs & Signs::EQ),
                _ if signs.is_strict() => Signs::NE,
                _ => continue,
            };
            self.facts.push(Atom { poly: factor, signs });
        }
        Ok(())
    }
}
