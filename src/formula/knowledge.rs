//! The implicit theory of the simplifier: atoms taken to hold, and what they say about others.
//!
//! Atoms that differ only in their constant term are compared directly, which is the smart
//! simplification of Dolzmann's thesis, section 2.4.2. Bounds on single variables reach further, by
//! the signs of terms and by interval arithmetic.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Atom, Origins};
use crate::budget::{Budget, Limited};
use crate::number::{Interval, Rat, Sign, Signs, int};
use crate::poly::{Normal, Poly, PolyId, Pool, Var};

/// Finding which bounds an interval argument needs is quadratic, so it is done only for a few.
const MOST_BOUNDS_TO_MINIMISE: usize = 24;

/// A polynomial as a positive multiple of `base - offset`, where `base` has no constant term.
#[derive(Clone)]
struct Shifted {
    base: Base,
    offset: Rat,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Base {
    Var(Var),
    Poly(PolyId),
}

struct Entry {
    atom: Atom,
    shifted: Shifted,
    origins: Origins,
    /// The entry before this one with the same base.
    previous: Option<usize>,
}

impl Entry {
    /// The signs that it leaves for `base - offset`.
    fn allows(&self, offset: &Rat) -> Signs {
        match self.shifted.offset.cmp(offset) {
            Ordering::Equal => self.atom.signs,
            Ordering::Less if self.atom.signs.is_subset_of(Signs::LE) => Signs::LT,
            Ordering::Greater if self.atom.signs.is_subset_of(Signs::GE) => Signs::GT,
            _ => Signs::ANY,
        }
    }
}

/// The entries that an argument rests on.
type Reasons = SmallVec<[usize; 4]>;

/// One end of the range of a variable, rounded outward.
#[derive(Clone, Copy)]
struct Limit {
    var: Var,
    upper: bool,
    value: f64,
    entry: usize,
}

/// A stack of atoms.
#[derive(Default)]
pub struct Knowledge {
    entries: Vec<Entry>,
    latest: FxHashMap<Base, usize>,
    shifts: FxHashMap<PolyId, Shifted>,
}

impl Knowledge {
    pub fn height(&self) -> usize {
        self.entries.len()
    }

    pub fn truncate(&mut self, height: usize) {
        for entry in self.entries.drain(height..).rev() {
            match entry.previous {
                Some(previous) => self.latest.insert(entry.shifted.base, previous),
                None => self.latest.remove(&entry.shifted.base),
            };
        }
    }

    pub fn push(&mut self, pool: &mut Pool, atom: Atom, origins: Origins) {
        let shifted = self.shifted(pool, atom.poly);
        let previous = self.latest.insert(shifted.base, self.entries.len());
        self.entries.push(Entry { atom, shifted, origins, previous });
    }

    /// Whether the atom at `position` follows from one on another polynomial.
    pub fn is_subsumed(&self, position: usize) -> bool {
        let Entry { atom, shifted, .. } = &self.entries[position];
        self.about(shifted.base).any(|(_, other)| {
            other.atom.poly != atom.poly && other.allows(&shifted.offset).is_subset_of(atom.signs)
        })
    }

    /// Whether `atom` cannot hold. If so, the origins of the reasons are appended to `used`.
    pub fn refutes(
        &mut self,
        pool: &mut Pool,
        atom: Atom,
        used: &mut Vec<u32>,
        budget: &Budget,
    ) -> Limited<bool> {
        if self.entries.is_empty() {
            return Ok(false);
        }
        budget.spend(4)?;
        let Shifted { base, offset } = self.shifted(pool, atom.poly);
        let mut reasons = Reasons::new();
        let mut left = self.narrow(base, &offset, atom.signs, &mut reasons);
        if matches!(base, Base::Poly(_)) {
            let poly = &pool[atom.poly];
            if left != Signs::NONE {
                left = self.narrow_by_terms(poly, left, &mut reasons, budget)?;
            }
            if left != Signs::NONE && self.is_outside(poly, left, &mut reasons, budget)? {
                left = Signs::NONE;
            }
        }
        if left == Signs::NONE {
            used.extend(reasons.iter().flat_map(|&entry| &self.entries[entry].origins));
        }
        Ok(left == Signs::NONE)
    }

    fn shifted(&mut self, pool: &mut Pool, id: PolyId) -> Shifted {
        let split = || {
            let (poly, constant) = (pool.get(id), pool[id].constant_term());
            let rest = &*poly - &Poly::constant(constant.clone());
            let offset = Rat::new(-constant, rest.content());
            let base = match (&pool.vars(id)[..], pool.total_degree(id)) {
                (&[var], 1) => Base::Var(var),
                _ => match pool.intern(rest) {
                    Normal::Multiple(_, base) => Base::Poly(base),
                    Normal::Constant(_) => unreachable!("an interned polynomial has a variable"),
                },
            };
            Shifted { base, offset }
        };
        self.shifts.entry(id).or_insert_with(split).clone()
    }

