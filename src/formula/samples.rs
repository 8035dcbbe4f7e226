//! Random polynomials and formulas, and their truth at points, for the tests of several modules.

use super::{Atom, Formula, Reduced};
use crate::budget::Budget;
use crate::number::{Rat, Signs};
use crate::poly::{Poly, Pool, Var};
use crate::random::Random;

/// A sum of at most `terms` terms with small coefficients, over the first `vars` variables.
pub fn poly(random: &mut Random, vars: usize, degree: usize, terms: usize) -> Poly {
    let budget = Budget::unlimited();
    (0..terms).fold(Poly::zero(), |sum, _| {
        let mut term = Poly::constant(random.between(-3, 3));
        for _ in 0..random.below(degree + 1) {
            term = term.mul(&Poly::var(Var(random.below(vars) as u32)), &budget).unwrap();
        }
        &sum + &term
    })
}

/// One in four is on a product.
pub fn atom(random: &mut Random, pool: &mut Pool, vars: usize, degree: usize) -> Atom {
    loop {
        let terms = 1 + random.below(4);
        let chosen = if degree > 1 && random.chance(0.25) {
            let factor = poly(random, vars, 1, 2);
            poly(random, vars, degree - 1, terms).mul(&factor, &Budget::unlimited()).unwrap()
        } else {
            poly(random, vars, degree, terms)
        };
        if let Reduced::Atom(atom) = Reduced::new(pool, chosen, Signs::RELATIONS[random.below(6)]) {
            return atom;
        }
    }
}

pub fn formula(
    random: &mut Random,
    pool: &mut Pool,
    vars: usize,
    degree: usize,
    depth: usize,
) -> Formula {
    if depth == 0 || random.chance(0.2) {
        let degree = 1 + random.below(degree);
        return atom(random, pool, vars, degree).into();
    }
    let (count, conjunctive) = (2 + random.below(2), random.chance(0.5));
    let parts = (0..count).map(|_| formula(random, pool, vars, degree, depth - 1));
    if conjunctive { Formula::and(parts) } else { Formula::or(parts) }
}

/// Small values, so that polynomials often vanish.
pub fn point(random: &mut Random, vars: usize) -> Vec<Rat> {
    (0..vars)
        .map(|_| Rat::ratio(random.between(-3, 3), 1 + i64::from(random.chance(0.2))))
        .collect()
}

pub fn holds(pool: &Pool, formula: &Formula, point: &[Rat]) -> bool {
    let sign = |atom: Atom| pool[atom.poly].evaluate(|var| point[var.index()].clone()).sign();
    formula.holds(&mut |atom| Ok(atom.signs.contains(sign(atom)))).unwrap()
}
