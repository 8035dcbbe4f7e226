//! Exact arithmetic on the values of terms.
//!
//! Adding or multiplying two algebraic numbers takes a resultant. So each irrational input stays
//! a variable of one [`Point`], results are fractions of polynomials in those variables, and only
//! a sign or a final value asks anything of the point.

use crate::algebraic::{self, Point, Real};
use crate::budget::{Budget, Limited, refuse_huge};
use crate::number::{Rat, Sign, int};
use crate::poly::{Poly, Var};

#[derive(Clone)]
pub enum Quantity {
    Rational(Rat),
    /// Numerator and denominator. The denominator does not vanish at the point.
    Fraction(Box<(Poly, Poly)>),
}
use Quantity::{Fraction, Rational};

impl Quantity {
    fn fraction(top: Poly, bottom: Poly) -> Quantity {
        if top.is_zero() {
            return Rational(Rat::ZERO);
        }
        if top.is_constant() && bottom.is_constant() {
            return Rational(Rat::new(top.constant_term(), bottom.constant_term()));
        }
        let common = int::gcd(&bottom.content(), &top.content());
        let reduce = |poly: Poly| {
            if common.is_one() {
                return poly;
            }
            let terms = poly.into_terms().into_iter();
            Poly::from_terms(terms.map(|(monomial, factor)| (monomial, factor / &common)).collect())
        };
        Fraction(Box::new((reduce(top), reduce(bottom))))
    }

    fn parts(self) -> (Poly, Poly) {
        match self {
            Rational(value) => {
                (Poly::constant(value.numerator()), Poly::constant(value.denominator()))
            }
            Fraction(parts) => *parts,
        }
    }

    pub fn add(self, other: Quantity, budget: &Budget) -> Limited<Quantity> {
        if let (Rational(left), Rational(right)) = (&self, &other) {
            budget.spend(left.work() + right.work())?;
            return Ok(Rational(left + right));
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        if b == d {
            budget.spend(8 * (a.terms().len() + c.terms().len()) as u64)?;
            return Ok(Quantity::fraction(&a + &c, b));
        }
        Ok(Quantity::fraction(&a.mul(&d, budget)? + &c.mul(&b, budget)?, b.mul(&d, budget)?))
    }

    pub fn mul(self, other: Quantity, budget: &Budget) -> Limited<Quantity> {
        if let (Rational(left), Rational(right)) = (&self, &other) {
            budget.spend(left.work() + right.work())?;
            refuse_huge(left.bits() + right.bits())?;
            return Ok(Rational(left * right));
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ok(Quantity::fraction(a.mul(&c, budget)?, b.mul(&d, budget)?))
    }

    pub fn pow(self, exponent: u32, budget: &Budget) -> Limited<Quantity> {
        if let Rational(base) = &self {
            let bits = base.bits().saturating_sub(2).saturating_mul(exponent as usize);
            refuse_huge(bits)?;
            budget.spend(int::product_work(bits as u64 / 64, bits as u64 / 64))?;
            return Ok(Rational(base.pow(exponent)));
        }
        let (top, bottom) = self.parts();
        Ok(Quantity::fraction(top.pow(exponent, budget)?, bottom.pow(exponent, budget)?))
    }

    pub fn neg(self) -> Quantity {
        match self {
            Rational(value) => Rational(-value),
            Fraction(parts) => Fraction(Box::new((-parts.0, parts.1))),
        }
    }

    /// The quantity must not be zero.
    pub fn inverse(self) -> Quantity {
        match self {
            Rational(value) => Rational(value.inverse()),
            Fraction(parts) => Fraction(Box::new((parts.1, parts.0))),
        }
    }
}

/// The irrational numbers that quantities are made of.
#[derive(Default)]
pub struct Irrationals {
    point: Point,
    count: u32,
}

impl Irrationals {
    pub fn quantity(&mut self, value: &Real) -> Quantity {
        if let Some(value) = value.as_rational() {
            return Rational(value.clone());
        }
        let var = Var(self.count);
        self.count += 1;
        self.point.set(var, value.clone());
        Fraction(Box::new((Poly::var(var), Poly::constant(1))))
    }

    pub fn sign(&self, quantity: &Quantity, budget: &Budget) -> Limited<Sign> {
        match quantity {
            Rational(value) => Ok(value.sign()),
            Fraction(parts) => Ok(algebraic::sign_at(&parts.0, &self.point, budget)?
                * algebraic::sign_at(&parts.1, &self.point, budget)?),
        }
    }

    pub fn real(&self, quantity: &Quantity, budget: &Budget) -> Limited<Real> {
        let (top, bottom) = match quantity {
            Rational(value) => return Ok(value.clone().into()),
            Fraction(parts) => &**parts,
        };
        if let [var] = top.vars()[..]
            && (top, bottom) == (&Poly::var(var), &Poly::constant(1))
            && let Some(value) = self.point.get(var)
        {
            return Ok(value.clone());
        }
        let unknown = Var(self.count);
        let equation = &bottom.mul(&Poly::var(unknown), budget)? - top;
        let roots = algebraic::roots_at(&equation, unknown, &self.point, budget)?;
        Ok(roots.and_then(|mut roots| roots.pop()).expect("a linear equation has a root"))
    }
}
