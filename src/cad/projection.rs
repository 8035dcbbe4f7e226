//! Lazard's projection operator, cut down to what one sample needs.
//!
//! A fact about polynomials above the sample holds on a whole cell if some polynomials in fewer
//! variables are invariant on its base: these are the demands. Every cell is a connected analytic
//! submanifold, and the rules rest on two theorems about such a base.
//!
//! - McCallum, Parusinski and Paunescu (2019): where the discriminant and the leading and trailing
//!   coefficients keep their Lazard valuation, the roots of the Lazard evaluation are disjoint
//!   continuous functions, and the polynomial keeps its valuation on and between them. For a
//!   product, the resultant is needed too; then roots of the factors are equal or apart throughout.
//! - Brown and McCallum (2020): the trailing coefficient is needless unless the polynomial is
//!   nullified somewhere, that is, vanishes on a whole line.
//!
//! Where a polynomial is not nullified its valuation is the multiplicity of the root, so leading
//! terms that vanish on the base can be dropped. Which pairs need a resultant follows Nalbach et
//! al., "Levelwise construction of a single cylindrical algebraic cell" (2024), and Abraham et al.,
//! "Deciding the consistency of non-linear real arithmetic constraints with a conflict driven
//! search using cylindrical algebraic coverings" (2021).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Sample;
use crate::algebraic::{End, Fiber, Real, Span, lazard_derivative};
use crate::budget::{Budget, Limited};
use crate::number::Sign;
use crate::poly::{Normal, Poly, PolyId, Pool, Var};

/// What a cell must keep of a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Sign,
    /// Its Lazard valuation. That is more than the sign only where it vanishes.
    Valuation,
}

/// Polynomials by the level of their top variable.
pub type Demands = BTreeMap<(usize, PolyId), Need>;

/// Why a span above the sample holds no solution.
#[derive(Clone, Copy, Debug)]
pub enum Reason<'a> {
    /// The polynomial has a wrong sign all over it.
    Sign(PolyId),
    /// It is on the wrong side of a root of the polynomial, or that root does not exist.
    Root(PolyId),
    /// It is a cell on which these are invariant, or the closure of one.
    Cell(&'a [(PolyId, Need)]),
}

/// An irreducible polynomial in the variable being projected.
#[derive(Clone)]
pub struct Curve {
    poly: PolyId,
    need: Need,
    pub degree: u32,
    pub is_nullified: bool,
    /// Has the roots of the Lazard evaluation. Unless `poly` is nullified it is `poly`, whose
    /// leading coefficient then does not vanish at the sample.
    pub evaluated: PolyId,
    pub fiber: Arc<Fiber>,
}

impl Curve {
    fn is_linear(&self) -> bool {
        self.degree == 1 && !self.is_nullified
    }
}

/// A root of a curve.
#[derive(Clone)]
pub struct Bound {
    pub curve: Curve,
    pub index: usize,
}

impl Bound {
    pub fn value(&self) -> &Real {
        &self.curve.fiber.roots[self.index]
    }
}

/// The part of a line around a value on which no curve changes.
pub enum Shape {
    Section(Bound),
    Sector(Option<Bound>, Option<Bound>),
}

impl Shape {
    /// Of curves with the same root, the earliest is the bound.
    pub fn around(value: &Real, curves: &[Curve], budget: &Budget) -> Limited<Shape> {
        let (mut low, mut high): (Option<Bound>, Option<Bound>) = (None, None);
        for curve in curves {
            let bound = |index| Bound { curve: curve.clone(), index };
            let above = match curve.fiber.locate(value, budget)? {
                Ok(index) => return Ok(Shape::Section(bound(index))),
                Err(above) => above,
            };
            let is_closer = |index: usize, old: &Option<Bound>, side| match old {
                Some(old) => Ok(old.value().compare(&curve.fiber.roots[index], budget)? == side),
                None => Ok(true),
            };
            if above > 0 && is_closer(above - 1, &low, std::cmp::Ordering::Less)? {
                low = Some(bound(above - 1));
            }
            if above < curve.fiber.roots.len()
                && is_closer(above, &high, std::cmp::Ordering::Greater)?
            {
                high = Some(bound(above));
            }
        }
        Ok(Shape::Sector(low, high))
    }

    pub fn bounds(&self) -> impl Iterator<Item = &Bound> {
        let bounds = match self {
            Shape::Section(bound) => [Some(bound), None],
            Shape::Sector(low, high) => [low.as_ref(), high.as_ref()],
        };
        bounds.into_iter().flatten()
    }

