//! The test points that an atom calls for (Kosta's `at-cs` and `at-cs-fac`, sections 2.5.2 and
//! 2.5.4), for one side only, and their clustering.

use super::tables::{ROOTS, Slope};
use super::{Root, Side, TestPoint, Which};
use crate::budget::{Budget, Limited};
use crate::formula::{Atom, Formula, Reduced, Simplifier};
use crate::number::Signs;
use crate::poly::{Normal, Poly, Pool, Var};

const HIGHEST_DEGREE: u32 = 3;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Candidate {
    pub point: TestPoint,
    /// The higher coefficients vanish, for a root of a reductum. The point is needed only where
    /// this holds; unlike its guard, it may be left out.
    pub condition: Formula,
}

/// The points at which `atom` can turn true when `var` moves in from the infinity of `side`.
/// `None` if a factor has a degree above three.
///
/// The two sides of an equation are the same: all its roots.
pub fn candidates(
    pool: &mut Pool,
    simplifier: &mut Simplifier,
    atom: Atom,
    var: Var,
    side: Side,
    budget: &Budget,
) -> Limited<Option<Vec<Candidate>>> {
    let mut found = Vec::new();
    if !pool.vars(atom.poly).contains(&var) {
        return Ok(Some(found));
    }
    let factors = simplifier.factors(pool, atom.poly, budget)?;
    // The other factors can have any sign, so nothing is known of the slope of one of several.
    let slopes = match (&factors[..], atom.signs) {
        ([(_, 1)], Signs::GT | Signs::GE) => side.inward().into(),
        ([(_, 1)], Signs::LT | Signs::LE) => (-side.inward()).into(),
        _ => Signs::NE,
    };
    for &(factor, _) in factors.iter() {
        if pool.degree(factor, var) > HIGHEST_DEGREE {
            return Ok(None);
        }
        budget.spend(20 + 10 * pool[factor].terms().len() as u64)?;
        let mut coefficients = pool[factor].coefficients(var);
        let mut condition = Formula::True;
        while coefficients.len() > 1 && condition != Formula::False {
            let degree = coefficients.len() - 1;
            let reductum = pool.intern(Poly::from_coefficients(var, &coefficients));
            let lead = pool.intern(coefficients.pop().unwrap_or_default());
            if let Normal::Multiple(sign, poly) = reductum {
                let possible = match lead {
                    Normal::Constant(lead) => Signs::from(lead * sign) & Signs::NE,
                    Normal::Multiple(..) => Signs::NE,
                };
                for (which, lead) in roots(degree, slopes.times(sign), possible) {
                    let root = Root { poly, which, lead };
                    let strict = atom.signs.is_strict();
                    let point =
                        if strict { TestPoint::Beside(root, side) } else { TestPoint::At(root) };
                    found.push(Candidate { point, condition: condition.clone() });
                }
            }
            condition = Formula::and([condition, Reduced::of_normal(lead, Signs::EQ).into()]);
        }
    }
    Ok(Some(found))
}

/// The roots with one of `slopes`, each with those of the `leads` that give it such a slope.
fn roots(degree: usize, slopes: Signs, leads: Signs) -> Vec<(Which, Signs)> {
    let mut roots = Vec::new();
    for (which, slope, _) in ROOTS.iter().filter(|row| row.0.degree() == degree) {
        let leads = match *slope {
            Slope::Fixed(slope) if slopes.contains(slope) => leads,
            Slope::Fixed(_) => Signs::NONE,
            Slope::TimesLead(slope) => leads & slopes.times(slope),
        };
        match leads {
            Signs::NONE => {}
            Signs::NE if degree == 3 => roots.extend([(*which, Signs::GT), (*which, Signs::LT)]),
            _ => roots.push((*which, leads)),
        }
    }
    roots
}

/// Merges candidates that are the same point, or differ only in the sign of the leading
/// coefficient (Kosta, section 2.5.3).
pub fn cluster(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    let widened = |mut point: TestPoint| {
        if let TestPoint::At(root) | TestPoint::Beside(root, _) = &mut point
            && root.which.degree() < 3
        {
            root.lead = Signs::NE;
        }
        point
    };
    candidates.sort_by_key(|candidate| widened(candidate.point));
    candidates.dedup_by(|next, kept| {
        let alike = widened(next.point) == widened(kept.point);
        if alike && next.point != kept.point {
            kept.point = widened(kept.point);
        }
        if alike && next.condition != kept.condition {
            kept.condition = Formula::True;
        }
        alike
    });
    candidates
}
