//! Zippel's sparse interpolation (1979), which finds a divisor from its images in two variables.
//!
//! Both the gcd and the lifting of factors use it. It is probabilistic, so it only proposes
//! candidates, and its callers check them by division.

use super::image::{Plane, Planes, monomial_value, random_point};
use super::modular::{Dense, Field, Remainders, trim};
use super::{Monomial, Poly, Var};
use crate::budget::{Budget, Limited};

/// The terms of a polynomial over a field, grouped by their degree in the main variable, which
/// the monomials leave out.
pub type Terms = Vec<Vec<(Monomial, u64)>>;

/// A way to get planes of an unknown polynomial from planes of known ones.
pub trait Unknown {
    fn inputs(&self) -> Vec<&Poly>;

    /// The plane in `second`, given those of the inputs and the line on which `second` is `at`.
    /// `None` if there is no such plane.
    fn plane(
        &self,
        field: Field,
        inputs: Vec<Plane>,
        second: Var,
        line: (u64, Dense),
        budget: &Budget,
    ) -> Limited<Option<Plane>>;
}

/// The unknown modulo a prime, from its `line` at the point `anchor`. Every coordinate of that
/// but the first must be random. `others` is descending.
pub fn interpolate(
    unknown: &impl Unknown,
    field: Field,
    (main, others): (Var, &[Var]),
    anchor: impl Fn(Var) -> u64,
    line: Dense,
    budget: &Budget,
) -> Limited<Option<Terms>> {
    // Zeros are kept here, because the first coordinate may have caused them.
    let mut known: Terms = line.iter().map(|&value| vec![(Monomial::one(), value)]).collect();
    let ratio = random_point(field, 1);
    for &second in others {
        let fixed = |var: Var| (var < second).then(|| anchor(var));
        let planes = |input| Planes::new(input, (main, second), field, fixed, ratio, budget);
        let mut inputs: Vec<Planes> =
            unknown.inputs().into_iter().map(planes).collect::<Limited<_>>()?;
        let node = |term: &(Monomial, u64)| monomial_value(field, &term.0, |var| Some(ratio(var)));
        let nodes: Vec<Vec<u64>> = known.iter().map(|row| row.iter().map(node).collect()).collect();
        // By row and column, the entries of the planes in turn.
        let mut sequences: Vec<Vec<Vec<u64>>> = vec![Vec::new(); known.len()];
        for _ in 0..known.iter().map(Vec::len).max().unwrap_or(0) {
            let line = (anchor(second), advance(field, &mut known, &nodes, budget)?);
            let planes =
                inputs.iter_mut().map(|input| input.advance(budget)).collect::<Limited<_>>()?;
            let plane = unknown.plane(field, planes, second, line, budget)?;
            let Some(plane) = plane.filter(|plane| plane.len() == known.len()) else {
                return Ok(None);
            };
            for (sequences, row) in sequences.iter_mut().zip(plane) {
                sequences.resize(row.len(), Vec::new());
                sequences.iter_mut().zip(row).for_each(|(sequence, entry)| sequence.push(entry));
            }
        }
        for ((row, nodes), sequences) in known.iter_mut().zip(&nodes).zip(&sequences) {
            let Some(weights) = field.weights(nodes, sequences, budget)? else { return Ok(None) };
            let mut terms = Vec::new();
            for ((monomial, _), weights) in row.iter().zip(weights) {
                let nonzero = (0..).zip(weights).filter(|entry| entry.1 != 0);
                let times = |exponent| monomial.times(&Monomial::power(second, exponent));
                terms.extend(nonzero.map(|(exponent, weight)| (times(exponent), weight)));
            }
            budget.spend(4 * terms.len() as u64)?;
            *row = terms;
        }
    }
    Ok(Some(known))
}

/// Multiplies every term by its node, and sums the rows.
fn advance(field: Field, known: &mut Terms, nodes: &[Vec<u64>], budget: &Budget) -> Limited<Dense> {
    let mut line = vec![0; known.len()];
    for ((sum, row), nodes) in line.iter_mut().zip(known).zip(nodes) {
        budget.spend(1 + row.len() as u64 / 4)?;
        for (term, &node) in row.iter_mut().zip(nodes) {
            term.1 = field.mul(term.1, node);
            *sum = field.add(*sum, term.1);
        }
    }
    trim(&mut line);
    Ok(line)
}

/// An integer polynomial that is put together from its images modulo primes.
#[derive(Default)]
pub struct Candidate {
    support: Vec<Monomial>,
    remainders: Option<Remainders>,
}

impl Candidate {
    /// Returns the polynomial once it is worth checking. An image with other monomials than the
    /// last means that one of them was unlucky, and starts afresh.
    pub fn add(
        &mut self,
        field: Field,
        main: Var,
        image: Terms,
        budget: &Budget,
    ) -> Limited<Option<Poly>> {
        let (mut support, mut values) = (Vec::new(), Vec::new());
        for (exponent, row) in (0..).zip(image) {
            support.extend(row.iter().map(|term| term.0.times(&Monomial::power(main, exponent))));
            values.extend(row.iter().map(|term| term.1));
        }
        if support != self.support {
            *self = Self { support, remainders: None };
        }
        let remainders = self.remainders.get_or_insert_with(|| Remainders::new(values.len()));
        remainders.add(field, &values, budget)?;
        let terms = self.support.iter().cloned().zip(remainders.values.iter().cloned());
        Ok(remainders.look_settled().then(|| Poly::from_terms(terms.collect())))
    }
}