    /// Its values at the sample, with the ends of a sector if `is_closed`.
    pub fn span(&self, is_closed: bool) -> Span {
        let end = |bound: &Option<Bound>| match bound {
            None => End::Infinite,
            Some(bound) if is_closed => End::Closed(bound.value().clone()),
            Some(bound) => End::Open(bound.value().clone()),
        };
        match self {
            Shape::Section(bound) => Span::point(bound.value().clone()),
            Shape::Sector(low, high) => Span { low: end(low), high: end(high) },
        }
    }
}

pub struct Projector<'a> {
    pub pool: &'a mut Pool,
    pub sample: &'a mut Sample,
    pub budget: &'a Budget,
    pub demands: Demands,
}

impl<'a> Projector<'a> {
    pub fn new(pool: &'a mut Pool, sample: &'a mut Sample, budget: &'a Budget) -> Self {
        Projector { pool, sample, budget, demands: Demands::new() }
    }

    pub fn demand(&mut self, poly: Normal, need: Need) {
        if let Normal::Multiple(_, poly) = poly {
            let level = self.sample.level(self.sample.top(self.pool, poly));
            let known = self.demands.entry((level, poly)).or_insert(need);
            *known = need.max(*known);
        }
    }

    pub fn inherit(&mut self, demands: &Demands) {
        for (&key, &need) in demands {
            let known = self.demands.entry(key).or_insert(need);
            *known = need.max(*known);
        }
    }

    /// Removes the demands of `level`, which must be the highest with any.
    pub fn take_level(&mut self, level: usize) -> Vec<(PolyId, Need)> {
        let mut taken = Vec::new();
        while let Some(entry) = self.demands.last_entry().filter(|entry| entry.key().0 == level) {
            let ((_, poly), need) = entry.remove_entry();
            taken.push((poly, need));
        }
        taken
    }

    pub fn sign(&mut self, poly: Normal) -> Limited<Sign> {
        self.sample.sign_of(self.pool, poly, self.budget)
    }

    /// The curves whose invariance, with the demands that this adds, gives that of `polys`.
    /// The simplest come first.
    pub fn curves(&mut self, var: Var, polys: &[(PolyId, Need)]) -> Limited<Vec<Curve>> {
        let mut curves = Vec::new();
        for &(poly, need) in polys {
            self.split(var, poly, need, &mut curves)?;
        }
        curves.sort_by_key(|curve| {
            let size = (curve.degree, self.pool.total_degree(curve.poly));
            (curve.is_nullified, size, curve.poly, std::cmp::Reverse(curve.need))
        });
        curves.dedup_by_key(|curve| curve.poly);
        Ok(curves)
    }

    fn split(
        &mut self,
        var: Var,
        poly: PolyId,
        need: Need,
        curves: &mut Vec<Curve>,
    ) -> Limited<()> {
        let mut pending = vec![poly];
        while let Some(poly) = pending.pop() {
            self.budget.spend(20)?;
            let factors = self.pool.factors(poly, self.budget)?;
            let is_lower = |pool: &Pool, factor| !pool.vars(factor).contains(&var);
            if need == Need::Sign {
                for &(factor, _) in factors.iter() {
                    let normal = Normal::Multiple(Sign::Positive, factor);
                    if is_lower(self.pool, factor) && self.sign(normal)? == Sign::Zero {
                        self.demand(normal, need);
                        return Ok(());
                    }
                }
            }
            for &(factor, _) in factors.iter() {
                if is_lower(self.pool, factor) {
                    self.demand(Normal::Multiple(Sign::Positive, factor), need);
                } else {
                    pending.extend(self.split_irreducible(var, factor, need, curves)?);
                }
            }
        }
        Ok(())
    }

    /// Returns what stands for `poly` if its leading coefficient vanishes.
    fn split_irreducible(
        &mut self,
        var: Var,
        poly: PolyId,
        need: Need,
        curves: &mut Vec<Curve>,
    ) -> Limited<Option<PolyId>> {
        let coefficients = self.pool.coefficients(poly, var);
        let mut alive = coefficients.len();
        while alive > 0 && self.sign(coefficients[alive - 1])? == Sign::Zero {
            alive -= 1;
        }
        let (degree, is_nullified) = (coefficients.len() as u32 - 1, alive == 0);
        let evaluated = if alive == coefficients.len() {
            poly
        } else if is_nullified && need == Need::Valuation {
            let order = self.sample.order();
            let below = &order[..self.sample.level(var).min(order.len())];
            let derivative =
                lazard_derivative(&self.pool[poly], below, self.sample.point(), self.budget)?;
            match self.pool.intern(derivative) {
                Normal::Multiple(_, derivative) => derivative,
                // There are no roots, and the fiber of `poly` lists none either.
                Normal::Constant(_) => poly,
            }
        } else {
            for &coefficient in &coefficients[alive.saturating_sub(1)..] {
                self.demand(coefficient, Need::Sign);
            }
            return Ok(self.reductum(var, poly, alive));
        };
        let fiber = self.sample.fiber(self.pool, evaluated, var, self.budget)?;
        curves.push(Curve { poly, need, degree, is_nullified, evaluated, fiber });
        Ok(None)
    }

