//! Factoring over a small prime field: distinct degrees first, then the equal-degree splitting of
//! Cantor and Zassenhaus (1981). Both take `p`-th powers through the Frobenius matrix.

use super::{Dense, Field, trim};
use crate::budget::{Budget, Limited};
use crate::random::Random;

/// The distinct-degree factorisation of a square-free polynomial.
pub struct Splitting {
    pub field: Field,
    /// Column `j` holds the coefficients of `x^j` in `1, x^p, x^2p, ...` modulo the polynomial.
    frobenius: Vec<u64>,
    degree: usize,
    /// For each degree that occurs, the monic product of the irreducible factors of that degree.
    groups: Vec<(usize, Dense)>,
}

impl Splitting {
    pub fn new(field: Field, poly: Dense, budget: &Budget) -> Limited<Self> {
        let (mut rest, x) = (field.monic(poly), [0, field.one()]);
        let degree = rest.len() - 1;
        budget.reserve((8 * degree).saturating_mul(degree))?;
        let mut frobenius = vec![0; degree * degree];
        let step = power_modulo(field, &x, field.prime(), &rest, budget)?;
        let mut row = vec![field.one()];
        for index in 0..degree {
            for (column, &entry) in row.iter().enumerate() {
                frobenius[column * degree + index] = entry;
            }
            row = field.product_modulo(&row, &step, &rest, budget)?;
        }
        let mut splitting = Self { field, frobenius, degree, groups: Vec::new() };
        let (mut power, mut factor_degree) = (x.to_vec(), 1);
        while 2 * factor_degree < rest.len() {
            power = splitting.pth_power(&power, budget)?;
            let mut vanishing = power.clone();
            field.subtract(&mut vanishing, &x);
            let group = field.gcd(vanishing, rest.clone(), budget)?;
            if group.len() > 1 {
                let group = field.monic(group);
                rest = field.divide(&mut rest, &group, budget)?;
                splitting.groups.push((factor_degree, group));
            }
            factor_degree += 1;
        }
        if rest.len() > 1 {
            splitting.groups.push((rest.len() - 1, rest));
        }
        Ok(splitting)
    }

    /// The degree of each irreducible factor.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        let repeat = |(degree, group): &(usize, Dense)| {
            std::iter::repeat_n(*degree, (group.len() - 1) / degree)
        };
        self.groups.iter().flat_map(repeat)
    }

    /// The monic irreducible factors, ascending by degree.
    pub fn factors(&self, budget: &Budget) -> Limited<Vec<Dense>> {
        let (field, mut random) = (self.field, Random::new(0));
        let mut pending: Vec<_> = self.groups.iter().rev().cloned().collect();
        let mut factors = Vec::new();
        while let Some((degree, mut group)) = pending.pop() {
            if group.len() == degree + 1 {
                factors.push(group);
                continue;
            }
            // The trace is a constant modulo each factor, and a square for about half of them.
            let mut conjugate: Dense =
                (1..group.len()).map(|_| field.word(random.word())).collect();
            let mut trace = conjugate.clone();
            trace.resize(self.degree, 0);
            for _ in 1..degree {
                conjugate = self.pth_power(&conjugate, budget)?;
                field.add_multiple(&mut trace, field.one(), &conjugate);
            }
            trim(&mut trace);
            field.divide(&mut trace, &group, budget)?;
            let mut character = power_modulo(field, &trace, field.prime() / 2, &group, budget)?;
            field.subtract(&mut character, &[field.one()]);
            let part = field.monic(field.gcd(group.clone(), character, budget)?);
            let cofactor = field.divide(&mut group, &part, budget)?;
            let proper = [part, cofactor].into_iter().filter(|piece| piece.len() > 1);
            pending.extend(proper.map(|piece| (degree, piece)));
        }
        Ok(factors)
    }

    fn pth_power(&self, poly: &[u64], budget: &Budget) -> Limited<Dense> {
        budget.spend(4 + (self.degree * poly.len()) as u64 / 8)?;
        let columns = self.frobenius.chunks(self.degree);
        let mut power = columns.map(|column| self.field.dot(column.iter().zip(poly))).collect();
        trim(&mut power);
        Ok(power)
    }
}

fn power_modulo(
    field: Field,
    base: &[u64],
    exponent: u64,
    modulus: &[u64],
    budget: &Budget,
) -> Limited<Dense> {
    let mut power = base.to_vec();
    for bit in (0..exponent.ilog2()).rev() {
        power = field.product_modulo(&power, &power, modulus, budget)?;
        if exponent >> bit & 1 == 1 {
            power = field.product_modulo(&power, base, modulus, budget)?;
        }
    }
    Ok(power)
}
