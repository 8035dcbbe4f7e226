//! A point that moves one coordinate at a time, and the value of each function there.
//!
//! Each term knows how many of its factors are zero. At a sparse point that spares most of them.

use super::landscape::{Landscape, power, term_value};
use crate::store::BoolVar;

/// A sum, and the sum of the magnitudes of its terms.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    pub value: f64,
    pub magnitude: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        self.value += term;
        self.magnitude += term.abs();
    }
}

/// The coefficient of one power of a coordinate, in the function of a Boolean variable.
#[derive(Clone, Copy)]
pub struct Coefficient {
    pub var: BoolVar,
    pub exponent: u32,
    pub sum: Sum,
}

pub struct Position {
    pub point: Vec<f64>,
    /// By Boolean variable.
    sums: Vec<Sum>,
    /// Each term, as its function and its place there.
    terms: Vec<(BoolVar, u32)>,
    /// By term. No degree is high enough to overflow it.
    zeros: Vec<u8>,
    /// By coordinate, the terms that have it, ascending.
    occurrences: Vec<Vec<u32>>,
}

impl Position {
    pub fn new(landscape: &Landscape, point: Vec<f64>) -> Position {
        let (mut terms, mut zeros) = (Vec::new(), Vec::new());
        let mut occurrences = vec![Vec::new(); point.len()];
        for (var, function) in (0..).map(BoolVar).zip(&landscape.functions) {
            for (place, (_, powers)) in (0..).zip(function) {
                powers.iter().for_each(|it| occurrences[it.0 as usize].push(terms.len() as u32));
                zeros.push(powers.iter().filter(|it| point[it.0 as usize] == 0.0).count() as u8);
                terms.push((var, place));
            }
        }
        let sums = vec![Sum::default(); landscape.functions.len()];
        let mut position = Position { point, sums, terms, zeros, occurrences };
        position.recompute(landscape);
        position
    }

    pub fn sum(&self, var: BoolVar) -> Sum {
        self.sums[var.index()]
    }

    /// Clears the errors of rounding that moves have left, and returns the work.
    pub fn recompute(&mut self, landscape: &Landscape) -> u64 {
        self.sums.fill(Sum::default());
        let mut work = self.terms.len() as u64 / 8;
        for (&(var, place), _) in self.terms.iter().zip(&self.zeros).filter(|it| *it.1 == 0) {
            let term = &landscape.functions[var.index()][place as usize];
            self.sums[var.index()].add(term_value(term, &self.point));
            work += 1 + term.1.len() as u64 / 2;
        }
        work
    }

    /// Those that do not vanish term by term, ascending by variable.
    pub fn coefficients(
        &self,
        coordinate: usize,
        landscape: &Landscape,
        work: &mut u64,
    ) -> Vec<Coefficient> {
        let own_zeros = u8::from(self.point[coordinate] == 0.0);
        let occurrences = &self.occurrences[coordinate];
        *work += occurrences.len() as u64 / 6;
        let mut coefficients: Vec<Coefficient> = Vec::new();
        for &term in occurrences.iter().filter(|&&term| self.zeros[term as usize] == own_zeros) {
            let (var, place) = self.terms[term as usize];
            let (factor, powers) = &landscape.functions[var.index()][place as usize];
            let (mut cofactor, mut exponent) = (*factor, 0);
            for &(other, degree) in powers {
                match other as usize == coordinate {
                    true => exponent = degree,
                    false => cofactor *= power(self.point[other as usize], degree),
                }
            }
            *work += 2 + powers.len() as u64 / 2;
            let mut of_var = coefficients.iter_mut().rev().take_while(|it| it.var == var);
            match of_var.find(|it| it.exponent == exponent) {
                Some(coefficient) => coefficient.sum.add(cofactor),
                None => {
                    let sum = Sum { value: cofactor, magnitude: cofactor.abs() };
                    coefficients.push(Coefficient { var, exponent, sum });
                }
            }
        }
        coefficients
    }

    /// What one function would be if the coordinate had `value`. These are all its coefficients.
    pub fn sum_at(&self, coordinate: usize, value: f64, coefficients: &[Coefficient]) -> Sum {
        let mut total = self.sum(coefficients[0].var);
        for &Coefficient { exponent, sum, .. } in coefficients {
            let (old, new) = (power(self.point[coordinate], exponent), power(value, exponent));
            total.value += sum.value * (new - old);
            total.magnitude += sum.magnitude * (new.abs() - old.abs());
        }
        total
    }

    /// `coefficients` are those of the coordinate.
    pub fn set(&mut self, coordinate: usize, value: f64, coefficients: &[Coefficient]) {
        for of_var in coefficients.chunk_by(|left, right| left.var == right.var) {
            self.sums[of_var[0].var.index()] = self.sum_at(coordinate, value, of_var);
        }
        let old = std::mem::replace(&mut self.point[coordinate], value);
        let change = i8::from(value == 0.0) - i8::from(old == 0.0);
        if change != 0 {
            for &term in &self.occurrences[coordinate] {
                self.zeros[term as usize] = self.zeros[term as usize].wrapping_add_signed(change);
            }
        }
    }
}