    /// The lowest `count` powers of `var`, if it occurs in them.
    fn reductum(&mut self, var: Var, poly: PolyId, count: usize) -> Option<PolyId> {
        if count <= 1 {
            return None;
        }
        let kept =
            self.pool[poly].terms().iter().filter(|term| (term.0.degree(var) as usize) < count);
        match self.pool.intern(Poly::from_terms(kept.cloned().collect())) {
            Normal::Multiple(_, reductum) => Some(reductum),
            Normal::Constant(_) => None,
        }
    }

    fn is_univariate(&self, curve: &Curve) -> bool {
        self.pool.vars(curve.poly).len() == 1
    }

    /// The roots of `curve` stay disjoint continuous functions.
    fn keep_roots(&mut self, var: Var, curve: &Curve) -> Limited<()> {
        if self.is_univariate(curve) {
            return Ok(());
        }
        let coefficients = self.pool.coefficients(curve.poly, var);
        self.demand(coefficients[curve.degree as usize], Need::Valuation);
        if curve.is_nullified {
            self.demand(coefficients[0], Need::Valuation);
        }
        if curve.degree > 1 {
            let discriminant = self.pool.discriminant(curve.poly, var, self.budget)?;
            // The sign alone settles the roots of a quadratic.
            let is_quadratic = curve.degree == 2 && !curve.is_nullified;
            self.demand(discriminant, if is_quadratic { Need::Sign } else { Need::Valuation });
        }
        Ok(())
    }

    /// The roots of two curves, which must both be kept, stay in their order.
    fn keep_order(&mut self, var: Var, left: &Curve, right: &Curve) -> Limited<()> {
        if left.poly == right.poly || (self.is_univariate(left) && self.is_univariate(right)) {
            return Ok(());
        }
        let resultant = self.pool.resultant(left.poly, right.poly, var, self.budget)?;
        if left.is_nullified || right.is_nullified {
            for curve in [left, right] {
                let trailing = self.pool.coefficients(curve.poly, var)[0];
                self.demand(trailing, Need::Valuation);
            }
            self.demand(resultant, Need::Valuation);
        } else if left.is_linear() || right.is_linear() {
            // The resultant is the value of the other at the one root, up to a nonzero factor.
            self.demand(resultant, Need::Sign);
        } else {
            self.demand(resultant, Need::Valuation);
        }
        Ok(())
    }

    /// Turns the demands of `level`, the highest with any, into those that keep the cell around
    /// its coordinate in being.
    pub fn keep_level(&mut self, level: usize) -> Limited<Shape> {
        let (var, polys) = (self.sample.order()[level], self.take_level(level));
        let curves = self.curves(var, &polys)?;
        let shape = Shape::around(self.sample.value(var), &curves, self.budget)?;
        self.keep_shape(var, &curves, &shape)?;
        Ok(shape)
    }

    /// All of `curves` stay invariant on `shape`, and it stays nonempty.
    pub fn keep_shape(&mut self, var: Var, curves: &[Curve], shape: &Shape) -> Limited<()> {
        match shape {
            Shape::Section(bound) => self.keep_section(var, curves, bound),
            Shape::Sector(low, high) => self.keep_sector(var, curves, low.as_ref(), high.as_ref()),
        }
    }

    fn keep_sector(
        &mut self,
        var: Var,
        curves: &[Curve],
        low: Option<&Bound>,
        high: Option<&Bound>,
    ) -> Limited<()> {
        for curve in curves {
            self.keep_roots(var, curve)?;
            let roots = &curve.fiber.roots;
            if let (Some(low), Some(first)) = (low, roots.first())
                && first.compare(low.value(), self.budget)?.is_le()
            {
                self.keep_order(var, curve, &low.curve)?;
            }
            if let (Some(high), Some(last)) = (high, roots.last())
                && last.compare(high.value(), self.budget)?.is_ge()
            {
                self.keep_order(var, curve, &high.curve)?;
            }
        }
        match (low, high) {
            (Some(low), Some(high)) => self.keep_order(var, &low.curve, &high.curve),
            _ => Ok(()),
        }
    }