    fn about(&self, base: Base) -> impl Iterator<Item = (usize, &Entry)> {
        let latest = self.latest.get(&base).copied();
        std::iter::successors(latest, |&position| self.entries[position].previous)
            .map(|position| (position, &self.entries[position]))
    }

    /// Those of `signs` that `base - offset` can have.
    fn narrow(&self, base: Base, offset: &Rat, mut signs: Signs, reasons: &mut Reasons) -> Signs {
        for (position, entry) in self.about(base) {
            let allowed = entry.allows(offset);
            if !signs.is_subset_of(allowed) {
                signs = signs & allowed;
                reasons.push(position);
            }
        }
        signs
    }

    /// A sum of terms that all lean one way leans that way. Unlike intervals, this sees strictness.
    fn narrow_by_terms(
        &self,
        poly: &Poly,
        signs: Signs,
        reasons: &mut Reasons,
        budget: &Budget,
    ) -> Limited<Signs> {
        let mut needed = Reasons::new();
        let (mut leaning, mut strict) = (Signs::EQ, false);
        for (monomial, factor) in poly.terms() {
            budget.spend(1 + 2 * monomial.powers().len() as u64)?;
            let mut term = Signs::from(int::sign(factor));
            for &(var, exponent) in monomial.powers() {
                let known = self.narrow(Base::Var(var), &Rat::ZERO, Signs::ANY, &mut needed);
                let products = known.iter().map(|sign| term.times(sign.pow(exponent)));
                term = products.fold(Signs::NONE, |all, some| all | some);
            }
            leaning = leaning | term;
            strict |= term.is_strict();
            if leaning == Signs::ANY {
                return Ok(signs);
            }
        }
        let possible = if strict { leaning & Signs::NE } else { leaning };
        if !signs.is_subset_of(possible) {
            reasons.extend(needed);
        }
        Ok(signs & possible)
    }

    /// Whether the bounds on its variables keep `poly` away from all of `signs`.
    fn is_outside(
        &self,
        poly: &Poly,
        signs: Signs,
        reasons: &mut Reasons,
        budget: &Budget,
    ) -> Limited<bool> {
        let Some(mut limits) = self.limits(poly) else { return Ok(false) };
        let is_outside = |limits: &[Limit]| -> Limited<bool> {
            budget.spend((poly.terms().len() * (4 + limits.len())) as u64)?;
            Ok(signs.iter().all(|sign| !reaches(enclose(poly, limits), sign)))
        };
        if !is_outside(&limits)? {
            return Ok(false);
        }
        if limits.len() <= MOST_BOUNDS_TO_MINIMISE {
            for position in (0..limits.len()).rev() {
                let dropped = limits.swap_remove(position);
                if !is_outside(&limits)? {
                    limits.push(dropped);
                }
            }
        }
        reasons.extend(limits.iter().map(|limit| limit.entry));
        Ok(true)
    }

    /// The tightest bounds on the variables. `None` if one with an odd power has no bound at all.
    fn limits(&self, poly: &Poly) -> Option<Vec<Limit>> {
        let mut limits: Vec<Limit> = Vec::new();
        for &(var, exponent) in poly.terms().iter().flat_map(|term| term.0.powers()) {
            if limits.iter().any(|limit| limit.var == var) {
                continue;
            }
            let count = limits.len();
            for (upper, side) in [(false, Signs::GE), (true, Signs::LE)] {
                let bounds = self.about(Base::Var(var));
                let bounds = bounds.filter(|(_, entry)| entry.atom.signs.is_subset_of(side));
                let bounds = bounds.map(|(position, entry)| (&entry.shifted.offset, position));
                if let Some((offset, entry)) = if upper { bounds.min() } else { bounds.max() } {
                    let around = Interval::from(offset);
                    let value = if upper { around.high } else { around.low };
                    limits.push(Limit { var, upper, value, entry });
                }
            }
            if limits.len() == count && !exponent.is_multiple_of(2) {
                return None;
            }
        }
        (!limits.is_empty()).then_some(limits)
    }
}

fn enclose(poly: &Poly, limits: &[Limit]) -> Interval {
    let range = |var: Var| {
        let end = |upper: bool| {
            limits.iter().find(|limit| (limit.var, limit.upper) == (var, upper)).map(|at| at.value)
        };
        Interval {
            low: end(false).unwrap_or(f64::NEG_INFINITY),
            high: end(true).unwrap_or(f64::INFINITY),
        }
    };
    poly.terms().iter().fold(Interval::ZERO, |sum, (monomial, factor)| {
        let powers = monomial.powers().iter().map(|&(var, exponent)| range(var).pow(exponent));
        sum + powers.fold(Interval::from(factor), |product, power| product * power)
    })
}

fn reaches(range: Interval, sign: Sign) -> bool {
    match sign {
        Sign::Negative => range.low < 0.0,
        Sign::Zero => range.low <= 0.0 && range.high >= 0.0,
        Sign::Positive => range.high > 0.0,
    }
}
