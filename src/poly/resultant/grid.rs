//! Collins's modular resultant (1971): univariate resultants on a full grid of points, modulo
//! enough primes. Degrees and coefficients are bounded beforehand, so the result is certain.

use crate::budget::{Budget, Limited};
use crate::number::{Int, int};
use crate::poly::image::{image_work, random_point};
use crate::poly::modular::{Dense, Field, Nodes, PRIME_BITS, Remainders};
use crate::poly::{Monomial, Poly, Var};

const MAX_POINTS: usize = 1 << 22;

/// One of the variables that remain.
struct Axis {
    var: Var,
    /// One more than the degree of each operand.
    lens: [usize; 2],
    /// One more than the resultant's degree can be.
    points: usize,
}

pub struct Grid<'a> {
    operands: [&'a Poly; 2],
    var: Var,
    degrees: [usize; 2],
    /// Descending, so that points are in the order of their monomials.
    axes: Vec<Axis>,
    points: usize,
    primes: usize,
}

impl<'a> Grid<'a> {
    /// `None` if the grid would be too large.
    pub fn new(operands: [&'a Poly; 2], var: Var) -> Option<Self> {
        let all_degrees = operands.map(Poly::degrees);
        let degrees = all_degrees.each_ref().map(|degrees| degrees.degree(var) as usize);
        let weigh = |[left, right]: [usize; 2]| left * degrees[1] + right * degrees[0];
        let (mut axes, mut points) = (Vec::new(), 1usize);
        for &(other, _) in all_degrees[0].times(&all_degrees[1]).without(var).powers() {
            let own = all_degrees.each_ref().map(|degrees| degrees.degree(other) as usize);
            let joint = operands.map(|poly| {
                let degrees =
                    poly.terms().iter().map(|term| term.0.degree(var) + term.0.degree(other));
                degrees.max().unwrap_or(0) as usize
            });
            let degree = weigh(own).min(weigh(joint) - degrees[0] * degrees[1]);
            points = points.checked_mul(degree + 1).filter(|&points| points <= MAX_POINTS)?;
            axes.push(Axis { var: other, lens: own.map(|degree| degree + 1), points: degree + 1 });
        }
        let bits = weigh(operands.map(|poly| squared_row_norm_bits(poly, var))) / 2 + 2;
        Some(Self { operands, var, degrees, axes, points, primes: bits.div_ceil(PRIME_BITS) })
    }

    /// About what [`Grid::resultant`] will spend.
    pub fn work(&self) -> u64 {
        let [high, low] = self.degrees;
        let evaluation =
            self.axes.last().map_or(0, |axis| high * axis.lens[0] + low * axis.lens[1]);
        let interpolation: usize = self.axes.iter().map(|axis| axis.points).sum();
        let point = 12 + 6 * low + (high * low + evaluation + interpolation) / 6 + self.primes / 4;
        let images = 100 + self.operands.map(image_work).iter().sum::<u64>();
        (point as u64)
            .saturating_mul(self.points as u64)
            .saturating_add(images)
            .saturating_mul(self.primes as u64)
    }

    pub fn resultant(&self, budget: &Budget) -> Limited<Poly> {
        budget.reserve(self.points.saturating_mul(48 + 8 * self.primes))?;
        let mut remainders = Remainders::new(self.points);
        let mut missing = self.primes;
        for field in Field::large() {
            if let Some(image) = self.image(field, budget)? {
                remainders.add(field, &image, budget)?;
                missing -= 1;
                if missing == 0 {
                    break;
                }
            }
        }
        let terms =
            remainders.values.into_iter().enumerate().rev().filter(|term| !term.1.is_zero());
        Ok(Poly::from_sorted(terms.map(|(index, value)| (self.monomial(index), value)).collect()))
    }

    fn monomial(&self, index: usize) -> Monomial {
        let mut stride = self.points;
        Monomial::from_powers(self.axes.iter().map(|axis| {
            stride /= axis.points;
            (axis.var, (index / stride % axis.points) as u32)
        }))
    }

    /// The coefficients of the resultant; `None` if a leading coefficient vanishes at some point.
    fn image(&self, field: Field, budget: &Budget) -> Limited<Option<Vec<u64>>> {
        let start = random_point(field, 0);
        let nodes = self.axes.iter().map(|axis| Nodes::new(field, start(axis.var), axis.points));
        let nodes: Vec<Nodes> = nodes.collect();
        let mut levels = vec![[Dense::new(), Dense::new()]; self.axes.len() + 1];
        levels[0] = [self.table(0, field, budget)?, self.table(1, field, budget)?];
        let mut fractions = (Vec::with_capacity(self.points), Vec::with_capacity(self.points));
        if !self.sample(field, &nodes, &mut levels, &mut fractions, budget)? {
            return Ok(None);
        }
        let (mut values, mut denominators) = fractions;
        field.invert_all(&mut denominators);
        values
            .iter_mut()
            .zip(denominators)
            .for_each(|(value, inverse)| *value = field.mul(*value, inverse));
        let (mut stride, mut line) = (self.points, Vec::new());
        for nodes in &nodes {
            let block_len = stride;
            stride /= nodes.points.len();
            for block in values.chunks_mut(block_len) {
                for offset in 0..stride {
                    line.clear();
                    line.extend(block[offset..].iter().step_by(stride));
                    nodes.interpolate(&mut line, budget)?;
                    block[offset..]
                        .iter_mut()
                        .step_by(stride)
                        .zip(&line)
                        .for_each(|(slot, &new)| *slot = new);
                }
            }
        }
        Ok(Some(values))
    }

    /// An operand as a dense array, with the axes first and the eliminated variable last.
    fn table(&self, side: usize, field: Field, budget: &Budget) -> Limited<Vec<u64>> {
        let line_len = self.degrees[side] + 1;
        let len = self.axes.iter().fold(line_len, |len, axis| len.saturating_mul(axis.lens[side]));
        budget.reserve(len.saturating_mul(8))?;
        budget.spend(image_work(self.operands[side]) + len as u64 / 16)?;
        let mut table = vec![0; len];
        for (monomial, factor) in self.operands[side].terms() {
            let digit =
                |index, axis: &Axis| index * axis.lens[side] + monomial.degree(axis.var) as usize;
            let line = self.axes.iter().fold(0, digit);
            table[line * line_len + monomial.degree(self.var) as usize] = field.int(factor);
        }
        Ok(table)
    }

    /// Appends the resultants at all points of the last axes, those of `nodes`. The first level
    /// holds the tables with the other axes fixed, and the rest are scratch space.
    fn sample(
        &self,
        field: Field,
        nodes: &[Nodes],
        levels: &mut [[Dense; 2]],
        fractions: &mut (Vec<u64>, Vec<u64>),
        budget: &Budget,
    ) -> Limited<bool> {
        let ([left, right], deeper) =
            levels.split_first_mut().expect("there is a level for every axis");
        let Some((own, inner)) = nodes.split_first() else {
            if left.last() == Some(&0) || right.last() == Some(&0) {
                return Ok(false);
            }
            budget.spend(4 + 2 * self.degrees[1] as u64)?;
            let (top, bottom) = field.resultant(left, right, budget)?;
            fractions.0.push(top);
            fractions.1.push(bottom);
            return Ok(true);
        };
        let lens = self.axes[self.axes.len() - nodes.len()].lens;
        for &point in &own.points {
            budget.spend(2 + (left.len() + right.len()) as u64 / 6)?;
            for ((table, len), fixed) in [&*left, &*right].into_iter().zip(lens).zip(&mut deeper[0])
            {
                let mut slabs = table.chunks(table.len() / len).rev();
                fixed.clear();
                fixed.extend_from_slice(slabs.next().unwrap_or_default());
                for slab in slabs {
                    for (sum, &entry) in fixed.iter_mut().zip(slab) {
                        *sum = field.add(field.mul(*sum, point), entry);
                    }
                }
            }
            if !self.sample(field, inner, deeper, fractions, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Goldstein and Graham (1974): Hadamard's bound holds for the coefficients of a determinant of
/// polynomials, with each entry replaced by the sum of the magnitudes of its coefficients.
fn squared_row_norm_bits(poly: &Poly, var: Var) -> usize {
    let mut norms = vec![Int::ZERO; poly.degree(var) as usize + 1];
    for (monomial, factor) in poly.terms() {
        norms[monomial.degree(var) as usize] += int::abs(factor);
    }
    int::bits(&norms.iter().map(|norm| norm * norm).sum())
}
