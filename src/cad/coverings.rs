//! Decides a conjunction of sign conditions by cylindrical algebraic coverings (Abraham, Davenport,
//! England and Kremer, 2021).
//!
//! Coordinates are chosen one by one outside the spans known to be infeasible. When the spans cover
//! a whole line, their projection gives an infeasible span around the coordinate below. A span that
//! stems from strict constraints alone is closed, since their solutions form an open set (Baer et
//! al., 2023). So strict problems never visit an irrational point.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::projection::{Demands, Need, Projector, Reason, Shape};
use super::{Sample, order};
use crate::algebraic::{Cover, Point, Span};
use crate::budget::{Budget, Limited};
use crate::formula::Atom;
use crate::poly::{PolyId, Pool, Var};

#[derive(Clone, Debug)]
pub enum Outcome {
    /// Gives a value to every variable of the atoms.
    Sat(Point),
    /// The ascending indices of atoms that contradict one another.
    Conflict(Vec<usize>),
}

/// Why a span is infeasible.
#[derive(Clone)]
enum Cause {
    Atom(usize),
    Cell(Arc<Refuted>),
}

/// The atoms `origins` have no solution above a cell that meets the demands.
struct Refuted {
    origins: Vec<usize>,
    own_level: Vec<(PolyId, Need)>,
    lower_levels: Demands,
}

pub fn solve(pool: &mut Pool, atoms: &[Atom], budget: &Budget) -> Limited<Outcome> {
    let order = order::brown(pool, atoms.iter().map(|atom| atom.poly));
    solve_in_order(pool, atoms, &order, budget)
}

pub(super) fn solve_in_order(
    pool: &mut Pool,
    atoms: &[Atom],
    order: &[Var],
    budget: &Budget,
) -> Limited<Outcome> {
    let by_level = atoms_by_level(pool, atoms, order);
    let mut search = Search { pool, atoms, budget, sample: Sample::default() };
    let mut covers: Vec<Cover<Cause>> = Vec::new();
    while covers.len() < order.len() {
        covers.push(search.direct_cover(order[covers.len()], &by_level[covers.len()])?);
        loop {
            let level = covers.len() - 1;
            if let Some(value) = covers[level].sample(budget)? {
                search.sample.push(order[level], value);
                break;
            }
            let full = covers.pop().expect("there is a level");
            let origins = origins(&full);
            let Some(below) = covers.last_mut() else { return Ok(Outcome::Conflict(origins)) };
            let (span, refuted) = search.generalize(order[level], &full, origins)?;
            below.insert(span, Cause::Cell(Arc::new(refuted)), budget)?;
            search.sample.pop();
        }
    }
    Ok(Outcome::Sat(search.sample.point().clone()))
}

/// Within a level the simplest atoms come first, so that they are the ones a cover keeps.
fn atoms_by_level(pool: &Pool, atoms: &[Atom], order: &[Var]) -> Vec<Vec<usize>> {
    let levels: FxHashMap<Var, usize> = order.iter().copied().zip(0..).collect();
    let mut by_level = vec![Vec::new(); order.len()];
    for (index, atom) in atoms.iter().enumerate() {
        let level = pool.vars(atom.poly).iter().map(|var| levels[var]).max().unwrap_or(0);
        by_level[level].push(index);
    }
    for (indices, &var) in by_level.iter_mut().zip(order) {
        indices.sort_by_cached_key(|&index| {
            let Atom { poly, signs } = atoms[index];
            (signs != crate::number::Signs::EQ, pool.degree(poly, var), pool.total_degree(poly))
        });
    }
    by_level
}

fn origins(cover: &Cover<Cause>) -> Vec<usize> {
    let mut origins = Vec::new();
    for cause in cover.reasons() {
        match cause {
            Cause::Atom(index) => origins.push(index),
            Cause::Cell(refuted) => origins.extend(&refuted.origins),
        }
    }
    origins.sort_unstable();
    origins.dedup();
    origins
}

struct Search<'a> {
    pool: &'a mut Pool,
    atoms: &'a [Atom],
    budget: &'a Budget,
    sample: Sample,
}

impl Search<'_> {
    /// What the atoms whose top variable is `var` exclude by themselves.
    fn direct_cover(&mut self, var: Var, indices: &[usize]) -> Limited<Cover<Cause>> {
        let mut cover = Cover::default();
        for &index in indices {
            let Atom { poly, signs } = self.atoms[index];
            for span in self.sample.fiber(self.pool, poly, var, self.budget)?.excluded(signs) {
                cover.insert(span, Cause::Atom(index), self.budget)?;
            }
            if cover.is_full() {
                break;
            }
        }
        Ok(cover)
    }

    /// The span around the last coordinate above which `full` goes on covering `var`.
    fn generalize(
        &mut self,
        var: Var,
        full: &Cover<Cause>,
        origins: Vec<usize>,
    ) -> Limited<(Span, Refuted)> {
        let mut projector = Projector::new(self.pool, &mut self.sample, self.budget);
        let mut pieces = Vec::new();
        for (span, cause) in full.pieces() {
            match cause {
                Cause::Atom(index) => pieces.push((span, Reason::Sign(self.atoms[*index].poly))),
                Cause::Cell(refuted) => {
                    self.budget.spend(5 * refuted.lower_levels.len() as u64)?;
                    projector.inherit(&refuted.lower_levels);
                    pieces.push((span, Reason::Cell(&refuted.own_level)));
                }
            }
        }
        projector.keep_covering(var, &pieces)?;

        let level = projector.sample.order().len() - 1;
        let (below, own_level) = (projector.sample.order()[level], projector.take_level(level));
        let curves = projector.curves(below, &own_level)?;
        let is_strict = origins.iter().all(|&index| self.atoms[index].signs.is_strict());
        let span =
            Shape::around(projector.sample.value(below), &curves, self.budget)?.span(is_strict);
        Ok((span, Refuted { origins, own_level, lower_levels: projector.demands }))
    }
}