    /// The bound is an equational constraint. The roots of another curve are given up only in two
    /// cases that need no theorem: it never meets the bound, or the resultant is its value there.
    fn keep_section(&mut self, var: Var, curves: &[Curve], bound: &Bound) -> Limited<()> {
        let equation = &bound.curve;
        self.keep_roots(var, equation)?;
        for curve in curves.iter().filter(|curve| curve.poly != equation.poly) {
            if self.is_univariate(curve) && self.is_univariate(equation) {
                continue;
            }
            if !equation.is_nullified && !curve.is_nullified {
                let resultant = self.pool.resultant(curve.poly, equation.poly, var, self.budget)?;
                let is_value = equation.is_linear() && curve.need == Need::Sign;
                if is_value || self.sign(resultant)? != Sign::Zero {
                    self.demand(resultant, Need::Sign);
                    continue;
                }
            }
            self.keep_roots(var, curve)?;
            if !curve.fiber.roots.is_empty() {
                self.keep_order(var, curve, equation)?;
            }
        }
        Ok(())
    }

    /// The curves keep their roots, and all the roots their order.
    pub fn keep_all_roots(&mut self, var: Var, curves: &[Curve]) -> Limited<()> {
        for (index, curve) in curves.iter().enumerate() {
            self.keep_roots(var, curve)?;
            for other in &curves[..index] {
                if !curve.fiber.roots.is_empty() && !other.fiber.roots.is_empty() {
                    self.keep_order(var, curve, other)?;
                }
            }
        }
        Ok(())
    }

    fn bound_at(&self, value: Option<&Real>, curves: &[Curve]) -> Limited<Option<Bound>> {
        let Some(value) = value else { return Ok(None) };
        match Shape::around(value, curves, self.budget)? {
            Shape::Section(bound) => Ok(Some(bound)),
            Shape::Sector(..) => unreachable!("a span ends at a root of its reason"),
        }
    }

    /// The `pieces` of a full [`Cover`](crate::algebraic::Cover) of `var` go on covering the line.
    pub fn keep_covering(&mut self, var: Var, pieces: &[(&Span, Reason)]) -> Limited<()> {
        // The upper end of the last piece whose own ends are kept.
        let mut reach: Option<Bound> = None;
        let mut after_point = false;
        for (index, &(span, reason)) in pieces.iter().enumerate() {
            let curves = match reason {
                Reason::Sign(poly) | Reason::Root(poly) => {
                    self.curves(var, &[(poly, Need::Sign)])?
                }
                Reason::Cell(polys) => self.curves(var, polys)?,
            };
            let next = pieces.get(index + 1).and_then(|next| next.0.low.value());
            if let (Some(reach), Some(next), false) = (&reach, next, after_point)
                && self.fills_a_point(span, reason, reach.value(), next)?
            {
                self.keep_section(var, &curves, reach)?;
                after_point = true;
                continue;
            }
            after_point = false;
            let low = self.bound_at(span.low.value(), &curves)?;
            let high = self.bound_at(span.high.value(), &curves)?;
            match (reason, &low) {
                (Reason::Cell(_), Some(low)) if span.only_value(self.budget)?.is_some() => {
                    self.keep_section(var, &curves, low)?
                }
                (Reason::Cell(_), _) => {
                    self.keep_sector(var, &curves, low.as_ref(), high.as_ref())?
                }
                _ => self.keep_all_roots(var, &curves)?,
            }
            if let (Some(reach), Some(low)) = (&reach, &low) {
                self.keep_order(var, &reach.curve, &low.curve)?;
            }
            reach = high;
        }
        Ok(())
    }

    /// Whether a piece serves only to fill one point, between neighbours that end at `before` and
    /// start at `after`, and it is enough to keep its polynomials invariant on that section.
    fn fills_a_point(
        &self,
        span: &Span,
        reason: Reason,
        before: &Real,
        after: &Real,
    ) -> Limited<bool> {
        let is_at = |end: Option<&Real>| {
            end.map_or(Ok(false), |end| Ok(end.compare(before, self.budget)?.is_eq()))
        };
        Ok(is_at(Some(after))?
            && match reason {
                Reason::Sign(_) => true,
                Reason::Root(_) => false,
                // The end of a closed sector is excluded only as a limit of its inside.
                Reason::Cell(_) => is_at(span.low.value())? == is_at(span.high.value())?,
            })
    }
}
