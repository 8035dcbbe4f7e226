//! Buchberger's algorithm (1965), in the lexicographic order of [`Monomial`].
//!
//! A basis can cost doubly exponential work, so call it in a slice of the budget.

use std::collections::BTreeSet;

use super::{Monomial, Poly};
use crate::budget::{Budget, Limited};
use crate::number::{Int, int};

/// The reduced Groebner basis over the rationals, ascending by leading monomial. Its members are
/// primitive, with positive leading coefficients.
pub fn basis(generators: &[Poly], budget: &Budget) -> Limited<Vec<Poly>> {
    let mut members: Vec<Poly> = Vec::new();
    // Pairs by the least common multiple of their leading monomials, the lowest degree first.
    let mut pairs = BTreeSet::new();
    let pair = |members: &[Poly], one: usize, other: usize| {
        let common = lcm(head(&members[one]), head(&members[other]));
        (common.total_degree(), common, one.min(other), one.max(other))
    };
    let mut generators = generators.iter();
    loop {
        budget.spend(10 + 4 * members.len() as u64)?;
        let remainder = if let Some(generator) = generators.next() {
            reduce(generator, &members, budget)?
        } else if let Some((_, common, one, other)) = pairs.pop_first() {
            let settled = |end, via| via != end && !pairs.contains(&pair(&members, end, via));
            let chain = |via| {
                head(&members[via]).divides(&common) && settled(one, via) && settled(other, via)
            };
            let coprime = head(&members[one]).gcd(head(&members[other])).is_one();
            if coprime || (0..members.len()).any(chain) {
                continue;
            }
            let shift = common.over(head(&members[one])).expect("it is a common multiple");
            let multiple = members[one].times_term(&shift, &Int::ONE);
            reduce(&cancel(&multiple, 0, &members[other], budget)?, &members, budget)?
        } else {
            return interreduced(members, budget);
        };
        if remainder.is_zero() {
            continue;
        }
        if remainder.is_constant() {
            return Ok(vec![Poly::constant(1)]);
        }
        members.push(remainder.normalized());
        pairs.extend((0..members.len() - 1).map(|old| pair(&members, old, members.len() - 1)));
    }
}

/// A positive multiple of the normal form.
pub fn reduce(poly: &Poly, divisors: &[Poly], budget: &Budget) -> Limited<Poly> {
    let (mut rest, mut place) = (poly.clone(), 0);
    while let Some((monomial, _)) = rest.terms().get(place) {
        budget.spend(1 + divisors.len() as u64)?;
        let fitting =
            divisors.iter().filter(|divisor| !divisor.is_zero() && head(divisor).divides(monomial));
        match fitting.min_by_key(|divisor| divisor.terms().len()) {
            Some(divisor) => rest = cancel(&rest, place, divisor, budget)?,
            None => place += 1,
        }
    }
    Ok(rest)
}

/// Removes the term at `place` from a positive multiple of `poly`, by a multiple of `divisor`.
fn cancel(poly: &Poly, place: usize, divisor: &Poly, budget: &Budget) -> Limited<Poly> {
    let ((monomial, factor), (leading_monomial, leading)) =
        (&poly.terms()[place], &divisor.terms()[0]);
    let shift = monomial.over(leading_monomial).expect("the leading monomial divides");
    let common = int::gcd(factor, leading) * leading.signum();
    let scaled = poly.mul(&Poly::constant(leading / &common), budget)?;
    let difference = &scaled - &divisor.mul(&Poly::term(shift, factor / &common), budget)?;
    let words = difference.coefficient_words();
    budget.spend((8 + difference.terms().len() as u64) * int::product_work(words, words))?;
    Ok(difference.primitive())
}

fn interreduced(mut members: Vec<Poly>, budget: &Budget) -> Limited<Vec<Poly>> {
    members.sort_by(|left, right| head(left).cmp(head(right)));
    let mut reduced: Vec<Poly> = Vec::new();
    for member in &members {
        if !reduced.iter().any(|smaller| head(smaller).divides(head(member))) {
            reduced.push(reduce(member, &reduced, budget)?);
        }
    }
    Ok(reduced)
}

fn head(poly: &Poly) -> &Monomial {
    &poly.terms()[0].0
}

fn lcm(left: &Monomial, right: &Monomial) -> Monomial {
    let mut common = left.clone();
    common.raise_to(right);
    common
}
