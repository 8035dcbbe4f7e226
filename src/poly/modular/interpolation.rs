//! Dense interpolation at consecutive points, and sparse interpolation at powers of a point.

use super::Field;
use crate::budget::{Budget, Limited};

/// The points `start, start + 1, ...` of a large field.
pub struct Nodes {
    field: Field,
    pub points: Vec<u64>,
    inverse_factorials: Vec<u64>,
}

impl Nodes {
    pub fn new(field: Field, start: u64, count: usize) -> Self {
        let next = |&point: &u64| Some(field.add(point, field.one()));
        let points = std::iter::successors(Some(start), next).take(count).collect();
        let mut inverse_factorials = vec![field.one(); count];
        for index in 2..count {
            inverse_factorials[index] =
                field.mul(inverse_factorials[index - 1], field.word(index as u64));
        }
        field.invert_all(&mut inverse_factorials);
        Self { field, points, inverse_factorials }
    }

    /// Turns the values at the points into coefficients, by Newton's forward differences.
    pub fn interpolate(&self, values: &mut [u64], budget: &Budget) -> Limited<()> {
        let field = self.field;
        let mut len = values.len();
        for order in 1..len {
            budget.spend(1 + (len - order) as u64 / 10)?;
            let mut previous = values[order - 1];
            for value in &mut values[order..] {
                (*value, previous) = (field.sub(*value, previous), *value);
            }
        }
        for (value, &inverse) in values.iter_mut().zip(&self.inverse_factorials) {
            *value = field.mul(*value, inverse);
        }
        len -= values.iter().rev().take_while(|&&value| value == 0).count();
        for start in (1..len).rev() {
            budget.spend(1 + (len - start) as u64 / 5)?;
            let point = self.points[start - 1];
            for index in start..len {
                values[index - 1] = field.sub(values[index - 1], field.mul(values[index], point));
            }
        }
        Ok(())
    }
}

impl Field {
    /// Solves transposed Vandermonde systems: for each sequence, finds weights such that entry `k`
    /// is the sum of `weight * node^(k + 1)`. Returns, for each node, its weight in each sequence;
    /// `None` if two nodes coincide.
    pub fn weights(
        self,
        nodes: &[u64],
        sequences: &[Vec<u64>],
        budget: &Budget,
    ) -> Limited<Option<Vec<Vec<u64>>>> {
        let mut vanishing = vec![self.one()];
        for &node in nodes {
            vanishing = self.product(&vanishing, &[self.neg(node), self.one()], budget)?;
        }
        let (mut weights, mut scales) = (Vec::new(), Vec::new());
        let mut others = vec![0; nodes.len()];
        for &node in nodes {
            budget.spend(4 + (nodes.len() * (sequences.len() + 6)) as u64 / 8)?;
            let (mut carry, mut value) = (0, 0);
            for (entry, &coefficient) in others.iter_mut().zip(&vanishing[1..]).rev() {
                carry = self.add(self.mul(carry, node), coefficient);
                value = self.mul(self.add(value, carry), node);
                *entry = carry;
            }
            scales.push(value);
            let sums = sequences.iter().map(|sequence| self.dot(others.iter().zip(sequence)));
            weights.push(sums.collect::<Vec<_>>());
        }
        if scales.contains(&0) {
            return Ok(None);
        }
        self.invert_all(&mut scales);
        weights.iter_mut().zip(scales).for_each(|(row, scale)| self.scale(row, scale));
        Ok(Some(weights))
    }
}
